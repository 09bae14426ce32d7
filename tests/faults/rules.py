"""Algorithm 1 with each of its parts open to change, so that a fault is one changed argument."""

from itertools import pairwise

import pbverify as pb


def fees(graph, biases, *, path=None, toll=max, barrier=None):
    """`toll` maps the costs along a detour to its fee."""
    path = path or pb.minmax_path(graph, biases.min)
    cheapest = pb.cheapest_successors(graph)
    if barrier is None:
        barrier = (1 + biases.tau) * pb.lower_bound(graph, biases) + 1
    allowed = {*pairwise(path), *cheapest.items()}
    charged = {edge: barrier for edge in graph.edges if edge not in allowed}
    for v in path[:-1]:
        detour = [v, cheapest[v]]
        while detour[-1] not in path:
            detour.append(cheapest[detour[-1]])
        if len(detour) > 2:
            charged[v, cheapest[v]] = toll([graph.edges[edge] for edge in pairwise(detour)])
    return charged


def cheapest_path(graph):
    cheapest, path = pb.cheapest_successors(graph), [graph.source]
    while path[-1] != graph.target:
        path.append(cheapest[path[-1]])
    return path
