"""Combs, whose price of variability approaches tau. Costs are scaled so that a known bias needs reward 1."""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import islice, pairwise

from pbverify.algorithms.reduction import MAX_NODES
from pbverify.errors import InputError
from pbverify.model.bias import BiasSet
from pbverify.model.graph import Edge, TaskGraph, node_names
from pbverify.model.instance import Instance


def comb(a: Fraction, tail: Fraction, length: int) -> Instance:
    """A main path of `length` edges, each as heavy as the bias a bears, for the variable biases a and 1.

    Each main node has a free edge to w, and w -> t costs `tail`. With bias 1 she takes it unless its toll
    makes it as dear as the rest of the path, and with bias a she then quits at w below the reward tail/a.
    """
    if not 0 < a < 1:
        raise InputError(f"a is {a}; it must lie strictly between 0 and 1")
    if not 0 < tail < 1:
        raise InputError(f"the tail is {tail}; it must lie strictly between 0 and 1")
    if length < 1:
        raise InputError(f"the length is {length}; it must be at least 1")
    if length + 2 > MAX_NODES:
        raise InputError(f"it would have {length + 2:,} nodes, which passes the limit of {MAX_NODES:,} nodes")
    return Instance(TaskGraph(comb_edges(main_costs(a, tail, length), tail)), BiasSet([a, 1]), "variable")


def main_costs(a: Fraction, tail: Fraction, length: int) -> list[Fraction]:
    """The costs of the main edges, from the target back."""
    costs = list(islice(falling_costs(a, tail), length))
    return costs + costs[-1:] * (length - len(costs))


def falling_costs(a: Fraction, tail: Fraction) -> Iterator[Fraction]:
    """a (1 - x), where x is the distance under the tolls that keep bias a from w. The last cost repeats."""
    by_trap = a + (1 - a) * tail
    lightest = a * (1 - by_trap)
    # Unrounded, the edges near the target would have denominators with thousands of digits.
    grid = 1000 * math.lcm(a.denominator, lightest.denominator)
    x = Fraction(0)
    while x < by_trap:
        cost = Fraction(math.floor(a * (1 - x) * grid), grid)
        yield cost
        x += cost
    yield lightest


def comb_edges(costs: list[Fraction], tail: Fraction) -> dict[Edge, Fraction]:
    """The comb whose main edges have `costs`, counted from the target."""
    names = node_names(len(costs) + 1)
    edges: dict[Edge, Fraction] = dict(zip(pairwise(names), reversed(costs), strict=True))
    return edges | {(v, "w"): Fraction(0) for v in names[:-1]} | {("w", "t"): tail}


def fitted_comb(a: Fraction, max_nodes: int) -> Instance:
    """The comb of `max_nodes` nodes whose tail, in thousandths, gives about the highest price."""
    length = max_nodes - 2
    low, high = 1, 999
    while low < high:
        middle = (low + high + 1) // 2
        tail = Fraction(middle, 1000)
        *rest, first = main_costs(a, tail, length)
        low, high = (middle, high) if first + a * sum(rest) >= tail else (low, middle - 1)
    return comb(a, Fraction(low, 1000), length)
