"""The parts of a theorem's `reference`: what the public functions compute, under the names of the rules."""

from __future__ import annotations

import random
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any, TypeVar

from pbverify.model.agent import simulate
from pbverify.model.bias import Model
from pbverify.model.graph import Node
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


def motivating_fees(instance: Instance, model: Model) -> Iterator[tuple[Simulated, Fraction]]:
    """The instance as it is with the least reward that motivates, and under other fees with 1 more."""
    edges = instance.graph.edges
    other = {edge: max(edges.values()) / 2 + Fraction(1, 7) for edge in list(edges)[::3]}
    other[list(edges)[-1]] = 10**6 * sum(edges.values(), Fraction(1))  # a barrier, if she can avoid it
    for spare, fees in enumerate((instance.fees, other)):
        reward = required_reward(instance.graph, instance.biases, model=model, fees=fees)
        yield Simulated(replace(instance, fees=fees)), reward + spare


def marks(everything: Iterable[T], marked: Iterable[T]) -> dict[T, bool]:
    return dict.fromkeys(everything, False) | dict.fromkeys(marked, True)


class Simulated(ByDefinition):
    """An instance with its fees, as a source of fields."""

    def valuation(
        self, reward: Fraction, nodes: Fields, edges: Fields, about: Collection[Node], **more: Any
    ) -> Valuation:
        """These fields and `more` constants, with the reward, the strongest bias, the fees and D."""
        graph, fees = self.graph, self.instance.fees
        nodes = nodes | {"D": cheapest_costs(graph, fees=fees)}
        edges = edges | {"fee": {e: fees.get(e, Fraction(0)) for e in graph.edges}}
        return Valuation({"r": reward, "kb": 1 / self.b, **more}, nodes, edges, about)

    def agent(self, name: str, bias: Fraction | Mapping[Node, Fraction]) -> Fields:
        """Where the simulator takes her, and what she needs there. Elsewhere the definition says that."""
        nodes = self.graph.nodes
        held = bias if isinstance(bias, Mapping) else dict.fromkeys(nodes, bias)
        seen = simulate(self.graph, bias, fees=self.instance.fees)
        needs = {v: self.needs(v, held[v]) for v in nodes if v not in seen.perceived}
        needs |= {v: cost / held[v] for v, cost in seen.perceived.items()}
        return {f"needs_{name}": needs, f"reached_{name}": marks(nodes, seen.moves)}

    def varying(self, bias: Mapping[Node, Fraction]) -> Fields:
        """The fields of the agent whose bias varies."""
        return self.agent("v", bias) | {"k": {v: 1 / x for v, x in bias.items()}}

    def decisions(self, name: str, fields: Fields) -> list[Node]:
        """The nodes but the target that she reaches."""
        return [v for v in self.inner if fields[f"reached_{name}"][v]]

    def configurations(self) -> list[dict[Node, Fraction]]:
        """Each telling bias at all nodes, and the strongest and the weakest one in turns."""
        nodes, members = self.graph.nodes, self.telling(self.inner)
        turns = [(members[0], members[-1]), (members[-1], members[0])] if len(members) > 1 else []
        mixed = [{v: pair[i % 2] for i, v in enumerate(nodes)} for pair in turns]
        return [*(dict.fromkeys(nodes, bias) for bias in members), *mixed]
