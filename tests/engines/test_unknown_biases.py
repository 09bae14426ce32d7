"""A claim that pins no bias set: what `bounded` covers and says, and the biases that `climb` solves for."""

import math
from dataclasses import replace
from fractions import Fraction

import pytest

import pbverify as pb
from pbverify.claims import Evidence, Finding, Settings
from pbverify.engines.climb.biases import turning
from pbverify.engines.symbolic.bias_coverage import GRID
from pbverify.runner.verdict import decide
from pbverify.smt import regions
from pbverify.user.marks import claim_of
from tests.faults.running import check
from tests.running import evidence

LOW, HIGH = Fraction(2710, 10_000), Fraction(2712, 10_000)


def bounded(test, max_nodes=2):
    return check(pb.claim(lambda graph, biases: test(biases)), "bounded", max_nodes=max_nodes)


@pytest.mark.parametrize(
    "test",
    [
        lambda biases: biases.min > Fraction(1, 10**12),
        lambda biases: not LOW < biases.min < HIGH,
        lambda biases: biases.tau != Fraction(1001, 997),
        lambda biases: 1 / (1 + biases.max) != Fraction(37, 41),
        lambda biases: biases != pb.BiasSet.parse("2/7,5/7"),
        lambda biases: LOW not in biases or LOW in biases.endpoints,
    ],
)
def test_a_rare_bias_set_is_found(test):
    assert not test(bounded(test).counterexample.instance.bias)


def test_code_that_reads_only_the_ends_is_covered_for_every_bias_set():
    result = bounded(lambda biases: biases.tau >= 1)
    assert (result.verdict, result.evidence[0].biases, result.notes) == ("holds", "all", ())
    assert result.coverage.endswith("all costs, every bias set")


def test_code_that_reads_the_members_is_not():
    result = bounded(lambda biases: len(biases.endpoints) != 4)
    assert result.evidence[0].biases == ("a", "a,b", "a..b", "1/3,3/5,9/10")
    assert "form {a} or {a,b} or {a..b}, and B = {1/3,3/5,9/10} (no other bias set)" in result.coverage


def test_the_grid_stands_in_where_a_bias_cannot_be_followed():
    result = bounded(lambda biases: math.ceil(1 / biases.min) != 77)
    assert (result.verdict, result.evidence[0].biases) == ("holds", GRID)
    assert "(no other bias set)" in result.coverage
    assert "rounding a cost at test_unknown_biases.py" in result.notes[0]


@pytest.mark.parametrize("rare", GRID)
def test_each_set_of_the_grid_is_covered_beyond_the_unknown_biases(rare):
    claim = claim_of(pb.claim(lambda graph, biases: biases != pb.BiasSet.parse(rare)))
    assert evidence(claim, replace(claim.methods[1], max_nodes=2, unknown_bias_nodes=0)).verdict == "refuted"


def test_the_grid_stands_in_where_the_solver_gives_up(monkeypatch):
    monkeypatch.setattr(regions, "_TRIES", [("nlsat", 1)])
    result = bounded(lambda biases: biases.min * biases.max != LOW)
    assert (result.verdict, result.evidence[0].biases) == ("holds", GRID)
    assert "the solver gave up" in result.notes[0]


def test_the_coverage_names_each_size_with_its_own_bias_sets():
    claim, settings = claim_of(pb.claim(lambda graph, biases: True)), Settings(max_nodes=5)
    method, families = claim.methods[1], {2: ["all"], 3: ["all"], 4: ["a"], 5: []}
    findings = [
        (case, Finding("holds", data={"counts": {"met": 1}, "families": families[case[0]]}))
        for case in method.cases(claim, settings)
    ]
    said = method.conclude(claim, settings, findings)
    assert (said.max_nodes, said.biases) == (5, GRID)
    assert said.coverage.endswith(
        "{1} (no other bias set); on at most 4 nodes, every B of the form {a}; "
        "on at most 3 nodes, every bias set"
    )


@pytest.mark.parametrize("model", ["uncertain", "variable"])
def test_a_factor_is_held_to_every_bias(model):
    def rule(factor):
        fees = pb.variant(factor=factor, model=model)(lambda graph, biases: {})
        return check(fees, "bounded", max_nodes=3)

    assert rule(lambda biases: 1 / biases.min).evidence[0].biases == "all"
    found = rule(lambda biases: min(1 / biases.min, 5000)).counterexample.instance
    assert found.bias.min < Fraction(1, 5000)


def test_a_counterexample_in_another_order_does_not_contradict_all_biases():
    @pb.claim
    def listed_in_order(graph, biases):
        return list(graph.edges) != [("a", "t"), ("s", "a")]

    claim = claim_of(listed_in_order)

    found = claim.judge(pb.Instance(pb.TaskGraph({("a", "t"): 1, ("s", "a"): 1}), pb.BiasSet([1])))
    evidence = [*check(listed_in_order, "bounded", max_nodes=3).evidence]
    assert (
        decide(claim, [*evidence, Evidence("climb", "refuted", "", counterexample=found)]).verdict
        == "refuted"
    )


def test_the_turning_point_of_a_choice_is_solved_for():
    subject = claim_of(pb.claim(lambda graph, biases: pb.simulate(graph, biases.min).motivated)).judge
    graph = pb.TaskGraph({("s", "t"): 7, ("s", "a"): 0, ("a", "t"): 19})
    on_biases, on_costs = turning(subject, pb.Instance(graph, pb.BiasSet.parse("1/2")))
    assert not on_biases
    assert pb.BiasSet.parse("7/19") in on_costs


def test_the_climb_finds_a_narrow_window_of_biases_on_larger_graphs():
    @pb.claim
    def window(graph, biases):
        return len(graph.nodes) < 6 or not LOW < biases.min < HIGH

    found = check(window, "climb").counterexample.instance
    assert (len(found.graph.nodes), LOW < found.bias.min < HIGH) == (6, True)
