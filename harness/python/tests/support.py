"""Problems and methods that several tests use, written from the formulas in the docs."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

import easyo

Floats = NDArray[np.float64]


def rayleigh(problems: int, pairs: int) -> Floats:
    return np.random.default_rng(0).exponential(size=(problems, pairs, pairs))


def objective(problem: easyo.Problem, power: Any) -> float:
    totals = np.bincount(problem.sender, power, problem.nodes)
    used = problem.weight > 0
    sinr = (problem.gain * power / (problem.noise + problem.interference @ totals))[used]
    shannon = np.minimum(np.log1p(sinr), problem.max_rate[used])
    rate = shannon if problem.capacity == "shannon" else np.log(sinr)
    return float(problem.weight[used] @ rate - problem.price @ totals)


def full_power(problem: easyo.Problem) -> Floats:
    """Feasible, and seldom optimal."""
    weight = np.bincount(problem.sender, problem.weight, problem.nodes)
    share = problem.weight / np.maximum(weight[problem.sender], 1e-300)
    return problem.max_power[problem.sender] * share


def fixed_point(problem: easyo.Problem) -> Floats:
    """The high-SINR optimum: a node's power is its weight over its price and the harm it does."""
    weight = np.bincount(problem.sender, problem.weight, problem.nodes)
    totals = np.where(weight > 0, problem.max_power, 0)
    for _ in range(60):
        heard = problem.noise + problem.interference @ totals
        cost = problem.price + (problem.weight / heard) @ problem.interference
        totals = weight / np.maximum(np.maximum(cost, weight / problem.max_power), 1e-300)
    power: Floats = totals[problem.sender] * problem.weight
    return power / np.maximum(weight[problem.sender], 1e-300)
