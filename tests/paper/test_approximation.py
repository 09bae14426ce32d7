"""The proofs of the approximation factors accept no planted fault, and their rules are the algorithm."""

from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pbverify as pb
from pbverify.algorithms.approx import detour_fees, toll_rate
from pbverify.engines.bounded import Bounded
from pbverify.engines.induction import Induction
from pbverify.paper import builtin_claims
from pbverify.paper.approximation import approximation_proof
from pbverify.paper.approximation import approximation_proof as approx
from pbverify.paper.approximation import guarantees as approximation
from pbverify.paper.approximation.guarantees import choices
from pbverify.paper.critical_sets import equivalence_proof
from pbverify.proof.definitions import (
    BOUND,
    KB,
    REWARD,
    STRONGEST,
    paid,
)
from pbverify.proof.language import EachEdge, Given, Lemma, OrderFact
from pbverify.proof.unrolling import is_contradictory
from pbverify.smt import solver
from pbverify.smt.terms import and_, eq, iff, or_
from pbverify.strategies import instances
from tests.proof.pinned_rules import Pinned
from tests.running import evidence

few = settings(max_examples=40)
CLAIMS = builtin_claims()
UPPER = approx.upper_bound("uncertain", sharp=False)
SHARP = {model: approx.upper_bound(model, sharp=True) for model in ("uncertain", "variable")}


def swap(theorem, old, *new):
    assert any(rule is old for rule in theorem.rules)
    return replace(theorem, rules=(*(rule for rule in theorem.rules if rule is not old), *new))


def with_toll(theorem, toll):
    return swap(theorem, approx.FEES, EachEdge(lambda e: approx.fees(e, toll(e))))


def with_goal(theorem, then):
    return replace(theorem, goal=replace(theorem.goal, then=then))


def bounded(theorem, size, judge=lambda instance: None):
    return evidence(replace(CLAIMS["uncertain-approx"], judge=judge), Bounded((theorem,)), max_nodes=size)


def induction(theorem):
    return evidence(CLAIMS["uncertain-approx"], Induction((theorem,)))


FAULTS = {
    "no toll": with_toll(UPPER, lambda e: 0 * e.c),
    "a toll of the first edge only": with_toll(UPPER, lambda e: e.c),
    **{
        f"a smaller toll, {model}": with_toll(theorem, lambda e: approx.MU * e.tail.peak * Fraction(99, 100))
        for model, theorem in SHARP.items()
    },
    **{
        f"a smaller factor, {model}": swap(
            theorem, approx.PROMISE, Given(eq(REWARD, (1 + approx.MU * Fraction(99, 100)) * BOUND))
        )
        for model, theorem in SHARP.items()
    },
    "a toll of 1 under a variable bias": replace(
        SHARP["variable"],
        biases=(Given(and_(approx.KMIN >= 1, eq(approx.MU, 1))), SHARP["variable"].biases[1]),
    ),
    "a strict lower bound": with_goal(approx.LOWER_BOUND, lambda v: REWARD > BOUND),
    "a contradictory invariant": replace(
        UPPER, invariants=(Lemma("absurd", "", lambda v: True, lambda v: v.d < v.d), *UPPER.invariants)
    ),
    "a false order fact": replace(
        UPPER, order_facts=(*UPPER.order_facts, OrderFact("", lambda e: 1 - KB, lambda e: [paid(e)]))
    ),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_the_kernel_does_not_prove(fault):
    assert induction(FAULTS[fault]).verdict == "unknown"


@pytest.mark.parametrize(
    "fault", [fault for fault in FAULTS if "toll" not in fault and "factor" not in fault]
)
def test_bounded_does_not_accept(fault):
    # An invariant is only a hint, so a useless one leaves the true theorem to the whole-graph query.
    expected = "holds" if fault == "a contradictory invariant" else "unknown"
    assert (
        bounded(
            replace(FAULTS[fault], grid=FAULTS[fault].grid[:2]), 4 if "bias 1" not in fault else 5
        ).verdict
        == expected
    )


@pytest.mark.parametrize("fault", ["no toll", "a toll of the first edge only"])
def test_bounded_refutes_a_faulty_toll(fault, monkeypatch):
    honest = approximation.detour_fees

    def faulty(graph, path, successor, rate, barrier):
        fees = honest(graph, path, successor, rate, barrier)
        tolls = [edge for edge in fees if edge in successor.items()]
        return fees | {edge: graph.edges[edge] * (fault != "no toll") for edge in tolls}

    monkeypatch.setattr(approximation, "detour_fees", faulty)
    found = bounded(FAULTS[fault], 6, CLAIMS["uncertain-approx"].judge)
    assert found.verdict == "refuted"
    instance = found.counterexample.instance
    assert pb.required_reward(instance.graph, instance.biases, fees=instance.fees) > instance.reward


def test_the_approx_grid_tries_each_end_of_an_uncertain_bias():
    assert {1 / point.values["k"] for point in UPPER.grid if str(point.biases) == "1/2,1"} == {
        Fraction(1, 2),
        1,
    }


def test_a_model_that_the_reference_rejects_is_not_shown():
    found = bounded(FAULTS["a strict lower bound"], 2, CLAIMS["uncertain-approx"].judge)
    assert (found.verdict, found.counterexample, found.max_nodes) == ("unknown", None, 0)
    assert "did not confirm" in found.coverage


def test_contradictory_premises_are_vacuous():
    theorem = replace(UPPER, rules=(*UPPER.rules, EachEdge(lambda e: e.c < 0)))
    assert bounded(theorem, 3).verdict == induction(theorem).verdict == "vacuous"


def test_premises_that_some_nodes_meet_are_not_contradictory():
    assert not is_contradictory(UPPER, 3)


def test_a_solver_that_gives_up_proves_nothing(monkeypatch):
    honest = solver._check

    def doubtful(*arguments):
        answer = honest(*arguments)
        return solver.Answer("unknown") if answer.status == "unsat" else answer

    monkeypatch.setattr(solver, "_check", doubtful)
    for theorem in (UPPER, equivalence_proof.procedure_is_complete(printed=False)):
        assert induction(theorem).verdict == bounded(theorem, 2).verdict == "unknown"


@pytest.mark.parametrize("model", ["uncertain", "variable"])
@few
@given(instance=instances(max_nodes=5, finite=True), sharp=st.booleans())
def test_the_encoded_algorithm_has_exactly_the_choices_of_the_reference(model, instance, sharp):
    graph, biases = instance.graph, instance.biases
    rate = toll_rate(biases, model, sharp=sharp)
    pinned = Pinned(approximation_proof.upper_bound(model, sharp=sharp), instance, mu=rate, k=1 / biases.max)
    design = pb.approximate(graph, biases, model=model, sharp=sharp)
    designs = [detour_fees(graph, *choice, rate, design.reward + 1) for choice in choices(graph, biases.min)]
    assert pinned.forces(
        eq(BOUND, design.lower_bound),
        eq(REWARD, design.reward),
        *(eq(pinned.nodes[v].d, cost) for v, cost in pb.cheapest_costs(graph).items()),
        or_(*map(pinned.has_fees, designs)),
    )
    assert all(pinned.allows(pinned.has_fees(fees)) for fees in designs[:3])


@few
@given(st.booleans().flatmap(lambda fees: instances(max_nodes=6, fees=fees, reward=True)))
def test_the_encoded_agent_is_the_simulated_one(instance):
    graph, bias = instance.graph, instance.biases.min
    free = Pinned(approximation_proof.LOWER_BOUND, instance, "fees")
    behaviour = pb.simulate(graph, bias, fees=instance.fees)
    assert free.forces(
        *(iff(STRONGEST.reaches(node), v in behaviour.moves) for v, node in free.nodes.items()),
        *(eq(STRONGEST.needs(free.nodes[v]), cost / bias) for v, cost in behaviour.perceived.items()),
    )
    assert (
        free.allows(eq(REWARD, instance.reward))
        == pb.simulate(graph, bias, instance.reward, fees=instance.fees).motivated
    )
