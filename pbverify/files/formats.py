"""The formats, and how a file's name or content tells which one it is."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

from pbverify.files import dot, gml, graphml, json_format, table
from pbverify.files.listing import Listing
from pbverify.model.instance import Instance

PARSERS: dict[str, Callable[[str, str | None], Listing]] = {
    "json": json_format.parse,
    "csv": table.parse,  # a table's name often misstates its separator, so the content decides
    "tsv": table.parse,
    "edgelist": table.parse,
    "graphml": graphml.parse,
    "gml": gml.parse,
    "dot": dot.parse,
}
RENDERERS: dict[str, Callable[[Instance], str]] = {
    "json": json_format.render,
    "csv": table.render,
    "tsv": partial(table.render, separator="\t"),
    "graphml": graphml.render,
    "gml": gml.render,
    "dot": dot.render,
}

_OTHER_EXTENSIONS = {"gv": "dot", "tab": "tsv", "edges": "edgelist"}
_GAP = r"(?:\s++|#.*+|//.*+|/\*(?s:.*?)\*/)*+"
_OPENINGS = {
    "json": r'\s*+(?:\{|\[\s*+[\[{"\]])',
    "graphml": r"\s*+<(?:[?!]|(?:\w+:)?(?:graphml|gexf|html|svg)\b)",
    "dot": rf'(?i){_GAP}(?:strict\b{_GAP})?(?:di)?graph\b{_GAP}(?:"(?:[^"\\]|\\.)*+"|[\w.]++)?{_GAP}\{{',
    "gml": rf'{_GAP}(?:(?!graph\b)\w++\s++(?:"[^"]*+"|[\d.]++){_GAP})*+graph{_GAP}\[',
}


def format_of(path: str | Path) -> str | None:
    """The format that the extension names, if it names one."""
    extension = Path(path).suffix[1:].lower()
    return extension if extension in PARSERS else _OTHER_EXTENSIONS.get(extension)


def sniff(text: str) -> str:
    """The format by how `text` opens. What opens like no other is a table."""
    return next((name for name, opening in _OPENINGS.items() if re.match(opening, text)), "csv")
