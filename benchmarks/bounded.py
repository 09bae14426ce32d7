"""The four headline claims by the `bounded` engine, against one plain query for Theorem 1 alone."""

from __future__ import annotations

import sys
import tempfile
from typing import Any

from benchmarks.timing import PBVERIFY, Done, row, run
from pbverify.paper.approximation.guarantees import THEOREMS
from pbverify.proof.unrolling import Unrolling
from pbverify.trusted.solver import solve
from pbverify.trusted.terms import Printer, not_, or_

HEADLINE = ["bprime-sufficiency", "uncertain-approx", "variable-approx", "cns-equivalence"]
CAP = 60


def measure() -> list[dict[str, Any]]:
    rows = []
    for size, kind in ((4, "nonlinear"), (6, "linear"), (10, "linear"), (15, None)):
        ours = _ours(size)
        work = f"four headline claims, every n up to {size}"
        if kind is None:
            rows.append(row(work, ours.seconds, peak_mb=ours.peak_mb))
            continue
        plain = run([sys.executable, "-m", "benchmarks.bounded", kind, str(size)], CAP)
        note = (
            "the baseline was stopped"
            if plain.status is None
            else f"the baseline said {plain.output.strip()}"
        )
        baseline = f"one {kind} query, Theorem 1, n = {size}"
        rows.append(row(work, ours.seconds, baseline, plain.seconds, note, peak_mb=ours.peak_mb))
    return rows


def _ours(size: int) -> Done:
    with tempfile.TemporaryDirectory() as out:
        done = run([*PBVERIFY, "check", *HEADLINE, "--engine=bounded", f"--max-nodes={size}", f"--out={out}"])
    assert done.status == 0, done.output
    return done


def _plain(kind: str, size: int) -> str:
    """The same encoding, with no invariants and no case split."""
    theorem = THEOREMS["uncertain-approx"][0]
    graph = Unrolling(theorem.relaxed if kind == "linear" else theorem.exact, size)
    failure = or_(*(not_(theorem.goal.at(v)) for v in graph.nodes))
    return solve(Printer(relax=kind == "linear").script([*graph.formulas, failure])).status


if __name__ == "__main__":
    print(_plain(sys.argv[1], int(sys.argv[2])))
