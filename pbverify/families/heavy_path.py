"""A family with the shape of Proposition 2's and a higher price of uncertainty."""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations, pairwise

from pbverify.errors import InputError
from pbverify.model.bias import BiasSet, as_bias
from pbverify.model.graph import Edge, TaskGraph
from pbverify.model.instance import Instance
from pbverify.model.numbers import Number, exact

MAX_LENGTH = 100_000

_BIASES = sorted({Fraction(p, q) for q in range(2, 6) for p in range(1, q)})
_REWARD = 600


def heavy_path(a: Number = "1/10", b: Number = "9/20", length: Number = 30) -> Instance:
    """A main path of `length` edges, each as heavy as the agent with bias `a` bears, and one shortcut.

    The agent with bias `b` would enter the shortcut and quit there, and the toll that keeps her out
    discourages the other agent at the source. There are `length` + 3 nodes. The defaults have the price
    23/20, and a = 1/100, b = 2/5 with 500 edges have 6/5.
    """
    a, b, length = as_bias(a), as_bias(b), exact(length, "the length")
    if a >= b:
        raise InputError(f"the bias a is {a}; it must be less than b, which is {b}")
    if length.denominator != 1 or not 2 <= length <= MAX_LENGTH:
        raise InputError(f"the length is {length}; it must be a whole number from 2 to {MAX_LENGTH}")
    reward = 100 * math.ceil(1 / a) ** 2  # enough for either agent alone, and large enough for whole costs
    path = ["v", *(f"x{i}" for i in range(1, int(length))), "t"]
    main: dict[Edge, Fraction | int] = {}
    total = 0
    for i in reversed(range(len(path) - 1)):
        beyond = total
        main[path[i], path[i + 1]] = cost = math.floor(a * (reward - beyond))
        total += cost
    # At this price, to two decimals, paying the toll costs as much as luring her through the shortcut.
    price = Fraction(math.floor(100 * (1 + (b - a) * beyond / reward) / (1 + (b - a) * b)), 100)
    tail = b * price * reward
    entry = max(0, math.floor(cost + a * (beyond - tail)) + 1)
    start = a * (reward - min(Fraction(total), entry + tail))
    edges = {("s", "v"): start, **dict(reversed(main.items())), ("v", "w"): entry, ("w", "t"): tail}
    return Instance(TaskGraph(edges), BiasSet([a, b]))


def short_heavy_paths(length: int) -> Iterator[Instance]:
    """Paths of `length` edges, each as heavy as the stronger bias bears, with a shortcut and a first edge."""
    path = ["v", *(f"x{i}" for i in range(1, length)), "t"]
    for strong, mild in combinations(_BIASES, 2):
        main: list[int] = []
        for _ in range(length):
            main.insert(0, math.floor(strong * (_REWARD - sum(main))))
        for excess in (1, 4, 16):
            tail = math.floor(mild * _REWARD) + excess
            start = math.floor(strong * (1 - strong) * (_REWARD - tail))
            edges = {("s", "v"): start, ("v", "w"): 0, ("w", "t"): tail}
            edges.update(zip(pairwise(path), main, strict=True))
            yield Instance(TaskGraph(edges), BiasSet([strong, mild]))
