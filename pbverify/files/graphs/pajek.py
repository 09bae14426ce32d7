"""Pajek's .net, read by networkx."""

from __future__ import annotations

import re
from dataclasses import replace

import networkx as nx

from pbverify.errors import InputError
from pbverify.files.direction import UNDIRECTED
from pbverify.files.graphs.by_networkx import as_texts, links_of, read, rounding_notes
from pbverify.files.limits import check_edges
from pbverify.files.listing import Listing, from_links


def parse(text: str, cost: str | None) -> Listing:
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
    graph = read(lambda: nx.parse_pajek(complete), "Pajek")
    if len(graph) < len(vertices):
        raise InputError("two vertices have the same label")
    on_nodes = [as_texts(data) for _, data in graph.nodes(data=True)]
    listing = from_links(links_of(graph), cost, {}, on_nodes, unit="edge")
    return replace(listing, nodes=set(graph), notes=[*listing.notes, *rounding_notes(parts[2])])
