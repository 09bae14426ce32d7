"""The formats, and how a file's name or content tells which one it is."""

from __future__ import annotations

import re
from importlib import import_module
from pathlib import Path
from types import ModuleType

from pbverify.files.listing import Listing
from pbverify.model.instance import Instance

# Each module has `parse` and `render`, and is imported when a file needs it. One reads all tables, as
# their names often misstate the separator.
_MODULES = {
    "json": "graphs.json_format",
    "csv": "tables.edge_rows",
    "tsv": "tables.edge_rows",
    "edgelist": "tables.edge_rows",
    "graphml": "graphs.graphml",
    "gml": "graphs.gml",
    "dot": "graphs.dot",
}
FORMATS = tuple(_MODULES)
WRITTEN = tuple(name for name in FORMATS if name != "edgelist")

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
    return extension if extension in FORMATS else _OTHER_EXTENSIONS.get(extension)


def sniff(text: str) -> str:
    """The format by how `text` opens. What opens like no other is a table."""
    return next((name for name, opening in _OPENINGS.items() if re.match(opening, text)), "csv")


def parse(text: str, format: str, cost: str | None) -> Listing:
    listing: Listing = _module(format).parse(text, cost)
    return listing


def render(instance: Instance, format: str) -> str:
    options = {"separator": "\t"} if format == "tsv" else {}
    text: str = _module(format).render(instance, **options)
    return text


def _module(format: str) -> ModuleType:
    return import_module(f"pbverify.files.{_MODULES[format]}")
