"""The parts of a theorem's `reference`: what the public functions compute, under the names of the rules."""

from __future__ import annotations

import random
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any, TypeVar

from pbverify.model.agent import simulate
from pbverify.model.bias import Model
from pbverify.model.graph import Edge, Node
from pbverify.model.instance import Instance
from pbverify.model.paths import cheapest_costs
from pbverify.model.verifiers import required_reward
from pbverify.paper.cross_checks.by_definition import ByDefinition
from pbverify.proof.theorem import Valuation

T = TypeVar("T")
Fields = dict[str, Mapping[Any, Fraction | bool]]

MOST_CHOICES = 12


def choices(options: Iterable[T]) -> list[T]:
    """All of them or, where an instance has too many to try, a fixed sample."""
    listed = list(options)
    return listed if len(listed) <= MOST_CHOICES else random.Random(0).sample(listed, MOST_CHOICES)


def motivating_fees(instance: Instance, model: Model) -> Iterator[tuple[ByDefinition, Fraction]]:
    """The instance as it is with the least reward that motivates, and under other fees with 1 more."""
    edges = instance.graph.edges
    other = {edge: max(edges.values()) / 2 + Fraction(1, 7) for edge in list(edges)[::3]}
    other[list(edges)[-1]] = 10**6 * sum(edges.values(), Fraction(1))  # a barrier, if she can avoid it
    for spare, fees in enumerate((instance.fees, other)):
        reward = required_reward(instance.graph, instance.biases, model=model, fees=fees)
        yield ByDefinition(replace(instance, fees=fees)), reward + spare


def paths(start: Node, edges: Collection[Edge]) -> Iterator[tuple[Node, ...]]:
    """Each path from `start` along `edges`, whether or not it could go on."""
    yield (start,)
    yield from ((start, *rest) for tail, head in edges if tail == start for rest in paths(head, edges))


def marks(everything: Iterable[T], marked: Iterable[T]) -> dict[T, bool]:
    return dict.fromkeys(everything, False) | dict.fromkeys(marked, True)


def valuation(
    model: ByDefinition, reward: Fraction, nodes: Fields, edges: Fields, about: Collection[Node], **more: Any
) -> Valuation:
    """These fields and `more` constants, with the reward, the strongest bias, the fees and D."""
    graph, fees = model.graph, model.instance.fees
    nodes = nodes | {"D": cheapest_costs(graph, fees=fees)}
    edges = edges | {"fee": {e: fees.get(e, Fraction(0)) for e in graph.edges}}
    return Valuation({"r": reward, "kb": 1 / model.b, **more}, nodes, edges, about)


def agent_fields(agent: str, model: ByDefinition, bias: Fraction | Mapping[Node, Fraction]) -> Fields:
    """Where the simulator takes her, and what she needs there. Elsewhere that is as the definition says."""
    nodes = model.graph.nodes
    held = bias if isinstance(bias, Mapping) else dict.fromkeys(nodes, bias)
    seen = simulate(model.graph, bias, fees=model.instance.fees)
    needs = {
        v: seen.perceived[v] / held[v] if v in seen.perceived else model.needs(v, held[v]) for v in nodes
    }
    return {f"needs_{agent}": needs, f"reached_{agent}": marks(nodes, seen.moves)}


def decisions(agent: str, model: ByDefinition, fields: Fields) -> list[Node]:
    """The nodes but the target that she reaches."""
    return [v for v in model.inner if fields[f"reached_{agent}"][v]]


def configurations(model: ByDefinition) -> list[dict[Node, Fraction]]:
    """Each telling bias at all nodes, and the strongest and the weakest one in turns."""
    nodes, members = model.graph.nodes, model.telling(model.inner)
    turns = [(members[0], members[-1]), (members[-1], members[0])] if len(members) > 1 else []
    mixed = [{v: pair[i % 2] for i, v in enumerate(nodes)} for pair in turns]
    return [*(dict.fromkeys(nodes, bias) for bias in members), *mixed]
