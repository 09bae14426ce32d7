"""What else a counterexample may record: a `subgraph`, `choices`, `parameters` and a `walk`."""

from __future__ import annotations

from dataclasses import replace

from pbverify.errors import InputError
from pbverify.files.listing import Listing
from pbverify.files.nodes import node_name
from pbverify.model.graph import Edge, TaskGraph, edge_name
from pbverify.model.instance import Instance
from pbverify.model.numbers import shown


def with_records(instance: Instance, listing: Listing) -> Instance:
    subgraph, choices = listing.attributes.get("subgraph"), listing.attributes.get("choices")
    parameters, walk = listing.records.get("parameters"), listing.records.get("walk")
    if not isinstance(walk, list | None):
        raise InputError(f'the walk is {shown(walk)}, not a list of nodes such as ["s", "t"]')
    if parameters is not None or walk is not None:
        nodes = None if walk is None else tuple(map(node_name, walk))
        instance = replace(instance, parameters={} if parameters is None else parameters, walk=nodes).exact()
    if subgraph is not None:
        instance = replace(instance, subgraph=_edges(subgraph, "the subgraph", instance.graph))
    if choices is None:
        return instance
    if not isinstance(choices, dict):
        raise InputError(f"'choices' is {shown(choices)}, not an object with a list of edges for each name")
    picked = {
        name: _edges(pairs, f"the choice {shown(name)}", instance.graph) for name, pairs in choices.items()
    }
    return replace(instance, choices=picked)


def _edges(pairs: object, what: str, graph: TaskGraph) -> tuple[Edge, ...]:
    if not isinstance(pairs, list) or not all(isinstance(pair, list) and len(pair) == 2 for pair in pairs):
        raise InputError(f'{what} is {shown(pairs)}, not a list of edges such as [["s", "t"]]')
    edges = tuple((node_name(tail), node_name(head)) for tail, head in pairs)
    for edge in edges:
        if edge not in graph.edges:
            raise InputError(f"{what} has {edge_name(edge)}, which is not an edge of the graph")
    return edges
