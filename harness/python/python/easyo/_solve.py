"""Solving batches of problems, and scoring powers that were found elsewhere."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arguments import Floats, Path, name_or_path, problem_list, real_array
from ._backend import Solver, one_solver
from ._native import Problem
from ._scores import Scores, Solutions
from ._watch import watched


def solve(
    problems: Problem | Iterable[Problem],
    solver: Solver | None = None,
    *,
    certify: bool = True,
    tolerance: float | str | None = None,
    effort: int | None = None,
    time_limit: float | None = None,
    proof: Path | None = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> Solutions:
    """Solves each problem from a cold start, and certifies the answer against the global optimum.

    A solve that fails gets that status, and the others go on. After Ctrl-C, the exception's
    attribute `partial` holds the result so far. A `Problem` remembers its bound for later calls.

    Args:
        solver: A name such as "global" or "bcd[accelerate=false]", or a Python backend. The
            default is "newton" under high-SINR capacity, "pricing" for a Shannon sum rate, and
            "global" for the other objectives and constraints.
        certify: With False, no bound is sought, and the answers are only scored, as by `score`.
        tolerance: The gap that is asked for and that counts as optimal, or a share of the objective
            such as "1%". The default is 1e-3 under Shannon capacity, and otherwise 1e-6.
        effort: The most boxes to search for one Shannon problem, by "global" and for the bound
            together. The default depends on its size, and is unlimited if there is a `time_limit`.
        time_limit: The most seconds for that search. The best answer and bound so far are returned.
        proof: A file for the proofs of the bounds, which `check_proof` checks. Remembered bounds
            are then not used. An existing file is replaced only if it holds proofs.
        threads: How many threads to use. The default is one for each core.
        progress: Whether long work shows its progress. By default it does so in a terminal or a
            notebook.
    """
    if proof is not None and not certify:
        raise ValueError("proof: with certify=False there is no bound to prove")
    listed, chosen = problem_list(problems), None if solver is None else one_solver(solver)
    batch = _native.Batch(listed)
    threads = _threads(threads, listed)
    with watched(
        progress, tolerance, effort, threads, time_limit=time_limit, relative=True
    ) as task:

        def result() -> Solutions:
            arrays = _arrays(batch.columns(), batch.links, single=isinstance(problems, Problem))
            return Solutions(**arrays, solver=batch.solver, exception=task.exception)

        with _keeping(result):
            batch.solve(task, chosen, bool(certify), _proof_file(proof))
    return result()


def certify(
    problems: Problem | Iterable[Problem],
    power: ArrayLike | Sequence[ArrayLike],
    *,
    tolerance: float | str | None = None,
    effort: int | None = None,
    time_limit: float | None = None,
    proof: Path | None = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> Scores:
    """Does what `score` does, and proves how far your powers are from each global optimum.

    The other arguments are those of `solve`.

    Under Shannon capacity the search for a bound ends soon after the status is proved, so on a
    hard problem the bound can be loose. For the optimum, use `solve(problems, "global")`.
    """
    listed, single = problem_list(problems), isinstance(problems, Problem)
    batch = _native.Batch(listed)
    flat = flat_powers(batch.links, power, single)

    def result() -> Scores:
        return _scores(batch.columns(), batch.links, single)

    threads = _threads(threads, listed)
    with (
        watched(progress, tolerance, effort, threads, time_limit=time_limit, relative=True) as task,
        _keeping(result),
    ):
        batch.certify(task, flat, _proof_file(proof))
    return result()


def score(
    problems: Problem | Iterable[Problem],
    power: ArrayLike | Sequence[ArrayLike],
    *,
    threads: int | None = None,
) -> Scores:
    """The objective, and each link's rate and SINR, for your own powers, [problem, link].

    It makes no search, so there is no bound. A row that breaks a constraint gets the status
    "infeasible", and the others "feasible". Powers that miss a limit only by the rounding of
    float32 are moved to it.

    >>> import easyo
    >>> easyo.score(easyo.interference_channel([[6, 1], [1, 2]], noise=1), [1, 1]).sinr
    array([3., 1.])
    """
    listed, single = problem_list(problems), isinstance(problems, Problem)
    batch = _native.Batch(listed)
    flat = flat_powers(batch.links, power, single)
    with watched(threads=_threads(threads, listed)) as task:
        return _scores(batch.score(task, flat), batch.links, single)


@overload
def check_proof(problems: Problem, proof: Path, *, progress: bool | None = None) -> float: ...
@overload
def check_proof(
    problems: Iterable[Problem], proof: Path, *, progress: bool | None = None
) -> Floats: ...
def check_proof(
    problems: Problem | Iterable[Problem], proof: Path, *, progress: bool | None = None
) -> float | Floats:
    """The upper bound that a file from `solve` or `certify` proves for each problem.

    The bound is -inf if the problem has no solution. A file that is damaged, or is for other
    problems, either fails or gives bounds that are still true.

    Raises:
        ValueError: If the file cannot be read, or with the problem and the step at which it fails.
    """
    listed, path = problem_list(problems), name_or_path("proof", proof)
    with watched(progress, threads=1) as task:
        bounds = _native.check_proof(task, listed, path)
    return float(bounds[0]) if isinstance(problems, Problem) else bounds


def _proof_file(proof: Path | None) -> str | None:
    return None if proof is None else name_or_path("proof", proof)


@contextmanager
def _keeping(result: Callable[[], Scores]) -> Iterator[None]:
    """Gives Ctrl-C's exception the `result` so far. A subclass would change Python's exit code."""
    try:
        yield
    except KeyboardInterrupt as stop:
        vars(stop)["partial"] = result()
        stop.add_note("The result so far is this exception's `partial`: sys.last_value.partial")
        raise


def _threads(threads: int | None, problems: list[Problem]) -> int | None:
    return 1 if threads is None and len(problems) <= 1 else threads


def flat_powers(links: NDArray[np.intp], power: Any, single: bool) -> Floats:
    """One problem's powers after another's, if each problem has the right number."""
    if single:
        return _with_shape("power", power, (int(links[0]),), "[link]")
    if len(links) and (links == links[0]).all():
        return _with_shape("power", power, (len(links), int(links[0])), "[problem, link]").ravel()
    rows = list(power) if isinstance(power, Iterable) else [power]
    if len(rows) != len(links):
        raise ValueError(f"power: there are {len(rows)} rows for {len(links)} problems")
    checked = (
        _with_shape(f"power[{index}]", row, (int(links[index]),), "[link]")
        for index, row in enumerate(rows)
    )
    return np.concatenate([np.empty(0), *checked])


def _with_shape(name: str, value: object, shape: tuple[int, ...], axes: str) -> Floats:
    """`value` in that shape. Each problem's powers may be a row or a column."""
    array = real_array(name, value)
    *problems, links = shape
    if array.shape not in [shape, (*problems, links, 1), (*problems, 1, links)]:
        cause = f"must be {axes}, which is {shape}, but has the shape {array.shape}"
        raise ValueError(f"{name}: {cause}")
    return array.reshape(shape)


def _scores(columns: dict[str, Any], links: NDArray[np.intp], single: bool) -> Scores:
    del columns["iterations"], columns["seconds"]
    return Scores(**_arrays(columns, links, single))


def _arrays(columns: dict[str, Any], links: NDArray[np.intp], single: bool) -> dict[str, Any]:
    """The compiled module's columns in their public form."""
    size, widest = len(links), links.max(initial=0)
    for name in "power", "rate", "sinr":
        if (links == widest).all():
            columns[name] = columns[name].reshape(size, widest)
        else:
            columns[name] = np.fromiter(np.split(columns[name], links.cumsum()[:-1]), object, size)
    columns["status"] = np.array(columns.pop("statuses"), np.str_)[columns["status"]]
    causes, columns["cause"] = columns["cause"], np.empty(size, object)
    for index, cause in causes:
        columns["cause"][index] = cause
    return {name: array[0] for name, array in columns.items()} if single else columns
