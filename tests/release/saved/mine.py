"""A user's file as written for release 0.1.0. Both claims are false."""

import pbverify as pb


@pb.variant(model="uncertain", factor=1, biases="1/4,1")
def no_fees(graph, biases):
    """She needs no fees."""
    return {}


@pb.claim(biases="1/2")
def bias_is_free(graph, biases):
    """Her bias costs no reward."""
    pb.assume(len(graph.nodes) > 2)
    return pb.required_reward(graph, biases) <= pb.cheapest_costs(graph)[graph.source]
