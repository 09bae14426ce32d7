"""A graph cut down to its forks, with whole numbers for costs.

Nobody chooses anything between two forks, so each stretch there is summed up once. Whole numbers matter
because each toll on a path lengthens the denominators, and reducing long fractions takes most of the time.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from pbverify.model.graph import Node, TaskGraph

Agent = tuple[Fraction, Fraction]  # the least and the greatest bias that she may hold at any node

_MAX_BITS = 2**29  # for one number at each fork


class Stretch(NamedTuple):
    """The way from a node to the next fork, `head`, which is empty if the node is a fork.

    `peaks` has for each agent the most reward that she needs on it if the distance of `head` is 0, times the
    numerator of her least bias.
    """

    length: int
    head: int
    peaks: tuple[int, ...]


class ForkArc(NamedTuple):
    """An edge from a fork to `node`, and the stretch from there."""

    node: Node
    cost: int
    length: int
    head: int
    peaks: tuple[int, ...]


class Skeleton:
    """`forks` are the source, the nodes with a choice and the target, and go by their place in that list.

    Costs count steps of 1/`whole`. Steps that are `fine` times smaller can also express each least toll,
    unless that would take too much memory. The agents are one with a variable bias, or fixed ones in order.
    """

    def __init__(self, graph: TaskGraph, agents: Sequence[Agent]) -> None:
        self.graph, self.agents = graph, agents
        self.ratios = [(*low.as_integer_ratio(), *high.as_integer_ratio()) for low, high in agents]
        self.whole = math.lcm(*{cost.denominator for cost in graph.edges.values()})
        cost = {edge: c.numerator * (self.whole // c.denominator) for edge, c in graph.edges.items()}
        self.forks = [v for v in graph.nodes if v == graph.source or len(graph.successors(v)) != 1]
        self.target = len(self.forks) - 1
        self.stretches = {v: Stretch(0, k, (0,) * len(agents)) for k, v in enumerate(self.forks)}
        for v in reversed(graph.nodes):
            if v not in self.stretches:
                (w,) = graph.successors(v)
                first, (length, head, peaks) = cost[v, w], self.stretches[w]
                needs = [q * first + p * length for p, q, _, _ in self.ratios]
                self.stretches[v] = Stretch(first + length, head, tuple(map(max, peaks, needs)))
        self.arcs = [
            [ForkArc(w, cost[v, w], *self.stretches[w]) for w in graph.successors(v)] for v in self.forks
        ]
        self.fine = self._fine()

    def _fine(self) -> int:
        """A toll multiplies a distance by a greatest bias, at most once for each fork on a path."""
        depth = [0] * len(self.forks)
        for v in reversed(range(self.target)):
            depth[v] = 1 + max(depth[arc.head] for arc in self.arcs[v])
        base = math.lcm(*(high.denominator for _, high in self.agents))
        times = min(depth[0], _MAX_BITS // (len(self.forks) * base.bit_length()))
        return int(2 * math.lcm(*(part for ratio in self.ratios for part in ratio)) * base**times)
