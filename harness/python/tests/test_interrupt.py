"""Long work: progress, the GIL and Ctrl-C."""

import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from support import Floats, full_power, rayleigh

import easyo
from easyo import _watch

# No search ends on this problem at this tolerance and effort.
HARD = easyo.interference_channel(rayleigh(1, 60)[0] / 100 + 0.01, noise=0.01)
ENDLESS: dict[str, Any] = {"tolerance": 1e-9, "effort": 10**15}


def spin(problem: easyo.Problem) -> Floats:
    while True:
        pass


def search_for_bound() -> object:
    return easyo.certify(
        HARD, easyo.solve(HARD, "pricing", effort=1).power, effort=10**15, tolerance=0.02
    )


@pytest.mark.parametrize(
    "work",
    [
        lambda: easyo.solve(HARD, "global[effort=1000000000000]", **ENDLESS),
        search_for_bound,
        lambda: easyo.solve(HARD, spin),
        lambda: easyo.run("paper", slots=10**11),
        lambda: easyo.verify("paper", "newton", slots=10**11),
        lambda: easyo.verify("steady", spin),
        lambda: easyo.compare([HARD], "global", **ENDLESS),
        lambda: easyo.conformance(spin),
        lambda: easyo.stress("newton", cases=10**12),
    ],
)
def test_ctrl_c_stops_it(work: Callable[[], object]) -> None:
    # The timer is Python code, so it also shows that the work has let go of the GIL.
    timer = threading.Timer(0.2, signal.raise_signal, [signal.SIGINT])
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            work()
    finally:
        timer.cancel()


@pytest.mark.parametrize(("solver", "status"), [("global", "optimal"), (None, "feasible")])
def test_the_finished_part_survives_ctrl_c(
    solver: str | None, status: str, monkeypatch: pytest.MonkeyPatch
) -> None:
    def interrupt_at_the_third(_: object, stage: str, done: int, *rest: object) -> None:
        if done == 2 and not interrupted:
            interrupted.append(stage)
            raise KeyboardInterrupt

    def spin_if_hard(problem: easyo.Problem) -> Floats:
        return spin(problem) if problem == HARD else full_power(problem)

    interrupted: list[str] = []
    monkeypatch.setattr(_watch.Watcher, "show", interrupt_at_the_third)
    easy = easyo.interference_channel([[3]], noise=1)
    with pytest.raises(KeyboardInterrupt) as stop:
        easyo.solve(
            [easy, easy, HARD, easy],
            solver or spin_if_hard,
            tolerance=1e-6,
            effort=10**15,
            threads=1,
        )
    partial = vars(stop.value)["partial"]
    assert partial.status.tolist() == [status, status, "interrupted", "interrupted"]
    assert partial.objective == pytest.approx([np.log(4)] * 2 + [np.nan] * 2, nan_ok=True)


def test_a_second_ctrl_c_does_not_wait_for_a_blocked_backend() -> None:
    release, finished = threading.Event(), threading.Event()

    def blocked(problem: easyo.Problem) -> Floats:
        try:
            for delay in 0.1, 1.0:
                threading.Timer(delay, signal.raise_signal, [signal.SIGINT]).start()
            release.wait()
            return full_power(problem)
        finally:
            finished.set()

    with pytest.raises(KeyboardInterrupt):
        easyo.solve(HARD, blocked)
    assert not finished.is_set()
    release.set()
    assert finished.wait(60)


@pytest.mark.parametrize("exception", [KeyboardInterrupt, SystemExit])
@pytest.mark.parametrize(
    "work",
    [
        lambda solver: easyo.solve([HARD] * 3, solver),
        lambda solver: easyo.run("steady", solver),
        lambda solver: easyo.verify("steady", solver),
        lambda solver: easyo.compare("channels-20", solver, problems=2),
        easyo.conformance,
        easyo.stress,
    ],
)
def test_a_backend_can_stop_the_work(work: Any, exception: type[BaseException]) -> None:
    calls = []

    def stop(problem: easyo.Problem) -> Floats:
        calls.append(problem)
        raise exception

    with pytest.raises(exception):
        work(stop)
    assert len(calls) == 1


def test_progress_is_shown_and_erased(
    capsys: pytest.CaptureFixture[str], monkeypatch: pytest.MonkeyPatch
) -> None:
    drawn, draw = threading.Event(), _watch.Watcher.show

    def slow(problem: easyo.Problem) -> Floats:
        drawn.clear()
        drawn.wait(60)
        return full_power(problem)

    def show(*state: Any) -> None:
        draw(*state)
        drawn.set()

    monkeypatch.setattr(_watch.Watcher, "show", show)
    monkeypatch.setattr(_watch, "QUIET_SECONDS", 0)
    monkeypatch.setattr(_watch, "REFRESH_SECONDS", 0)
    problems = easyo.interference_channel(rayleigh(4, 2), noise=1)
    easyo.solve(problems, slow)
    assert capsys.readouterr() == ("", "")
    easyo.solve(problems, slow, progress=True)
    out, err = capsys.readouterr()
    assert "\rsolve 2/4 (50%)" in err
    assert (out, err.split("\r")[-2].strip()) == ("", "")


@pytest.mark.skipif(sys.platform == "win32", reason="there is no SIGINT to send")
def test_ctrl_c_stops_the_command() -> None:
    solver = "exec:touch started; cat > /dev/null"
    command = [sys.executable, "-m", "easyo", "run", "steady", "--solver", solver]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        while process.poll() is None and not Path("started").exists():
            time.sleep(0.02)
        process.send_signal(signal.SIGINT)
        assert (process.communicate()[1].strip(), process.returncode) == ("interrupted", 130)
