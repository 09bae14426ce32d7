"""Each part of the optimiser alone. In the whole, one part often makes up for a fault in another."""

from dataclasses import replace
from fractions import Fraction
from itertools import cycle

import pytest

import pbverify as pb
from benchmarks.hard_graphs import BIASES, disguised, random_graph
from benchmarks.optimisers import by_highs, by_z3
from pbverify.algorithms.optimum import queries
from pbverify.algorithms.optimum.bounds import Propagation
from pbverify.algorithms.optimum.branching import branch
from pbverify.algorithms.optimum.convex_cell import lowest_corner
from pbverify.algorithms.optimum.enclosure import Goal, charged
from pbverify.algorithms.optimum.encoding import REWARD, Encoding
from pbverify.algorithms.optimum.fences import fenced, with_tolls
from pbverify.algorithms.optimum.queries import decide
from pbverify.trusted.solver import Answer, satisfy
from pbverify.trusted.terms import and_, eq, or_, real
from tests.algorithms.optimum_support import (
    NO_DEADLINE,
    assert_exact,
    bounds_for,
    calls_of,
    designs,
    skeleton_of,
    solved,
    start,
)


def test_the_encoding_admits_all_real_fees_at_the_reward_they_need():
    for instance, depth in zip(designs(), cycle([None, 3])):
        graph, distance = instance.graph, pb.cheapest_costs(instance.graph, fees=instance.fees)
        encoding = Encoding(*bounds_for(instance, Goal(instance.reward, strict=False)), depth)
        pins = [eq(encoding.distance(v), distance[v]) for v in graph.nodes]
        assert satisfy([*encoding.formulas(), *pins]).status == "sat"


def test_the_encoding_is_satisfiable_exactly_above_the_optimum_and_its_models_are_fees():
    for best in solved():
        problem, skeleton = best.instance, skeleton_of(best.instance)
        lax = Goal(best.lower * Fraction(11, 10) + Fraction(1, 1000), strict=True)
        _, bounds = bounds_for(problem, lax)
        for goal, possible in [
            (Goal(best.lower, True), False),
            (Goal(best.lower, False), best.attained),
            (lax, True),
        ]:
            encoding = Encoding(Propagation(skeleton, goal), bounds)
            formulas = list(encoding.formulas())
            answer = satisfy(formulas)
            assert (answer.status == "sat") == possible
            assert goal.met_by(decide(start(problem), skeleton, goal, NO_DEADLINE)) == possible
            if possible:
                assert satisfy([*formulas, eq(real(REWARD), goal.reward)]).status == (
                    "unsat" if goal.strict else "sat"
                )
                fees = encoding.fees(answer.reals, answer.true)
                assert charged(problem, fees).reward <= answer.reals[REWARD]
                for (_, high), pen in zip(skeleton.agents, encoding.pens(answer), strict=True):
                    assert set(pb.simulate(problem.graph, high, fees=fees).moves) <= pen


def hard_graphs():
    for seed in range(60):
        graph = random_graph(30, seed)
        best = pb.optimum(graph, BIASES)
        if best.lower < pb.required_reward(graph, BIASES):
            yield best


def test_the_cases_alone_reach_the_optimum_and_rule_out_less_in_few_steps(monkeypatch):
    optima = [best for best in (*solved(), *hard_graphs()) if best.upper < start(best.instance).upper]
    cases = calls_of(monkeypatch, Propagation, "bounds")
    met = 0
    for best in optima:
        skeleton, free = skeleton_of(best.instance), start(best.instance)
        goal = Goal(best.instance.reward, strict=False)
        found = branch(free, Propagation(skeleton, goal), NO_DEADLINE)
        met += isinstance(found, pb.Optimum) and goal.met_by(found)
        assert branch(free, Propagation(skeleton, Goal(best.lower, True)), NO_DEADLINE).lower == best.lower
    assert met >= len(optima) - 3  # with several agents, fences are not always enough
    assert 100 < len(cases) <= 3 * len(optima)


def test_the_solver_designs_the_first_nodes_and_fences_do_the_rest(monkeypatch):
    """Only a higher distance on the other agent's way sends the mild one to an exit at a bearable toll."""
    instance = disguised(pb.example("nested-shortcuts", a="1/6", b="1/2", depth=3), 0, Fraction(1, 50))
    joins, asked = (calls_of(monkeypatch, queries, name) for name in ("_join", "satisfy"))
    best = pb.optimum(instance.graph, instance.biases)
    assert joins
    assert all(len(formulas) < 150 for formulas, *_ in asked)
    assert_exact(best)


def test_tolls_are_the_least_that_keep_each_visitor_in_her_pen():
    costs, rest = ([(steps, 0) for steps in row] for row in ([4, 1, 0, 0, 0], [4, 12, 0, 8, 1]))
    visitors = [((1, 4, 1, 2), [0, 1])]
    assert with_tolls(costs, rest, visitors, infinitesimal=False)[2:] == [(7, 0), (4, 0), (6, 0)]
    assert with_tolls(costs, rest, visitors, infinitesimal=True) == [*costs[:2], (6, 1), (3, 1), (6, 0)]
    rivals = [((1, 2, 1, 2), [0]), ((1, 2, 1, 2), [1])]
    assert not with_tolls([(1, 0)] * 2, [(0, 0)] * 2, rivals, infinitesimal=True)


def test_fences_that_fail_or_do_worse_change_nothing():
    graph = pb.TaskGraph({("s", "a"): 1, ("a", "t"): 0, ("s", "b"): 9, ("b", "t"): 0})
    best = start(pb.Instance(graph, pb.BiasSet.parse("1/2,1")))
    skeleton = skeleton_of(best.instance)
    assert fenced(best, skeleton, [{"s", "a", "t"}, {"s", "b", "t"}]) is best
    assert fenced(best, skeleton, [{"s", "b", "t"}] * 2) is best


@pytest.mark.parametrize("baseline", [by_highs, by_z3])
def test_the_benchmarks_baselines_solve_the_same_problem(baseline):
    for best in solved()[:10]:
        assert baseline(best.instance)() == pytest.approx(float(best.upper), rel=1e-4)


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
