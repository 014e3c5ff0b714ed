"""Backends side by side, on identical problems."""

import json
import numbers
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arguments import Path, as_vector, count, gap, problem_list, real_array, scenario_changes
from ._backend import Backend, Solver, one_solver, promise_hints
from ._native import Problem
from ._problems import warn
from ._result import KeepsException, data_frame, framed
from ._watch import watched

Input: TypeAlias = Path | Problem | Sequence[Problem]


@dataclass(frozen=True, repr=False, eq=False)
class Comparison(KeepsException):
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
    solver: Solver | NDArray[Any] | Sequence[object] | Mapping[str, object] | None = None,
    *,
    tolerance: float | str | Sequence[float] | Sequence[str] | None = None,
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
        solver: One backend, a list, or a dict that names them. In place of a backend there may
            be powers, [problem, link], for the only input, in the order of `read_problems`. The
            default is the built-in ones that apply, or the baselines on "standard".
        tolerance: The gap or the percentage that counts as solved, or several, with a table each.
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
    solvers, powers = _methods(solver)
    if powers and len(named) != 1:
        raise ValueError(f"solver: powers belong to one input, but there are {len(named)}")
    request = {
        "inputs": named,
        "changes": changes,
        "solvers": solvers,
        "powers": powers,
        **_tolerances(tolerance),
        "problems": None if problems is None else count("problems", problems),
        "repeats": count("repeats", repeats),
    }
    with watched(progress, effort=effort, time_limit=time_limit) as task:
        report, texts = _native.compare(task, request)
    warn(texts)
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


def _tolerances(tolerance: Any) -> dict[str, object]:
    listed = [] if tolerance is None else np.ravel(np.array(tolerance, object)).tolist()
    if not listed or not all(re.fullmatch(r"[\d.]+(e-?\d+)? ?%", str(each)) for each in listed):
        return {"tolerances": [gap("tolerance", each) for each in listed], "relative": False}
    shares = [gap("tolerance", float(each.removesuffix("%"))) / 100 for each in listed]
    return {"tolerances": shares, "relative": True}


def _methods(solver: Any) -> tuple[list[str | Backend], list[tuple[str, list[list[float]]]]]:
    """The backends, and each array of powers with its name."""
    if solver is None:
        return [], []
    if isinstance(solver, Mapping):
        labelled: list[tuple[str | None, Any]] = [(str(key), each) for key, each in solver.items()]
    elif isinstance(solver, str) or not isinstance(solver, Sequence) or _axes(solver) in (1, 2):
        labelled = [(None, solver)]
    else:
        labelled = [(None, each) for each in solver]
    if not labelled:
        raise ValueError("solver: the list is empty")
    solvers: list[str | Backend] = []
    powers: list[tuple[str, list[list[float]]]] = []
    for label, method in labelled:
        if _axes(method):
            name = label or (f"powers-{len(powers) + 1}" if powers else "powers")
            powers.append((name, _rows(name, method)))
        elif label is None:
            solvers.append(one_solver(method))
        else:
            named = f"{label}={method}" if isinstance(method, str) else Backend(method, name=label)
            solvers.append(named)
    return solvers, powers


def _axes(value: Any) -> int | None:
    """How many axes `value` has, if it holds numbers. Only its first entry is looked at."""
    if isinstance(value, numbers.Number):
        return 0
    if hasattr(value, "__array__") and not callable(value):
        value = np.asarray(value)
        if value.dtype != object:
            return int(value.ndim)
    if isinstance(value, str) or not isinstance(value, Sequence | np.ndarray) or not len(value):
        return None
    inner = _axes(value[0])
    return None if inner is None else inner + 1


def _rows(name: str, power: Any) -> list[list[float]]:
    """A list of powers for each problem. The problems may differ in size."""
    if not isinstance(power, Sequence | np.ndarray):
        power = np.asarray(power)
    listed = [power] if _axes(power) == 1 else power
    rows = [as_vector(real_array(f"{name}[{index}]", row)) for index, row in enumerate(listed)]
    for index, row in enumerate(rows):
        if row.ndim != 1:
            raise ValueError(f"{name}[{index}]: must be [link], but has the shape {row.shape}")
    return [row.tolist() for row in rows]
