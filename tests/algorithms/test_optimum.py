"""The exact optimum against the reference values, a plain encoding and brute force, and planted faults."""

import json
from fractions import Fraction
from itertools import product
from pathlib import Path

import pytest

from benchmarks.hard_graphs import BIASES, disguised, random_graph
from pbverify.algorithms.approx import lower_bound
from pbverify.algorithms.optimum import fences, optimum, queries
from pbverify.algorithms.optimum import narrowing as search
from pbverify.algorithms.price import price
from pbverify.algorithms.reduction import Scheduling
from pbverify.errors import InputError
from pbverify.families.comb import comb
from pbverify.families.ladder import nested_shortcuts
from pbverify.families.tower import tower
from pbverify.model.agent import simulate
from pbverify.model.graph import TaskGraph
from pbverify.trusted.solver import Answer
from tests.algorithms.optimum_support import (
    RISING,
    assert_exact,
    assert_verified,
    calls_of,
    leave_all_to_the_solver,
    tricky,
)

CASES = json.loads((Path(__file__).parents[1] / "cases.json").read_text())
TOLL = TaskGraph({("s", "v"): 2, ("v", "w"): 0, ("w", "t"): 5, ("v", "x"): 2, ("x", "t"): 4})


@pytest.fixture
def solver_only(monkeypatch):
    """No cases, and no fences around the solver's models: the encoding and the LP do all the work."""
    leave_all_to_the_solver(monkeypatch)
    monkeypatch.setattr(search, "fenced", lambda best, *_: best)
    monkeypatch.setattr(queries, "fenced", lambda best, *_: best)


@pytest.mark.parametrize("case", [c for c in CASES if "optimum" in c["expect"]], ids=lambda c: c["name"])
def test_reference_values(case):
    given, expect = case["instance"], case["expect"]
    graph = TaskGraph([(edge["source"], edge["target"], edge["cost"]) for edge in given["edges"]])
    found = price(graph, given["bias"], model=given["model"])
    assert found.lower == found.upper == Fraction(expect["price"])
    assert found.optimum.lower == found.optimum.upper == Fraction(expect["optimum"])
    assert found.optimum.attained is expect["attained"]
    assert_verified(found.optimum)


def test_agrees_with_the_plain_encoding_where_tolls_matter():
    kinds = set()
    for instance in map(tricky, range(40)):
        best = optimum(instance.graph, instance.biases, model=instance.model)
        assert_exact(best)
        if best.lower > lower_bound(instance.graph, instance.biases):
            kinds.add((instance.model, best.attained))
    assert kinds == set(product(["uncertain", "variable"], [True, False]))


def test_the_solver_alone_finds_the_same_optima(solver_only, monkeypatch):
    monkeypatch.setattr(queries, "_SHALLOW", 3)  # so that these small graphs take the shallow query too
    found = [optimum(instance.graph, instance.biases) for instance in map(tricky, range(20))]
    for best in found:
        assert_exact(best)
    assert {best.attained for best in found} == {True, False}


def test_fences_around_the_solvers_models_are_enough_for_one_agent(monkeypatch):
    leave_all_to_the_solver(monkeypatch)
    for instance in map(tricky, range(20)):
        assert_exact(optimum(instance.graph, instance.biases, model="variable"))


@pytest.mark.parametrize(
    ("members", "model"), [("1/2", "uncertain"), ("1/2,3/4", "uncertain"), ("1/2,3/4", "variable")]
)
def test_brute_force_over_a_grid_of_fees(members, model):
    best = optimum(TOLL, members, model=model)
    biases = best.instance.biases.endpoints
    if model == "variable":
        biases = [dict(zip("svwx", choice, strict=True)) for choice in product(biases, repeat=4)]

    def some_fees_motivate(reward):
        grids = dict.fromkeys(TOLL.edges, (0, 1))
        grids["v", "w"] = [Fraction(k, 4) + hair for k in range(9) for hair in (0, Fraction(1, 1000))]
        return any(
            all(
                simulate(TOLL, bias, reward, fees=dict(zip(grids, fees, strict=True))).motivated
                for bias in biases
            )
            for fees in product(*grids.values())
        )

    assert best.lower > lower_bound(TOLL, members)
    assert some_fees_motivate(best.upper + Fraction(1, 500))
    assert some_fees_motivate(best.upper) is best.attained
    assert not some_fees_motivate(best.lower - Fraction(1, 1000))


def test_a_variable_bias_depends_on_the_ends_of_its_set_alone():
    for instance in map(tricky, range(15)):
        low, high = instance.biases.min, instance.biases.max
        whole = optimum(instance.graph, [(low, high)], model="variable")
        some = optimum(instance.graph, [low, (2 * low + high) / 3, (low + high) / 2, high], model="variable")
        assert_verified(whole)
        assert_exact(some)
        assert (whole.lower, whole.upper, whole.attained) == (some.lower, some.upper, some.attained)


def test_an_interval_is_refined_beyond_its_ends():
    instance = tricky(18)
    low, high = instance.biases.min, instance.biases.max
    best = optimum(instance.graph, [(low, high)])
    assert_verified(best)
    assert (
        optimum(instance.graph, [low, high]).upper < best.lower < best.upper < best.lower * Fraction(101, 100)
    )
    assert best.attained is None


def test_a_hundred_nodes_that_the_cheap_bounds_do_not_settle():
    graph = random_graph(100, 9)
    best = optimum(graph, BIASES)
    assert_verified(best)
    assert lower_bound(graph, BIASES) < best.lower == best.upper


@pytest.mark.parametrize(
    "build",
    [
        lambda: tower(Fraction(1, 40), Fraction(1, 4), Fraction("1.35"), 2),
        lambda: comb(Fraction(1, 10), Fraction(9, 10), 1000),
        lambda: nested_shortcuts("1/25", "3/10", 8),
        lambda: Scheduling(2, ((1,), (1,), (1,))).reduction(),
    ],
    ids=["tower", "comb", "nested", "scheduling"],
)
def test_large_graphs_in_disguise_are_closed_with_small_queries_or_none(build, monkeypatch):
    asked = calls_of(monkeypatch, queries, "satisfy")
    instance = disguised(build(), seed=0)
    best = optimum(instance.graph, instance.biases, model=instance.model)
    assert_verified(best)
    assert lower_bound(instance.graph, instance.biases) < best.lower == best.upper
    assert all(len(str(fee)) < 100 for fee in best.instance.fees.values())
    assert all(len(formulas) < 200 for formulas, *_ in asked)


def test_progress_is_a_chain_of_enclosures_and_no_time_gives_the_first():
    instance = nested_shortcuts("1/4", "1/2", 1)
    steps = []
    best = optimum(instance.graph, instance.biases, on_progress=steps.append)
    for step in steps:
        assert_verified(step)
    assert [step.lower for step in steps] == sorted(step.lower for step in steps)
    assert [step.upper for step in steps] == sorted((step.upper for step in steps), reverse=True)
    assert steps[-1] == best
    assert optimum(instance.graph, instance.biases, timeout=0) == steps[0]
    assert steps[0].lower < steps[0].upper
    assert steps[0].attained is None


def test_a_solver_that_gives_up_leaves_a_gap(monkeypatch):
    leave_all_to_the_solver(monkeypatch)
    monkeypatch.setattr(queries, "satisfy", lambda *_, **__: Answer("unknown"))
    best = optimum(TOLL, "1/2")
    assert (best.lower, best.attained) == (lower_bound(TOLL, "1/2"), None)
    assert_verified(best)


def test_a_query_that_is_too_hard_is_replaced_by_easier_ones(monkeypatch):
    exact = optimum(TOLL, "1/2").upper
    floor = lower_bound(TOLL, "1/2")
    hard = floor + (exact - floor) * Fraction(2, 3)

    leave_all_to_the_solver(monkeypatch)

    class Enough(Exception):
        pass

    def stop_when_close(best):
        assert best.lower < hard
        if hard - best.lower < Fraction(1, 1000):
            raise Enough

    monkeypatch.setattr(search, "decide", lambda *a: queries.decide(*a) if a[2].reward < hard else None)
    with pytest.raises(Enough):
        optimum(TOLL, "1/2", timeout=60, on_progress=stop_when_close)


def test_zero_and_extreme_costs():
    free = optimum(TaskGraph({("s", "a"): 0, ("a", "t"): 0, ("s", "t"): 1}), "1/4..1")
    assert (free.lower, free.upper, free.attained) == (0, 0, True)
    plain = optimum(RISING, "2/3,3/4")
    for unit in (Fraction(1, 10**400), Fraction(10**400)):
        scaled = optimum(TaskGraph({edge: cost * unit for edge, cost in RISING.edges.items()}), "2/3,3/4")
        assert_verified(scaled)
        assert (scaled.lower, scaled.upper) == (plain.lower * unit, plain.upper * unit)


@pytest.mark.parametrize("timeout", [-1, float("nan"), "soon"])
def test_a_bad_timeout_is_refused(timeout):
    with pytest.raises(InputError, match="timeout"):
        optimum(TOLL, "1/2", timeout=timeout)


def ties_favour_the_designer(monkeypatch):
    monkeypatch.setattr("pbverify.trusted.terms.Term.__gt__", lambda left, right: left >= right)


def an_agent_is_forgotten(monkeypatch):
    sound = queries.Encoding.__init__

    def forgetful(self, *arguments):
        sound(self, *arguments)
        self.agents = self.agents[:1]

    monkeypatch.setattr(queries.Encoding, "__init__", forgetful)


def floors_are_too_high(monkeypatch):
    sound = queries.Encoding._above
    monkeypatch.setattr(queries.Encoding, "_above", lambda self, v, floor: sound(self, v, floor * 11 // 10))


@pytest.mark.parametrize("plant", [ties_favour_the_designer, floors_are_too_high, an_agent_is_forgotten])
def test_a_fault_in_the_encoding_is_caught(plant, solver_only, monkeypatch):
    plant(monkeypatch)
    with pytest.raises(AssertionError):
        for instance in (*map(tricky, range(10)), nested_shortcuts("1/4", "1/2", 0)):
            assert_exact(optimum(instance.graph, instance.biases))


def test_fences_without_tolls_are_caught(monkeypatch):
    monkeypatch.setattr(fences, "with_tolls", lambda costs, *_, **__: costs)
    with pytest.raises(AssertionError, match="verifier rejects"):
        optimum(TOLL, "1/2")
