"""Our instance format and networkx's node-link JSON. Ours is node-link data with the settings on top."""

from __future__ import annotations

import json
import re
from collections.abc import Callable
from typing import Any, NoReturn

from pbverify.errors import InputError
from pbverify.files import limits
from pbverify.files.decoding import line_at
from pbverify.files.listing import UNDIRECTED, Link, Listing, node_name, rows_of
from pbverify.files.names import SETTINGS, find, listed, refuse_misspelt
from pbverify.model.instance import FORMAT, Instance
from pbverify.model.numbers import shown

_STRING = r'"(?:[^"\\]++|\\.)*+"'
_STRUCTURE = ("format", "edges", "links", "nodes", "graph", "directed", "multigraph")
_WRAPPERS = ("instance", "counterexample")  # what --json prints can be read back


def load(text: str, number: Callable[[str], object] = str) -> dict[str, Any]:
    """The object in `text`. Numbers are left as their text, or given to `number`; none becomes a float."""

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        members = dict(pairs)
        if len(members) < len(pairs):
            _refuse_repeated_key(text)
        return members

    def constant(name: str) -> NoReturn:
        match = next(match for match in re.finditer(f"{_STRING}|({name})", text) if match[1])
        raise InputError(f"line {line_at(text, match.start())}: {name} is not an exact number")

    limits.foresee_edges(text.count('"target":'))
    try:
        data = json.loads(
            text, parse_int=number, parse_float=number, parse_constant=constant, object_pairs_hook=unique
        )
    except json.JSONDecodeError as error:
        cause = error.msg.removesuffix(" at").removesuffix(" starting")
        raise InputError(f"line {error.lineno}, column {error.colno}: not valid JSON ({cause})") from None
    except RecursionError:
        limits.check_nesting(limits.MAX_NESTING + 1)
        raise
    if not isinstance(data, dict):
        raise InputError('it must hold one JSON object, as in {"edges": [...]}')
    _check_depth(data)
    return data


def parse(text: str, cost: str | None) -> Listing:
    data = load(text)
    if "edges" not in data and "links" not in data:
        data = next((data[key] for key in _WRAPPERS if isinstance(data.get(key), dict)), data)
    if data.get("format", str(FORMAT)) not in (str(FORMAT), f"{FORMAT}.0"):
        raise InputError(f"its format is {shown(data['format'])}; this version reads format {FORMAT}")
    if data.get("directed", True) is False:
        raise InputError(UNDIRECTED)
    if data.get("directed", True) is not True:
        raise InputError(f"'directed' is {shown(data['directed'])}, not true or false")
    graph = data.get("graph") or {}
    if not isinstance(graph, dict):
        raise InputError(f"'graph' is {shown(graph)}, not an object")
    own = {key: value for key, value in data.items() if key not in _STRUCTURE}
    for key in SETTINGS:
        if key in own and graph.get(key, own[key]) != own[key]:
            raise InputError(f"'{key}' is given twice, as {shown(own[key])} and as {shown(graph[key])}")
    links = _links(data, graph.get("edge_default"))
    refuse_misspelt(own, ["format"])
    rows = rows_of(links, cost, structural=("source", "target"))
    return Listing(rows, graph | own, _nodes(data.get("nodes"), links), unit="edge")


def render(instance: Instance) -> str:
    """One setting or edge a line."""
    data = instance.to_json()
    encode = json.JSONEncoder(ensure_ascii=False).encode
    edges = ",\n".join(f"    {encode(edge)}" for edge in data.pop("edges"))
    settings = "".join(f"  {encode(key)}: {encode(value)},\n" for key, value in data.items())
    return f'{{\n{settings}  "edges": [\n{edges}\n  ]\n}}\n'


def _links(data: dict[str, Any], default: object) -> list[Link]:
    key = find(["edges", "links"], data)
    if key is None:
        raise InputError("it has no 'edges'" + (f", only {listed(data)}" if data else ""))
    if not isinstance(data[key], list):
        raise InputError(f"'{key}' is {shown(data[key])}, not a list")
    links: list[Link] = []
    for index, edge in enumerate(data[key], 1):
        if not isinstance(edge, dict) or "source" not in edge or "target" not in edge:
            raise InputError(f"edge {index}: {shown(edge)} is not an object with a 'source' and a 'target'")
        attributes = default | edge if default and isinstance(default, dict) else edge
        links.append((index, edge["source"], edge["target"], attributes))
    return links


def _nodes(nodes: object, links: list[Link]) -> set[str]:
    """The declared nodes. Older writers join nodes by position, which must not pass for names."""
    if not isinstance(nodes, list):
        return set()
    names = {node_name(node["id"]) for node in nodes if isinstance(node, dict) and "id" in node}
    for index, *ends, _ in links if names else ():
        for end in ends:
            if end and (end if type(end) is str else node_name(end)) not in names:
                raise InputError(f"edge {index}: {shown(end)} is not the id of any of the 'nodes'")
    return names


def _check_depth(data: dict[str, Any]) -> None:
    level: list[Any] = [data]
    depth = 0
    while level:
        depth += 1
        limits.check_nesting(depth)
        members = (item.values() if type(item) is dict else item for item in level)
        level = [item for group in members for item in group if type(item) in (dict, list)]


def _refuse_repeated_key(text: str) -> None:
    """The decoder tells no position, so scan again for it."""
    objects: list[set[str]] = []
    for match in re.finditer(rf"[{{}}]|({_STRING})(\s*:)?", text):
        if match[0] == "{":
            objects.append(set())
        elif match[0] == "}":
            objects.pop()
        elif match[2]:
            key = json.loads(match[1])
            if key in objects[-1]:
                raise InputError(f"line {line_at(text, match.start())}: the key {shown(key)} appears twice")
            objects[-1].add(key)
