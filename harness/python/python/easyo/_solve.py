"""Solving batches of problems, and scoring powers that were found elsewhere."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arguments import Floats, problem_list, real_array
from ._backend import Solver, one_solver
from ._native import Problem
from ._result import Chart, Result, View, cell
from ._watch import watched

# A longer table shows this many rows from each end.
END_ROWS = 5
PLOTTED_POINTS = 400


@dataclass(frozen=True, repr=False, eq=False)
class Scores(Result):
    """Powers, and what is proved about them. A figure that does not exist is NaN.

    Each array has an entry for each problem. For a single `Problem`, that axis is left out.

    Attributes:
        power: [problem, link]. If the problems differ in size, it is an array of their arrays.
        objective: The objective of those powers, with rates in nats.
        bound: A proved upper bound on the global optimum.
        gap: (bound - objective) / sum(weight). The true gap is never more.
        least_gap: The same, to the best powers known. The true gap is never less.
        relative_gap: (bound - objective) / abs(objective).
        status: "optimal" if `gap` is within the tolerance, "inaccurate" if `least_gap` is over it,
            and "undecided" if the effort ran out between the two. Where there is no objective, it
            is "infeasible", "failed" or "not-applicable".
        cause: Why the status is not "optimal", or None.
    """

    power: Floats
    objective: Floats
    bound: Floats
    gap: Floats
    least_gap: Floats
    relative_gap: Floats
    status: NDArray[np.str_]
    cause: NDArray[np.object_]

    # The columns of the printed table, each with the format of its numbers.
    _SHOWN: ClassVar[dict[str, str]] = {
        "status": "",
        "objective": ".6g",
        "bound": ".6g",
        "gap": ".1e",
        "least_gap": ".1e",
        "relative_gap": ".3%",
    }

    def to_pandas(self) -> Any:
        """A DataFrame with a row for each problem. Each cell of `power` is an array."""
        import pandas

        columns: dict[str, object] = {name: self._column(name) for name in [*self._SHOWN, "cause"]}
        columns["power"] = list(self.power) if np.ndim(self.gap) else [self.power]
        return pandas.DataFrame(columns).rename_axis("problem")

    def _column(self, name: str) -> NDArray[Any]:
        return np.atleast_1d(getattr(self, name))

    def _title(self) -> str:
        return "Certified powers"

    def _view(self) -> View:
        status, objective = self._column("status"), self._column("objective")
        size = len(status)
        hidden = range(END_ROWS, size - END_ROWS) if size > 4 * END_ROWS else range(size, size)
        rows = [
            [str(index), *(cell(self._column(name)[index], f) for name, f in self._SHOWN.items())]
            for index in [*range(hidden.start), *range(hidden.stop, size)]
        ]
        if hidden:
            rows.insert(END_ROWS, ["...", *[""] * len(self._SHOWN)])
        counts = "".join(f", {number} {word}" for word, number in Counter(status).most_common())
        conclusion = f"{size} problem{'s' * (size != 1)}{counts}."
        scored = ~np.isnan(objective)
        if scored.any():
            which = "" if scored.all() else f" of the {scored.sum()} that have one"
            conclusion += f" The mean objective{which} is {objective[scored].mean():.6g}."
        causes = self._column("cause")
        details = [f"problem {index}: {causes[index]}" for index in np.flatnonzero(~scored)[:1]]
        return View(self._title(), conclusion, ["problem", *self._SHOWN], rows, details)

    def _charts(self) -> list[Chart]:
        if np.count_nonzero(~np.isnan(self.objective)) < 2:
            return []
        share, objective = "share of problems at or below", [("", _distribution(self.objective))]
        gaps = [
            (label, [point for point in _distribution(values) if point[0] > 0])
            for label, values in [("least_gap", self.least_gap), ("gap", self.gap)]
        ]
        charts = [Chart("Distribution of the objective", "objective (nats)", share, objective)]
        if any(points for _, points in gaps):
            title = "The true gap lies between these bounds"
            charts.append(Chart(title, "gap", share, gaps, log_x=True))
        return charts


def _distribution(values: Floats) -> list[tuple[float, float]]:
    """Points of the empirical distribution function. A NaN counts as above every value."""
    known = np.sort(values[~np.isnan(values)])
    ranks = np.linspace(0, len(known) - 1, min(len(known), PLOTTED_POINTS)).astype(int)
    return [(float(known[rank]), (rank + 1) / len(values)) for rank in ranks]


@dataclass(frozen=True, repr=False, eq=False)
class Solutions(Scores):
    """A backend's answers: all that `Scores` has, and what the answers cost.

    Attributes:
        iterations: Whatever the backend counts, or 0 if it did not say.
        seconds: The backend's time. Certifying is not included.
        solver: The backend's name.
        exception: The first exception of a Python backend, with its traceback.
    """

    iterations: NDArray[np.int64]
    seconds: Floats
    solver: str
    exception: Exception | None

    _SHOWN: ClassVar[dict[str, str]] = {**Scores._SHOWN, "iterations": "", "seconds": ".1e"}

    def _title(self) -> str:
        return f"Solved by {self.solver}"


def solve(
    problems: Problem | Iterable[Problem],
    solver: Solver | None = None,
    *,
    tolerance: float | str | None = None,
    effort: int | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> Solutions:
    """Solves each problem from a cold start, and certifies the answer against the global optimum.

    A solve that fails gets that status, and the others go on.

    Args:
        solver: A name such as "global" or "bcd[accelerate=false]", or a Python backend. The
            default is "pricing" if any problem has Shannon capacity, and otherwise "newton".
        tolerance: The gap that is asked for and that counts as optimal. The default is 1e-3 under
            Shannon capacity, and otherwise 1e-6. A percentage such as "1%" limits `relative_gap`.
        effort: The most boxes to search for one Shannon problem, by "global" and for the bound
            together. The default depends on its size, and is unlimited if there is a `time_limit`.
        time_limit: The most seconds for that search. The best answer and bound so far are returned.
        threads: How many threads to use. The default is one for each core.
        progress: Whether long work shows its progress. By default it does so in a terminal or a
            notebook.
    """
    listed, chosen = problem_list(problems), None if solver is None else one_solver(solver)
    threads = _threads(threads, listed)
    with watched(
        progress, tolerance, effort, threads, time_limit=time_limit, relative=True
    ) as task:
        columns = _native.solve(task, listed, chosen)
    name = columns.pop("solver")
    arrays = _arrays(columns, single=isinstance(problems, Problem))
    return Solutions(**arrays, solver=name, exception=task.exception)


def certify(
    problems: Problem | Iterable[Problem],
    power: ArrayLike | Sequence[ArrayLike],
    *,
    tolerance: float | str | None = None,
    effort: int | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> Scores:
    """Scores your own powers, [problem, link], against each problem's global optimum.

    A row with a power that is negative, NaN or over its limit gets the status "infeasible", and
    the others are still scored. float32 powers that pass a limit only by rounding are scaled down
    to it. The other arguments are those of `solve`.

    Under Shannon capacity the search for a bound ends soon after the status is proved, so on a
    hard problem the bound can be loose. For the optimum, use `solve(problems, "global")`.
    """
    listed, single = problem_list(problems), isinstance(problems, Problem)
    flat = _flat_powers([problem.links for problem in listed], power, single)
    threads = _threads(threads, listed)
    with watched(
        progress, tolerance, effort, threads, time_limit=time_limit, relative=True
    ) as task:
        columns = _native.certify(task, listed, flat)
    del columns["iterations"], columns["seconds"]
    return Scores(**_arrays(columns, single))


def _threads(threads: int | None, problems: list[Problem]) -> int | None:
    return 1 if threads is None and len(problems) <= 1 else threads


def _flat_powers(links: list[int], power: Any, single: bool) -> Floats:
    """One problem's powers after another's, if each problem has the right number."""
    if len(set(links)) == 1:
        shape, axes = (
            ((links[0],), "[link]") if single else ((len(links), links[0]), "[problem, link]")
        )
        return _with_shape("power", power, shape, axes).ravel()
    rows = list(power) if isinstance(power, Iterable) else [power]
    if len(rows) != len(links):
        raise ValueError(f"power: there are {len(rows)} rows for {len(links)} problems")
    checked = (_with_shape(f"power[{i}]", row, (links[i],), "[link]") for i, row in enumerate(rows))
    return np.concatenate([np.empty(0), *checked])


def _with_shape(name: str, value: object, shape: tuple[int, ...], axes: str) -> Floats:
    array = real_array(name, value)
    if array.shape != shape:
        raise ValueError(
            f"{name}: must be {axes}, which is {shape}, but has the shape {array.shape}"
        )
    return array


def _arrays(columns: dict[str, Any], single: bool) -> dict[str, Any]:
    """The compiled module's columns in their public form."""
    links, flat = columns.pop("links"), columns["power"]
    size, widest = len(links), links.max(initial=0)
    if (links == widest).all():
        columns["power"] = flat.reshape(size, widest)
    else:
        columns["power"] = np.fromiter(np.split(flat, links.cumsum()[:-1]), object, size)
    columns["status"] = np.array(columns.pop("statuses"), np.str_)[columns["status"]]
    columns["cause"] = np.fromiter(columns["cause"], object, size)
    return {name: array[0] for name, array in columns.items()} if single else columns
