"""Many runs of one scenario, and the ceiling that none can pass in the long run."""

import json
import re
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from . import _native
from ._arguments import Path, count, name_or_path, scenario_changes
from ._backend import Solver, solver_list
from ._policy import Policy, policy_list
from ._result import data_frame, framed
from ._watch import watched

# A string that YAML reads as itself without quotes.
BARE_WORD = re.compile(r'"(?!(?:true|false|null)")([a-z][a-z-]*)"')


@dataclass(frozen=True, repr=False, eq=False)
class Sweep:
    """A finished sweep. It is true if no run failed.

    Attributes:
        points: For each combination, its `values` and the estimate of each metric over the seeds,
            as in `easyo sweep --json`.
        runs: For each run, its values, its seed and its metrics, as in `runs.csv`.
        totals: How many runs there are, and how many were `reused`, are `new`, or `failed`.
        conclusion: Which combination has the highest delivered objective.
        warnings: What you should know before you trust it.
        failures: What went wrong in each run that failed.
    """

    points: list[dict[str, Any]]
    runs: list[dict[str, Any]]
    totals: dict[str, Any]
    conclusion: str
    warnings: list[str]
    failures: list[str]
    _table: str
    _page: str

    def __bool__(self) -> bool:
        return not self.failures

    def to_pandas(self) -> Any:
        """A DataFrame with a row for each run."""
        return data_frame(self.runs)

    def __repr__(self) -> str:
        failures = [f"FAILED: {failure}" for failure in dict.fromkeys(self.failures)]
        warned = [f"warning: {warning}" for warning in self.warnings]
        return "\n\n".join([self._table, *failures, *warned, self.conclusion])

    def _repr_html_(self) -> str:
        return framed(self._page)


def sweep(
    scenario: Path,
    vary: Mapping[str, Iterable[object]] | None = None,
    *,
    policy: Policy | Sequence[Policy] | Mapping[str, Policy] | None = None,
    solver: Solver | Sequence[Solver] | None = None,
    seeds: int = 1,
    slots: int | None = None,
    warm_up: int = 0,
    seed: int | None = None,
    v: float | None = None,
    rules: str | None = None,
    set: Mapping[str, object] | None = None,
    delay: bool = False,
    ceiling: bool = False,
    certify: bool = False,
    out: Path | None = None,
    fresh: bool = False,
    threads: int | None = None,
    progress: bool | None = None,
) -> Sweep:
    """Runs every combination of some values, policies and backends, with several seeds.

    Args:
        scenario: A file, or a built-in name such as "paper".
        vary: The values of each key, as in `{"control.v": [100, 1000]}`.
        policy: One policy as `run` takes it, a list of them, or a dict that names them.
        solver: One backend or several.
        seeds: How many, counting up from the scenario's own.
        slots, warm_up, seed, v, rules, set, delay, certify, progress: As for `run`.
        ceiling: Whether to compute each combination's ceiling, and draw it in the plots.
        out: A folder for the page, the plots, the CSV files and the stored runs. Runs that are
            stored there are reused, except those of Python functions, which may have changed.
        fresh: Whether to make every run again.
        threads: The default is one for each core. With a Python function there is only one.
    """
    if not isinstance(vary, Mapping | None):
        raise TypeError(f"vary: must be a dict such as {{'control.v': [10, 100]}}, but is {vary!r}")
    given = {key: _values(key, values) for key, values in (vary or {}).items()}
    solvers, policies = solver_list(solver), policy_list(policy)
    settings = {
        "scenario": name_or_path("scenario", scenario),
        "changes": scenario_changes(set, slots, seed, v, rules),
        "warm_up": count("warm_up", warm_up, least=0),
        "certify": bool(certify),
        "delay": bool(delay),
    }
    grid = {
        "varied": [[(f"vary[{key!r}] =", key, text) for text in given[key]] for key in given],
        "solvers": solvers,
        "policies": policies,
        "seeds": count("seeds", seeds),
        "ceiling": bool(ceiling),
        "fresh": bool(fresh),
        "out": None if out is None else name_or_path("out", out),
        "module": _native.__file__,
    }
    only_names = all(isinstance(each, str) for each in [*solvers, *policies])
    with watched(progress, threads=threads if only_names else 1) as task:
        text, page, earlier = _native.sweep(task, settings, grid)
    figures = json.loads(text)
    for row in [*figures["runs"], *(point["values"] for point in figures["points"])]:
        row.update({key: given[key][row[key]] for key in given if row.get(key) in given[key]})
    return Sweep(
        points=figures["points"],
        runs=figures["runs"],
        totals=figures["totals"],
        conclusion=figures["conclusion"],
        warnings=earlier + figures["warnings"],
        failures=figures["failures"],
        _table=figures["table"],
        _page=page,
    )


def _values(key: str, values: Iterable[object]) -> dict[str, object]:
    """The values of a varied key, each under its text as YAML."""
    if isinstance(values, str | Mapping) or not isinstance(values, Iterable):
        raise TypeError(f"vary[{key!r}]: must be a list of values, but is {values!r}")
    texts = {}
    for value in values:
        ((_, _, text),) = scenario_changes({key: value}, None, None, None, None)
        word = BARE_WORD.fullmatch(text)
        texts[word[1] if word else text] = value
    if not texts:
        raise ValueError(f"vary[{key!r}]: the list is empty")
    return texts


def ceiling(
    scenario: Path, *, set: Mapping[str, object] | None = None, progress: bool | None = None
) -> float:
    """An upper bound on the long-run objective of any policy, and so on its delivered objective.

    Args:
        scenario: A file, or a built-in name such as "paper".
        set, progress: As for `run`.
    """
    changes = scenario_changes(set, None, None, None, None)
    with watched(progress, threads=1) as task:
        value, warned = _native.ceiling(task, name_or_path("scenario", scenario), changes)
    for warning in warned:
        warnings.warn(warning, stacklevel=2)
    return value
