"""Saving the proofs of bounds, and checking them."""

from pathlib import Path

import numpy as np
import pytest

import easyo


@pytest.mark.parametrize("family", ["rayleigh-10", "crowded-20"])
def test_each_way_to_a_bound_proves_it_even_if_the_problem_remembers_one(
    family: str, tmp_path: Path
) -> None:
    problems, path = easyo.read_problems(family)[:6], tmp_path / "p.proof"
    solved = easyo.solve(problems, proof=path)
    np.testing.assert_allclose(easyo.check_proof(problems, path), solved.bound, rtol=1e-6)

    scored = easyo.certify(problems, list(solved.power), proof=path)
    np.testing.assert_allclose(easyo.check_proof(problems, path), scored.bound, rtol=1e-6)

    mine = easyo.Backend(lambda problem: solved.power[0], promise="feasible")
    one = easyo.solve(problems[0], mine, proof=path)
    assert easyo.check_proof(problems[0], path) == pytest.approx(one.bound, rel=1e-6)


def test_a_bad_file_or_argument_is_refused(tmp_path: Path) -> None:
    problems, path = easyo.read_problems("rayleigh-10")[:2], tmp_path / "p.proof"
    easyo.solve(problems, "global", proof=path)
    path.write_bytes(path.read_bytes()[:-1])
    with pytest.raises(ValueError, match=r"index 1 fails: step \d+.*cut off"):
        easyo.check_proof(problems, path)
    with pytest.raises(ValueError, match="certify=False"):
        easyo.solve(problems, certify=False, proof=path)
    path.write_text("mine")
    with pytest.raises(ValueError, match="in the way"):
        easyo.solve(problems, proof=path)
    assert path.read_text() == "mine"
