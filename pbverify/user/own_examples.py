"""The `examples=` of a decorator."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from pbverify.errors import InputError
from pbverify.model.bias import as_biases
from pbverify.model.graph import TaskGraph, as_graph, exact_fees
from pbverify.model.instance import Instance
from pbverify.model.numbers import non_negative, shown


def as_examples(examples: Any) -> tuple[Instance, ...]:
    """Instances from a graph or an instance, or from several. A graph gives one with no bias set."""
    if examples is None:
        return ()
    single = isinstance(examples, str | Mapping) or hasattr(examples, "is_directed")
    return tuple(map(_example, [examples] if single or not isinstance(examples, Iterable) else examples))


def _example(given: Any) -> Instance:
    example = getattr(given, "instance", given)  # of a design, an analysis or a counterexample
    if isinstance(example, TaskGraph) or hasattr(example, "is_directed"):
        return Instance(as_graph(example))
    if not isinstance(example, Instance):
        raise InputError(f"an example is {shown(given)}, not a TaskGraph, a networkx graph or an Instance")
    graph = as_graph(example.graph)
    for edge in example.subgraph or ():
        if edge not in graph.edges:
            raise InputError(f"the subgraph has {shown(edge)}, which is not an edge of the graph")
    return replace(
        example,
        graph=graph,
        bias=None if example.bias is None else as_biases(example.bias),
        fees=exact_fees(graph, example.fees),
        reward=None if example.reward is None else non_negative(example.reward, "the reward"),
    )
