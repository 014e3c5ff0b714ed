"""Solvers that are written in Python."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from typing import Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import Floats, as_vector, count, gap, real_array
from ._native import Problem


@dataclass(frozen=True)
class Answer:
    """What a backend returns in place of its powers, if it has more to tell.

    `iterations` is whatever the method counts. `converged` is its own claim, which is reported but
    never trusted.
    """

    power: ArrayLike
    iterations: int = 0
    converged: bool = True


class _HasSolve(Protocol):
    def solve(self, problem: Problem, /) -> ArrayLike | Answer: ...


Function: TypeAlias = Callable[[Problem], ArrayLike | Answer]
Solver: TypeAlias = str | Function | _HasSolve


class Backend:
    """A solver that is written in Python, with its name and what it is held to.

    `method` is a function from a `Problem` to one power for each link, or an object with such a
    `solve`. If the object keeps state between problems, its `reset()` must forget that state.
    easyo calls that very object, one call at a time, from a thread other than yours.

    Either kind can be passed as a solver as it is, and can carry the arguments below as its own
    attributes. Wrap it in a `Backend` to state them from outside.

    Args:
        name: The name in tables. The default is that of the function or the class.
        tolerance: The gap that it is held to. The default is 1e-6.
        promise: What the checks hold its answers to. "high-sinr", the default, is the optimum of
            the high-SINR problem on the same data. "local" and "global" are optima under Shannon
            capacity. A heuristic or a neural network should state "feasible".
        supports: The extensions that it can solve, such as ["max-min", "on_off"]. It never gets a
            problem with another one, and by default it gets none.

    >>> import easyo
    >>> silent = easyo.Backend(lambda problem: [0] * problem.links, promise="feasible")
    >>> easyo.conformance(silent, cases="one-link").passed
    True
    """

    def __init__(
        self,
        method: Function | _HasSolve,
        *,
        name: str | None = None,
        tolerance: float | None = None,
        promise: str | None = None,
        supports: str | Collection[str] | None = None,
    ) -> None:
        solve = getattr(method, "solve", method)
        if isinstance(method, type):
            raise TypeError(f"solver: {method.__name__} is a class; pass {method.__name__}()")
        if not callable(solve):
            kinds = "a name, a function, or an object with `solve`"
            raise TypeError(f"solver: must be {kinds}, but is {type(method).__name__}")
        if name is None:
            name = getattr(method, "name", None) or getattr(method, "__name__", None)
        if tolerance is None:
            tolerance = getattr(method, "tolerance", None)
        if promise is None:
            promise = getattr(method, "promise", None)
        if supports is None:
            stated = getattr(method, "supports", None)
            supports = stated if isinstance(stated, str | list | tuple | set | frozenset) else ()
        self.supports = [supports] if isinstance(supports, str) else list(map(str, supports))
        self.solve: Function = solve
        self.reset: Callable[[], object] | None = getattr(method, "reset", None)
        self.name = str(name or type(method).__name__)
        self.tolerance = None if tolerance is None else gap("tolerance", tolerance)
        self.promise = None if promise is None else str(promise)

    def __repr__(self) -> str:
        return f"Backend(name={self.name!r}, tolerance={self.tolerance}, promise={self.promise!r})"

    @staticmethod
    def _read_answer(returned: ArrayLike | Answer) -> tuple[Floats, int, bool | None]:
        iterations, converged = 0, None
        if isinstance(returned, Answer):
            iterations = count("iterations", returned.iterations, least=0, most=2**32 - 1)
            converged, returned = bool(returned.converged), returned.power
        power = as_vector(real_array("the backend's answer", returned))
        if power.ndim != 1:
            cause = f"must be one power for each link, but has the shape {power.shape}"
            raise ValueError(f"the backend's answer: {cause}")
        return np.ascontiguousarray(power), iterations, converged


def one_solver(solver: Solver) -> str | Backend:
    """A `solver` argument as the compiled module takes it."""
    return solver if isinstance(solver, str) else Backend(solver)


def solver_list(solver: Solver | Sequence[Solver] | None) -> list[str | Backend]:
    """The same for one solver or several. With None the list is empty, which stands for all."""
    if solver is None:
        return []
    if isinstance(solver, str) or not isinstance(solver, Sequence):
        return [one_solver(solver)]
    if not solver:
        raise ValueError("solver: the list is empty")
    return [one_solver(each) for each in solver]


def promise_hints(solvers: Sequence[str | Backend], failed: Collection[str]) -> list[str]:
    """Advice for each Python backend that has `failed` a promise which it never stated."""
    return [
        f"{solver.name} states no promise, so it is held to the high-SINR optimum. For a "
        'heuristic or a neural network, pass easyo.Backend(method, promise="feasible").'
        for solver in solvers
        if isinstance(solver, Backend) and solver.promise is None and solver.name in failed
    ]
