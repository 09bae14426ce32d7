"""Where an agent can go under any fees that meet a goal, and what her being there implies.

Without these bounds the solver has to rediscover them by case analysis, once for each shortcut on her way.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from operator import and_

from pbverify.algorithms.optimum.enclosure import Goal
from pbverify.algorithms.optimum.fences import Agent
from pbverify.algorithms.optimum.infinitesimal import MARGIN, ZERO, Near
from pbverify.model.graph import Node, TaskGraph


@dataclass(frozen=True)
class Stop:
    """If she visits this node, she goes on to one of `ways`, and its cheapest cost is at least `floor`.

    `certain` has a bit for each node that she then visits whichever way she takes.
    """

    ways: tuple[Node, ...]
    floor: Near
    certain: int


def agent_range(
    graph: TaskGraph, plain: Mapping[Node, Fraction], agent: Agent, goal: Goal
) -> dict[Node, Stop]:
    """The nodes she may visit. `plain` has the cheapest costs without fees."""
    low, high = agent
    cost = {edge: Near(value) for edge, value in graph.edges.items()}
    position = {v: i for i, v in enumerate(reversed(graph.nodes))}
    stops = {graph.target: Stop((), ZERO, 1)}

    def affords(v: Node, w: Node, bias: Fraction) -> bool:
        need = cost[v, w] * (1 / bias) + stops[w].floor
        return need < Near(goal.reward) if goal.strict else need <= Near(goal.reward)

    def floor(w: Node, certain: int, *, look: bool) -> Near:
        if certain >> position[w] & 1:
            return stops[w].floor
        if not look:
            return Near(plain[w])
        return min(cost[w, x] + floor(x, certain, look=False) for x in graph.successors(w))

    for v in reversed(graph.nodes[:-1]):
        ways = tuple(w for w in graph.successors(v) if w in stops and affords(v, w, high))
        if not any(affords(v, w, low) for w in ways):
            continue
        certain = reduce(and_, (stops[w].certain for w in ways))
        # No edge looks better than the one she takes, so a cheap path that she does not take has a toll.
        perceived = min(cost[v, w] + stops[w].floor * high for w in ways)
        rests = {w: floor(w, certain, look=True) for w in graph.successors(v)}
        least = min(
            max(cost[v, w] + rest, perceived + rest * (1 - high) + (ZERO if w in ways else MARGIN))
            for w, rest in rests.items()
        )
        stops[v] = Stop(ways, least, certain | 1 << position[v])

    reached = {graph.source} & stops.keys()
    for v in graph.nodes:
        if v in reached:
            reached.update(stops[v].ways)
    return {v: stop for v, stop in stops.items() if v in reached}
