"""The agent on a few nodes of a larger graph, as formulas in their costs. With numbers, they are booleans."""

from __future__ import annotations

from collections.abc import Mapping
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
        others = self._all_plans(edge[0], bias)
        return or_(*(and_(*(cost <= other for other in others)) for cost in self.plans(edge, bias)))

    def plans(self, edge: Edge, bias: Real) -> list[Real]:
        """The perceived cost of each path that starts with `edge`."""
        return [self.costs[edge] + bias * length for length in self._lengths(edge[1])]

    def finishes(self, node: Node, reward: Real, *biases: Real) -> Formula:
        """She does not quit from `node` on, with any ties and any of `biases` at each node."""
        if node == "t" or node in self.ends:
            return node == "t" or self.ends[node][1]
        goes_on = (or_(*(cost <= bias * reward for cost in self._all_plans(node, bias))) for bias in biases)
        ways = [(edge, bias) for edge in self.costs if edge[0] == node for bias in biases]
        arrives = (implies(self.may_take(e, bias), self.finishes(e[1], reward, *biases)) for e, bias in ways)
        return and_(*goes_on, *arrives)

    def _all_plans(self, node: Node, bias: Real) -> list[Real]:
        return [cost for edge in self.costs if edge[0] == node for cost in self.plans(edge, bias)]

    def _lengths(self, node: Node) -> list[Real]:
        if node == "t" or node in self.ends:
            return [0 if node == "t" else self.ends[node][0]]
        return self._all_plans(node, 1)
