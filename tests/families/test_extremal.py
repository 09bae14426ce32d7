"""The search for high prices."""

import sys
from fractions import Fraction
from random import Random

import pytest

from pbverify.algorithms.price import price
from pbverify.errors import InputError
from pbverify.families.extremal import extremal
from pbverify.families.extremal.moves import changed
from pbverify.families.heavy_path import heavy_path
from pbverify.families.ladder import nested_shortcuts
from pbverify.model.bias import BiasSet
from pbverify.model.instance import Instance
from tests.algorithms.optimum_support import RISING, assert_exact

search = sys.modules[extremal.__module__]


@pytest.fixture(autouse=True)
def short_search(monkeypatch):
    monkeypatch.setattr(search, "_MAX_ROUNDS", 2)
    monkeypatch.setattr(search, "_CLIMB_WORK", 240)


def test_the_search_improves_on_the_known_families():
    records = []
    best = extremal(max_nodes=45, timeout=None, on_progress=records.append)
    assert (records[0].origin, records[0].price.lower) == ("the tower family", Fraction(118, 100))
    assert records[1].origin == "the nested-shortcuts family"
    assert records[-1] == best
    assert best.origin.startswith("annealing")
    assert len(best.instance.graph.nodes) <= 45
    assert price(best.instance.graph, best.instance.biases).lower == best.price.lower > Fraction(1207, 1000)


def test_a_seed_repeats_and_the_plain_encoding_confirms_the_result():
    best = extremal(model="variable", max_nodes=14, timeout=None, seed=3)
    assert best == extremal(model="variable", max_nodes=14, timeout=None, seed=3)
    assert best.instance.model == "variable"
    assert best.price.lower > Fraction(3, 2)
    assert_exact(best.price.optimum)


def test_a_variable_bias_starts_from_a_comb():
    records = []
    extremal(model="variable", max_nodes=14, timeout=None, on_progress=records.append)
    assert records[0].origin == "the comb family"
    assert records[0].price.lower >= Fraction(18, 10)


@pytest.mark.parametrize("biases", ["1/2", "1e-9,1", "9/10..1"])
@pytest.mark.parametrize("model", ["uncertain", "variable"])
def test_biases_that_suit_no_family_still_give_an_instance(biases, model):
    best = extremal(model=model, max_nodes=8, timeout=None, biases=biases)
    assert (best.instance.biases, best.instance.model) == (BiasSet.parse(biases), model)


def test_pinned_biases_are_kept():
    best = extremal(max_nodes=14, timeout=None, biases="1/4,1/2", start=[Instance(RISING)])
    assert best.instance.biases == BiasSet.parse("1/4,1/2")
    assert best.price.lower > 1


def test_a_start_instance_is_improved(monkeypatch):
    monkeypatch.setattr(search._Search, "_annealed", lambda *_: iter(()))
    monkeypatch.setattr(search, "_CLIMB_WORK", 1200)
    monkeypatch.setattr(search._Search, "_families", lambda *_: iter(()))
    start = heavy_path("1/3", "2/3", 6)
    best = extremal(max_nodes=12, timeout=None, start=[start])
    assert best.origin == "local search from start instance 1"
    assert best.price.lower > price(start.graph, start.biases).upper


@pytest.mark.parametrize("nodes", [2, 3, 4, 6])
@pytest.mark.parametrize("model", ["uncertain", "variable"])
def test_tiny_budgets_are_respected(nodes, model):
    assert len(extremal(model=model, max_nodes=nodes, timeout=None).instance.graph.nodes) <= nodes


def test_no_time_still_gives_a_certified_instance():
    best = extremal(timeout=0)
    assert best.price.lower <= price(best.instance.graph, best.instance.biases).lower <= best.price.upper


def test_changes_keep_a_valid_graph_within_the_limit():
    rng = Random(0)
    graph, sizes = RISING, set()
    for _ in range(300):
        graph = changed(graph, 8, rng)
        sizes.add(len(graph.nodes))
    assert max(sizes) == 8


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"max_nodes": 1}, "node limit"),
        ({"model": "fixed"}, "model"),
        ({"start": [Instance(RISING)]}, "no bias set"),
        ({"start": [RISING]}, "not an Instance"),
        ({"start": [nested_shortcuts()], "max_nodes": 20}, "71 nodes"),
    ],
)
def test_bad_input_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        extremal(**options)
