"""Every task graph on a number of nodes, without its costs."""

from __future__ import annotations

import random
from collections.abc import Iterator
from itertools import combinations, product

from pbverify.engines.shrink import renamed
from pbverify.model.graph import Edge, node_names
from pbverify.model.instance import Instance


def shapes(count: int) -> Iterator[tuple[Edge, ...]]:
    """The edges of each DAG on s, v1, ..., t that respects this order and has each node on an s-t path.

    Isomorphic shapes are all kept, because a function may break its ties by name or by position.
    """
    names = node_names(count)
    choices = [
        [heads for size in range(1, count - i) for heads in combinations(names[i + 1 :], size)]
        for i in range(count - 1)
    ]
    for chosen in product(*choices):
        if len(set().union(*chosen)) == count - 1:
            yield tuple((v, w) for v, heads in zip(names, chosen, strict=False) for w in heads)


def disguised(instance: Instance, rng: random.Random) -> Instance:
    """The same instance with other names for its inner nodes, and its edges in another order."""
    nodes, edges = instance.graph.nodes, list(instance.graph.edges)
    names = [nodes[0], *rng.sample(nodes[1:-1], len(nodes) - 2), nodes[-1]]
    return renamed(instance, dict(zip(nodes, names, strict=True)), rng.sample(edges, len(edges)))
