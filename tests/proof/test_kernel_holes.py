"""No name, and nothing that a rule's Python looks at, makes the kernel prove what is false."""

from dataclasses import replace
from itertools import count

import pytest

from pbverify.claims import CheckedCodeError, Claim
from pbverify.engines.bounded import Bounded
from pbverify.engines.induction import Induction
from pbverify.paper.critical_sets import equivalence_proof
from pbverify.paper.cross_checks.decoys import decoys
from pbverify.proof.checking import prove
from pbverify.proof.grid import grid
from pbverify.proof.theorem import Theorem
from pbverify.runner.checking import check_claims
from pbverify.trusted import kernel
from pbverify.trusted.constraints import EachEdge, EachNode, Fact, Given, Lemma, OrderFact, SomeExit
from pbverify.trusted.definitions import CHEAPEST, COSTS, inner
from pbverify.trusted.places import Vertex
from pbverify.trusted.terms import Term, Variable, and_, boolean, eq, not_, real
from tests.running import evidence


def theorem(*rules, then=lambda v: eq(v.d, 0), when=lambda v: True, **more):
    """By default it says that no path costs anything."""
    goal = Lemma("goal", "", when, then)
    return Theorem("toy", "uncertain", (), (*COSTS, *CHEAPEST, *rules), goal, grid(sets=("1/2",)), **more)


def is_proved(theorem):
    return all(step.verdict == "proved" for step in prove(theorem))


def holds(theorem):
    return evidence(Claim("toy", "", "", ()), Bounded((theorem,)), max_nodes=4).verdict == "holds"


def test_the_toy_theorem_is_proved_just_when_it_is_true():
    free = theorem(EachEdge(lambda e: eq(e.c, 0)))
    assert is_proved(free) and holds(free)
    assert not is_proved(theorem()) and not holds(theorem())


@pytest.mark.parametrize("name", ["d.v", "d.0", "d_v", "d", "v.d", "d$v"])
def test_a_global_is_never_a_field(name):
    false = theorem(Given(eq(real(name), 0)))
    assert not is_proved(false) and not holds(false)


@pytest.mark.parametrize("make", [real, boolean])
@pytest.mark.parametrize("name", ["x*y", "d@v", "$source@v", "true", "false", "x y", "x)", "|x|", "0", ""])
def test_a_global_cannot_have_a_name_that_means_something_else(make, name):
    with pytest.raises(ValueError, match="cannot name a variable"):
        make(name)


@pytest.mark.parametrize("field", ["d@v", "x*y", "$source", "d.v"])
def test_nor_can_a_field(field):
    with pytest.raises(ValueError, match="identifier"):
        EachNode(lambda v: eq(v.real(field), 0))


def test_a_rule_cannot_reach_the_place_of_the_induction_step():
    for rule in (lambda: Given(eq(Vertex("v").d, 0)), lambda: EachEdge(lambda e: eq(Vertex("v").d, 0))):
        with pytest.raises(ValueError, match="speaks of"):
            rule()
    with pytest.raises(ValueError, match="speaks of"):
        EachNode(lambda v: eq(Term({(Variable("d", "v_w0"),): 1}), 0))


@pytest.mark.parametrize(
    "looks",
    [
        lambda v: v.label == "v",
        lambda v: v.label != "v",
        lambda v: v.label.isdigit(),
        lambda v: v.source is True,
        lambda v: v.source is not True,
        lambda v: v.target is False,
        lambda v: v.present is True,
        lambda v: "d" in v.reals,
    ],
)
def test_what_the_python_of_a_rule_sees_is_the_same_at_every_node(looks):
    """Each of these differs between the kernel's nodes, or between them and those of a graph."""
    as_rule = theorem(EachNode(lambda v: not looks(v) or eq(v.d, 0)))
    as_goal = theorem(then=lambda v: not looks(v) or eq(v.d, 0))
    everywhere = looks(Vertex("v"))
    assert is_proved(as_rule) == holds(as_rule) == everywhere
    assert is_proved(as_goal) == holds(as_goal) == (not everywhere)


@pytest.mark.parametrize("honest_calls", [0, 1, 2])
@pytest.mark.parametrize(
    "fact",
    [
        lambda lies: Fact("", lambda e: not lies() or e.c <= 0),
        lambda lies: OrderFact("", lambda e: -1 if lies() else 1, lambda e: [e.c]),
        lambda lies: OrderFact("", lambda e: 0 if lies() else 1, lambda e: [e.c], "strict"),
    ],
)
def test_a_fact_cannot_change_between_its_proof_and_its_use(fact, honest_calls):
    calls = count()
    assert not is_proved(theorem(order_facts=(fact(lambda: next(calls) >= honest_calls),)))


@pytest.mark.parametrize(
    "rules",
    [
        lambda: [EachNode(lambda v: and_(v["x"], v.x > 0))],
        lambda: [EachNode(lambda v: v["d"])],
        lambda: [SomeExit(inner, lambda e: e["c"])],
        lambda: [EachEdge(lambda e: and_(e.tail["x"], e.head.x > 0))],
        lambda: [Given(not_(boolean("r")))],
    ],
)
def test_a_name_is_a_number_or_a_flag(rules):
    with pytest.raises(ValueError, match="both as a number and as a flag"):
        is_proved(theorem(*rules()))


@pytest.mark.parametrize("decoy", list(decoys()), ids=lambda decoy: decoy.name)
def test_each_decoy_is_false_or_vacuous_on_a_small_graph(decoy):
    assert not is_proved(decoy) and not holds(decoy)


@pytest.fixture
def no_barriers():
    """A false theorem whose rules the judge knows nothing of, so that it confirms no counterexample."""
    true = equivalence_proof.set_gives_fees
    rules = [rule for rule in true.constraints if rule not in equivalence_proof.BARRIERS]
    theorems = (replace(true, constraints=(*rules, EachEdge(lambda e: eq(e.fee, 0))), reference=None),)
    return Claim("toy", "", "", (Bounded(theorems, max_nodes=4), Induction(theorems)), lambda instance: None)


def test_an_exact_model_that_breaks_the_goal_beside_a_proof_is_an_error(no_barriers, monkeypatch):
    assert check_claims([no_barriers], jobs=0).results[0].verdict == "unknown"
    monkeypatch.setattr(kernel, "_is_inductive", lambda *arguments: True)
    assert evidence(no_barriers, no_barriers.methods[1]).verdict == "proved"
    with pytest.raises(CheckedCodeError, match="meets its rules and not its goal"):
        evidence(no_barriers, no_barriers.methods[0])
    assert check_claims([no_barriers], jobs=0).results[0].verdict == "error"
