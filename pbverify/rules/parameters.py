"""Values for the parameters of a rule: those that the user gives, and those to try where there are none."""

from __future__ import annotations

import random
from collections.abc import Collection, Iterator, Mapping, Sequence
from fractions import Fraction

from pbverify.errors import InputError
from pbverify.model.bias import BiasSet
from pbverify.model.graph import TaskGraph
from pbverify.model.instance import Instance
from pbverify.model.paths import cheapest_costs

_COSTLY = ("reward", "budget", "prize", "bonus", "cap", "fee", "cost")


def values_for(names: Sequence[str], instance: Instance) -> Iterator[dict[str, Fraction]]:
    """The values of `instance`, with trial ones for those that it lacks. `beta` follows the bias set."""
    given, biases = dict(instance.parameters), instance.biases
    if (beta := given.get("beta")) is not None and beta not in biases:
        given["beta"] = min(biases.endpoints, key=lambda end: abs(end - beta))
    if given.keys() >= set(names):
        return iter([{name: given[name] for name in names}])
    drawn = trial_values(names, instance.graph, biases)
    return ({name: given.get(name, x) for name, x in values.items()} for values in drawn)


def insist_on_known(owner: str, names: Collection[str], given: Mapping[str, object]) -> None:
    for name in (name for name in given if name not in names):
        raise InputError(f"{owner} has no parameter {name}; it has {', '.join(names) or 'none'}")


def complete_values(owner: str, names: Sequence[str], instance: Instance, how: str) -> dict[str, Fraction]:
    """The user must give each value, but for a `beta` that can only be one. `how` shows the way, for `{}`."""
    biases = instance.biases
    given = ({"beta": biases.min} if biases.min == biases.max else {}) | dict(instance.parameters)
    if missing := [name for name in names if name not in given]:
        raise InputError(f"{owner} needs a value for {', '.join(missing)}, as in {how.format(missing[0])}")
    return {name: given[name] for name in names}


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
