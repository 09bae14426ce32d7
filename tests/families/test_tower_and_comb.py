from fractions import Fraction

import pytest

from pbverify import InputError, example, price
from pbverify.families.tower import plan
from pbverify.notes import collecting


@pytest.mark.parametrize(
    ("a", "b", "wanted"), [("1/8", "1/2", "1.1"), ("1/8", "1/2", "1.15"), ("1/10", "2/5", "1.2")]
)
def test_a_tower_has_its_planned_price_and_size(a, b, wanted):
    tower = example("tower", a=a, b=b, price=wanted, levels=2)
    found = price(tower.graph, tower.biases)
    assert (found.lower, found.upper, found.known) == (Fraction(wanted), Fraction(wanted), (1, 1))
    assert plan(Fraction(a), Fraction(b), Fraction(wanted), 2).size == len(tower.graph.nodes)


def test_a_tower_with_too_few_levels_says_what_it_reaches():
    with collecting() as notes:
        tower = example("tower", a="1/8", b="1/2", price="1.3", levels=1)
    reached = plan(Fraction(1, 8), Fraction(1, 2), Fraction(13, 10), 1).planned_price
    assert 1 < reached <= price(tower.graph, tower.biases).lower < Fraction(13, 10)
    assert f"a price of {float(reached):.6g}, not 1.3" in notes[0]


@pytest.mark.parametrize(("tail", "length", "wanted"), [("3/4", 20, "3/2"), ("19/20", 150, "19/10")])
def test_a_long_comb_has_the_price_tail_over_a(tail, length, wanted):
    comb = example("comb", a="1/2", tail=tail, length=length)
    found = price(comb.graph, comb.biases, model=comb.model)
    assert (found.lower, found.upper, len(comb.graph.nodes)) == (
        Fraction(wanted),
        Fraction(wanted),
        length + 2,
    )


def test_a_comb_with_a_small_bias_has_short_costs():
    comb = example("comb", a="1/1000", tail="9/10", length=5000)
    assert max(cost.denominator for cost in comb.graph.edges.values()) <= 10**10


@pytest.mark.parametrize(
    ("name", "params", "message"),
    [
        ("tower", {"a": "1e-9", "b": "1e-3", "price": "1.9", "levels": 100}, r"about 10\^152 nodes"),
        ("tower", {"a": "1e-25", "b": "1e-12", "price": "1.9", "levels": 9}, r"more than 10\^32 nodes"),
        ("tower", {"a": "1e-5"}, r"about [\d,]+ nodes, which passes the limit of 200,000"),
        ("tower", {"a": "1/2"}, "0 < a < b < 1"),
        ("tower", {"price": 2}, "between 1 and 2"),
        ("tower", {"levels": 0}, "from 1 to 1000"),
        ("tower", {"b": "0.9"}, "no room"),
        ("comb", {"length": "1e12"}, "1,000,000,000,002 nodes"),
        ("comb", {"length": 0}, "at least 1"),
        ("comb", {"tail": 1}, "the tail is 1"),
        ("comb", {"a": 1}, "a is 1"),
    ],
)
def test_bad_parameters_are_named(name, params, message):
    with pytest.raises(InputError, match=message):
        example(name, **params)
