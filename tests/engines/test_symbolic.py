"""What the symbolic engine follows, what it refuses, and that it never says `holds` wrongly."""

import functools
import heapq
import math
import numbers
import random
import statistics
from fractions import Fraction

import pytest

import pbverify as pb
from pbverify.claims import Finding, Settings
from pbverify.engines.symbolic.exhaustive import shapes
from pbverify.user.marks import claim_of
from tests.faults.correct import paper_tolls
from tests.faults.running import check

RARE = Fraction(355, 113)


def explored(test, max_nodes=2):
    """The evidence on the claim that `test` is true of the first cost."""

    @pb.claim(biases="1/2")
    def conjecture(graph, biases):
        return test(next(iter(graph.edges.values())))

    return check(conjecture, "bounded", max_nodes=max_nodes).evidence[0]


def hidden(cost):
    try:
        return float(cost) != 3.25
    except:  # noqa: E722
        return True


def test_shapes_are_all_the_numbered_graphs():
    assert [len(set(shapes(n))) for n in range(2, 7)] == [1, 2, 10, 122, 3346]
    assert all(len(pb.TaskGraph(dict.fromkeys(edges, 1)).nodes) == 5 for edges in shapes(5))


@pytest.mark.parametrize(
    "test",
    [
        lambda c: c != RARE,
        lambda c: not RARE < c < RARE + Fraction(1, 10**30),
        lambda c: not (isinstance(c, Fraction) and isinstance(c, numbers.Rational) and c == RARE),
        lambda c: bool(c - RARE),
        lambda c: abs(RARE - c) > 0,
        lambda c: not 0.125 < c < 0.126,
        lambda c: c * c != 49,
        lambda c: 1 / (c + 1) != Fraction(1, 7),
        lambda c: c == 3 or 1 / (c - 3) != -7,
        lambda c: (c + 1) ** -2 != Fraction(1, 49),
        lambda c: c not in [RARE, "text", None],
        lambda c: sorted([c, RARE, Fraction(3)])[1] != Fraction(22, 7) - Fraction(1, 100),
        lambda c: min(c, math.inf, 7) != RARE,
        lambda c: max([c, 1], key=lambda x: -abs(x - RARE)) != RARE,
        lambda c: heapq.nlargest(1, [(c, "a"), (RARE, "b")])[0][1] == "a" or c < 3,
        lambda c: c < 5 or not isinstance(min(9, c), int),
        lambda c: c < 5 or isinstance(max(1, 6 - c) / 49, Fraction),
    ],
)
def test_a_rare_failure_is_found(test):
    assert explored(test).verdict == "refuted"


@pytest.mark.parametrize(
    ("test", "reason"),
    [
        (lambda c: float(c) != 3.25, "float() of a cost"),
        (hidden, "float() of a cost"),
        (lambda c: 2**c != 128, "a power"),
        (lambda c: pb.optimum(pb.TaskGraph({("s", "t"): c}), 1).upper != RARE, "an exact optimum"),
        (lambda c: c not in {RARE}, "hashing a cost"),
        (lambda c: int(c) != 7, "rounding a cost"),
        (lambda c: c % 9 != 7, "% on a cost"),
        (lambda c: "355" not in f"{c}", "into text"),
        (lambda c: c.denominator != 113, "numerator"),
        (lambda c: Fraction(c) != RARE, "Fraction() of a cost"),
        (lambda c: c * 0.5 != 7, "a float"),
        (lambda c: c + 0.0 != 7, "a float"),
        (lambda c: statistics.mean([c, c]) != RARE, "numerator"),
        (lambda c: type(c) != Fraction or c != RARE, "type()"),  # noqa: E721
        (lambda c: c.__class__ != Fraction or c != RARE, "__class__"),
        (lambda c: c is not RARE, "`is`"),
    ],
)
def test_what_is_not_followed_is_named_with_its_line(test, reason):
    evidence = explored(test)
    assert (evidence.verdict, evidence.applicable, evidence.max_nodes) == ("unknown", False, 0)
    assert reason in evidence.coverage
    line = test.__code__.co_firstlineno + (2 if test is hidden else 0)
    assert f"test_symbolic.py:{line} " in evidence.coverage


@pytest.mark.parametrize(
    "test",
    [
        lambda c: c * c != 2,
        lambda c: c != 0.1,
        lambda c: c < 5 or max(1, 6 - c) / 49 * 49 == 1,
    ],
)
def test_a_failure_at_an_irrational_cost_or_by_rounding_is_neither_refuted_nor_passed(test):
    assert explored(test).verdict == "unknown"


def test_state_randomness_and_endless_branches_are_not_followed():
    calls = []

    def counts(cost):
        calls.append(None)
        return len(calls) < 10**6

    def steps(cost):
        return next(n for n in range(10**9) if n >= cost) >= 0

    assert "keeps state" in explored(counts).coverage
    assert "keeps state" in explored(lambda cost: random.random() > 1e-30).coverage
    assert "branches on one shape" in explored(steps).coverage


def test_a_traced_run_that_differs_from_the_plain_one_is_not_followed():
    assert "different results" in explored(lambda cost: not hasattr(cost, "tape")).coverage
    assert "on traced costs only" in explored(lambda cost: 1 // (not hasattr(cost, "tape")) == 1).coverage


def test_a_cache_hides_no_costs():
    @functools.cache
    def total(graph):
        return sum(graph.edges.values())

    @pb.claim(biases="1/2")
    def conjecture(graph, biases):
        return total(graph) != RARE

    assert check(conjecture, "bounded").verdict == "refuted"


def test_a_negative_fee_passed_to_a_helper_is_found():
    @pb.claim(biases="1/2")
    def conjecture(graph, biases):
        return pb.required_reward(graph, biases, fees={edge: RARE - c for edge, c in graph.edges.items()}) > 0

    assert "is negative" in check(conjecture, "bounded").coverage


def test_the_other_engines_run_when_this_one_cannot():
    @pb.claim(biases="1/4..1/2")
    def conjecture(graph, biases):
        return math.ceil(pb.required_reward(graph, biases)) >= pb.lower_bound(graph, biases)

    result = check(conjecture, brief=True)
    assert (result.verdict, [e.verdict for e in result.evidence]) == (
        "tested",
        ["tested", "unknown", "tested"],
    )
    assert "rounding a cost" in result.evidence[1].coverage


def test_the_verifiers_are_followed_for_unknown_points_and_intervals():
    @pb.claim
    def variability_costs_more(graph, biases):
        return pb.required_reward(graph, biases) <= pb.required_reward(graph, biases, model="variable")

    evidence = check(variability_costs_more, "bounded", max_nodes=3).evidence[0]
    assert (evidence.verdict, evidence.max_nodes, evidence.biases) == (
        "holds",
        3,
        ("a", "a,b", "a..b", "1/3,3/5,9/10"),
    )


def test_missing_the_bound_does_not_decide_the_optimum():
    @pb.variant(factor=1, against="optimum", model="variable", biases="1/2,1")
    def only_on_one_graph(graph, biases):
        costs = {("s", "v1"): 5, ("v1", "v2"): 6, ("v1", "v3"): 0, ("v2", "t"): 12, ("v3", "t"): 14}
        pb.assume(graph.edges == costs)
        return {}

    claim = claim_of(only_on_one_graph)
    method, settings = claim.methods[1], Settings(max_nodes=5)
    notes = [method.run(claim, case, settings).note for case in method.cases(claim, settings)]
    assert [note for note in notes if note] == [
        "cannot follow the optimum: the fees miss the factor against alpha/b, which does not decide it"
    ]


def test_an_unfinished_case_lowers_the_size_reached():
    claim, settings = claim_of(paper_tolls), Settings()
    method = claim.methods[1]
    findings = [(case, Finding("holds", data={"met": 1})) for case in method.cases(claim, settings)]
    findings[-2] = (findings[-2][0], Finding("unknown", "the time ran out"))
    evidence = method.conclude(claim, settings, findings)
    assert (evidence.verdict, evidence.applicable, evidence.max_nodes) == ("unknown", True, 3)


def test_a_caught_division_by_a_zero_cost_does_not_hide_the_other_costs():
    @pb.claim(biases="1/2")
    def thin(graph, biases):
        try:
            return max(graph.edges.values()) / min(graph.edges.values()) != Fraction(37, 11)
        except ZeroDivisionError:
            return True

    (result,) = pb.check(thin, engines=["bounded"], jobs=0)
    assert result.verdict == "refuted"
    assert sorted(result.counterexample.instance.graph.edges.values()) == [11, 37]
