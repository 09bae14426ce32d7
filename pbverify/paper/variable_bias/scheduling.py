"""Statements (a) and (b) in the proof of Theorem 4, on small instances of vector scheduling."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import product

from pbverify.algorithms.approx import lower_bound
from pbverify.algorithms.reduction import (
    Schedule,
    Scheduling,
    fees_for,
    promised_reward,
    reduction,
    schedule_for,
)
from pbverify.claims import Counterexample, Finding, PremiseUnmet
from pbverify.engines.worked import Worked
from pbverify.model.instance import Instance
from pbverify.model.verifiers import required_reward
from pbverify.paper.cross_checks.construction import check_reduction
from pbverify.paper.index import stated

TWO_JOBS = tuple(
    Scheduling(machines, jobs)
    for machines in (1, 2)
    for dimensions in (1, 2)
    for jobs in product(filter(any, product((0, 1), repeat=dimensions)), repeat=2)
)
FIGURE_4 = Scheduling(2, ((0, 1), (1, 0), (1, 1)))
# With fewer than five jobs every motivating reward is at least l^2/2, where (b) says nothing.
FIVE_JOBS = Scheduling(5, ((1,),) * 5)


def judge(instance: Instance) -> Counterexample | None:
    """Decide (a) and (b) for the fees of `instance`, whose graph must be one of those covered."""
    for problem in (*TWO_JOBS, FIGURE_4, FIVE_JOBS):
        reduced = reduction(problem)
        if (instance.graph, instance.bias) == (reduced.graph, reduced.bias):
            fees = {edge: fee for edge, fee in instance.fees.items() if fee}
            origin = next((s for s in problem.schedules() if fees_for(problem, s) == fees), None)
            return _refute(problem, origin, instance, _needed(instance))
    raise PremiseUnmet


def check(problems: Sequence[Scheduling], *, best_only: bool = False) -> Finding:
    """Turn each schedule into fees and the fees back into a schedule. The note describes the last problem."""
    for problem in problems:
        reduced, levels = reduction(problem), len(problem.jobs)
        schedules = sorted(problem.schedules(), key=problem.makespan)
        rewards = []
        for schedule in schedules[:1] if best_only else schedules:
            instance = replace(reduced, fees=fees_for(problem, schedule))
            rewards.append(_needed(instance))
            if found := _refute(problem, schedule, instance, rewards[-1]):
                return Finding("refuted", f"fails on {len(reduced.graph.nodes)} nodes", found)
        # No fees motivate below alpha/b, so this settles (b) for all of them at once.
        floor, best = lower_bound(reduced.graph, reduced.biases), problem.makespan(schedules[0])
        if best > 2 * floor / levels:
            return Finding("unknown", f"alpha/b = {floor} is too small to settle (b) for all fees")
    note = (
        f"{len(reduced.graph.nodes)} nodes; the fees for makespan {best} need {rewards[0]}, "
        f"where (a) promises {promised_reward(problem, schedules[0])}; no fees motivate below {floor}, "
        f"{'so (b) is trivial: r >=' if 2 * floor >= levels**2 else 'and (b) has content below'} "
        f"l^2/2 = {Fraction(levels**2, 2)}"
    )
    return Finding("holds", note if len(problems) == 1 else f"{len(problems)} instances; the last has {note}")


def _figure_4() -> Finding:
    for problem in (TWO_JOBS[-1], FIGURE_4):
        check_reduction(problem)
    return check([FIGURE_4])


def _needed(instance: Instance) -> Fraction:
    return required_reward(instance.graph, instance.biases, model="variable", fees=instance.fees)


def _refute(
    problem: Scheduling, origin: Schedule | None, instance: Instance, needed: Fraction
) -> Counterexample | None:
    """`origin` is the schedule that the fees were made from, if any, and `needed` the reward they need."""
    if origin is not None and needed > (promised := promised_reward(problem, origin)):
        line = f"(a) promises {promised} for the fees of the schedule {origin}, but they need {needed}."
        return Counterexample(replace(instance, reward=promised), (line,))
    schedule = schedule_for(problem, instance.graph, instance.fees)
    makespan, bound = problem.makespan(schedule), 2 * needed / len(problem.jobs)
    if makespan > bound:
        lines = (
            f"The fees motivate at reward {needed}, so (b) promises a makespan of at most {bound}.",
            f"They give the schedule {schedule}, whose makespan is {makespan}.",
        )
        return Counterexample(replace(instance, reward=needed), lines)
    return None


CLAIMS = (
    stated(
        "scheduling-reduction",
        judge,
        Worked(
            {
                "two jobs": partial(check, TWO_JOBS),
                "Figure 4": _figure_4,
                "five equal jobs on five machines": partial(check, [FIVE_JOBS], best_only=True),
            },
            "the fees of every schedule for Figure 4 and for two jobs (up to 2 machines and dimensions), "
            "where (b) is trivial as r >= l^2/2; those of one best schedule for five equal jobs",
            brief="a few instances of up to 5 jobs only",
        ),
    ),
)
