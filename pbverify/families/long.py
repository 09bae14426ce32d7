"""Long fans and paths, on which a small loss at each step adds up."""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise

from pbverify.model.graph import TaskGraph, node_names

_FIRST_COST, _DEAREST = 10**4, 10**100  # whole costs stay short, and within the range of floats
_NEARLY = Fraction(99, 100)


def long_graphs(bias: Fraction, nodes: int) -> Iterator[TaskGraph]:
    """Fans on which she puts off the work to the end, then paths with flat, rising and falling costs."""
    for share in (_NEARLY, Fraction(1), Fraction(1, 2), Fraction(1, 10)):
        yield _fan(nodes, 1 + share * (1 / bias - 1), 0)
    yield _fan(nodes, Fraction(1), math.floor(_NEARLY * (1 - bias) * _FIRST_COST))
    for costs in ([1] * (nodes - 1), range(1, nodes), range(nodes - 1, 0, -1)):
        yield TaskGraph(dict(zip(pairwise(node_names(nodes)), costs, strict=True)))


def _fan(nodes: int, growth: Fraction, waiting: int) -> TaskGraph:
    """Akerlof's graph: she may finish now, or pay for `waiting` while the cost of finishing grows."""
    costs = [_FIRST_COST]
    while len(costs) < nodes - 1 and costs[-1] * growth <= _DEAREST:
        costs.append(math.floor(costs[-1] * growth))
    *days, end = node_names(len(costs) + 1)
    finishing = {(day, end): cost for day, cost in zip(days, costs, strict=True)}
    return TaskGraph(dict.fromkeys(pairwise(days), waiting) | finishing)
