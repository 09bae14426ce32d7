"""Whole-graph claims that pin no bias set: the time of a check, and the share covered for all real biases."""

from __future__ import annotations

import json
import os
import tempfile
from pathlib import Path
from typing import Any

from benchmarks.timing import PBVERIFY, Done, row, run
from pbverify.user.load import load_claims

PROPERTIES = Path(__file__).parent.parent / "properties"
VARIANT = f"{PROPERTIES / 'sharper_toll.py'}::sharper_toll"


def measure() -> list[dict[str, Any]]:
    rows = []
    for work, options in (("default check", []), ("`--max-nodes 5`", ["--max-nodes=5"])):
        before = _cpu()
        done, (result,) = _check(VARIANT, *options)
        note = f"{result['verdict']}, {_cpu() - before:.0f} s of CPU"
        rows.append(row(f"{work} of a true, unpinned variant", done.seconds, note=note, peak_mb=done.peak_mb))
    files = [file for file in sorted(PROPERTIES.glob("*.py")) if "\n@pb." in file.read_text("utf-8")]
    names = [
        f"{file}::{claim.name}"
        for file in files
        for claim in load_claims(file)
        if claim.biases is None and "induction" not in claim.engines
    ]
    done, results = _check(*names, "--engine=bounded")
    standing = [result for result in results if result["verdict"] != "refuted"]
    whole = sum(
        ";" not in result["coverage"]
        and "every bias set" in result["coverage"]
        and result["verdict"] == "holds"
        for result in standing
    )
    note = f"{whole} of the {len(standing)} that are not refuted hold for every bias set on 4 nodes"
    return [*rows, row("`bounded` on the unpinned examples", done.seconds, note=note, peak_mb=done.peak_mb)]


def _cpu() -> float:
    return os.times().children_user + os.times().children_system


def _check(*arguments: str) -> tuple[Done, list[dict[str, Any]]]:
    with tempfile.TemporaryDirectory() as out:
        done = run([*PBVERIFY, "check", *arguments, "--json", "--timeout=600", f"--out={out}"])
    return done, json.loads(done.output)["results"]
