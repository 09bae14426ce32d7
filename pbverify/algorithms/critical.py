"""Critical node sets (Section 4.2), with the definition and the decision procedure repaired.

A set W with the source and the target is critical for the reward r if each of its other nodes has a path to
the target inside W whose first edge plus b times the rest is at most b * r.
"""

from __future__ import annotations

from collections.abc import Collection
from fractions import Fraction

from pbverify.errors import InputError
from pbverify.model.bias import Biases, as_biases
from pbverify.model.graph import Edge, Node, TaskGraph, as_graph
from pbverify.model.numbers import Number, non_negative


def critical_node_set(graph: TaskGraph, biases: Biases, reward: Number) -> frozenset[Node] | None:
    """The largest critical node set for `reward`, or None if there is none."""
    graph = as_graph(graph)
    strains = _strains(graph, as_biases(biases).min, non_negative(reward, "the reward"))
    return frozenset(strains) if graph.source in strains else None


def critical_fees(graph: TaskGraph, nodes: Collection[Node], reward: Number) -> dict[Edge, Fraction]:
    """The fees of Proposition 4, which keep the agent inside `nodes`."""
    barrier = non_negative(reward, "the reward") + 1
    inside = set(nodes)
    return {(v, w): barrier for v, w in as_graph(graph).edges if v in inside and w not in inside}


def critical_reward(graph: TaskGraph, biases: Biases) -> Fraction:
    """r(G, B^V) when 1 is in B: the least reward with a critical node set. It is always attained."""
    graph, biases = as_graph(graph), as_biases(biases)
    if biases.max != 1:
        raise InputError(f"critical node sets give the least reward only if 1 is a bias, and B is {biases}")
    # `high` always has a set and nothing below `low` has one. Both ends move to values that some set
    # needs exactly, of which there are finitely many, so the bisection ends on the answer.
    low, high = Fraction(0), max(_strains(graph, biases.min, None).values())
    while low < high:
        refused: list[Fraction] = []
        strains = _strains(graph, biases.min, (low + high) / 2, refused)
        if graph.source in strains:
            high = max(strains.values())
        else:
            low = min(refused)
    return high


def _strains(
    graph: TaskGraph, bias: Fraction, reward: Fraction | None, refused: list[Fraction] | None = None
) -> dict[Node, Fraction]:
    """The repaired DecideCriticalNodeSet: the nodes it keeps, with the reward each needs among them."""
    cost = graph.edges
    delta = {graph.target: Fraction(0)}
    strains = {graph.target: Fraction(0)}
    for v in reversed(graph.nodes[:-1]):
        options = [(cost[v, w], delta[w]) for w in graph.successors(v) if w in delta]
        if not options:
            continue
        strain = min(first / bias + rest for first, rest in options)
        if reward is None or strain <= reward:
            strains[v] = strain
            delta[v] = min(first + rest for first, rest in options)
        elif refused is not None:
            refused.append(strain)
    return strains
