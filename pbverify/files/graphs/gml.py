"""GML. networkx's reader turns decimals into floats and refuses parallel edges, so this one is our own."""

from __future__ import annotations

import re
from collections.abc import Iterator
from html import unescape
from typing import Any

from pbverify.errors import InputError
from pbverify.files.direction import UNDIRECTED, drawn_as
from pbverify.files.limits import check_edges, check_nesting
from pbverify.files.listing import Link, Listing, from_links, labelled
from pbverify.model.numbers import shown

_SKIP = r"(?:\s++|#.*+)*+"
_ITEM = re.compile(rf'{_SKIP}(?:(\])|([^\W\d]\w*+){_SKIP}(?:(\[)|"([^"]*+)"|([^\s\[\]"#]++))|(\S.*)|\Z)')
_ENTITY = re.compile(r"&(?:#(\d{1,6})|#x[\da-fA-F]{1,6}|\w{1,30});")

_WANTED = (["graph"], ["graph", "node"], ["graph", "edge"])
_Block = tuple[int, str, dict[str, Any]]  # its line, its key and its members


def parse(text: str, cost: str | None) -> Listing:
    check_edges(text.count("edge [") or text.count("edge\n"))
    links: list[Link] = []
    labels: dict[str, str | None] = {}
    on_nodes = []
    graph = None
    for line, key, members in _blocks(text):
        if key == "graph":
            if graph is not None:
                raise InputError(f"line {line}: a second graph starts here; a file holds one")
            each_directed = links and all(link[3].get("directed") == "1" for link in links)  # as Gephi has it
            if members.get("directed") != "1" and not each_directed:
                raise InputError(f"line {line}: {UNDIRECTED} ('directed 1')")
            graph = members | {"directed": "1"}
        elif key == "edge":
            ends = [_single(members.pop(end, None), end, line) for end in ("source", "target")]
            if "graphics" in members:
                members |= _arrows(members["graphics"])
            links.append((line, ends[0], ends[1], members))
        else:
            node = _single(members.get("id"), "id", line)
            if node in labels:
                raise InputError(f"line {line}: a second node has the id {shown(node)}")
            label = members.get("label", members.get("name"))  # igraph writes "name"
            labels[node] = label if isinstance(label, str) else None
            if len(members) > 1 + (label is not None):
                on_nodes.append(members)
    if graph is None:
        raise InputError("it has no 'graph [ ... ]'")
    for line, tail, head, _ in links if labels else ():
        if tail not in labels or head not in labels:
            raise InputError(f"line {line}: no node has the id {shown(head if tail in labels else tail)}")
    return labelled(from_links(links, cost, graph, on_nodes), labels)


def _unquoted(text: str) -> str:
    return _ENTITY.sub(lambda match: chr(int(match[1])) if match[1] else unescape(match[0]), text)


def _arrows(graphics: object) -> dict[str, str]:
    """How yEd draws the edge, if it says."""
    if not isinstance(graphics, dict) or not graphics.keys() & {"sourceArrow", "arrow"}:
        return {}
    arrow = graphics.get("arrow")
    at_tail = graphics.get("sourceArrow", "none") != "none" or arrow in ("first", "both")
    at_head = graphics.get("targetArrow", "none") != "none" or arrow in ("last", "both")
    return {"dir": drawn_as(at_tail=at_tail, at_head=at_head)}


def _single(value: object, key: str, line: int) -> str:
    if not isinstance(value, str):
        raise InputError(f"line {line}: exactly one '{key}' is needed here")
    return value


def _blocks(text: str) -> Iterator[_Block]:
    """Each graph, node and edge as it closes. A repeated key gives a list, as networkx has it."""
    stack: list[_Block] = [(1, "", {})]
    line, counted = 1, 0
    for match in _ITEM.finditer(text):
        close, key, opens, quoted, value, junk = match.groups()
        if opens or junk or (close and len(stack) == 1):
            position = match.start(match.lastindex or 0)
            line += text.count("\n", counted, position)
            counted = position
            if not opens:
                raise InputError(f"line {line}: not valid GML at {shown(junk or close)}")
            stack.append((line, key, {}))
            check_nesting(len(stack) - 1)
            continue
        if close:
            block = _, key, value = stack.pop()
            if len(stack) < 3 and [*(outer for _, outer, _ in stack[1:]), key] in _WANTED:
                yield block
                continue
        if key:
            members = stack[-1][2]
            value = value if quoted is None else _unquoted(quoted)
            if key not in members:
                members[key] = value
            elif isinstance(members[key], list):
                members[key].append(value)
            else:
                members[key] = [members[key], value]
    if len(stack) > 1:
        raise InputError(f"line {stack[-1][0]}: the '[' after {shown(stack[-1][1])} is never closed")
