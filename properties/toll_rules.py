"""Theorems 1 and 2, and their versions with smaller tolls, as rules about one edge. All four are proved.

pbverify check properties/toll_rules.py
"""

import math

import pbverify as pb


@pb.recurrence
def peak(v):
    """The dearest edge on the cheapest way from v back to the minmax path."""
    e = v.cheapest
    return e.cost if e.head.on_path else max(e.cost, peak(e.head))


def toll(e, rate):
    """A detour from the minmax path pays `rate` times its dearest edge. Other ways off it are blocked."""
    if e.on_path:
        return 0
    if not e.is_cheapest:
        return math.inf
    return rate * peak(e.tail) if e.tail.on_path and not e.head.on_path else 0


@pb.edge_variant(factor=2)
def theorem_1(e):
    """The tolls of Algorithm 1."""
    return toll(e, 1)


@pb.edge_variant(model="variable", factor=lambda biases: 1 + biases.tau)
def theorem_2(e):
    """Tolls at the rate tau give the factor 1 + tau."""
    return toll(e, e.biases.tau)


@pb.edge_variant(model="uncertain", factor=lambda biases: 2 - biases.min)
def theorem_1_sharp(e):
    """Tolls at the rate 1 - b give the factor 2 - b."""
    return toll(e, 1 - e.biases.min)


@pb.edge_variant(model="variable", factor=lambda biases: 1 + biases.tau - biases.max)
def theorem_2_sharp(e):
    """Tolls at the rate tau - max B give the factor 1 + tau - max B."""
    return toll(e, e.biases.tau - e.biases.max)
