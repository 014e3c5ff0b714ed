import re
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import easyo


def figures(run: easyo.Run) -> dict[str, Any]:
    return {key: value for key, value in run.summary.items() if key not in ("seconds", "policy")}


def buy_when_cheap(seen: easyo.Observation) -> dict[str, Any]:
    return {"purchase": np.where(seen.price < 0.6, seen.max_purchase, 0)}


def test_an_empty_answer_gives_the_built_in_run() -> None:
    empty = easyo.run("market", policy=lambda seen: {}, slots=300)
    assert figures(empty) == figures(easyo.run("market", slots=300))


def test_a_policy_is_scored_and_does_not_claim_the_theorem() -> None:
    run = easyo.run("market", policy=buy_when_cheap, slots=300, warm_up=100)
    assert (run.summary["policy"], run.summary["theorem_applies"]) == ("buy_when_cheap", False)
    assert run.passed
    assert 0 < run.delivered_objective != run.objective
    assert "does not apply" in repr(run)
    assert "proved bound" not in run._repr_html_()


def test_what_it_sees_predicts_what_happens() -> None:
    seen: list[easyo.Observation] = []

    def policy(now: easyo.Observation) -> dict[str, Any]:
        seen.append(now)
        # The first link leaves the first flow's source, and the seventh disturbs it.
        flow = np.full(len(now.sender), -1)
        flow[[0, 6]] = 0, 1
        return {"purchase": 0, "source_rate": [3, 0, 0], "flow": flow, "power": 0.01}

    easyo.run("market", policy=policy, slots=3, set={"radio.max_rate": 2.9})
    before, after = seen[1:]
    totals = np.bincount(before.sender[[0, 6]], [0.01, 0.01], len(before.node_id))
    heard = (before.interference @ totals)[0]
    rate = np.log(before.gain[0] * 0.01 / (before.noise[0] + heard))
    assert heard > 0
    assert 0 < rate < before.max_link_rate
    assert after.queue[before.receiver[0], 0] - before.queue[
        before.receiver[0], 0
    ] == pytest.approx(rate)
    assert before.hops[before.source, [0, 1, 2]].tolist() == [3, 3, 2]
    with pytest.raises(ValueError, match="read-only"):
        before.max_purchase[0] = 9


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        ({"purchase": [1, 2]}, "purchase: expected one value for each node, which is 6"),
        ({"purchase": np.ones((6, 1))}, "purchase: must be one number or a flat array"),
        ({"power": float("nan")}, "power: the value is NaN"),
        ({"source_rate": "fast"}, "source_rate: must be numbers"),
        ({"flow": 0.5}, "flow: each value must be a flow's index"),
        ({"flow": float("nan")}, "flow: each value must be a flow's index"),
        ({"flow": 3}, "flow: the value is 3"),
        ({"buy": 1}, "`buy` is not one of purchase"),
        (None, "must be a dict"),
    ],
)
def test_a_bad_answer_names_the_slot_and_the_key(answer: Any, cause: str) -> None:
    with pytest.raises(ValueError, match=f"^slot 4: .*{re.escape(cause)}"):
        easyo.run("market", policy=lambda seen: answer if seen.slot == 4 else {}, slots=9)


def test_an_exception_is_the_cause_and_offers_no_replay() -> None:
    with pytest.raises(RuntimeError, match="slot 0") as raised:
        easyo.run("steady", policy=lambda seen: {"purchase": 1 / seen.slot})
    assert isinstance(raised.value.__cause__, ZeroDivisionError)
    assert "replay" not in str(raised.value)
    with pytest.raises(ValueError, match=r"^warm_up: must be under"):
        easyo.run("steady", warm_up=200)


class Counting:
    def __init__(self, amount: float) -> None:
        self.amount, self.calls = amount, 0

    def reset(self) -> None:
        self.calls = 0

    def __call__(self, seen: easyo.Observation) -> dict[str, Any]:
        assert seen.slot == self.calls
        self.calls += 1
        return {"purchase": self.amount}


def test_a_sweep_agrees_with_single_runs_and_the_ceiling() -> None:
    vary = {"control.rules": ["guarded", "lean"]}
    swept = easyo.sweep("steady", vary, policy=[Counting(0.1), "greedy"], seeds=2, ceiling=True)
    assert swept, swept
    table = swept.to_pandas().set_index(["control.rules", "policy", "seed"])
    alone = easyo.run("steady", policy=Counting(0.1), rules="lean", seed=2)
    assert table["delivered_objective"]["lean", "Counting", 2] == alone.delivered_objective
    assert table["ceiling"].tolist() == pytest.approx([easyo.ceiling("steady")] * 8)


def test_a_stored_run_of_a_function_is_never_reused(tmp_path: Path) -> None:
    def sweep(amount: float) -> easyo.Sweep:
        return easyo.sweep(
            "steady", policy={"mine": Counting(amount), "lean": "lean"}, out=tmp_path
        )

    first, second = sweep(0.0), sweep(0.1)
    assert (second.totals["reused"], second.totals["new"]) == (1, 1)
    assert first.runs[0]["cost"] == 0 < second.runs[0]["cost"]
    assert second.conclusion in (tmp_path / "report.html").read_text().replace("&#39;", "'")


def test_a_failed_run_makes_the_sweep_false() -> None:
    swept = easyo.sweep("steady", policy=["lean", lambda seen: {"power": [1]}])
    assert not swept
    assert "FAILED: slot 0" in repr(swept)
