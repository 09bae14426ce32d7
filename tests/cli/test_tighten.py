"""`tighten`, and how it chooses its values."""

from fractions import Fraction
from pathlib import Path
from types import SimpleNamespace

import pytest

from pbverify.tightening import _Search

RULES = """\
import pbverify as pb

@pb.recurrence
def paid(v, beta):
    if v.is_target:
        return 0
    e = v.argmin(lambda e: e.cost + beta * paid(e.head, beta))
    return e.cost + paid(e.head, beta)

@pb.node_claim
def bounded(v, beta, ratio):
    return paid(v, beta) <= ratio * v.distance

@pb.node_claim
def capped(v, cap=5):
    return v.distance <= cap

@pb.claim
def whole(graph, biases):
    return True
"""


@pytest.fixture(autouse=True)
def rules(run):
    Path("rules.py").write_text(RULES)


def test_the_sophisticated_agents_ratio_comes_out_exact(run):
    best = run("tighten rules.py::bounded --bias 2/3 --least ratio --timeout 600 --json")
    assert best["proved_at"] == "3/2" and Fraction(149, 100) <= Fraction(best["refuted_at"]) < Fraction(3, 2)
    assert best["counterexample"]["parameters"] == {"beta": "2/3", "ratio": best["refuted_at"]}
    run("replay x.json", x={"claim": "bounded", "origin": "rules.py"} | best["counterexample"])


def test_no_bound_is_said_in_words(run):
    out, err = run("tighten rules.py::capped --least cap --timeout 600")
    assert "no value was proved; no bound found up to 65536" in " ".join(out.split())
    assert "cap = 16: refuted" in err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("", "has several claims"),
        ("::whole", "has no proofs"),
        ("::bounded", "as in --least P"),
        ("::bounded --least rate", "no parameter rate; it has beta, ratio"),
        ("::bounded --least ratio --greatest ratio", "not allowed with"),
        ("::bounded --least beta --bias 1/2", "B is pinned"),
        ("::bounded --least ratio --precision 0", "above 0"),
    ],
)
def test_bad_input(run, words, message):
    assert message in run(f"tighten rules.py{words}", 2)[1]


def searched(verdict, name="p", greatest=False):
    search = _Search(name, greatest, Fraction(1, 100))
    while (value := search.next_value()) is not None:
        assert value not in search.results and len(search.results) < 40
        search.results[value] = SimpleNamespace(verdict=verdict(value))
    return search.best("refuted"), search.best("proved")


@pytest.mark.parametrize("best", [*map(Fraction, ["1/7", "1", "10/7", "7/4", "57", "1000", "3.14159"])])
@pytest.mark.parametrize("greatest", [False, True])
def test_the_search_closes_and_finds_simple_fractions(best, greatest):
    refuted, proved = searched(
        lambda x: "proved" if x == best or (x < best) == greatest else "refuted", "p", greatest
    )
    assert abs(proved - refuted) <= Fraction(1, 100)
    assert proved == best or best.denominator > 10


def test_the_search_goes_round_values_that_stay_open():
    refuted, proved = searched(lambda x: "proved" if x >= 3 else "refuted" if x < 2 else "holds")
    assert Fraction(199, 100) <= refuted < 2 and proved == 3


def test_the_search_ends_at_zero_and_keeps_a_bias_within_its_range():
    assert searched(lambda x: "proved") == (None, 0)
    assert searched(lambda x: "refuted", greatest=True) == (0, None)
    assert searched(lambda x: "proved" if 0 < x <= 1 else "refuted", "beta", greatest=True) == (None, 1)
    assert searched(lambda x: "unknown") == (None, None)
    refuted, proved = searched(
        lambda x: "proved" if x <= Fraction(1, 3) else "refuted", "beta", greatest=True
    )
    assert proved == Fraction(1, 3) < refuted


def test_the_greatest_value_of_a_parameter(run):
    share = "@pb.node_claim\ndef part(v, beta, share):\n    return share * paid(v, beta) <= v.distance\n"
    Path("rules.py").write_text(RULES + share)
    best = run("tighten rules.py::part --bias 1/2 --greatest share --precision 1/10 --timeout 600 --json")
    assert best["proved_at"] == "1/2" and Fraction(1, 2) < Fraction(best["refuted_at"]) <= Fraction(3, 5)
