"""Backends side by side, on identical problems."""

import json
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from . import _native
from ._arguments import Path, count, gap, problem_list, scenario_changes
from ._backend import Solver, promise_hints, solver_list
from ._native import Problem
from ._result import data_frame, framed
from ._watch import watched

Input: TypeAlias = Path | Problem | Sequence[Problem]


@dataclass(frozen=True, repr=False, eq=False)
class Comparison:
    """The result of `compare`. Its dicts have the keys of `easyo compare --json`.

    Attributes:
        rows: A dict for each input, tolerance, start and backend.
        solves: A dict for each of those and each problem.
        failures: The answers that failed, or broke their backend's promise.
        warnings: What you should know of the inputs and the checks.
        exception: The first exception of a Python backend, with its traceback.
    """

    rows: list[dict[str, Any]]
    solves: list[dict[str, Any]]
    failures: list[dict[str, Any]]
    warnings: list[str]
    exception: Exception | None
    _report: _native.Report

    def to_pandas(self) -> Any:
        """The rows as a DataFrame."""
        return data_frame(self.rows)

    def write(self, folder: Path) -> None:
        """Writes what `easyo compare --out` does: report.html, the results, tables and plots."""
        with watched(threads=1) as task:
            self._report.write(task, folder)

    def __repr__(self) -> str:
        return "\n\n".join([self._report.text(), *(f"warning: {text}" for text in self.warnings)])

    def _repr_html_(self) -> str:
        with watched(threads=1) as task:
            return framed(self._report.html(task))


def compare(
    inputs: Input | Sequence[Input] | Mapping[str, Sequence[Problem]],
    solver: Solver | Sequence[Solver] | None = None,
    *,
    tolerance: float | Sequence[float] | None = None,
    effort: int | None = None,
    time_limit: float | None = None,
    problems: int | None = None,
    repeats: int = 3,
    slots: int | None = None,
    seed: int | None = None,
    v: float | None = None,
    rules: str | None = None,
    set: Mapping[str, object] | None = None,
    progress: bool | None = None,
) -> Comparison:
    """Gives backends the same problems, times each solve, and certifies each answer.

    Args:
        inputs: A list of problems, or the name or file of a scenario or of problems. Several
            inputs go in a list, or in a dict from a name to a list of problems.
        solver: One backend or a list, by name or in Python. The default is all the built-in ones.
        tolerance: The gap that counts as solved, or several, with a table for each.
        problems: The most problems to take from each input. The default is 60 from a scenario,
            500 from a file, and all of a list.
        repeats: How often to time each solve. The least time counts.
        effort, time_limit, progress: As for `solve`.
        slots, seed, v, rules, set: As for `run`. With any of them, each input must be a scenario.
    """
    named, changes = _named(inputs), scenario_changes(set, slots, seed, v, rules)
    if changes and any(given is not None for _, given in named):
        raise ValueError(
            "slots, seed, v, rules and set change scenarios, and not lists of problems"
        )
    listed = [] if tolerance is None else np.ravel(tolerance).tolist()
    gaps = [gap("tolerance", each) for each in listed]
    limit = None if problems is None else count("problems", problems)
    solvers, repeats = solver_list(solver), count("repeats", repeats)
    with watched(progress, effort=effort, time_limit=time_limit) as task:
        report = _native.compare(task, named, changes, solvers, gaps, limit, repeats)
    found = json.loads(report.json())
    rows, solves, failures = found["results"], found["solves"], found["failures"]
    warnings = found["warnings"] + promise_hints(solvers, {miss["solver"] for miss in failures})
    return Comparison(rows, solves, failures, warnings, task.exception, report)


def _named(inputs: Any) -> list[tuple[str, list[Problem] | None]]:
    """Each input's name, with its problems unless they are to be loaded by that name."""
    if isinstance(inputs, Mapping):
        return [
            (str(key), problem_list(given, f"inputs[{key!r}]")) for key, given in inputs.items()
        ]
    several = isinstance(inputs, Iterable) and not isinstance(inputs, str)
    listed: list[Any] = list(inputs) if several else [inputs]
    if listed and all(isinstance(each, Problem) for each in listed):
        return [("problems", listed)]
    return [
        (os.fspath(each), None)
        if isinstance(each, str | os.PathLike)
        else ("problems", problem_list(each, f"inputs[{index}]"))
        for index, each in enumerate(listed)
    ]
