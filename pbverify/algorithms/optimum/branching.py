"""Deciding a goal without the solver, by cases on who visits which fork.

In each case the bounds either contradict themselves or suggest pens. If the fences around those need too
much, the floors left out a toll at a fork that the agent might avoid, and that fork splits the case. For one
agent nothing else can go wrong, so only the limit on the cases leaves a goal undecided.
"""

from __future__ import annotations

from dataclasses import dataclass

from pbverify.algorithms.optimum.bounds import MAYBE, NEVER, SURELY, Bounds, Propagation
from pbverify.algorithms.optimum.enclosure import Deadline, Optimum, raised
from pbverify.algorithms.optimum.fences import Pens, fence, fenced
from pbverify.algorithms.optimum.skeleton import Skeleton
from pbverify.model.graph import Node

MAX_CASES = 20_000


@dataclass(frozen=True)
class Undecided:
    """The bounds that hold in every case, and the pens of a case that nothing splits, if one came up."""

    bounds: Bounds
    pens: Pens | None


def branch(best: Optimum, propagation: Propagation, deadline: Deadline) -> Optimum | Undecided:
    """`best` with verified fees that meet the goal, or with a lower end that rules the goal out."""
    skeleton, goal = propagation.skeleton, propagation.goal
    pending, root, stuck = [propagation.start()], None, None
    for _ in range(MAX_CASES):
        if not pending or stuck or (root and deadline.passed):
            break
        bounds = propagation.bounds(pending.pop())
        if bounds is None:
            continue
        root = root or bounds
        pens = favourite_pens(skeleton, bounds)
        tried = fence(skeleton, pens)
        if tried.meets(goal):
            best = fenced(best, skeleton, pens)
            if goal.met_by(best):
                return best
        # The distances after the fork where she needs the most are all that matters there.
        tolls = [
            (stops[v].floor - bounds.floors[v], i, v)
            for i, stops in enumerate(bounds.stops)
            for v in range(tried.hardest + 1, skeleton.target)
            if bounds.visits[i][v] == MAYBE and skeleton.forks[v] in pens[i]
        ]
        toll, i, v = max(tolls, default=(0, 0, 0))
        if not toll:
            stuck = pens
            continue
        for visit in (NEVER, SURELY):
            pending.append([row.copy() for row in bounds.visits])
            pending[-1][i][v] = visit
    if root and (pending or stuck):
        return Undecided(root, stuck)
    if propagation.refused is None:
        raise AssertionError("the bounds rule out every reward")
    bound, excluded = propagation.value(propagation.refused)
    return raised(best, bound, excluded=excluded)


def favourite_pens(skeleton: Skeleton, bounds: Bounds) -> Pens:
    """Where each agent goes if she keeps to her favourite ways.

    No tolls send a milder bias the longer way and a stronger one the shorter. There she follows, if she can.
    """
    pens: list[set[Node]] = [{skeleton.graph.source} for _ in bounds.stops]
    for v, node in enumerate(skeleton.forks[:-1]):
        lead, longest = None, 0
        for pen, stops in zip(pens, bounds.stops, strict=True):
            if node in pen:
                arcs = stops[v].favourites
                rest = arcs[0].length * skeleton.fine + stops[arcs[0].head].floor
                if lead and rest > longest and lead not in arcs and lead in stops[v].ways:
                    arcs = [lead]
                else:
                    lead, longest = arcs[0], rest
                for arc in arcs:
                    pen.update((arc.node, skeleton.forks[arc.head]))
    return pens
