"""Statements (a) and (b) in the proof of Theorem 4, on small instances of vector scheduling."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import pairwise, product

from pbverify.algorithms.approx import lower_bound
from pbverify.algorithms.reduction import Schedule, Scheduling
from pbverify.claims import CheckedCodeError, Counterexample, Finding, PremiseUnmet
from pbverify.engines.worked import Worked
from pbverify.model.bias import BiasSet
from pbverify.model.instance import Instance
from pbverify.model.verifiers import required_reward
from pbverify.paper.cross_checks.by_definition import ByDefinition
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
# Under lower tolls she may take a shortcut, and whether she does depends on her bias.
_TOLL_SHARES = (Fraction(1), Fraction(1, 4), Fraction(0))


def judge(instance: Instance) -> Counterexample | None:
    """Decide (a) and (b) for the fees of `instance`, whose graph must be one of those covered."""
    for problem in (*TWO_JOBS, FIGURE_4, FIVE_JOBS):
        reduced = problem.reduction()
        if (instance.graph, instance.bias) == (reduced.graph, reduced.bias):
            fees = {edge: fee for edge, fee in instance.fees.items() if fee}
            origin = next((s for s in problem.schedules() if problem.fees_for(s) == fees), None)
            return _refute(problem, origin, instance, _needed(instance))
    raise PremiseUnmet


def check(problems: Sequence[Scheduling], *, best_only: bool = False) -> Finding:
    """Turn each schedule into fees and the fees back into a schedule. The note describes the last problem."""
    for problem in problems:
        reduced, levels = problem.reduction(), len(problem.jobs)
        schedules = sorted(problem.schedules(), key=problem.makespan)
        rewards = []
        for schedule in schedules[:1] if best_only else schedules:
            instance = replace(reduced, fees=problem.fees_for(schedule))
            rewards.append(_needed(instance))
            if found := _refute(problem, schedule, instance, rewards[-1]):
                return Finding("refuted", f"fails on {len(reduced.graph.nodes)} nodes", found)
        # No fees motivate below alpha/b, so this settles (b) for all of them at once.
        floor, best = lower_bound(reduced.graph, reduced.biases), problem.makespan(schedules[0])
        if best > 2 * floor / levels:
            return Finding("unknown", f"alpha/b = {floor} is too small to settle (b) for all fees")
    note = (
        f"{len(reduced.graph.nodes)} nodes; the fees for makespan {best} need {rewards[0]}, "
        f"where (a) promises {problem.promised_reward(schedules[0])}; no fees motivate below {floor}, "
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
    if origin is not None and needed > (promised := problem.promised_reward(origin)):
        line = f"(a) promises {promised} for the fees of the schedule {origin}, but they need {needed}."
        return Counterexample(replace(instance, reward=promised), (line,))
    schedule = problem.schedule_for(instance.graph, instance.fees)
    makespan, bound = problem.makespan(schedule), 2 * needed / len(problem.jobs)
    if makespan > bound:
        lines = (
            f"The fees motivate at reward {needed}, so (b) promises a makespan of at most {bound}.",
            f"They give the schedule {schedule}, whose makespan is {makespan}.",
        )
        return Counterexample(replace(instance, reward=needed), lines)
    return None


def check_reduction(problem: Scheduling) -> None:
    """The reduction against the text of Theorem 4, whose two statements would hold of many a wrong one."""
    reduced, levels = problem.reduction(), len(problem.jobs)
    junctions = ["s", *(f"u{k}" for k in range(1, levels)), "t"]
    if not _is_as_described(problem, reduced, junctions):
        raise CheckedCodeError("reduction does not build the graph of Theorem 4", reduced)
    for schedule in problem.schedules():
        kappa, fees = _makespan(problem, schedule), problem.fees_for(schedule)
        reward = Fraction(kappa * levels + levels + 1)
        if (problem.makespan(schedule), problem.promised_reward(schedule)) != (kappa, reward):
            raise CheckedCodeError(f"the makespan or the reward of the schedule {schedule} is wrong", reduced)
        for share in _TOLL_SHARES:
            lower = {(v, w): fee if v in junctions else fee * share for (v, w), fee in fees.items()}
            instance = replace(reduced, fees=lower)
            if (read := _walked(instance, junctions)) and problem.schedule_for(reduced.graph, lower) != read:
                raise CheckedCodeError(f"schedule_for does not give {read}, as her walk does", instance)


def _is_as_described(problem: Scheduling, reduced: Instance, junctions: list[str]) -> bool:
    """Follow each path P_{i,k}, with the shortcuts from its nodes."""
    graph, levels = reduced.graph, len(problem.jobs)
    step = Fraction(1, levels**2)
    for i, (k, job) in product(range(1, problem.machines + 1), enumerate(problem.jobs, 1)):
        path, shortcuts = [junctions[k - 1]], {(junctions[k - 1], "t"): levels}
        for j in (j for j, load in enumerate(job, 1) if load):
            at, above = f"{i}_{j}_{k}", f"v{i}_{j}_{k + 1}" if k < levels else "t"
            level = [*(f"x{at}_{n}" for n in range(1, levels**4)), f"w{at}"]
            path += [f"v{at}", *level, f"u{at}"]
            shortcuts |= {(f"v{at}", f"y{at}"): 0, (f"y{at}", above): 1, (f"u{at}", "t"): levels}
            shortcuts |= {(v, above): levels for v in level}
        del shortcuts[path.pop(), "t"]
        expected = {**shortcuts, **dict.fromkeys(pairwise([*path, junctions[k]]), step)}
        if any(graph.edges.get(edge) != cost for edge, cost in expected.items()):
            return False
        if any((v, w) not in expected for v in path[1:] for w in graph.successors(v)):
            return False
    return reduced.model == "variable" and reduced.biases == BiasSet([step, Fraction(1, 2)])


def _makespan(problem: Scheduling, schedule: Schedule) -> int:
    given = ([job for job, at in zip(problem.jobs, schedule, strict=True) if at == i] for i in set(schedule))
    return max(sum(loads) for jobs in given for loads in zip(*jobs, strict=True))


def _walked(instance: Instance, junctions: list[str]) -> Schedule | None:
    """The machine that the strongest bias enters at each junction, or else 1. None if she meets a tie."""
    model, walk = ByDefinition(instance), [instance.graph.source]
    while len(heads := model.preferred(walk[-1], model.b)) == 1:
        walk += heads
    machine = {u: int(str(v)[1:].split("_")[0]) for u, v in pairwise(walk) if u in junctions and v != "t"}
    return None if heads else tuple(machine.get(u, 1) for u in junctions[:-1])


_METHOD = Worked(
    {
        "two jobs": partial(check, TWO_JOBS),
        "Figure 4": _figure_4,
        "five equal jobs on five machines": partial(check, [FIVE_JOBS], best_only=True),
    },
    "the fees of every schedule for Figure 4 and for two jobs (up to 2 machines and dimensions), "
    "where (b) is trivial as r >= l^2/2; those of one best schedule for five equal jobs",
    brief="a few instances of up to 5 jobs only",
)
CLAIMS = (stated("scheduling-reduction", judge, _METHOD),)
