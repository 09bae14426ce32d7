"""The bounded engine and the kernel accept the true theorems, and neither accepts a planted fault."""

from dataclasses import replace

import pytest

import pbverify as pb
from pbverify.engines.bounded import Bounded
from pbverify.engines.induction import Induction
from pbverify.paper import builtin_claims, finite_biases, variable_verifier
from pbverify.paper.critical_sets import equivalence_proof
from pbverify.proof.checking import prove
from pbverify.proof.theorem import Theorem
from pbverify.proof.unrolling import Unrolling, find_witness, solve_exactly
from pbverify.smt.audit import audited
from pbverify.trusted import solver
from pbverify.trusted.constraints import EachEdge, EachNode, Fact, Given, Lemma, OrderFact, SomeExit
from pbverify.trusted.definitions import (
    CHEAPEST,
    COSTS,
    KB,
    REWARD,
    STRONGEST,
    inner,
    minimum,
    paid,
    path,
    reachable,
)
from pbverify.trusted.terms import eq, implies, not_, real
from tests.running import evidence

CLAIMS = builtin_claims()
PROVED = [name for name, claim in CLAIMS.items() if any(m.engine == "induction" for m in claim.methods)]
SOUND = variable_verifier.accepts_only_motivating


def method(name, engine):
    return next(method for method in CLAIMS[name].methods if method.engine == engine)


def swap(theorem, old, *new):
    assert set(old) <= set(theorem.constraints)
    return replace(theorem, constraints=(*(rule for rule in theorem.constraints if rule not in old), *new))


def with_goal(theorem, then):
    return replace(theorem, goal=replace(theorem.goal, then=then))


def bounded(theorem, size, judge=lambda instance: None):
    return evidence(replace(CLAIMS["variable-verifier"], judge=judge), Bounded((theorem,)), max_nodes=size)


def induction(theorem):
    """The kernel alone, without the real instances that would show most faults first."""
    return evidence(CLAIMS["variable-verifier"], Induction((replace(theorem, reference=None),)))


@pytest.mark.parametrize("name", PROVED)
def test_true_claims_hold_and_are_proved_and_cvc5_agrees(name):
    found = evidence(CLAIMS[name], Bounded(method(name, "bounded").theorems), max_nodes=4)
    assert (found.verdict, found.max_nodes, found.biases) == ("holds", 4, "all")
    # The real instances and the decoys are left to the test of a whole `check`.
    theorems = tuple(replace(theorem, reference=None) for theorem in method(name, "induction").theorems)
    if name.endswith("price-bound"):  # its other theorems are those of an approximation
        theorems = theorems[-1:]
    with audited(cvc5=True):
        proof = evidence(CLAIMS[name], Induction(theorems))
    assert proof.verdict == "proved"
    assert {step.verdict for step in proof.steps} == {"proved"}
    assert {step.cvc5 for step in proof.steps} <= {"agrees", "undecided"}
    assert any(step.cvc5 == "agrees" for step in proof.steps)


@pytest.mark.parametrize(
    ("name", "size"),
    [("cns-algorithm-as-printed", 4), ("cns-definition-as-printed", 5), ("bprime-endpoints-only", 5)],
)
def test_false_claims_are_refuted_with_small_whole_numbers(name, size):
    found = evidence(CLAIMS[name], method(name, "bounded"))
    instance = found.counterexample.instance
    assert len(instance.graph.nodes) == size
    assert not name.startswith("cns") or f"none up to {size - 1} nodes" in found.coverage
    assert all(cost in range(30) for cost in instance.graph.edges.values())
    assert CLAIMS[name].judge(instance)
    assert CLAIMS[name].judge(replace(instance, reward=instance.reward * 100)) is None


def test_no_fees_motivate_the_counterexample_to_the_printed_definition():
    name = "cns-definition-as-printed"
    instance = evidence(CLAIMS[name], method(name, "bounded")).counterexample.instance
    assert pb.optimum(instance.graph, instance.biases, model="variable").lower > instance.reward


FAULTS = {
    "max for min in B'": swap(
        finite_biases.sufficiency,
        finite_biases.MEMBERS[:1],
        EachNode(lambda v: implies(finite_biases.on_walk(v), v.own <= v.low, v.own <= finite_biases.K)),
    ),
    "the printed procedure": equivalence_proof.procedure_is_complete(printed=True),
    "a procedure with slack": with_goal(
        equivalence_proof.procedure_is_sound(printed=False), lambda v: implies(inner(v), v.effort < REWARD)
    ),
    "no barriers": swap(
        equivalence_proof.set_gives_fees, equivalence_proof.BARRIERS, EachEdge(lambda e: eq(e.fee, 0))
    ),
    "a set without the bias 1": swap(
        equivalence_proof.fees_give_set, equivalence_proof.VISITED, *reachable("visited", STRONGEST.prefers)
    ),
    "a verifier that follows only b": swap(
        variable_verifier.accepts_only_motivating,
        variable_verifier.EDGES_OF_B,
        EachEdge(lambda e: implies(STRONGEST.prefers(e), e["in_e"])),
    ),
    "a verifier that asks for slack": with_goal(
        variable_verifier.accepts_all_motivating, lambda v: STRONGEST.needs(v) < REWARD
    ),
    "a contradictory invariant": replace(
        SOUND, invariants=(Lemma("absurd", "", lambda v: True, lambda v: v.D < v.D), *SOUND.invariants)
    ),
    "a false order fact": replace(
        SOUND, order_facts=(*SOUND.order_facts, Fact("", lambda e: (1 - KB) * paid(e) >= 0))
    ),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_the_kernel_does_not_prove(fault):
    assert induction(FAULTS[fault]).verdict == "unknown"


@pytest.mark.parametrize("fault", [fault for fault in FAULTS if fault != "a contradictory invariant"])
def test_bounded_does_not_accept(fault):
    size = 5 if fault == "a set without the bias 1" else 4
    assert bounded(replace(FAULTS[fault], grid=FAULTS[fault].grid[:2]), size).verdict == "unknown"


def test_a_useless_invariant_leaves_a_true_theorem_to_the_query_on_the_whole_graph():
    theorem = FAULTS["a contradictory invariant"]
    assert bounded(replace(theorem, grid=theorem.grid[:2]), 4).verdict == "holds"


def test_a_witness_meets_the_premises():
    witness = find_witness(equivalence_proof.fees_give_set, 4)
    assert list(witness.graph.edges) == [("s", "v1"), ("v1", "v2"), ("v2", "t"), ("s", "v2")]
    assert witness.reward >= pb.required_reward(
        witness.graph, witness.biases, model="variable", fees=witness.fees
    )


@pytest.mark.parametrize(
    ("then", "via"),
    [
        (lambda v: eq(v.d, 0), None),  # true at the target only
        (lambda v: v.d > 0, None),  # inherited from the successors, but false at the target
        (
            lambda v: not_(v.source),
            lambda e: e["step"],
        ),  # inherited from predecessors, but false at the source
        (lambda v: v.source, lambda e: e["step"]),
        (lambda v: implies(inner(v), eq(v.d, v.seen)), None),  # needs two different edges to be one
    ],
)
def test_the_kernel_checks_base_cases_and_keeps_edges_apart(then, via):
    rules = (
        *COSTS,
        *CHEAPEST,
        *path("on", "step"),
        SomeExit(inner, lambda e: eq(e.tail.seen, e.c + e.head.d)),
    )
    theorem = Theorem(
        "toy", "uncertain", (), rules, Lemma("goal", "", lambda v: v["on"], then, via), SOUND.grid
    )
    assert [step.verdict for step in prove(theorem)] == ["proved", "unknown"]
    assert bounded(theorem, 3).verdict == "unknown"


def test_a_solver_that_gives_up_proves_nothing(monkeypatch):
    honest = solver._check

    def doubtful(*arguments):
        answer = honest(*arguments)
        return solver.Answer("unknown") if answer.status == "unsat" else answer

    monkeypatch.setattr(solver, "_check", doubtful)
    for theorem in (SOUND, equivalence_proof.procedure_is_complete(printed=False)):
        assert induction(theorem).verdict == bounded(theorem, 2).verdict == "unknown"


@pytest.mark.parametrize(
    ("biases", "rule", "when", "facts"),
    [
        ((Given(eq(real("x"), 0)),), Given(True), inner, (OrderFact("", lambda e: -1, lambda e: [e.c]),)),
        ((), Given(True), lambda v: v["target"], ()),
        ((), EachEdge(lambda e: implies(e["edge"], eq(e.c, 0))), inner, ()),
    ],
)
def test_no_name_clashes_with_an_internal_one(biases, rule, when, facts):
    goal = Lemma("goal", "", when, lambda v: eq(v.d, 0))
    theorem = Theorem("toy", "uncertain", biases, (*COSTS, *CHEAPEST, rule), goal, SOUND.grid, (), facts)
    assert induction(theorem).verdict == bounded(theorem, 3).verdict == "unknown"


def test_premises_that_need_a_larger_graph_are_not_vacuous():
    goal = Lemma("goal", "", lambda v: v.hops >= 4, lambda v: True)
    theorem = Theorem("toy", "uncertain", (), minimum("hops", lambda e: e.head.hops + 1), goal, SOUND.grid)
    assert induction(theorem).verdict == "unknown"


@pytest.mark.parametrize("name", [name for name, claim in CLAIMS.items() if "bounded" in claim.engines])
def test_the_bias_rules_admit_every_grid_point(name):
    for theorem in method(name, "bounded").theorems:
        for point in theorem.grid:
            graph = Unrolling(theorem.biases, 2)
            for end in point.biases.endpoints:
                pins = [eq(graph.nodes[0].real(field), 1 / end) for field in theorem.local_biases]
                assert solve_exactly(theorem, graph, point, pins, "biases").status == "sat"
            assert all(1 / k in point.biases for field, k in point.values.items() if field != "mu")


@pytest.mark.parametrize("name", PROVED)
def test_a_proof_needs_no_query_on_the_whole_graph(name, tmp_path):
    with audited(export=tmp_path):
        evidence(CLAIMS[name], method(name, "bounded"), max_nodes=3)
    assert list(tmp_path.glob("*n-3*")) and not list(tmp_path.glob("*whole-graph*"))
