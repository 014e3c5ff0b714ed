"""Relative tolerances, limits on the search, and the extensions that a backend supports."""

import json
from pathlib import Path

import numpy as np
import pytest

import easyo


def test_a_percentage_limits_the_relative_gap() -> None:
    problems = easyo.read_problems("rayleigh-10")[:5]
    solved = easyo.solve(problems, "global", tolerance="5%")
    assert set(solved.status) == {"optimal"}
    np.testing.assert_allclose(solved.relative_gap, solved.bound / solved.objective - 1)
    assert solved.relative_gap.max() <= 0.05
    assert set(easyo.certify(problems, np.ones((5, 10)), tolerance="5%").status) == {"inaccurate"}
    with pytest.raises(ValueError, match="tolerance"):
        easyo.solve(problems, tolerance="-1%")
    with pytest.raises(ValueError, match="tolerance"):
        easyo.conformance("newton", tolerance="1%")  # type: ignore[arg-type]


def test_a_time_limit_returns_the_best_answer_and_bound_so_far() -> None:
    problems = easyo.read_problems("d2d[count=1]")
    solved = easyo.solve(problems, "global", tolerance=1e-9, time_limit=0.05)
    assert solved.status[0] == "undecided"
    assert solved.objective[0] < solved.bound[0]
    with pytest.raises(ValueError, match="time_limit"):
        easyo.solve(problems, time_limit=0)


def test_an_extension_reaches_only_a_backend_that_lists_it(tmp_path: Path) -> None:
    link = {"from": 0, "weight": 1, "gain": 5, "noise": 1, "interference": []}
    nodes = [{"max_power": 1, "price": 0, "on_off": True}]
    stored = {"format": "easyo-power/3", "capacity": "shannon", "nodes": nodes, "links": [link]}
    (tmp_path / "p.json").write_text(json.dumps(stored))
    problems = easyo.read_problems(tmp_path / "p.json")
    asked = []

    def full_power(problem: easyo.Problem) -> list[float]:
        asked.append(problem)
        return [1.0]

    solved = easyo.solve(problems, easyo.Backend(full_power, promise="feasible"))
    assert (solved.status[0], asked) == ("not-applicable", [])
    assert "supports on_off" in solved.cause[0]
    easyo.solve(problems, easyo.Backend(full_power, promise="feasible", supports="on_off"))
    assert len(asked) == 1
    with pytest.raises(ValueError, match="supports: `binary` is not one of"):
        easyo.solve(problems, easyo.Backend(full_power, supports="binary"))
