from fractions import Fraction

import pytest

from pbverify import BiasSet, approximate, price, required_reward
from pbverify.families.hard import hard_graphs, hard_instances, trapped_comb

ODD_BIASES = ["1", "1/2", "1e-40", "1e-9,1", "999/1000..1", "1/7,1/6", "1/97..3/11,0.9", "1e-400,1e-399"]


@pytest.mark.parametrize("text", ODD_BIASES)
@pytest.mark.parametrize("max_nodes", [2, 7, 8, 40, 10**6])
def test_any_biases_get_a_few_dozen_distinct_graphs_in_order_of_size(text, max_nodes):
    graphs = list(hard_graphs(BiasSet.parse(text), max_nodes))
    sizes = [len(graph.nodes) for graph in graphs]
    assert sizes == sorted(sizes)
    assert sizes[-1] <= max_nodes
    assert len(set(graphs)) == len(graphs) <= 40
    assert sizes[-1] >= min(max_nodes, 36) - 1


def test_the_corpus_is_fixed_and_varied():
    corpus = list(hard_instances(200))
    assert corpus == list(hard_instances(200))
    assert {instance.model for instance in corpus} == {"uncertain", "variable"}
    assert min(instance.biases.min for instance in corpus) <= Fraction(1, 1000)
    assert sum(len(instance.graph.nodes) >= 30 for instance in corpus) >= 20
    assert max(len(instance.graph.nodes) for instance in hard_instances(9)) <= 9


def test_a_hard_graph_has_a_price_above_six_fifths():
    biases = BiasSet.parse("1/8,1/2")
    assert any(price(graph, biases).lower > Fraction(6, 5) for graph in hard_graphs(biases, 56))


@pytest.mark.parametrize("text", ["1/5..4/5", "1/300..1/100", "1/2..1"])
def test_the_ends_of_an_interval_miss_an_edge(text):
    biases = BiasSet.parse(text)
    graphs = hard_graphs(biases, 12)
    assert sum(required_reward(g, biases) > required_reward(g, biases.endpoints) for g in graphs) >= 2


def test_a_trapped_comb_needs_more_than_two_thirds_of_the_toll():
    bias = Fraction(1, 10)
    graph = trapped_comb(bias, Fraction(2), 104)
    design = approximate(graph, bias)
    lower = {edge: fee if fee > design.reward else fee * 2 / 3 for edge, fee in design.fees.items()}
    assert required_reward(graph, bias, fees=design.fees) <= 2 == design.reward
    assert required_reward(graph, bias, fees=lower) > 2
