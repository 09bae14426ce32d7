"""The proofs of Propositions 1, 3 and 4 are tied to real instances, and their judges to the public code."""

import time
from dataclasses import replace
from fractions import Fraction

import pytest

import pbverify as pb
from pbverify.claims import CheckedCodeError, Settings
from pbverify.engines.induction import Induction
from pbverify.paper import builtin_claims
from pbverify.paper.approximation.guarantees import THEOREMS
from pbverify.paper.critical_sets.equivalence_proof import procedure_is_complete
from pbverify.paper.critical_sets.equivalence_values import Sets
from pbverify.paper.cross_checks import optima, public_functions
from pbverify.paper.cross_checks.constructs import try_the_tracer
from pbverify.paper.cross_checks.methods import try_the_kernel
from pbverify.paper.cross_checks.valuations import Simulated, choices, marks
from pbverify.paper.finite_biases import sufficiency
from pbverify.paper.scheduling import TWO_JOBS, check_reduction
from pbverify.paper.variable_verifier import accepts_all_motivating, accepts_only_motivating
from pbverify.proof.checking import prove
from pbverify.proof.prose import hypotheses
from pbverify.rules.views import NodeView
from pbverify.trusted import kernel, solver
from pbverify.trusted.constraints import EachNode
from pbverify.trusted.terms import and_, eq, implies, or_, real
from tests.running import evidence

CLAIMS = builtin_claims()
PROPOSITIONS = ("bprime-sufficiency", "variable-verifier", "cns-equivalence")
SHORTCUTS = ("bprime-endpoints-only", "cns-algorithm-as-printed", "cns-definition-as-printed")
APPROXIMATIONS = (*THEOREMS, "uncertain-approx-sharp", "variable-approx-sharp", "uncertain-approx-tapered")
COMPLETE = procedure_is_complete(printed=False)


def members(instance):
    """The fields' real values for each telling bias, at the reward that the two ends of B need."""
    model, biases = Simulated(replace(instance, fees={})), instance.biases
    reward = pb.required_reward(instance.graph, [biases.min, biases.max])
    ends = model.agent("b", biases.min) | model.agent("weakest", biases.max)
    for bias in choices(model.telling(model.inner)):
        her = ends | model.agent("u", bias)
        yield model.valuation(reward, her, {}, model.decisions("u", her), k=1 / bias, kmin=1 / biases.max)


def printed_sets(instance):
    """For a minmax path, which is a set as printed from the reward alpha/b on."""
    sets, graph = Sets(instance), instance.graph
    nodes = {"d": pb.cheapest_costs(graph), "in_w": marks(graph.nodes, pb.minmax_path(graph, sets.b))}
    for reward in (pb.lower_bound(graph, sets.b), *sets.rewards):
        yield sets.valuation(reward, nodes | sets.of_run(reward, printed=False), {}, [graph.source])


def theorems_of(name):
    """`check` only refutes these two claims, so their reference values are needed here alone."""
    reference = {"bprime-endpoints-only": members, "cns-definition-as-printed": printed_sets}.get(name)
    theorems = [theorem for method in CLAIMS[name].methods for theorem in getattr(method, "theorems", ())]
    return tuple(replace(theorem, reference=theorem.reference or reference) for theorem in theorems)


@pytest.mark.parametrize("name", PROPOSITIONS + SHORTCUTS + APPROXIMATIONS)
def test_each_theorem_has_reference_values_and_assumes_nothing(name):
    theorems = theorems_of(name)
    assert theorems and all(theorem.reference for theorem in theorems)
    assert {h.kind for theorem in theorems for h in hypotheses(theorem)} == {"definition", "premise"}


@pytest.mark.parametrize("name", SHORTCUTS)
def test_the_rules_of_a_false_claim_admit_real_instances_too(name):
    found = evidence(CLAIMS[name], Induction(theorems_of(name)))
    assert (found.steps[0].verdict, found.verdict) == ("tested", "unknown")


HOLLOW = {
    "the probe is the source": (accepts_all_motivating, lambda v: implies(v["probe"], v.source)),
    "the trail is walked with b": (accepts_all_motivating, lambda v: eq(v.chosen, real("kb"))),
    "her bias is b": (accepts_only_motivating, lambda v: eq(v.k, real("kb"))),
    "b is at most 1/2": (accepts_only_motivating, lambda v: real("kb") >= 2),
    "the reward is small": (COMPLETE, lambda v: real("r") <= 10**9),
    "the set is the largest": (COMPLETE, lambda v: implies(v["kept"], v["in_w"])),
    "the procedure drops nothing": (COMPLETE, lambda v: v["kept"]),
    "B' has only b": (sufficiency, lambda v: eq(real("kstar"), real("kb"))),
    "she has no other walk": (sufficiency, lambda v: implies(v["reached_star"], v["on_walk"])),
}


@pytest.mark.parametrize("fault", HOLLOW)
def test_one_rule_too_many_leaves_a_proof_and_is_an_error(fault):
    theorem, extra = HOLLOW[fault]
    hollow = replace(theorem, constraints=(*theorem.constraints, EachNode(extra)))
    assert all(step.verdict == "proved" for step in prove(hollow))
    with pytest.raises(CheckedCodeError, match="shut out"):
        evidence(CLAIMS["variable-verifier"], Induction((hollow,)))


@pytest.mark.parametrize(
    "weaken",
    [
        lambda goal: replace(goal, then=lambda v: True),
        lambda goal: replace(goal, then=lambda v: v.needs_u <= real("r") * Fraction(1001, 1000)),
        lambda goal: replace(goal, then=lambda v: or_(goal.then(v), eq(v.first, 0))),
        lambda goal: replace(goal, when=lambda v: and_(goal.when(v), v.source)),
    ],
)
def test_a_goal_that_promises_less_than_the_claim_is_an_error(weaken):
    claim = CLAIMS["bprime-sufficiency"]
    weak = replace(sufficiency, goal=weaken(sufficiency.goal))
    assert all(step.verdict == "proved" for step in prove(weak))
    with pytest.raises(CheckedCodeError, match="is not false"):
        evidence(claim, replace(claim.methods[-1], theorems=(weak,), trial=None))


def test_a_kernel_that_proves_anything_is_an_error(monkeypatch):
    monkeypatch.setattr(kernel, "_is_inductive", lambda *arguments: True)
    found = evidence(CLAIMS["bprime-sufficiency"], CLAIMS["bprime-sufficiency"].methods[-1])
    assert found.verdict == "error" and "proves a false theorem" in found.coverage


def test_a_kernel_that_takes_no_answer_for_a_proof_is_an_error(monkeypatch):
    def hopeful(script, **options):
        answer = solver.solve(script, **options)
        return solver.Answer("unsat") if answer.status == "unknown" else answer

    monkeypatch.setattr(kernel, "solve", hopeful)
    assert "took no answer" in try_the_kernel(CLAIMS["bprime-sufficiency"], Settings())


def test_a_trace_that_departs_from_the_run_is_an_error(monkeypatch):
    monkeypatch.setattr(NodeView, "all", NodeView.any)
    with pytest.raises(CheckedCodeError, match="disagrees with its run"):
        try_the_tracer(CLAIMS["uncertain-approx"], Settings())


def test_a_proof_for_the_ends_of_b_only_is_an_error():
    claim, k = CLAIMS["uncertain-approx"], real("k")
    upper = claim.methods[-1].theorems[0]
    ends = EachNode(lambda v: or_(eq(k, real("kb")), eq(k, real("kmin"))))
    with pytest.raises(CheckedCodeError, match="shut out"):
        evidence(claim, Induction((replace(upper, constraints=(*upper.constraints, ends)),)))


def test_an_optimum_that_other_fees_beat_is_an_error(monkeypatch):
    instance = pb.Instance(
        pb.TaskGraph({("s", "t"): 3, ("s", "v"): 0, ("v", "t"): 5}), pb.BiasSet.parse("1/2")
    )
    assert optima.checked_optimum(instance).upper == 6
    free = pb.Optimum(Fraction(10), Fraction(10), True, replace(instance, reward=Fraction(10)))
    monkeypatch.setattr(optima, "optimum", lambda *arguments, **options: free)
    with pytest.raises(CheckedCodeError, match="optimum disagrees"):
        optima.checked_optimum(instance)


def test_a_reduction_with_a_dearer_edge_is_an_error(monkeypatch):
    honest = TWO_JOBS[0].reduction()
    dearer = replace(honest, graph=honest.graph.with_fees({("u1", "t"): 1}))
    monkeypatch.setattr(type(TWO_JOBS[0]), "reduction", lambda problem: dearer)
    with pytest.raises(CheckedCodeError, match="does not build"):
        check_reduction(TWO_JOBS[0])


@pytest.mark.parametrize("name", PROPOSITIONS)
def test_the_python_code_is_followed_for_all_costs(name):
    (result,) = pb.check(name, engines=["bounded"], max_nodes=3, jobs=0)
    assert result.verdict == "holds" and "our Python code: every graph of at most 3 nodes" in result.coverage


def test_a_fault_at_one_exact_cost_is_found_by_following_the_code(monkeypatch):
    honest = pb.required_reward

    def faulty(graph, biases, **options):
        odd = any(cost * 1009 == 17 for cost in graph.edges.values())
        return honest(graph, biases, **options) + odd

    monkeypatch.setattr("pbverify.paper.variable_verifier.required_reward", faulty)
    (result,) = pb.check("variable-verifier", engines=["bounded"], max_nodes=2, jobs=0)
    assert result.verdict == "refuted"
    assert [cost * 1009 for cost in result.counterexample.instance.graph.edges.values()] == [17]


def test_our_own_endless_loop_is_an_error_and_not_a_timeout(monkeypatch):
    def endless(graph, biases):
        while True:
            time.monotonic()

    monkeypatch.setattr(public_functions, "_PATIENCE", 0.01)
    monkeypatch.setattr("pbverify.paper.critical_sets.equivalence.critical_reward", endless)
    (result,) = pb.check("cns-equivalence", engines=["sample"], jobs=0)
    assert result.verdict == "error" and "does not return" in result.coverage
