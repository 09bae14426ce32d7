"""Narrowing the enclosure of an optimum: cheap bounds first, then satisfiability queries."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction

from pbverify.algorithms.approx import approximate, lower_bound
from pbverify.algorithms.critical import critical_node_set, critical_reward
from pbverify.algorithms.optimum.bounds import Propagation
from pbverify.algorithms.optimum.branching import branch
from pbverify.algorithms.optimum.enclosure import Deadline, Goal, Optimum, charged, offered, raised, reward_of
from pbverify.algorithms.optimum.fences import fenced
from pbverify.algorithms.optimum.queries import decide
from pbverify.algorithms.optimum.skeleton import Agent, Skeleton
from pbverify.model.bias import Biases, BiasSet, Model, as_biases, as_model
from pbverify.model.graph import TaskGraph, as_graph
from pbverify.model.instance import Instance
from pbverify.model.paths import minmax_path
from pbverify.model.verifiers import analyze_instance

MAX_REFINEMENTS = 8
REFINEMENT_SECONDS = 30  # without a time limit; the gap may never close, and each round is dearer

_MAX_DENOMINATOR = 1000
_CLOSE = 1 + Fraction(1, 10_000)


def optimum(
    graph: TaskGraph,
    biases: Biases,
    *,
    model: Model = "uncertain",
    timeout: float | None = None,
    on_progress: Callable[[Optimum], object] | None = None,
) -> Optimum:
    """The infimum of the rewards that admit motivating fees, with fees that the verifier accepts.

    It is exact unless `timeout` seconds run out or an uncertain bias ranges over an interval; then the two
    ends may differ. `on_progress` receives each certified enclosure on the way, the first in linear time.

    >>> optimum(TaskGraph({("s", "a"): 1, ("a", "t"): 4, ("s", "t"): 5}), "1/2").upper
    Fraction(8, 1)
    """
    problem = Instance(as_graph(graph), as_biases(biases), as_model(model)).untraced()
    for best in enclosures(problem, Deadline.after(timeout)):
        if on_progress:
            on_progress(best)
    return best


def enclosures(problem: Instance, deadline: Deadline) -> Iterator[Optimum]:
    """Ever tighter enclosures of the optimum for `problem`. There is at least one, however late it is."""
    biases = problem.biases
    for best in _cheap_bounds(problem):
        yield best
        if best.attained or deadline.passed:
            return
    if problem.model == "variable":
        yield from _narrow(best, [(biases.min, biases.max)], deadline)
    elif biases.is_finite:
        yield from _narrow(best, [(bias, bias) for bias in biases.endpoints], deadline)
    else:
        yield from _refine(best, deadline)


def _cheap_bounds(problem: Instance) -> Iterator[Optimum]:
    """alpha/b and the critical-node-set value, against no fees and the fees of the polynomial algorithms."""
    graph, biases = problem.graph, problem.biases
    free = charged(problem, {})
    best = raised(Optimum(Fraction(0), reward_of(free), None, free), lower_bound(graph, biases))
    yield best
    skeleton = Skeleton(graph, [(biases.min, biases.max)])
    best = fenced(best, skeleton, [set(minmax_path(graph, biases.min))])
    yield best
    best = offered(best, charged(problem, approximate(graph, biases, model=problem.model, sharp=True).fees))
    yield best
    if problem.model == "variable" and biases.max == 1:
        reward = critical_reward(graph, biases)
        yield fenced(raised(best, reward), skeleton, [critical_node_set(graph, biases, reward) or ()])


def _narrow(best: Optimum, agents: list[Agent], deadline: Deadline) -> Iterator[Optimum]:
    """Ask for fees that beat the upper end until there are none, then for fees that attain it.

    The solver is only asked once the bounds have done what they can, and first just above the lower end,
    where they leave it the least to do. Every second question halves the gap, which bounds their number.
    """
    skeleton = Skeleton(best.instance.graph, agents)
    goal, halve = Goal(best.lower, strict=False), True  # the lower end is often attained
    hard = None  # the last goal that was left undecided
    solver = False
    while best.attained is None and not deadline.passed:
        until = deadline.share(2 / 3 if best.lower < best.upper else 1)
        if solver:
            found: object = decide(best, skeleton, goal, until)
        else:
            found = branch(best, Propagation(skeleton, goal), until)
        if isinstance(found, Optimum):
            best, halve = found, not halve
            yield best
        elif solver and (deadline.moment is None or best.lower == best.upper):
            return
        else:
            hard = goal
        if hard and not solver and best.lower <= hard.reward <= min(best.upper, best.lower * _CLOSE):
            goal, hard, halve, solver = hard, None, True, True
        elif hard and best.lower < hard.reward <= best.upper:
            goal = Goal(_middle(best.lower, hard.reward), strict=False)
        elif halve and best.lower < best.upper:
            goal = Goal(_middle(best.lower, best.upper), strict=False)
        else:
            goal = Goal(best.upper, strict=best.lower < best.upper)


def _middle(low: Fraction, high: Fraction) -> Fraction:
    """A number near the middle, with a short denominator."""
    gap = high - low
    step = Fraction(2) ** (gap.numerator.bit_length() - gap.denominator.bit_length() - 4)
    return (low + high) / 2 // step * step


def _refine(best: Optimum, deadline: Deadline) -> Iterator[Optimum]:
    """Intervals of an uncertain bias: easier than a variable bias, and harder than any finite part of them.

    The part grows by the bias at which its best fees fail worst. The next fees could dodge that one by a
    hair, again and again, so the middle of the stretch around it joins too.
    """
    problem = replace(best.instance, fees={}, reward=None)
    for harder in enclosures(replace(problem, model="variable"), deadline.share(1 / 2)):
        instance = charged(problem, dict(harder.instance.fees))
        best = offered(best, instance, min(harder.upper, reward_of(instance)))
        yield best
    if deadline.moment is None:
        deadline = Deadline.after(REFINEMENT_SECONDS)
    members = set(problem.biases.endpoints)
    for _ in range(MAX_REFINEMENTS):
        if best.attained is not None or deadline.passed:
            return
        start = charged(replace(problem, bias=BiasSet(members)), dict(best.instance.fees))
        easier = offered(Optimum(best.lower, best.upper, None, start), start)
        for easier in _narrow(easier, [(bias, bias) for bias in sorted(members)], deadline):  # noqa: B020
            best = raised(best, easier.lower, excluded=easier.attained is False)
            yield best
        instance = charged(problem, dict(easier.instance.fees))
        best = offered(best, instance)
        yield best
        failing = analyze_instance(instance).hardest.biases[-1]
        if failing in members:
            return
        below, above = max(m for m in members if m < failing), min(m for m in members if m > failing)
        members.add((below + above) / 2)
        if below < (short := failing.limit_denominator(_MAX_DENOMINATOR)) < above:
            members.add(short)
