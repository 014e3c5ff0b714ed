"""Checks of the arguments that several functions share. Each error names its argument."""

import json
import math
import numbers
import os
from collections import deque
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._native import Problem

Floats: TypeAlias = NDArray[np.float64]
Path: TypeAlias = str | os.PathLike[str]


def real_array(name: str, value: object) -> Floats:
    """`value` as an array of float64. A masked entry becomes NaN."""
    try:
        array = np.asarray(_unmasked(value))
        if array.dtype == object and array.ndim == 1:
            # A column of a data frame holds each row as an object of its own.
            array = np.asarray(_unmasked(list(array)))
    except ValueError as error:
        raise ValueError(f"{name}: this is not an array of numbers: {error}") from None
    if array.dtype.kind == "c":
        raise ValueError(f"{name}: must be real; the power gain of a channel h is abs(h)**2")
    if array.dtype.kind not in "biuf":
        found = "None" if value is None else f"{type(value).__name__} with dtype {array.dtype}"
        raise ValueError(f"{name}: must be numbers, but is {found}")
    # A copy is always aligned, and a view into a packed record may not be.
    return array.astype(np.float64, copy=not array.flags.aligned)


def _unmasked(value: object) -> object:
    """`value` with NaN for each masked entry, at any depth. NumPy drops the masks within a list."""
    if isinstance(value, np.ma.MaskedArray) and value.dtype.kind in "biuf":
        return np.where(np.ma.getmaskarray(value), np.nan, value.data)
    if isinstance(value, list | tuple | deque) and not set(map(type, value)) <= {float, int}:
        return [_unmasked(item) for item in value]
    return value


def as_vector(array: Floats) -> Floats:
    """A matrix of one row or one column, which is how MATLAB holds a vector, as that vector."""
    return array.ravel() if array.ndim == 2 and 1 in array.shape else array


def gap(name: str, value: object) -> float:
    """`value` as a tolerance."""
    if isinstance(value, numbers.Real) and 0 < float(value) < math.inf:
        return float(value)
    raise ValueError(f"{name}: must be a positive number, such as 1e-6, but is {value!r}")


def seconds(name: str, value: object) -> float:
    """`value` as a time limit."""
    if isinstance(value, numbers.Real) and 0 < float(value) < math.inf:
        return float(value)
    raise ValueError(f"{name}: must be a positive number of seconds, but is {value!r}")


def count(name: str, value: object, least: int = 1, most: int = 2**63 - 1) -> int:
    """`value` as a whole number, which may be written as 1e6."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if not isinstance(value, numbers.Integral) or int(value) < least:
        raise ValueError(f"{name}: must be a whole number from {least}, but is {value!r}")
    if int(value) > most:
        raise ValueError(f"{name}: must be at most {most}, but is {value!r}")
    return int(value)


def name_or_path(name: str, value: object) -> str:
    """`value` as a built-in name or a file's path."""
    if not isinstance(value, str | os.PathLike):
        raise TypeError(f"{name}: must be a name or a path, but is {type(value).__name__}")
    return os.fsdecode(value)


def problem_list(problems: Problem | Iterable[Problem], name: str = "problems") -> list[Problem]:
    """One problem or many, as a list."""
    if isinstance(problems, Problem):
        return [problems]
    advice = "interference_channel and read_problems make problems"
    plain = isinstance(problems, str | np.ndarray) and np.asarray(problems).dtype != object
    if plain or not isinstance(problems, Iterable):
        raise TypeError(f"{name}: must be problems, but is {type(problems).__name__}; {advice}")
    listed = list(problems)
    if set(map(type, listed)) - {Problem}:
        index, kind = next((i, type(p)) for i, p in enumerate(listed) if type(p) is not Problem)
        raise TypeError(f"{name}[{index}]: must be a Problem, but is {kind.__name__}; {advice}")
    return listed


def scenario_changes(
    keys: Mapping[str, object] | None, slots: object, seed: object, v: object, rules: object
) -> list[tuple[str, str, str]]:
    """For each change to a scenario: how errors name it, its dotted key, and its value as YAML."""
    if not isinstance(keys, Mapping | None) or not all(isinstance(key, str) for key in keys or ()):
        raise TypeError(f"set: must be a dict such as {{'control.v': 100}}, but is {keys!r}")
    changes = [(f"set[{key!r}] =", key, value) for key, value in (keys or {}).items()]
    for key, value in [
        ("slots", slots),
        ("seed", seed),
        ("control.v", v),
        ("control.rules", rules),
    ]:
        if value is not None:
            changes.append((f"{key.removeprefix('control.')} =", key, value))
    # JSON is YAML.
    return [
        (label, key, json.dumps(value, default=_plain, ensure_ascii=False))
        for label, key, value in changes
    ]


def _plain(value: Any) -> object:
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    raise TypeError(f"a scenario's key cannot be set to {value!r}")
