"""Two conjectures on what present bias costs an agent who never quits. Expect the second to be `refuted`.

pbverify check properties/cost_ratio.py
"""

import pbverify as pb


def dearest_walk(graph, bias):
    """The most that she may pay on her way to the target, over all ways to break her ties."""
    moves, paid = pb.simulate(graph, bias).moves, {}
    for v in reversed(graph.nodes):
        if v in moves:
            paid[v] = max((graph.edges[v, w] + paid[w] for w in moves[v]), default=0)
    return paid[graph.source]


@pb.claim
def cost_ratio_is_at_most_exponential(graph, biases):
    """On n nodes she pays at most (1/b)^(n - 2) times the cheapest cost."""
    b, cheapest = biases.min, pb.cheapest_costs(graph)[graph.source]
    # A product, not `walk / cheapest`: dividing by a cost would stop the bounded engine.
    return dearest_walk(graph, b) <= (1 / b) ** (len(graph.nodes) - 2) * cheapest


@pb.claim(biases="1/2")
def cost_ratio_is_at_most_linear(graph, biases):
    """On n nodes she pays at most n times the cheapest cost."""
    return dearest_walk(graph, biases.min) <= len(graph.nodes) * pb.cheapest_costs(graph)[graph.source]
