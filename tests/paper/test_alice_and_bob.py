from dataclasses import replace
from fractions import Fraction

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pbverify import BiasSet, Instance, TaskGraph, minmax_cost, required_reward, simulate
from pbverify.algorithms.price import price
from pbverify.claims import PremiseUnmet
from pbverify.families.examples import example
from pbverify.families.figures import RUNNERS
from pbverify.paper import runners as module
from pbverify.paper.runners import BB, CLAIMS, ROUTINES, STORY, Runner, motivated
from pbverify.paper.sketch import Sketch
from pbverify.runner.checking import check_claims
from pbverify.trusted.solver import Answer
from pbverify.trusted.terms import term


def test_the_text_holds_once_repaired_and_not_as_printed():
    repaired, printed = check_claims(CLAIMS, jobs=0).results
    assert (repaired.verdict, printed.verdict) == ("holds", "refuted")
    assert "every real epsilon in (0, 1/54]" in repaired.coverage
    instance = printed.counterexample.instance
    eps = instance.biases.max - Fraction(1, 2)
    assert f"= {9 + 16 * eps}, not {8 + 16 * eps}" in printed.counterexample.explanation[-1]
    assert printed.claim.judge(instance) == printed.counterexample
    assert repaired.claim.judge(instance) is None


def test_the_range_of_epsilon_is_tight():
    wider = replace(STORY, largest=Fraction(1, 53))
    finding = wider.decide("Section 2.1")
    assert finding.verdict == "refuted"
    assert "Alice finishes" in finding.counterexample.explanation[0]
    instance = finding.counterexample.instance
    assert simulate(instance.graph, instance.biases.min, 27).quits == ("vAA",)


@pytest.mark.parametrize("place", STORY.sections)
@pytest.mark.parametrize("edge", [("s", "vB"), ("vAB", "t"), ("vBB", "t")])
def test_each_section_notices_a_wrong_cost(place, edge):
    story = replace(
        STORY, sections={place: STORY.sections[place]}, graph=TaskGraph({**RUNNERS.edges, edge: 5})
    )
    finding = story.decide(place)
    assert finding.verdict == "refuted"
    assert story.judge(finding.counterexample.instance)


def test_an_empty_range_is_vacuous():
    assert replace(STORY, largest=Fraction(0)).decide("Section 1").verdict == "vacuous"


@pytest.mark.parametrize("answer", [Answer("unknown"), Answer("sat", {"eps": Fraction(1, 100)})])
def test_a_solver_that_gives_up_or_errs_yields_unknown(answer, monkeypatch):
    answers = iter([Answer("sat"), answer])
    monkeypatch.setattr(module, "satisfy", lambda *_, **__: next(answers))
    assert STORY.decide("Section 1").verdict == "unknown"


@pytest.mark.parametrize(
    "instance",
    [
        example("figure-2"),
        example("runners", epsilon="1/10"),
        Instance(RUNNERS, BiasSet.parse("0.49..0.51")),
        Instance(RUNNERS.with_fees({("s", "vA"): 1}), BiasSet.parse("0.49,0.51")),
    ],
)
def test_other_instances_are_not_judged(instance):
    with pytest.raises(PremiseUnmet):
        STORY.judge(instance)


@pytest.mark.parametrize("model", ["uncertain", "variable"])
def test_the_optimiser_agrees_that_the_price_is_one(model):
    eps = Fraction(1, 54)
    found = price(RUNNERS, example("runners", epsilon=eps).biases, model=model)
    assert found.lower == found.upper == 1
    assert found.optimum.lower == (Fraction(19, 2) - eps) / (Fraction(1, 2) - eps)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(
    fees=st.dictionaries(st.sampled_from(list(RUNNERS.edges)), st.integers(0, 6)),
    biases=st.lists(st.sampled_from([Fraction(n, 8) for n in range(1, 9)]), min_size=1, max_size=2),
    number=st.sampled_from([term, Fraction]),
)
def test_the_formulas_agree_with_the_reference(fees, biases, number):
    """A constant term takes the symbolic route and still folds to a boolean."""
    selves = [Runner(Sketch(RUNNERS.with_fees(fees).edges), number(bias)) for bias in biases]
    needed = required_reward(RUNNERS, biases, model="variable", fees=fees)
    assert motivated(selves, needed) is True
    assert motivated(selves, needed - Fraction(1, 1000)) is False
    behaviour = simulate(RUNNERS, biases[0], fees=fees)
    for v, w in RUNNERS.edges:
        if v in behaviour.moves:
            assert selves[0].course.may_take((v, w), selves[0].bias) is (w in behaviour.moves[v])
    assert selves[0].follows(BB) is (list(behaviour.walks()) == [BB])
    alpha = minmax_cost(RUNNERS.with_fees(fees), biases[0])
    assert not any(selves[0].has_minmax(BB, alpha + error) for error in (-1, 1))


def test_the_routines_are_all_the_paths_of_the_figure():
    assert set(ROUTINES) == set(map(tuple, nx.all_simple_paths(RUNNERS.to_networkx(), "s", "t")))
