"""Algorithm 1 with the rate of its tolls left open, for the examples beside this file to import."""

from itertools import pairwise

import pbverify as pb


def toll_fees(graph, biases, rate):
    """A detour from the minmax path pays `rate` times its dearest edge. Other ways off it are blocked."""
    path = pb.minmax_path(graph, biases.min)
    cheapest = pb.cheapest_successors(graph)
    barrier = 2 * max(1, rate) * pb.lower_bound(graph, biases) + 1
    allowed = {*pairwise(path), *cheapest.items()}
    fees = {edge: barrier for edge in graph.edges if edge not in allowed}
    for v in path[:-1]:
        detour = [v, cheapest[v]]
        while detour[-1] not in path:
            detour.append(cheapest[detour[-1]])
        if len(detour) > 2:
            fees[v, cheapest[v]] = rate * max(graph.edges[edge] for edge in pairwise(detour))
    return fees
