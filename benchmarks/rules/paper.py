"""Theorems 1 and 2 and their sharp versions, as a user would write them, and a classic on sophistication."""

import math

import pbverify as pb


@pb.recurrence
def peak(v):
    e = v.cheapest
    return e.cost if e.head.on_path else max(e.cost, peak(e.head))


def tolls(e, rate):
    if e.on_path:
        return 0
    if not e.is_cheapest:
        return math.inf
    return rate * peak(e.tail) if e.tail.on_path and not e.head.on_path else 0


@pb.edge_variant(factor=2)
def theorem_1(e):
    return tolls(e, 1)


@pb.edge_variant(factor=lambda biases: 2 - biases.min)
def theorem_1_sharp(e):
    return tolls(e, 1 - e.biases.min)


@pb.edge_variant(model="variable", factor=lambda biases: 1 + biases.tau)
def theorem_2(e):
    return tolls(e, e.biases.tau)


@pb.edge_variant(model="variable", factor=lambda biases: 1 + biases.tau - biases.max)
def theorem_2_sharp(e):
    return tolls(e, e.biases.tau - e.biases.max)


@pb.recurrence
def paid(v):
    if v.is_target:
        return 0
    e = v.argmin(lambda e: e.cost + v.biases.min * paid(e.head))
    return e.cost + paid(e.head)


@pb.node_claim
def sophistication(v):
    return v.biases.min * paid(v) <= v.distance
