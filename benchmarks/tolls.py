"""Fees on large graphs: what the denominators of tapered tolls cost, and a rule along a long path."""

from __future__ import annotations

import json
import random
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import pbverify as pb
from benchmarks.timing import PBVERIFY, row, run

BIASES = "1/20..1/2"
RULE = f"{Path(__file__).parent.parent / 'properties' / 'toll_rules.py'}::theorem_1_sharp"


def trapped(size: int) -> pb.TaskGraph:
    """A light path with a trap of its own cost at each node, so that a third of the edges have a toll."""
    draw, steps, edges = random.Random(0), size // 3, []
    for i in range(steps):
        edges += [(i, i + 1, 1000), (i, -i - 1, 0), (-i - 1, steps, draw.randint(10**6, 10**6 + 900))]
    return pb.TaskGraph(edges)


def measure() -> list[dict[str, Any]]:
    rows = []
    paper, tapered = (run([sys.executable, "-m", "benchmarks.tolls", kind]) for kind in ("paper", "tapered"))
    for work, ours, theirs in zip(
        ("approximate", "analyze"), json.loads(tapered.output), json.loads(paper.output), strict=True
    ):
        work, note = f"`{work}`, tapered tolls, 200,000 edges", f"the baseline takes {paper.peak_mb} MB"
        rows.append(row(work, ours, "the paper's tolls", theirs, note, peak_mb=tapered.peak_mb))
    for size in (10_000, 100_000):
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, "graph.json")
            detour = [(i, i + 1, 1) for i in range(size)]  # the cheapest way, which ends in a dear edge
            edges = [*detour, (size, "t", 8 * size), *((f"m{i}", f"m{i + 1}", size) for i in range(10))]
            graph = pb.TaskGraph([*edges, (0, "m0", 0), ("m10", "t", 0)])
            pb.write_instance(pb.Instance(graph), file)
            done = run([*PBVERIFY, "design", str(file), "--bias", BIASES, "--variant", RULE, "--json"])
        assert done.status == 0
        rows.append(
            row(f"`design --variant`, a detour of {size:,} nodes", done.seconds, peak_mb=done.peak_mb)
        )
    return rows


if __name__ == "__main__":
    graph, start = trapped(200_000), time.perf_counter()
    design, designed = pb.approximate(graph, BIASES, tapered=sys.argv[1] == "tapered"), time.perf_counter()
    assert pb.analyze(graph, BIASES, fees=design.fees, reward=design.reward).motivating
    assert sum(fee > 0 for fee in design.fees.values()) > 60_000
    print(json.dumps([designed - start, time.perf_counter() - designed]))
