"""The proofs of the approximation factors accept no planted fault, and their rules are the algorithm."""

from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import pairwise, product

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pbverify as pb
from benchmarks import find_hints
from pbverify.algorithms import approx
from pbverify.algorithms.approx import detour_fee, paper_rule, peak, toll_rate
from pbverify.claims import CheckedCodeError
from pbverify.engines.bounded import Bounded
from pbverify.engines.induction import Induction, by_the_kernel
from pbverify.paper import builtin_claims
from pbverify.paper.approximation.guarantees import no_fees_do_better, upper_bound
from pbverify.paper.beyond import tapered_tolls
from pbverify.paper.critical_sets import equivalence_proof
from pbverify.proof.rule_theorem import theorem_of
from pbverify.proof.unrolling import is_contradictory
from pbverify.strategies import instances
from pbverify.trusted import solver
from pbverify.trusted.constraints import EachEdge, Fact, Lemma
from pbverify.trusted.definitions import BOUND, KB, REWARD, STRONGEST, paid
from pbverify.trusted.terms import eq, iff, or_
from tests.proof.pinned_rules import Pinned
from tests.running import evidence

few = settings(max_examples=40)
CLAIMS = builtin_claims()
RULES = find_hints.RULES
UPPER = upper_bound("uncertain-approx", RULES["uncertain-approx"])
SHARP = ("uncertain-approx-sharp", "variable-approx-sharp")
LESS = Fraction(99, 100)


def changed(name, **changes):
    """Another rule, with the hints of the right one."""
    return upper_bound(name, replace(RULES[name], **changes))


def with_toll(name, toll, **changes):
    return changed(name, function=partial(detour_fee, toll), **changes)


def sharp_rate(name, biases):
    return toll_rate(biases, name.partition("-")[0], sharp=True)


def with_goal(theorem, then):
    return replace(theorem, goal=replace(theorem.goal, then=then))


def bounded(theorem, size, judge=lambda instance: None):
    return evidence(replace(CLAIMS["uncertain-approx"], judge=judge), Bounded((theorem,)), max_nodes=size)


def induction(theorem):
    return evidence(CLAIMS["uncertain-approx"], Induction((theorem,)))


FAULTS = {
    "no toll": with_toll("uncertain-approx", lambda e: 0 * peak(e.tail)),
    "a toll of the first edge only": with_toll("uncertain-approx", lambda e: e.cost + 0 * peak(e.tail)),
    **{
        f"a smaller toll, {name}": with_toll(
            name, lambda e, name=name: LESS * sharp_rate(name, e.biases) * peak(e.tail)
        )
        for name in SHARP
    },
    **{
        f"a smaller factor, {name}": changed(name, factor=lambda b, name=name: 1 + LESS * sharp_rate(name, b))
        for name in SHARP
    },
    "a toll of 1 under a variable bias": with_toll("variable-approx", lambda e: peak(e.tail), factor=2),
    "the factor 1.91 for tapered tolls": tapered_tolls.upper_bound(Fraction("1.91")),
    "a strict lower bound": with_goal(no_fees_do_better, lambda v: REWARD > BOUND),
    "a contradictory invariant": replace(
        UPPER, invariants=(Lemma("absurd", "", lambda v: True, lambda v: v.d < v.d), *UPPER.invariants)
    ),
    "a false order fact": replace(
        UPPER, order_facts=(*UPPER.order_facts, Fact("", lambda e: (1 - KB) * paid(e) >= 0))
    ),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_the_kernel_does_not_prove(fault):
    assert induction(FAULTS[fault]).verdict == "unknown"


@pytest.mark.parametrize("fault", ["a strict lower bound", "a false order fact"])
def test_bounded_does_not_accept(fault):
    assert bounded(replace(FAULTS[fault], grid=FAULTS[fault].grid[:2]), 4).verdict == "unknown"


def test_a_useless_invariant_leaves_a_true_theorem_to_the_query_on_the_whole_graph():
    theorem = FAULTS["a contradictory invariant"]
    assert bounded(replace(theorem, grid=theorem.grid[:2]), 4).verdict == "holds"


@pytest.mark.parametrize("fault", ["no toll", "a toll of the first edge only"])
def test_bounded_refutes_a_faulty_toll(fault, monkeypatch):
    monkeypatch.setattr(
        approx, "detour_fee", lambda toll, e: detour_fee(lambda e: e.cost * (fault != "no toll"), e)
    )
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
    theorem = replace(UPPER, constraints=(*UPPER.constraints, EachEdge(lambda e: e.c < 0)))
    assert bounded(theorem, 3).verdict == induction(replace(theorem, reference=None)).verdict == "vacuous"
    with pytest.raises(CheckedCodeError, match="shut out"):
        induction(theorem)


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


@pytest.mark.parametrize("name", ["uncertain-approx", "variable-approx-sharp"])  # the README has a third
def test_the_search_finds_the_hints_from_nothing(name):
    assert by_the_kernel(find_hints.found(name).complete(theorem_of(RULES[name]))).verdict == "proved"


def test_tapered_tolls_with_a_sharper_bend_are_not_proved(monkeypatch):
    for module in (approx, tapered_tolls):
        monkeypatch.setattr(module, "BEND", Fraction("0.2"))
    assert induction(tapered_tolls.upper_bound(approx.TAPERED_FACTOR)).verdict == "unknown"


def printed_designs(graph, bias, rate, barrier):
    """The fees of Algorithm 1 as the paper words it, for each minmax path and each tree."""
    d, alpha = pb.cheapest_costs(graph), bias * approx.lower_bound(graph, bias)
    bearable = nx.DiGraph([(v, w) for (v, w), c in graph.edges.items() if c + bias * d[w] <= alpha])
    inner = graph.nodes[:-1]
    cheapest = [[w for w in graph.successors(v) if graph.edges[v, w] + d[w] == d[v]] for v in inner]
    for path, heads in product(nx.all_simple_paths(bearable, graph.source, graph.target), product(*cheapest)):
        tree = dict(zip(inner, heads, strict=True))
        fees = dict.fromkeys(graph.edges.keys() - {*pairwise(path), *tree.items()}, barrier)
        for v in path[:-1]:
            detour = [v, tree[v]]
            while detour[-1] not in path:
                detour.append(tree[detour[-1]])
            if len(detour) > 2:
                fees[v, tree[v]] = rate * max(graph.edges[edge] for edge in pairwise(detour))
        yield fees


@pytest.mark.parametrize("model", ["uncertain", "variable"])
@few
@given(instance=instances(max_nodes=5, finite=True), sharp=st.booleans())
def test_the_encoded_algorithm_has_exactly_the_choices_of_the_reference(model, instance, sharp):
    graph, biases = instance.graph, instance.biases
    rate = toll_rate(biases, model, sharp=sharp)
    pinned = Pinned(theorem_of(paper_rule(model, sharp=sharp)), instance, k=1 / biases.max)
    design = pb.approximate(graph, biases, model=model, sharp=sharp)
    designs = list(printed_designs(graph, biases.min, rate, design.reward + 1))
    assert design.fees in designs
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
    free = Pinned(no_fees_do_better, instance, "fees")
    behaviour = pb.simulate(graph, bias, fees=instance.fees)
    assert free.forces(
        *(iff(STRONGEST.reaches(node), v in behaviour.moves) for v, node in free.nodes.items()),
        *(eq(STRONGEST.needs(free.nodes[v]), cost / bias) for v, cost in behaviour.perceived.items()),
    )
    assert (
        free.allows(eq(REWARD, instance.reward))
        == pb.simulate(graph, bias, instance.reward, fees=instance.fees).motivated
    )
