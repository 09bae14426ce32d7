"""`analyze` with an interval of biases, against networkx's Dijkstra on the same exact costs."""

from __future__ import annotations

import gc
import json
import random
import sys
import tempfile
import time
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path
from typing import Any

import pbverify as pb
from benchmarks.timing import PBVERIFY, row, run

BIASES = "1/100..1"
Edges = list[tuple[int, int, Fraction]]


def sparse(size: int) -> Edges:
    """A path with three more edges from each node to the next fifty, and costs with two decimals."""
    draw, nodes = random.Random(0), size // 4
    heads = ({1, *draw.sample(range(2, 51), 3)} for _ in range(nodes))
    pairs = dict.fromkeys((v, min(v + step, nodes)) for v, steps in enumerate(heads) for step in steps)
    return [(v, w, Fraction(draw.randint(0, 10_000), 100)) for v, w in pairs]


def crossings(size: int) -> Edges:
    """Diamonds in series whose two sides tie at different biases: she reaches every node, and B' is large."""
    draw, edges = random.Random(0), []
    for v in range(0, 3 * (size // 4), 3):
        later = draw.randint(1000, 9000)
        now = draw.randint(later // 50, later - 1)
        edges += [(v, v + 1, 0), (v + 1, v + 3, later), (v, v + 2, now), (v + 2, v + 3, 0)]
    return [(v, w, Fraction(cost, 100)) for v, w, cost in edges]


def measure() -> list[dict[str, Any]]:
    rows = []
    for shape in (sparse, crossings):
        for size in (200_000, 2_000_000):
            ours, theirs = (
                run([sys.executable, "-m", "benchmarks.analyze", side, shape.__name__, str(size)])
                for side in ("ours", "networkx")
            )
            work = f"`pb.analyze`, {shape.__name__}, {size:,} edges"
            seconds = [json.loads(done.output) for done in (ours, theirs)]
            note = f"with building the graph: {sum(seconds[0]):.3g} s against {sum(seconds[1]):.3g} s"
            rows.append(row(work, seconds[0][1], "networkx", seconds[1][1], note, peak_mb=ours.peak_mb))
    return [*rows, _from_file(rows[0]["baseline_seconds"]), *_number_types()]


def _from_file(dijkstra: float) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "graph.json")
        pb.write_instance(pb.Instance(pb.TaskGraph(sparse(200_000))), file)
        done = run([*PBVERIFY, "analyze", str(file), "--bias", BIASES, "--json"])
    assert done.status == 0
    work, note = "the `analyze` command, sparse, 200,000 edges", "the baseline reads no file"
    return row(work, done.seconds, "networkx", dijkstra, note, peak_mb=done.peak_mb)


def _number_types() -> list[dict[str, Any]]:
    """The hot loop, a pass for cheapest costs, on each candidate type. Converting the costs counts."""
    from gmpy2 import mpq

    edges = sparse(200_000)[::-1]

    def sweep(convert: Callable[[Fraction], Any]) -> None:
        distance = {max(w for _, w, _ in edges): convert(Fraction(0))}
        for v, w, cost in edges:
            total = convert(cost) + distance[w]
            if v not in distance or total < distance[v]:
                distance[v] = total

    whole = _timed(lambda: sweep(lambda c: c.numerator * (100 // c.denominator)))[1]
    others = {"`Fraction`": lambda c: c, "gmpy2": lambda c: mpq(c.numerator, c.denominator)}
    work = "cheapest costs on scaled integers, 200,000 edges"
    return [row(work, whole, name, _timed(lambda f=f: sweep(f))[1]) for name, f in others.items()]


def _timed(work: Callable[[], Any]) -> tuple[Any, float]:
    gc.collect()
    start = time.perf_counter()
    return work(), time.perf_counter() - start


def _one(side: str, edges: Edges) -> list[float]:
    """The seconds to build the graph, and to work on it."""
    if side == "ours":
        graph, building = _timed(lambda: pb.TaskGraph(edges))
        return [building, _timed(lambda: pb.analyze(graph, BIASES))[1]]
    import networkx as nx

    reverse, building = _timed(lambda: nx.DiGraph((w, v, {"weight": cost}) for v, w, cost in edges))
    target = max(reverse)
    return [building, _timed(lambda: nx.single_source_dijkstra_path_length(reverse, target))[1]]


if __name__ == "__main__":
    print(
        json.dumps(
            _one(sys.argv[1], {"sparse": sparse, "crossings": crossings}[sys.argv[2]](int(sys.argv[3])))
        )
    )
