"""Graphviz's DOT. pydot leaves chains, subgraphs and defaults unresolved, so this parser is our own."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace
from itertools import pairwise, product
from typing import NoReturn

from pbverify.errors import InputError
from pbverify.files.direction import UNDIRECTED
from pbverify.files.graphs.dot_tokens import END, NAME, quoted, tokens
from pbverify.files.limits import check_edges, check_nesting
from pbverify.files.listing import Link, Listing, from_links, labelled
from pbverify.files.names import SETTINGS
from pbverify.files.nodes import are_generated
from pbverify.model.instance import Instance
from pbverify.model.numbers import shown


def parse(text: str, cost: str | None) -> Listing:
    check_edges(text.count("->"))
    parser = _Parser(text)
    root = parser.graph()
    listing = from_links(parser.links, cost, root.attributes, [*parser.on_nodes.values(), *parser.unread])
    if not any("label" in data or "name" in data for data in parser.on_nodes.values()):
        return replace(listing, nodes=root.nodes)
    labels = {node: _label(node, parser.on_nodes.get(node, {})) for node in root.nodes}
    return labelled(listing, labels, rename=are_generated(labels))


def _label(node: str, attributes: dict[str, str]) -> str:
    """What Graphviz shows for the node, or igraph's name for it. Lines below the id only annotate it."""
    lines = re.split(
        r"\\[nlr]|\n", attributes.get("label", attributes.get("name", node)).replace("\\N", node)
    )
    return node if lines[0] == node else " ".join(lines).strip() or node


def render(instance: Instance) -> str:
    """The data alone; `pbverify.report.pictures.drawing` draws."""
    data = instance.to_json()
    lines = [f"{key}={quoted(data[key])}" for key in SETTINGS if key in data]
    for edge in data["edges"]:
        numbers = {key: edge[key] for key in ("cost", "fee") if key in edge}
        numbers["label"] = " + ".join(numbers.values())
        attributes = ", ".join(f"{key}={quoted(text)}" for key, text in numbers.items())
        lines.append(f"{quoted(edge['source'])} -> {quoted(edge['target'])} [{attributes}]")
    return "digraph {\n" + "".join(f"  {line};\n" for line in lines) + "}\n"


@dataclass
class _Scope:
    """The graph or a subgraph, with the edge defaults that it sets itself."""

    defaults: dict[str, str] = field(default_factory=dict)
    attributes: dict[str, str] = field(default_factory=dict)
    nodes: dict[str, None] = field(default_factory=dict)
    subgraphs: dict[str, _Scope] = field(default_factory=dict)


class _Parser:
    def __init__(self, text: str) -> None:
        self.links: list[Link] = []
        self.on_nodes: dict[str, dict[str, str]] = {}
        self.unread: list[dict[str, str]] = []  # the nodes' defaults, and what subgraphs set
        self._tokens = tokens(text)
        self._kind, self._text, self._line = next(self._tokens)
        self._scopes: list[_Scope] = []
        self._strict = False
        self._known: dict[tuple[str, str, str], dict[str, str]] = {}

    def graph(self) -> _Scope:
        self._strict = self._accept("strict")
        if self._kind == "graph":
            self._fail(f"{UNDIRECTED} ('digraph')")
        self._expect("digraph")
        self._accept(NAME)
        root = self._body(_Scope())
        self._accept(";")
        self._expect(END)
        return root

    def _fail(self, message: str) -> NoReturn:
        raise InputError(f"line {self._line}: {message}")

    def _accept(self, kind: str) -> bool:
        if self._kind != kind:
            return False
        self._kind, self._text, self._line = next(self._tokens)
        return True

    def _expect(self, kind: str) -> str:
        text = self._text
        if not self._accept(kind):
            wanted = kind if kind in (NAME, END) else shown(kind)
            self._fail(f"expected {wanted}, found {END if self._kind == END else shown(text)}")
        return text

    def _body(self, scope: _Scope) -> _Scope:
        self._scopes.append(scope)
        check_nesting(len(self._scopes))
        self._expect("{")
        while self._kind not in ("}", END):
            if not self._accept(";"):
                self._statement(scope)
        self._expect("}")
        return self._scopes.pop()

    def _statement(self, scope: _Scope) -> None:
        for keyword, settings in (("graph", scope.attributes), ("edge", scope.defaults), ("node", {})):
            if self._accept(keyword):
                settings.update(self._attributes())
                self.unread += [settings] * (keyword == "node")
                return
        first = self._expect(NAME) if self._kind == NAME else None
        if first is not None and self._accept("="):
            scope.attributes[first] = self._expect(NAME)
            return
        groups, lines = [self._group(first)], []
        while self._kind == "->":
            lines.append(self._line)
            self._accept("->")
            groups.append(self._group(None))
        if self._kind == "--":
            self._fail(f"{UNDIRECTED} ('->')")
        own = self._attributes()
        for node in groups[0] if own and not lines else ():
            self.on_nodes.setdefault(node, {}).update(own)
        data = {key: value for outer in self._scopes for key, value in outer.defaults.items()} | own
        for line, (tails, heads) in zip(lines, pairwise(groups), strict=True):
            check_edges(len(self.links) + len(tails) * len(heads))
            for tail, head in product(tails, heads):
                if self._strict or "key" in own:
                    self._unique_edge((line, tail, head, data), own)
                else:
                    self.links.append((line, tail, head, data))  # the edges of a statement share their data

    def _unique_edge(self, link: Link, own: dict[str, str]) -> None:
        """In a strict graph, or under the same key, naming an edge again changes it."""
        line, tail, head, data = link
        key = (tail, head, "" if self._strict else own["key"])
        if key in self._known:
            self._known[key].update(own)
        else:
            self._known[key] = dict(data)
            self.links.append((line, tail, head, self._known[key]))

    def _group(self, first: str | None) -> dict[str, None]:
        """The nodes at one end of an edge: a subgraph's, or a list whose `first` may be read already."""
        scope = self._scopes[-1]
        if first is None and self._kind in ("subgraph", "{"):
            inner = _Scope()
            if self._accept("subgraph") and self._kind == NAME:
                inner = scope.subgraphs.setdefault(self._expect(NAME), inner)
            nodes = self._body(inner).nodes
            self.unread.append(inner.attributes)
        else:
            nodes = {}
            while not nodes or self._accept(","):
                nodes[self._expect(NAME) if nodes or first is None else first] = None
                while self._accept(":"):  # a port only says where the arrow touches the node
                    self._expect(NAME)
        scope.nodes.update(nodes)
        return nodes

    def _attributes(self) -> dict[str, str]:
        attributes = {}
        while self._accept("["):
            while not self._accept("]"):
                key = self._expect(NAME)
                self._expect("=")
                attributes[key] = self._expect(NAME)
                if not self._accept(","):
                    self._accept(";")
        return attributes
