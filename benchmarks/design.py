"""`design --exact` on random graphs with three biases, against Z3's optimiser on the plain encoding."""

from __future__ import annotations

import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import count
from random import Random
from statistics import median
from typing import Any

from pbverify.algorithms.approx import lower_bound
from pbverify.algorithms.optimum import optimum
from pbverify.model.bias import BiasSet, Model
from pbverify.model.graph import TaskGraph
from pbverify.smt.terms import Formula, Printer, and_, boolean, eq, implies, or_, real

BIASES = BiasSet.parse("1/10,1/2,9/10")
TIME_LIMIT = 10
BASELINE_LIMIT = 30
GRAPHS = 60

_OPTIMISE = (
    "import sys, z3; o = z3.Optimize(); o.from_string(sys.stdin.read());"
    "goal = o.minimize(z3.Real('reward')); o.check(); print(goal.value())"
)


def random_graph(nodes: int, seed: int) -> TaskGraph:
    """Three edges a node, each at most five nodes long. Short edges make long paths, where tolls matter."""
    rng = Random(seed)
    edges = {(i, i + 1) for i in range(nodes - 1)}
    while len(edges) < 3 * nodes:
        tail = rng.randrange(nodes - 1)
        edges.add((tail, min(nodes - 1, tail + rng.randint(1, 5))))
    return TaskGraph({edge: rng.randint(0, 20) for edge in sorted(edges)})


def plain_encoding(graph: TaskGraph, biases: Sequence[Fraction], model: Model) -> Iterator[Formula]:
    """'The fees motivate at the reward', straight from the definitions and with no pruning."""
    index = {v: i for i, v in enumerate(graph.nodes)}
    distance = {v: real(f"d.{i}") for v, i in index.items()}
    yield eq(distance[graph.target], 0)
    for v in graph.nodes[:-1]:
        first = {w: real(f"charged.{index[v]}.{index[w]}") for w in graph.successors(v)}
        yield and_(*(first[w] >= graph.edges[v, w] for w in first))
        yield and_(*(distance[v] <= first[w] + distance[w] for w in first))
        yield or_(*(distance[v] >= first[w] + distance[w] for w in first))
        for k, bias in enumerate(biases):
            agent = k if model == "uncertain" else 0
            here = v == graph.source or boolean(f"at.{agent}.{index[v]}")
            seen = {w: first[w] + bias * distance[w] for w in first}
            yield implies(here, or_(*(cost <= bias * real("reward") for cost in seen.values())))
            for w in first:
                preferred = and_(*(seen[w] <= cost for cost in seen.values()))
                yield implies(and_(here, preferred), boolean(f"at.{agent}.{index[w]}"))


def measure() -> list[dict[str, Any]]:
    """For each size, one row for graphs whose optimum is alpha/b and one for graphs that need the solver."""
    rows = []
    for nodes in (60, 100):
        kinds: dict[bool, list[tuple[float, TaskGraph]]] = {True: [], False: []}
        inexact = 0
        for seed in count():
            if seed >= GRAPHS and all(kinds.values()):
                break
            graph = random_graph(nodes, seed)
            started = time.perf_counter()
            best = optimum(graph, BIASES, timeout=TIME_LIMIT)
            kinds[best.upper == lower_bound(graph, BIASES)].append((time.perf_counter() - started, graph))
            inexact += best.attained is None
        for easy, runs in kinds.items():
            seconds, graph = runs[0]
            baseline = _baseline(graph)
            times = [run[0] for run in runs]
            kind = "equal to alpha/b" if easy else "above alpha/b"
            rows.append(
                {
                    "work": f"design --exact, {nodes} nodes, {3 * nodes} edges, optimum {kind}",
                    "ours_seconds": seconds,
                    "baseline": "Z3's optimiser on the plain encoding",
                    "baseline_seconds": baseline or BASELINE_LIMIT,
                    "note": f"the first of {len(runs)} such among {seed}: median {median(times):.2f} s, "
                    f"slowest {max(times):.2f} s; {inexact} of {seed} not exact within {TIME_LIMIT} s"
                    + ("" if baseline else f"; the baseline was stopped at {BASELINE_LIMIT} s"),
                }
            )
    return rows


def _baseline(graph: TaskGraph) -> float | None:
    """Seconds in a process of its own, or None if it had to be killed."""
    script = Printer().script(plain_encoding(graph, BIASES.endpoints, "uncertain"))
    started = time.perf_counter()
    try:
        subprocess.run(
            [sys.executable, "-c", _OPTIMISE],
            input=script.replace("(check-sat)", "").encode(),
            capture_output=True,
            timeout=BASELINE_LIMIT,
            check=True,
        )
    except subprocess.TimeoutExpired:
        return None
    return time.perf_counter() - started
