"""Power problems from arrays and from files."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arguments import Floats, Path, problem_list, real_array
from ._native import Problem
from ._watch import watched


def interference_channel(
    gain: ArrayLike,
    noise: ArrayLike,
    weight: ArrayLike = 1,
    max_power: ArrayLike = 1,
    price: ArrayLike = 0,
    max_rate: ArrayLike | None = None,
    capacity: str = "shannon",
) -> Any:
    """Weighted sum-rate problems for pairs of a sender and a receiver that disturb each other.

    It returns a `Problem` for one matrix, and a list of them for a batch. The arguments after
    `gain` are broadcast to [problem, pair], so a value for each problem has the shape (N, 1).

    Args:
        gain: Power gains, as [receiver, sender] or [problem, receiver, sender]. They are linear,
            and not in dB. The diagonal holds each pair's own gain.
        noise: The noise power at each receiver.
        weight: What a unit of each pair's rate is worth.
        max_power: Each sender's power limit.
        price: What a unit of each sender's power costs.
        max_rate: The most that each pair's rate counts for, in nats.
        capacity: "shannon" for the rate ln(1 + SINR), or "high-sinr" for ln(SINR).

    Raises:
        ValueError: For a wrong shape or value, with the argument and the index.
    """
    if capacity not in ("shannon", "high-sinr"):
        raise ValueError(f"capacity: must be 'shannon' or 'high-sinr', but is {capacity!r}")
    if max_rate is not None and capacity != "shannon":
        raise ValueError("max_rate: rates can be limited only under Shannon capacity")
    gains = _non_negative("gain", gain)
    if gains.ndim not in (2, 3) or gains.shape[-1] != gains.shape[-2]:
        shapes = "[receiver, sender] or [problem, receiver, sender], with as many of both"
        raise ValueError(f"gain: must be {shapes}, but has the shape {gains.shape}")
    batch, shape = gains.ndim == 3, gains.shape[:-1]
    values = [
        _broadcast("noise", noise, shape),
        _broadcast("weight", weight, shape),
        _broadcast("max_power", max_power, shape),
        _broadcast("price", price, shape),
        _broadcast("max_rate", np.inf if max_rate is None else max_rate, shape),
    ]
    matrices = gains if batch else gains[np.newaxis]
    problems = _native.interference_channel(matrices, values, capacity == "shannon", batch)
    return problems if batch else problems[0]


def _non_negative(name: str, value: ArrayLike) -> Floats:
    array = real_array(name, value)
    valid = (array >= 0) & (np.isfinite(array) | (name == "max_rate"))
    if not valid.all():
        index = np.unravel_index(np.argmin(valid), array.shape)
        place = f"[{', '.join(map(str, index))}]" if index else ""
        rule = "not be negative" if array[index] < 0 else "be a finite number"
        raise ValueError(f"{name}{place}: must {rule}, but is {array[index]}")
    return array


def _broadcast(name: str, value: ArrayLike, shape: tuple[int, ...]) -> Floats:
    array = _non_negative(name, value)
    try:
        return np.atleast_2d(np.broadcast_to(array, shape))
    except ValueError:
        axes = "[problem, pair]" if len(shape) == 2 else "[pair]"
        cause = f"the shape {array.shape} does not broadcast to {axes}, which is {shape}"
        raise ValueError(f"{name}: {cause}") from None


def read_problems(name: Path) -> list[Problem]:
    """The problems of a .json or .jsonl file, or of a built-in family such as "rayleigh-10".

    Raises:
        ValueError: If there is no such file or family, or with the line and the cause of a fault.
    """
    with watched(threads=1) as task:
        return _native.read_problems(task, name)


def write_problems(path: Path, problems: Problem | Iterable[Problem]) -> None:
    """Writes a .jsonl file, which `read_problems` and the `easyo` command read back exactly."""
    with watched(threads=1) as task:
        _native.write_problems(task, path, problem_list(problems))
