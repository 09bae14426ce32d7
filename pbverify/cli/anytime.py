"""Run a search that reports ever better answers, so that neither Z3 nor Ctrl-C can keep the user waiting."""

from __future__ import annotations

import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from typing import TypeVar

from pbverify.cli.common import INTERRUPTED, remark

T = TypeVar("T")

_GRACE_SECONDS = 1.5


def best_within(
    search: Callable[[Callable[[T], object]], T], seconds: float, show: Callable[[T], None]
) -> int:
    """`show` what `search` returns or, if it overruns `seconds` or is interrupted, what it last reported."""
    answers: list[T] = []
    errors: list[BaseException] = []
    done = threading.Event()

    def work() -> None:
        try:
            answers.append(search(answers.append))
        except BaseException as error:
            errors.append(error)
        done.set()

    deadline = time.monotonic() + seconds + _GRACE_SECONDS
    status = 0
    threading.Thread(target=work, daemon=True).start()
    try:
        while not done.wait(0.1) and not (answers and time.monotonic() > deadline):
            pass
    except KeyboardInterrupt:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        remark("interrupted")
        status = INTERRUPTED
    if errors:
        raise errors[0]
    if answers:
        show(answers[-1])
    if not done.is_set():  # a thread cannot be stopped inside the solver, so leave without it
        sys.stdout.flush()
        os._exit(status)
    return status
