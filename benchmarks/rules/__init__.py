"""`check` on rules, with no hints, and Z3's Spacer at one bias pair on those that are not refuted.

Spacer is linear, so it is not given the rules with parameters.
"""

from __future__ import annotations

import json
import sys
import tempfile
from pathlib import Path
from typing import Any

from benchmarks.timing import PBVERIFY, Done, row, run
from pbverify.user.load import load_claims

HERE = Path(__file__).parent
PROPERTIES = HERE.parents[1] / "properties"
_BATCHES = ("blind", "second", "agents", "walks", "fresh")
FILES = (
    *(PROPERTIES / f"{name}.py" for name in ("toll_rules", "node_claims", "two_thirds")),
    *(HERE / f"{batch}_{truth}.py" for batch in _BATCHES for truth in ("true", "false")),
    HERE / "agents.py",
    *sorted(file for file in (PROPERTIES / "literature").glob("*.py") if not file.name.startswith("test_")),
    *(HERE / f"long_{batch}.py" for batch in ("false", "tuned", "second", "third")),
)
CAP = 20


def measure() -> list[dict[str, Any]]:
    rows = []
    for file in FILES:
        for claim in load_claims(file):
            name = f"{file}::{claim.name}"
            ours = _check(name)
            (result,) = json.loads(ours.output)["results"]
            note = f"{result['verdict']}, {result['coverage']}"
            if result["verdict"] == "refuted" or claim.judge.parameters or claim.judge.rule.agent:
                rows.append(row(claim.name, ours.seconds, note=note, peak_mb=ours.peak_mb))
                continue
            spacer = run([sys.executable, "-m", "benchmarks.rules.spacer", name], CAP)
            note = f"{result['verdict']}; Spacer: {spacer.output.strip() or 'stopped'}"
            rows.append(row(claim.name, ours.seconds, "Spacer", spacer.seconds, note, peak_mb=ours.peak_mb))
    return rows


def _check(name: str) -> Done:
    with tempfile.TemporaryDirectory() as out:
        return run([*PBVERIFY, "check", name, "--json", "--timeout=120", f"--out={out}"])
