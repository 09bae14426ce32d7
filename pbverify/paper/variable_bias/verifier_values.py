"""The values of the fields in the rules of Proposition 3, as the reference implementation computes them."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from pbverify.model.instance import Instance
from pbverify.model.verifiers import required_reward
from pbverify.paper.cross_checks.valuations import (
    agent_fields,
    choices,
    configurations,
    decisions,
    fee_fields,
    marks,
    paths,
    with_and_without_fees,
)
from pbverify.proof.theorem import Valuation


def accepted(instance: Instance) -> Iterator[Valuation]:
    """For E' and V', and each of some bias configurations."""
    graph, biases = instance.graph, instance.biases
    for model, spare in with_and_without_fees(instance):
        reward = required_reward(graph, biases, model="variable", fees=model.instance.fees) + spare
        choosers = model.choosers()
        nodes, edges = fee_fields(model)
        nodes |= agent_fields("b", model, model.b) | {"in_v": marks(graph.nodes, model.reached_by(choosers))}
        edges |= {"in_e": marks(graph.edges, choosers)}
        for bias in choices(configurations(model)):
            her = agent_fields("v", model, bias) | {"k": {v: 1 / bias[v] for v in graph.nodes}}
            yield Valuation({"r": reward, "kb": 1 / model.b}, nodes | her, edges, decisions("v", model, her))


def trails(instance: Instance) -> Iterator[Valuation]:
    """For each trail to a probe in V', with the least or the greatest bias that prefers each edge."""
    graph, biases = instance.graph, instance.biases
    for model, spare in with_and_without_fees(instance):
        reward = required_reward(graph, biases, model="variable", fees=model.instance.fees) + spare
        choosers = model.choosers()
        nodes, edges = fee_fields(model)
        nodes |= agent_fields("b", model, model.b)
        onward = [(v, w) for v, w in choosers if w != graph.target]
        for trail in choices(paths(graph.source, onward)):
            steps, probe = list(pairwise(trail)), trail[-1]
            chosen = dict.fromkeys(graph.nodes, biases.max) | {v: choosers[v, w][-spare] for v, w in steps}
            bias = chosen | {probe: model.b}
            yield Valuation(
                {"r": reward, "kb": 1 / model.b},
                nodes
                | agent_fields("v", model, bias)
                | agent_fields("chooser", model, chosen)
                | {
                    "k": {v: 1 / bias[v] for v in graph.nodes},
                    "chosen": {v: 1 / chosen[v] for v in graph.nodes},
                    "trail": marks(graph.nodes, trail),
                    "probe": marks(graph.nodes, [probe]),
                },
                edges | {"step": marks(graph.edges, steps)},
                [probe],
            )
