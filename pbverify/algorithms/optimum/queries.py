"""Deciding whether fees meet a goal, by plain satisfiability queries."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from pbverify.algorithms.optimum.convex_cell import lowest_corner
from pbverify.algorithms.optimum.enclosure import (
    JUST_ABOVE,
    Deadline,
    Goal,
    Optimum,
    charged,
    offered,
    raised,
    reward_of,
)
from pbverify.algorithms.optimum.encoding import REWARD, Encoding
from pbverify.algorithms.optimum.fences import Agent, fenced
from pbverify.smt.solver import Answer, satisfy
from pbverify.smt.terms import Formula

_SHALLOW = 16


def decide(best: Optimum, agents: Sequence[Agent], goal: Goal, deadline: Deadline) -> Optimum | None:
    """`best` with verified fees that meet `goal` or with the bound that none do. None if time runs out."""
    graph = best.instance.graph
    encoding = Encoding(graph, agents, goal)
    # Much smaller queries often rule a reward out: the first nodes alone, or the most biased agent alone.
    queries = [encoding.formulas(_SHALLOW)] if len(graph.nodes) > 2 * _SHALLOW else []
    if len(agents) > 1:
        queries.append(Encoding(graph, agents[:1], goal).formulas())
    for query in [*queries, encoding.formulas()]:
        formulas = []
        for formula in query:
            formulas.append(formula)
            if deadline.passed:
                return None
        answer = satisfy(formulas, name="fees for a reward", seconds=deadline.seconds)
        if answer.status == "unknown":
            return None
        if answer.status == "unsat":
            return raised(best, goal.reward, excluded=not goal.strict)
    best = fenced(best, encoding.pens(answer))
    if len(agents) > 1 and not goal.met_by(best):
        best = _descend(best, encoding, formulas, answer, deadline)
    if not goal.met_by(best):
        raise AssertionError(f"the verifier rejects the solver's fees for the reward {goal.reward}")
    return best


def _descend(
    best: Optimum, encoding: Encoding, formulas: list[Formula], answer: Answer, deadline: Deadline
) -> Optimum:
    """`best` after lowering the reward of a model as far as its cell allows."""
    inner = answer.reals
    best = offered(best, charged(best.instance, encoding.fees(inner, answer.true)))
    if best.attained or (corner := lowest_corner(formulas, answer, REWARD, deadline.seconds)) is None:
        return best
    limit, step = corner[REWARD], Fraction(1, 10)
    while step * (inner[REWARD] - limit) > limit * (JUST_ABOVE - 1):
        step /= 10
    near = {name: step * inner.get(name, 0) + (1 - step) * corner.get(name, 0) for name in {*inner, *corner}}
    instance = charged(best.instance, encoding.fees(near, answer.true))
    if reward_of(instance) > near[REWARD]:
        raise AssertionError(f"the verifier rejects the solver's fees for the reward {near[REWARD]}")
    return offered(best, instance, min(limit, reward_of(instance)))
