"""Deciding whether fees meet a goal: by cases on the bounds, or else by satisfiability queries."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from pbverify.algorithms.optimum.bounds import Propagation
from pbverify.algorithms.optimum.branching import branch
from pbverify.algorithms.optimum.convex_cell import lowest_corner
from pbverify.algorithms.optimum.enclosure import Deadline, Goal, Optimum, charged, offered, raised, reward_of
from pbverify.algorithms.optimum.encoding import LONGEST, REWARD, Encoding
from pbverify.algorithms.optimum.fences import JUST_ABOVE, Pens, fence, fenced
from pbverify.algorithms.optimum.skeleton import Skeleton
from pbverify.model.graph import Edge
from pbverify.model.paths import cheapest_costs
from pbverify.trusted.solver import Answer, satisfy
from pbverify.trusted.terms import Formula, implies, not_, real

_SHALLOW = 16
_TOLL_DIGITS = 12


def decide(best: Optimum, skeleton: Skeleton, goal: Goal, deadline: Deadline) -> Optimum | None:
    """`best` with verified fees that meet `goal` or with the bound that none do. None if time runs out.

    The solver first gets the nodes nearest to the source alone. With bounds for the rest it may rule the goal
    out, and with fences for the rest it may meet it.
    """
    propagation = Propagation(skeleton, goal)
    found = branch(best, propagation, deadline)
    if isinstance(found, Optimum):
        return found
    if goal.reward.denominator > LONGEST**3:
        return None
    for depth in _depths(len(skeleton.graph.nodes)):
        encoding = Encoding(propagation, found.bounds, depth)
        formulas = []
        for formula in encoding.formulas():
            formulas.append(formula)
            if deadline.passed:
                return None
        answer = satisfy(formulas, name="fees for a reward", seconds=deadline.seconds)
        if answer.status == "unknown":
            return None
        if answer.status == "unsat":
            return raised(best, goal.reward, excluded=not goal.strict)
        if depth and found.pens and (joined := _join(best, encoding, formulas, found.pens, deadline)):
            return joined
    best = fenced(best, skeleton, encoding.pens(answer))
    if not goal.met_by(best):
        best = _descend(best, encoding, formulas, answer, {}, deadline)
    if not goal.met_by(best):
        raise AssertionError(f"the verifier rejects the solver's fees for the reward {goal.reward}")
    return best


def _depths(nodes: int) -> Iterator[int | None]:
    depth = _SHALLOW
    while 2 * depth < nodes:
        yield depth
        depth *= 4
    yield None


def _join(
    best: Optimum, encoding: Encoding, formulas: list[Formula], pens: Pens, deadline: Deadline
) -> Optimum | None:
    """`best` with the solver's fees for the inner nodes and fences for the rest, if such meet the goal."""
    skeleton, inner = encoding.skeleton, set(encoding.inner)
    outer = fence(skeleton, [set(pen) - inner for pen in pens], _TOLL_DIGITS)
    if outer.reward is None:
        return None
    fees = outer.fees()
    distance = cheapest_costs(skeleton.graph, fees=fees)
    formulas = [*formulas, real(REWARD) >= outer.reward]
    for v in encoding.border:
        formulas += [encoding.distance(v) >= distance[v], encoding.distance(v) <= distance[v]]
        _, head, peaks = skeleton.stretches[v]
        fork = skeleton.forks[head]
        for i, (p, *_) in enumerate(skeleton.ratios):
            need = Fraction(peaks[i], p * skeleton.whole) + distance[fork]
            visits = encoding.visits(i, v)
            formulas.append(implies(visits, real(REWARD) >= need) if fork in pens[i] else not_(visits))
    answer = satisfy(formulas, name="fees for the first nodes", seconds=deadline.seconds)
    return _descend(best, encoding, formulas, answer, fees, deadline) if answer.status == "sat" else None


def _descend(
    best: Optimum,
    encoding: Encoding,
    formulas: list[Formula],
    answer: Answer,
    outer: dict[Edge, Fraction],
    deadline: Deadline,
) -> Optimum:
    """`best` after lowering the reward of a model as far as its cell allows. `outer` has the other fees."""
    inner = answer.reals
    best = offered(best, charged(best.instance, outer | encoding.fees(inner, answer.true)))
    if best.attained or (corner := lowest_corner(formulas, answer, REWARD, deadline.seconds)) is None:
        return best
    limit, step = corner[REWARD], Fraction(1, 10)
    while step * (inner[REWARD] - limit) > limit * (JUST_ABOVE - 1):
        step /= 10
    near = {name: step * inner.get(name, 0) + (1 - step) * corner.get(name, 0) for name in {*inner, *corner}}
    instance = charged(best.instance, outer | encoding.fees(near, answer.true))
    if reward_of(instance) > near[REWARD]:
        raise AssertionError(f"the verifier rejects the solver's fees for the reward {near[REWARD]}")
    return offered(best, instance, min(limit, reward_of(instance)))
