"""'Some fees motivate at this reward' as a linear formula, for finitely many biases.

The unknowns are D(v), the cheapest cost from each node under the fees, and for each edge the slack by which
the cheapest path through it exceeds D(v). An edge that no agent can afford needs no slack: it is either
closed by a prohibitive fee or on a cheapest path. Comparisons occur only positively, for `convex_cell`.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from fractions import Fraction

from pbverify.algorithms.optimum.bounds import SURELY, Bounds, Propagation
from pbverify.algorithms.optimum.fences import Pens
from pbverify.model.graph import Edge, Node
from pbverify.model.paths import cheapest_costs
from pbverify.trusted.solver import Answer
from pbverify.trusted.terms import Formula, Real, and_, boolean, implies, or_, real

REWARD = "reward"
LONGEST = 10**1000  # denominator of a floor; Python refuses to print whole numbers of over 4,300 digits


class Encoding:
    """The fees that motivate all agents and meet the goal of `propagation`, which has found `bounds`.

    With `depth`, only that many nodes are `inner` ones. All that is known of the rest is the bounds on the
    `border`, where edges from inner nodes end. That is a relaxation.
    """

    def __init__(self, propagation: Propagation, bounds: Bounds, depth: int | None = None) -> None:
        self.propagation, self.bounds, self.skeleton = propagation, bounds, propagation.skeleton
        self.graph, self.agents, self.goal = self.skeleton.graph, self.skeleton.agents, propagation.goal
        self.inner = self.graph.nodes[:-1][:depth]
        heads = {w for v in self.inner for w in self.graph.successors(v)}
        self.border = [v for v in self.graph.nodes[len(self.inner) : -1] if v in heads]
        self.index = {v: i for i, v in enumerate(self.graph.nodes)}
        self.plain = cheapest_costs(self.graph)
        self.ways = [self._ways(i) for i in range(len(self.agents))]

    def formulas(self) -> Iterator[Formula]:
        yield real(REWARD) < self.goal.reward if self.goal.strict else real(REWARD) <= self.goal.reward
        for v in (*self.inner, *self.border):
            length, head, _ = self.skeleton.stretches[v]
            length *= self.skeleton.fine
            yield self._above(v, length + self.bounds.floors[head])
            for i, stops in enumerate(self.bounds.stops):
                if v in self.ways[i]:
                    if self.skeleton.forks[head] == v and self.bounds.visits[i][head] == SURELY:
                        yield self.visits(i, v)
                    if stops[head].floor > self.bounds.floors[head]:
                        yield implies(self.visits(i, v), self._above(v, length + stops[head].floor))
            if self.index[v] < len(self.inner):
                yield from self._node(v)

    def pens(self, answer: Answer) -> Pens:
        """For each agent, a set of nodes that she never leaves in a model."""
        return [
            {self.graph.target} | {v for v in ways if f"at.{i}.{self.index[v]}" in answer.true}
            for i, ways in enumerate(self.ways)
        ]

    def fees(self, values: Mapping[str, Fraction], true: frozenset[str]) -> dict[Edge, Fraction]:
        """The fees that a model stands for, on the edges from inner nodes."""
        distance = {v: d + values.get(f"rise.{self.index[v]}", 0) for v, d in self.plain.items()}
        fees = {}
        for v in self.inner:
            for w in self.graph.successors(v):
                name = self._name(v, w)
                fee = distance[v] - distance[w] + values.get(f"slack.{name}", 0) - self.graph.edges[v, w]
                if not self._affordable(v, w) and f"cheapest.{name}" not in true:
                    fee = max(fee, Fraction(0))
                    if any(v in ways for ways in self.ways):
                        fee = max(fee, Fraction(int(self.goal.reward) + 1))
                fees[v, w] = fee
        return fees

    def _ways(self, i: int) -> dict[Node, tuple[Node, ...]]:
        """The nodes that agent i may visit, each with those to which she may go on."""
        ways: dict[Node, tuple[Node, ...]] = {self.graph.source: ()}
        for v in self.inner:
            if v in ways:
                head = self.skeleton.stretches[v].head
                arcs = self.bounds.stops[i][head].ways if self.skeleton.forks[head] == v else None
                ways[v] = tuple(arc.node for arc in arcs) if arcs else self.graph.successors(v)
                ways |= dict.fromkeys(ways[v], ())
        return ways

    def _above(self, v: Node, floor: int) -> Formula:
        value, excluded = self.propagation.value(floor)
        if value.denominator > LONGEST:
            value = max(self.plain[v], Fraction(int(value * LONGEST), LONGEST))
        return self.distance(v) > value if excluded else self.distance(v) >= value

    def _node(self, v: Node) -> Iterator[Formula]:
        """D(v) is the cheapest cost, and each agent at v goes on, only to nodes marked as visited."""
        first: dict[Node, Real] = {}
        is_open: dict[Node, Formula] = {}
        cheapest: list[Formula] = []
        for w in self.graph.successors(v):
            first[w] = self.distance(v) - self.distance(w)
            if self._affordable(v, w):
                slack = real(f"slack.{self._name(v, w)}") if len(self.graph.successors(v)) > 1 else 0
                first[w], is_open[w] = first[w] + slack, True
                cheapest.append(slack <= 0)
                yield slack >= 0
            else:
                is_open[w] = boolean(f"cheapest.{self._name(v, w)}")
                cheapest.append(is_open[w])
            yield implies(is_open[w], first[w] >= self.graph.edges[v, w])
        yield or_(*cheapest)

        for i, agent in enumerate(self.agents):
            for k, bias in enumerate(sorted(set(agent)) if v in self.ways[i] else ()):
                seen = {w: first[w] + bias * self.distance(w) for w in first}
                ways = self.ways[i][v]
                least = seen[ways[0]] if len(ways) == 1 else real(f"perceived.{i}.{k}.{self.index[v]}")
                yield implies(
                    self.visits(i, v),
                    least <= bias * real(REWARD),
                    or_(*(and_(self.visits(i, w), seen[w] <= least) for w in ways)),
                    *(implies(is_open[w], or_(seen[w] > least, self.visits(i, w))) for w in seen),
                )

    def _affordable(self, v: Node, w: Node) -> bool:
        return any(w in ways.get(v, ()) for ways in self.ways)

    def distance(self, v: Node) -> Real:
        # Counted from the cost without fees, so that the simplex method starts at a useful point.
        return 0 if v == self.graph.target else self.plain[v] + real(f"rise.{self.index[v]}")

    def visits(self, i: int, v: Node) -> Formula:
        return v in self.ways[i] and (v == self.graph.target or boolean(f"at.{i}.{self.index[v]}"))

    def _name(self, v: Node, w: Node) -> str:
        return f"{self.index[v]}.{self.index[w]}"
