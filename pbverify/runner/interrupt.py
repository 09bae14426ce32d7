"""Ctrl-C and SIGTERM as a flag, so that they cannot strike in the middle of cleaning up."""

from __future__ import annotations

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


class Interrupt:
    """`happened` turns true at the first signal within `watching`."""

    def __init__(self) -> None:
        self.happened = False
        self._at_once = False

    @contextmanager
    def watching(self) -> Iterator[None]:
        is_main = threading.current_thread() is threading.main_thread()  # no other may handle signals
        numbers = (signal.SIGINT, signal.SIGTERM) if is_main else ()
        before = {number: signal.signal(number, self._handle) for number in numbers}
        try:
            yield
        finally:
            for number, handler in before.items():
                signal.signal(number, signal.SIG_DFL if handler is None else handler)

    @contextmanager
    def at_once(self) -> Iterator[None]:
        """A signal ends this block on the spot. It is for code that does not look at the flag."""
        try:
            self._at_once = True
            yield
        except KeyboardInterrupt:
            self.happened = True
        finally:
            self._at_once = False

    def _handle(self, number: int, frame: object) -> None:
        self.happened = True
        if self._at_once:
            raise KeyboardInterrupt
