"""The algorithms against their bounds, by the same judges as the `sample` engine."""

from itertools import combinations

import pytest
from hypothesis import given

import pbverify as pb
from pbverify.paper import builtin_claims
from pbverify.strategies import instances, task_graphs

SAMPLED = [
    "bprime-sufficiency",
    "uncertain-approx",
    "variable-approx",
    "uncertain-approx-sharp",
    "variable-approx-sharp",
    "cns-equivalence",
]


@pytest.mark.parametrize("name", SAMPLED)
@given(instance=instances(max_nodes=10, fees=True, reward=True))
def test_no_instance_refutes(name, instance):
    assert builtin_claims()[name].judge(instance) is None


@given(instances(max_nodes=12))
def test_designs_keep_their_promises(instance):
    graph, biases = instance.graph, instance.biases
    factors = {
        ("uncertain", False): 2,
        ("uncertain", True): 2 - biases.min,
        ("variable", False): 1 + biases.tau,
        ("variable", True): 1 + biases.tau - biases.max,
    }
    for (model, sharp), factor in factors.items():
        design = pb.approximate(graph, biases, model=model, sharp=sharp)
        assert design.reward == factor * pb.minmax_cost(graph, biases.min) / biases.min
        assert design.lower_bound <= pb.required_reward(graph, biases, model=model, fees=design.fees)
        assert pb.analyze(graph, biases, model=model, fees=design.fees, reward=design.reward).motivating


@given(task_graphs(max_nodes=7))
def test_the_critical_reward_is_the_best_over_all_node_sets(graph):
    barrier = 4 * sum(graph.edges.values())
    inner = graph.nodes[1:-1]
    sets = [{"s", "t", *some} for size in range(len(inner) + 1) for some in combinations(inner, size)]
    best = min(
        pb.required_reward(graph, "1/3,1", model="variable", fees=pb.critical_fees(graph, nodes, barrier))
        for nodes in sets
    )
    assert pb.critical_reward(graph, "1/3,1") == best
    assert pb.critical_node_set(graph, "1/3,1", best)
    assert not best or pb.critical_node_set(graph, "1/3,1", best * 999 / 1000) is None
