"""Claims along a walk: what an assumption excuses, what a lemma adds, and what a failed proof says."""

import re

import pytest

import pbverify as pb
from pbverify.user.marks import mark_of
from tests.rules.checking import is_inductive


def check(function):
    (result,) = pb.check(function, engines=["induction"], jobs=0, timeout=600)
    return result


def thrifty(v):
    return v.cheapest


def timid(v):
    pb.assume(v.cheapest.cost <= 3)
    return v.cheapest


@pb.recurrence
def dearest(v):  # of the edges that she has taken
    return 0 if v.is_source else max(dearest(v.arrival.tail), v.arrival.cost)


def excused_from_a_dear_edge_on(v):
    pb.assume(v.is_source or v.arrival.cost <= 3)
    return dearest(v) <= 3


def excused_at_the_target_only(v):
    pb.assume(not v.is_target)
    return dearest(v) <= 3


def excused_where_she_does_not_go(v):
    pb.assume(v.is_source or v.arrival.is_cheapest)
    return dearest(v) <= 3


def no_dear_edge(v):
    return dearest(v) <= 3


def no_edge_at_all(v):
    return v.is_source


@pytest.mark.parametrize(("agent", "claim"), [(thrifty, excused_from_a_dear_edge_on), (timid, no_dear_edge)])
def test_an_assumption_excuses_the_rest_of_her_walk(agent, claim):
    """The first claim's own assumption holds again after the dear edge, where `dearest` is above 3."""
    assert check(pb.walk_claim(agent)(claim)).verdict == "proved"


@pytest.mark.parametrize(
    ("agent", "claim"),
    [
        (thrifty, excused_at_the_target_only),
        (thrifty, excused_where_she_does_not_go),
        (timid, no_edge_at_all),
    ],
)
def test_an_assumption_excuses_no_earlier_node_and_no_other_walk(agent, claim):
    claim = pb.walk_claim(agent)(claim)
    assert not is_inductive(mark_of(claim).rule)
    found = check(claim).counterexample.instance
    assert found.walk[0] == found.graph.source and len(found.walk) > 1


def test_an_assumption_in_a_lemma_does_not_excuse_the_claim():
    lemma = pb.walk_claim(thrifty)(excused_from_a_dear_edge_on)
    assert is_inductive(mark_of(lemma).rule)
    claim = pb.walk_claim(thrifty, using=[lemma])(no_dear_edge)
    assert not is_inductive(mark_of(claim).rule)
    assert check(claim).verdict == "refuted"


@pb.recurrence
def steps(v):
    return 0 if v.is_target else 1 + steps(v.cheapest.head)


def is_never_between(v):
    return 2 * steps(v) != 7


def starts_whole(v):
    return steps(v) in (0, 1, 2, 3) or steps(v) >= 4


def is_short(v):
    return steps(v) <= 3


@pytest.fixture(scope="module")
def unaided():
    return check(pb.node_claim(is_never_between))


def test_a_true_lemma_gets_a_proof_that_fails_without_it(unaided):
    aided = check(pb.node_claim(using=[starts_whole])(is_never_between))
    assert (unaided.verdict, aided.verdict) == ("unknown", "proved")
    assert [x.verdict for x in aided.evidence[0].steps if "lemma starts_whole" in x.name] == ["proved"]
    assert "assumed" not in {hypothesis.kind for hypothesis in aided.hypotheses}


def test_a_false_lemma_never_helps():
    claim = pb.node_claim(using=[is_short])(lambda v: steps(v) <= 4)
    assert not is_inductive(mark_of(claim).rule)
    result = check(claim)
    assert result.verdict == "refuted"
    assert any("lemma is_short is not used" in note for note in result.notes)


def test_a_failed_proof_shows_its_step_with_one_value_for_each_name_and_asks_for_a_lemma(unaided):
    (note,) = (note for note in unaided.notes if "refutes nothing" in note)
    at_the_node = re.search(r"fails at a node v with (.*?)\. ", note)[1]
    names = re.findall(r"`([^`=]+) = [^`]+`", at_the_node)
    assert "`steps(v) = 7/2`" in at_the_node and len(names) == len(set(names))
    assert "`steps(w) = 5/2`" in note
    assert "a lemma is missing: a node claim" in note and "using=" in note


def forgets_to_return(v):
    _ = v.cheapest


@pytest.mark.parametrize(
    ("claim", "said"),
    [
        (pb.walk_claim(forgets_to_return)(lambda v: v.is_source), "never gives an edge"),
        (pb.node_claim(lambda v, bias: bias <= 1), "For a member of B, name it `beta`"),
        (pb.edge_variant(factor=lambda biases, beta: beta)(lambda e: 0), "own bias may be another"),
        (pb.edge_variant(factor=lambda beta: 1 / beta)(lambda e: 0), "first argument is the whole bias set"),
        (pb.walk_claim(lambda v: v.cheapest.head)(lambda v: True), "is a node; give the edge"),
    ],
)
def test_a_likely_slip_is_pointed_out(claim, said):
    (result,) = pb.check(claim, jobs=0, timeout=600)
    assert said in " ".join([result.coverage, *result.notes])
