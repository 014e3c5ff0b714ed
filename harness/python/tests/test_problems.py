"""Making, reading and writing problems."""

import pickle
import re
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from scipy.sparse import coo_array
from support import rayleigh

import easyo


def test_rows_are_receivers_and_the_other_arguments_are_broadcast() -> None:
    gain = [[[1, 2], [3, 4]], [[5, 0], [7, 8]], [[1, 1], [1, 1]]]
    problems = easyo.interference_channel(
        gain,
        noise=[[0.1], [0.2], [0.3]],
        weight=[1, 2],
        max_power=3,
        price=0.5,
        max_rate=[9, np.inf],
    )
    second = problems[1]
    assert (len(problems), second.links, second.nodes, second.capacity) == (3, 2, 2, "shannon")
    assert second.gain.tolist() == [5, 8]
    assert second.interference.tolist() == [[0, 0], [7, 0]]
    assert second.noise.tolist() == [0.2, 0.2]
    assert second.weight.tolist() == [1, 2]
    assert second.sender.tolist() == [0, 1]
    assert second.max_power.tolist() == [3, 3]
    assert second.price.tolist() == [0.5, 0.5]
    assert second.max_rate.tolist() == [9, np.inf]


def test_the_layout_of_an_array_makes_no_difference() -> None:
    gain = rayleigh(4, 3).astype(np.float32).astype(np.float64)
    expected = easyo.interference_channel(gain, 0.5)
    packed = np.zeros(gain.shape, [("flag", "u1"), ("gain", "f8")])
    packed["gain"] = gain
    forms = [
        gain.tolist(),
        gain.astype(np.float32),
        gain.astype(">f8"),
        np.asfortranarray(gain),
        np.repeat(gain, 2, axis=2)[:, :, ::2],
        gain[::-1].copy()[::-1],
        packed["gain"],
    ]
    assert all(easyo.interference_channel(form, 0.5) == expected for form in forms)
    assert easyo.interference_channel(gain[2], 0.5) == expected[2] != expected[1]


def spoilt(index: tuple[int, int, int], value: float) -> Any:
    gain = np.ones((3, 2, 2))
    gain[index] = value
    return gain


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"gain": spoilt((2, 0, 1), np.nan)}, "gain[2, 0, 1]: must be a finite number, but is nan"),
        ({"gain": spoilt((1, 1, 0), -3)}, "gain[1, 1, 0]: must not be negative, but is -3.0"),
        ({"gain": spoilt((1, 1, 0), 1e200)}, "gain[1, 1, :]: must be at most"),
        ({"gain": spoilt((2, 1, 1), 1e200)}, "gain[2, 1, 1]: at full power the signal"),
        ({"gain": np.ones((3, 2))}, "gain: must be [receiver, sender] or"),
        ({"gain": np.ma.masked_equal(spoilt((0, 1, 0), 9), 9)}, "gain[0, 1, 0]: must be a finite"),
        ({"gain": 1}, "but has the shape ()"),
        ({"gain": [[1, 2], [3]]}, "gain: this is not an array of numbers"),
        ({"gain": np.ones((2, 2), complex)}, "gain: must be real"),
        ({"noise": [1, 1, 1]}, "noise: the shape (3,) does not broadcast to [problem, pair]"),
        ({"noise": [1, 0]}, "noise[0, 1]: must be positive"),
        ({"noise": None}, "noise: must be numbers, but is None"),
        ({"weight": [1, np.inf]}, "weight[1]: must be a finite number"),
        ({"max_power": -1}, "max_power: must not be negative"),
        ({"price": "1"}, "price: must be numbers"),
        ({"max_rate": np.nan}, "max_rate: must be a finite number"),
        ({"max_rate": 1, "capacity": "high-sinr"}, "max_rate: rates can be limited only"),
        ({"capacity": "linear"}, "capacity: must be 'shannon' or 'high-sinr'"),
    ],
)
def test_bad_input_names_the_argument_and_the_index(arguments: Any, message: str) -> None:
    with pytest.raises(ValueError, match=re.escape(message)):
        easyo.interference_channel(**{"gain": np.ones((3, 2, 2)), "noise": 1, **arguments})


def test_dense_and_sparse_interference_agree_and_cannot_be_changed() -> None:
    problem = easyo.read_problems("crowded-20")[0]
    sparse = coo_array(problem.sparse_interference, shape=(problem.links, problem.nodes))
    assert sparse.nnz > 0
    assert np.array_equal(sparse.toarray(), problem.interference)
    for array in (problem.weight, problem.interference, problem.sparse_interference[0]):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 1


def test_files_and_pickles_give_back_every_bit() -> None:
    problems = easyo.interference_channel(rayleigh(3, 4), 0.01, max_rate=2)
    problems += easyo.read_problems("channels-20")[:2]
    easyo.write_problems(Path("mine.jsonl"), problems)
    assert easyo.read_problems("mine.jsonl") == problems == pickle.loads(pickle.dumps(problems))


def test_faults_of_files_are_explained() -> None:
    with pytest.raises(ValueError, match=r"The built-in problems are .*rayleigh-10"):
        easyo.read_problems("raleigh")
    Path("bad.jsonl").write_text("{\n")
    with pytest.raises(ValueError, match=r"bad\.jsonl, line 1: "):
        easyo.read_problems("bad.jsonl")
    with pytest.raises(OSError, match=r"cannot write bad\.jsonl/p\.jsonl"):
        easyo.write_problems("bad.jsonl/p.jsonl", [])
