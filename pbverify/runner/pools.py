"""Places where cases run on this machine: in worker processes, or in the calling process."""

from __future__ import annotations

import math
import os
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import redirect_stdout, suppress
from pathlib import Path
from threading import Event
from typing import Any, Protocol

from pbverify.runner.case import Job, Outcome, failure, run_case
from pbverify.runner.packing import Parcel
from pbverify.runner.reads import Reads
from pbverify.runner.workers import START_UP_SECONDS, Crew

Report = Callable[[Outcome], None]
Drop = Callable[[], None]


class Pool(Protocol):
    """Runs `slots` cases at a time, in the order they are submitted.

    The first `start_up` seconds that a claim waits for workers do not count against its time.
    """

    slots: int
    start_up: float

    def submit(self, parcel: Parcel, case: Any, report: Report) -> Drop:
        """Have `report` called, from any thread, with the outcome. The result withdraws the case."""

    def close(self) -> None:
        """Stop every case, and leave no process behind."""


class Processes:
    """Worker processes, each watched by a thread."""

    def __init__(self, slots: int, memory_mb: int | None) -> None:
        self.slots, self.start_up = slots, START_UP_SECONDS
        self._crew = Crew(memory_mb)
        self._threads = ThreadPoolExecutor(slots, thread_name_prefix="pbverify")

    def submit(self, parcel: Parcel, case: Any, report: Report) -> Drop:
        dropped = Event()

        def attend() -> None:
            try:
                if not dropped.is_set():
                    report(self._crew.run(parcel.content, case, lambda: not dropped.is_set()))
            except Exception as error:
                report(Outcome(failure(error)))

        self._threads.submit(attend)
        return dropped.set

    def close(self) -> None:
        self._crew.close()
        self._threads.shutdown(cancel_futures=True)


def run_here(job: Job, case: Any, reads: Reads | None) -> Outcome:
    """Run a case in the calling process, where nothing can stop it but Ctrl-C."""
    with redirect_stdout(sys.stderr):
        return run_case(job, case, reads)


def usable_cores() -> int:
    """The cores that this process may use, within a container's quota."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    with suppress(OSError, ValueError):  # no such file, or "max" for no quota
        quota, period = map(int, Path("/sys/fs/cgroup/cpu.max").read_text().split())
        cores = min(cores, math.ceil(quota / period))
    return cores
