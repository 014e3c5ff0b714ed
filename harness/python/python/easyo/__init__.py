"""Solve and certify wireless power control problems, and test your own solvers.

>>> import easyo
>>> problem = easyo.interference_channel([[20, 50], [50, 99]], noise=1)
>>> easyo.solve(problem, "global").power.round(2)
array([0., 1.])
>>> print(easyo.certify(problem, [1, 1]).status)
inaccurate

`interference_channel` and `read_problems` give problems, which `solve` solves. `score` and
`certify` judge your own powers. `run`, `verify`, `compare`, `conformance` and `stress` are the
commands of those names. Each takes a Python function in place of a solver's name: see `Backend`.

`run` and `sweep` also take a `policy` of your own for whole networks: see `Observation`. `ceiling`
bounds every policy, and `Env` is the same job as a Gymnasium environment.
"""

from typing import TYPE_CHECKING

from . import _native
from ._backend import Answer, Backend
from ._checks import Checks, conformance, stress, verify
from ._compare import Comparison, compare
from ._native import Problem
from ._policy import Observation
from ._problems import (
    Positions,
    gains,
    interference_channel,
    read_positions,
    read_problems,
    write_problems,
)
from ._run import Run, run
from ._scores import Scores, Solutions
from ._solve import certify, check_proof, score, solve
from ._sweep import Sweep, ceiling, sweep

if TYPE_CHECKING:
    from ._env import Env as Env
else:

    def __getattr__(name: str) -> object:
        # Gymnasium is optional, so `Env` is imported when it is first used.
        if name != "Env":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from ._env import Env

        return Env


__version__: str = _native.VERSION

__all__ = [
    "Answer",
    "Backend",
    "Checks",
    "Comparison",
    "Observation",
    "Positions",
    "Problem",
    "Run",
    "Scores",
    "Solutions",
    "Sweep",
    "ceiling",
    "certify",
    "check_proof",
    "compare",
    "conformance",
    "gains",
    "interference_channel",
    "read_positions",
    "read_problems",
    "run",
    "score",
    "solve",
    "stress",
    "sweep",
    "verify",
    "write_problems",
]

# Pickles and help pages then name the public module, and not one that may be renamed.
for _name in __all__:
    if _name != "Problem":
        globals()[_name].__module__ = __name__
