"""Stop a call that does not return, in a way that keeps the line it was at."""

from __future__ import annotations

import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from typing import TypeVar

T = TypeVar("T")

_TICK = 0.1
_WALL_FACTOR = 6  # for a call that sleeps or waits; a busy machine must not set it off


class Expired(BaseException):
    """Raised inside the watched code, where `except Exception` does not catch it."""


@contextmanager
def watchdog(seconds: float) -> Iterator[None]:
    """Raise Expired in the block after `seconds` of CPU time, and again and again if it is swallowed.

    This needs POSIX timers and the main thread. Elsewhere the runner's time limit is the only guard.
    """
    if not hasattr(signal, "setitimer") or threading.current_thread() is not threading.main_thread():
        yield
        return
    cpu, wall = time.thread_time(), time.monotonic()
    fired = False

    def tick(*_: object) -> None:
        nonlocal fired
        if time.thread_time() - cpu > seconds or time.monotonic() - wall > _WALL_FACTOR * max(seconds, 1):
            fired = True
            raise Expired

    handler = signal.signal(signal.SIGALRM, tick)
    remaining, interval = signal.setitimer(signal.ITIMER_REAL, _TICK, _TICK)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, handler or signal.SIG_DFL)
        if remaining:  # someone else's timer, such as a test runner's
            signal.setitimer(signal.ITIMER_REAL, max(remaining - (time.monotonic() - wall), 1e-6), interval)
    if fired:
        raise Expired


def in_thread(call: Callable[[], T]) -> Future[T]:
    """Start `call` in a thread that the caller may stop waiting for, and that Python's exit ignores."""
    result: Future[T] = Future()

    def work() -> None:
        try:
            result.set_result(call())
        except BaseException as error:
            result.set_exception(error)

    threading.Thread(target=work, daemon=True).start()
    return result
