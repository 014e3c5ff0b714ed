"""One closed-loop run of a scenario."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from . import _native
from ._arguments import Floats, Path, count, name_or_path, scenario_changes
from ._backend import Solver, one_solver
from ._policy import Policy, one_policy
from ._result import Chart, Result, View, cell, data_frame
from ._watch import watched

# In the order in which the compiled module gives them for each slot.
TRACED = ["objective", "utility", "delivered", "backlog", "battery", "peak_queue"]
IN_CONCLUSION = ["scenario", "solver", "policy", "rules", "v", "seed", "slots"]


@dataclass(frozen=True, repr=False, eq=False)
class Run(Result):
    """A finished run.

    Attributes:
        summary: Its figures, with the keys of `easyo run --json`.
        failure: The first check that failed, or None.
        warnings: What you should know, though it failed no check.
        trace: If it was asked for, an array with a value for each slot under each of the keys
            objective, utility, delivered, backlog, battery and peak_queue.
    """

    summary: dict[str, Any]
    failure: str | None
    warnings: list[str]
    trace: dict[str, Floats] | None
    _points: list[list[list[float]]]

    @property
    def objective(self) -> float:
        """The mean over slots of the weighted utility less the weighted cost."""
        return float(self.summary["objective"])

    @property
    def delivered_objective(self) -> float:
        """The same, but data counts only when it reaches its sink. Compare policies by this.

        It is NaN where hundreds of flows share a queue, unless the run has a policy or `delay`.
        """
        return float(self.summary.get("delivered_objective", "nan"))

    @property
    def passed(self) -> bool:
        """Whether every check that was made has passed."""
        return self.failure is None

    def __bool__(self) -> bool:
        return self.passed

    def to_pandas(self) -> Any:
        """The summary as a DataFrame of one row, so that `pandas.concat` joins several runs."""
        return data_frame([self.summary])

    def _view(self) -> View:
        figures = {key: value for key, value in self.summary.items() if key not in IN_CONCLUSION}
        delay = figures.pop("delay", {})
        figures |= {f"{key}_delay": delay[key] for key in ("mean", "p95") if key in delay}
        figures |= {f"cuts_for_{key}": value for key, value in figures.pop("cuts", {}).items()}
        if not figures.pop("theorem_applies", True):
            figures["queue_bound"] = "does not apply"
        rows = [[key.replace("_", " "), cell(value)] for key, value in figures.items()]
        details = [self.failure] if self.failure else []
        details += [f"warning: {warning}" for warning in self.warnings]
        who = f"the policy {self.summary['policy']}, " if "policy" in self.summary else ""
        conclusion = (
            "{scenario}: {slots} slots with {who}{solver}, {rules} rules, V = {v:g}, seed {seed}. "
            "The mean objective is {objective:.6g}."
        ).format(who=who, **self.summary) + ("" if self.passed else " A check FAILED.")
        title = f"A run of {self.summary['scenario']}"
        return View(title, conclusion, ["figure", "value"], rows, details)

    def _charts(self) -> list[Chart]:
        objective, backlog, peak = ([("", [(x, y) for x, y in points])] for points in self._points)
        proved = self.summary.get("theorem_applies", True)
        bound = ("its proved bound", self.summary["queue_bound"]) if proved else None
        return [
            Chart("Objective", "slot", "mean objective so far", objective),
            Chart("Backlog", "slot", "data in all queues", backlog),
            Chart("Longest queue", "slot", "data in the queue", peak, level=bound),
        ]


def run(
    scenario: Path,
    solver: Solver | None = None,
    *,
    policy: Policy | None = None,
    slots: int | None = None,
    warm_up: int = 0,
    seed: int | None = None,
    v: float | None = None,
    rules: str | None = None,
    set: Mapping[str, object] | None = None,
    certify: bool = False,
    tolerance: float | None = None,
    delay: bool = False,
    trace: bool = False,
    progress: bool | None = None,
) -> Run:
    """Runs a scenario in closed loop, and checks its queues and batteries in every slot.

    Args:
        scenario: A file, or a built-in name such as "paper".
        solver: The backend for each slot's power problem, by name or in Python. The default is
            "newton", or "pricing" under Shannon capacity.
        policy: Who decides. A name is "easyo" (the default), "greedy", "energy-neutral", or one of
            EASYO's rules, such as "lean". A function takes an `Observation`, and returns a dict
            with any of "purchase", "source_rate", "flow" and "power", each an array or one number
            for all. The scenario's rules decide the rest. If it has a method `reset`, that is
            called before the first slot.
        warm_up: How many slots at the start to leave out of all means.
        slots, seed, v, rules: Values to use in place of the scenario's own.
        set: Values for any of the scenario's keys, as in `{"nodes.*.supply": "harvest"}`.
        certify: Whether to hold every answer to the backend's promise.
        tolerance: With `certify`, the gap that the backend is asked for and held to.
        delay: Whether to measure each flow's delay.
        trace: Whether to keep the network's totals in each slot.
        progress: As for `solve`.

    Raises:
        RuntimeError: If the backend gives no feasible answer or the policy raises, so that the
            run cannot go on. An exception in Python is its `__cause__`.
        ValueError: If the policy returns a wrong shape, a NaN or an unknown key.
    """
    if tolerance is not None and not certify:
        raise ValueError("tolerance: it is used only with certify=True")
    settings = {
        "changes": scenario_changes(set, slots, seed, v, rules),
        "scenario": name_or_path("scenario", scenario),
        "warm_up": count("warm_up", warm_up, least=0),
        "certify": certify,
        "delay": delay,
    }
    backend = None if solver is None else one_solver(solver)
    decider = "easyo" if policy is None else one_policy(policy)
    with watched(progress, tolerance, threads=1) as task:
        text, values = _native.run(task, settings, backend, decider, trace)
    figures = json.loads(text)
    columns = dict(zip(TRACED, values.reshape(-1, len(TRACED)).T, strict=True)) if trace else None
    summary, failure, warnings = figures["summary"], figures["failure"], figures["warnings"]
    return Run(summary, failure, warnings, columns, figures["curves"])
