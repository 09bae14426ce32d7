"""The model worked out slowly from its definitions. It calls none of the functions that it is set against."""

from __future__ import annotations

from collections.abc import Callable, Collection, Container, Iterable, Mapping
from fractions import Fraction
from itertools import combinations, pairwise

from pbverify.model.graph import Edge, Node
from pbverify.model.instance import Instance
from pbverify.model.numbers import least


class ByDefinition:
    """One instance with its fees paid. `distance` is D."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.graph = instance, instance.graph
        self.inner = self.graph.nodes[:-1]
        self.b = min(low for low, _ in instance.biases.intervals)
        self.cost = {edge: cost + instance.fees.get(edge, 0) for edge, cost in self.graph.edges.items()}
        self.heads: dict[Node, list[Node]] = {v: [] for v in self.graph.nodes}
        for v, w in self.cost:
            self.heads[v].append(w)
        self.distance = self.within(self.graph.nodes)

    def within(self, nodes: Collection[Node]) -> dict[Node, Fraction]:
        """The cheapest cost to the target inside `nodes`, for those of them that have such a path."""
        inside, rest = set(nodes), {self.graph.target: Fraction(0)}
        for v in reversed(self.inner):
            if v in inside and (totals := [self.cost[v, w] + rest[w] for w in self.heads[v] if w in rest]):
                rest[v] = least(totals)
        return rest

    def perceived(self, v: Node, bias: Fraction) -> dict[Node, Fraction]:
        return {w: self.cost[v, w] + bias * self.distance[w] for w in self.heads[v]}

    def needs(self, v: Node, bias: Fraction) -> Fraction:
        """The least reward at which she goes on at v."""
        return least(self.perceived(v, bias).values() or [Fraction(0)]) / bias

    def preferred(self, v: Node, bias: Fraction) -> list[Node]:
        options = self.perceived(v, bias)
        lowest = least(options.values() or [Fraction(0)])
        return [w for w, option in options.items() if option <= lowest]

    def reached_by(self, edges: Container[Edge]) -> dict[Node, Node]:
        """The nodes that `edges` lead to from the source, each with a node before it."""
        before = {self.graph.source: self.graph.source}
        for v in self.inner:
            if v in before:
                before.update({w: v for w in self.heads[v] if (v, w) in edges})
        return before

    def ties(self, v: Node) -> set[Fraction]:
        """The biases at which two edges of v look equally good."""
        return {
            (self.cost[v, y] - self.cost[v, x]) / (self.distance[x] - self.distance[y])
            for x, y in combinations(self.heads[v], 2)
            if self.distance[x] != self.distance[y]
        }

    def telling(self, nodes: Iterable[Node]) -> list[Fraction]:
        """The members of B that are ties at `nodes` or ends of B, and a member between any two neighbours."""
        intervals = self.instance.biases.intervals
        points = {end for interval in intervals for end in interval}
        if any(low < high for low, high in intervals):
            points.update(*map(self.ties, nodes))
            points |= {(low + high) / 2 for low, high in pairwise(sorted(points))}
        return sorted(x for x in points if any(low <= x <= high for low, high in intervals))

    def choosers(self) -> dict[Edge, list[Fraction]]:
        """E': each edge that some member of B prefers, with such members. The first is min(B_e and B)."""
        found: dict[Edge, list[Fraction]] = {}
        for v in self.inner:
            for bias in self.telling([v]):
                for w in self.preferred(v, bias):
                    found.setdefault((v, w), []).append(bias)
        return found

    def onward(self, rest: Mapping[Node, Fraction], bias: Fraction | int) -> dict[Node, Fraction]:
        """The least (first edge / bias + rest) at each node that has an edge to one of `rest`."""
        totals = {
            v: [self.cost[v, w] / bias + rest[w] for w in self.heads[v] if w in rest] for v in self.inner
        }
        return {v: min(options) for v, options in totals.items() if options}

    def efforts(self, nodes: Collection[Node]) -> dict[Node, Fraction]:
        """The least (first edge / b + rest) of the paths that go on inside `nodes`, where there is one."""
        return self.onward(self.within(nodes), self.b)

    def largest_critical(self, bearable: Callable[[Fraction], bool]) -> frozenset[Node] | None:
        """Strike out the nodes whose effort is not `bearable`, until none is left or the source is gone."""
        nodes = frozenset(self.graph.nodes)
        while self.graph.source in nodes:
            kept = {v for v, effort in self.efforts(nodes).items() if v in nodes and bearable(effort)}
            if len(kept) + 1 == len(nodes):
                return nodes
            nodes = frozenset({*kept, self.graph.target})
        return None
