"""The speed targets of the other objectives and constraints. It exits with 1 if one is missed.

    python harness/bench/objectives.py target/release/easyo [EFFICIENCY_PROBLEMS]

It needs CVXPY, which solves the fair problems in the same run and so also checks easyo's bounds.
The optional file takes the place of the drawn energy-efficiency problems.
"""

import json
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

import cvxpy as cp
import numpy as np
from cvxpy.atoms.affine.binary_operators import multiply
from cvxpy.atoms.log_sum_exp import log_sum_exp
from numpy.typing import NDArray

Array = NDArray[np.float64]
FAIR = "d2d[pairs=100,field=707,count=3,objective={}]"
EFFICIENT = "gaussian[pairs=10,objective=energy-efficiency,circuit_power=0.067]"
FLOORED = f"gaussian[pairs=10,snr_db=10,count=41,min_rate={0.05 * np.log(2)}]"
# How far the value of CVXPY's powers may be under easyo's, as a gap.
AGREEMENT = 1e-4


class Target(NamedTuple):
    name: str
    value: float
    limit: str
    is_met: bool


def easyo(*arguments: str) -> list[dict[str, Any]]:
    """The JSON lines that a command prints. It may exit with 1 for an undecided problem."""
    done = subprocess.run(
        [sys.argv[1], *arguments], capture_output=True, text=True, check=False
    )
    if not done.stdout:
        sys.exit(done.stderr)
    return [json.loads(line) for line in done.stdout.splitlines()]


def solve(problems: str, *flags: str) -> list[dict[str, Any]]:
    return easyo("solve", problems, "--solver", "global", "--json", *flags)


class Pairs:
    """A drawn problem, in units where each power limit and each noise is 1."""

    def __init__(self, problem: dict[str, Any]) -> None:
        size = len(problem["links"])
        self.own = np.zeros(size)
        self.cross = np.zeros((size, size))
        for index, link in enumerate(problem["links"]):
            scale = problem["nodes"][index]["max_power"] / link["noise"]
            self.own[index] = link["gain"] * scale
            for by in link["interference"]:
                self.cross[index, by["node"]] = by["gain"] * scale
        self.log_power = cp.Variable(size)
        self.log_sinr = cp.Variable(size)

    def rates(self) -> Array:
        power = np.exp(np.minimum(np.asarray(self.log_power.value), 0))
        return np.asarray(np.log1p(self.own * power / (1 + self.cross @ power)))

    def maximise(
        self, objective: cp.Expression, constraints: list[cp.Constraint]
    ) -> float:
        """Solves it over the log-SINRs that can be reached, and returns the seconds.
        Where Clarabel stalls it tries shorter steps, and only the last try counts."""
        size = len(self.own)
        # The diagonal stands for the noise.
        others = 1 - np.eye(size)
        heard = multiply(others, np.ones((size, 1)) @ self.log_power[None, :])
        interference = log_sum_exp(heard + np.log(self.cross + np.eye(size)), axis=1)
        reached = self.log_sinr + interference <= np.log(self.own) + self.log_power
        for step in (0.99, 0.8, 0.5):
            started = time.perf_counter()
            problem = cp.Problem(
                cp.Maximize(objective), [reached, self.log_power <= 0, *constraints]
            )
            with suppress(cp.SolverError):
                problem.solve(solver=cp.CLARABEL, max_step_fraction=step)  # type: ignore[no-untyped-call]
                return time.perf_counter() - started
        sys.exit("Clarabel failed on a fair problem")


def max_min(pairs: Pairs) -> tuple[float, float]:
    """CVXPY's seconds and value. With equal weights this is one geometric program."""
    least = cp.Variable()
    seconds = pairs.maximise(least, [least <= pairs.log_sinr])
    return seconds, float(pairs.rates().min())


def proportional_fair(pairs: Pairs) -> tuple[float, float]:
    """CVXPY has no cone for ln ln(1 + e^s), so it gets ever closer tangents around its last
    answer. It is charged only for the fastest of those solves."""
    size = len(pairs.own)
    centre = np.zeros(size)
    seconds = []
    for spacing in (1.0, 0.1, 0.01):
        utility = cp.Variable(size)
        tangents: list[cp.Constraint] = []
        for step in range(-15, 16):
            at = centre + spacing * step
            rate = np.logaddexp(0, at)
            slope = 1 / (1 + np.exp(-at)) / rate
            tangents.append(
                utility <= np.log(rate) + multiply(slope, pairs.log_sinr - at)
            )
        seconds.append(pairs.maximise(utility @ np.ones(size), tangents))
        centre = np.log(np.expm1(pairs.rates()))
    return min(seconds), float(np.log(pairs.rates()).sum())


def fairness() -> Iterator[Target]:
    for name, peer, unit in (
        ("max-min", max_min, 1),
        ("proportional-fair", proportional_fair, 100),
    ):
        ours = solve(FAIR.format(name), "--tolerance", "1e-6")
        theirs = [
            peer(Pairs(problem)) for problem in easyo("generate", FAIR.format(name))
        ]
        agree = all(
            row["status"] == "optimal"
            and row["objective"] - AGREEMENT * unit <= value <= row["bound"]
            for row, (_, value) in zip(ours, theirs, strict=True)
        )
        our_seconds = statistics.median(row["seconds"] for row in ours)
        ratio = statistics.median(seconds for seconds, _ in theirs) / our_seconds
        yield Target(
            f"{name}: median ms", 1e3 * our_seconds, "agrees with CVXPY", agree
        )
        yield Target(
            f"{name}: CVXPY's time over ours", ratio, "at least 100", ratio >= 100
        )


def others() -> Iterator[Target]:
    rows = solve(sys.argv[2] if len(sys.argv) > 2 else EFFICIENT, "--tolerance", "0.1%")
    seconds = sum(row["seconds"] for row in rows)
    is_met = seconds <= 0.1 and all(row["status"] == "optimal" for row in rows)
    yield Target(
        "energy efficiency to 0.1%: ms for all", 1e3 * seconds, "at most 100", is_met
    )

    rows = solve(FLOORED, "--time-limit", "10")
    decided = ("optimal", "no-solution")
    seconds = statistics.median(
        row["seconds"] if row["status"] in decided else np.inf for row in rows
    )
    yield Target("least rates: median ms", 1e3 * seconds, "at most 50", seconds <= 0.05)

    for size, limit in (("pairs=30,field=387", 1), ("pairs=50", 15)):
        rows = solve(
            f"d2d[{size},on_off=true,count=5]",
            "--tolerance",
            "1%",
            "--time-limit",
            "10",
        )
        above = 100 * statistics.median(row["relative_gap"] for row in rows)
        yield Target(
            f"on/off, {size}: median % above", above, f"at most {limit}", above <= limit
        )


def main() -> int:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    all_met = True
    for part in (fairness, others):
        for name, value, limit, is_met in part():
            print(
                f"{name:48} {value:9.2f}  {limit}{'' if is_met else '  FAILED'}",
                flush=True,
            )
            all_met &= is_met
    return 0 if all_met else 1


if __name__ == "__main__":
    sys.exit(main())
