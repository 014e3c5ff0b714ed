from collections.abc import Sequence
from os import PathLike
from typing import Any, ClassVar, Literal, TypeAlias, final

import numpy as np
from numpy.typing import NDArray

from ._backend import Backend
from ._result import Chart
from ._watch import Watcher

_Floats: TypeAlias = NDArray[np.float64]
_Indices: TypeAlias = NDArray[np.intp]
_Path: TypeAlias = str | PathLike[str]
_Solver: TypeAlias = str | Backend
_Changes: TypeAlias = Sequence[tuple[str, str, str]]

__all__ = [
    "VERSION",
    "Problem",
    "Report",
    "Task",
    "certify",
    "compare",
    "conformance",
    "interference_channel",
    "main",
    "page",
    "problem_from_json",
    "read_problems",
    "run",
    "rust_seconds",
    "solve",
    "stress",
    "table",
    "verify",
    "write_problems",
]

VERSION: str

@final
class Problem:
    __hash__: ClassVar[None]  # type: ignore[assignment]
    @property
    def links(self) -> int: ...
    @property
    def nodes(self) -> int: ...
    @property
    def capacity(self) -> Literal["shannon", "high-sinr"]: ...
    @property
    def tolerance(self) -> float | None: ...
    @property
    def weight(self) -> _Floats: ...
    @property
    def gain(self) -> _Floats: ...
    @property
    def noise(self) -> _Floats: ...
    @property
    def max_rate(self) -> _Floats: ...
    @property
    def sender(self) -> _Indices: ...
    @property
    def max_power(self) -> _Floats: ...
    @property
    def price(self) -> _Floats: ...
    @property
    def interference(self) -> _Floats: ...
    @property
    def sparse_interference(self) -> tuple[_Floats, tuple[_Indices, _Indices]]: ...
    def __eq__(self, other: object, /) -> bool: ...

@final
class Task:
    def __new__(
        cls,
        tolerance: str | None,
        effort: int | None,
        time_limit: float | None,
        threads: int,
        watcher: Watcher,
    ) -> Task: ...
    @property
    def exception(self) -> Exception | None: ...

@final
class Report:
    def json(self) -> str: ...
    def text(self) -> str: ...
    def html(self, task: Task) -> str: ...
    def write(self, task: Task, folder: _Path) -> None: ...

def main(arguments: Sequence[str], module: _Path) -> int: ...
def problem_from_json(text: str) -> Problem: ...
def interference_channel(
    gain: _Floats, values: Sequence[_Floats], shannon: bool, batch: bool
) -> list[Problem]: ...
def read_problems(task: Task, name: _Path) -> list[Problem]: ...
def write_problems(task: Task, path: _Path, problems: Sequence[Problem]) -> None: ...
def solve(task: Task, problems: Sequence[Problem], solver: _Solver | None) -> dict[str, Any]: ...
def certify(task: Task, problems: Sequence[Problem], power: _Floats) -> dict[str, Any]: ...
def rust_seconds(task: Task, problems: Sequence[Problem], solver: _Solver) -> float: ...
def run(
    task: Task,
    scenario: str,
    changes: _Changes,
    solver: _Solver | None,
    certify: bool,
    delay: bool,
    trace: bool,
) -> tuple[str, _Floats]: ...
def verify(
    task: Task, scenarios: Sequence[str], changes: _Changes, solvers: Sequence[_Solver], full: bool
) -> str: ...
def compare(
    task: Task,
    inputs: Sequence[tuple[str, Sequence[Problem] | None]],
    changes: _Changes,
    solvers: Sequence[_Solver],
    tolerances: Sequence[float],
    problems: int | None,
    repeats: int,
) -> Report: ...
def conformance(
    task: Task, solvers: Sequence[_Solver], cases: Sequence[str]
) -> list[tuple[str, list[Problem]]]: ...
def stress(
    task: Task, solvers: Sequence[_Solver], cases: int, seed: int
) -> list[tuple[str, list[Problem]]]: ...
def table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str: ...
def page(
    title: str,
    conclusion: str,
    header: Sequence[str],
    rows: Sequence[Sequence[str]],
    details: Sequence[str],
    charts: Sequence[Chart],
) -> str: ...
