"""Policies written in Python: what they see, and how they are handed to the compiled module."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._arguments import Floats, real_array
from ._native import Spaces

Indices: TypeAlias = NDArray[np.intp]


class Observation:
    """What a policy knows at the start of a slot. It tells nothing of later slots.

    Nodes, links and flows are numbered from 0, in the scenario's order. The arrays of the slot are
    yours to keep or change. Those of the network are read-only.

    Attributes:
        slot: Its number, from 0.
        queue: The data in each queue, with a row for each node. There is a column for each flow,
            or with `control.queues: sink` for each sink.
        battery, harvest, price: For each node: the energy that it can spend now, the energy that it
            can harvest, and the price of the first unit that it buys.
        gain: Each link's gain, with its fading and the processing gain.
        node_id, battery_size, max_purchase, price_slope, max_power, receive_energy: For each node.
            One that is off the grid has a `max_purchase` of 0.
        source, sink, max_source_rate, sensing_energy: For each flow.
        sender, receiver, noise: For each link.
        max_link_rate: The most that a link carries in a slot.
        queue_flow: The flow that stands for each column of `queue`.
        hops: Shaped like `queue`: the fewest hops to that queue's sink, or infinity.
    """

    slot: int
    queue: Floats
    battery: Floats
    harvest: Floats
    price: Floats
    gain: Floats

    node_id: list[str]
    battery_size: Floats
    max_purchase: Floats
    price_slope: Floats
    max_power: Floats
    receive_energy: Floats
    source: Indices
    sink: Indices
    max_source_rate: Floats
    sensing_energy: Floats
    sender: Indices
    receiver: Indices
    noise: Floats
    max_link_rate: float
    queue_flow: Indices
    hops: Floats

    _disturbed: Indices
    _disturber: Indices
    _heard: Floats

    def __init__(self, fields: dict[str, Any]) -> None:
        self.__dict__ = fields

    @cached_property
    def interference(self) -> Floats:
        """This slot's gain from each node (column) to the receiver of each link (row).

        With each node's total power P, a link's SINR is `gain * p / (noise + interference @ P)`.
        """
        matrix = np.zeros((len(self.sender), len(self.node_id)))
        matrix[self._disturbed, self._disturber] = self._heard
        return matrix

    def __repr__(self) -> str:
        names = ", ".join(name for name in vars(self) if not name.startswith("_"))
        return f"<easyo.Observation of slot {self.slot}: {names}>"


@dataclass(frozen=True)
class Declared:
    """A Python policy. With `spaces`, it takes and returns the flat arrays of an `Env`."""

    name: str
    decide: Callable[[Any], Any]
    reset: Callable[[], object] | None
    spaces: Spaces | None = None


Policy: TypeAlias = str | Callable[[Observation], dict[str, Any]] | Declared


def declare(decide: Callable[[Any], Any]) -> Declared:
    """A function or an object under its own name, with its `reset` method if it has one."""
    if isinstance(decide, type):
        raise TypeError(f"policy: give an object, as in {decide.__name__}(), and not its class")
    if not callable(decide):
        raise TypeError(f"policy: must be a name or a function, but is {type(decide).__name__}")
    name = getattr(decide, "__name__", type(decide).__name__)
    return Declared(name, decide, getattr(decide, "reset", None))


def one_policy(policy: Policy) -> str | Declared:
    """A `policy` argument as the compiled module takes it."""
    return policy if isinstance(policy, str | Declared) else declare(policy)


def policy_list(
    policy: Policy | Sequence[Policy] | Mapping[str, Policy] | None,
) -> list[str | Declared]:
    """The same for one policy, several, or a dict that names them."""
    if policy is None:
        return []
    if isinstance(policy, str) or not isinstance(policy, Sequence | Mapping):
        return [one_policy(policy)]
    if not policy:
        raise ValueError("policy: there are none")
    if isinstance(policy, Mapping):
        return [_renamed(one_policy(each), name) for name, each in policy.items()]
    return [one_policy(each) for each in policy]


def _renamed(policy: str | Declared, name: object) -> str | Declared:
    if isinstance(policy, Declared):
        return replace(policy, name=str(name))
    if policy != name:
        raise ValueError(f"policy: the built-in {policy!r} keeps its name, so use that as its key")
    return policy


def numbers(value: object) -> float | Floats:
    """One number or a list of them, as the compiled module takes a decision."""
    try:
        array = real_array("", value)
    except (TypeError, ValueError, RuntimeError) as error:
        raise ValueError(str(error).removeprefix(": ")) from None
    if array.ndim > 1:
        raise ValueError(f"must be one number or a flat array, but has the shape {array.shape}")
    return np.ascontiguousarray(array) if array.ndim else float(array)
