"""Each part of the optimiser alone. In the whole, one part often makes up for a fault in another."""

from dataclasses import replace
from fractions import Fraction
from functools import cache
from random import Random

import pytest

import pbverify as pb
from benchmarks.design import BIASES, random_graph
from pbverify.algorithms.optimum import guess as guessing
from pbverify.algorithms.optimum.convex_cell import lowest_corner
from pbverify.algorithms.optimum.enclosure import Deadline, Goal, Optimum, charged
from pbverify.algorithms.optimum.encoding import REWARD, Encoding
from pbverify.algorithms.optimum.fences import fenced, with_tolls
from pbverify.algorithms.optimum.infinitesimal import MARGIN, Near
from pbverify.algorithms.optimum.queries import decide
from pbverify.smt.solver import Answer, satisfy
from pbverify.smt.terms import and_, eq, or_, real
from tests.algorithms.optimum_support import tricky

NEVER = Deadline.after(None)


@cache
def solved():
    return [pb.optimum(i.graph, i.biases, model=i.model) for i in map(tricky, range(40))]


def agents_of(instance):
    biases = instance.biases
    return [(biases.min, biases.max)] if instance.model == "variable" else [(b, b) for b in biases.endpoints]


def start(instance):
    free = charged(instance, {})
    return Optimum(Fraction(0), free.reward, None, free)


def designs():
    """Optimal fees, no fees and random fees, each with the reward that it needs."""
    draw = Random(0)
    for best in solved():
        graph = best.instance.graph
        top = max(graph.edges.values())
        some = {edge: top * draw.randint(0, 4) / 8 for edge in graph.edges if draw.random() < 0.3}
        yield from (best.instance, charged(best.instance, {}), charged(best.instance, some))


def test_the_encoding_admits_all_real_fees_at_the_reward_they_need():
    for instance in designs():
        graph, agents = instance.graph, agents_of(instance)
        encoding = Encoding(graph, agents, Goal(instance.reward, strict=False))
        distance = pb.cheapest_costs(graph, fees=instance.fees)
        pins = [eq(real(f"rise.{i}"), distance[v] - encoding.plain[v]) for i, v in enumerate(graph.nodes)]
        assert satisfy([*encoding.formulas(), *pins]).status == "sat"
        for agent, stops in zip(agents, encoding.ranges, strict=True):
            for v, heads in pb.simulate(graph, agent[1], fees=instance.fees).moves.items():
                assert set(heads) <= set(stops[v].ways)
                assert stops[v].floor.value <= distance[v]


def test_the_encoding_is_satisfiable_exactly_above_the_optimum_and_its_models_are_fees():
    for best in solved():
        problem, agents = best.instance, agents_of(best.instance)
        for goal, possible in [
            (Goal(best.lower, strict=True), False),
            (Goal(best.lower, strict=False), best.attained),
            (Goal(best.lower * Fraction(11, 10) + Fraction(1, 1000), strict=True), True),
        ]:
            encoding = Encoding(problem.graph, agents, goal)
            formulas = list(encoding.formulas())
            answer = satisfy(formulas)
            assert (answer.status == "sat") == possible
            assert goal.met_by(decide(start(problem), agents, goal, NEVER)) == possible
            if possible:
                assert satisfy([*formulas, eq(real(REWARD), goal.reward)]).status == (
                    "unsat" if goal.strict else "sat"
                )
                fees = encoding.fees(answer.reals, answer.true)
                assert charged(problem, fees).reward <= answer.reals[REWARD]
                for (_, high), pen in encoding.pens(answer).items():
                    assert set(pb.simulate(problem.graph, high, fees=fees).moves) <= pen


def test_ranges_leave_out_what_cannot_be_afforded():
    graph = pb.TaskGraph({("s", "v"): 2, ("v", "w"): 0, ("w", "t"): 5, ("v", "x"): 2, ("x", "t"): 4})

    def stops(reward, strict):
        return Encoding(graph, [(Fraction(1, 2), Fraction(1))], Goal(Fraction(reward), strict)).ranges[0]

    assert set(stops(10, strict=False)) == set(graph.nodes)
    assert not stops(10, strict=True)  # to keep her from w, v must cost 6, and then she needs 10 at s


@pytest.mark.parametrize("name", ["figure-2", "figure-5", "nested-shortcuts"])
def test_the_floor_counts_the_tolls_that_no_design_avoids(name):
    instance = pb.example(name)
    graph, bias = instance.graph, instance.biases.max
    best = pb.optimum(graph, instance.biases, model=instance.model).instance
    agent = (instance.biases.min if instance.model == "variable" else bias, bias)
    stops = Encoding(graph, [agent], Goal(best.reward, strict=False)).ranges[0]
    distance = pb.cheapest_costs(graph, fees=best.fees)
    rises = [(stops[v].floor.value, distance[v]) for v in pb.simulate(graph, bias, fees=best.fees).moves]
    assert all(0 <= real_cost - floor <= real_cost / 1000 for floor, real_cost in rises)


def hard_graphs():
    for seed in range(60):
        graph = random_graph(30, seed)
        best = pb.optimum(graph, BIASES)
        if best.lower < pb.required_reward(graph, BIASES):
            yield best


def test_the_guess_alone_reaches_the_optimum_in_few_passes(monkeypatch):
    optima = [best for best in (*solved(), *hard_graphs()) if best.upper < start(best.instance).upper]
    look_back, passes, met = guessing._Search.look_back, [], 0
    monkeypatch.setattr(guessing._Search, "look_back", lambda *a: passes.append(1) or look_back(*a))
    for best in optima:
        goal = Goal(best.instance.reward, strict=False)
        met += goal.met_by(guessing.guess(start(best.instance), agents_of(best.instance), goal, NEVER))
    assert met == len(optima) > 50
    assert len(passes) <= 2 * len(optima)
    passes.clear()
    for best in optima:
        goal = Goal(best.lower, strict=True)
        assert not goal.met_by(guessing.guess(start(best.instance), agents_of(best.instance), goal, NEVER))
    assert len(passes) <= 2 * len(optima)


def test_tolls_are_the_least_that_keep_each_visitor_in_her_pen():
    low, high = Fraction(1, 4), Fraction(1, 2)
    costs, distance = {"a": 4, "b": 1, "near": 0, "far": 0}, {"a": 4, "b": 12, "near": 0, "far": 8}
    assert with_tolls(costs, distance, [(low, high, {"a", "b"})], 1) == costs | {"near": 7, "far": 4}
    rivals = [(high, high, {"a"}), (high, high, {"b"})]
    assert with_tolls({"a": 1, "b": 1}, {"a": 0, "b": 0}, rivals, 1) is None


def test_fences_that_fail_or_do_worse_change_nothing():
    graph = pb.TaskGraph({("s", "a"): 1, ("a", "t"): 0, ("s", "b"): 9, ("b", "t"): 0})
    best = start(pb.Instance(graph, pb.BiasSet.parse("1/2,1")))
    half, one = (Fraction(1, 2),) * 2, (Fraction(1),) * 2
    assert fenced(best, {half: {"s", "a", "t"}, one: {"s", "b", "t"}}) is best
    assert fenced(best, {half: {"s", "b", "t"}}) is best


def test_margins_subtract():
    assert (Near(Fraction(3)) + MARGIN) - (Near(Fraction(1)) + MARGIN) == Near(Fraction(2))


@pytest.mark.parametrize(("inside", "corner"), [(Fraction(5, 2), 2), (Fraction(6), 5), (Fraction(1), 1)])
def test_the_lowest_corner_stays_in_the_cell_of_the_model(inside, corner):
    x = real("x")
    formulas = [or_(x > 5, x < 3), or_(x > 2, x <= 1), or_(x > 1, x >= 1), x >= 0]
    assert lowest_corner(formulas, Answer("sat", {"x": inside}), "x", None)["x"] == corner


def test_a_boundary_belongs_only_to_a_weak_comparison():
    x = real("x")
    formulas = [or_(x > 4, and_(x >= 2, x <= 4)), x >= 0]
    assert lowest_corner(formulas, Answer("sat", {"x": Fraction(4)}), "x", None)["x"] == 2
    formulas = [or_(x >= 5, and_(x >= 1, x <= 4))]
    assert lowest_corner(formulas, Answer("sat", {"x": Fraction(4)}), "x", None)["x"] == 1


def test_a_goal_is_met_by_fees_that_need_exactly_its_reward():
    best = start(solved()[0].instance)
    assert Goal(best.upper, strict=False).met_by(best)
    assert not Goal(best.upper, strict=True).met_by(best)
    assert not Goal(best.upper / 2, strict=False).met_by(replace(best, upper=best.upper / 2))
