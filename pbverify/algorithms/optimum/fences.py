"""The cheapest fees that keep each agent inside a given set of nodes.

Working backwards, each edge out of her set pays just enough to look worse than the edge she prefers inside
it. For a single agent lower remaining costs never hurt, so no other fees with that set need less reward: for
one bias or a variable one the optimum is the least of these rewards, and depends on min B and max B alone.
For several agents it is an upper bound.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from fractions import Fraction

from pbverify.algorithms.optimum.enclosure import Goal, Optimum, charged, offered, reward_of
from pbverify.algorithms.optimum.skeleton import Agent, Skeleton
from pbverify.model.graph import Edge, Node, TaskGraph

Pens = Sequence[Collection[Node]]  # for each agent: the forks she may visit, and where she may go from them

# Whole steps, and a multiple of an infinitesimal. Ties count against the designer, so a toll must exceed one.
Amount = tuple[int, int]
Visitor = tuple[tuple[int, int, int, int], list[int]]  # both biases as ratios, and the arcs inside her pen

JUST_ABOVE = 1 + Fraction(1, 10**6)
_MARGIN_DIGITS = (0, *(3 * 2**k for k in range(15)))
_ENOUGH_DIGITS = 24


@dataclass(frozen=True)
class Fence:
    """Tolls in steps of 1/`scale`, and the reward that they need, which is most at the fork `hardest`.

    If `above`, they need a little more, but as little as one likes. If the agents at `hardest` keep pushing
    one another, there is no reward.
    """

    tolls: dict[Edge, int]
    scale: int
    reward: Fraction | None
    above: bool
    hardest: int

    def meets(self, goal: Goal) -> bool:
        if self.reward is None:
            return False
        return self.reward < goal.reward if goal.strict or self.above else self.reward <= goal.reward

    def fees(self) -> dict[Edge, Fraction]:
        return {edge: Fraction(toll, self.scale) for edge, toll in self.tolls.items()}


def fenced(best: Optimum, skeleton: Skeleton, pens: Pens) -> Optimum:
    """`best` after trying the fences around `pens`, with a margin small enough to come close to the limit."""
    limit = fence(skeleton, pens)
    if limit.reward is None or limit.reward > best.upper:
        return best
    for digits in _MARGIN_DIGITS:
        # Between several agents, margins can cancel in a way that no decimal tolls repeat.
        inexact = limit.above or (len(pens) > 1 and digits >= _ENOUGH_DIGITS)
        allowed = limit.reward * (JUST_ABOVE if inexact else 1)
        real = fence(skeleton, pens, digits)
        if real.reward is not None and real.reward <= allowed:
            instance = charged(best.instance, real.fees())
            if reward_of(instance) > allowed:
                raise AssertionError(f"the verifier rejects the fences for the reward {limit.reward}")
            return offered(best, instance, min(limit.reward, reward_of(instance)))
    return best


def fenced_reward(graph: TaskGraph, agent: Agent, pen: Collection[Node]) -> Fraction:
    """The infimum of the rewards at which some fees keep one agent going along the paths inside `pen`."""
    reward = fence(Skeleton(graph, [agent]), [pen]).reward
    if reward is None:
        raise AssertionError("a single agent cannot push herself")
    return reward


def fence(skeleton: Skeleton, pens: Pens, digits: int | None = None) -> Fence:
    """The least tolls with `digits` more decimals than the costs, or else with an infinitesimal margin."""
    fine = skeleton.fine if digits is None else 10**digits
    distance = [(0, 0)] * len(skeleton.forks)
    needs = [((0, 0), 0)] * len(pens)  # times the numerator of her least bias, and with the fork
    tolls = {}
    for v in reversed(range(skeleton.target)):
        node, arcs = skeleton.forks[v], skeleton.arcs[v]
        first = costs = [(arc.cost * fine, 0) for arc in arcs]
        rest = [(arc.length * fine + distance[arc.head][0], distance[arc.head][1]) for arc in arcs]
        visitors = {
            i: (skeleton.ratios[i], [k for k, arc in enumerate(arcs) if arc.node in pen])
            for i, pen in enumerate(pens)
            if node in pen
        }
        if visitors:
            first = with_tolls(costs, rest, list(visitors.values()), infinitesimal=digits is None)
            if not first:
                return Fence({}, 1, None, False, v)
            for arc, new, old in zip(arcs, first, costs, strict=True):
                if digits is not None and new != old:
                    tolls[node, arc.node] = new[0] - old[0]
        for i, ((p, q, _, _), inside) in visitors.items():
            need = min([_perceived(first[k], rest[k], p, q) for k in inside])
            for k in inside:
                ahead, drift = distance[arcs[k].head]
                need = max(need, (arcs[k].peaks[i] * fine + p * ahead, p * drift))
            needs[i] = max(needs[i], (need, v))
        distance[v] = min([(f[0] + r[0], f[1] + r[1]) for f, r in zip(first, rest, strict=True)])
    scale = skeleton.whole * fine
    reward, above, hardest = max(
        (Fraction(need, ratios[0] * scale), drift > 0, v)
        for ((need, drift), v), ratios in zip(needs, skeleton.ratios, strict=True)
    )
    return Fence(tolls, scale, reward, above, hardest)


def with_tolls(
    costs: list[Amount], rest: list[Amount], visitors: Sequence[Visitor], *, infinitesimal: bool
) -> list[Amount]:
    """The costs of a fork's edges, raised until each visitor stays in her pen, or [] if that never ends."""
    first = list(costs)
    for _ in range(len(visitors) + 1):
        stable = True
        for ratios, inside in visitors:
            way = inside[0]
            if inside[1:]:
                way = min(inside, key=lambda k: _perceived(first[k], rest[k], *ratios[2:]))
            for k in set(range(len(first))).difference(inside):
                p, q = ratios[2:] if rest[way] > rest[k] else ratios[:2]
                steps, part = divmod(p * (rest[way][0] - rest[k][0]), q)
                if infinitesimal and not part:
                    above = (first[way][0] + steps, first[way][1] + p * (rest[way][1] - rest[k][1]) // q + 1)
                else:
                    above = (first[way][0] + steps + 1, 0)
                if first[k] < above:
                    first[k], stable = above, False
        if stable or len(visitors) == 1:
            return first
    return []


def _perceived(first: Amount, rest: Amount, p: int, q: int) -> Amount:
    """Times q, for the bias p/q."""
    return q * first[0] + p * rest[0], q * first[1] + p * rest[1]
