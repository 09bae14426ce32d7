"""Graphs whose optimum is above alpha/b, disguised so that no method can rely on names or exact costs."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from random import Random

from pbverify.model.bias import BiasSet, Model
from pbverify.model.graph import TaskGraph
from pbverify.model.instance import Instance

BIASES = BiasSet.parse("1/10,1/2,9/10")


def disguised(instance: Instance, seed: int, noise: Fraction = Fraction(1, 1000)) -> Instance:
    """Names and edges in random order, and each cost changed by up to `noise` times itself."""
    rng, graph = Random(seed), instance.graph
    names = dict(zip(graph.nodes, rng.sample(range(len(graph.nodes)), len(graph.nodes)), strict=True))
    edges = [
        (names[v], names[w], cost * (1 + noise * Fraction(rng.randint(-1000, 1000), 1000)))
        for (v, w), cost in graph.edges.items()
    ]
    rng.shuffle(edges)
    return replace(instance, graph=TaskGraph(edges))


def random_graph(nodes: int, seed: int) -> TaskGraph:
    """Three edges a node, each at most five nodes long. Short edges make long paths, where tolls matter."""
    rng = Random(seed)
    edges = {(i, i + 1) for i in range(nodes - 1)}
    while len(edges) < 3 * nodes:
        tail = rng.randrange(nodes - 1)
        edges.add((tail, min(nodes - 1, tail + rng.randint(1, 5))))
    return TaskGraph({edge: rng.randint(0, 20) for edge in sorted(edges)})


def trapped(nodes: int, seed: int, model: Model = "uncertain") -> Instance:
    """A random graph in which each third node also has a trap: a free edge, then a dear one far ahead.

    The trap costs a third to two thirds of the cheapest way to its end, so most agents are tempted.
    """
    rng, main = Random(seed), nodes * 3 // 4
    edges = {(i, i + 1): rng.randint(5, 20) for i in range(main - 1)}
    for _ in range(main):
        tail = rng.randrange(main - 1)
        head = min(main - 1, tail + rng.randint(2, 4))
        edges[tail, head] = (head - tail) * rng.randint(8, 20)
    for trap, tail in enumerate(rng.sample(range(main - 2), nodes - main), main):
        head = min(main - 1, tail + rng.randint(2, main // 2))
        edges[tail, trap] = 0
        edges[trap, head] = (head - tail) * rng.randint(4, 8)
    return Instance(TaskGraph(edges, source=0, target=main - 1), BIASES, model)
