"""Power problems from arrays and from files, and arrays from problems."""

import warnings
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arguments import Floats, Path, as_vector, name_or_path, problem_list, real_array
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
    *,
    sender: ArrayLike | None = None,
    objective: str = "sum-rate",
    circuit_power: ArrayLike | None = None,
    min_rate: ArrayLike = 0,
    self_gain: ArrayLike = 0,
    on_off: ArrayLike = False,
) -> Any:
    """Power problems from matrices of gains.

    It returns a `Problem` for one matrix, and a list of them for a batch. The other arrays are
    broadcast to [problem, receiver] or [problem, sender], so a value for each problem has the
    shape (N, 1). MATLAB's column vectors, (K, 1), are taken too, unless K is also N.

    Args:
        gain: Power gains, as [receiver, sender] or [problem, receiver, sender]. They are linear,
            and not in dB. Each receiver is one link, and the diagonal holds its own gain.
        noise: The noise power at each receiver.
        weight: What a unit of each link's rate is worth.
        max_power: Each sender's power limit.
        price: What a unit of each sender's power costs.
        max_rate: The most that each link's rate counts for, in nats.
        capacity: "shannon" for the rate ln(1 + SINR), or "high-sinr" for ln(SINR).
        sender: For each link, the column of `gain` that is its own sender, in place of the
            diagonal. Links of one sender share its limit, and do not disturb each other.
        objective: "sum-rate", "max-min", "proportional-fair" or "energy-efficiency".
        circuit_power: For "energy-efficiency", the power that is spent whatever is sent.
        min_rate: The rate that each link must reach, in nats.
        self_gain: The gain through which each link's own power disturbs it.
        on_off: Whether each sender must be either silent or at full power.

    Raises:
        ValueError: For a wrong shape or value, with the argument and the index.
    """
    if capacity not in ("shannon", "high-sinr"):
        raise ValueError(f"capacity: must be 'shannon' or 'high-sinr', but is {capacity!r}")
    if max_rate is not None and capacity != "shannon":
        raise ValueError("max_rate: rates can be limited only under Shannon capacity")
    matrices = _non_negative("gain", gain)
    senders = _senders(sender, matrices.shape)
    batch = matrices.ndim == 3
    *problems_axis, links, nodes = matrices.shape
    of_links = {
        "noise": noise,
        "weight": weight,
        "max_rate": np.inf if max_rate is None else max_rate,
        "min_rate": min_rate,
        "self_gain": self_gain,
    }
    of_nodes = {"max_power": max_power, "price": price, "on_off": on_off}
    channel: dict[str, Any] = {
        name: _broadcast(name, value, (*problems_axis, size), "pair" if sender is None else axis)
        for values, size, axis in [(of_links, links, "receiver"), (of_nodes, nodes, "sender")]
        for name, value in values.items()
    }
    if not np.isin(real_array("on_off", on_off), (0, 1)).all():
        raise ValueError("on_off: must be True or False, for all senders or for each")
    if circuit_power is not None:
        column = _non_negative("circuit_power", circuit_power).reshape(-1, 1)
        circuit_power = _broadcast("circuit_power", column, (*problems_axis, 1), "1")[:, 0]
    channel |= {
        "gain": matrices if batch else matrices[np.newaxis],
        "nonzero": np.count_nonzero(matrices),
        "sender": senders,
        "shannon": capacity == "shannon",
        "objective": str(objective),
        "circuit_power": circuit_power,
        "batch": batch,
    }
    problems, texts = _native.interference_channel(channel)
    warn(texts)
    return problems if batch else problems[0]


def warn(texts: Iterable[str]) -> None:
    """Issues warnings from the line that called the public function which calls this."""
    for text in texts:
        warnings.warn(text, stacklevel=3)


def _non_negative(name: str, value: ArrayLike) -> Floats:
    array = real_array(name, value)
    most = np.inf if name == "max_rate" else np.finfo(float).max
    if array.min(initial=0) >= 0 and array.max(initial=0) <= most:
        return array
    index = np.unravel_index(np.argmin((array >= 0) & (array <= most)), array.shape)
    place = f"[{', '.join(map(str, index))}]" if index else ""
    rule = "not be negative" if array[index] < 0 else "be a finite number"
    in_decibels = name in ("gain", "noise", "max_power") and array[index] < -1
    advice = "; if that is in decibels, give 10**(x/10)" if in_decibels else ""
    raise ValueError(f"{name}{place}: must {rule}, but is {array[index]}{advice}")


def _senders(sender: ArrayLike | None, shape: tuple[int, ...]) -> list[int]:
    """Each link's column in gains of this `shape`."""
    if len(shape) not in (2, 3) or (sender is None and shape[-1] != shape[-2]):
        shapes = "[receiver, sender] or [problem, receiver, sender], with as many of both"
        stacked = len(shape) == 3 and shape[0] == shape[1]
        advice = "; np.moveaxis(gain, -1, 0) puts the problem first" if stacked else ""
        raise ValueError(f"gain: must be {shapes}, but has the shape {shape}{advice}")
    links, nodes = shape[-2:]
    if sender is None:
        return list(range(links))
    columns = as_vector(real_array("sender", sender))
    if columns.shape != (links,):
        raise ValueError(f"sender: must have the shape ({links},), but has {columns.shape}")
    for link in np.flatnonzero(~np.isin(columns, np.arange(nodes))):
        rule = f"must be a column of gain, from 0 to {nodes - 1}"
        raise ValueError(f"sender[{link}]: {rule}, but is {columns[link]:g}")
    return [int(column) for column in columns]


def _broadcast(name: str, value: ArrayLike, shape: tuple[int, ...], axis: str) -> Floats:
    array = _non_negative(name, value)
    is_for_each_problem = len(shape) == 2 and array.shape == (shape[0], 1)
    is_vector = array.shape in [(shape[-1], 1), (1, shape[-1]), (1, 1)] and not is_for_each_problem
    try:
        return np.atleast_2d(np.broadcast_to(array.ravel() if is_vector else array, shape))
    except ValueError:
        axes = f"[problem, {axis}]" if len(shape) == 2 else f"[{axis}]"
        cause = f"the shape {array.shape} does not broadcast to {axes}, which is {shape}"
        raise ValueError(f"{name}: {cause}") from None


def gains(problems: Problem | Iterable[Problem]) -> Floats:
    """The gains as [problem, receiver, sender], or [receiver, sender] for a single `Problem`.

    Each receiver is one link, and its own gain is in the column of its sender. For pairs that is
    the diagonal. The problems must all have one size.
    """
    listed = problem_list(problems)
    shapes = [(problem.links, problem.nodes) for problem in listed] or [(0, 0)]
    for index, shape in enumerate(shapes):
        if shape != shapes[0]:
            cause = f"its gains have the shape {shape}, but the first problem's have {shapes[0]}"
            raise ValueError(f"problems[{index}]: {cause}")
    matrices = np.zeros((len(listed), *shapes[0]))
    _native.fill_gains(listed, matrices)
    return matrices[0] if isinstance(problems, Problem) else matrices


def read_problems(name: Path) -> list[Problem]:
    """The problems of a file, or of a family such as "rayleigh-10" or "d2d[pairs=20,count=100]".

    A key that is ignored, or gains that look like decibels, give a `UserWarning`.

    Raises:
        ValueError: If there is no such file or family, or with the line and the cause of a fault.
    """
    with watched() as task:
        problems, texts = _native.read_problems(task, name)
    warn(texts)
    return problems


class Positions(NamedTuple):
    """Where each link's two radios stand, as [problem, link, (x, y)]."""

    sender: Floats
    receiver: Floats


def read_positions(name: str) -> Positions:
    """The positions in the problems that `read_problems` gives for a family such as "d2d".

    Raises:
        ValueError: If the family has no geometry, or its problems differ in size.
    """
    with watched() as task:
        return Positions(*_native.read_positions(task, name_or_path("name", name)))


def write_problems(path: Path, problems: Problem | Iterable[Problem]) -> None:
    """Writes a .jsonl file, which `read_problems` and the `easyo` command read back exactly."""
    with watched(threads=1) as task:
        _native.write_problems(task, path, problem_list(problems))
