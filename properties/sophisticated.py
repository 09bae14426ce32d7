"""A conjecture about a different agent: a sophisticated one, who foresees her own future choices.

pbverify check properties/sophisticated.py
"""

import pbverify as pb


def sophisticated_cost(graph, bias):
    """What she pays. She discounts what she will really pay later, not the cheapest cost."""
    paid = {graph.target: 0}
    for v in reversed(graph.nodes[:-1]):
        w = min(graph.successors(v), key=lambda w: graph.edges[v, w] + bias * paid[w])
        paid[v] = graph.edges[v, w] + paid[w]
    return paid[graph.source]


@pb.claim
def sophistication_bounds_the_cost_ratio(graph, biases):
    """A sophisticated agent pays at most 1/b times the cheapest cost."""
    return biases.min * sophisticated_cost(graph, biases.min) <= pb.cheapest_costs(graph)[graph.source]
