"""The one way from a listing to an instance. Every value is checked here."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from pbverify.errors import InputError
from pbverify.files.direction import UNDIRECTED, refuse_undirected
from pbverify.files.ignored import bare_number, graph_notes
from pbverify.files.listing import Listing
from pbverify.files.names import SETTINGS, find, refuse_misspelt
from pbverify.files.nodes import look_alike_notes, meant, node_name
from pbverify.model.bias import BiasSet, as_biases, as_model
from pbverify.model.graph import Edge, TaskGraph, edge_name
from pbverify.model.instance import Instance
from pbverify.model.numbers import non_negative, shown

_Edges = list[tuple[str, str, Fraction]]

_ABSENT = (None, "", "NA", "nan", "NaN", "NAN")  # as R, pandas and networkx write a missing value


def build(listing: Listing, source: str | None, target: str | None) -> Instance:
    """`source` and `target` override the file's."""
    settings, others = _settings(listing.attributes)
    edges, fees, names = _edges(listing)
    notes = [*listing.notes, *graph_notes(others, names)]
    source = _end(settings.get("source") if source is None else source, "s", names, listing)
    target = _end(settings.get("target") if target is None else target, "t", names, listing)
    try:
        graph = TaskGraph(edges, source=source, target=target)
    except InputError as error:
        pairs = {(u, v) for u, v, _ in edges}
        if len(pairs) > 2 and all((v, u) in pairs for u, v in pairs):
            raise InputError(f"{UNDIRECTED} (every edge is there in both directions)") from None
        causes = [*look_alike_notes(names, ()), *notes]  # a choice of ours may be the true cause
        raise InputError("; note: ".join([str(error), *causes])) from None
    graph.notes = (*notes, *look_alike_notes(names, graph.nodes), *graph.notes)
    bias = _biases(settings["bias"]) if "bias" in settings else None
    model = as_model(str(settings.get("model", "uncertain")).strip().lower())
    reward = _number(settings["reward"], "the reward") if "reward" in settings else None
    return Instance(graph, bias, model, _net_fees(graph, edges, fees), reward)


def _settings(attributes: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The settings, and the graph's other attributes."""
    keys = {name: key for name in SETTINGS if (key := find([name], attributes))}
    others = {key: value for key, value in attributes.items() if key not in keys.values()}
    refuse_undirected(others)
    refuse_misspelt(others, [*(name for name in SETTINGS if name not in keys), "fee"])
    return {name: attributes[key] for name, key in keys.items() if attributes[key] not in (None, "")}, others


def _end(given: object, usual: str, names: Collection[str], listing: Listing) -> str | None:
    name = usual if given is None else node_name(given)
    if name in listing.nodes:  # a "t" with no edge is still the target, and another node must not stand in
        return name
    return meant(name, names, listing.aliases) or (None if given is None else name)


def _number(value: object, what: str) -> Fraction:
    return non_negative(bare_number(value) if type(value) is str else value, what)


def _biases(value: object) -> BiasSet:
    if isinstance(value, list) and all(isinstance(part, str) for part in value):
        return as_biases(",".join(map(bare_number, value)) or [])
    if not isinstance(value, str):
        raise InputError(f'the bias is {shown(value)}, not a bias set such as "1/4..1/2,1"')
    return BiasSet.parse(bare_number(value))


def _edges(listing: Listing) -> tuple[_Edges, dict[int, Fraction], Collection[str]]:
    """The edges, the fees by position, and the nodes. What repeats is checked and stored once."""
    names: dict[str, str] = {}
    numbers: dict[str, Fraction] = {}

    def name(value: object) -> str:
        if type(value) is str and value in names:
            return names[value]
        text = node_name(value)
        return names.setdefault(text, text)

    def number(value: object, what: str, edge: Edge) -> Fraction:
        if type(value) is not str:
            return non_negative(value, f"the {what} of {edge_name(edge)}")
        if value not in numbers:
            try:
                numbers[value] = non_negative(value, what)
            except InputError:  # only now is it worth the time to word the place
                numbers[value] = _number(value, f"the {what} of {edge_name(edge)}")
        return numbers[value]

    edges: _Edges = []
    fees = {}
    for place, tail, head, cost, fee in listing.rows:
        try:
            edge = u, v = name(tail), name(head)
            if u == v:
                raise InputError(f"the graph has a cycle: {edge_name(edge)}")
            if fee not in _ABSENT:
                fees[len(edges)] = number(fee, "fee", edge)
            edges.append((u, v, number(cost, "cost", edge)))
        except InputError as error:
            causes = listing.notes if cost is None else ()  # it may be under an attribute passed over
            raise InputError("; note: ".join([f"{listing.unit} {place}: {error}", *causes])) from None
    return edges, fees, names


def _net_fees(
    graph: TaskGraph, edges: Sequence[tuple[str, str, Fraction]], fees: Mapping[int, Fraction]
) -> dict[Edge, Fraction]:
    """The fees on the edges kept. Of parallel edges she takes the one with the least cost plus fee."""
    costs = graph.edges
    charged = {edges[index][:2] for index, fee in fees.items() if fee}
    net: dict[Edge, Fraction] = {}
    for index, (u, v, cost) in enumerate(edges if charged else ()):
        if (edge := (u, v)) in charged and edge in costs:
            fee = fees.get(index, Fraction(0))
            if cost is not costs[edge]:
                fee += cost - costs[edge]
            net[edge] = min(fee, net[edge]) if edge in net else fee
    return {edge: fee for edge, fee in net.items() if fee}


def with_records(instance: Instance, listing: Listing) -> Instance:
    """With what else a counterexample may record: a `subgraph`, `choices`, `parameters` and a `walk`."""
    subgraph, choices = listing.attributes.get("subgraph"), listing.attributes.get("choices")
    parameters, walk = listing.records.get("parameters"), listing.records.get("walk")
    if not isinstance(walk, list | None):
        raise InputError(f'the walk is {shown(walk)}, not a list of nodes such as ["s", "t"]')
    if parameters is not None or walk is not None:
        nodes = None if walk is None else tuple(map(node_name, walk))
        instance = replace(instance, parameters={} if parameters is None else parameters, walk=nodes).exact()
    if subgraph is not None:
        instance = replace(instance, subgraph=_pairs(subgraph, "the subgraph", instance.graph))
    if choices is None:
        return instance
    if not isinstance(choices, dict):
        raise InputError(f"'choices' is {shown(choices)}, not an object with a list of edges for each name")
    picked = {name: _pairs(x, f"the choice {shown(name)}", instance.graph) for name, x in choices.items()}
    return replace(instance, choices=picked)


def _pairs(pairs: object, what: str, graph: TaskGraph) -> tuple[Edge, ...]:
    if not isinstance(pairs, list) or not all(isinstance(pair, list) and len(pair) == 2 for pair in pairs):
        raise InputError(f'{what} is {shown(pairs)}, not a list of edges such as [["s", "t"]]')
    edges = tuple((node_name(tail), node_name(head)) for tail, head in pairs)
    for edge in edges:
        if edge not in graph.edges:
            raise InputError(f"{what} has {edge_name(edge)}, which is not an edge of the graph")
    return edges
