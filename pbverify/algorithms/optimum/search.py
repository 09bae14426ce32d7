"""Narrowing the enclosure of an optimum: cheap bounds first, then satisfiability queries."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from pbverify.algorithms.approx import approximate, lower_bound
from pbverify.algorithms.critical import critical_node_set, critical_reward
from pbverify.algorithms.optimum.cells import lowest_corner
from pbverify.algorithms.optimum.enclosure import (
    JUST_ABOVE,
    Deadline,
    Optimum,
    charged,
    offered,
    raised,
    reward_of,
)
from pbverify.algorithms.optimum.encoding import REWARD, Agent, Encoding
from pbverify.algorithms.optimum.fences import fenced
from pbverify.model.bias import BiasSet
from pbverify.model.instance import Instance
from pbverify.model.paths import minmax_path
from pbverify.model.verifiers import analyze_instance
from pbverify.smt.solver import Answer, satisfy
from pbverify.smt.terms import Formula

MAX_REFINEMENTS = 12


def enclosures(problem: Instance, deadline: Deadline) -> Iterator[Optimum]:
    """Ever tighter enclosures of the optimum for `problem`. There is at least one, however late it is."""
    biases = problem.biases
    for best in _cheap_bounds(problem):
        yield best
        if best.attained or deadline.passed:
            return
    if problem.model == "variable":
        yield from _narrow(best, [tuple(sorted({biases.min, biases.max}))], deadline)
    elif biases.is_finite:
        yield from _narrow(best, [(bias,) for bias in biases.endpoints], deadline)
    else:
        yield from _refine(best, deadline)


def _cheap_bounds(problem: Instance) -> Iterator[Optimum]:
    """alpha/b and the critical-node-set value, against no fees and the fees of the polynomial algorithms."""
    graph, biases = problem.graph, problem.biases
    free = charged(problem, {})
    best = raised(Optimum(Fraction(0), reward_of(free), None, free), lower_bound(graph, biases))
    yield best
    best = fenced(best, set(minmax_path(graph, biases.min)))
    yield best
    best = offered(best, charged(problem, approximate(graph, biases, model=problem.model, sharp=True).fees))
    yield best
    if problem.model == "variable" and biases.max == 1:
        reward = critical_reward(graph, biases)
        yield fenced(raised(best, reward), critical_node_set(graph, biases, reward) or (), reach=True)


def _narrow(best: Optimum, agents: list[Agent], deadline: Deadline) -> Iterator[Optimum]:
    """Ask for fees that beat the upper end until there are none, then for fees that attain it.

    Between those queries the gap is halved, which bounds their number and lifts the lower end in good time.
    """
    hard = best.upper  # the least reward that the solver has failed to decide
    bisect = False
    while best.attained is None and not deadline.passed:
        if best.lower == best.upper:
            cap, strict = best.upper, False
        elif bisect:
            cap, strict = (best.lower + min(hard, best.upper)) / 2, False
        else:
            cap, strict = best.upper, True
        encoding = Encoding(best.instance.graph, agents, cap, strict=strict)
        formulas = []
        for formula in encoding.formulas():
            formulas.append(formula)
            if deadline.passed:
                return
        seconds = deadline.share(1 / 2 if best.lower < best.upper else 1).seconds
        answer = satisfy(formulas, name="fees for a reward", seconds=seconds)
        if answer.status == "unsat":
            best = raised(best, cap, excluded=not strict)
        elif answer.status == "unknown":
            hard = cap
            if deadline.moment is None:
                return
        elif len(agents) == 1:
            best = fenced(best, encoding.visited(answer), reach=best.lower == best.upper)
        else:
            best = _descend(best, encoding, formulas, answer, deadline)
        if answer.status == "sat" and not (best.upper < cap if strict else best.upper <= cap):
            raise AssertionError(f"the verifier rejects the solver's fees for the reward {cap}")
        bisect = not bisect or hard < best.upper
        yield best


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


def _refine(best: Optimum, deadline: Deadline) -> Iterator[Optimum]:
    """Intervals of an uncertain bias: easier than a variable bias, and harder than any finite part of them.

    The part grows by the bias at which its best fees fail worst.
    """
    problem = replace(best.instance, fees={}, reward=None)
    for harder in enclosures(replace(problem, model="variable"), deadline.share(1 / 2)):
        instance = charged(problem, dict(harder.instance.fees))
        best = offered(best, instance, min(harder.upper, reward_of(instance)))
        yield best
    members = {problem.biases.min, problem.biases.max}
    for _ in range(MAX_REFINEMENTS):
        if best.attained is not None or deadline.passed:
            return
        start = charged(replace(problem, bias=BiasSet(members)), dict(best.instance.fees))
        easier = offered(Optimum(best.lower, best.upper, None, start), start)
        for easier in _narrow(easier, [(bias,) for bias in sorted(members)], deadline):  # noqa: B020
            best = raised(best, easier.lower, excluded=easier.attained is False)
            yield best
        instance = charged(problem, dict(easier.instance.fees))
        best = offered(best, instance)
        yield best
        failing = analyze_instance(instance).hardest.biases[-1]
        if failing in members:
            return
        members.add(failing)
