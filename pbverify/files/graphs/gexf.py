"""Gephi's GEXF, read by networkx."""

from __future__ import annotations

import io
import re
from dataclasses import replace

import networkx as nx

from pbverify.errors import InputError
from pbverify.files.graphs.by_networkx import as_texts, links_of, read, rounding_notes
from pbverify.files.limits import check_edges
from pbverify.files.listing import Listing, from_links, labelled
from pbverify.files.names import cost_names, plain


def parse(text: str, cost: str | None) -> Listing:
    check_edges(text.count("<edge "))
    if "<!ENTITY" in text:
        raise InputError("XML entities are refused, as they can expand without bound")
    body = re.sub(r"\A\s*<\?xml[^>]*>", "", text)  # the text is decoded already
    graph = read(lambda: nx.read_gexf(io.BytesIO(body.encode())), "GEXF")
    links = links_of(graph)
    notes = rounding_notes(text)
    # Gephi leaves out each weight that is 1, the format's default.
    bare = sum("weight" not in link[3] for link in links)
    costed = any(plain(name) == "cost" for link in links for name in link[3])
    if 0 < bare < len(links) and "weight" in cost_names(cost) and (cost or not costed):
        links = [(index, u, v, {"weight": "1", **data}) for index, u, v, data in links]
        notes.append(f"{bare} edge(s) with no weight have the weight 1, as in Gephi")
    nodes = {node: as_texts(data) for node, data in graph.nodes(data=True)}
    listing = from_links(links, cost, {}, nodes.values(), unit="edge")
    labels = {node: data.get("label") for node, data in nodes.items()}
    return labelled(replace(listing, notes=[*notes, *listing.notes]), labels)
