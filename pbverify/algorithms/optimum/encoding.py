"""'Some fees motivate at this reward' as a linear formula, for finitely many biases.

The unknowns are D(v), the cheapest cost from each node under the fees, and for each edge the slack by which
the cheapest path through it exceeds D(v). An edge that no agent can afford needs no slack: it is either
closed by a prohibitive fee or on a cheapest path. Comparisons occur only positively, as `cells` requires.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from pbverify.algorithms.optimum.enclosure import Goal
from pbverify.algorithms.optimum.fences import Agent, Pens
from pbverify.algorithms.optimum.ranges import agent_range
from pbverify.model.graph import Edge, Node, TaskGraph
from pbverify.model.paths import cheapest_costs
from pbverify.smt.solver import Answer
from pbverify.smt.terms import Formula, Real, and_, boolean, implies, or_, real

REWARD = "reward"


class Encoding:
    """The fees that motivate all `agents` and meet `goal`."""

    def __init__(self, graph: TaskGraph, agents: Sequence[Agent], goal: Goal) -> None:
        self.graph, self.agents, self.goal = graph, agents, goal
        self.index = {v: i for i, v in enumerate(graph.nodes)}
        self.plain = cheapest_costs(graph)
        self.ranges = [agent_range(graph, self.plain, agent, goal) for agent in agents]

    def formulas(self, depth: int | None = None) -> Iterator[Formula]:
        """With `depth`, a relaxation that has only lower bounds on D(v) after that many nodes."""
        yield real(REWARD) < self.goal.reward if self.goal.strict else real(REWARD) <= self.goal.reward
        for i in range(len(self.agents)):
            yield self._visits(i, self.graph.source)
        for v in self.graph.nodes[:-1]:
            yield self._distance(v) >= self.plain[v]
            for i, stops in enumerate(self.ranges):
                if v in stops:
                    rise = self._distance(v) - stops[v].floor.value
                    yield implies(self._visits(i, v), rise > 0 if stops[v].floor.drift else rise >= 0)
            if depth is None or self.index[v] < depth:
                yield from self._node(v)

    def pens(self, answer: Answer) -> Pens:
        """For each agent, a set of nodes that she never leaves in a model."""
        return {
            agent: {self.graph.target}
            | {v for v in self.ranges[i] if f"at.{i}.{self.index[v]}" in answer.true}
            for i, agent in enumerate(self.agents)
        }

    def fees(self, values: Mapping[str, Fraction], true: frozenset[str]) -> dict[Edge, Fraction]:
        """The fees that a model stands for."""
        distance = {v: d + values.get(f"rise.{self.index[v]}", 0) for v, d in self.plain.items()}
        fees = {}
        for (v, w), cost in self.graph.edges.items():
            name = self._name(v, w)
            fee = distance[v] - distance[w] + values.get(f"slack.{name}", 0) - cost
            if not self._affordable(v, w) and f"cheapest.{name}" not in true:
                fee = max(fee, Fraction(0))
                if any(v in stops for stops in self.ranges):
                    fee = max(fee, Fraction(int(self.goal.reward) + 1))
            fees[v, w] = fee
        return fees

    def _node(self, v: Node) -> Iterator[Formula]:
        """D(v) is the cheapest cost, and each agent at v goes on, only to nodes marked as visited."""
        first: dict[Node, Real] = {}
        is_open: dict[Node, Formula] = {}
        cheapest: list[Formula] = []
        for w in self.graph.successors(v):
            first[w] = self._distance(v) - self._distance(w)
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
            for k, bias in enumerate(sorted(set(agent)) if v in self.ranges[i] else ()):
                seen = {w: first[w] + bias * self._distance(w) for w in first}
                ways = self.ranges[i][v].ways
                least = seen[ways[0]] if len(ways) == 1 else real(f"perceived.{i}.{k}.{self.index[v]}")
                yield implies(
                    self._visits(i, v),
                    least <= bias * real(REWARD),
                    or_(*(and_(self._visits(i, w), seen[w] <= least) for w in ways)),
                    *(implies(is_open[w], or_(seen[w] > least, self._visits(i, w))) for w in seen),
                )

    def _affordable(self, v: Node, w: Node) -> bool:
        return any(v in stops and w in stops[v].ways for stops in self.ranges)

    def _distance(self, v: Node) -> Real:
        # Counted from the cost without fees, so that the simplex method starts at a useful point.
        return 0 if v == self.graph.target else self.plain[v] + real(f"rise.{self.index[v]}")

    def _visits(self, i: int, v: Node) -> Formula:
        return v in self.ranges[i] and (v == self.graph.target or boolean(f"at.{i}.{self.index[v]}"))

    def _name(self, v: Node, w: Node) -> str:
        return f"{self.index[v]}.{self.index[w]}"
