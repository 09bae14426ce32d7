"""The values of the fields in the rules of Proposition 3, as the reference implementation computes them."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from pbverify.model.instance import Instance
from pbverify.paper.cross_checks.valuations import (
    agent_fields,
    choices,
    configurations,
    decisions,
    marks,
    motivating_fees,
    paths,
    valuation,
)
from pbverify.proof.theorem import Valuation


def accepted(instance: Instance) -> Iterator[Valuation]:
    """For E' and V', and each of some bias configurations."""
    graph = instance.graph
    for model, reward in motivating_fees(instance, "variable"):
        choosers = model.choosers()
        nodes = agent_fields("b", model, model.b) | {"in_v": marks(graph.nodes, model.reached_by(choosers))}
        for bias in choices(configurations(model)):
            her = nodes | agent_fields("v", model, bias) | {"k": {v: 1 / bias[v] for v in graph.nodes}}
            yield valuation(
                model, reward, her, {"in_e": marks(graph.edges, choosers)}, decisions("v", model, her)
            )


def trails(instance: Instance) -> Iterator[Valuation]:
    """For each trail to a probe in V', with the least or the greatest bias that prefers each edge."""
    graph, weakest = instance.graph, instance.biases.max
    for (model, reward), end in zip(motivating_fees(instance, "variable"), (0, -1), strict=True):
        choosers, strongest = model.choosers(), agent_fields("b", model, model.b)
        onward = [(v, w) for v, w in choosers if w != graph.target]
        for trail in choices(paths(graph.source, onward)):
            steps, probe = list(pairwise(trail)), trail[-1]
            chosen = dict.fromkeys(graph.nodes, weakest) | {v: choosers[v, w][end] for v, w in steps}
            bias = chosen | {probe: model.b}
            nodes = strongest | agent_fields("v", model, bias) | agent_fields("chooser", model, chosen)
            nodes["k"], nodes["chosen"] = ({v: 1 / x for v, x in held.items()} for held in (bias, chosen))
            nodes["trail"], nodes["probe"] = marks(graph.nodes, trail), marks(graph.nodes, [probe])
            yield valuation(model, reward, nodes, {"step": marks(graph.edges, steps)}, [probe])
