"""Proposition 4 and Algorithm 2: as repaired, and the two statements that are false as printed."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial

from pbverify.algorithms.approx import approximate, lower_bound
from pbverify.algorithms.critical import critical_fees, critical_node_set, critical_reward
from pbverify.claims import Counterexample, PremiseUnmet
from pbverify.engines.bounded import Bounded
from pbverify.engines.sample import Sample
from pbverify.model.bias import BiasSet
from pbverify.model.graph import Edge, TaskGraph
from pbverify.model.instance import Instance
from pbverify.model.paths import cheapest_costs, minmax_path
from pbverify.model.verifiers import required_reward
from pbverify.paper.critical_sets import equivalence_proof as proof
from pbverify.paper.critical_sets.equivalence_values import occasionally_unbiased, printed_deltas
from pbverify.paper.cross_checks.by_definition import ByDefinition
from pbverify.paper.cross_checks.methods import AuditedInduction, Spoiler, Values, searches, too_little
from pbverify.paper.cross_checks.public_functions import JUST_UNDER, require, returning
from pbverify.paper.index import stated
from pbverify.paper.quitting import quitting
from pbverify.paper.variable_verifier import accepts_all_motivating
from pbverify.user.decorators import claim


@returning
def judge_equivalence(instance: Instance) -> Counterexample | None:
    """Both directions at the least reward with a set. The bias 1 is added to the instance's biases."""
    instance = occasionally_unbiased(instance)
    graph, biases = instance.graph, instance.biases
    least = critical_reward(graph, biases)
    _check_procedure(instance, least)
    for reward in dict.fromkeys((least, max(least, instance.reward or least))):
        lead = f"There is a critical node set for the reward {reward}, and these are its fees."
        if found := quitting(replace(instance, fees=_set_fees(instance, reward)), reward, lead):
            return found
    for fees in (instance.fees, approximate(graph, biases, model="variable", sharp=True).fees):
        needed = required_reward(graph, biases, model="variable", fees=fees)
        if critical_node_set(graph, biases, needed) is None:
            line = f"These fees motivate at the reward {needed}, for which there is no critical node set."
            return Counterexample(replace(instance, fees=fees, reward=needed), (line,))
    return None


def _check_procedure(instance: Instance, least: Fraction) -> None:
    """Set the public functions against the definition, which is applied until nothing changes."""
    model, graph, biases = ByDefinition(replace(instance, fees={})), instance.graph, instance.biases
    attained = model.largest_critical(least.__ge__) and not model.largest_critical(least.__gt__)
    require(bool(attained), "critical_reward", model)
    everywhere = max(model.efforts(graph.nodes).values())
    for reward in dict.fromkeys((least, least * JUST_UNDER, (least + everywhere) / 2, everywhere)):
        nodes = critical_node_set(graph, biases, reward)
        require(nodes == model.largest_critical(reward.__ge__), "critical_node_set", model)
        if nodes:
            barriers = {(v, w): reward + 1 for v, w in graph.edges if v in nodes and w not in nodes}
            require(critical_fees(graph, nodes, reward) == barriers, "critical_fees", model)


@claim(model="variable")
def sets_and_fees_go_together(graph: TaskGraph, biases: BiasSet) -> bool:
    """At the least reward that any fees can do with, and at the one that she needs without fees."""
    biases = BiasSet([*biases.intervals, 1])
    bound = lower_bound(graph, biases)
    nodes = critical_node_set(graph, biases, bound)
    fees = critical_fees(graph, nodes or (), bound)
    needed = required_reward(graph, biases, model="variable", fees=fees)
    return needed <= bound if nodes else critical_node_set(graph, biases, needed) is not None


def judge_printed_algorithm(instance: Instance) -> Counterexample | None:
    graph, biases = instance.graph, _with_one(instance)
    reward = critical_reward(graph, biases) if instance.reward is None else instance.reward
    delta = printed_deltas(graph, biases.min, reward)
    if graph.source in delta:
        return None
    for fees in ({}, _set_fees(instance, reward)):
        if required_reward(graph, biases, model="variable", fees=fees) <= reward:
            values = ", ".join(f"delta({v}) = {delta.get(v, 'infinity')}" for v in reversed(graph.nodes))
            distance = cheapest_costs(graph, fees=fees)
            missed = ", ".join(f"{distance[v]} from {v}" for v in delta if distance[v] < delta[v])
            lines = (
                f"With {'these' if fees else 'no'} fees the graph motivates at the reward {reward}.",
                f"The printed procedure keeps edges with c + {biases.min} * delta <= {biases.min * reward}, "
                f"gets {values}, and answers no.",
                f"It overlooks cheaper plans ({missed}) that use an edge it has dropped.",
            )
            return Counterexample(Instance(graph, biases, "variable", fees, reward), lines)
    return None


def judge_printed_definition(instance: Instance) -> Counterexample | None:
    graph, biases = instance.graph, _with_one(instance)
    bound = lower_bound(graph, biases)  # the least reward at which a minmax path is a set as printed
    reward = bound if instance.reward is None else instance.reward
    needed = critical_reward(graph, biases)
    if not bound <= reward < needed:
        return None
    b, path = biases.min, minmax_path(graph, biases.min)
    lines = (
        f"The nodes of {' -> '.join(map(str, path))} form a critical node set as printed for the reward "
        f"{reward}: each edge of that path has d_b(e) <= {b * bound} <= {b} * {reward}.",
        f"But d_b may count on cheap plans outside the set. No set passes the repaired test below the reward "
        f"{needed}, so no fees motivate at {reward}. Without fees, for example:",
    )
    return quitting(Instance(graph, biases, "variable"), reward, *lines)


def _with_one(instance: Instance) -> BiasSet:
    if instance.biases.max != 1:
        raise PremiseUnmet
    return instance.biases


def _set_fees(instance: Instance, reward: Fraction) -> dict[Edge, Fraction]:
    nodes = critical_node_set(instance.graph, instance.biases, reward)
    return critical_fees(instance.graph, nodes or (), reward)


def _not_critical(at: Values) -> Iterator[Values]:
    if at["source"] or at["target"]:
        yield {"in_w": False}
    if at["in_w"] and not at["target"]:
        yield {"has_effort": False}
        yield from too_little("effort", at)


_PROCEDURE = proof.procedure_is_complete(printed=False), proof.procedure_is_sound(printed=False)
EQUIVALENCE = (proof.set_gives_fees, proof.fees_give_set, *_PROCEDURE)
_SPOILERS: list[Spoiler] = [partial(too_little, "needs_v"), _not_critical, lambda at: iter([{"kept": False}])]
_SPOILERS += [_not_critical, partial(too_little, "needs_b")]
_AS_PRINTED = proof.procedure_is_complete(printed=True)

CLAIMS = (
    stated(
        "cns-equivalence",
        judge_equivalence,
        *searches(Sample("variable", examples=200), sets_and_fees_go_together, EQUIVALENCE, "1/2,1"),
        # The last theorem gives fees_give_set its premise.
        AuditedInduction((*EQUIVALENCE, accepts_all_motivating), spoilers=_SPOILERS),
    ),
    stated("cns-algorithm-as-printed", judge_printed_algorithm, Bounded((_AS_PRINTED,))),
    stated("cns-definition-as-printed", judge_printed_definition, Bounded((proof.printed_set_gives_fees,))),
)
