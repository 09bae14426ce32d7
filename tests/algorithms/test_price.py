"""Prices, the families that have high ones, and the claims about them."""

from dataclasses import replace
from fractions import Fraction

import pytest

from pbverify.algorithms.optimum import optimum
from pbverify.algorithms.price import price
from pbverify.claims import Finding, PremiseUnmet, Settings
from pbverify.errors import InputError
from pbverify.families.heavy_path import heavy_path
from pbverify.families.ladder import Ladder, nested_rejoins, nested_shortcuts
from pbverify.model.bias import BiasSet
from pbverify.model.graph import TaskGraph
from pbverify.model.instance import Instance
from pbverify.paper.beyond import monotonicity
from pbverify.paper.prices import price_bounds as prices
from tests.algorithms.optimum_support import RISING, assert_exact, tricky


def test_zero_over_zero_is_one():
    found = price(TaskGraph({("s", "t"): 0}), "1/4..1/2,1")
    assert (found.lower, found.upper, found.known) == (1, 1, (0, 0))


def test_the_denominator_is_not_the_strongest_bias():
    found = price(RISING, "2/3,3/4")
    assert found.hardest_bias == Fraction(3, 4)
    assert found.known == (Fraction(213, 4), Fraction(213, 4))
    assert optimum(RISING, "2/3").upper == Fraction(319, 6)


def test_the_supremum_may_lie_inside_an_interval():
    found = price(RISING, "2/3..4/5", model="variable")
    low, high = found.known
    assert max(optimum(RISING, end).upper for end in ("2/3", "4/5")) < low
    assert low == optimum(RISING, found.hardest_bias).lower
    assert max(optimum(RISING, Fraction(k, 200)).upper for k in range(134, 161)) <= high
    assert high <= low * Fraction(1001, 1000)
    assert (found.lower, found.upper) == (max(1, found.optimum.lower / high), found.optimum.upper / low)


def test_the_price_is_the_quotient_of_separate_optima():
    for instance in map(tricky, range(20)):
        graph, biases, model = instance.graph, instance.biases, instance.model
        steps = []
        found = price(graph, biases, model=model, on_progress=steps.append)
        worst = max(optimum(graph, bias).upper for bias in biases.endpoints)
        assert found.lower * worst == found.upper * worst == optimum(graph, biases, model=model).upper
        assert all(step.lower <= found.lower <= step.upper for step in steps)


def test_no_time_gives_an_enclosure():
    instance = nested_shortcuts()
    found = price(instance.graph, instance.biases, timeout=0)
    assert found.lower == 1
    assert found.upper > Fraction(123, 100)


@pytest.mark.parametrize(
    ("parameters", "nodes", "value"), [((), 33, "23/20"), (("1/100", "2/5", 500), 503, "6/5")]
)
def test_heavy_paths(parameters, nodes, value):
    instance = heavy_path(*parameters)
    found = price(instance.graph, instance.biases)
    assert len(instance.graph.nodes) == nodes
    assert found.lower == found.upper == Fraction(value)


def test_nested_shortcuts_beat_every_heavy_path():
    instance = nested_shortcuts()
    found = price(instance.graph, instance.biases)
    assert len(instance.graph.nodes) == 71
    assert Fraction(1238, 1000) < found.lower == found.upper
    assert_exact(found.optimum)


@pytest.mark.parametrize(("b", "model"), [("1/2", "uncertain"), ("1", "variable")])
def test_a_ladder_has_the_price_it_was_planned_for(b, model):
    ladder = Ladder(Fraction(1, 5), Fraction(b), nested_rejoins(16), model)
    instance = ladder.instance()
    found = price(instance.graph, instance.biases, model=model)
    assert_exact(found.optimum)
    assert float(found.lower) == pytest.approx(ladder.planned_price(), abs=2e-3)
    assert found.lower > Fraction(11, 10)


@pytest.mark.parametrize(
    ("family", "parameters", "message"),
    [
        (heavy_path, ("1/2", "1/2"), "less than b"),
        (heavy_path, ("1/4", "1/2", "5/2"), "whole number"),
        (nested_shortcuts, ("3/4", "1/2"), "less than b"),
        (nested_shortcuts, ("1/4", "1/2", 99), "depth"),
    ],
)
def test_bad_parameters_are_refused(family, parameters, message):
    with pytest.raises(InputError, match=message):
        family(*parameters)


@pytest.mark.parametrize("claim", prices.CLAIMS, ids=lambda claim: claim.name)
def test_the_bounds_hold_where_the_prices_exceed_one(claim):
    assert claim.judge(heavy_path()) is None
    assert all(claim.judge(tricky(seed)) is None for seed in range(10))


def test_planted_claims_about_prices_are_refuted():
    instance = heavy_path()
    found = prices.PriceAtMost("uncertain", lambda _: Fraction(11, 10))(instance)
    assert "at least 23/20" in found.explanation[-1]
    assert prices.PriceAtMost("uncertain", lambda _: Fraction(23, 20))(instance) is None
    assert any(prices.NeedsNoMore("variable", "uncertain")(tricky(seed)) for seed in range(20))


def test_a_wide_enclosure_decides_nothing():
    instance = replace(tricky(0), bias=BiasSet.parse("5/8..1"))
    with pytest.raises(PremiseUnmet):
        prices.PriceAtMost("uncertain", lambda _: Fraction(1))(instance)


def test_the_search_refutes_monotonicity_on_six_nodes():
    (claim,) = monotonicity.CLAIMS
    (method,) = claim.methods
    findings = [(case, method.run(claim, case, Settings())) for case in ("length 1", "length 3")]
    evidence = method.conclude(claim, Settings(), findings)
    assert (evidence.engine, evidence.verdict) == ("climb", "refuted")
    instance = evidence.counterexample.instance
    strong, mild = (optimum(instance.graph, bias) for bias in instance.biases.endpoints)
    assert_exact(strong)
    assert_exact(mild)
    assert strong.upper < mild.lower
    assert len(instance.graph.nodes) == 6
    assert claim.judge(instance) == evidence.counterexample
    assert method.conclude(claim, Settings(), findings[:1]).verdict == "tested"
    assert method.conclude(claim, Settings(), [findings[0], ("", Finding("unknown"))]).verdict == "unknown"


def test_monotonicity_takes_two_biases():
    assert monotonicity.judge(Instance(RISING, BiasSet.parse("1/2,1"))) is None
    with pytest.raises(PremiseUnmet):
        monotonicity.judge(Instance(RISING, BiasSet.parse("1/2")))
