"""Cheapest paths and minmax paths."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from operator import is_
from typing import ParamSpec, TypeVar

from pbverify.model.bias import as_bias
from pbverify.model.graph import Fees, Node, TaskGraph, as_graph
from pbverify.model.numbers import Number, first_least, greatest, least

P = ParamSpec("P")
T = TypeVar("T")


def _remembering(compute: Callable[P, T]) -> Callable[P, T]:
    """Reuse the last result for the very same arguments. A fee rule asks several times about one graph."""
    last: tuple[tuple[object, ...], T] | None = None

    def remembered(*arguments: P.args, **options: P.kwargs) -> T:
        nonlocal last
        known = last
        if known is None or not all(map(is_, known[0], arguments)):  # equal numbers may be traced differently
            known = last = arguments, compute(*arguments, **options)
        return known[1]

    return remembered


def cheapest_costs(graph: TaskGraph, *, fees: Fees | None = None) -> dict[Node, Fraction]:
    """d(v): the cost of a cheapest path from each node to the target."""
    return dict(_distances(as_graph(graph).with_fees(fees)))


@_remembering
def _distances(graph: TaskGraph) -> dict[Node, Fraction]:
    cost = graph.edges
    distance = {graph.target: Fraction(0)}
    for v in reversed(graph.nodes[:-1]):
        distance[v] = least(cost[v, w] + distance[w] for w in graph.successors(v))
    return distance


def cheapest_successors(graph: TaskGraph) -> dict[Node, Node]:
    """A tree of cheapest paths: the next node from each node but the target. The first edge wins a tie."""
    graph = as_graph(graph)
    cost, distance = graph.edges, cheapest_costs(graph)
    return {
        v: first_least({w: cost[v, w] + distance[w] for w in graph.successors(v)}) for v in graph.nodes[:-1]
    }


def minmax_cost(graph: TaskGraph, bias: Number) -> Fraction:
    """alpha: the least, over paths to the target, of the greatest perceived cost c(v,w) + bias * d(w)."""
    graph = as_graph(graph)
    return least(bottlenecks(graph, as_bias(bias))[graph.source].values())


def minmax_path(graph: TaskGraph, bias: Number) -> list[Node]:
    """A source-target path whose greatest perceived edge cost is `minmax_cost`."""
    graph = as_graph(graph)
    through = bottlenecks(graph, as_bias(bias))
    path = [graph.source]
    while path[-1] != graph.target:
        path.append(first_least(through[path[-1]]))
    return path


@_remembering
def bottlenecks(graph: TaskGraph, bias: Fraction) -> dict[Node, dict[Node, Fraction]]:
    """For each edge (v, w), the minmax perceived cost of the paths to the target that start with it."""
    cost, distance = graph.edges, cheapest_costs(graph)
    best = {graph.target: Fraction(0)}
    through = {}
    for v in reversed(graph.nodes[:-1]):
        through[v] = {w: greatest([cost[v, w] + bias * distance[w], best[w]]) for w in graph.successors(v)}
        best[v] = least(through[v].values())
    return through
