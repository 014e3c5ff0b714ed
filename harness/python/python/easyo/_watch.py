"""What the calling thread does during long work: it shows progress, and passes on Ctrl-C."""

import atexit
import ctypes
import os
import shutil
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from ._arguments import count, gap, seconds
from ._native import Task

QUIET_SECONDS = 1.0
REFRESH_SECONDS = 0.2
MOST_THREADS = 4096
# How long Python's exit waits for work in other threads, after each request to stop.
EXIT_SECONDS = 1.0


class Watcher:
    """One line of progress on standard error, for work that has lasted over a second."""

    def __init__(self, visible: bool | None) -> None:
        if visible is None:
            visible = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
        self._visible = visible
        self._started = time.monotonic()
        self._due = self._started + QUIET_SECONDS
        self._width = 0
        self.must_exit = False

    def show(self, stage: str, done: int, total: int, detail: str) -> None:
        """Redraws the line if it is due. `total` is 0 if it is not known."""
        if self.must_exit:
            self.must_exit = False
            raise SystemExit
        now = time.monotonic()
        if self._visible and now >= self._due:
            self._due = now + REFRESH_SECONDS
            steps = f"{done}/{total} ({done / total:.0%})" if total else str(done)
            self._draw(f"{stage} {steps} {now - self._started:.0f} s {detail}")

    def clear(self) -> None:
        """Erases the line."""
        if self._width:
            self._draw("", end="\r")

    def _draw(self, line: str, end: str = "") -> None:
        line = line[: shutil.get_terminal_size().columns - 1]
        print(f"\r{line:{self._width}}", end=end, file=sys.stderr, flush=True)
        self._width = len(line)

    @staticmethod
    def interrupt(thread: int) -> None:
        """Raises KeyboardInterrupt in a backend. Python itself does so only on the main thread."""
        raise_in = ctypes.pythonapi.PyThreadState_SetAsyncExc
        raise_in(ctypes.c_ulong(thread), ctypes.py_object(KeyboardInterrupt))


_at_work: set[Watcher] = set()
_exiting = threading.Event()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_at_work.clear)


@atexit.register
def _stop_daemon_threads() -> None:
    """Stops their work as Ctrl-C would, and as a second Ctrl-C would if that is not enough.

    Python kills a thread that runs on during its shutdown, and with Rust code on that thread's
    stack the whole process aborts.
    """
    _exiting.set()
    for _ in range(2):
        for watcher in list(_at_work):
            watcher.must_exit = True
        deadline = time.monotonic() + EXIT_SECONDS
        while _at_work and time.monotonic() < deadline:
            time.sleep(0.005)


@contextmanager
def watched(
    progress: bool | None = None,
    tolerance: float | str | None = None,
    effort: int | None = None,
    threads: int | None = None,
    *,
    time_limit: float | None = None,
    relative: bool = False,
) -> Iterator[Task]:
    """A task with these settings, whose line of progress is erased at the end.

    If `relative`, the tolerance may be a percentage such as "1%".
    """
    if tolerance is not None and not (relative and str(tolerance).endswith("%")):
        tolerance = gap("tolerance", tolerance)
    watcher = Watcher(progress)
    try:
        _at_work.add(watcher)
        if _exiting.is_set() and threading.current_thread() is not threading.main_thread():
            raise SystemExit
        yield Task(
            None if tolerance is None else str(tolerance),
            None if effort is None else count("effort", effort),
            None if time_limit is None else seconds("time_limit", time_limit),
            0 if threads is None else count("threads", threads, most=MOST_THREADS),
            watcher,
        )
    finally:
        _at_work.discard(watcher)
        watcher.clear()
