"""What the formats share that networkx reads for us. Their numbers pass through floats."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any

import networkx as nx

from pbverify.errors import InputError
from pbverify.files.direction import UNDIRECTED
from pbverify.files.listing import Link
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
