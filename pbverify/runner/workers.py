"""Worker processes as their owner sees them: started when needed, kept warm, and killed without asking.

They are plain subprocesses, because multiprocessing would run the caller's script again in each.
"""

from __future__ import annotations

import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Pipe
from threading import Lock
from typing import Any

import psutil

from pbverify.runner.case import Outcome, unfinished
from pbverify.runner.serve import WARM_UP

START_UP_SECONDS = 20.0
_GRACE_SECONDS = 0.3  # about the cost of a restart: an unwanted case may run this long to spare one
_TICK_SECONDS = 0.05
# Exact numbers may be long, and every `assert` counts.
_ENVIRONMENT = {"PYTHONHASHSEED": "0", "PYTHONINTMAXSTRDIGITS": "0", "PYTHONOPTIMIZE": ""}
# A worker has one core, and numeric libraries would start a thread for each that they see.
ONE_THREAD = {f"{name}_NUM_THREADS": "1" for name in ("OMP", "OPENBLAS", "MKL")} | {
    "VECLIB_MAXIMUM_THREADS": "1"
}
# At its usual pace the garbage collector takes a twentieth of a worker's time.
_PROGRAM = (
    "import gc, sys; gc.set_threshold(20_000); sys.path[:] = sys.argv[2:]; "
    "from pbverify.runner.serve import serve; serve()"
)


class _Lost(Exception):
    """The worker cannot finish its case. The message says why."""


_early: list[_Worker] = []


@contextmanager
def started_early(count: int) -> Iterator[None]:
    """Have workers start while the block loads its claims. A crew takes them before it starts its own."""
    try:
        with suppress(OSError):  # a crew will meet this too, and report it
            _early.extend(_Worker() for _ in range(count))
        yield
    finally:
        while _early:
            _early.pop().kill()


def _surroundings() -> object:
    """What a new worker inherits. Loading a user's file may change it."""
    return os.stat(".").st_ino, dict(os.environ), list(sys.path)


class Crew:
    """Runs cases for any number of threads, each case in a worker of its own."""

    def __init__(self, memory_mb: int | None) -> None:
        self._memory_mb = memory_mb
        self._idle: list[_Worker] = []
        self._lock = Lock()
        self._closed = False

    def run(self, content: bytes, case: Any, wanted: Callable[[], bool]) -> Outcome:
        """The outcome of a case of the parcel with this `content`. A lost case is retried once."""
        start = last_wanted = time.monotonic()

        def keep_on() -> bool:
            nonlocal last_wanted
            now = time.monotonic()
            if wanted() or (case is WARM_UP and now < start + START_UP_SECONDS):
                last_wanted = now
            return not self._closed and now < last_wanted + _GRACE_SECONDS

        why = "the case was stopped"
        for obtain in (self._take, _Worker):
            if not keep_on():
                break
            try:
                worker = obtain()
                outcome = worker.run(content, case, keep_on, self._memory_mb)
            except _Lost as error:
                why = str(error)
            except OSError as error:
                why = f"a worker cannot be started ({error})"
            else:
                with self._lock:
                    self._idle.append(worker)
                if self._closed:
                    self.kill_idle()
                return outcome
        return unfinished(why)

    def kill_idle(self) -> None:
        with self._lock:
            idle, self._idle = self._idle, []
        for worker in idle:
            worker.kill()

    def close(self) -> None:
        """Kill the idle workers now. Each busy one is killed by the thread that waits for it."""
        self._closed = True
        self.kill_idle()

    def _take(self) -> _Worker:
        with self._lock:
            if self._idle:
                return self._idle.pop()
            if _early and _early[-1].surroundings == _surroundings():
                return _early.pop()
        return _Worker()


class _Worker:
    def __init__(self) -> None:
        self.surroundings = _surroundings()
        self._pipe, theirs = Pipe()
        with theirs:
            # In a session of its own, Ctrl-C does not reach it, and one signal kills all that it started.
            self._process = subprocess.Popen(
                [sys.executable, "-u", "-c", _PROGRAM, str(theirs.fileno()), *map(os.path.abspath, sys.path)],
                stdin=subprocess.DEVNULL,
                stdout=2,
                pass_fds=[theirs.fileno()],
                env=os.environ | _ENVIRONMENT | ONE_THREAD,
                start_new_session=True,
            )
        # The guard's input ends when we do, however we die. A thread of the worker might never get to run.
        self._guard = subprocess.Popen(
            ["/bin/sh", "-c", f"read line; kill -s KILL -- -{self._process.pid}"],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        self._next_weighing = 0.0
        self._content: bytes | None = None

    def run(self, content: bytes, case: Any, keep_on: Callable[[], bool], memory_mb: int | None) -> Outcome:
        """The outcome of the case. If there is none, the worker is dead."""
        try:
            return self._exchange(content, case, keep_on, memory_mb)
        except BaseException:
            self.kill()
            raise

    def _exchange(
        self, content: bytes, case: Any, keep_on: Callable[[], bool], memory_mb: int | None
    ) -> Outcome:
        try:
            self._pipe.send((None if content == self._content else content, case))
            self._content = content
            while not self._pipe.poll(_TICK_SECONDS):
                if self._process.poll() is not None:  # a process that it forked may hold the pipe open
                    raise EOFError
                if not keep_on():
                    raise _Lost("the case was stopped")
                self._weigh(memory_mb)
            outcome: Outcome = self._pipe.recv()
            self._weigh(memory_mb)
        except (EOFError, OSError, psutil.Error):
            raise _Lost(f"the worker died{self._cause_of_death()}") from None
        return outcome

    def kill(self) -> None:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self._process.pid, signal.SIGKILL)
        self._guard.kill()
        self._guard.communicate()
        self._process.wait()
        self._pipe.close()

    def _weigh(self, memory_mb: int | None) -> None:
        """Resident memory is what counts: a limit on address space trips on what libraries merely reserve."""
        if memory_mb and time.monotonic() > self._next_weighing:
            self._next_weighing = time.monotonic() + _TICK_SECONDS / 2
            if psutil.Process(self._process.pid).memory_info().rss > memory_mb * 2**20:
                raise _Lost(f"the worker passed its memory cap of {memory_mb} MB")

    def _cause_of_death(self) -> str:
        try:
            status = self._process.wait(_GRACE_SECONDS)
        except subprocess.TimeoutExpired:
            return ""
        return f" of signal {-status}" if status < 0 else f" with exit status {status}"
