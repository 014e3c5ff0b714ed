"""The package's speed targets, as ratios taken in one run. It exits with 1 if one is missed.

Run it on a release build: `pip install ./harness/python && python harness/python/benchmark.py`.
"""

import json
import shlex
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

import easyo
from easyo._native import rust_seconds
from easyo._watch import watched

REPEATS = 7


def split_by_weight(weight: Any, sender: Any, max_power: Any) -> NDArray[np.float64]:
    """The method that both kinds of backend call: each node shares its limit among its links."""
    total = np.bincount(sender, weight, len(max_power))
    return np.asarray(max_power[sender] * weight / np.maximum(total[sender], 1e-300))


def serve() -> None:
    """Answers as an `exec:` program."""
    for line in sys.stdin:
        request = json.loads(line)
        weight = np.array([link["weight"] for link in request["links"]])
        sender = np.array([link["from"] for link in request["links"]])
        max_power = np.array([node["max_power"] for node in request["nodes"]])
        power = split_by_weight(weight, sender, max_power)
        print(json.dumps({"power": power.tolist()}), flush=True)


def least(*measures: Callable[[], float]) -> list[float]:
    """The least result of each measure. They take turns, so that a busy spell slows them all."""
    return list(np.min([[measure() for measure in measures] for _ in range(REPEATS)], axis=0))


def batch_times(problems: list[easyo.Problem]) -> list[float]:
    """For each problem, the seconds from Python, in a Rust program, and in newton alone."""

    def from_python() -> float:
        started = time.perf_counter()
        easyo.solve(problems, "newton", threads=1)
        return time.perf_counter() - started

    def in_rust() -> float:
        with watched(threads=1) as task:
            return rust_seconds(task, problems, "newton")

    def in_newton() -> float:
        return float(easyo.solve(problems, "newton", threads=1).seconds.sum())

    return [seconds / len(problems) for seconds in least(from_python, in_rust, in_newton)]


def call_times(problems: list[easyo.Problem]) -> list[float]:
    """The median seconds of a call to a Python backend, and to the same method through `exec:`."""

    def function(problem: easyo.Problem) -> NDArray[np.float64]:
        return split_by_weight(problem.weight, problem.sender, problem.max_power)

    def median(solver: Any) -> float:
        solutions = easyo.solve(problems, solver, threads=1)
        assert not np.isnan(solutions.objective).any(), solutions
        return float(np.median(solutions.seconds))

    program = "exec:" + shlex.join([sys.executable, __file__, "--serve"])
    return least(lambda: median(function), lambda: median(program))


def seconds_of(work: Callable[[], object]) -> Callable[[], float]:
    """A measure of `work`, which leaves out freeing its result."""

    def measure() -> float:
        started = time.perf_counter()
        _result = work()
        return time.perf_counter() - started

    return measure


def score_times(problems: list[easyo.Problem]) -> list[float]:
    """For each problem, the seconds of `score`, and of the same formula in NumPy."""
    gain, noise = easyo.gains(problems), problems[0].noise
    power = np.random.default_rng(0).random(gain.shape[:2]) * problems[0].max_power

    def in_numpy() -> NDArray[np.float64]:
        signal = np.einsum("pii->pi", gain) * power
        heard = np.einsum("prs,ps->pr", gain, power)
        return np.asarray(np.log1p(signal / (noise + heard - signal)).sum(axis=1))

    assert np.allclose(easyo.score(problems, power).objective, in_numpy())
    times = least(seconds_of(lambda: easyo.score(problems, power)), seconds_of(in_numpy))
    return [seconds / len(problems) for seconds in times]


def draw_gaussian(random: np.random.Generator, pairs: int) -> NDArray[np.float64]:
    """The gains of the family `gaussian`."""
    return random.exponential(size=(pairs, pairs))


def draw_d2d(random: np.random.Generator, pairs: int) -> NDArray[np.float64]:
    """The gains of `d2d`, but for constant factors, and with no redrawing of radios at the edge."""
    sender = random.uniform(0, 500, pairs) + 1j * random.uniform(0, 500, pairs)
    receiver = sender + random.uniform(2, 65, pairs) * np.exp(2j * np.pi * random.random(pairs))
    breakpoints = np.abs(receiver[:, None] - sender) / 72
    return np.asarray(breakpoints ** np.where(breakpoints > 1, -4.0, -2.0))


def drawing_times(family: str, pairs: int, count: int) -> list[float]:
    """For each problem, the seconds to draw it with `read_problems`, and its gains in NumPy."""
    draw = {"gaussian": draw_gaussian, "d2d": draw_d2d}[family]
    times = least(
        seconds_of(lambda: easyo.read_problems(f"{family}[pairs={pairs},count={count}]")),
        seconds_of(lambda: [draw(np.random.default_rng([1, i]), pairs) for i in range(count)]),
    )
    return [seconds / count for seconds in times]


def main() -> int:
    """Prints each figure beside its target."""
    gain = np.random.default_rng(0).exponential(size=(2000, 10, 10))
    inputs = {"10 pairs": easyo.interference_channel(gain, 0.01, capacity="high-sinr")}
    for family in ("channels-20", "crowded-20"):
        inputs[family] = (easyo.read_problems(family) * 2000)[:2000]
    met = []

    def report(what: str, ours: float, other: str, theirs: float, target: float) -> None:
        met.append(ours <= target * theirs)
        print(
            f"  {what} {ours * 1e6:.3g} us, {other} {theirs * 1e6:.3g} us: "
            f"{ours / theirs:.2f} times, target {target}, {'met' if met[-1] else 'MISSED'}"
        )

    for name, problems in inputs.items():
        python, rust, newton = batch_times(problems)
        print(f"{name}: newton takes {newton * 1e6:.1f} us, without the certificate")
        report("solve from Python", python, "from Rust", rust, 1.5)
        function, program = call_times(problems[:300])
        report("a Python backend", function, "exec:", program, 0.2)
    for family, pairs in [("gaussian", 10), ("d2d", 50)]:
        print(f"{family} with {pairs} pairs, on all cores")
        ours, theirs = drawing_times(family, pairs, 10_000)
        report("drawing", ours, "NumPy", theirs, 0.5)
        ours, theirs = score_times(easyo.read_problems(f"{family}[pairs={pairs},count=10000]"))
        report("score", ours, "NumPy", theirs, 2)
    return 0 if all(met) else 1


if __name__ == "__main__":
    if sys.argv[1:] == ["--serve"]:
        serve()
    else:
        sys.exit(main())
