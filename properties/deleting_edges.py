"""Deleting edges against charging fees. Expect the first to pass, and the other two to be `refuted`.

pbverify check properties/deleting_edges.py
"""

from contextlib import suppress
from itertools import combinations

import pbverify as pb


def best_deletion(graph, biases):
    """The least reward that motivates her on some subgraph."""
    rewards = []
    for size in range(1, len(graph.edges) + 1):
        for kept in combinations(graph.edges.items(), size):
            with suppress(pb.InputError):  # no path is left
                part = pb.TaskGraph(dict(kept), source=graph.source, target=graph.target)
                rewards.append(pb.required_reward(part, biases))
    return min(rewards)


@pb.claim(biases="1/2")
def fees_can_stand_in_for_deletion(graph, biases, subgraph):
    """Whatever deleting edges achieves, high fees on those edges achieve too."""
    needed = pb.required_reward(subgraph, biases)
    fees = {edge: needed + 1 for edge in graph.edges if edge not in subgraph.edges}
    return pb.required_reward(graph, biases, fees=fees) <= needed


@pb.claim
def deletion_never_helps(graph, biases, subgraph):
    """With fewer options she needs at least as much."""
    return pb.required_reward(graph, biases) <= pb.required_reward(subgraph, biases)


@pb.claim(biases="1/3")
def deletion_matches_the_best_fees(graph, biases):
    """Some subgraph needs no more reward than the best fees."""
    pb.assume(len(graph.edges) <= 7)  # since `best_deletion` tries every subset
    return best_deletion(graph, biases) <= pb.optimum(graph, biases).upper
