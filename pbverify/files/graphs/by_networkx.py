"""Gephi's GEXF and Pajek's .net, which networkx reads for us by way of floats, and the formats it writes."""

from __future__ import annotations

import io
import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from decimal import Decimal
from typing import Any

import networkx as nx

from pbverify.errors import InputError
from pbverify.files.direction import UNDIRECTED
from pbverify.files.limits import check_edges
from pbverify.files.listing import Link, Listing, from_links, labelled
from pbverify.files.names import SETTINGS, cost_names, plain
from pbverify.model.instance import Instance
from pbverify.model.numbers import shown


def parse_gexf(text: str, cost: str | None) -> Listing:
    check_edges(text.count("<edge "))
    if "<!ENTITY" in text:
        raise InputError("XML entities are refused, as they can expand without bound")
    body = re.sub(r"\A\s*<\?xml[^>]*>", "", text)  # the text is decoded already
    graph = _read(lambda: nx.read_gexf(io.BytesIO(body.encode())), "GEXF")
    links = _links_of(graph)
    notes = _rounding_notes(text)
    # Gephi leaves out each weight that is 1, the format's default.
    bare = sum("weight" not in link[3] for link in links)
    costed = any(plain(name) == "cost" for link in links for name in link[3])
    if 0 < bare < len(links) and "weight" in cost_names(cost) and (cost or not costed):
        links = [(index, u, v, {"weight": "1", **data}) for index, u, v, data in links]
        notes.append(f"{bare} edge(s) with no weight have the weight 1, as in Gephi")
    nodes = {node: _as_texts(data) for node, data in graph.nodes(data=True)}
    listing = from_links(links, cost, {}, nodes.values(), unit="edge")
    labels = {node: data.get("label") for node, data in nodes.items()}
    return labelled(replace(listing, notes=[*notes, *listing.notes]), labels)


def parse_pajek(text: str, cost: str | None) -> Listing:
    arcs = max(text.rfind("*"), 0)
    check_edges(text.count("\n", arcs) - text.count("\n\n", arcs) - 1)
    lines = [line for line in map(str.strip, text.split("\n")) if line and not line.startswith("%")]
    text = re.sub(r"(?im)^\*(?:edges|arcs)\n(?=\*|\Z)", "", "\n".join(lines) + "\n")  # empty sections
    if re.search(r"(?im)^\*edges", text):
        raise InputError(f"{UNDIRECTED} ('*Arcs')")
    if other := re.search(r"(?im)^\*(?!(?:network|vertices|arcs)\b)\w*", text):
        raise InputError(f"the section {other[0]} is not read; list the edges under *Arcs")
    parts = re.search(r"(?im)^\*vertices.*\n((?:[^*].*\n)*+)\*arcs.*\n((?:[^*].*\n)*+)\Z", text)
    if not parts:
        raise InputError("it must have one section *Vertices, and then one section *Arcs")
    # networkx needs a line for each vertex, and igraph writes none for a vertex without a name.
    vertices = {end: f"{end} {end}" for arc in parts[2].splitlines() for end in arc.split()[:2]}
    vertices |= {words[0]: line for line in parts[1].splitlines() if len(words := line.split()) > 1}
    complete = "\n".join([f"*Vertices {len(vertices)}", *vertices.values(), "*Arcs", parts[2]])
    graph = _read(lambda: nx.parse_pajek(complete), "Pajek")
    if len(graph) < len(vertices):
        raise InputError("two vertices have the same label")
    on_nodes = [_as_texts(data) for _, data in graph.nodes(data=True)]
    listing = from_links(_links_of(graph), cost, {}, on_nodes, unit="edge")
    return replace(listing, nodes=set(graph), notes=[*listing.notes, *_rounding_notes(parts[2])])


def _read(reader: Callable[[], Any], format: str) -> Any:
    """The directed networkx graph that `reader` returns."""
    try:
        graph = reader()
    except MemoryError:
        raise
    except Exception as error:  # networkx reports a damaged file by whatever error it runs into
        if isinstance(error, nx.NetworkXError) and "undirected" in str(error).lower():
            raise InputError(UNDIRECTED) from None
        raise InputError(f"not valid {format} ({type(error).__name__}: {str(error)[:200]})") from None
    if not graph.is_directed():
        raise InputError(UNDIRECTED)
    return graph


def _rounding_notes(text: str) -> list[str]:
    """On the first number that a float cannot hold."""
    for digits in re.findall(r"(?<![\w.])(?=[\d.]{17})\d++(?:\.\d*+)?", text):
        if Decimal(digits) != Decimal(repr(float(digits))):
            return [f"numbers in this format are read as floats, so {shown(digits)} is rounded"]
    return []


def _links_of(graph: Any) -> list[Link]:
    default = graph.graph.get("edge_default", {})
    edges = enumerate(graph.edges(data=True), 1)
    return [(index, u, v, _as_texts(default | data)) for index, (u, v, data) in edges]


def _as_texts(attributes: Mapping[str, Any]) -> dict[str, Any]:
    return {
        str(key): repr(value) if type(value) in (int, float) else value for key, value in attributes.items()
    }


def render(instance: Instance, format: str) -> str:
    """GraphML or GML. A number is written as a string, since neither has a type for 1/3."""
    data = instance.to_json()
    graph: Any = nx.DiGraph(**{key: data[key] for key in SETTINGS if key in data})
    graph.add_nodes_from(map(str, instance.graph.nodes))
    for edge in data["edges"]:
        ends = edge.pop("source"), edge.pop("target")
        whole = {key: int(text) for key, text in edge.items() if format == "gml" and text.isdigit()}
        graph.add_edge(*ends, **edge | whole)
    stream = io.BytesIO()
    if format == "gml":
        nx.write_gml(graph, stream)
    else:
        nx.write_graphml_xml(graph, stream, named_key_ids=True)
    return stream.getvalue().decode()
