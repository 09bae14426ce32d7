"""The cheapest fees that keep each agent inside a given set of nodes.

Working backwards, each edge out of her set pays just enough to look worse than the edge she prefers inside
it. For a single agent lower remaining costs never hurt, so no other fees with that set need less reward: for
one bias or a variable one the optimum is the least of these rewards, and depends on min B and max B alone.
For several agents it is an upper bound.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction
from typing import Any

from pbverify.algorithms.optimum.enclosure import JUST_ABOVE, Optimum, charged, offered, reward_of
from pbverify.algorithms.optimum.infinitesimal import MARGIN, ZERO, Near
from pbverify.model.graph import Edge, Node, TaskGraph

Agent = tuple[Fraction, Fraction]  # the least and the greatest bias that she may hold at any node
Pens = Mapping[Agent, Collection[Node]]  # each holds the source, the target and a way on from every node

_MARGIN_DIGITS = (0, *(3 * 2**k for k in range(15)))


def with_tolls(
    costs: Mapping[Node, Any],
    distance: Mapping[Node, Any],
    visitors: Sequence[tuple[Any, Any, Collection[Node]]],
    margin: Any,
) -> dict[Node, Any] | None:
    """The costs of one node's edges, raised until each visitor (low bias, high bias, pen) stays in her pen.

    None if the visitors keep pushing one another. The numbers may be floats.
    """
    first = dict(costs)
    for _ in range(len(visitors) + 1):
        stable = True
        for low, high, pen in visitors:
            way = min((w for w in first if w in pen), key=lambda w: first[w] + distance[w] * high)
            for w in first:
                if w not in pen:
                    bias = high if distance[way] > distance[w] else low
                    tie = first[way] + (distance[way] - distance[w]) * bias
                    if first[w] <= tie:
                        first[w], stable = tie + margin, False
        if stable or len(visitors) == 1:
            return first
    return None


def fenced(best: Optimum, pens: Pens) -> Optimum:
    """`best` after trying the fences around `pens`, with a margin small enough to come close to the limit."""
    found = _fences(best.instance.graph, pens)
    if found is None or found[1].value > best.upper:
        return best
    fees, limit = found
    for digits in _MARGIN_DIGITS:
        amounts = {edge: max(Fraction(0), fee.value + fee.drift / 10**digits) for edge, fee in fees.items()}
        instance = charged(best.instance, amounts)
        if reward_of(instance) <= limit.value * (JUST_ABOVE if limit.drift > 0 else 1):
            return offered(best, instance, min(limit.value, reward_of(instance)))
    raise AssertionError(f"the verifier rejects the fences for the reward {limit.value}")


def fenced_reward(graph: TaskGraph, agent: Agent, pen: Collection[Node]) -> Fraction:
    """The infimum of the rewards at which some fees keep one agent going at every node of `pen`."""
    found = _fences(graph, {agent: pen})
    assert found is not None
    return found[1].value


def _fences(graph: TaskGraph, pens: Pens) -> tuple[dict[Edge, Near], Near] | None:
    """The fees, and the reward that every agent needs anywhere in her pen."""
    reward = ZERO
    distance = {graph.target: reward}
    fees = {}
    for v in reversed(graph.nodes[:-1]):
        costs = {w: Near(graph.edges[v, w]) for w in graph.successors(v)}
        visitors = [(low, high, pen) for (low, high), pen in pens.items() if v in pen]
        first = with_tolls(costs, distance, visitors, MARGIN)
        if first is None:
            return None
        for low, _, _ in visitors:
            reward = max(reward, min(first[w] * (1 / low) + distance[w] for w in first))
        distance[v] = min(first[w] + distance[w] for w in first)
        fees.update({(v, w): first[w] - costs[w] for w in first if first[w] != costs[w]})
    return fees, reward
