"""Learns when to buy energy on the scenario `market`, with NumPy and the cross-entropy method.

The rule has three numbers: a node buys more when its price is low and its battery is empty. EASYO
makes every other decision. It needs Gymnasium, for `easyo.Env`.
"""

import argparse
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

import easyo

Flat = NDArray[np.float32]

# Batteries start empty, or a short episode would teach the rule to live off its first charge.
CHANGES = {"defaults.node.battery": 40, "nodes.*.initial_energy": 0, "control.rules": "lean"}
EPISODE_SLOTS = 600
CANDIDATES = 20
KEPT = 5


def rule(env: easyo.Env, weights: NDArray[np.float64]) -> Callable[[Flat], Flat]:
    """The agent with these weights. An action of -1 buys nothing, and 1 buys the most."""
    price, battery = env.observation_parts["price"], env.observation_parts["battery"]
    base, by_price, by_battery = weights.tolist()

    def act(seen: Flat) -> Flat:
        action: Flat = base + by_price * seen[price] + by_battery * seen[battery]
        return action.clip(-1, 1)

    return act


def mean_reward(env: easyo.Env, agent: Callable[[Flat], Flat], seed: int) -> float:
    """Over one episode. It is that run's delivered objective."""
    seen, _ = env.reset(seed=seed)
    total = 0.0
    for _ in range(EPISODE_SLOTS):
        seen, reward, _, _, _ = env.step(agent(seen))
        total += reward
    return total / EPISODE_SLOTS


def learn(env: easyo.Env, generations: int) -> NDArray[np.float64]:
    """Draws candidates around a mean, and moves the mean to the best of them."""
    random = np.random.default_rng(0)
    mean, spread = np.zeros(3), np.full(3, 3.0)
    for generation in range(generations):
        candidates = random.normal(mean, spread, (CANDIDATES, 3))
        # They all meet the same prices, and none that the final comparison uses.
        rewards = [mean_reward(env, rule(env, each), 1000 + generation) for each in candidates]
        best = candidates[np.argsort(rewards)[-KEPT:]]
        mean, spread = best.mean(axis=0), best.std(axis=0) + 0.2
        print(f"generation {generation}: mean reward {np.mean(rewards):.3f}")
    return mean


def main() -> None:
    """Learns the rule, and compares it with the untrained one and with EASYO's own."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--generations", type=int, default=10)
    parser.add_argument("--slots", type=int, default=10_000, help="of the final comparison")
    arguments = parser.parse_args()

    env = easyo.Env("market", "purchase", slots=EPISODE_SLOTS, set=CHANGES)
    weights = learn(env, arguments.generations)
    print("action = {:.2f} {:+.2f} price {:+.2f} battery\n".format(*weights))
    result = easyo.sweep(
        "market",
        policy=[
            env.as_policy(rule(env, np.zeros(3)), "untrained"),
            env.as_policy(rule(env, weights), "learned"),
            "easyo",
        ],
        set=CHANGES,
        slots=arguments.slots,
        warm_up=arguments.slots // 10,
        seeds=3,
        ceiling=True,
    )
    print(result)


if __name__ == "__main__":
    main()
