"""Each encoding, pinned to a concrete graph, against the reference implementation."""

from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pbverify as pb
from pbverify.paper import finite_biases, variable_verifier
from pbverify.paper.critical_sets import equivalence_proof
from pbverify.paper.critical_sets.equivalence import EQUIVALENCE
from pbverify.paper.critical_sets.equivalence_values import printed_deltas
from pbverify.proof.real_instances import count_admitted
from pbverify.strategies import instances
from pbverify.trusted.terms import iff
from tests.proof.pinned_rules import Pinned

few = settings(max_examples=40)


@few
@given(instances(model="variable", max_nodes=6, finite=True, fees=True, reward=True))
def test_the_encoded_variable_agent_quits_when_the_verifier_says(instance):
    theorem = variable_verifier.accepts_only_motivating
    bare = replace(theorem, constraints=variable_verifier.COMMON)
    pinned = Pinned(bare, instance, "fees", "reward")
    analysis = pb.analyze(
        instance.graph, instance.biases, model="variable", fees=instance.fees, reward=instance.reward
    )
    assert pinned.forces(*map(theorem.goal.at, pinned.nodes.values())) == analysis.motivating
    if analysis.motivating:
        assert Pinned(theorem, instance, "fees", "reward").allows()


@pytest.mark.parametrize(
    "theorem", [finite_biases.sufficiency, *variable_verifier.THEOREMS, *EQUIVALENCE], ids=lambda t: t.name
)
@settings(max_examples=15)
@given(instances(max_nodes=6, fees=True))
def test_the_rules_admit_what_the_reference_computes(theorem, instance):
    assert count_admitted(theorem, [instance])


@few
@given(instances(model="variable", biases="1/2,1", max_nodes=6), st.sampled_from([1, Fraction(99, 100), 2]))
def test_the_encoded_critical_sets_are_those_of_the_reference(instance, share):
    graph, biases = instance.graph, instance.biases
    instance = replace(instance, reward=share * pb.critical_reward(graph, biases))
    nodes = pb.critical_node_set(graph, biases, instance.reward)
    assert Pinned(equivalence_proof.set_gives_fees, instance, "reward").allows() == bool(nodes)
    assert Pinned(equivalence_proof.fees_give_set, instance, "reward").allows() == bool(nodes)
    if nodes:
        pinned = Pinned(equivalence_proof.set_gives_fees, instance, "reward")
        chosen = [iff(node["in_w"], v in nodes) for v, node in pinned.nodes.items()]
        assert pinned.allows(*chosen, pinned.has_fees(pb.critical_fees(graph, nodes, instance.reward)))
    printed_set = instance.reward >= pb.lower_bound(graph, biases)
    assert Pinned(equivalence_proof.printed_set_gives_fees, instance, "reward").allows() == printed_set
    for printed, kept in ((False, nodes), (True, printed_deltas(graph, biases.min, instance.reward))):
        pinned = Pinned(equivalence_proof.procedure_is_sound(printed=printed), instance, "reward")
        if kept and graph.source in kept:
            assert pinned.forces(*(iff(node["kept"], v in kept) for v, node in pinned.nodes.items()))
        else:
            assert not pinned.allows()
