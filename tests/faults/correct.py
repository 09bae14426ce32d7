"""Correct variants, none of which may ever be refuted."""

from fractions import Fraction

import networkx as nx

import pbverify as pb
from tests.faults.rules import fees


@pb.variant(factor=2, biases="1/4,1")
def paper_tolls(graph, biases):
    return fees(graph, biases)


@pb.variant(factor=2, biases="1/2")
def half_tolls_for_a_mild_bias(graph, biases):
    return fees(graph, biases, toll=lambda costs: max(costs) / 2)


@pb.variant(model="variable", factor=lambda biases: 1 + biases.tau, biases="1/3,2/3")
def variable_tolls(graph, biases):
    return fees(graph, biases, toll=lambda costs: biases.tau * sorted(costs)[-1])


@pb.variant(factor=Fraction(19, 10), biases="1/10,1/2", against="optimum")
def sharp_tolls_against_the_optimum(graph, biases):
    return pb.approximate(graph, biases, sharp=True).fees


@pb.variant(factor=1, biases="1")
def an_unbiased_agent_needs_no_fees(graph, biases):
    return {}


@pb.claim(biases="1/2")
def networkx_agrees_on_distances(graph, biases):
    length = nx.shortest_path_length(graph.to_networkx(), graph.source, graph.target, weight="cost")
    return length == pb.cheapest_costs(graph)[graph.source]


CORRECT = (
    paper_tolls,
    half_tolls_for_a_mild_bias,
    variable_tolls,
    sharp_tolls_against_the_optimum,
    an_unbiased_agent_needs_no_fees,
    networkx_agrees_on_distances,
)
