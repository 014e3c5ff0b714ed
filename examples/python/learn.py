"""A learned method from start to end: draw networks, fit a model, and make a paper's table."""

import argparse
from itertools import groupby
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import easyo

Floats = NDArray[np.float64]
TRAINING_FAMILIES = ["gaussian[pairs=10,{}]", "imac[{}]", "d2d[pairs=20,field=316,{}]"]
LAYERS, FEATURES = 8, 4
CANDIDATES, KEPT = 24, 6


class Batch:
    """Problems of one size, with their gains at full power in units of the noise."""

    def __init__(self, problems: list[easyo.Problem]) -> None:
        self.problems = problems
        self.max_power = np.array([problem.max_power for problem in problems])
        noise = np.array([problem.noise for problem in problems])
        gain = easyo.gains(problems) * self.max_power[:, None, :] / noise[:, :, None]
        self.direct = np.einsum("pii->pi", gain)
        self.cross = gain * (1 - np.eye(gain.shape[-1]))


def model(parameters: Floats, batch: Batch) -> Floats:
    """Powers, [problem, link], from a graph network whose layers share four parameters.

    In each layer a link sees its SINR at full power, the harm that it does, and its last output.
    """
    logit = np.zeros_like(batch.direct)
    share = np.ones_like(batch.direct)
    for _ in range(LAYERS):
        disturbance = 1 + np.einsum("prs,ps->pr", batch.cross, share)
        price = 1 / disturbance - 1 / (disturbance + batch.direct * share)
        harm = np.einsum("prs,pr->ps", batch.cross, price)
        seen = [np.log(batch.direct / disturbance), np.log(harm + 1e-9), logit, np.ones_like(logit)]
        logit = np.clip(np.tensordot(parameters, seen, 1), -30, 30)
        share = 1 / (1 + np.exp(-logit))
    power: Floats = share * batch.max_power
    return power


def fit(batches: list[Batch], rounds: int) -> Floats:
    """The parameters with the best sum rate, by the cross-entropy method."""

    def merit(parameters: Floats) -> float:
        scores = [easyo.score(batch.problems, model(parameters, batch)) for batch in batches]
        return float(sum(np.log(each.objective.mean()) for each in scores))

    random = np.random.default_rng(0)
    mean, spread = np.zeros(FEATURES), np.ones(FEATURES)
    for _ in range(rounds):
        candidates = random.normal(mean, spread, (CANDIDATES, FEATURES))
        best = np.array(sorted(candidates, key=merit)[-KEPT:])
        mean, spread = best.mean(axis=0), (spread + best.std(axis=0)) / 2
    return mean


def main() -> None:
    """Fits the model, and compares it with two baselines on networks that it has not seen."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=200, help="training problems of each family")
    parser.add_argument("--rounds", type=int, default=20, help="rounds of fitting")
    parser.add_argument("--test", default="standard", help="the problems to score it on")
    parser.add_argument("--out", type=Path, default="learned", help="the folder for the results")
    args = parser.parse_args()

    families = [family.format(f"count={args.count},seed=7") for family in TRAINING_FAMILIES]
    parameters = fit([Batch(easyo.read_problems(name)) for name in families], args.rounds)

    sizes = groupby(easyo.read_problems(args.test), lambda problem: problem.links)
    power = [row for _, problems in sizes for row in model(parameters, Batch(list(problems)))]
    methods = {"learned": power, "WMMSE": "wmmse[iterations=100]", "full power": "full-power"}
    comparison = easyo.compare(args.test, methods)
    print(comparison)
    comparison.write(args.out)
    print(f"The tables and the figures are in {args.out}; start with report.html.")


if __name__ == "__main__":
    main()
