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
"""

from . import _native
from ._backend import Answer, Backend
from ._checks import Checks, conformance, stress, verify
from ._compare import Comparison, compare
from ._native import Problem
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
from ._solve import certify, score, solve

__version__: str = _native.VERSION

__all__ = [
    "Answer",
    "Backend",
    "Checks",
    "Comparison",
    "Positions",
    "Problem",
    "Run",
    "Scores",
    "Solutions",
    "certify",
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
    "verify",
    "write_problems",
]

# Pickles and help pages then name the public module, and not one that may be renamed.
for _name in __all__:
    if _name != "Problem":
        globals()[_name].__module__ = __name__
