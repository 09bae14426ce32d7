"""Smaller tolls than the paper's give better factors, in both models. A factor may depend on the biases.

pbverify check properties/sharper_toll.py
"""

from tolls import toll_fees

import pbverify as pb


@pb.variant(model="uncertain", factor=lambda biases: 2 - biases.min)
def sharper_toll(graph, biases):
    """Tolls at the rate 1 - b give the factor 2 - b."""
    return toll_fees(graph, biases, rate=1 - biases.min)


@pb.variant(model="variable", factor=lambda biases: 1 + biases.tau - biases.max)
def sharper_variable_toll(graph, biases):
    """Tolls at the rate tau - max B give the factor 1 + tau - max B."""
    return toll_fees(graph, biases, rate=biases.tau - biases.max)
