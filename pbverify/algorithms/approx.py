"""UncertainPresentBiasApprox (Algorithm 1) and VariablePresentBiasApprox (Section 4.1), as rules.

`approximate` runs the very functions that the proofs trace.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any

from pbverify.errors import InputError
from pbverify.model.bias import Biases, BiasSet, Model, as_biases, as_model
from pbverify.model.graph import Edge, Pictured, TaskGraph, as_graph
from pbverify.model.instance import Instance
from pbverify.model.numbers import greatest
from pbverify.model.paths import minmax_cost
from pbverify.rules.run import Run
from pbverify.trusted.rule import Recurrence, Rule

TAPERED_FACTOR = Fraction("1.913")
SLOPE, BEND, POLE = Fraction("1.907"), Fraction("0.053"), Fraction("1.308")


@dataclass(frozen=True)
class Design(Pictured):
    """Fees with the reward they are promised to motivate at, and the bound alpha/b that no fees beat."""

    instance: Instance
    reward: Fraction
    lower_bound: Fraction

    @property
    def fees(self) -> dict[Edge, Fraction]:
        return dict(self.instance.fees)


def lower_bound(graph: TaskGraph, biases: Biases) -> Fraction:
    """alpha/b: no fees motivate at a smaller reward."""
    strongest = as_biases(biases).min
    return minmax_cost(graph, strongest) / strongest


def toll_rate(biases: BiasSet, model: Model, *, sharp: bool) -> Fraction:
    """mu: a detour pays mu times its dearest edge, and the reward is (1 + mu) * alpha/b."""
    if model == "uncertain":
        return 1 - biases.min if sharp else Fraction(1)
    return biases.tau - biases.max if sharp else biases.tau


@Recurrence
def peak(v: Any) -> Any:
    """The dearest edge on the tree's way from v back to the minmax path."""
    e = v.cheapest
    return e.cost if e.head.on_path else greatest([e.cost, peak(e.head)])


@Recurrence
def phi(v: Any) -> Any:
    """What tapered tolls let the distance grow to. It is concave in d, and counts up to alpha/b only."""
    d = v.distance
    return SLOPE * d - BEND * d * d / (POLE * v.bound - d) if 0 < d <= v.bound else 0


def detour_fee(toll: Callable[[Any], Any], e: Any) -> Any:
    """A `toll` where the tree of cheapest paths leaves the minmax path. Edges in neither are blocked."""
    if e.on_path:
        return 0
    if not e.is_cheapest:
        return math.inf
    return toll(e) if e.tail.on_path and not e.head.on_path else 0


def paper_rule(model: Model, *, sharp: bool) -> Rule:
    rate = partial(toll_rate, model=model, sharp=sharp)
    fee = partial(detour_fee, lambda e: rate(e.biases) * peak(e.tail))
    return Rule("upper bound", fee, lambda biases: 1 + rate(biases), model)


TAPERED = Rule(
    "upper bound", partial(detour_fee, lambda e: phi(e.head) - e.head.distance_with_fees), TAPERED_FACTOR
)


def approximate(
    graph: TaskGraph,
    biases: Biases,
    *,
    model: Model = "uncertain",
    sharp: bool = False,
    tapered: bool = False,
) -> Design:
    """The paper's fees, with factor 2 or 1 + tau. `sharp` gives factor 2 - b or 1 + tau - max B.

    `tapered` tolls give the factor 1.913, for an uncertain bias only.

    >>> approximate(TaskGraph({("s", "a"): 1, ("a", "t"): 4}), "1/2").reward
    Fraction(16, 1)
    """
    graph, biases, model = as_graph(graph), as_biases(biases), as_model(model)
    if tapered and sharp:
        raise InputError("sharp and tapered tolls are two designs: choose one")
    if tapered and model == "variable":
        raise InputError("tapered tolls are for the uncertain model; for a variable bias use the sharp tolls")
    run = Run(TAPERED if tapered else paper_rule(model, sharp=sharp), graph, biases, plain=True)
    fees = short_barriers(run.fees(), run.reward)
    return Design(Instance(graph, biases, model, fees, run.reward), run.reward, run.bound)


def short_barriers(fees: Mapping[Edge, Fraction], reward: Fraction) -> dict[Edge, Fraction]:
    """Any fee above `reward` blocks its edge. If `reward` + 1 is long, a whole one is far quicker to add."""
    usual = reward + 1
    if type(usual) is not Fraction or usual.denominator <= 10**60:  # a traced reward has no denominator
        return dict(fees)
    barrier = Fraction(math.ceil(usual))
    return {edge: barrier if fee == usual else fee for edge, fee in fees.items()}
