"""The reduction against the text of Theorem 4, whose two statements would hold of many a wrong one."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from itertools import pairwise, product

from pbverify.algorithms.reduction import (
    Schedule,
    Scheduling,
    fees_for,
    promised_reward,
    reduction,
    schedule_for,
)
from pbverify.claims import CheckedCodeError
from pbverify.model.bias import BiasSet
from pbverify.model.instance import Instance
from pbverify.paper.cross_checks.by_definition import ByDefinition

# Under lower tolls she may take a shortcut, and whether she does depends on her bias.
_TOLL_SHARES = (Fraction(1), Fraction(1, 4), Fraction(0))


def check_reduction(problem: Scheduling) -> None:
    reduced, levels = reduction(problem), len(problem.jobs)
    junctions = ["s", *(f"u{k}" for k in range(1, levels)), "t"]
    if not _is_as_described(problem, reduced, junctions):
        raise CheckedCodeError("reduction does not build the graph of Theorem 4", reduced)
    for schedule in problem.schedules():
        kappa, fees = _makespan(problem, schedule), fees_for(problem, schedule)
        reward = Fraction(kappa * levels + levels + 1)
        if (problem.makespan(schedule), promised_reward(problem, schedule)) != (kappa, reward):
            raise CheckedCodeError(f"the makespan or the reward of the schedule {schedule} is wrong", reduced)
        for share in _TOLL_SHARES:
            lower = {(v, w): fee if v in junctions else fee * share for (v, w), fee in fees.items()}
            instance = replace(reduced, fees=lower)
            if (read := _walked(instance, junctions)) and schedule_for(problem, reduced.graph, lower) != read:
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
