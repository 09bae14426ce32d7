"""Theorems 1 and 2, also sharpened: the fees motivate at (1 + mu) * alpha/b, and none below alpha/b."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import islice, product

from pbverify.algorithms.approx import detour_fees, lower_bound, toll_rate
from pbverify.claims import Claim, Counterexample
from pbverify.engines.bounded import Bounded
from pbverify.engines.induction import Induction
from pbverify.engines.sample import Sample
from pbverify.model.bias import Model
from pbverify.model.graph import Node, TaskGraph
from pbverify.model.instance import Instance
from pbverify.model.paths import cheapest_costs
from pbverify.model.verifiers import required_reward
from pbverify.paper.approximation.approximation_proof import LOWER_BOUND, upper_bound
from pbverify.paper.quitting import quitting

_MAX_CHOICES = 64


@dataclass(frozen=True)
class ApproximationJudge:
    """Both halves of the theorem on one instance, for each choice of minmax path and cheapest-path tree."""

    model: Model
    sharp: bool = False

    def __call__(self, instance: Instance) -> Counterexample | None:
        instance = replace(instance, model=self.model)
        graph, biases = instance.graph, instance.biases
        bound = lower_bound(graph, biases)
        rate = toll_rate(biases, self.model, sharp=self.sharp)
        reward = (1 + rate) * bound
        designs = [detour_fees(graph, *choice, rate, reward + 1) for choice in choices(graph, biases.min)]
        for fees in designs:
            promise = f"alpha/b is {bound}, so the algorithm promises that its fees motivate at {reward}."
            if found := quitting(replace(instance, fees=fees), reward, promise):
                return found
        for given in (instance.fees, designs[0]):
            needed = required_reward(graph, biases, model=self.model, fees=given)
            if needed < bound:
                line = f"These fees motivate at {needed}, below alpha/b = {bound}."
                return Counterexample(replace(instance, fees=given, reward=needed), (line,))
        return None


def choices(graph: TaskGraph, bias: Fraction) -> Iterator[tuple[list[Node], dict[Node, Node]]]:
    """Pairs of a minmax path and a cheapest-path tree: all of them, up to a cap on each."""
    cost, distance = graph.edges, cheapest_costs(graph)
    bound = lower_bound(graph, bias)
    paths: dict[Node, list[list[Node]]] = {graph.target: [[graph.target]]}
    for v in reversed(graph.nodes[:-1]):
        bearable = [w for w in graph.successors(v) if cost[v, w] / bias + distance[w] <= bound]
        paths[v] = [[v, *rest] for w in bearable for rest in paths[w]][:_MAX_CHOICES]
    inner = graph.nodes[:-1]
    cheapest = [[w for w in graph.successors(v) if cost[v, w] + distance[w] == distance[v]] for v in inner]
    trees = [dict(zip(inner, heads, strict=True)) for heads in islice(product(*cheapest), _MAX_CHOICES)]
    return product(paths[graph.source], trees)


def _claim(name: str, statement: str, place: str, model: Model, *, sharp: bool) -> Claim:
    theorems = (upper_bound(model, sharp=sharp), LOWER_BOUND)
    methods = (Sample(model, examples=200, fees=True), Bounded(theorems), Induction(theorems))
    statement += ", and no fees motivate below alpha/b."
    return Claim(name, statement, place, methods, ApproximationJudge(model, sharp))


CLAIMS = (
    _claim(
        "uncertain-approx",
        "The fees of UncertainPresentBiasApprox motivate every bias in B at the reward 2 alpha/b",
        "Theorem 1, Corollary 2",
        "uncertain",
        sharp=False,
    ),
    _claim(
        "variable-approx",
        "The fees of VariablePresentBiasApprox motivate a variable bias at the reward (1 + tau) alpha/b",
        "Theorem 2",
        "variable",
        sharp=False,
    ),
    _claim(
        "uncertain-approx-sharp",
        "Tolls of 1 - b times a detour's dearest edge motivate every bias in B at (2 - b) alpha/b",
        "sharpens Theorem 1",
        "uncertain",
        sharp=True,
    ),
    _claim(
        "variable-approx-sharp",
        "Tolls of tau - max B times a detour's dearest edge motivate a variable bias at "
        "(1 + tau - max B) alpha/b",
        "sharpens Theorem 2",
        "variable",
        sharp=True,
    ),
)
THEOREMS = {
    claim.name: method.theorems
    for claim in CLAIMS
    for method in claim.methods
    if isinstance(method, Induction)
}
