"""From large and ragged starts, shrinking must reach the one simplest counterexample."""

import random
from fractions import Fraction

import pytest

import pbverify as pb
from pbverify.claims import Counterexample
from pbverify.engines.climb.mutations import random_graph
from pbverify.engines.inputs import inputs_of, with_inputs
from pbverify.engines.shrink import shrink
from pbverify.engines.symbolic.subject import refutation
from pbverify.user.marks import claim_of


def dear_edge(graph, biases):
    return max(graph.edges.values()) < 17


def puts_off(graph, biases):
    return pb.required_reward(graph, biases.min) <= pb.lower_bound(graph, biases)


def distance_suffices(graph, biases, reward):
    return reward < pb.cheapest_costs(graph)["s"] or pb.simulate(graph, biases.min, reward).motivated


def fees_are_free(graph, biases, fees):
    return pb.cheapest_costs(graph, fees=fees)["s"] == pb.cheapest_costs(graph)["s"]


def deleting_is_free(graph, biases, subgraph):
    return pb.cheapest_costs(subgraph)["s"] == pb.cheapest_costs(graph)["s"]


@pytest.mark.parametrize(
    ("function", "costs", "rest"),
    [
        (dear_edge, [17], ("1", {}, None)),
        (puts_off, [0, 1, 2], ("1/2", {}, None)),
        (distance_suffices, [1], ("1/2", {}, 1)),
        (fees_are_free, [0], ("1", {("s", "t"): 1}, None)),
        (deleting_is_free, [0, 0, 1], ("1", {}, None)),
    ],
)
def test_the_simplest_counterexample_is_reached(function, costs, rest):
    judge, rng, results = claim_of(pb.claim(function)).judge, random.Random(0), []
    while len(results) < 5:
        biases = pb.BiasSet([Fraction(rng.randint(100, 400), 997), ("0.61", "0.83")])
        start = with_inputs(pb.Instance(random_graph(rng, 10), biases), inputs_of(judge), rng)
        if found := refutation(judge, start):
            small = shrink(judge, found, biases=True).instance
            results.append((sorted(small.graph.edges.values()), (str(small.bias), small.fees, small.reward)))
    assert results == [(costs, rest)] * 5


def test_choices_that_name_lost_edges_do_not_stop_the_shrinking():
    graph = random_graph(random.Random(1), 9)
    start = pb.Instance(graph, pb.BiasSet([1]), choices={"tree": tuple(graph.edges)})

    def judge(instance):
        return Counterexample(instance, ()) if len(instance.graph.nodes) > 2 else None

    small = shrink(judge, judge(start)).instance
    assert len(small.graph.nodes) == 3
    assert set(small.choices["tree"]) <= set(small.graph.edges)


def test_an_edge_is_contracted_where_no_node_can_go():
    def judge(instance):
        """Each of these costs must stay, and no other edge but a free one."""
        costs = sorted(filter(None, instance.graph.edges.values()))
        return Counterexample(instance, ()) if costs == [1, 2, 4, 8, 16, 32, 64] else None

    edges = [("s", "a", 1), ("s", "b", 2), ("a", "v", 4), ("b", "w", 8), ("v", "w", 0)]
    start = pb.Instance(
        pb.TaskGraph([*edges, ("v", "c", 16), ("c", "t", 32), ("w", "t", 64)]), pb.BiasSet([1])
    )
    small = shrink(judge, judge(start)).instance.graph
    assert (len(small.nodes), len(small.edges)) == (6, 7)


def test_a_cost_that_cannot_be_whole_becomes_a_simple_fraction():
    judge = claim_of(pb.claim(lambda graph, biases: not 31 < 100 * max(graph.edges.values()) < 34)).judge
    start = pb.Instance(pb.TaskGraph({("s", "t"): "0.3291873"}), pb.BiasSet([1]))
    assert shrink(judge, judge(start)).instance.graph.edges == {("s", "t"): Fraction(1, 3)}
