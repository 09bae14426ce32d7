"""GraphML. networkx's reader turns decimals into floats and tells no lines, so this one sits on expat."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NoReturn
from xml.parsers import expat

from pbverify.errors import InputError
from pbverify.files.direction import UNDIRECTED, drawn_as
from pbverify.files.limits import check_edges, check_nesting
from pbverify.files.listing import Link, Listing, from_links, labelled
from pbverify.files.nodes import are_generated
from pbverify.model.numbers import shown


def parse(text: str, cost: str | None) -> Listing:
    check_edges(text.count("<edge "))
    reader = _Reader(text)
    links = reader.links
    if default := reader.defaults["all"] | reader.defaults["edge"]:
        links = [(line, u, v, {**default, **data}) for line, u, v, data in links]
    attributes = reader.defaults["graph"] | reader.attributes
    listing = from_links(links, cost, attributes, [reader.defaults["node"], *reader.on_nodes.values()])
    name = _label_name(reader.on_nodes.values())
    labels = {node: reader.on_nodes.get(node, {}).get(name) for node in reader.nodes}
    # networkx numbers its keys and shows a node's id. The other tools show its label.
    from_networkx = any(re.fullmatch(r"d\d+", key) and known == name for key, known in reader.names.items())
    return labelled(listing, labels, rename=not from_networkx or are_generated(labels))


def _label_name(nodes: Iterable[dict[str, str]]) -> str:
    """The attribute by which yEd, Gephi, or Cytoscape and igraph name the nodes."""
    names = {name.lower(): name for data in nodes for name, value in data.items() if value}
    usual = ("nodelabel", "label", "name", "v_name", "shared name")
    return next((names[key] for key in usual if key in names), "")


@dataclass(slots=True)
class _Element:
    tag: str
    attributes: dict[str, str]
    line: int
    text: list[str] = field(default_factory=list)
    data: dict[str, str] = field(default_factory=dict)


class _Reader:
    def __init__(self, text: str) -> None:
        self.links: list[Link] = []
        self.nodes: list[str] = []
        self.on_nodes: dict[str, dict[str, str]] = {}
        self.attributes: dict[str, str] = {}
        self.defaults: dict[str, dict[str, str]] = {"all": {}, "node": {}, "edge": {}, "graph": {}}
        self.names: dict[str, str] = {}
        self._open: list[_Element] = []
        self._graphs = 0
        body = text.lstrip()  # XML allows nothing before its declaration
        self._skipped = text.count("\n", 0, len(text) - len(body))
        parser = self._parser = expat.ParserCreate()
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = lambda text: self._open[-1].text.append(text)
        parser.EntityDeclHandler = parser.SkippedEntityHandler = self._entity
        try:
            parser.Parse(body, True)
        except expat.ExpatError as error:
            self._fail(f"not valid XML ({expat.ErrorString(error.code)})", error.lineno + self._skipped)

    def _line(self) -> int:
        return self._parser.CurrentLineNumber + self._skipped

    def _fail(self, message: str, line: int | None = None) -> NoReturn:
        raise InputError(f"line {line or self._line()}: {message}") from None

    def _entity(self, name: str, *_: object) -> NoReturn:
        self._fail(f"the XML entity {shown(name)} is refused, as entities can expand without bound")

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(":")[2]
        if not self._open and tag != "graphml":
            self._fail(f"this is XML of the kind {shown(tag)}, not GraphML; save the graph as GraphML")
        if tag == "hyperedge":
            self._fail("a task graph has no hyperedges")
        if tag == "graph" and len(self._open) == 1:
            self._graphs += 1
            if self._graphs > 1:
                self._fail("a second graph starts here; a file holds one")
        self._open.append(_Element(tag, attributes, self._line()))
        check_nesting(len(self._open))

    def _end(self, _: str) -> None:
        element = self._open.pop()
        tag, attributes = element.tag, element.attributes
        if tag == "data":
            self._data(attributes.get("key", ""), "".join(element.text).strip())
        elif tag == "edge":
            self._edge(element)
        elif tag == "node":
            self.nodes.append(attributes.get("id", ""))
            if element.data:
                self.on_nodes[self.nodes[-1]] = element.data
        elif tag == "default":
            self._open[-1].data[tag] = "".join(element.text).strip()
        elif tag == "key":
            key = attributes.get("id", "")
            name = self.names[key] = attributes.get("attr.name", key)
            if "default" in element.data:
                self.defaults.setdefault(attributes.get("for", "all"), {})[name] = element.data["default"]
        elif tag in ("NodeLabel", "EdgeLabel") and (label := "".join(element.text).strip()):
            self._owner().data.setdefault("label" if tag == "EdgeLabel" else tag, label)
        elif tag == "Arrows":
            at_tail, at_head = (attributes.get(end, "none") != "none" for end in ("source", "target"))
            self._owner().data["dir"] = drawn_as(at_tail=at_tail, at_head=at_head)
        elif tag in ("graph", "graphml") and len(self._open) <= 1:
            self.attributes |= element.data

    def _owner(self) -> _Element:
        """The node or edge that yEd's drawing is part of."""
        return next((item for item in reversed(self._open) if item.tag in ("node", "edge")), self._open[-1])

    def _data(self, key: str, value: str) -> None:
        name = self.names.get(key, key)
        if self._open[-1].data.setdefault(name, value) != value:
            self._fail(f"{shown(name)} is given twice")

    def _edge(self, edge: _Element) -> None:
        usual = "false" if self._open[-1].attributes.get("edgedefault") == "undirected" else "true"
        if edge.attributes.get("directed", usual) not in ("true", "1"):
            self._fail(UNDIRECTED, edge.line)
        tail, head = edge.attributes.get("source"), edge.attributes.get("target")
        self.links.append((edge.line, tail, head, edge.data))
