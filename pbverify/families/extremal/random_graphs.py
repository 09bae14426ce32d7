"""Small random changes to a graph."""

from __future__ import annotations

from fractions import Fraction
from itertools import count
from random import Random

from pbverify.model.graph import TaskGraph


def changed(graph: TaskGraph, max_nodes: int, rng: Random) -> TaskGraph:
    """`graph` with one cost changed, one edge added or dropped, or one more node."""
    edges = dict(graph.edges)
    (v, w), cost = rng.choice(list(edges.items()))
    other = rng.choice(list(edges.values()))
    tail, head = (graph.nodes[i] for i in sorted(rng.sample(range(len(graph.nodes)), 2)))
    move = rng.random()
    if move < 0.2 and len(graph.nodes) < max_nodes:
        new = next(name for i in count() if (name := f"n{i}") not in graph.nodes)
        if move < 0.1:
            edges |= {(v, new): other, (new, w): edges.pop((v, w))}
        else:
            edges |= {(tail, new): Fraction(0), (new, head): cost + other}
    elif move < 0.3:
        edges[tail, head] = other
    elif move < 0.4 and len(graph.successors(v)) > 1:
        del edges[v, w]
    else:
        # Steps of a power of ten keep the costs readable.
        step = Fraction(10) ** (len(str(int(max(cost, other)))) - rng.randint(1, 3))
        edges[v, w] = max(Fraction(0), cost + step * rng.choice((-3, -1, 1, 3)))
    return TaskGraph(edges, source=graph.source, target=graph.target)
