"""The results of `score`, `certify` and `solve`."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from ._arguments import Floats
from ._result import Chart, Result, View, cell

# A longer table shows this many rows from each end.
END_ROWS = 5
PLOTTED_POINTS = 400


def _nothing() -> Floats:
    return np.empty(0)


@dataclass(frozen=True, repr=False, eq=False)
class Scores(Result):
    """Powers, and what is proved about them. A figure that does not exist is NaN.

    Each array has an entry for each problem. For a single `Problem`, that axis is left out.

    Attributes:
        power: [problem, link]. If the problems differ in size, it is an array of their arrays.
        rate: Each link's rate in nats, up to its `max_rate`, in the form of `power`.
        sinr: Each link's ratio of signal to noise and interference, in the same form.
        objective: The objective of those powers, with rates in nats.
        bound: A proved upper bound on the global optimum.
        gap: (bound - objective) / sum(weight), for a sum rate. The true gap is never more.
        least_gap: The same, to the best powers known. The true gap is never less.
        relative_gap: (bound - objective) / abs(objective).
        status: "optimal" if `gap` is within the tolerance, "inaccurate" if `least_gap` is over it,
            "undecided" if the search ended between the two, and "feasible" if no bound was sought.
            Where there is no objective, it is "infeasible", "no-solution", "failed",
            "not-applicable" or "interrupted".
        cause: Why the status is neither "optimal" nor "feasible", or None.
    """

    power: Floats
    objective: Floats
    bound: Floats
    gap: Floats
    least_gap: Floats
    status: NDArray[np.str_]
    cause: NDArray[np.object_]
    rate: Floats = field(default_factory=_nothing, kw_only=True)
    sinr: Floats = field(default_factory=_nothing, kw_only=True)
    relative_gap: Floats = field(default_factory=_nothing, kw_only=True)

    # The columns of the printed table, each with the format of its numbers.
    _SHOWN: ClassVar[dict[str, str]] = {
        "status": "",
        "objective": ".6g",
        "bound": ".6g",
        "gap": ".1e",
        "least_gap": ".1e",
        "relative_gap": ".3%",
    }

    def __post_init__(self) -> None:
        # Callers and pickles from before these three fields leave them out.
        for name, like in [("rate", self.power), ("sinr", self.power), ("relative_gap", self.gap)]:
            if np.size(vars(self).get(name, ())) == 0:
                vars(self)[name] = like * np.nan

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.__post_init__()

    def to_pandas(self) -> Any:
        """A DataFrame with a row for each problem. `power`, `rate` and `sinr` hold arrays."""
        import pandas

        columns: dict[str, object] = {name: self._column(name) for name in [*self._SHOWN, "cause"]}
        for name in "power", "rate", "sinr":
            rows = getattr(self, name)
            columns[name] = list(rows) if np.ndim(self.gap) else [rows]
        return pandas.DataFrame(columns).rename_axis("problem")

    def _column(self, name: str) -> NDArray[Any]:
        return np.atleast_1d(getattr(self, name))

    def _title(self) -> str:
        return "Scored powers" if np.isnan(self.bound).all() else "Certified powers"

    def _view(self) -> View:
        status, objective = self._column("status"), self._column("objective")
        size = len(status)
        hidden = range(END_ROWS, size - END_ROWS) if size > 4 * END_ROWS else range(size, size)
        shown = {
            name: digits
            for name, digits in self._SHOWN.items()
            if not (name.endswith(("bound", "gap")) and np.isnan(self.bound).all())
        }
        rows = [
            [str(index), *(cell(self._column(name)[index], f) for name, f in shown.items())]
            for index in [*range(hidden.start), *range(hidden.stop, size)]
        ]
        if hidden:
            rows.insert(END_ROWS, ["...", *[""] * len(shown)])
        counts = "".join(f", {number} {word}" for word, number in Counter(status).most_common())
        conclusion = f"{size} problem{'s' * (size != 1)}{counts}."
        scored = ~np.isnan(objective)
        if scored.any():
            which = "" if scored.all() else f" of the {scored.sum()} that have one"
            conclusion += f" The mean objective{which} is {objective[scored].mean():.6g}."
        causes = self._column("cause")
        details = [f"problem {index}: {causes[index]}" for index in np.flatnonzero(~scored)[:1]]
        return View(self._title(), conclusion, ["problem", *shown], rows, details)

    def _charts(self) -> list[Chart]:
        if np.count_nonzero(np.isfinite(self.objective)) < 2:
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
    finite = ranks[np.isfinite(known[ranks])]
    return [(float(known[rank]), (rank + 1) / len(values)) for rank in finite]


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
