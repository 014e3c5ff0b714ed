"""A scenario as a Gymnasium environment. This module alone needs Gymnasium."""

import json
import threading
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arguments import Path, count, name_or_path, scenario_changes
from ._policy import Declared, declare

try:
    import gymnasium
    from gymnasium.envs.registration import EnvSpec
except ModuleNotFoundError as missing:
    raise ModuleNotFoundError(
        "easyo.Env needs Gymnasium: pip install gymnasium", name=missing.name
    ) from missing

Flat: TypeAlias = NDArray[np.float32]
MOST_SEED = 2**64 - 1


class Env(gymnasium.Env[Flat, Flat]):
    """A scenario in which an agent makes some of the decisions, and the rules make the others.

    A step is a slot, and an episode is a run: it is truncated after the scenario's slots. The last
    step's `info["summary"]` has the run's figures. The mean reward since the reset always equals
    the delivered objective, so data earns nothing until it reaches its sink. An episode stays on
    the thread that began it, so run several at once in processes, as `AsyncVectorEnv` does.

    Observations and actions are flat arrays of values from -1 to 1. An observation holds each queue
    Q as Q / (Q + Qmax), and each battery, harvest, price and link gain as a share of its largest
    value. In an action, -1 stands for nothing and 1 for the limit of that purchase, source rate or
    sender's power. For `flow`, the range is cut into equal parts: none, and then each queue.

    Args:
        scenario: A file, or a built-in name such as "paper".
        decides: Any of "purchase", "source_rate", "flow" and "power".
        solver: The name of the backend for the power step.
        slots, v, rules, set: As for `run`.

    Attributes:
        observation_parts, action_parts: The slice of the array that each name takes up.
    """

    def __init__(
        self,
        scenario: Path,
        decides: str | Sequence[str] = ("purchase", "source_rate"),
        *,
        solver: str | None = None,
        slots: int | None = None,
        v: float | None = None,
        rules: str | None = None,
        set: Mapping[str, object] | None = None,
    ) -> None:
        keys = [decides] if isinstance(decides, str) else list(dict.fromkeys(decides))
        if not keys:
            raise ValueError("decides: the agent must make at least one decision")
        name = name_or_path("scenario", scenario)
        self._world = _native.World(
            name, scenario_changes(set, slots, None, v, rules), solver, keys
        )
        self._episode: _native.Episode | None = None
        self._thread: int | None = None
        for warning in self._world.warnings:
            warnings.warn(warning, stacklevel=2)

        self.observation_parts = _slices(self._world.spaces.observation_parts())
        self.action_parts = _slices(self._world.spaces.action_parts())
        self.observation_space = _box(self.observation_parts)
        self.action_space = _box(self.action_parts)
        self._arguments: dict[str, Any] = {
            "scenario": name,
            "decides": keys,
            "solver": solver,
            "slots": slots,
            "v": v,
            "rules": rules,
            "set": set,
        }
        self.spec = EnvSpec("easyo/Env-v0", "easyo:Env", kwargs=self._arguments)

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Flat, dict[str, Any]]:
        """Starts an episode with the draws of `run(seed=seed)`, or else with new ones."""
        seed = None if seed is None else count("seed", seed, least=0, most=MOST_SEED)
        super().reset(seed=seed)
        if seed is None:
            seed = int(self.np_random.integers(2**63))
        self._episode, observation = self._world.start(seed)
        self._thread = threading.get_ident()
        return observation, {"seed": seed}

    def step(self, action: Flat) -> tuple[Flat, float, bool, bool, dict[str, Any]]:
        """Runs one slot. The world cuts the action to what is physically possible."""
        if self._episode is None or self._thread != threading.get_ident():
            raise gymnasium.error.ResetNeeded("call reset() first, on the thread that calls step()")
        observation, reward, summary = self._episode.step(action)
        if summary is None:
            return observation, reward, False, False, {}
        return observation, reward, False, True, {"summary": json.loads(summary)}

    def close(self) -> None:
        """Ends the episode, and stops its backend."""
        self._episode = None

    def as_policy(self, agent: Callable[[Flat], Any], name: str = "agent") -> Declared:
        """A function from this environment's observations to its actions, for `run` and `sweep`."""
        return replace(declare(agent), name=name, spaces=self._world.spaces)

    # A copy or a pickle is a new environment with the same arguments, which needs a reset.
    def __getstate__(self) -> dict[str, Any]:
        return self._arguments

    def __setstate__(self, arguments: dict[str, Any]) -> None:
        Env.__init__(self, **arguments)


Env.__module__ = "easyo"


def _slices(parts: Iterable[tuple[str, int]]) -> dict[str, slice]:
    slices, start = {}, 0
    for name, length in parts:
        slices[name] = slice(start, start + length)
        start += length
    return slices


def _box(parts: dict[str, slice]) -> Any:
    size = max(part.stop for part in parts.values())
    return gymnasium.spaces.Box(-1.0, 1.0, (size,), np.float32)
