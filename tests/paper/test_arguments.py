"""The arguments about members of a family that are not built, with a planted fault for each."""

from dataclasses import replace
from fractions import Fraction

import pytest

from pbverify import required_reward
from pbverify.families.hard import hard_instances
from pbverify.families.tower import plan
from pbverify.paper.beyond import combs, towers
from pbverify.paper.prices import price_families
from pbverify.paper.prices.family import Argument, Implication
from pbverify.paper.prices.price_families import k
from pbverify.paper.sketch import Sketch
from pbverify.report.coverage import coverages
from pbverify.runner.checking import check_claims
from pbverify.trusted.terms import Compound, real

THREE_LEVELS = plan(Fraction(1, 12), Fraction(1, 3), Fraction("1.29"), 3)


def failing(lemmas):
    return [lemma.name for lemma in lemmas if lemma.decide().verdict != "holds"]


@pytest.mark.parametrize("claim", [*towers.CLAIMS, *combs.CLAIMS], ids=lambda claim: claim.name)
def test_the_verdict_names_what_is_assumed(claim):
    (result,) = check_claims([claim], jobs=0).results
    assert result.verdict == "holds"
    assert "assumed, as argued on paper only: the induction along the main path" in result.coverage
    assert all("assumed" in form for form in coverages(result))
    assert {hypothesis.kind for hypothesis in result.hypotheses} == {"assumed"}


@pytest.mark.parametrize(
    ("premise", "verdict", "reason"),
    [(real("x") >= 0, "unknown", "step: it is false for x = 0"), (False, "vacuous", "contradict")],
)
def test_one_bad_lemma_spoils_the_verdict(premise, verdict, reason):
    argument = Argument("all", "all", [Implication("step", "x is positive", [premise], [real("x") > 0])], {})
    claim = replace(combs.CLAIMS[0], methods=(replace(combs.COMBS, sizes=(2,)).method(argument),))
    (result,) = check_claims([claim], jobs=0).results
    assert result.verdict == verdict
    assert reason in result.coverage
    assert coverages(result) == [result.coverage]


def test_a_sketch_agrees_with_the_verifiers():
    finite = [instance for instance in hard_instances(10) if instance.biases.is_finite]
    assert len(finite) > 30
    for instance in finite:
        graph, biases = instance.graph, instance.biases
        needed = required_reward(graph, biases, model=instance.model)
        agents = [tuple(biases)] if instance.model == "variable" else [(bias,) for bias in biases]
        for reward in (needed, needed - Fraction(1, 10**9)):
            finishes = all(Sketch(graph.edges).finishes("s", reward, *agent) for agent in agents)
            assert finishes == (reward == needed)


@pytest.mark.parametrize(
    ("lemmas", "broken"),
    [
        (price_families.lemmas_2(10 + 5 * k, 9 + 6 * k), "both biases, from below"),
        (price_families.lemmas_2(10 + 5 * k, 8 + Fraction(11, 2) * k), "both biases, from above"),
        (price_families.lemmas_2(11 + 5 * k, 9 + Fraction(11, 2) * k), "a known bias, from below"),
        (price_families.lemmas_2(9 + 5 * k, 9 + Fraction(11, 2) * k), "a known bias, from above"),
        (price_families.lemmas_5(2 * k + 1, k * k), "from above"),
        (price_families.lemmas_5(2 * k + 3, k * k), "a known bias, from below"),
        (price_families.lemmas_5(2 * k + 2, k * k + 1), "a variable bias, one shortcut"),
        (price_families.lemmas_5(3 * k, k * k), "the limit"),
    ],
)
def test_a_wrong_optimum_for_a_family_of_the_paper_is_caught(lemmas, broken):
    assert broken in failing(lemmas)


@pytest.mark.parametrize(
    ("condition", "dropped"), [("trapped", i) for i in (0, 2, 3, 4, 5, 6)] + [("topped", i) for i in range(7)]
)
def test_the_tower_lemmas_need_each_premise(monkeypatch, condition, dropped):
    whole = getattr(towers, condition)

    def weakened(*args):
        parts = whole(*args).arguments
        return Compound("and", parts[:dropped] + parts[dropped + 1 :])

    monkeypatch.setattr(towers, condition, weakened)
    assert failing(towers.lemmas())


@pytest.mark.parametrize(("field", "change"), [("cost", 1), ("tail", -2), ("x", -1), ("y", 1)])
def test_rounding_one_trap_the_wrong_way_is_caught(field, change):
    assert towers.certify(THREE_LEVELS).verdict == "holds"
    levels = [list(level) for level in THREE_LEVELS.levels]
    levels[2][1] = levels[2][1]._replace(**{field: getattr(levels[2][1], field) + change})
    found = towers.certify(replace(THREE_LEVELS, levels=levels))
    assert (found.verdict, found.note[:17]) == ("unknown", "trap 2 of level 2")


def test_no_tower_is_certified_above_the_limit():
    found = towers.certify(plan(Fraction(1, 10**9), Fraction(1, 20), Fraction("1.91"), 100))
    assert (found.verdict, found.note) == ("unknown", "the top does not reach the price 1.91")


def test_the_plan_bounds_the_recurrence_on_the_built_graph():
    """The reuse of a level's bounds for its copies, which the claim assumes."""
    graph, a, b = THREE_LEVELS.instance().graph, THREE_LEVELS.a, THREE_LEVELS.b
    assert len(THREE_LEVELS.levels) == 4
    x, y = {"t": 0}, {"t": 0}
    for v in (v for v in graph.nodes[-2:1:-1] if v[0] != "w"):
        ahead, *traps = graph.successors(v)
        cost = graph.edges[v, ahead]
        assert cost <= a * (1 - x[ahead])
        x[v], y[v] = cost + x[ahead], cost + y[ahead]
        for w in traps:
            (end,) = graph.successors(w)
            tail = graph.edges[w, end]
            assert tail >= b * (THREE_LEVELS.price - y[end])
            x[v] = min(x[v], a + (1 - a) * (tail + x[end]))
            y[v] = min(y[v], cost + b * y[ahead] + (1 - b) * (tail + y[end]))
    last = THREE_LEVELS.levels[-1][-1]
    assert x["u"] * THREE_LEVELS.grid < last.x < last.y <= y["u"] * THREE_LEVELS.grid


def test_a_lower_toll_on_the_comb_is_caught(monkeypatch):
    monkeypatch.setattr(combs, "by_trap", lambda a, tail: tail)
    assert "a main node, for a known bias" in failing(combs.lemmas())


def test_a_heavier_comb_is_caught(monkeypatch):
    costs = combs.falling_costs
    monkeypatch.setattr(combs, "falling_costs", lambda a, tail: costs(a, tail - Fraction(1, 100)))
    assert combs.certify(Fraction(1, 2), Fraction(3, 4)).verdict == "unknown"


def test_the_tower_claim_states_the_price_that_is_certified():
    (claim,) = towers.CLAIMS
    assert claim.statement.endswith(f"at least {towers.ARGUMENT.brief.split()[-1]}.")
