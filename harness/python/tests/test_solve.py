"""`solve` and `certify`."""

import itertools
import os
import pickle
import re
import signal
from typing import Any

import numpy as np
import pytest
from support import objective, rayleigh

import easyo

PROBLEMS = easyo.interference_channel(rayleigh(6, 3), noise=0.01)


def test_the_global_optimum_is_no_worse_than_a_grid_search() -> None:
    best = easyo.solve(PROBLEMS, "global", tolerance=1e-4)
    assert (best.power.shape, set(best.status), best.solver) == ((6, 3), {"optimal"}, "global")
    assert (best.seconds > 0).all()
    assert (best.iterations > 0).all()
    assert best.gap == pytest.approx((best.bound - best.objective) / 3)
    grid = np.array(list(itertools.product([0, 0.1, 0.5, 1], repeat=3)))
    for problem, power, value, bound in zip(
        PROBLEMS, best.power, best.objective, best.bound, strict=True
    ):
        assert objective(problem, power) == pytest.approx(value, rel=1e-12)
        assert max(objective(problem, point) for point in grid) <= bound <= value + 3e-4


def test_one_problem_has_no_batch_axis_and_rates_are_in_nats() -> None:
    problem = easyo.interference_channel([[3]], noise=1)
    for result in easyo.solve(problem), easyo.certify(problem, [1]):
        assert (result.power.shape, np.shape(result.objective)) == ((1,), ())
        assert result.objective == pytest.approx(np.log(4))
        assert result.status == "optimal"


def test_problems_may_differ_in_size_or_be_none() -> None:
    problems = [*easyo.read_problems("crowded-20")[:2], *PROBLEMS[:1]]
    solved = easyo.solve(problems, "newton")
    assert [len(row) for row in solved.power] == [problem.links for problem in problems]
    assert objective(problems[0], solved.power[0]) == pytest.approx(solved.objective[0])
    assert np.array_equal(easyo.certify(problems, solved.power).objective, solved.objective)
    with pytest.raises(ValueError, match=re.escape("power[2]: must be [link], which is (3,)")):
        easyo.certify(problems, [*solved.power[:2], [1]])
    assert easyo.solve([]).objective.shape == easyo.certify([], []).gap.shape == (0,)


def test_an_infeasible_row_leaves_the_others_scored() -> None:
    power = np.ones((6, 3))
    power[1, 0], power[2, 1], power[4, 2] = 1.001, -1e-9, np.nan
    scores = easyo.certify(PROBLEMS, power)
    assert np.flatnonzero(scores.status == "infeasible").tolist() == [1, 2, 4]
    assert np.flatnonzero(np.isnan(scores.objective)).tolist() == [1, 2, 4]
    assert scores.objective[5] == pytest.approx(objective(PROBLEMS[5], power[5]))
    assert "node 0 sends with power 1.001" in scores.cause[1]


@pytest.mark.parametrize(
    ("power", "feasible"),
    [
        (np.float32(0.1), True),
        (float(np.float32(0.1)), True),
        (np.float32(0.1000001), False),
        (0.1 + 1e-9, False),
    ],
)
def test_only_float32_rounding_may_pass_the_limit(power: Any, feasible: bool) -> None:
    problem = easyo.interference_channel([[1]], noise=1, max_power=0.1)
    assert float(power) > 0.1 + 1e-10
    answer = np.array([power])
    for result in easyo.certify(problem, answer), easyo.solve(problem, lambda _: answer):
        assert result.status == ("optimal" if feasible else "infeasible")
        assert not feasible or result.power[0] == 0.1


def test_a_search_that_runs_out_of_effort_is_undecided() -> None:
    problem, twin = easyo.interference_channel([rayleigh(1, 10)[0]] * 2, noise=0.01)
    best = easyo.solve(problem, "global")
    scores = easyo.certify(twin, best.power, effort=1)
    assert (str(best.status), str(scores.status)) == ("optimal", "undecided")
    assert scores.least_gap <= 1e-3 < scores.gap


def test_a_bound_is_not_searched_for_again() -> None:
    problem, twin = easyo.interference_channel([rayleigh(1, 10)[0]] * 2, noise=0.01)
    best = easyo.solve(problem, "global")
    again = easyo.certify(problem, best.power, effort=1)
    assert (str(again.status), again.bound) == ("optimal", best.bound)
    assert easyo.certify(problem, best.power, tolerance=1e-6).bound < best.bound

    # A search that ended undecided is repeated only under other limits.
    first = easyo.certify(twin, np.zeros(10), effort=1, tolerance=2)
    assert easyo.certify(twin, best.power).status == "optimal"
    assert easyo.certify(twin, np.zeros(10), effort=1, tolerance=2).bound < first.bound


def test_a_search_that_ran_out_is_not_repeated() -> None:
    hard = easyo.interference_channel(rayleigh(1, 60)[0] / 100 + 0.01, noise=0.01)
    first = easyo.solve(hard, "global", tolerance=1e-8, time_limit=0.1)
    assert first.status == "undecided"
    again = [easyo.certify(hard, first.power, tolerance=1e-8, time_limit=0.1) for _ in range(3)]
    assert {float(scores.bound) for scores in again} == {float(first.bound)}


def test_without_certifying_there_is_no_bound_and_no_claim() -> None:
    solved = easyo.solve(PROBLEMS, "wmmse", certify=False)
    assert np.array_equal(solved.objective, easyo.solve(PROBLEMS, "wmmse").objective)
    assert set(solved.status) == {"feasible"}
    assert np.isnan([solved.bound, solved.gap]).all()
    for answer, status in [([2, 0, 0], "infeasible"), (None, "failed")]:
        backend: Any = lambda _, answer=answer: answer  # noqa: E731
        assert easyo.solve(PROBLEMS[0], backend, certify=False).status == status


def test_the_default_solver_follows_the_capacity() -> None:
    convex = easyo.read_problems("channels-20")[:1]
    assert (easyo.solve(convex).solver, easyo.solve(PROBLEMS).solver) == ("newton", "pricing")
    assert easyo.solve(convex, "global").status.tolist() == ["not-applicable"]


def test_threads_and_pickling_change_no_answer() -> None:
    one, many = (easyo.solve(PROBLEMS, "wmmse", threads=threads) for threads in (1, 4))
    assert np.array_equal(one.power, pickle.loads(pickle.dumps(many)).power)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_forked_process_can_solve() -> None:
    expected = easyo.solve(PROBLEMS).objective
    if (child := os.fork()) == 0:
        signal.alarm(60)
        os._exit(0 if np.array_equal(easyo.solve(PROBLEMS).objective, expected) else 1)
    assert os.waitpid(child, 0)[1] == 0


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"solver": "newtn"}, ValueError, "solver: `newtn` is not one of newton"),
        ({"solver": 3}, TypeError, "solver: must be a name, a function"),
        ({"solver": dict}, TypeError, "solver: dict is a class"),
        ({"tolerance": np.nan}, ValueError, "tolerance: must be a positive number"),
        ({"effort": 0}, ValueError, "effort: must be a whole number from 1"),
        ({"threads": 10**9}, ValueError, "threads: must be at most"),
        ({"problems": rayleigh(1, 2)}, TypeError, "problems: must be problems, but is ndarray"),
        ({"problems": [PROBLEMS[0], 1]}, TypeError, "problems[1]: must be a Problem"),
    ],
)
def test_bad_arguments_are_named(arguments: Any, error: type[Exception], message: str) -> None:
    with pytest.raises(error, match="^" + re.escape(message)):
        easyo.solve(**{"problems": PROBLEMS, **arguments})


def test_powers_of_the_wrong_shape_are_refused() -> None:
    with pytest.raises(ValueError, match=re.escape("which is (6, 3), but has the shape (3, 6)")):
        easyo.certify(PROBLEMS, np.ones((3, 6)))
