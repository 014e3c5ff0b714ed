"""Running out of memory, and exiting with work under way. Each test has a process of its own."""

import signal
import subprocess
import sys
import textwrap
import time
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="they read /proc")

PRELUDE = """
import os, resource, sys, threading, time
import easyo, numpy as np
problem = easyo.interference_channel(np.ones((10, 10)), noise=1)
"""


def python(code: str) -> subprocess.CompletedProcess[str]:
    command = [sys.executable, "-c", PRELUDE + textwrap.dedent(code)]
    return subprocess.run(command, capture_output=True, text=True, timeout=100, check=False)


@pytest.mark.parametrize(
    "work",
    [
        "easyo.interference_channel(np.broadcast_to(1.0, (20_000, 40, 40)), noise=1)",
        "easyo.interference_channel(np.broadcast_to(1.0, (6_000, 6_000)), noise=1)",
        "easyo.read_problems('gaussian[pairs=200,count=10000]')",
        "easyo.solve([problem] * 3_000_000, 'wmmse', threads=1)",
    ],
)
def test_running_out_of_memory_raises_and_easyo_still_works(work: str) -> None:
    ended = python(f"""
        used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (used + 256 * 2**20,) * 2)
        try:
            {work}
        except MemoryError:
            print(easyo.solve(problem).status)
    """)
    assert (ended.returncode, ended.stdout, ended.stderr) == (0, "optimal\n", "")


@pytest.mark.parametrize(
    "backend",
    ["while True: pass", "while True: time.sleep(0.001)", "return np.ones(10)", "time.sleep(1000)"],
)
def test_python_can_exit_while_a_backend_runs_in_a_daemon_thread(backend: str) -> None:
    ended = python(f"""
        called = threading.Event()

        def backend(problem):
            called.set()
            {backend}

        def work():
            while True:
                easyo.solve([problem] * 1000, backend, progress=False)

        class SlowToFree:
            def __del__(self, sleep=time.sleep):
                sleep(0.2)

        # The thread then wakes while the interpreter is shutting down.
        sys.modules["slow"] = SlowToFree()
        threading.Thread(target=work, daemon=True).start()
        called.wait()
    """)
    assert (ended.returncode, ended.stderr) == (0, "")


def is_running(process: str) -> bool:
    try:
        return "State:\tZ" not in Path("/proc", process, "status").read_text()
    except OSError:
        return False


@pytest.mark.parametrize(
    ("ending", "code"), [("sys.exit()", 0), ("os.kill(os.getpid(), 9)", -signal.SIGKILL)]
)
def test_a_hung_program_ends_with_python(ending: str, code: int) -> None:
    ended = python(f"""
        hung = "exec:read request; echo $$ > new; mv new id; exec sleep 30"
        threading.Thread(target=easyo.solve, args=(problem, hung), daemon=True).start()
        while not os.path.exists("id"):
            time.sleep(0.01)
        {ending}
    """)
    assert (ended.returncode, ended.stderr) == (code, "")
    program, deadline = Path("id").read_text().strip(), time.monotonic() + 10
    while is_running(program) and time.monotonic() < deadline:
        time.sleep(0.01)
    assert not is_running(program)
