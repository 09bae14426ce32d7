"""The agent on a few nodes of a larger graph, as formulas in their costs. With numbers, they are booleans."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from pbverify.model.graph import Edge, Node
from pbverify.trusted.terms import Formula, Real, and_, implies, or_, real


@dataclass(frozen=True)
class Sketch:
    """Edges with their costs, fees included.

    `ends` stands for the rest of the graph. For each node but t whose edges are left out, it gives the
    distance to t and whether she is sure to finish from there.
    """

    costs: Mapping[Edge, Real]
    ends: Mapping[Node, tuple[Real, Formula]] = field(default_factory=dict)

    def with_fee(self, edge: Edge, fee: Real) -> Sketch:
        return replace(self, costs={**self.costs, edge: self.costs[edge] + fee})

    def with_any_fees(self) -> tuple[Sketch, Formula]:
        """An unknown fee on each edge, and the premise that none is negative."""
        fees = {(v, w): real(f"fee.{v}.{w}") for v, w in self.costs}
        charged = replace(self, costs={edge: cost + fees[edge] for edge, cost in self.costs.items()})
        return charged, and_(*(fee >= 0 for fee in fees.values()))

    def at_most(self, node: Node, bound: Real) -> Formula:
        """The distance from `node` to t is at most `bound`."""
        return or_(*(length <= bound for length in self._lengths(node)))

    def at_least(self, node: Node, bound: Real) -> Formula:
        return and_(*(length >= bound for length in self._lengths(node)))

    def may_take(self, edge: Edge, bias: Real) -> Formula:
        """No edge from the same node has a lower perceived cost."""
        plans = list(self._plans(edge[0], bias))
        return or_(*(and_(*(cost <= other for _, other in plans)) for head, cost in plans if head == edge[1]))

    def finishes(self, node: Node, reward: Real, *biases: Real) -> Formula:
        """She does not quit from `node` on, with any ties and any of `biases` at each node."""
        if node == "t" or node in self.ends:
            return node == "t" or self.ends[node][1]
        goes_on = (or_(*(cost <= bias * reward for _, cost in self._plans(node, bias))) for bias in biases)
        arrives = (
            implies(self.may_take((v, w), bias), self.finishes(w, reward, *biases))
            for v, w in self.costs
            for bias in biases
            if v == node
        )
        return and_(*goes_on, *arrives)

    def _plans(self, node: Node, bias: Real) -> Iterator[tuple[Node, Real]]:
        """The first step and the perceived cost of each path from `node`."""
        for (v, w), cost in self.costs.items():
            if v == node:
                yield from ((w, cost + bias * length) for length in self._lengths(w))

    def _lengths(self, node: Node) -> list[Real]:
        if node == "t" or node in self.ends:
            return [0 if node == "t" else self.ends[node][0]]
        return [cost for _, cost in self._plans(node, 1)]
