"""Every task graph on a number of nodes, without its costs."""

from __future__ import annotations

import random
from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import combinations, product

from pbverify.model.graph import Edge, TaskGraph, node_names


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


def disguised(costs: Mapping[Edge, Fraction], rng: random.Random) -> TaskGraph:
    """The same graph from 's' to 't' with other names between them, and its edges in another order."""
    edges = list(costs.items())
    inner = list(dict.fromkeys(v for v, _ in costs if v != "s"))
    name = dict(zip(inner, rng.sample(inner, len(inner)), strict=True)) | {"s": "s", "t": "t"}
    rng.shuffle(edges)
    return TaskGraph({(name[v], name[w]): cost for (v, w), cost in edges})
