"""A correct variant: the paper's Algorithm 1, written from scratch in plain Python.

pbverify check properties/algorithm_one.py
"""

import pbverify as pb


@pb.variant(model="uncertain", factor=2, biases="1/2,1")
def algorithm_one(graph, biases):
    """Block what is neither on the minmax path nor on a cheapest path, and toll each detour."""
    cost, b, target = graph.edges, biases.min, graph.target
    distance, bottleneck, cheapest, safest = {target: 0}, {target: 0}, {}, {}
    for v in reversed(graph.nodes[:-1]):
        heads = graph.successors(v)
        cheapest[v] = min(heads, key=lambda w: cost[v, w] + distance[w])
        distance[v] = cost[v, cheapest[v]] + distance[cheapest[v]]
        worst = {w: max(cost[v, w] + b * distance[w], bottleneck[w]) for w in heads}
        safest[v] = min(worst, key=worst.get)
        bottleneck[v] = worst[safest[v]]

    path = [graph.source]
    while path[-1] != target:
        path.append(safest[path[-1]])

    fees = {}
    for v, w in cost:
        if w != cheapest[v] and not (v in path and w == safest[v]):
            fees[v, w] = 2 * bottleneck[graph.source] / b + 1
        elif v in path and w not in path:
            toll, u = cost[v, w], w
            while u not in path:
                toll, u = max(toll, cost[u, cheapest[u]]), cheapest[u]
            fees[v, w] = toll
    return fees
