"""The simulator against brute force, and the verifiers against the simulator."""

from fractions import Fraction
from itertools import pairwise
from unittest import mock

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pbverify as pb
from pbverify.model import verifiers
from pbverify.model.verifiers import analyze_instance
from pbverify.paper import variable_verifier
from pbverify.paper.cross_checks.by_definition import ByDefinition
from pbverify.paper.finite_biases import simulated_reward
from pbverify.strategies import instances


def telling_biases(instance):
    """The members of B where any two edges of a node tie, B's own ends, and one member between neighbours."""
    return ByDefinition(instance).telling(instance.graph.nodes)


any_instance = st.sampled_from(["uncertain", "variable"]).flatmap(
    lambda model: instances(model=model, fees=True, reward=True)
)


def walks_by_brute_force(graph, bias, reward):
    """Section 2 word for word: she weighs every whole path, and takes the first edge of a best one."""
    network = graph.to_networkx()
    pending, walks = [(graph.source,)], set()
    while pending:
        walk = pending.pop()
        if walk[-1] == graph.target:
            walks.add(walk)
            continue
        plans = {}
        for path in nx.all_simple_paths(network, walk[-1], graph.target):
            first, *rest = (graph.edges[edge] for edge in pairwise(path))
            plans[tuple(path)] = first + bias * sum(rest)
        best = min(plans.values())
        if best > bias * reward:
            walks.add(walk)
        else:
            pending += {(*walk, path[1]) for path, cost in plans.items() if cost == best}
    return walks


@given(instances(fees=True, reward=True, max_nodes=7))
def test_the_simulator_takes_the_walks_of_the_definition(instance):
    charged = instance.graph.with_fees(instance.fees)
    for bias in instance.biases.endpoints:
        behaviour = pb.simulate(instance.graph, bias, instance.reward, fees=instance.fees)
        expected = walks_by_brute_force(charged, bias, instance.reward)
        assert sorted(behaviour.walks()) == sorted(expected)
        assert behaviour.motivated == all(walk[-1] == charged.target for walk in expected)


@given(instances())
def test_the_uncertain_verifier_agrees_with_the_simulator(instance):
    expected = simulated_reward(instance, telling_biases(instance))
    assert pb.required_reward(instance.graph, instance.biases) == expected
    assert simulated_reward(instance, pb.critical_biases(instance.graph, instance.biases)) == expected


@pytest.mark.parametrize("scale_bits", [512, 0], ids=["integers", "fractions"])
@given(instance=st.one_of(instances(max_nodes=10), instances(biases="1/10..1/3,1/2,2/3..1", max_nodes=10)))
def test_the_sweep_finds_the_strongest_bias_that_reaches_each_node(scale_bits, instance):
    graph, strongest = instance.graph, {}
    for bias in telling_biases(instance):
        for v, cost in pb.simulate(graph, bias).perceived.items():
            strongest.setdefault(v, (bias, cost / bias))
    with mock.patch.object(verifiers, "_MAX_SCALE_BITS", scale_bits):
        sweep = verifiers._Sweep(graph, instance.biases, "uncertain")
    assert {v: (sweep.strongest[v], need / sweep.scale) for v, need in sweep.needs.items()} == strongest
    for v in strongest:
        witness = sweep.walk_to(v)
        moves = pb.simulate(graph, strongest[v][0]).moves
        assert all(head in moves[tail] for tail, head in pairwise(witness.walk))


@given(instances(model="variable", max_nodes=4, fees=True))
def test_the_variable_verifier_agrees_with_every_configuration(instance):
    assert variable_verifier.judge(instance) is None


@given(any_instance)
def test_a_witness_is_a_walk_on_which_she_quits(instance):
    analysis = analyze_instance(instance)
    assert analysis.motivating == (instance.reward >= analysis.required_reward)
    assert analysis.required_reward == pb.required_reward(
        instance.graph, instance.biases, model=instance.model, fees=instance.fees
    )
    hardest = analysis.hardest
    assert hardest.perceived[-1] == hardest.biases[-1] * analysis.required_reward
    if witness := analysis.witness:
        assert all(bias in instance.biases for bias in witness.biases)
        assert instance.model == "variable" or len(set(witness.biases)) == 1
        held = dict.fromkeys(instance.graph.nodes, 1) | dict(zip(witness.walk, witness.biases, strict=True))
        behaviour = pb.simulate(instance.graph, held, instance.reward, fees=instance.fees)
        assert witness.walk in set(behaviour.walks())
        assert witness.quits_at in behaviour.quits
        assert witness.perceived == tuple(behaviour.perceived[v] for v in witness.walk)


@given(instances(biases="1/1000..1"))
def test_an_edge_is_preferred_exactly_on_its_interval(instance):
    graph = instance.graph
    intervals, distance = pb.preference_intervals(graph), pb.cheapest_costs(graph)
    for bias in [Fraction(0), *telling_biases(instance)]:
        for (v, w), cost in graph.edges.items():
            best = min(graph.edges[v, x] + bias * distance[x] for x in graph.successors(v))
            low, high = intervals.get((v, w), (1, 0))
            assert (cost + bias * distance[w] == best) == (low <= bias <= high)


@given(instances())
def test_paths_agree_with_networkx(instance):
    graph, bias = instance.graph, instance.biases.min
    network = graph.to_networkx()
    distance = nx.single_source_dijkstra_path_length(network.reverse(), graph.target)
    assert pb.cheapest_costs(graph) == distance
    successor = pb.cheapest_successors(graph)
    for v in graph.nodes[:-1]:
        assert graph.edges[v, successor[v]] + distance[successor[v]] == distance[v]

    def worst(path):
        return max(graph.edges[v, w] + bias * distance[w] for v, w in pairwise(path))

    alpha = min(map(worst, nx.all_simple_paths(network, graph.source, graph.target)))
    assert pb.minmax_cost(graph, bias) == worst(pb.minmax_path(graph, bias)) == alpha
