"""The optimiser and the price stop when they can, share their time, and say no more than they know."""

from fractions import Fraction

import pytest

import pbverify as pb
from pbverify.algorithms import price as prices
from pbverify.algorithms.optimum import narrowing as search
from pbverify.algorithms.optimum import queries
from pbverify.algorithms.optimum.enclosure import Deadline, Goal, Optimum, charged
from tests.algorithms.optimum_support import (
    NO_DEADLINE,
    RISING,
    assert_verified,
    calls_of,
    leave_all_to_the_solver,
    skeleton_of,
    start,
    tricky,
)


def test_the_critical_node_set_settles_a_variable_bias_that_can_be_1(monkeypatch):
    searches = calls_of(monkeypatch, search, "_narrow")
    instance = pb.example("figure-5")
    assert pb.optimum(instance.graph, instance.biases, model="variable").upper == 9
    assert not searches


def test_the_cheap_bounds_try_the_minmax_path_of_the_strongest_bias_and_the_sharp_tolls(monkeypatch):
    fences, offers = (calls_of(monkeypatch, search, name) for name in ("fenced", "offered"))
    graph = pb.TaskGraph({("s", "t"): 7, ("s", "a"): 2, ("a", "b"): 3, ("b", "t"): 3})
    list(search._cheap_bounds(pb.Instance(graph, pb.BiasSet.parse("1/4,1"))))
    assert fences[0][2] == [{"s", "a", "b", "t"}]
    instance = pb.example("figure-2")
    list(search._cheap_bounds(instance))
    assert offers[-1][1].fees == pb.approximate(instance.graph, instance.biases, sharp=True).fees


def test_intervals_are_mostly_closed_and_always_agree_with_their_finite_parts(monkeypatch):
    rounds, closed = calls_of(monkeypatch, search, "_narrow"), []
    for instance in map(tricky, range(24)):
        graph, low, high = instance.graph, instance.biases.min, instance.biases.max
        best = pb.optimum(graph, [(low, high)])
        assert_verified(best)
        closed.append(best.attained)
        if best.attained is False:
            assert best.instance.reward > best.lower
        assert best.upper <= min(best.instance.reward, pb.optimum(graph, [low, high], model="variable").upper)
        ends = pb.optimum(graph, [low, high])
        assert ends.lower <= best.lower
        if ends.upper == best.upper and not ends.attained:
            assert best.attained is False
    assert closed.count(True) >= 16
    assert len(rounds) < 100


def test_a_refuted_reward_is_not_attained_but_one_that_merely_cannot_be_beaten_may_be(monkeypatch):
    leave_all_to_the_solver(monkeypatch)
    instance = pb.example("figure-2")
    best = pb.optimum(instance.graph, instance.biases)
    open_question = Optimum(Fraction(30), best.upper, None, best.instance)
    for strict, attained in ((True, None), (False, False)):
        decided = queries.decide(
            open_question, skeleton_of(instance), Goal(best.upper, strict), Deadline.after(None)
        )
        assert (decided.lower, decided.attained) == (31, attained)


def test_the_linear_program_alone_comes_within_a_millionth_of_an_unattained_optimum(monkeypatch):
    monkeypatch.setattr(queries, "fenced", lambda best, *_: best)
    leave_all_to_the_solver(monkeypatch)
    instance = pb.example("figure-2")
    found = queries.decide(start(instance), skeleton_of(instance), Goal(Fraction(32), True), NO_DEADLINE)
    assert found.upper == 31
    assert Fraction(1, 10**7) < found.instance.reward / 31 - 1 <= Fraction(1, 10**6)


@pytest.mark.parametrize(("a", "expected"), [("1/4", 1), ("1/8", 2)])
def test_smaller_queries_come_first_only_where_they_are_smaller(a, expected, monkeypatch):
    leave_all_to_the_solver(monkeypatch)
    asked = calls_of(monkeypatch, queries, "satisfy")
    free = start(pb.example("figure-2", a=a))
    queries.decide(free, skeleton_of(free.instance), Goal(free.upper, False), NO_DEADLINE)
    assert len(asked) == expected


def test_each_stage_leaves_time_for_the_next(monkeypatch):
    shares = calls_of(monkeypatch, Deadline, "share")
    instance = pb.example("figure-2")
    pb.price(instance.graph, "1/4..1/2", timeout=1000)
    parts = [part for _, part in shares]
    assert len(parts) > 3
    assert max(parts[:3]) < 1
    assert Deadline.after(1000).share(1 / 4).seconds <= 250


def test_one_bias_has_the_price_1():
    found = pb.price(RISING, "2/3")
    assert (found.lower, found.upper, found.known) == (1, 1, (Fraction(319, 6),) * 2)


def test_each_report_names_a_bias_that_needs_the_lower_end_of_the_denominator():
    for graph, biases in ((pb.example("figure-2").graph, "1/4,1/2"), (RISING, "1/2,3/4,1")):
        steps = []
        pb.price(graph, biases, on_progress=steps.append)
        assert all(pb.optimum(graph, step.hardest_bias).lower >= step.known[0] for step in steps)


def test_the_supremum_stops_at_its_stated_gap_and_skips_pieces_that_cannot_matter(monkeypatch):
    pieces = calls_of(monkeypatch, prices, "enclosures")
    found = pb.price(RISING, "2/3..4/5", model="variable")
    gap = found.known[1] / found.known[0] - 1
    assert Fraction(1, 16_000) < gap <= Fraction(1, 10_000)
    assert len(pieces) < 90
    pieces.clear()
    pb.price(pb.example("runners").graph, "0.49..0.51")
    assert len(pieces) == 1


def test_refining_an_interval_does_not_call_an_attained_optimum_unattained(monkeypatch):
    monkeypatch.setattr(search, "enclosures", lambda *_: ())  # no help from the variable bias
    free = charged(pb.Instance(pb.example("runners").graph, pb.BiasSet.parse("0.49..0.51")), {})
    steps = list(search._refine(Optimum(Fraction(19), Fraction(949, 49), None, free), Deadline.after(None)))
    assert steps[-1].lower == Fraction(949, 49)
    assert False not in [step.attained for step in steps]
