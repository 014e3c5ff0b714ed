"""Arrays in and out: `score`, `gains`, positions, and the forms in which people hold their data."""

import pickle
import re
from pathlib import Path
from typing import Any

import numpy as np
import pandas
import pytest
from scipy.io import loadmat, savemat
from support import objective, rayleigh

import easyo

GAIN = rayleigh(70, 3)
PROBLEMS = easyo.interference_channel(GAIN, noise=0.1)
POWER = np.random.default_rng(1).random((70, 3))
SIGNAL = np.einsum("pii->pi", GAIN) * POWER
SINR = SIGNAL / (0.1 + np.einsum("prs,ps->pr", GAIN, POWER) - SIGNAL)


def test_score_certify_and_solve_give_the_rates_of_the_formula() -> None:
    answers = iter(POWER)
    scored, certified = easyo.score(PROBLEMS, POWER), easyo.certify(PROBLEMS, POWER)
    for result in scored, certified, easyo.solve(PROBLEMS, lambda _: next(answers)):
        assert result.sinr == pytest.approx(SINR)
        assert result.rate == pytest.approx(np.log1p(SINR))
        assert np.array_equal(result.objective, certified.objective)
    assert scored.objective == pytest.approx(np.log1p(SINR).sum(axis=1))
    assert set(scored.status) == {"feasible"}
    assert np.isnan(scored.bound).all()
    assert "bound" not in str(scored)
    assert easyo.score(PROBLEMS[3], POWER[3]).sinr == pytest.approx(SINR[3])


def test_score_takes_any_problems_together() -> None:
    limited = easyo.interference_channel(GAIN[0], 0.1, weight=[0, 1, 2], price=0.3, max_rate=0.01)
    problems = [*easyo.read_problems("crowded-20")[:2], limited]
    power = easyo.solve(problems, "newton", certify=False).power
    scores = easyo.score(problems, power)
    assert scores.objective == pytest.approx(list(map(objective, problems, power)))
    assert scores.rate[2].tolist() == [0, 0.01, 0.01]
    assert easyo.score([], []).rate.size == 0


def test_score_judges_each_row() -> None:
    power = POWER.copy()
    power[1, 0], power[66, 1], power[69, 2] = 1.001, -1e-9, np.nan
    scores = easyo.score(PROBLEMS, power)
    assert np.flatnonzero(scores.status == "infeasible").tolist() == [1, 66, 69]
    assert np.flatnonzero(np.isnan(scores.rate).all(axis=1)).tolist() == [1, 66, 69]
    assert np.flatnonzero(np.isnan(scores.objective)).tolist() == [1, 66, 69]
    assert scores.cause[1] == easyo.certify(PROBLEMS[1], power[1]).cause
    assert power[1, 0] == 1.001


def test_gains_gives_back_the_matrices() -> None:
    assert np.array_equal(easyo.gains(PROBLEMS), GAIN)
    assert np.array_equal(easyo.gains(PROBLEMS[5]), GAIN[5])
    assert easyo.gains([]).shape == (0, 0, 0)
    with pytest.raises(ValueError, match=re.escape("problems[1]: its gains have the shape (1, 1)")):
        easyo.gains([PROBLEMS[0], easyo.interference_channel([[1]], 1)])


def test_a_node_may_have_several_links() -> None:
    given = easyo.read_problems("crowded-20")[0]
    assert len(set(given.sender)) < given.links
    names = "noise", "weight", "max_power", "price", "capacity", "sender"
    built = easyo.interference_channel(easyo.gains(given), **{n: getattr(given, n) for n in names})
    assert easyo.solve(built).objective == pytest.approx(easyo.solve(given).objective)

    shared = easyo.interference_channel([[8, 1], [4, 1], [2, 3]], 1, sender=[0, 0, 1])
    assert easyo.score(shared, [0.5, 0.5, 1]).sinr.tolist() == [2, 1, 1]
    assert easyo.score(shared, [0.6, 0.5, 1]).status == "infeasible"
    for sender, message in [([0, 2, 1], "sender[1]: must be a column"), ([0], "shape (3,)")]:
        with pytest.raises(ValueError, match=re.escape(message)):
            easyo.interference_channel(np.ones((3, 2)), 1, sender=sender)


def test_positions_explain_the_gains() -> None:
    family = "d2d[pairs=6,count=4,seed=3]"
    sender, receiver = easyo.read_positions(family)
    distance = np.linalg.norm(receiver[:, :, None] - sender[:, None], axis=-1)
    others = ~np.eye(6, dtype=bool)
    gain = easyo.gains(easyo.read_problems(family))[:, others]
    assert np.array_equal(np.argsort(-gain), np.argsort(distance[:, others]))
    with pytest.raises(ValueError, match="has no positions"):
        easyo.read_positions("gaussian")
    with pytest.raises(ValueError, match="differ in size"):
        easyo.read_positions("d2d[pairs=[2,3]]")


def test_the_vectors_of_loadmat_are_taken() -> None:
    noise, power = np.array([0.1, 0.2, 0.3]), POWER[0]
    savemat("a.mat", {"G": GAIN[0], "noise": noise, "pmax": 2.0, "p": power}, oned_as="column")
    saved = loadmat("a.mat")
    problem = easyo.interference_channel(saved["G"], saved["noise"], max_power=saved["pmax"])
    assert problem == easyo.interference_channel(GAIN[0], noise, max_power=2)
    for form in saved["p"], saved["p"].T:
        assert np.array_equal(easyo.score(problem, form).power, power)
    assert np.array_equal(easyo.solve(problem, lambda _: saved["p"]).power, power)
    assert easyo.interference_channel(GAIN, saved["noise"])[1].noise.tolist() == [0.1, 0.2, 0.3]
    # With as many problems as pairs, a column has a value for each problem.
    assert easyo.interference_channel(GAIN[:3], saved["noise"])[1].noise.tolist() == [0.2] * 3


def test_a_column_of_a_data_frame_is_taken() -> None:
    table = easyo.score(PROBLEMS, POWER).to_pandas()
    assert np.array_equal(easyo.score(PROBLEMS, table.power).power, POWER)
    assert np.array_equal(easyo.score(PROBLEMS[2:], table.power[2:]).power, POWER[2:])
    assert np.array_equal(easyo.score(PROBLEMS[0], pandas.Series(POWER[0])).power, POWER[0])


def test_float32_powers_are_forgiven_their_rounding_after_a_cast() -> None:
    problem = easyo.interference_channel(np.ones((3, 1)), 1, max_power=0.7, sender=[0, 0, 0])
    thirds = np.full(3, 1 / 3, np.float32).astype(np.float64)
    pairs = easyo.interference_channel(np.eye(2), 1, max_power=0.1)
    switched = easyo.interference_channel([[1]], 1, max_power=0.7, on_off=True)
    for given, power in [
        (problem, thirds * 0.7),
        (pairs, np.maximum(np.array([0.1, 0], np.float32).astype(np.float64), 1e-9)),
        (switched, np.array([0.7], np.float32)),
    ]:
        assert easyo.score(given, power).status == "feasible"
        assert easyo.score(given, power * np.float32(1.00001)).status == "infeasible"


@pytest.mark.parametrize("collect", [list, tuple, pandas.Series])
def test_a_mask_within_a_list_is_not_dropped(collect: Any) -> None:
    rows = collect(
        [np.ma.masked_array(POWER[0], [False, True, False]), np.ma.masked_array(POWER[1])]
    )
    assert easyo.score(PROBLEMS[:2], rows).status.tolist() == ["infeasible", "feasible"]
    gain: Any = [[[1, 2], np.ma.masked_equal([3, 4], 3)]]
    with pytest.raises(ValueError, match=re.escape("gain[0, 1, 0]: must be a finite number")):
        easyo.interference_channel(gain, 1)


def test_doubts_about_a_problem_are_python_warnings() -> None:
    with pytest.warns(UserWarning, match="look like losses in decibels") as caught:
        easyo.interference_channel([[[60, 95], [90, 70]]] * 3, noise=1e-9)
    assert [warning.filename for warning in caught] == [__file__]
    easyo.write_problems("a.jsonl", PROBLEMS[:2])
    Path("a.jsonl").write_text(Path("a.jsonl").read_text().replace('"nodes"', '"hue":1,"nodes"'))
    with pytest.warns(UserWarning, match=r"a\.jsonl, line 1: .*hue") as caught:
        assert easyo.read_problems("a.jsonl") == PROBLEMS[:2]
    assert [warning.filename for warning in caught] == [__file__]
    with pytest.warns(UserWarning, match="hue"):
        easyo.compare("a.jsonl", "wmmse")


def test_scores_from_before_rates_still_open() -> None:
    scores = easyo.certify(PROBLEMS[:2], POWER[:2])
    for name in "rate", "sinr", "relative_gap":
        del vars(scores)[name]
    for old in pickle.loads(pickle.dumps(scores)), easyo.Scores(*vars(scores).values()):
        assert (len(old.to_pandas()), old.rate.shape) == (2, (2, 3))
        assert "2 problems" in str(old)
