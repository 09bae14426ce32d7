"""What every reader hands over, and the one way from there to an instance."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

from pbverify.errors import InputError
from pbverify.files.limits import check_edges
from pbverify.files.names import SETTINGS, cost_and_fee, find, refuse_misspelt
from pbverify.model.bias import BiasSet, as_biases, as_model
from pbverify.model.graph import Edge, TaskGraph, edge_name
from pbverify.model.instance import Instance
from pbverify.model.numbers import non_negative, shown

Row = tuple[int, Any, Any, Any, Any]  # place, tail, head, cost and fee, all unchecked
Link = tuple[int, Any, Any, Mapping[str, Any]]  # place, tail, head and attributes

UNDIRECTED = "the graph is undirected; a task graph needs directed edges"


@dataclass(frozen=True)
class Listing:
    """A file's content. `attributes` are the graph's own, and `unit` is what the places of `rows` count."""

    rows: Iterable[Row]
    attributes: Mapping[str, Any] = field(default_factory=dict)
    nodes: Collection[str] = ()
    unit: str = "line"
    notes: Sequence[str] = ()


def rows_of(links: Sequence[Link], cost: str | None, structural: Collection[str] = ()) -> Iterable[Row]:
    """Pick cost and fee from each edge's attributes. One attribute is the cost throughout the file."""
    check_edges(len(links))
    if not links:
        return []
    names = {name: None for link in links for name in link[3] if name not in structural}
    cost, fee = cost_and_fee(names, cost)
    return ((place, u, v, data.get(cost), fee and data.get(fee)) for place, u, v, data in links)


def labelled(listing: Listing, labels: Mapping[str, str | None]) -> Listing:
    """Call the nodes by their labels instead of their ids, if every node has a label of its own."""
    names = {node: label for node, label in labels.items() if label}
    taken = set(names.values())
    if len(taken) < len(labels):
        notes = ["the nodes are named by their ids, as their labels are not all there and distinct"]
        return replace(listing, nodes=labels, notes=notes if names else [])
    attributes = dict(listing.attributes)
    for role in ("source", "target"):
        if isinstance(end := attributes.get(role), str) and end not in taken:
            attributes[role] = names.get(end, end)
    rows = ((place, names.get(u, u), names.get(v, v), cost, fee) for place, u, v, cost, fee in listing.rows)
    return Listing(rows, attributes, taken)


def build(listing: Listing, source: str | None, target: str | None) -> Instance:
    """Check every value. `source` and `target` override the file's."""
    settings = _settings(listing.attributes)
    edges, fees = _edges(listing)
    graph = TaskGraph(
        edges,
        source=_end(settings.get("source") if source is None else source, "s", listing.nodes),
        target=_end(settings.get("target") if target is None else target, "t", listing.nodes),
    )
    graph.notes = (*listing.notes, *graph.notes)
    return Instance(
        graph,
        _biases(settings["bias"]) if "bias" in settings else None,
        as_model(str(settings.get("model", "uncertain")).strip().lower()),
        _net_fees(graph, edges, fees),
        non_negative(settings["reward"], "the reward") if "reward" in settings else None,
    )


def node_name(value: object) -> str:
    """Every node is named by a string. networkx saves the node (0, 1) as a list."""
    if value is None or value == "":
        raise InputError("a node's name is missing")
    if isinstance(value, list):
        return f"({', '.join(map(node_name, value))})"
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise InputError(f"{shown(value)} is not a node's name")
    name = str(value)
    if not name.isascii() and any("\ud800" <= letter <= "\udfff" for letter in name):
        raise InputError(f"the name {shown(name)} is not valid Unicode")
    return name


def _settings(attributes: Mapping[str, Any]) -> dict[str, Any]:
    keys = {name: find([name], attributes) for name in SETTINGS}
    ignored = [key for key in attributes if key not in keys.values()]
    refuse_misspelt(ignored, [*(name for name, key in keys.items() if key is None), "fee"])
    return {name: attributes[key] for name, key in keys.items() if key and attributes[key] not in (None, "")}


def _end(given: object, usual: str, declared: Collection[str]) -> str | None:
    if given is None:  # a "t" with no edge is still the target, and another node must not stand in
        return usual if usual in declared else None
    return node_name(given)


def _biases(value: object) -> BiasSet:
    if isinstance(value, list) and all(isinstance(part, str) for part in value):
        return as_biases(",".join(value) or [])
    if not isinstance(value, str):
        raise InputError(f'the bias is {shown(value)}, not a bias set such as "1/4..1/2,1"')
    return BiasSet.parse(value)


def _edges(listing: Listing) -> tuple[list[tuple[str, str, Fraction]], dict[int, Fraction]]:
    """The edges, and the fees by position. Names and numbers repeat, so each is checked and stored once."""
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
            numbers[value] = non_negative(value, f"the {what} of {edge_name(edge)}")
        return numbers[value]

    edges: list[tuple[str, str, Fraction]] = []
    fees = {}
    for place, tail, head, cost, fee in listing.rows:
        try:
            edge = u, v = name(tail), name(head)
            if u == v:
                raise InputError(f"the graph has a cycle: {edge_name(edge)}")
            if fee is not None and fee != "":
                fees[len(edges)] = number(fee, "fee", edge)
            edges.append((u, v, number(cost, "cost", edge)))
        except InputError as error:
            raise InputError(f"{listing.unit} {place}: {error}") from None
    return edges, fees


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
