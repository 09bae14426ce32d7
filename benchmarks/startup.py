"""How long the everyday commands take to start, against an empty Python program."""

from __future__ import annotations

import statistics
import sys
import tempfile
from pathlib import Path
from typing import Any

import pbverify as pb
from benchmarks.timing import PBVERIFY, row, run

RULE = "import pbverify as pb\n@pb.node_claim\ndef easy(v):\n    return v.distance >= 0\n"


def measure() -> list[dict[str, Any]]:
    empty, _ = _median([sys.executable, "-c", "pass"])
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "runners.json")
        pb.write_instance(pb.example("runners"), file)
        (rule := Path(folder, "rule.py")).write_text(RULE)
        check = ["check", str(rule), "--require=proved", f"--out={folder}"]
        for work, words in (
            ("`pbverify --help`", ["--help"]),
            ("`analyze`, 9 edges", ["analyze", str(file)]),
            ("`check` on a trivial rule", [*check, "--fresh"]),
            ("the same from kept hints", check),
        ):
            seconds, peak = _median([*PBVERIFY, *words])
            rows.append(row(work, seconds, "`python -c pass`", empty, "median of 9", peak_mb=peak))
    return rows


def _median(command: list[str]) -> tuple[float, int]:
    runs = [run(command) for _ in range(9)]
    assert not any(done.status for done in runs)
    return statistics.median(done.seconds for done in runs), max(done.peak_mb for done in runs)
