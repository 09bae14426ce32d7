"""The best fees that keep the agent inside a given set of nodes, whatever her bias does on the way.

Working backwards, each edge out of the set pays just enough to look worse than the edge she prefers inside
it. Lower remaining costs never hurt, so no other fees with the same set need less reward. For one bias or a
variable one the optimum is therefore the least of these rewards over all sets, and it depends on min B and
max B alone. For an uncertain bias it is an upper bound.
"""

from __future__ import annotations

from collections.abc import Collection
from fractions import Fraction

from pbverify.algorithms.optimum.enclosure import JUST_ABOVE, Optimum, charged, offered, reward_of
from pbverify.model.bias import BiasSet
from pbverify.model.graph import Edge, Node, TaskGraph

_MARGIN_DIGITS = (0, *(3 * 2**k for k in range(15)))


def fence(
    graph: TaskGraph, biases: BiasSet, inside: Collection[Node], margin: Fraction = Fraction(0)
) -> tuple[dict[Edge, Fraction], Fraction]:
    """Fees that make each way out of `inside` worse by `margin`, and the reward she needs within it.

    `inside` holds the source, the target, and a successor of each of its other nodes. A margin of 0 leaves
    ties, and gives the limit of the reward as the margin shrinks.
    """
    cost, low, high = graph.edges, biases.min, biases.max
    distance = {graph.target: Fraction(0)}
    fees: dict[Edge, Fraction] = {}
    perceived = Fraction(0)
    for v in reversed(graph.nodes[:-1]):
        first = {w: cost[v, w] for w in graph.successors(v)}
        if v in inside:
            ways = [(first[w], distance[w]) for w in first if w in inside]
            perceived = max(perceived, min(c + low * d for c, d in ways))
            c, d = min(ways, key=lambda way: way[0] + high * way[1])
            for w in first:
                tie = c + (high if d > distance[w] else low) * (d - distance[w])
                if w not in inside and first[w] <= tie:
                    fees[v, w] = tie + margin - first[w]
                    first[w] = tie + margin
        distance[v] = min(first[w] + distance[w] for w in first)
    return fees, perceived / low


def fenced(best: Optimum, inside: Collection[Node], *, reach: bool = False) -> Optimum:
    """`best` after trying a fence around `inside`. With `reach`, the caller knows its limit is attained."""
    graph, biases = best.instance.graph, best.instance.biases
    limit = fence(graph, biases, inside)[1]
    if limit > best.upper:
        return best
    for digits in _MARGIN_DIGITS:
        instance = charged(best.instance, fence(graph, biases, inside, Fraction(1, 10**digits))[0])
        if reward_of(instance) <= (limit if reach else limit * JUST_ABOVE):
            return offered(best, instance, min(limit, reward_of(instance)))
    raise AssertionError(f"the verifier rejects the fences for the reward {limit}")
