"""Whole-graph claims that are false only on a long fan or path, and correct code that these strain."""

from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

import pytest

import pbverify as pb
from pbverify.claims import Settings
from pbverify.engines import sample
from pbverify.families.hard import long_graphs
from pbverify.notes import collecting
from pbverify.user.marks import claim_of


def cost_ratio_within(graph, bias, bound):
    walk = next(pb.simulate(graph, bias).walks())
    return sum(graph.edges[edge] for edge in pairwise(walk)) <= bound * pb.cheapest_costs(graph)[graph.source]


@pb.claim(biases="9/10")
def mild_bias(graph, biases):
    return cost_ratio_within(graph, biases.min, 10**6)


@pb.claim(biases="1/10,99/100")
def weakest_bias(graph, biases):
    return cost_ratio_within(graph, biases.max, 10)


@pb.claim
def short_paths(graph, biases):
    return pb.cheapest_costs(graph)[graph.source] <= 150 * max(graph.edges.values())


def on_long_graphs(function):
    claim = claim_of(function)
    assert "long" in claim.methods[0].cases(claim, Settings())
    with collecting() as notes:
        return replace(claim.methods[0].run(claim, "long", Settings()), notes=tuple(notes))


@pytest.mark.parametrize(("function", "fewest"), [(mild_bias, 134), (weakest_bias, 232), (short_paths, 152)])
def test_a_claim_that_is_false_only_on_a_long_graph_is_refuted(function, fewest, monkeypatch):
    shrink = sample.shrink
    monkeypatch.setattr(sample, "shrink", lambda judge, found, **_: shrink(judge, found, seconds=0))
    found = on_long_graphs(function).counterexample.instance
    assert not function(found.graph, found.biases)
    assert len(found.graph.nodes) >= fewest


def test_a_long_counterexample_is_cut_down():
    @pb.claim(biases="1/2")
    def few_nodes(graph, biases):
        return len(graph.nodes) < 70 or len(graph.edges) >= len(graph.nodes)

    assert len(on_long_graphs(few_nodes).counterexample.instance.graph.nodes) == 70


def test_code_that_recurses_too_deeply_is_excused_with_a_note():
    def descend(levels):
        return levels == 0 or descend(levels - 1)

    finding = on_long_graphs(pb.claim(biases="1/2")(lambda graph, biases: descend(10 * len(graph.nodes))))
    assert (finding.verdict, finding.data["most"]) == ("tested", 60)
    assert "left out" in finding.notes[0]


def test_slow_code_gets_fewer_long_graphs_and_a_note(monkeypatch):
    monkeypatch.setattr(sample, "_LONG_SECONDS", -1)
    finding = on_long_graphs(short_paths)
    assert (finding.verdict, finding.data, "left out" in finding.notes[0]) == ("tested", {}, True)


@pytest.mark.parametrize("bias", ["1", "999/1000", "1/2", "1e-9", "1e-400"])
def test_she_may_put_off_the_work_to_the_end_of_each_fan(bias):
    for graph in long_graphs(Fraction(bias), 300):
        assert len(pb.simulate(graph, bias).moves) == len(graph.nodes) <= 300
        assert max(graph.edges.values()) <= 10**100
