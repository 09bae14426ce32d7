"""Make a counterexample small: fewer nodes, fewer edges, and small whole costs."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial

from pbverify.claims import CheckedCodeError, Counterexample, Judge, PremiseUnmet
from pbverify.errors import InputError
from pbverify.model.bias import BiasSet
from pbverify.model.graph import Edge, TaskGraph, node_names
from pbverify.model.instance import Instance

_MAX_TRIALS = 3000
_SIMPLE_BIASES = ("1/2", "1", "1/2,1", "1/4,1/2", "1/2..1", "1/4,1", "1/4..1")


def shrink(judge: Judge, counterexample: Counterexample, *, biases: bool = False) -> Counterexample:
    """The simplest counterexample that a greedy search finds. With `biases` the bias set may change too.

    Candidates have no fees and no reward, so the judge supplies those. Each result comes from `judge`.
    """
    best = counterexample
    tried: set[str] = set()

    def improves(candidate: Instance) -> bool:
        nonlocal best
        if (key := f"{candidate.graph!r} {candidate.bias}") in tried:
            return False
        tried.add(key)
        with suppress(PremiseUnmet, CheckedCodeError):
            found = judge(replace(candidate, fees={}, reward=None))
            if found and _size(found.instance) < _size(best.instance):
                best = found
                return True
        return False

    def exhaust(step: Callable[[Instance], Iterator[Instance]]) -> None:
        while any(len(tried) < _MAX_TRIALS and improves(candidate) for candidate in step(best.instance)):
            pass

    before = None
    while best is not before:
        before = best
        for step in (_smaller_shapes, *([_simpler_biases] if biases else []), _rescaled):
            exhaust(step)
        for edge in best.instance.graph.edges:
            exhaust(partial(_cheaper, edge))
    any(map(improves, _renamed(best.instance)))
    return best


def _size(instance: Instance) -> tuple[int, ...]:
    graph = instance.graph
    return (
        len(graph.nodes),
        len(graph.edges),
        sum(end.denominator + 1 for end in instance.biases.endpoints),
        sum(cost.denominator != 1 for cost in graph.edges.values()),
        sum(cost.numerator + cost.denominator for cost in graph.edges.values()),
        set(graph.nodes) != set(node_names(len(graph.nodes))),
    )


def _with_costs(instance: Instance, costs: Mapping[Edge, Fraction]) -> Instance:
    graph = instance.graph
    return replace(instance, graph=TaskGraph(costs, source=graph.source, target=graph.target))


def _renamed(instance: Instance) -> Iterator[Instance]:
    """With the edges in order and, since the order may break a tie, as they are."""
    graph = instance.graph
    place, names = {node: i for i, node in enumerate(graph.nodes)}, node_names(len(graph.nodes))
    edges = [(place[u], place[v], cost) for (u, v), cost in graph.edges.items()]
    for order in (sorted(edges), edges):
        yield replace(instance, graph=TaskGraph((names[i], names[j], cost) for i, j, cost in order))


def _smaller_shapes(instance: Instance) -> Iterator[Instance]:
    for costs in _fewer_edges(instance.graph):
        with suppress(InputError):  # no path is left
            yield _with_costs(instance, costs)


def _fewer_edges(graph: TaskGraph) -> Iterator[dict[Edge, Fraction]]:
    costs = graph.edges
    for node in graph.nodes[1:-1]:
        rest = {edge: cost for edge, cost in costs.items() if node not in edge}
        yield rest
        bypasses = [(u, w) for u, v in costs if v == node for w in graph.successors(node)]
        yield {(u, w): costs[u, node] + costs[node, w] for u, w in bypasses} | rest
        yield {(u, w): costs[u, node] for u, w in bypasses} | rest
        yield {(u, w): costs[node, w] for u, w in bypasses} | rest
    for removed in costs:
        yield {edge: cost for edge, cost in costs.items() if edge != removed}


def _simpler_biases(instance: Instance) -> Iterator[Instance]:
    parts = instance.biases.intervals
    fewer = [BiasSet(parts[:i] + parts[i + 1 :]) for i in range(len(parts)) if len(parts) > 1]
    for members in (*map(BiasSet.parse, _SIMPLE_BIASES), *fewer, BiasSet(instance.biases.endpoints)):
        yield replace(instance, bias=members)


def _rescaled(instance: Instance) -> Iterator[Instance]:
    """Most claims do not depend on the unit of cost, so round the costs at ever finer scales."""
    costs = instance.graph.edges
    top = max(costs.values())
    common = math.lcm(*(cost.denominator for cost in costs.values()))
    for size in (*range(1, 50), *(round(50 * 1.1**k) for k in range(100)), *(2**k for k in range(20, 40))):
        if size >= top * common:
            break
        yield _with_costs(instance, {edge: Fraction(round(c * size / top)) for edge, c in costs.items()})
    yield _with_costs(instance, {edge: cost * common for edge, cost in costs.items()})


def _cheaper(edge: Edge, instance: Instance) -> Iterator[Instance]:
    whole = math.ceil(instance.graph.edges[edge])
    for value in (0, 1, *(whole - (whole >> k) for k in range(1, whole.bit_length())), whole):
        if value <= whole and value != instance.graph.edges[edge]:
            yield _with_costs(instance, {**instance.graph.edges, edge: Fraction(value)})
