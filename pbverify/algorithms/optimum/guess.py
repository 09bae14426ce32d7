"""A short backtracking search for pens, in floats. It only proposes: `fences` works out what they need.

Each agent first goes wherever she could afford to if no tolls were charged. Where keeping her on course does
take a toll that matters, the search either accepts the toll or bars her from that node.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction

from pbverify.algorithms.optimum.enclosure import Deadline, Goal, Optimum
from pbverify.algorithms.optimum.fences import Agent, fenced, with_tolls
from pbverify.model.graph import TaskGraph

MAX_PASSES = 400

# In units of the reward. A reward that is approached but not attained must pass for "less", not "at most".
_TINY, _SMALL = 1e-13, 1e-9

Visit = tuple[int, int]  # an agent and a node, by position
Decisions = dict[Visit, bool]


def guess(best: Optimum, agents: Sequence[Agent], goal: Goal, deadline: Deadline) -> Optimum:
    """`best` after trying the pens that seem to meet `goal`, until some do."""
    graph = best.instance.graph
    search = _Search(graph, agents, goal)
    pending: list[Decisions] = [{(i, 0): True for i in range(len(agents))}]
    for _ in range(MAX_PASSES):
        if not pending or goal.met_by(best) or deadline.passed:
            break
        decisions = pending.pop()
        if not search.look_back(decisions):
            continue
        pens, trouble = search.walk(decisions)
        if trouble is None:
            best = fenced(best, {agent: {graph.nodes[v] for v in pens[i]} for i, agent in enumerate(agents)})
        else:
            pending += [decisions | {trouble: False}, decisions | {trouble: True}]
    return best


class _Search:
    def __init__(self, graph: TaskGraph, agents: Sequence[Agent], goal: Goal) -> None:
        index = {v: i for i, v in enumerate(graph.nodes)}
        self.costs = [
            {index[w]: float(min(graph.edges[v, w] / goal.reward, Fraction(2))) for w in graph.successors(v)}
            for v in graph.nodes[:-1]
        ]
        self.agents = [(float(low), float(high)) for low, high in agents]
        self.reward, self.margin = (1 - _SMALL, _TINY) if goal.strict else (1 + _TINY, _SMALL)
        self.target = len(self.costs)
        self.distance = {self.target: 0.0}
        self.safe: list[set[int]] = []

    def look_back(self, decisions: Decisions) -> bool:
        """Find the distances under the accepted tolls, and where each agent can go on. False if stuck."""
        self.safe = [{self.target} for _ in self.agents]
        for v in reversed(range(self.target)):
            visitors = []
            for i in range(len(self.agents)):
                decision = decisions.get((i, v))
                if decision is not False and self._bears(i, self.costs[v]):
                    self.safe[i].add(v)
                elif decision:
                    return False
                if decision:
                    visitors.append(i)
            first = self._charge(v, visitors) if visitors else self.costs[v]
            if first is None:
                return False
            self.distance[v] = self._cheapest(first)
        return True

    def walk(self, decisions: Decisions) -> tuple[list[set[int]], Visit | None]:
        """The nodes each agent visits, and the undecided visit whose toll does the most harm, if any."""
        pens = [{0} for _ in self.agents]
        worst, trouble = 0.0, None
        for v in range(self.target):
            visitors = [i for i, pen in enumerate(pens) if v in pen]
            if not visitors:
                continue
            first = self._charge(v, visitors)
            harm = math.inf if first is None else self._cheapest(first) - self.distance[v]
            undecided = [i for i in visitors if (i, v) not in decisions]
            if undecided and harm > worst:
                worst, trouble = harm, (max(undecided, key=lambda i: self._harm(v, i)), v)
            for i in visitors:
                pens[i].update(*(self._choices(i, first or self.costs[v], bias) for bias in self.agents[i]))
        return pens, trouble

    def _charge(self, v: int, visitors: list[int]) -> dict[int, float] | None:
        pens = [(*self.agents[i], self.safe[i]) for i in visitors]
        first = with_tolls(self.costs[v], self.distance, pens, self.margin)
        return first if first and all(self._bears(i, first) for i in visitors) else None

    def _harm(self, v: int, i: int) -> float:
        first = self._charge(v, [i])
        return math.inf if first is None else self._cheapest(first)

    def _cheapest(self, first: dict[int, float]) -> float:
        return min([cost + self.distance[w] for w, cost in first.items()])

    def _choices(self, i: int, first: dict[int, float], bias: float) -> list[int]:
        perceived = {w: first[w] + bias * self.distance[w] for w in first if w in self.safe[i]}
        least = min(perceived.values())
        return [w for w in perceived if perceived[w] <= least + _TINY]

    def _bears(self, i: int, first: dict[int, float]) -> bool:
        bias, safe = self.agents[i][0], self.safe[i]
        for w, cost in first.items():  # noqa: SIM110 (a generator would double the time of the whole search)
            if w in safe and cost <= bias * (self.reward - self.distance[w]):
                return True
        return False
