"""What it costs to delete every edge off the minmax path. Expect the second to be `refuted`.

pbverify check properties/minmax_path_only.py
"""

import math
from itertools import pairwise

import pbverify as pb


def only_the_minmax_path(graph, biases):
    kept = set(pairwise(pb.minmax_path(graph, biases.min)))
    return {edge: math.inf for edge in graph.edges if edge not in kept}


@pb.variant(factor=lambda graph, biases: 1 + biases.min * (len(graph.nodes) - 2))
def minmax_path_is_within_a_linear_factor(graph, biases):
    """On n nodes the factor is 1 + b(n - 2), since no edge of the path costs more than alpha."""
    return only_the_minmax_path(graph, biases)


@pb.variant(factor=2, biases="1/2")
def minmax_path_is_within_two(graph, biases):
    """As good as Algorithm 1, with no tolls and no cheapest paths."""
    return only_the_minmax_path(graph, biases)
