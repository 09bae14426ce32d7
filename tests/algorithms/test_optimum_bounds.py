"""The propagated bounds against real fees and the plain encoding, and faults planted in each argument."""

from fractions import Fraction
from functools import cache
from random import Random

import networkx as nx
import pytest

import pbverify as pb
from benchmarks.hard_graphs import disguised, trapped
from benchmarks.optimisers import plain_encoding
from pbverify.algorithms.optimum import bounds as arguments
from pbverify.algorithms.optimum import branching, skeleton
from pbverify.algorithms.optimum.bounds import SURELY, Propagation
from pbverify.algorithms.optimum.enclosure import Goal
from pbverify.trusted.solver import satisfy
from pbverify.trusted.terms import and_, boolean, not_, or_, real
from tests.algorithms.optimum_support import (
    NO_DEADLINE,
    assert_exact,
    assert_verified,
    bounds_for,
    designs,
    skeleton_of,
    solved,
    start,
)


@cache
def confirmed():
    """Optima that the plain encoding confirms, in both models: with ties, with traps and with exits."""
    instances = [trapped(14, seed, model) for seed in range(8) for model in ("uncertain", "variable")]
    instances.append(trapped(20, 24, "variable"))  # she is best kept from her favourite way
    instances += [
        disguised(pb.example("nested-shortcuts", a="1/4", b="3/5", depth=0), seed, Fraction(1, 10))
        for seed in range(5)
    ]
    optima = [pb.optimum(i.graph, i.biases, model=i.model) for i in instances]
    for best in optima:
        assert_exact(best)
    return [*optima, *solved()]


def assert_implied(instance, goal):
    """No model of the plain encoding breaks a bound for `goal`, which some fees must meet."""
    propagation, bounds = bounds_for(instance, goal)
    assert bounds
    broken = []

    def below(name, floor):
        value, excluded = propagation.value(floor)
        return real(name) <= value if excluded else real(name) < value

    for v, node in enumerate(propagation.skeleton.forks[1:-1], 1):
        k = instance.graph.nodes.index(node)
        broken.append(below(f"d.{k}", bounds.floors[v]))
        for i, stops in enumerate(bounds.stops):
            if v in stops:
                broken.append(and_(boolean(f"at.{i}.{k}"), below(f"d.{k}", stops[v].floor)))
            if bounds.visits[i][v] == SURELY:
                broken.append(not_(boolean(f"at.{i}.{k}")))
    plain = plain_encoding(instance.graph, instance.biases.endpoints, instance.model)
    assert satisfy([*plain, real("reward") <= goal.reward, or_(*broken)]).status == "unsat"


def assert_sound(best):
    """The bounds hold at the optimum, and the cases rule out no reward that admits fees."""
    instance = best.instance
    assert_implied(instance, Goal(instance.reward, strict=False))
    for reward in (best.lower * Fraction(9, 10), best.lower, instance.reward):
        propagation = Propagation(skeleton_of(instance), Goal(reward, strict=False))
        found = branching.branch(start(instance), propagation, NO_DEADLINE)
        if isinstance(found, pb.Optimum):
            assert found.lower <= best.lower <= found.upper
            assert found.upper <= reward or reward < instance.reward


def test_the_plain_encoding_implies_each_bound():
    for best in confirmed():
        assert_sound(best)
    above = [
        best for best in confirmed() if best.lower > pb.lower_bound(best.instance.graph, best.instance.biases)
    ]
    assert min(sum(b.instance.model == model for b in above) for model in ("uncertain", "variable")) >= 8


def test_real_agents_keep_to_their_ways_and_real_distances_to_their_floors():
    for instance in designs():
        propagation, bounds = bounds_for(instance, Goal(instance.reward, strict=False))
        distance = pb.cheapest_costs(instance.graph, fees=instance.fees)
        for agent, stops in zip(propagation.skeleton.agents, bounds.stops, strict=True):
            moves = pb.simulate(instance.graph, agent[1], fees=instance.fees).moves
            for v, node in enumerate(propagation.skeleton.forks[:-1]):
                if node in moves:
                    assert set(moves[node]) <= {arc.node for arc in stops[v].ways}
                    assert propagation.value(stops[v].floor) <= (distance[node], False)


def ties_count_as_tolls(monkeypatch):
    sound = Propagation._stop
    monkeypatch.setattr(Propagation, "_stop", lambda *a: (s := sound(*a)) and s._replace(floor=s.floor | 1))


def tolls_are_those_of_bias_1(monkeypatch):
    sound = arguments._tolled
    monkeypatch.setattr(arguments, "_tolled", lambda need, rest, p, q: sound(need, rest, 1, 1))


def every_fork_lies_on_her_way(monkeypatch):
    sound = Propagation._stop

    def stop(self, bounds, i, v, chains, company):
        chains.passes = lambda v, w: w in bounds.stops[i]
        return sound(self, bounds, i, v, chains, company)

    monkeypatch.setattr(Propagation, "_stop", stop)


def she_surely_takes_her_first_way(monkeypatch):
    sound = arguments._Chains.link
    monkeypatch.setattr(arguments._Chains, "link", lambda self, v, heads: sound(self, v, heads[:1]))


def company_weighs_double(monkeypatch):
    sound = arguments._handicap
    monkeypatch.setattr(arguments, "_handicap", lambda *a: 2 * sound(*a))


def only_the_last_refusal_counts(monkeypatch):
    sound = Propagation._affords

    def affords(self, need):
        self.refused = None if need > self.limit else self.refused
        return sound(self, need)

    monkeypatch.setattr(Propagation, "_affords", affords)


def stretches_are_too_hard(monkeypatch):
    sound = skeleton.ForkArc
    monkeypatch.setattr(
        skeleton, "ForkArc", lambda *a: sound(*a[:-1], tuple(peak * 11 // 10 for peak in a[-1]))
    )


def she_never_avoids_a_toll(monkeypatch):
    monkeypatch.setattr(branching, "NEVER", SURELY)


@pytest.mark.parametrize(
    "plant",
    [
        ties_count_as_tolls,
        tolls_are_those_of_bias_1,
        every_fork_lies_on_her_way,
        she_surely_takes_her_first_way,
        company_weighs_double,
        only_the_last_refusal_counts,
        stretches_are_too_hard,
        she_never_avoids_a_toll,
    ],
)
def test_a_fault_in_an_argument_is_caught(plant, monkeypatch):
    optima = confirmed()
    plant(monkeypatch)
    with pytest.raises(AssertionError):
        for best in optima:
            assert_sound(best)


def test_steps_that_are_too_coarse_lose_nothing_but_time(monkeypatch):
    optima = solved()
    monkeypatch.setattr(skeleton, "_MAX_BITS", 0)
    for best in optima:
        found = pb.optimum(best.instance.graph, best.instance.biases, model=best.instance.model)
        assert_verified(found)
        assert (found.lower, found.upper, found.attained) == (best.lower, best.upper, best.attained)


def test_the_bounds_alone_rule_out_a_reward_that_needs_a_toll():
    graph = pb.TaskGraph({("s", "v"): 2, ("v", "w"): 0, ("w", "t"): 5, ("v", "x"): 2, ("x", "t"): 4})
    instance = pb.Instance(graph, pb.BiasSet.parse("1/2,1"), "variable")
    assert bounds_for(instance, Goal(Fraction(10), strict=False))[1]
    propagation, bounds = bounds_for(instance, Goal(Fraction(9), strict=False))
    assert bounds is None  # to keep her from w, v must cost 6, and then she needs 10 at s
    assert propagation.value(propagation.refused) == (10, False)


def test_chains_are_the_post_dominators():
    for seed in range(10):
        rng, chains, backwards = Random(seed), arguments._Chains(60), nx.DiGraph()
        for v in reversed(range(60)):
            heads = [min(60, v + rng.choice([1, 1, 1, 2, 3, 9])) for _ in range(rng.randint(1, 2))]
            chains.link(v, heads)
            backwards.add_edges_from((w, v) for w in heads)
        parents = nx.immediate_dominators(backwards, 60)
        for v in range(60):
            chain = [v]
            while chain[-1] != 60:
                chain.append(parents[chain[-1]])
            assert [w for w in range(v, 61) if chains.passes(v, w)] == chain
