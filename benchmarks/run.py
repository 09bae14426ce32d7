"""Run the benchmarks and print a Markdown table: python -m benchmarks.run [NAME ...]

Each module has `measure()`, which returns its rows. It runs in a process of its own, and the peak memory is
that of the process with its children, baselines included, unless a row gives its own.
"""

from __future__ import annotations

import json
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.timing import run

NAMES = ("bounded", "rules", "tolls", "conjectures", "faults", "analyze", "design", "startup")
_PROGRAM = "import json, sys, benchmarks.{} as m; json.dump(m.measure(), open(sys.argv[1], 'w'))"


def main(names: list[str]) -> None:
    print("| Work | pbverify | Baseline | Its time | Baseline / pbverify | Peak memory | Note |")
    print("|---|---|---|---|---|---|---|")
    for name in names or NAMES:
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, "rows.json")
            done = run([sys.executable, "-c", _PROGRAM.format(name), str(file)])
            if done.status:
                raise subprocess.CalledProcessError(done.status, name)
            rows = json.loads(file.read_text())
        for row in rows:
            ours, theirs = row["ours_seconds"], row["baseline_seconds"]
            cells = [
                row["work"],
                f"{ours:.3g} s",
                row["baseline"] or "",
                f"{theirs:.3g} s" if theirs else "",
                f"{theirs / ours:.3g}" if theirs else "",
                f"{row.get('peak_mb', done.peak_mb)} MB",
                row["note"],
            ]
            print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
