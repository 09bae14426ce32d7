"""The values of the fields in the rules of Proposition 1, as the reference implementation computes them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

from pbverify.model.agent import simulate
from pbverify.model.envelope import critical_biases, preference_intervals
from pbverify.model.instance import Instance
from pbverify.model.verifiers import required_reward
from pbverify.paper.cross_checks.by_definition import ByDefinition
from pbverify.paper.cross_checks.valuations import (
    Fields,
    agent_fields,
    choices,
    decisions,
    marks,
    motivating_fees,
    valuation,
)
from pbverify.proof.theorem import Valuation


def walks(instance: Instance) -> Iterator[Valuation]:
    """For each telling bias and each walk of hers."""
    graph, biases = instance.graph, instance.biases
    zero = dict.fromkeys(graph.nodes, Fraction(0))
    for model, reward in motivating_fees(instance, "uncertain"):
        fees = model.instance.fees
        intervals, choosers = preference_intervals(graph, fees=fees), model.choosers()
        listed = critical_biases(graph, biases, fees=fees)
        telling = model.telling(model.inner)
        for bias, walk in choices((x, way) for x in telling for way in simulate(graph, x, fees=fees).walks()):
            steps = list(pairwise(walk))
            own = dict.fromkeys(graph.nodes, model.b) | {v: choosers[v, w][0] for v, w in steps}
            star = max(own.values())
            nodes: Fields = {
                "on_walk": marks(graph.nodes, walk),
                "first": zero | {v: model.cost[v, w] for v, w in steps},
                "rest": zero | {v: model.distance[w] for v, w in steps},
                "low": zero | {v: 1 / max(model.b, intervals[v, w][0]) for v, w in steps},
                "own": {v: 1 / member for v, member in own.items()},
                "undercut": marks(graph.nodes, ()),
                "rival": zero,
                "least": zero | {v: 1 / max(own[w] for w in walk[i:]) for i, v in enumerate(walk)},
            }
            nodes |= agent_fields("u", model, bias) | agent_fields("own", model, own)
            nodes |= agent_fields("star", model, star)
            constants = {"k": 1 / bias, "kstar": 1 / star, "star_listed": star in listed}
            yield valuation(model, reward, nodes, {"step": marks(graph.edges, steps)}, walk[:-1], **constants)


def members(instance: Instance) -> Iterator[Valuation]:
    """For each telling bias, at the reward that the two ends of B need."""
    model, biases = ByDefinition(replace(instance, fees={})), instance.biases
    reward = required_reward(instance.graph, [biases.min, biases.max])
    ends = agent_fields("b", model, biases.min) | agent_fields("weakest", model, biases.max)
    for bias in choices(model.telling(model.inner)):
        her = ends | agent_fields("u", model, bias)
        yield valuation(model, reward, her, {}, decisions("u", model, her), k=1 / bias, kmin=1 / biases.max)
