"""Prices and optima against their definitions. An upper bound on prices would hold of many a wrong one."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

from pbverify.algorithms.approx import lower_bound
from pbverify.algorithms.optimum import Optimum, optimum
from pbverify.algorithms.price import Price, price
from pbverify.claims import CheckedCodeError
from pbverify.model.bias import BiasSet, Model
from pbverify.model.graph import TaskGraph
from pbverify.model.instance import Instance
from pbverify.model.verifiers import required_reward
from pbverify.trusted.solver import solve
from pbverify.trusted.terms import Formula, Printer, and_, boolean, eq, implies, or_, real

_MOST_NODES = 12  # above this, solving again is too dear
_EFFORT = 1_000_000
_SLACK = 1 + Fraction(1, 10**6)


def checked_price(instance: Instance, members: Collection[Fraction] = ()) -> Price:
    """The price of the graph and biases of `instance`, in its model. Each enclosure on the way is checked.

    The supremum is set against the ends and middles of B's intervals, and against `members` of B.
    """
    graph, biases, seen = instance.graph, instance.biases, list[Price]()
    found = price(graph, biases, model=instance.model, on_progress=seen.append)
    _check_optimum(instance, found.optimum)
    low, high = found.known
    agrees = all(map(_is_quotient, seen)) and all(_narrows(*pair) for pair in pairwise([*seen, found]))
    agrees &= found.hardest_bias in biases and (low == high or not biases.is_finite)
    if len(graph.nodes) <= _MOST_NODES:
        middles = ((start + end) / 2 for start, end in biases.intervals)
        tried = {*biases.endpoints, *middles, *members, found.hardest_bias}
        alone = {bias: checked_optimum(Instance(graph, BiasSet([bias]))) for bias in tried}
        agrees &= low <= alone[found.hardest_bias].upper and all(x.lower <= high for x in alone.values())
    if not agrees:
        raise CheckedCodeError("price disagrees with its definition on this instance", instance)
    # A price above 1 is rare, and the hard instances have it for pairs of biases only.
    if found.lower > 1 and biases.is_finite and len(biases.endpoints) == 2:
        checked_price(replace(instance, bias=BiasSet([*biases, (biases.min + biases.max) / 2])))
    return found


def checked_optimum(instance: Instance) -> Optimum:
    best = optimum(instance.graph, instance.biases, model=instance.model)
    _check_optimum(instance, best)
    return best


def _is_quotient(found: Price) -> bool:
    """Whether the two ends are the least and the greatest quotient that the enclosures allow."""
    top, (low, high) = found.optimum, found.known
    if found.lower == found.upper == 1 and (low, high) == (top.lower, top.upper):  # one bias, or 0/0
        return True
    return 0 < low <= high and (found.lower, found.upper) == (max(1, top.lower / high), top.upper / low)


def _narrows(earlier: Price, later: Price) -> bool:
    return (
        earlier.optimum.lower <= later.optimum.lower <= later.optimum.upper <= earlier.optimum.upper
        and earlier.known[0] <= later.known[0] <= later.known[1] <= earlier.known[1]
    )


def _check_optimum(instance: Instance, best: Optimum) -> None:
    """Its fees need the reward that it names, or a millionth more, and the solver finds no better."""
    graph, biases, model = instance.graph, instance.biases, instance.model
    needed = required_reward(graph, biases, model=model, fees=best.instance.fees)
    agrees = needed == best.instance.reward and best.lower <= best.upper <= needed <= best.upper * _SLACK
    agrees &= (best.lower == best.upper and best.attained is not None) or not biases.is_finite
    agrees &= bool(best.attained) == (needed == best.lower)
    says_more = best.attained is False or best.lower > lower_bound(graph, biases)  # than Theorem 1 does
    if agrees and says_more and biases.is_finite and len(graph.nodes) <= _MOST_NODES:
        better = real("reward") <= best.lower if best.attained is False else real("reward") < best.lower
        script = Printer().script([*plain_encoding(graph, biases.endpoints, model), better])
        agrees = solve(script, name="fees that beat the optimum", effort=_EFFORT).status != "sat"
    if not agrees:
        raise CheckedCodeError("optimum disagrees with its definition on this instance", instance)


def plain_encoding(graph: TaskGraph, biases: Sequence[Fraction], model: Model) -> Iterator[Formula]:
    """'The fees motivate at the reward', straight from the definitions and with no pruning."""
    index = {v: i for i, v in enumerate(graph.nodes)}
    distance = {v: real(f"d.{i}") for v, i in index.items()}
    yield eq(distance[graph.target], 0)
    for v in graph.nodes[:-1]:
        first = {w: real(f"charged.{index[v]}.{index[w]}") for w in graph.successors(v)}
        yield and_(*(first[w] >= graph.edges[v, w] for w in first))
        yield and_(*(distance[v] <= first[w] + distance[w] for w in first))
        yield or_(*(distance[v] >= first[w] + distance[w] for w in first))
        for k, bias in enumerate(biases):
            agent = k if model == "uncertain" else 0
            here = v == graph.source or boolean(f"at.{agent}.{index[v]}")
            seen = {w: first[w] + bias * distance[w] for w in first}
            yield implies(here, or_(*(cost <= bias * real("reward") for cost in seen.values())))
            for w in first:
                preferred = and_(*(seen[w] <= cost for cost in seen.values()))
                yield implies(and_(here, preferred), boolean(f"at.{agent}.{index[w]}"))
