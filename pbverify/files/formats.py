"""The formats, and how a file's name or content tells which one it is."""

from __future__ import annotations

import re
from importlib import import_module
from pathlib import Path
from types import ModuleType

from pbverify.errors import InputError
from pbverify.files.listing import Listing
from pbverify.model.instance import Instance

# Each module has `parse` or `parse_FORMAT`, and `render` if we write the format. It is imported when needed.
# One reads all tables, as their names often misstate the separator.
TABLES = ("csv", "tsv", "edgelist")
_MODULES = {
    "json": "graphs.json_format",
    **dict.fromkeys(TABLES, "tables.edge_rows"),
    **{name: f"graphs.{name}" for name in ("graphml", "gml", "dot")},
    **dict.fromkeys(("gexf", "pajek"), "graphs.by_networkx"),
}
FORMATS = tuple(_MODULES)
WRITTEN = ("json", "csv", "tsv", "graphml", "gml", "dot")

_OTHER_EXTENSIONS = {"gv": "dot", "tab": "tsv", "edges": "edgelist"}
_GAP = r"(?:\s++|#.*+|//.*+|/\*(?s:.*?)\*/)*+"
_PROLOGUE = r"(?:\s++|<\?[^>]*+>|<!--(?s:.*?)-->)*+"
_OPENINGS = {
    "json": r'\s*+(?:\{|\[\s*+[\[{"\]])',
    "gexf": rf"{_PROLOGUE}<gexf\s",
    "graphml": r"\s*+<(?:[?!]|(?:\w+:)?(?:graphml|graph|gexf|html|table|svg)\b)",
    "dot": rf'(?i){_GAP}(?:strict\b{_GAP})?(?:di)?graph\b{_GAP}(?:"(?:[^"\\]|\\.)*+"|[\w.]++)?{_GAP}\{{',
    "gml": rf'{_GAP}(?:(?!graph\b)\w++\s++(?:"[^"]*+"|[\d.]++){_GAP})*+graph{_GAP}\[',
    "pajek": r"(?i)(?:\s++|%.*+|\*network.*+)*+\*vertices\s+\d",
}
# Formats that are not read, and whose lines could pass for a table of other edges.
_FOREIGN = {
    r"(?i)%%?MatrixMarket": "a Matrix Market file; save the edges as a table of source, target and cost",
    r"#.*\n# GMT .*\n#.*\n": "an adjacency list from networkx; save the graph with write_edgelist",
    r"(?:# \S+\n(?:[^\s,;|#]+(?: [\d.e+-]+)?\n)++){2}": "an LGL file; save the graph as GraphML",
    r"(?:#.*\n)*+LEDA\.GRAPH": "a LEDA file; save the graph as GraphML",
    r"(?i)nodedef>": "a GDF file; save the graph as GraphML or GEXF",
    r"(?i)dl[\s,]+n\s*=": "a UCINET DL file; save the graph as GraphML",
    r"(?:c .*\n|c\n)*+p (?:sp|max|min|edge) \d+ \d+\n": "a DIMACS file; save the graph as GraphML",
}


def format_of(path: str | Path) -> str | None:
    """The format that the extension names, if it names one."""
    extension = Path(path).suffix[1:].lower()
    return extension if extension in FORMATS else _OTHER_EXTENSIONS.get(extension)


def candidates(text: str, path: str | Path) -> list[str]:
    """The formats to try. How `text` opens counts for more than the extension, and a table has no opening."""
    named = format_of(path)
    opens_as = next((name for name, opening in _OPENINGS.items() if re.match(opening, text)), None)
    if opens_as:
        return [opens_as, named] if named in TABLES else [opens_as]
    for opening, kind in _FOREIGN.items():
        if re.match(opening, text):
            raise InputError(f"it is {kind}")
    if Path(path).suffix.lower() == ".sif":
        raise InputError("it is a SIF file, which holds no costs; save the network as GraphML")
    return [named or "csv"] if named in (None, *TABLES) else [str(named), "csv"]


def parse(text: str, format: str, cost: str | None) -> Listing:
    module = _module(format)
    listing: Listing = (getattr(module, f"parse_{format}", None) or module.parse)(text, cost)
    return listing


def render(instance: Instance, format: str) -> str:
    if format in ("graphml", "gml"):
        from pbverify.files.graphs import by_networkx

        return by_networkx.render(instance, format)
    options = {"separator": "\t"} if format == "tsv" else {}
    text: str = _module(format).render(instance, **options)
    return text


def _module(format: str) -> ModuleType:
    return import_module(f"pbverify.files.{_MODULES[format]}")
