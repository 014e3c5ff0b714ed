import copy
import runpy
import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env

import easyo

EVERYTHING = ["purchase", "source_rate", "flow", "power"]
SHARED = {"flows.*.sink": "well", "control.queues": "sink"}


def episode(env: easyo.Env, agent: Any, seed: int) -> tuple[list[float], dict[str, Any]]:
    seen, _ = env.reset(seed=seed)
    rewards, truncated = [], False
    while not truncated:
        seen, reward, _, truncated, info = env.step(agent(seen))
        assert seen in env.observation_space
        rewards.append(reward)
    return rewards, info["summary"]


@pytest.mark.parametrize("decides", ["purchase", "flow", EVERYTHING])
def test_it_passes_gymnasiums_checker(decides: Any) -> None:
    check_env(easyo.Env("market", decides))


@pytest.mark.parametrize("changes", [{}, SHARED])
def test_the_mean_reward_is_the_delivered_objective_of_the_same_run(changes: Any) -> None:
    env = easyo.Env("market", EVERYTHING, slots=200, set=changes)
    weights = np.random.default_rng(1).normal(
        size=(len(env.action_space.sample()), len(env.reset()[0]))
    )

    def agent(seen: Any) -> Any:
        return np.sin(weights @ seen)

    rewards, summary = episode(env, agent, seed=7)
    run = easyo.run("market", policy=env.as_policy(agent), slots=200, seed=7, set=changes)
    assert summary["delivered"] > 0.1
    assert summary["delivered_objective"] == run.delivered_objective
    assert np.mean(rewards) == pytest.approx(run.delivered_objective, abs=1e-12)
    assert episode(copy.deepcopy(env), agent, seed=8)[0] != rewards


def test_hoarding_earns_nothing() -> None:
    env = easyo.Env("market", ["purchase", "source_rate", "flow"], slots=50)
    hoard = np.full_like(env.action_space.sample(), -1)
    hoard[env.action_parts["source_rate"]] = 1
    rewards, summary = episode(env, lambda seen: hoard, seed=1)
    assert summary["objective"] > 1
    assert rewards == [0] * 50


def test_misuse_is_named() -> None:
    env = easyo.Env("steady", "purchase", slots=1)
    action = env.action_space.sample()
    with pytest.raises(Exception, match="reset"):
        env.step(action)
    env.reset()
    with pytest.raises(ValueError, match=r"slot 0: .*must be \(6,\)"):
        env.step(action[1:])
    with pytest.raises(ValueError, match=r"slot 0: .*purchase.*NaN"):
        env.step(np.full_like(action, np.nan))
    env.step(action)
    with pytest.raises(RuntimeError, match="has ended"):
        env.step(action)
    with pytest.raises(ValueError, match="decides: `route`"):
        easyo.Env("steady", "route")
    with pytest.raises(ValueError, match="for a network of 6 nodes"):
        easyo.run("paper", policy=env.as_policy(lambda seen: action))


def test_the_rest_of_the_package_needs_no_gymnasium() -> None:
    code = "import sys; sys.modules['gymnasium'] = None; from easyo import *; run('steady'); "
    code += "import easyo; easyo.Env"
    ended = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=False
    )
    assert "easyo.Env needs Gymnasium" in ended.stderr


def test_the_example_learns() -> None:
    example = runpy.run_path(str(Path(__file__).parents[3] / "examples/python/learn_to_buy.py"))
    env = easyo.Env("market", "purchase", slots=example["EPISODE_SLOTS"], set=example["CHANGES"])
    untrained, learned = (
        example["mean_reward"](env, example["rule"](env, weights), 1)
        for weights in (np.zeros(3), example["learn"](env, 4))
    )
    assert learned > untrained + 0.2
