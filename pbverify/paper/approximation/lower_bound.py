"""No fees motivate below alpha/b: the half of Theorems 1 and 2 that is not about their algorithm."""

from __future__ import annotations

from collections.abc import Iterator

from pbverify.algorithms.approx import approximate, lower_bound
from pbverify.model.agent import simulate
from pbverify.model.instance import Instance
from pbverify.model.paths import cheapest_costs
from pbverify.model.verifiers import required_reward
from pbverify.paper.cross_checks.by_definition import ByDefinition
from pbverify.paper.cross_checks.valuations import Fields, marks, valuation
from pbverify.proof.grid import grid
from pbverify.proof.theorem import Theorem, Valuation
from pbverify.trusted.constraints import Given, Lemma, OrderFact, premise
from pbverify.trusted.definitions import (
    ANY_FEES,
    BOUND,
    CHEAPEST,
    CHEAPEST_WITH_FEES,
    COSTS,
    KB,
    MINMAX,
    REWARD,
    STRONGEST,
)


def _motivating_designs(instance: Instance) -> Iterator[Valuation]:
    """No fees and Algorithm 1's, each at the least reward that motivates."""
    graph, bias = instance.graph, instance.biases.min
    for fees in ({}, approximate(graph, bias).fees):
        model = ByDefinition(Instance(graph, instance.biases, fees=fees))
        reached, reward = simulate(graph, bias, fees=fees).moves, required_reward(graph, bias, fees=fees)
        nodes: Fields = {"d": cheapest_costs(graph), "reached_b": marks(graph.nodes, reached)}
        yield valuation(model, reward, nodes, {}, [graph.source], bound=lower_bound(graph, bias))


LOWER_BOUND = Theorem(
    "lower bound",
    "uncertain",
    premise("For the lower bound: `b` is any bias in (0, 1].", Given(KB >= 1)),
    (
        *COSTS,
        *CHEAPEST,
        *MINMAX,
        *CHEAPEST_WITH_FEES,
        *STRONGEST.walks,
        *premise(
            "For the lower bound: `fee(e) >= 0` and r are any fees and reward under which, with the bias "
            "`b`, she goes on at every node but t that she reaches.",
            *ANY_FEES,
            STRONGEST.motivated,
        ),
    ),
    Lemma(
        "no fees do better",
        "any fees that motivate the bias b need `r >= alpha/b`",
        lambda v: v.source,
        lambda v: REWARD >= BOUND,
    ),
    grid(),
    (
        Lemma("fees only add", "`d(v) <= D(v)`", lambda v: True, lambda v: v.d <= v.D),
        Lemma(
            "her walk is bearable",
            "from each node she reaches, some path has `c(e) + b d(w) <= b r` on every edge e into w",
            STRONGEST.reaches,
            lambda v: v.minmax <= REWARD,
        ),
    ),
    (OrderFact("`b > 0`", lambda e: KB, lambda e: [e.fee]),),
    reference=_motivating_designs,
)
