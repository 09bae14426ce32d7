"""Proposition 1: the finite set B' stands for all of B. The ends of B's intervals do not."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from functools import partial

from pbverify.claims import Counterexample
from pbverify.engines.bounded import Bounded
from pbverify.engines.sample import Sample
from pbverify.families.hard import merges
from pbverify.model.agent import simulate
from pbverify.model.bias import BiasSet
from pbverify.model.envelope import critical_biases
from pbverify.model.graph import TaskGraph
from pbverify.model.instance import Instance
from pbverify.model.numbers import greatest
from pbverify.model.verifiers import required_reward
from pbverify.paper.cross_checks import traced
from pbverify.paper.cross_checks.audit import AuditedInduction, too_little, try_the_kernel
from pbverify.paper.cross_checks.by_definition import ByDefinition
from pbverify.paper.cross_checks.public_functions import (
    KNOWN_NODES,
    check_biases,
    check_inputs,
    check_paths,
    check_simulator,
    check_verifier,
    returning,
)
from pbverify.paper.finite_biases.bprime_proof import ENDPOINTS_SUFFICE, SUFFICIENCY
from pbverify.paper.index import stated
from pbverify.paper.quitting import quitting
from pbverify.user.decorators import claim


def simulated_reward(instance: Instance, biases: Iterable[Fraction]) -> Fraction:
    """The least reward that motivates each of `biases`, by the simulator alone."""
    return greatest(
        cost / bias
        for bias in biases
        for cost in simulate(instance.graph, bias, fees=instance.fees).perceived.values()
    )


@returning
def judge_sufficiency(instance: Instance) -> Counterexample | None:
    """The simulator on B' against the verifier on B, once all three have met their definitions."""
    instance = replace(instance, model="uncertain")
    model = ByDefinition(instance)
    check_inputs(model)
    check_paths(model)
    check_biases(model)
    check_simulator(model, dict.fromkeys(model.inner, model.b))
    check_verifier(model, simulated_reward(instance, model.telling(model.inner)))
    return _judge(instance, critical_biases(instance.graph, instance.biases, fees=instance.fees), "B'")


@claim
def b_prime_needs_what_b_needs(graph: TaskGraph, biases: BiasSet) -> bool:
    # The ends of B_e are quotients of costs, which cannot be traced. So a finite B is simulated in full,
    # against the verifier, which tries the members of B' only.
    listed = biases.endpoints if biases.is_finite else critical_biases(graph, biases)
    return required_reward(graph, biases) == simulated_reward(Instance(graph, biases), listed)


def judge_endpoints(instance: Instance) -> Counterexample | None:
    return _judge(instance, instance.biases.endpoints, "the ends of B")


def _judge(instance: Instance, subset: Iterable[Fraction], name: str) -> Counterexample | None:
    enough = simulated_reward(instance, subset)
    reward = max(enough, instance.reward or enough)
    lead = f"The reward {reward} motivates every bias in {name}, {{{', '.join(map(str, subset))}}}."
    return quitting(replace(instance, model="uncertain"), reward, lead)


CLAIMS = (
    stated(
        "bprime-sufficiency",
        judge_sufficiency,
        Sample(examples=200, fees=True, known_nodes=KNOWN_NODES),
        *traced.methods((SUFFICIENCY,), b_prime_needs_what_b_needs, "1/3,4/5"),
        AuditedInduction((SUFFICIENCY,), spoilers=[partial(too_little, "needs_u")], trial=try_the_kernel),
        examples=tuple(merges()),
    ),
    stated("bprime-endpoints-only", judge_endpoints, Bounded((ENDPOINTS_SUFFICE,))),
)
