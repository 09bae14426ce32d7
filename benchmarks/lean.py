"""How many rules Lean accepts, true and false, and how long it takes: python -m benchmarks.lean [FILE.py ...]

A time is that of writing the Lean files and checking them, given the verdict and the built library.
"""

from __future__ import annotations

import statistics
import sys
import time
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from benchmarks.rules import FILES
from benchmarks.timing import row
from pbverify.export.lean.lake import Lean, find_lake
from pbverify.export.lean.project import Sources
from pbverify.runner.checking import check_claims
from pbverify.user.load import load_claims

SECONDS = 600
_BUILD = Sources(
    "import Planning.Rule\ndef Statement (K : Type) [Planning.OrderedField K] := True\n",
    "import Statement\nimport Planning.Rules.Proved\nimport Planning.Rules.Refuted\n"
    "theorem verdict (K : Type) [Planning.OrderedField K] : Statement K := trivial\n",
)


def rows(files: Iterable[Path]) -> Iterator[dict[str, Any]]:
    lean, times, count = Lean(find_lake(), SECONDS), [], 0
    lean.verify(_BUILD)
    for claim in (claim for file in files for claim in load_claims(file)):
        (result,) = check_claims([claim], timeout=120).results
        start, count = time.perf_counter(), count + 1
        checked = lean.checked(result)
        seconds = time.perf_counter() - start
        times += [seconds] * (checked.lean == "accepted")
        yield row(claim.name, seconds, note=f"{result.verdict}, {checked.lean} {checked.lean_note}".strip())
    yield row(
        "median of the accepted", statistics.median(times or [0]), note=f"{len(times)} of {count} accepted"
    )


def measure() -> list[dict[str, Any]]:
    return list(rows(FILES))


if __name__ == "__main__":
    for found in rows(map(Path, sys.argv[1:])) if sys.argv[1:] else measure():
        print(f"{found['work']}: {found['ours_seconds']:.1f} s, {found['note']}", flush=True)
