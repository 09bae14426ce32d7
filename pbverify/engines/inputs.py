"""What a claim may range over besides the graph and the biases: reward, fees, subgraph, parameters."""

from __future__ import annotations

import random
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import combinations
from typing import TYPE_CHECKING, Any, Literal

from pbverify.algorithms.approx import approximate, lower_bound
from pbverify.errors import InputError
from pbverify.model.graph import Edge, TaskGraph
from pbverify.model.instance import Instance
from pbverify.model.verifiers import required_reward
from pbverify.rules.parameters import values_for

if TYPE_CHECKING:
    from pbverify.algorithms.optimum.enclosure import Optimum

# Names one number of an instance. A cost or a fee has an edge, and a parameter has a name.
Slot = tuple[Literal["cost", "fee", "reward", "parameter"], Any]
_REWARD: Slot = ("reward", (None, None))
FEW_EDGES = 10


def inputs_of(judge: object) -> tuple[str, ...]:
    """Those of `INPUTS` that a judge reads from an instance, which it lists in an attribute `inputs`."""
    return getattr(judge, "inputs", ())


def with_parameters(judge: object, instance: Instance) -> Instance:
    """`instance` with a value for each of a rule's parameters. Those that it has are kept."""
    return replace(instance, parameters=next(values_for(getattr(judge, "parameters", ()), instance)))


def numbers(instance: Instance, inputs: Collection[str]) -> dict[Slot, Fraction]:
    """The costs, the fees and the reward if they are `inputs`, and the parameters that are no bias."""
    found: dict[Slot, Fraction] = {("cost", edge): cost for edge, cost in instance.graph.edges.items()}
    if "fees" in inputs:
        found |= {("fee", edge): instance.fees.get(edge, Fraction(0)) for edge in instance.graph.edges}
    if "reward" in inputs:
        found[_REWARD] = Fraction(0) if instance.reward is None else instance.reward
    return found | {("parameter", name): x for name, x in instance.parameters.items() if name != "beta"}


def with_numbers(instance: Instance, values: Mapping[Slot, Fraction]) -> Instance:
    """The inverse of `numbers`. Fees and a reward that are not among `values` are dropped."""
    costs = {edge: value for (kind, edge), value in values.items() if kind == "cost"}
    fees = {edge: value for (kind, edge), value in values.items() if kind == "fee"}
    graph = TaskGraph(costs, source=instance.graph.source, target=instance.graph.target)
    parameters = {name: values.get(("parameter", name), x) for name, x in instance.parameters.items()}
    return replace(instance, graph=graph, fees=fees, reward=values.get(_REWARD), parameters=parameters)


def restricted(instance: Instance, inputs: Collection[str]) -> Instance:
    """`instance` with a value for each of `inputs` and no other: if it has none, 0, no fees or every edge."""
    graph = instance.graph
    return Instance(
        graph,
        instance.biases,
        instance.model,
        {edge: fee for edge, fee in instance.fees.items() if fee} if "fees" in inputs else {},
        (instance.reward or Fraction(0)) if "reward" in inputs else None,
        tuple(remaining(graph, instance.subgraph or graph.edges).edges) if "subgraph" in inputs else None,
    )


def arguments(instance: Instance, inputs: Collection[str]) -> dict[str, object]:
    """What a conjecture receives for each of `inputs`. The numbers may be traced, so none is compared."""
    graph, given = instance.graph, dict[str, object]()
    if "reward" in inputs:
        given["reward"] = Fraction(0) if instance.reward is None else instance.reward
    if "fees" in inputs:
        given["fees"] = {edge: instance.fees.get(edge, Fraction(0)) for edge in graph.edges}
    if "subgraph" in inputs:
        given["subgraph"] = remaining(graph, instance.subgraph or graph.edges)
    return given


def remaining(graph: TaskGraph, edges: Iterable[Edge]) -> TaskGraph:
    """The task graph that remains of `edges`. Raises InputError if no path does."""
    kept = set(edges)
    costs = {edge: cost for edge, cost in graph.edges.items() if edge in kept}
    return TaskGraph(costs, source=graph.source, target=graph.target)


def subgraphs(graph: TaskGraph) -> Iterator[tuple[Edge, ...]]:
    """Each task graph that remains when edges are deleted, once, starting with `graph` itself."""
    for size in range(len(graph.edges), 0, -1):
        for edges in combinations(graph.edges, size):
            with suppress(InputError):
                if len(remaining(graph, edges).edges) == size:
                    yield edges


def best_design(instance: Instance) -> Optimum:
    """The exact optimum for the least and the greatest bias, which is cheap on a small graph."""
    from pbverify.algorithms.optimum import optimum

    return optimum(instance.graph, [instance.biases.min, instance.biases.max], model=instance.model)


def carried(instance: Instance, graph: TaskGraph, inputs: Collection[str], rng: random.Random) -> Instance:
    """`instance` on a changed `graph`. Its `inputs` are kept as far as they fit, or else drawn anew."""
    parameters = {name: x for name, x in instance.parameters.items() if rng.random() < 0.8}
    moved = Instance(graph, instance.bias, instance.model, parameters=parameters)
    if inputs and rng.random() < 0.6:
        with suppress(InputError):  # no path of the subgraph is left
            deleted = instance.graph.edges.keys() - (instance.subgraph or instance.graph.edges)
            part = instance.subgraph and tuple(remaining(graph, graph.edges.keys() - deleted).edges)
            fees = {edge: fee for edge, fee in instance.fees.items() if edge in graph.edges}
            return replace(moved, fees=fees, reward=instance.reward, subgraph=part)
    return with_inputs(moved, inputs, rng)


def with_inputs(
    instance: Instance, inputs: Collection[str], rng: random.Random, *, solve: bool = True
) -> Instance:
    """`instance` with a random value for each of `inputs`, often one at which her behaviour turns.

    With `solve`, the fees on a small graph are often the optimal ones.
    """
    graph, biases, model = instance.graph, instance.biases, instance.model
    if "subgraph" in inputs:
        share, kept = rng.choice([0.1, 0.3, 0.6]), list[Edge]()
        for v in graph.nodes[:-1]:
            heads = [w for w in graph.successors(v) if rng.random() > share]
            kept += [(v, w) for w in heads or [rng.choice(graph.successors(v))]]
        instance = replace(instance, subgraph=tuple(remaining(graph, kept).edges))
    chance = rng.random() if "fees" in inputs else 1
    if solve and chance < 0.5 and len(graph.edges) <= FEW_EDGES:
        # Random fees are hardly ever good ones, and many a conjecture fails only on the best.
        instance = replace(instance, fees=best_design(instance).instance.fees)
    elif chance < 0.2:
        instance = replace(instance, fees=approximate(graph, biases, model=model).fees)
    elif "fees" in inputs:
        costs, share = [*graph.edges.values(), max(graph.edges.values()) + 1], rng.choice([0.2, 0.5])
        fees = {e: rng.choice(costs) * rng.randint(1, 8) / 4 for e in graph.edges if rng.random() < share}
        instance = replace(instance, fees=fees)
    if "reward" in inputs:
        part = remaining(graph, instance.subgraph) if instance.subgraph and rng.random() < 0.5 else graph
        fees = {edge: fee for edge, fee in instance.fees.items() if edge in part.edges}
        needed = required_reward(part, biases, model=model, fees=fees)
        base = rng.choice([needed, needed, lower_bound(graph, biases)])
        percent = rng.choice([100, 100, 99, rng.randint(0, 100), rng.randint(100, 200)])
        instance = replace(instance, reward=base * percent / 100)
    return instance
