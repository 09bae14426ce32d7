"""Make a counterexample small: fewer nodes, fewer edges, and small whole costs."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction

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
    improved = True
    while improved:
        improved = False
        for candidate in _candidates(replace(best.instance, fees={}, reward=None), biases):
            key = f"{candidate.graph!r} {candidate.bias}"
            if key in tried or len(tried) >= _MAX_TRIALS:
                continue
            tried.add(key)
            try:
                found = judge(candidate)
            except (PremiseUnmet, CheckedCodeError):
                continue
            if found and _size(found.instance) < _size(best.instance):
                best, improved = found, True
                break
    return best


def _size(instance: Instance) -> tuple[int, ...]:
    graph = instance.graph
    return (
        len(graph.nodes),
        len(graph.edges),
        sum(end.denominator + 1 for end in instance.biases.endpoints),
        sum(cost.denominator != 1 for cost in graph.edges.values()),
        sum(cost.numerator + cost.denominator for cost in graph.edges.values()),
        list(graph.nodes) != node_names(len(graph.nodes)),
    )


def _candidates(instance: Instance, biases: bool) -> Iterator[Instance]:
    graph = instance.graph
    for costs in _smaller_shapes(graph):
        try:
            yield replace(instance, graph=TaskGraph(costs, source=graph.source, target=graph.target))
        except InputError:
            continue
    if biases:
        parts = instance.biases.intervals
        fewer = [BiasSet(parts[:i] + parts[i + 1 :]) for i in range(len(parts)) if len(parts) > 1]
        for members in (*map(BiasSet.parse, _SIMPLE_BIASES), *fewer, BiasSet(instance.biases.endpoints)):
            yield replace(instance, bias=members)
    for costs in _smaller_costs(graph.edges):
        yield replace(instance, graph=TaskGraph(costs, source=graph.source, target=graph.target))
    name = dict(zip(graph.nodes, node_names(len(graph.nodes)), strict=True))
    yield replace(instance, graph=TaskGraph({(name[u], name[v]): c for (u, v), c in graph.edges.items()}))


def _smaller_shapes(graph: TaskGraph) -> Iterator[dict[Edge, Fraction]]:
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


def _smaller_costs(costs: Mapping[Edge, Fraction]) -> Iterator[dict[Edge, Fraction]]:
    top = max(costs.values())
    common = math.lcm(*(cost.denominator for cost in costs.values()))
    # Most claims do not depend on the unit of cost, so round the costs at ever finer scales.
    for size in (*range(1, 50), *range(50, 200, 10), *(2**k for k in range(8, 40))):
        if size >= top * common:
            break
        yield {edge: Fraction(round(cost * size / top)) for edge, cost in costs.items()}
    yield {edge: cost * common for edge, cost in costs.items()}
    for edge, cost in costs.items():
        whole = math.ceil(cost)
        for value in (0, 1, whole // 2, whole - whole // 8, whole - 1, whole):
            if 0 <= value <= whole and value != cost:
                yield {**costs, edge: Fraction(value)}
