"""Other objectives, and constraints."""

import pickle
import re
from typing import Any

import numpy as np
import pytest
from support import full_power

import easyo

GAIN = [[6, 1], [1, 2]]
RATE = np.log([4, 2])


@pytest.mark.parametrize(
    ("arguments", "value"),
    [
        ({"objective": "max-min", "weight": [1, 3]}, RATE[0]),
        ({"objective": "proportional-fair", "price": 0.5}, np.log(RATE).sum() - 1),
        ({"objective": "energy-efficiency", "circuit_power": 3, "price": 2}, RATE.sum() / 7),
        ({"self_gain": [4, 0]}, np.log(2 * 2)),
        ({"min_rate": [1, 0.5], "on_off": [True, False]}, RATE.sum()),
    ],
)
def test_each_argument_poses_its_problem(arguments: Any, value: float) -> None:
    problem = easyo.interference_channel(GAIN, 1, **arguments)
    assert easyo.score(problem, [1, 1]).objective == pytest.approx(value)
    for name, given in arguments.items():
        assert np.all(getattr(problem, name) == given)
    easyo.write_problems("a.jsonl", problem)
    assert easyo.read_problems("a.jsonl") == [problem] == [pickle.loads(pickle.dumps(problem))]


def test_each_problem_may_have_its_own_circuit_power() -> None:
    arguments: Any = {"objective": "energy-efficiency", "price": 1, "circuit_power": [1, 2, 3]}
    problems = easyo.interference_channel([GAIN] * 3, 1, **arguments)
    assert [problem.circuit_power for problem in problems] == [1, 2, 3]


def test_score_holds_powers_to_the_constraints() -> None:
    problem = easyo.interference_channel(GAIN, 1, min_rate=[0, 0.8], on_off=[True, False])
    scores = easyo.score([problem] * 3, np.array([[0, 1], [1, 1], [0.1, 1]]))
    assert scores.status.tolist() == ["feasible", "infeasible", "infeasible"]
    assert "under its min_rate" in scores.cause[1]
    assert scores.rate[1] == pytest.approx(RATE)
    assert "neither 0 nor its limit" in scores.cause[2]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"objective": "fair"}, "objective: must be one of sum-rate, max-min"),
        ({"objective": "energy-efficiency"}, "circuit_power: is missing"),
        ({"circuit_power": 1}, "circuit_power: has no meaning"),
        ({"objective": "max-min", "price": [0, 1]}, "price[1]: "),
        ({"min_rate": [0, -1]}, "min_rate[1]: must not be negative"),
        ({"on_off": 0.5}, "on_off: must be True or False"),
        ({"on_off": True, "capacity": "high-sinr"}, "on_off[0]: needs the capacity shannon"),
    ],
)
def test_a_problem_without_meaning_is_refused(arguments: Any, message: str) -> None:
    with pytest.raises(ValueError, match=re.escape(message)):
        easyo.interference_channel(GAIN, 1, **arguments)


def test_a_backend_gets_only_what_it_supports() -> None:
    problems = [
        easyo.interference_channel(GAIN, 1, on_off=True),
        easyo.interference_channel(GAIN, 1, on_off=True, min_rate=0.1),
    ]
    assert set(easyo.solve(problems, full_power, certify=False).status) == {"not-applicable"}
    backend = easyo.Backend(full_power, promise="feasible", supports=["on_off"])
    solved = easyo.solve(problems, backend, certify=False)
    assert solved.status.tolist() == ["feasible", "not-applicable"]
    assert "does not say that it supports min_rate" in solved.cause[1]


def test_global_solves_them_and_proves_when_there_is_no_solution() -> None:
    fair = easyo.solve(easyo.interference_channel(GAIN, 1, objective="max-min"), tolerance=1e-6)
    # The second link is at full power, and 6p/2 = 2/(1 + p) makes the SINRs equal.
    assert (fair.solver, str(fair.status)) == ("global", "optimal")
    assert fair.sinr == pytest.approx([(np.sqrt(33) - 3) / 2] * 2, rel=1e-4)
    hopeless = easyo.interference_channel(GAIN, 1, min_rate=1)
    for result in easyo.solve(hopeless), easyo.certify(hopeless, [1, 1]):
        assert result.status == "no-solution"
        assert np.isnan(result.objective)
