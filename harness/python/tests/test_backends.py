"""Python functions and objects as solvers, in every call that takes one."""

import re
import threading
import time
import traceback
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from support import Floats, fixed_point, full_power, rayleigh

import easyo

PROBLEMS = easyo.interference_channel(rayleigh(4, 3), noise=0.01)


def explode(problem: easyo.Problem) -> Floats:
    raise ZeroDivisionError("my own bug")


def test_a_right_function_passes_verify_and_a_wrong_one_fails() -> None:
    right = easyo.verify("steady", solver=fixed_point)
    assert right.passed, right
    assert (right.rows[0]["solver"], right.rows[0]["checks"]["gaps"]) == ("fixed_point", "pass")

    def halved(problem: easyo.Problem) -> Floats:
        return fixed_point(problem) / 2

    wrong = easyo.verify(["steady"], solver=["newton", halved])
    assert not wrong
    assert [row["passed"] for row in wrong.rows] == [True, False]
    # The failure leads to its problem, and offers no command that could not work.
    assert "replay:" not in str(wrong)
    (file,) = re.findall(r"problems that show it from (\S+)", str(wrong))
    assert easyo.solve(easyo.read_problems(file), halved).status[-1] == "inaccurate"


def test_it_gets_the_true_problem_and_the_tolerance() -> None:
    seen = []

    def look(problem: easyo.Problem) -> easyo.Answer:
        seen.append((problem, problem.tolerance))
        return easyo.Answer([1, 0, 0], iterations=7)

    solved = easyo.solve(PROBLEMS, look, tolerance=0.25)
    assert seen == [(problem, 0.25) for problem in PROBLEMS]
    assert solved.iterations.tolist() == [7] * 4
    assert np.array_equal(solved.objective, easyo.certify(PROBLEMS, [[1, 0, 0]] * 4).objective)


def test_it_is_held_to_what_it_states() -> None:
    class Stated:
        name, tolerance, promise = "mine", 1e3, "high-sinr"
        solve = staticmethod(full_power)

    unstated = easyo.stress(full_power, cases=20)
    assert not unstated
    assert "full_power states no promise" in str(unstated)
    assert not easyo.stress(easyo.Backend(full_power, promise="high-sinr"), cases=20).warnings
    (row,) = easyo.conformance(Stated(), cases="zero-prices").rows
    assert (row["solver"], row["tolerance"], row["passed"]) == ("mine", 1e3, True)
    feasible = easyo.stress(easyo.Backend(full_power, promise="feasible"), cases=20)
    assert feasible.passed
    assert "feasible only" in str(feasible)
    with pytest.raises(ValueError, match="promise: `best` is not one of high-sinr, local"):
        easyo.solve(PROBLEMS, easyo.Backend(full_power, promise="best"))
    with pytest.raises(ValueError, match="two are named `full_power`"):
        easyo.verify("steady", [full_power, full_power])


@pytest.mark.parametrize(
    ("method", "kept"),
    [
        (lambda problem: [1, 1], {"high-sinr", "local", "feasible"}),
        (lambda problem: np.eye(2)[problem.weight.argmax()], {"local", "global", "feasible"}),
        (lambda problem: [0.5, 0.5], {"feasible"}),
    ],
)
def test_each_promise_is_checked_for_what_it_means(method: Any, kept: set[str]) -> None:
    # In this case both senders together are a local optimum, and the heavier alone is the best.
    promises = ["high-sinr", "local", "global", "feasible"]
    backends = [easyo.Backend(method, name=p, promise=p, tolerance=1e-3) for p in promises]
    rows = easyo.conformance(backends, cases="shannon-local-optima").rows
    assert {row["solver"] for row in rows if row["passed"]} == kept


def test_a_backend_of_which_nothing_was_checked_has_not_passed() -> None:
    local = easyo.Backend(explode, promise="local")
    checks = easyo.verify("steady", ["newton", local])
    assert not checks.passed
    assert "Nothing was checked of explode" in str(checks)
    mixed = [easyo.read_problems("channels-20")[0], PROBLEMS[0]]
    assert easyo.solve(mixed, local).status.tolist() == ["not-applicable", "failed"]
    with pytest.raises(ValueError, match="does not apply to steady"):
        easyo.run("steady", local)


def test_an_exception_fails_one_solve_and_keeps_its_traceback() -> None:
    def sometimes(problem: easyo.Problem) -> Floats:
        return explode(problem) if problem == PROBLEMS[2] else full_power(problem)

    solved = easyo.solve(PROBLEMS, sometimes)
    assert np.flatnonzero(solved.status == "failed").tolist() == [2]
    assert re.search(
        r"(?s)ZeroDivisionError: my own bug.*in sometimes.*in explode", solved.cause[2]
    )
    assert isinstance(solved.exception, ZeroDivisionError)
    assert traceback.extract_tb(solved.exception.__traceback__)[-1].name == "explode"

    for result in easyo.verify("steady", explode), easyo.conformance(explode, cases="one-link"):
        assert not result.passed
        assert isinstance(result.exception, ZeroDivisionError)
        assert "in explode" in str(result)
        assert "in explode\n" in result._repr_html_()
    with pytest.raises(RuntimeError, match="slot 0: explode failed") as raised:
        easyo.run("steady", explode)
    assert isinstance(raised.value.__cause__, ZeroDivisionError)


@pytest.mark.parametrize(
    ("answer", "status", "cause"),
    [
        (None, "failed", "the backend's answer: must be numbers, but is None"),
        (np.ones((3, 2)), "failed", "but has the shape (3, 2)"),
        (np.ones(3, complex), "failed", "must be real"),
        (easyo.Answer([1, 1, 1], iterations=-1), "failed", "iterations: must be a whole number"),
        (np.ones(2), "infeasible", "2 powers for 3 links"),
        ([1, np.nan, 1], "infeasible", "link 1 has power NaN"),
        (np.array([0.0, 9, 0, 9, 0])[::2], "inaccurate", "the gap is"),
    ],
)
def test_odd_answers_are_explained(answer: Any, status: str, cause: str) -> None:
    solved = easyo.solve(PROBLEMS[0], lambda _: answer)
    assert solved.status == status
    assert cause in str(solved.cause)


class Counting:
    """Its answer depends on how many problems it has seen since a reset."""

    promise = "feasible"

    def __init__(self) -> None:
        self.seen = 0
        self.threads: set[int] = set()

    def solve(self, problem: easyo.Problem) -> Floats:
        self.seen += 1
        self.threads.add(threading.get_ident())
        time.sleep(0)
        return full_power(problem) * (1 - 1 / (1 + self.seen))

    def reset(self) -> None:
        self.seen = 0


def test_an_object_is_reset_for_each_cold_solve_and_never_shared_between_threads() -> None:
    solver = Counting()
    assert (easyo.solve(PROBLEMS, solver, threads=4).power == 0.5).all()
    assert len(solver.threads) == 1

    solver.threads.clear()
    first, second = easyo.verify(["steady", "steady"], solver, slots=100).rows
    assert (
        first["objective"]
        == second["objective"]
        == easyo.run("steady", Counting(), slots=100).objective
    )
    assert len(solver.threads) == 1


def test_a_broken_reset_is_found() -> None:
    class Forgetful(Counting):
        def reset(self) -> None:
            pass

    class Raising(Counting):
        def reset(self) -> None:
            raise KeyError("in reset")

    assert easyo.conformance(Counting()).passed
    assert easyo.conformance(Forgetful(), cases="reset").passed
    loose = easyo.Backend(Forgetful(), promise="high-sinr", tolerance=1e3)
    assert "a solve after `reset` differs" in str(easyo.conformance(loose, cases="reset"))
    assert set(easyo.solve(PROBLEMS, Raising()).status) == {"failed"}


def test_stress_returns_a_small_problem_that_shows_the_fault() -> None:
    checks = easyo.stress(full_power, cases=50)
    (problem,) = checks.rows[0]["problems"]
    (printed,) = re.findall(r'^{"format".*', str(checks), re.MULTILINE)
    Path("printed.json").write_text(printed)
    assert easyo.read_problems("printed.json") == [problem]
    assert problem.links <= 2
    assert easyo.solve(problem, full_power).status == "inaccurate"


def test_a_backend_may_call_easyo() -> None:
    def delegate(problem: easyo.Problem) -> Floats:
        return easyo.solve(problem, "global").power

    assert set(easyo.solve(PROBLEMS, delegate).status) == {"optimal"}
