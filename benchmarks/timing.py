"""The wall time and peak memory of a command."""

from __future__ import annotations

import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from typing import Any, NamedTuple

import psutil

PBVERIFY = [sys.executable, "-m", "pbverify"]


class Done(NamedTuple):
    status: int | None  # None if it was stopped at the cap
    seconds: float
    peak_mb: int
    output: str


def run(command: list[str], cap: float = float("inf")) -> Done:
    """Memory is the sum over the process and its children, sampled every 50 ms."""
    with tempfile.TemporaryFile("w+") as output:
        start, peak = time.perf_counter(), 0
        process = subprocess.Popen(command, stdout=output)
        while process.poll() is None and time.perf_counter() < start + cap:
            with suppress(psutil.Error):
                parent = psutil.Process(process.pid)
                peak = max(peak, sum(p.memory_info().rss for p in [parent, *parent.children(recursive=True)]))
            with suppress(subprocess.TimeoutExpired):
                process.wait(0.05)
        status, seconds = process.poll(), time.perf_counter() - start
        process.kill()
        process.wait()
        output.seek(0)
        return Done(status, seconds, peak // 2**20, output.read())


def row(
    work: str, seconds: float, baseline: str = "", theirs: float | None = None, note: str = "", **more: int
) -> dict[str, Any]:
    return {
        "work": work,
        "ours_seconds": seconds,
        "baseline": baseline,
        "baseline_seconds": theirs,
        "note": note,
    } | more
