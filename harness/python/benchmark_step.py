"""The cost of a step from Python, in built-in slots of `paper`. It exits with 1 if one is too high.

Run it on a release build: `pip install './harness/python[gymnasium]'`, and then this file.
"""

import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np

import easyo

SLOTS = 10_000
REPEATS = 5
MOST_SLOTS_IN_A_STEP = 5


def buy_when_cheap(seen: easyo.Observation) -> dict[str, Any]:
    """Its own time counts too."""
    return {"purchase": np.where(seen.price < 0.6, seen.max_purchase, 0)}


def run_seconds(policy: Any) -> float:
    """The processor time of a run under `policy`."""
    started = time.process_time()
    easyo.run("paper", policy=policy, slots=SLOTS, progress=False)
    return time.process_time() - started


def episode_seconds(decides: list[str]) -> float:
    """The same for an episode in which the agent makes these decisions at random."""
    env = easyo.Env("paper", decides, slots=SLOTS)
    size = len(env.action_space.sample())
    actions = list(np.random.default_rng(0).uniform(-1, 1, (SLOTS, size)).astype(np.float32))
    started = time.process_time()
    env.reset(seed=1)
    for action in actions:
        env.step(action)
    return time.process_time() - started


def main() -> int:
    """Prints each ratio. The measures take turns, so that a busy spell slows them all."""
    measures: dict[str, Callable[[], float]] = {
        "a built-in slot": lambda: run_seconds(None),
        "a policy function": lambda: run_seconds(buy_when_cheap),
        "Env.step, purchases": lambda: episode_seconds(["purchase"]),
        "Env.step, everything": lambda: episode_seconds(
            ["purchase", "source_rate", "flow", "power"]
        ),
    }
    times = np.min([[measure() for measure in measures.values()] for _ in range(REPEATS)], axis=0)
    for name, seconds in zip(measures, times, strict=True):
        print(f"{name}: {seconds / SLOTS * 1e6:.1f} us, {seconds / times[0]:.2f} slots")
    met = bool(times.max() <= MOST_SLOTS_IN_A_STEP * times[0])
    print(f"the target is {MOST_SLOTS_IN_A_STEP} slots: {'met' if met else 'MISSED'}")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
