"""A price against its definition. An upper bound on prices would hold of many a wrong one."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction

from pbverify.algorithms.optimum import Optimum, optimum
from pbverify.algorithms.price import Price, price
from pbverify.claims import CheckedCodeError
from pbverify.model.bias import BiasSet
from pbverify.model.instance import Instance
from pbverify.model.verifiers import required_reward

_MOST_NODES = 12  # above this, solving again for each bias is too dear
_SLACK = 1 + Fraction(1, 10**6)


def check_price(instance: Instance, found: Price) -> None:
    """`found` is the price of the graph and biases of `instance`, in its model."""
    graph, biases, top, (low, high) = instance.graph, instance.biases, found.optimum, found.known
    agrees = _is_witnessed(instance, top) and found.hardest_bias in biases
    if top.lower == top.upper and low == high:
        agrees &= found.lower == found.upper == (top.upper / high if high else 1)
    if len(graph.nodes) <= _MOST_NODES:
        alone = {bias: optimum(graph, bias) for bias in {*biases.endpoints, found.hardest_bias}}
        agrees &= low <= alone[found.hardest_bias].upper and all(x.lower <= high for x in alone.values())
    if not agrees or (biases.is_finite and low != high):
        raise CheckedCodeError("price disagrees with its definition on this instance", instance)
    # A price above 1 is rare, and the hard instances have it for pairs of biases only.
    if found.lower > 1 and biases.is_finite and len(biases.endpoints) == 2:
        wider = BiasSet([*biases, (biases.min + biases.max) / 2])
        check_price(replace(instance, bias=wider), price(graph, wider, model=instance.model))


def _is_witnessed(instance: Instance, best: Optimum) -> bool:
    """Whether the fees that come with an optimum need the reward that it names, or a millionth more."""
    needed = required_reward(instance.graph, instance.biases, model=instance.model, fees=best.instance.fees)
    return needed == best.instance.reward and best.lower <= best.upper <= needed <= best.upper * _SLACK
