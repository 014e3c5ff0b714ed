"""The checks of backends: `verify`, `conformance` and `stress`."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from . import _native
from ._arguments import Path, count, name_or_path, scenario_changes
from ._backend import Backend, Solver, promise_hints, solver_list
from ._native import Problem
from ._result import Result, View, cell, data_frame
from ._watch import watched

# A problem that could not be shrunk to this many characters is cut off in print.
LONGEST_PROBLEM = 4000


@dataclass(frozen=True, repr=False, eq=False)
class Checks(Result):
    """The result of `verify`, `conformance` or `stress`. It is true if it `passed`.

    Attributes:
        rows: A dict for each row of the table, with the keys of that command's `--json`. A row of
            `conformance` or `stress` also has `problems`, which show its failure if they are solved
            in order after a reset.
        warnings: What you should know, though it fails no row.
        exception: The first exception of a Python backend, with its traceback.
    """

    rows: list[dict[str, Any]]
    warnings: list[str]
    exception: Exception | None
    _title: str
    # The keys that tell one row from another.
    _keys: tuple[str, ...]

    @property
    def passed(self) -> bool:
        """Whether every row that applies has passed, and every backend has such a row."""
        applicable = [row for row in self.rows if row["applicable"]]
        return bool(applicable) and all(r["passed"] for r in applicable) and not self._unchecked()

    def __bool__(self) -> bool:
        return self.passed

    def to_pandas(self) -> Any:
        """The rows as a DataFrame."""
        return data_frame(self.rows)

    def _unchecked(self) -> list[str]:
        checked = {row["solver"] for row in self.rows if row["applicable"]}
        return sorted({row["solver"] for row in self.rows} - checked)

    def _view(self) -> View:
        checks = list(self.rows[0].get("checks", ())) if self.rows else []
        header = [*self._keys, "result", "promise", "certified", "worst gap", "tolerance", *checks]
        details = []
        for row in self.rows:
            place = ", ".join(f"{key} {row[key]}" for key in self._keys)
            texts = [row.get("failure"), *row.get("failures", ()), *row.get("notes", ())]
            details += [f"{place}: {text}" for text in texts if text]
            if "seed" in row and row.get("problems"):
                details.append(_smallest(row["problems"]))
            if row.get("undecided"):
                details.append(f"{place}: {row['undecided']} more answers are undecided")
        details += [f"warning: {warning}" for warning in self.warnings]
        applicable = [row["passed"] for row in self.rows if row["applicable"]]
        conclusion = f"{sum(applicable)} of {len(applicable)} rows pass."
        for solver in self._unchecked():
            conclusion += f" Nothing was checked of {solver}, which applies to no row."
        return View(self._title, conclusion, header, [self._cells(r) for r in self.rows], details)

    def _cells(self, row: dict[str, Any]) -> list[str]:
        keys = [str(row[key]) for key in self._keys]
        if not row["applicable"]:
            return [*keys, "does not apply"]
        feasible = row["promise"] == "feasible"
        return [
            *keys,
            "pass" if row["passed"] else "FAIL",
            "feasible only" if feasible else cell(row["promise"]),
            cell(row["certified"]),
            cell(row["worst_gap"], ".1e"),
            cell(None if feasible else row["tolerance"], ".1e"),
            *row.get("checks", {}).values(),
        ]


def verify(
    scenarios: Path | Sequence[Path] | None = None,
    solver: Solver | Sequence[Solver] | None = None,
    *,
    full: bool = False,
    tolerance: float | None = None,
    effort: int | None = None,
    slots: int | None = None,
    seed: int | None = None,
    v: float | None = None,
    rules: str | None = None,
    set: Mapping[str, object] | None = None,
    progress: bool | None = None,
) -> Checks:
    """Runs backends in closed loop on scenarios, and checks every slot and every answer.

    Args:
        scenarios: Files or built-in names. The default is all the built-in ones.
        solver: One backend or a list, by name or in Python. The default is all that apply.
        full: Whether to run all of each scenario's slots, and not just its start.
        tolerance: The gap that backends are asked for and held to, in place of their own.
        effort, progress: As for `solve`.
        slots, seed, v, rules, set: As for `run`.

    >>> import easyo
    >>> easyo.verify("steady", solver="bcd").passed
    True
    """
    names = _names("scenarios", scenarios)
    solvers, changes = solver_list(solver), scenario_changes(set, slots, seed, v, rules)
    # Rows run side by side, but one Python object cannot serve two of them at once.
    threads = 1 if any(isinstance(each, Backend) for each in solvers) else None
    with watched(progress, tolerance, effort, threads) as task:
        text = _native.verify(task, names, changes, solvers, full or slots is not None)
    rows, warnings = json.loads(text)
    return Checks(
        rows,
        warnings + _hints(solvers, rows),
        task.exception,
        "Verification",
        ("scenario", "solver"),
    )


def conformance(
    solver: Solver | Sequence[Solver] | None = None,
    *,
    cases: str | Sequence[str] | None = None,
    tolerance: float | None = None,
    effort: int | None = None,
    progress: bool | None = None,
) -> Checks:
    """Puts backends through the fixed cases that every backend must pass.

    `cases` picks some of them by name. The other arguments are those of `verify`.
    """
    solvers = solver_list(solver)
    with watched(progress, tolerance, effort, threads=1) as task:
        rows = _rows(_native.conformance(task, solvers, _names("cases", cases)))
    rows = [row for row in rows if row["applicable"] or solver is not None]
    return Checks(rows, _hints(solvers, rows), task.exception, "Conformance", ("solver", "case"))


def stress(
    solver: Solver | Sequence[Solver] | None = None,
    *,
    cases: int = 1000,
    seed: int = 1,
    tolerance: float | None = None,
    effort: int | None = None,
    progress: bool | None = None,
) -> Checks:
    """Gives backends random problems, and finds the smallest one that a backend gets wrong.

    A failed row has it under `problems`. Another `seed` gives other cases. The other arguments are
    those of `verify`.
    """
    solvers, cases, seed = solver_list(solver), count("cases", cases), count("seed", seed, least=0)
    with watched(progress, tolerance, effort, threads=1) as task:
        rows = _rows(_native.stress(task, solvers, cases, seed))
    return Checks(rows, _hints(solvers, rows), task.exception, "Stress test", ("solver",))


def _names(argument: str, given: Path | Sequence[Path] | None) -> list[str]:
    """One name or several, as a list. With None it is empty, which stands for all."""
    if given is None:
        return []
    names = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if not names:
        raise ValueError(f"{argument}: the list is empty")
    return [name_or_path(argument, name) for name in names]


def _rows(checked: list[tuple[str, list[Problem]]]) -> list[dict[str, Any]]:
    return [{**json.loads(row), "problems": problems} for row, problems in checked]


def _smallest(problems: list[Problem]) -> str:
    """The last of the `problems` that `stress` has shrunk, as a line of a problem file."""
    last = problems[-1]
    after = f", after {len(problems) - 1} more to be solved first" if len(problems) > 1 else ""
    line = _native.problem_to_json(last)
    line = line if len(line) <= LONGEST_PROBLEM else line[:LONGEST_PROBLEM] + "..."
    return f"The smallest miss is {last!r}{after}. It is in the row's `problems`:\n{line}"


def _hints(solvers: Sequence[str | Backend], rows: list[dict[str, Any]]) -> list[str]:
    return promise_hints(
        solvers, {r["solver"] for r in rows if r["applicable"] and not r["passed"]}
    )
