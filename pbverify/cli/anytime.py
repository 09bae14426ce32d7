"""Run a search that reports ever better answers, so that neither Z3 nor Ctrl-C can keep the user waiting."""

from __future__ import annotations

import os
import signal
import sys
import time
from collections.abc import Callable
from concurrent.futures import wait
from typing import TypeVar

from pbverify.cli.common import INTERRUPTED, remark
from pbverify.user.watchdog import in_thread

T = TypeVar("T")

_GRACE_SECONDS = 1.5


def best_within(search: Callable[..., T], seconds: float, show: Callable[[T], None]) -> int:
    """`show` what `search` returns or, if it overruns `seconds` or is interrupted, what it last reported."""
    answers: list[T] = []
    deadline, status = time.monotonic() + seconds + _GRACE_SECONDS, 0
    result = in_thread(lambda: search(timeout=seconds, on_progress=answers.append))
    try:
        while not wait([result], 0.1).done and not (answers and time.monotonic() > deadline):
            pass
    except KeyboardInterrupt:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        remark("interrupted")
        status = INTERRUPTED
    if result.done():
        show(result.result())
        return status
    if answers:
        show(answers[-1])
    sys.stdout.flush()
    os._exit(status)  # a thread cannot be stopped inside the solver, so leave without it
