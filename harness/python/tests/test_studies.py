"""`run` and `compare`, how results are shown, and the `easyo` command."""

import doctest
import hashlib
import html
import json
import pickle
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
import pytest
from support import fixed_point, full_power, rayleigh

import easyo

PROBLEMS = easyo.interference_channel(rayleigh(30, 3), noise=0.01)
MARKUP = '<b>&"mine"'


def command(*arguments: str) -> subprocess.CompletedProcess[str]:
    program = Path(sysconfig.get_path("scripts"), "easyo")
    return subprocess.run([program, *arguments], capture_output=True, text=True, check=False)


def test_a_run_has_the_figures_of_the_command() -> None:
    changes = {"nodes.*.supply": "harvest", "control.v": np.float32(20)}
    run = easyo.run("paper", slots=500, seed=3, rules="lean", set=changes, delay=True, trace=True)
    flags = "--slots 500 --seed 3 --rules lean --set nodes.*.supply=harvest --v 20 --delay --json"
    printed = json.loads(command("run", "paper", *flags.split()).stdout)
    assert {**run.summary, "seconds": 0} == {**printed, "seconds": 0}
    assert run.trace is not None
    for name in "objective", "utility", "delivered", "backlog", "battery":
        assert run.trace[name].mean() == pytest.approx(printed[name])
    assert run.trace["peak_queue"].max() == printed["peak_queue"]


def test_a_certified_run_fails_on_a_wrong_answer() -> None:
    right = easyo.run("steady", fixed_point, certify=True)
    assert right.passed
    assert right.objective == pytest.approx(easyo.run("steady").objective, rel=1e-3)
    wrong = easyo.run("steady", lambda problem: full_power(problem) / 9, certify=True)
    assert not wrong
    assert "over the tolerance" in str(wrong)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: easyo.run("papr"), "did you mean `paper`"),
        (lambda: easyo.run("paper", v=-1), "v = -1"),
        (lambda: easyo.run("paper", set={"colour": 1}), "set['colour']"),
        (lambda: easyo.run("paper", tolerance=1e-3), "only with certify=True"),
        (lambda: easyo.verify([]), "scenarios: the list is empty"),
        (lambda: easyo.conformance(cases="none"), "cases: `none` is not one of"),
        (lambda: easyo.stress(cases=0), "cases: must be a whole number from 1"),
        (lambda: easyo.compare([]), "a comparison needs an input"),
        (lambda: easyo.compare(PROBLEMS, v=1), "change scenarios"),
    ],
)
def test_bad_input_is_a_value_error(call: Any, message: str) -> None:
    with pytest.raises(ValueError, match=re.escape(message)):
        call()


@pytest.mark.parametrize(
    ("call", "argument", "message"),
    [
        (easyo.verify, full_power, "scenarios: must be a name or a path, but is function"),
        (easyo.run, full_power, "scenario: must be a name or a path, but is function"),
        (easyo.compare, full_power, "inputs[0]: must be problems, but is function"),
        (lambda given: easyo.run("paper", set=given), ["slots=3"], "set: must be a dict"),
        (lambda given: easyo.run("paper", v=given), {3}, "cannot be set to {3}"),
    ],
)
def test_a_wrong_type_is_explained(call: Any, argument: object, message: str) -> None:
    with pytest.raises(TypeError, match=re.escape(message)):
        call(argument)


def test_compare_takes_names_problems_and_functions() -> None:
    comparison = easyo.compare(
        ["crowded-20", PROBLEMS], ["newton", full_power], tolerance=[1e-2, 1e-3], problems=2
    )
    table = comparison.to_pandas().query("start == 'cold' and input == 'crowded-20'")
    assert table.groupby("solver").solved.sum().to_dict() == {"full_power": 0, "newton": 4}
    assert {row["input"] for row in comparison.rows} == {"crowded-20", "problems"}
    assert {failure["solver"] for failure in comparison.failures} == {"full_power"}
    comparison.write("out")
    assert json.loads(Path("out/results.json").read_text())["results"] == comparison.rows
    assert easyo.compare("paper", "newton", v=300, slots=1000, problems=1).rows[0]["solved"] == 1


@pytest.mark.parametrize(
    ("make", "rows", "plots"),
    [
        (lambda solver: easyo.solve(PROBLEMS, solver), 30, True),
        (lambda solver: easyo.solve(PROBLEMS[0], solver), 1, False),
        (lambda solver: easyo.run("steady", solver), 1, True),
        (lambda solver: easyo.verify("steady", solver), 1, False),
        (lambda solver: easyo.conformance(solver, cases=["one-link", "reset"]), 2, False),
        (lambda solver: easyo.stress(solver, cases=5), 1, False),
        (lambda solver: easyo.compare({"mine": PROBLEMS[:3]}, solver), 2, True),
    ],
)
def test_results_print_render_and_go_into_pandas(make: Any, rows: int, plots: bool) -> None:
    result = make(easyo.Backend(full_power, name=MARKUP, promise="feasible"))
    assert len(result.to_pandas()) == rows
    assert 2 < len(repr(result).splitlines()) < 40
    (framed,) = re.findall(r'^<iframe srcdoc="([^"]*)"', result._repr_html_())
    page = html.unescape(framed)
    assert ("<table>" in page, "<svg" in page) == (True, plots)
    assert MARKUP in html.unescape(page)
    assert MARKUP not in page


def test_a_table_of_scores_counts_what_it_leaves_out() -> None:
    power = np.ones((30, 3))
    power[12] = 2
    text = str(easyo.certify(PROBLEMS, power, tolerance=100))
    assert "30 problems, 29 optimal, 1 infeasible. The mean objective of the 29 that" in text
    assert "problem 12: infeasible answer: node 0" in text
    assert str(easyo.solve([])).endswith("0 problems.")


@pytest.mark.parametrize("gain", [np.ones((3, 1, 1)), np.zeros((3, 2, 2))])
def test_a_batch_of_equal_results_renders(gain: Any) -> None:
    page = easyo.solve(easyo.interference_channel(gain, noise=1))._repr_html_()
    assert "Distribution of the objective" in page
    assert "NaN" not in page


def test_only_numpy_is_needed() -> None:
    code = "import easyo, sys; easyo.run('steady')._repr_html_(); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert {"numpy", "pandas", "scipy", "matplotlib"} & set(loaded) == {"numpy"}


def test_the_command_has_its_exit_codes_and_writes_valid_junit() -> None:
    assert command("--version").stdout.split() == ["easyo", easyo.__version__]
    assert command("run", "no-such-scenario").returncode == 2
    broken = "exec:echo '<a> & \x01 ]]>'"
    flags = ["--solver", "newton", "--solver", broken, "--junit", "verify.xml"]
    assert command("verify", "steady", *flags).returncode == 1
    cases = ElementTree.parse("verify.xml").findall(".//testcase")
    assert [case.find("failure") is not None for case in cases] == [False, True]


def test_a_sweep_identifies_the_build_by_the_module_and_not_by_python() -> None:
    assert command("sweep", "steady", "--slots", "10", "--out", "out").returncode == 0
    digest = hashlib.sha256(Path(easyo._native.__file__).read_bytes()).hexdigest()
    assert [folder.name for folder in Path("out/runs").iterdir()] == [digest[:12]]


def python_blocks(page: str) -> list[str]:
    text = (Path(__file__).parents[3] / "docs" / page).read_text(encoding="utf-8")
    return re.findall(r"(?s)```python\n(.*?)```", text)


def test_the_examples_in_docstrings_and_in_the_manual_run() -> None:
    failed, attempted = doctest.testmod(easyo)
    assert (failed, attempted > 0) == (0, True)
    blocks = python_blocks("python.md")
    assert blocks
    exec("\n".join(blocks).replace("count=100", "count=5"), {})  # noqa: S102


def test_the_program_in_the_guide_passes() -> None:
    Path("mine.py").write_text(python_blocks("adding-a-solver.md")[0])
    assert easyo.stress("exec:" + shlex.join([sys.executable, "mine.py"]), cases=20).passed


def test_compare_takes_powers_in_place_of_a_backend() -> None:
    power = easyo.solve(PROBLEMS, "wmmse", certify=False).power
    methods: Any = {"my model": power, "listed": list(power), "the same": "wmmse", "f": full_power}
    rows = [row for row in easyo.compare(PROBLEMS, methods).rows if row["start"] == "cold"]
    share = {row["solver"]: row["share_of_best_found"] for row in rows}
    assert share["my model"] == share["listed"] == pytest.approx(share["the same"], rel=1e-3)
    assert share["f"] < share["my model"]
    forms: list[tuple[Any, set[str]]] = [
        (power, {"powers"}),
        (power.tolist(), {"powers"}),
        (easyo.score(PROBLEMS, power).to_pandas().power, {"powers"}),
        ([power, power / 2], {"powers", "powers-2"}),
        ([power, "wmmse"], {"powers", "wmmse"}),
    ]
    for given, names in forms:
        assert {row["solver"] for row in easyo.compare(PROBLEMS, given).rows} == names
    with pytest.raises(ValueError, match="there are 3 lists of powers for 30 problems"):
        easyo.compare(PROBLEMS, power.T)
    with pytest.raises(ValueError, match="powers belong to one input, but there are 2"):
        easyo.compare([PROBLEMS, "rayleigh-10"], power)


def test_compare_takes_percentages_and_a_bare_answer_claims_nothing() -> None:
    heuristic = easyo.Backend(full_power, promise="feasible")
    rows = easyo.compare(PROBLEMS, heuristic, tolerance=["1%", "10000%"]).rows
    solved = {row["tolerance"]: row["solved"] for row in rows if row["start"] == "cold"}
    assert solved[0.01] < solved[100] == 30
    assert {row["false_convergence"] for row in easyo.compare(PROBLEMS, full_power).rows} == {0}


def test_a_pickled_comparison_writes_the_same_report() -> None:
    class LocalError(Exception):
        pass

    def fails_once(problem: easyo.Problem) -> Any:
        if problem == PROBLEMS[1]:
            raise LocalError("it cannot be pickled")
        return fixed_point(problem)

    def written(comparison: easyo.Comparison) -> dict[Path, bytes]:
        comparison.write("out")
        files = {path: path.read_bytes() for path in Path("out").rglob("*") if path.is_file()}
        shutil.rmtree("out")
        return files

    comparison = easyo.compare(PROBLEMS[:3], ["wmmse", fails_once])
    copy = pickle.loads(pickle.dumps(comparison))
    assert (str(copy), copy.rows) == (str(comparison), comparison.rows)
    assert "it cannot be pickled" in str(copy.exception)
    files = written(copy)
    assert files == written(comparison)
    assert any(path.parent.name == "failures" for path in files)
