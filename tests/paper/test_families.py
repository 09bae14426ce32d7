from dataclasses import replace
from fractions import Fraction

import pytest

from pbverify import TaskGraph
from pbverify.algorithms.price import price
from pbverify.claims import PremiseUnmet
from pbverify.families.examples import example
from pbverify.paper.beyond import shortcuts
from pbverify.paper.beyond.shortcuts import HEAVY_PATH
from pbverify.paper.prices import family as families
from pbverify.paper.prices.price_families import CLAIMS, UNCERTAIN, VARIABLE
from pbverify.runner.checking import check_claims


@pytest.fixture(scope="module")
def results():
    return {result.claim.name: result for result in check_claims(CLAIMS + shortcuts.CLAIMS, jobs=0).results}


@pytest.mark.parametrize(
    ("name", "member"),
    [
        ("uncertain-price-family", {"a": "1/4", "nodes": 30, "price": "31/30", "limit": "11/10"}),
        ("variable-price-family", {"a": "1/3", "nodes": 16, "price": "9/8", "limit": "3/2"}),
        ("heavy-path-family", {"a": "1/100", "nodes": 503, "price": "6/5", "limit": "11/10"}),
    ],
)
def test_prices_rise_as_a_shrinks(results, name, member):
    result = results[name]
    assert result.verdict == "holds"
    assert ("the limit itself is not shown" in result.coverage) == (name == "heavy-path-family")
    assert ("its limit for every a" in result.coverage) == (name != "heavy-path-family")
    members = result.evidence[0].details["members"]
    assert member in members
    shares = [Fraction(row["price"]) / Fraction(row["limit"]) for row in members]
    assert shares == sorted(set(shares))
    assert shares[0] > 1 if name == "heavy-path-family" else Fraction(9, 10) < shares[-1] <= 1


def test_nested_shortcuts_pass_seven_fifths(results):
    members = results["nested-shortcuts-family"].evidence[0].details["members"]
    assert [int(1000 * Fraction(member["price"])) for member in members] == [1238, 1360, 1415]


def test_the_special_case_of_proposition_5_is_refuted_on_the_smallest_member(results):
    result = results["variable-family-as-printed"]
    assert result.verdict == "refuted"
    assert result.counterexample.instance == example("figure-5", a="1/3")
    assert "1 + 1/3 * 4, which is 7/3" in result.counterexample.explanation[0]
    assert result.claim.judge(result.counterexample.instance) == result.counterexample
    assert VARIABLE.judge(result.counterexample.instance) is None


def test_the_extra_shortcuts_drawn_in_figure_5_change_no_price():
    member = example("figure-5", a="1/4")
    drawn = TaskGraph({**member.graph.edges, **{(v, "w"): 2 for v in member.graph.nodes if v[0] == "v"}})
    assert len(drawn.edges) == len(member.graph.edges) + 5
    found = price(drawn, member.biases, model="variable")
    assert found.lower == found.upper == Fraction(8, 5)


@pytest.mark.parametrize(
    ("family", "complaint"),
    [
        (UNCERTAIN, "d_a(v1,w)"),
        (UNCERTAIN, "in the lemmas"),
        (VARIABLE, "in the lemmas"),
        (VARIABLE, "the optimum for the whole bias set"),
        (HEAVY_PATH, "exceed 11/10"),
    ],
)
def test_a_cheaper_shortcut_is_caught(family, complaint):
    def build(a):
        member = family.build(a)
        edges = member.graph.edges
        return replace(member, graph=TaskGraph({**edges, ("w", "t"): edges["w", "t"] / 2}))

    faulty = replace(family, build=build)
    finding = faulty.run(Fraction(1, family.sizes[1]))
    assert finding.verdict == "refuted"
    assert any(complaint in line for line in finding.counterexample.explanation)
    assert faulty.judge(finding.counterexample.instance) == finding.counterexample


def test_an_enclosure_is_not_taken_for_the_price(monkeypatch):
    monkeypatch.setattr(families, "price", lambda *args, **kwargs: replace(price(*args, **kwargs), upper=2))
    assert VARIABLE.run(Fraction(1, 3)).verdict == "unknown"


@pytest.mark.parametrize("name", ["runners", "figure-5"])
def test_other_graphs_are_not_judged(name):
    with pytest.raises(PremiseUnmet):
        UNCERTAIN.judge(example(name))
