"""The values at the nodes of real graphs. A guess that is false at one need not trouble the solver."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from random import Random
from typing import Any

from pbverify.families.hard import hard_graphs
from pbverify.model.bias import BiasSet
from pbverify.model.graph import Edge, TaskGraph, node_names
from pbverify.model.instance import Instance
from pbverify.proof.definitions import KB
from pbverify.proof.language import Clues, Theorem
from pbverify.proof.tracing.stand_ins import KMIN
from pbverify.smt.probe import Model, real_solution
from pbverify.smt.substitution import variables
from pbverify.smt.terms import eq

_HARD_NODES, _RANDOM_GRAPHS = 24, 24
_BESIDE = Fraction(1, 1000)


def sampled_nodes(theorem: Theorem, clues: Clues) -> Iterator[Model]:
    """Each gives values to the constants, and to those fields of `any_node()` that the reference computes."""
    rng = Random(0)
    for biases in clues.samples:
        graphs = [*hard_graphs(biases, _HARD_NODES), *(detoured(biases, rng) for _ in range(_RANDOM_GRAPHS))]
        for graph in graphs:
            for valuation in theorem.reference(Instance(graph, biases)) if theorem.reference else ():
                for v in graph.nodes:
                    values: dict[str, Any] = {"$source@v": v == graph.source, "$target@v": v == graph.target}
                    values |= {f"{field}@v": at[v] for field, at in valuation.nodes.items() if v in at}
                    yield Model({**valuation.constants, **values})


def turning_points(clues: Clues) -> list[dict[str, Fraction]]:
    """The reciprocals of biases at which the rule branches, and just beside those."""
    points = []
    for turn in clues.turns:
        apart = [KMIN * 2 <= KB] if "kmin" not in variables(turn) else []
        replies = (real_solution([KMIN >= 1, KMIN <= KB, eq(turn, 0), *more]) for more in (apart, []))
        if model := next((reply.model for reply in replies if reply.status == "sat"), None):
            kbs = (model["kb"] * (1 + step * _BESIDE) for step in (0, 1, -1))
            points += [{"kb": kb, "k": kb, "kmin": model["kmin"]} for kb in kbs if kb >= model["kmin"]]
    return points


def detoured(biases: BiasSet, rng: Random) -> TaskGraph:
    """A path with a few detours, whose costs differ by about the factors that the biases tell apart."""
    scales = [
        *map(Fraction, (0, 0, 1, 1)),
        *(bias**power for bias in (biases.min, biases.max) for power in (-1, 1)),
    ]
    nodes = node_names(rng.randint(2, 7))
    edges: list[Edge] = list(pairwise(nodes))
    for _ in range(rng.randint(1, 4)):
        start, end = sorted(rng.sample(range(len(nodes)), 2))
        new = [f"w{len(nodes) + i}" for i in range(rng.randint(0, 3))]
        edges += pairwise([nodes[start], *new, nodes[end]])
        nodes[end:end] = new
    return TaskGraph({edge: Fraction(rng.randint(2, 8), 4) * rng.choice(scales) for edge in edges})
