"""Values to try for the parameters of a rule, on a graph that comes without any."""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence
from fractions import Fraction

from pbverify.model.bias import BiasSet
from pbverify.model.graph import TaskGraph
from pbverify.model.paths import cheapest_costs

_COSTLY = ("reward", "budget", "prize", "bonus", "cap", "fee", "cost")


def trial_values(names: Sequence[str], graph: TaskGraph, biases: BiasSet) -> Iterator[dict[str, Fraction]]:
    """The same values each time, and with no `names` just one empty set. Many are where behaviour turns.

    A parameter may be a cost or a pure number, so each gets values of both sorts.
    """
    if not names:
        yield {}
        return
    rng, distance = random.Random(repr(sorted(graph.edges.values()))), cheapest_costs(graph)
    members = [bias for low, high in biases.intervals for bias in (low, high, (low + high) / 2)]
    edges, half = list(graph.edges.items()), Fraction(1, 2)
    while True:
        beta = rng.choice(members)
        (_, w), cost = rng.choice(edges)
        whole = distance[graph.source]
        costs = [cost / beta + distance[w], whole / beta, whole, whole / beta**2, cost, 2 * whole / beta]
        pure = [
            Fraction(0),
            Fraction(1),
            half,
            Fraction(2),
            beta,
            beta / 2,
            (1 + beta) / 2,
            1 / beta,
            1 - beta,
        ]
        values = {}
        for name in names:
            is_cost = rng.random() < (0.9 if any(word in name for word in _COSTLY) else 0.4)
            nudge = rng.choice([100, 100, 100, 99, 101, rng.randint(10, 200)])
            values[name] = beta if name == "beta" else rng.choice(costs if is_cost else pure) * nudge / 100
        yield values
