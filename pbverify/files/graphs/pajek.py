"""Pajek's .net, read by networkx."""

from __future__ import annotations

import re
from dataclasses import replace

import networkx as nx

from pbverify.errors import InputError
from pbverify.files.direction import UNDIRECTED
from pbverify.files.graphs.by_networkx import as_texts, links_of, read
from pbverify.files.limits import foresee_edges
from pbverify.files.listing import Listing, from_links


def parse(text: str, cost: str | None) -> Listing:
    foresee_edges(text.count("\n") // 2)
    lines = [line for line in map(str.strip, text.split("\n")) if line and not line.startswith("%")]
    # networkx reads all that follows *Arcs as arcs, and needs a line for each vertex, which igraph omits.
    text = re.sub(r"(?im)^\*(?:edges|arcs|vertices \d+)\n(?=\*|\Z)", "", "\n".join(lines) + "\n")
    if re.search(r"(?im)^\*edges", text):
        raise InputError(f"{UNDIRECTED} ('*Arcs')")
    if other := re.search(r"(?im)^\*(?!(?:network|vertices|arcs)\b)\w*", text):
        raise InputError(f"the section {other[0]} is not read; list the edges under *Arcs")
    graph = read(lambda: nx.parse_pajek(text), "Pajek")
    declared = re.search(r"(?im)^\*vertices\s+0*(\d+)", text)
    if declared and declared[1] != str(sum("id" in data for _, data in graph.nodes(data=True))):
        raise InputError("two vertices have the same label")
    on_nodes = [as_texts(data) for _, data in graph.nodes(data=True)]
    return replace(from_links(links_of(graph), cost, {}, on_nodes, unit="edge"), nodes=set(graph))
