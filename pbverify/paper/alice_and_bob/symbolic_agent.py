"""An agent on one small graph whose bias and fees may be polynomials, so that what she does is a formula.

With numbers throughout, each formula folds to a boolean and distances come from the reference model.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise

from pbverify.model.graph import Edge, Node, TaskGraph
from pbverify.model.paths import cheapest_costs
from pbverify.trusted.terms import Formula, Real, Term, and_, eq, implies, not_, or_

Path = tuple[Node, ...]


def paths(graph: TaskGraph, start: Node) -> Iterator[Path]:
    """Every path from `start` to the target."""
    if start == graph.target:
        yield (start,)
    for w in graph.successors(start):
        yield from ((start, *rest) for rest in paths(graph, w))


@dataclass(frozen=True, eq=False)
class Planner:
    graph: TaskGraph
    bias: Real
    fees: Mapping[Edge, Real] = field(default_factory=dict)

    def cost(self, path: Path) -> Real:
        """What `path` really costs, with the fees."""
        return sum((self.graph.edges[edge] + self.fees.get(edge, 0) for edge in pairwise(path)), Fraction(0))

    def plan(self, path: Path) -> Real:
        """What `path` seems to cost at its first node."""
        return self.cost(path[:2]) + self.bias * self.cost(path[1:])

    def plans(self, v: Node, w: Node) -> list[Real]:
        """Perceived costs, of which d_beta(v, w) is the least."""
        numbers = {edge: fee for edge, fee in self.fees.items() if not isinstance(fee, Term)}
        if isinstance(self.bias, Term) or len(numbers) < len(self.fees):
            return [self.plan((v, *rest)) for rest in paths(self.graph, w)]
        return [self.cost((v, w)) + self.bias * cheapest_costs(self.graph, fees=numbers)[w]]

    def within(self, v: Node, w: Node, bound: Real) -> Formula:
        """d_beta(v, w) <= bound."""
        return or_(*(plan <= bound for plan in self.plans(v, w)))

    def perceives(self, v: Node, w: Node, value: Real) -> Formula:
        """d_beta(v, w) = value."""
        plans = self.plans(v, w)
        return and_(or_(*(eq(plan, value) for plan in plans)), *(plan >= value for plan in plans))

    def may_take(self, v: Node, w: Node) -> Formula:
        """d_beta(v, w) = d_beta(v)."""
        rivals = [plan for other in self.graph.successors(v) for plan in self.plans(v, other)]
        return and_(*(self.within(v, w, rival) for rival in rivals))

    def follows(self, path: Path) -> Formula:
        """From the start of `path` she takes its edges, and no tie lets her leave it."""
        exits = ((v, other) for v, w in pairwise(path) for other in self.graph.successors(v) if other != w)
        return and_(*(not_(self.may_take(*edge)) for edge in exits))

    def favours(self, path: Path) -> Formula:
        """At its first node, `path` seems strictly cheaper than every other path to the target."""
        others = (other for other in paths(self.graph, path[0]) if other != path)
        return and_(*(self.plan(path) < self.plan(other) for other in others))

    def bears(self, v: Node, reward: Real) -> Formula:
        """d_beta(v) <= beta * reward."""
        return or_(*(self.within(v, w, self.bias * reward) for w in self.graph.successors(v)))

    def has_minmax(self, path: Path, alpha: Real) -> Formula:
        """`path` is the only minmax path, and the greatest perceived cost on it is `alpha`."""

        def stays_within(route: Path) -> Formula:
            return and_(*(self.within(v, w, alpha) for v, w in pairwise(route)))

        reached = or_(*(self.perceives(v, w, alpha) for v, w in pairwise(path)))
        others = (other for other in paths(self.graph, self.graph.source) if other != path)
        return and_(stays_within(path), reached, *(not_(stays_within(other)) for other in others))


def motivated(selves: Sequence[Planner], reward: Real) -> Formula:
    """An agent who may act as any of `selves` at each node never quits. One self is a fixed bias."""
    graph = selves[0].graph
    reached: dict[Node, Formula] = {graph.source: True}
    for v in graph.nodes[:-1]:
        for w in graph.successors(v):
            step = and_(reached[v], or_(*(agent.may_take(v, w) for agent in selves)))
            reached[w] = or_(reached.get(w, False), step)
    return and_(*(implies(reached[v], agent.bears(v, reward)) for v in graph.nodes[:-1] for agent in selves))
