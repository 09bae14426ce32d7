"""The formats that networkx reads for us, whose numbers pass through floats, and those that it writes."""

from __future__ import annotations

import io
import re
from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any

import networkx as nx

from pbverify.errors import InputError
from pbverify.files.direction import UNDIRECTED
from pbverify.files.listing import Link
from pbverify.files.names import SETTINGS
from pbverify.model.instance import Instance
from pbverify.model.numbers import shown


def read(reader: Callable[[], Any], format: str) -> Any:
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


def rounding_notes(text: str) -> list[str]:
    """On the first number that a float cannot hold."""
    for digits in re.findall(r"(?<![\w.])(?=[\d.]{17})\d++(?:\.\d*+)?", text):
        if Decimal(digits) != Decimal(repr(float(digits))):
            return [f"numbers in this format are read as floats, so {shown(digits)} is rounded"]
    return []


def links_of(graph: Any) -> list[Link]:
    default = graph.graph.get("edge_default", {})
    edges = enumerate(graph.edges(data=True), 1)
    return [(index, u, v, as_texts(default | data)) for index, (u, v, data) in edges]


def as_texts(attributes: Mapping[str, Any]) -> dict[str, Any]:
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
