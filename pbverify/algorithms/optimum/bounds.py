"""What holds under all fees that meet a goal: where each agent can and must go, and floors on the distances.

A sweep back from the target finds floors, and the arcs that each agent can afford at those floors. A sweep
forward finds the forks that she cannot reach or cannot avoid. The tolls at those raise the next floors.

Numbers count the skeleton's fine steps, in which every cost is even. As a floor, an even number x stands for
"at least x" and an odd one for "more than x - 1", as ties count against the designer. Rounding is downward.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from pbverify.algorithms.optimum.enclosure import Goal
from pbverify.algorithms.optimum.skeleton import ForkArc, Skeleton

NEVER, MAYBE, SURELY = range(3)
Visits = list[bytearray]  # one of the three for each agent and fork


class Stop(NamedTuple):
    """If she visits this fork, she goes on by one of `ways`, and its distance is at least `floor`.

    `favourites` are the ways that she would take without tolls if each distance were at its floor.
    """

    ways: list[ForkArc]
    floor: int
    favourites: list[ForkArc]


@dataclass(frozen=True)
class Bounds:
    """`floors` hold whoever visits the fork. An agent's `stops` are the forks that she may visit."""

    visits: Visits
    floors: list[int]
    stops: list[dict[int, Stop]]


class Propagation:
    """Bounds for one goal. They also hold for each reward below `refused`, as no step would differ there."""

    def __init__(self, skeleton: Skeleton, goal: Goal) -> None:
        self.skeleton, self.goal = skeleton, goal
        self.scale = skeleton.whole * skeleton.fine
        half, rest = divmod(goal.reward.numerator * self.scale, 2 * goal.reward.denominator)
        self.limit = 2 * half + (1 if rest else -1 if goal.strict else 0)
        self.refused: int | None = None
        # For each agent, the steps that one whole step of cost is divided by her bias, or by its numerator.
        fine = skeleton.fine
        self.weights = [(fine // p * q, fine // m * n, fine // p) for p, q, m, n in skeleton.ratios]

    def value(self, floor: int) -> tuple[Fraction, bool]:
        """The number that `floor` stands for, and whether it is itself excluded."""
        return Fraction(floor & ~1, self.scale), bool(floor & 1)

    def start(self) -> Visits:
        return [bytearray([SURELY] + [MAYBE] * self.skeleton.target) for _ in self.skeleton.agents]

    def bounds(self, visits: Visits) -> Bounds | None:
        """What follows from `visits`, which it updates. None if no fees that meet the goal have them."""
        while True:
            chains = [_Chains(self.skeleton.target) for _ in visits]
            bounds = self._look_back(visits, chains)
            if bounds is None:
                return None
            news = [_look_ahead(bounds, i, chain) for i, chain in enumerate(chains)]
            if None in news:
                return None
            if not any(news):
                return bounds

    def _look_back(self, visits: Visits, chains: Sequence[_Chains]) -> Bounds | None:
        target, fine = self.skeleton.target, self.skeleton.fine
        bounds = Bounds(visits, [0] * (target + 1), [{target: Stop([], 0, [])} for _ in visits])
        floors = bounds.floors
        for v in reversed(range(target)):
            floor = min([(arc.cost + arc.length) * fine + floors[arc.head] for arc in self.skeleton.arcs[v]])
            company: list[tuple[int, int]] = []
            for i, stops in enumerate(bounds.stops):
                stop = self._stop(bounds, i, v, chains[i], company) if visits[i][v] != NEVER else None
                if stop:
                    stops[v] = stop
                if visits[i][v] == SURELY:
                    if not stop:
                        return None
                    floor = max(floor, stop.floor)
                    company.append((min([arc.cost for arc in stop.ways]), self.weights[i][0]))
            floors[v] = floor
            for stops in bounds.stops:
                if v in stops and stops[v].floor < floor:
                    stops[v] = stops[v]._replace(floor=floor)
        return bounds

    def _stop(
        self, bounds: Bounds, i: int, v: int, chains: _Chains, company: list[tuple[int, int]]
    ) -> Stop | None:
        """Agent i at the fork v, or None if she would quit there or later."""
        arcs, stops, fine = self.skeleton.arcs[v], bounds.stops[i], self.skeleton.fine
        low, high, peak = self.weights[i]
        handicap = _handicap(company, high)
        ways, needs = [], []
        bearable: list[tuple[int, int, ForkArc]] = []
        for arc in arcs:
            if arc.head in stops:
                ahead = stops[arc.head].floor
                rest = arc.length * fine + ahead
                need = arc.cost * high + rest
                if self._affords(need + handicap) and self._affords(arc.peaks[i] * peak + ahead):
                    ways.append(arc)
                    needs.append(need)
                    if low == high or self._affords(arc.cost * low + rest):
                        bearable.append((arc.cost * low + rest, len(bearable), arc))
        if not bearable:
            return None
        chains.link(v, [arc.head for arc in ways])

        # The cheapest path starts with an arc that she takes, or with one that looks worse than another way.
        floor = min([(arc.cost + arc.length) * fine + stops[arc.head].floor for arc in ways])
        least = min(needs)
        best = needs.index(least)
        for arc in arcs:
            rival = min(needs[:best] + needs[best + 1 :], default=None) if arc is ways[best] else least
            if rival is not None:
                ahead = stops[arc.head].floor if chains.passes(v, arc.head) else bounds.floors[arc.head]
                rest = arc.length * fine + ahead
                if (free := arc.cost * fine + rest) < floor:
                    floor = min(floor, max(free, _tolled(rival, rest, *self.skeleton.ratios[i][2:])))

        favourites = [arc for arc, need in zip(ways, needs, strict=True) if need == least]
        if low != high and not any(arc in favourites for _, _, arc in bearable):
            favourites.append(min(bearable)[2])
        return Stop(ways, floor, favourites)

    def _affords(self, need: int) -> bool:
        if need <= self.limit:
            return True
        if self.refused is None or need < self.refused:
            self.refused = need
        return False


def _tolled(need: int, rest: int, p: int, q: int) -> int:
    """The cost by an arc that looks worse to the bias p/q than one for which she needs the reward `need`.

    If f + beta * rest > beta * need, then f + rest > beta * need + (1 - beta) * rest.
    """
    return (p * (need & ~1) + (q - p) * (rest & ~1)) // q | 1


def _handicap(company: list[tuple[int, int]], weight: int) -> int:
    """How far below the goal an agent's need must stay if stronger biases surely visit the same fork.

    Each of them bears some edge of at least the given cost. That edge looks that much better to the milder
    agent, and the one that she takes looks no worse.
    """
    return max([cost * (stronger - weight) for cost, stronger in company], default=0)


def _look_ahead(bounds: Bounds, i: int, chains: _Chains) -> bool | None:
    """Update agent i's visits. Whether another sweep may learn from that, or None for a contradiction."""
    visits, stops, reached, news = bounds.visits[i], bounds.stops[i], {0}, False
    for v in range(len(visits) - 1):
        if v not in reached:
            if visits[v] == SURELY:
                return None
            visits[v] = NEVER
            stops.pop(v, None)
            continue
        reached.update([arc.head for arc in stops[v].ways])
        if visits[v] == SURELY and visits[w := chains.next[v]] != SURELY:
            visits[w] = SURELY
            if stops[w].ways and (len(bounds.stops) > 1 or stops[w].floor > bounds.floors[w]):
                news = True
    return news


class _Chains:
    """For each fork, the later ones that all her ways from it pass: a tree of post-dominators.

    `far` skips up the tree in steps of 1, 3, 7, 15, ..., so that a search takes logarithmic time.
    """

    def __init__(self, target: int) -> None:
        self.next, self.far, self.depth = [target] * (target + 1), [target] * (target + 1), [0] * (target + 1)

    def link(self, v: int, heads: list[int]) -> None:
        meeting = heads[0]
        for head in heads:
            while head != meeting:
                head, meeting = self._first(min(head, meeting), max(head, meeting)), max(head, meeting)
        far, depth = self.far[meeting], self.depth
        self.next[v], depth[v] = meeting, depth[meeting] + 1
        self.far[v] = self.far[far] if depth[meeting] + depth[self.far[far]] == 2 * depth[far] else meeting

    def passes(self, v: int, w: int) -> bool:
        return self._first(v, w) == w

    def _first(self, v: int, w: int) -> int:
        """The first fork on the chain from v that is not before w."""
        while v < w:
            v = self.far[v] if self.far[v] <= w else self.next[v]
        return v
