"""Our instance format and networkx's node-link JSON. Ours is node-link data with the settings on top."""

from __future__ import annotations

import json
from dataclasses import replace
from typing import Any

from pbverify.errors import InputError
from pbverify.files.direction import UNDIRECTED, refuse_undirected
from pbverify.files.graphs.json_shapes import as_matrix, as_node_link, as_record
from pbverify.files.graphs.json_text import load
from pbverify.files.listing import Link, Listing, from_links, labelled
from pbverify.files.names import SETTINGS, cost_names, end_columns, find, listed, plain, refuse_misspelt
from pbverify.files.nodes import node_name
from pbverify.model.instance import FORMAT, Instance
from pbverify.model.numbers import shown

_STRUCTURE = ("format", "edges", "links", "nodes", "graph", "directed", "multigraph")
_RECORDS: tuple[str, ...] = ("parameters", "walk")
_WRAPPERS = ("instance", "counterexample")  # what --json prints can be read back


def parse(text: str, cost: str | None) -> Listing:
    data = load(text)
    if isinstance(data, dict) and "edges" not in data and "links" not in data:
        data = next((data[key] for key in _WRAPPERS if isinstance(data.get(key), dict)), data)
    if cost is None and (listing := as_matrix(data)):
        return listing
    cytoscape = isinstance(data, list) or "elements" in data
    data = as_node_link(data)
    attributes = _attributes(data)
    is_ours = "format" in data or "claim" in data  # another tool may mean something else by these words
    records = {key: attributes.pop(key) for key in _RECORDS if is_ours and key in data}
    edges = _edge_list(data)
    tail, head, cost, notes = _keys(edges, cost)
    links = _links(edges, tail, head, attributes.pop("edge_default", None))
    nodes = _nodes(data.get("nodes"), links)
    listing = from_links(links, cost, attributes, nodes.values(), ends=(tail, head), unit="edge")
    taken = f"edges from {shown(tail)} to {shown(head)}, {listing.taken}"
    listing = replace(listing, taken=taken, notes=[*notes, *listing.notes], records=records)
    labels = {name: node.get("name", node.get("label")) for name, node in nodes.items()}
    # networkx shows a node's id, and Cytoscape its name.
    rename = bool(nodes) and (cytoscape or not any("id" in node for node in nodes.values()))
    if rename:
        links[:] = [(index, node_name(u), node_name(v), edge) for index, u, v, edge in links]
    return labelled(listing, {k: v if isinstance(v, str) else None for k, v in labels.items()}, rename=rename)


def render(instance: Instance) -> str:
    """One setting or edge a line."""
    data = instance.to_json()
    encode = json.JSONEncoder(ensure_ascii=False).encode
    edges = ",\n".join(f"    {encode(edge)}" for edge in data.pop("edges"))
    settings = "".join(f"  {encode(key)}: {encode(value)},\n" for key, value in data.items())
    return f'{{\n{settings}  "edges": [\n{edges}\n  ]\n}}\n'


def _attributes(data: dict[str, Any]) -> dict[str, Any]:
    """The graph's own, from the top level and from 'graph'."""
    if data.get("format", str(FORMAT)) not in (str(FORMAT), f"{FORMAT}.0"):
        raise InputError(f"its format is {shown(data['format'])}; this version reads format {FORMAT}")
    if data.get("directed", True) is False:
        raise InputError(UNDIRECTED)
    if data.get("directed", True) is not True:
        raise InputError(f"'directed' is {shown(data['directed'])}, not true or false")
    if isinstance(data.get("options"), dict):  # graphology, and so Gephi Lite
        refuse_undirected(data["options"])
    graph = data.get("graph") or {}
    if isinstance(graph, list) and all(type(p) is list and len(p) == 2 and type(p[0]) is str for p in graph):
        graph = dict(graph)  # networkx's adjacency and Cytoscape data
    if not isinstance(graph, dict):
        raise InputError(f"'graph' is {shown(graph)}, not an object")
    own = {key: value for key, value in data.items() if key not in _STRUCTURE}
    for key in SETTINGS:
        if key in own and graph.get(key, own[key]) != own[key]:
            raise InputError(f"'{key}' is given twice, as {shown(own[key])} and as {shown(graph[key])}")
    refuse_misspelt(own, ["format"])
    return graph | own


def _edge_list(data: dict[str, Any]) -> list[Any]:
    key = find(["edges", "links"], data)
    if key is None:
        raise InputError("it has no 'edges'" + (f", only {listed(data)}" if data else ""))
    edges = data[key]
    if not isinstance(edges, list):
        raise InputError(f"'{key}' is {shown(edges)}, not a list")
    return [as_record(edge) for edge in edges] if edges and as_record(edges[0]) is not edges[0] else edges


def _keys(edges: list[Any], cost: str | None) -> tuple[str, str, str | None, list[str]]:
    """The keys of an edge's ends, named as the columns of a table are; that of the cost; and any note."""
    keys = list(edges[0]) if edges and isinstance(edges[0], dict) else []
    tails, heads = end_columns(keys)
    if "source" in keys and "target" in keys:
        return "source", "target", cost, []
    if len(tails) == len(heads) == 1:
        return keys[tails[0]], keys[heads[0]], cost, []
    if len(keys) != 3 or tails or heads:
        return "source", "target", cost, []
    third = next((key for key in keys if plain(key) in cost_names(cost)), keys[2])
    tail, head = (key for key in keys if key != third)
    return tail, head, cost or third, [f"edges lead from {tail!r} to {head!r}, at the cost {third!r}"]


def _links(edges: list[Any], tail: str, head: str, default: object) -> list[Link]:
    links: list[Link] = []
    for index, edge in enumerate(edges, 1):
        if not isinstance(edge, dict) or tail not in edge or head not in edge:
            raise InputError(f"edge {index}: {shown(edge)} is not an object with a {tail!r} and a {head!r}")
        attributes = default | edge if default and isinstance(default, dict) else edge
        links.append((index, edge[tail], edge[head], attributes))
    return links


def _nodes(listed_nodes: object, links: list[Link]) -> dict[str, dict[str, Any]]:
    """The declared nodes. Edges refer to their ids; where they have none, to their names or positions."""
    if isinstance(listed_nodes, dict):
        return {name: as_record(node) for name, node in listed_nodes.items() if isinstance(node, dict)}
    if not isinstance(listed_nodes, list):
        return {}
    records = [as_record(node) for node in listed_nodes if isinstance(node, dict)]
    nodes = {node_name(node["id"]): node for node in records if "id" in node}
    if not nodes:
        for key in ("key", "name"):
            nodes = {node[key]: node for node in records if isinstance(node.get(key), str)}
            if nodes and all(type(end) is str and end in nodes for link in links for end in link[1:3]):
                return nodes
        nodes = {str(position): node for position, node in enumerate(records)}
    for index, *ends, _ in links if nodes else ():
        for end in ends:
            if end and (end if type(end) is str else node_name(end)) not in nodes:
                raise InputError(f"edge {index}: {shown(end)} is not the id of any of the 'nodes'")
    return nodes
