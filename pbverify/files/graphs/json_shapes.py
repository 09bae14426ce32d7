"""The other shapes in which networkx, Cytoscape and pandas save a graph, recast as node-link data."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from pbverify.errors import InputError
from pbverify.files.listing import Listing
from pbverify.files.names import COSTS, end_columns, is_numeric, plain
from pbverify.files.nodes import node_name
from pbverify.files.tables import matrix

Object = dict[str, Any]


def as_matrix(data: Any) -> Listing | None:
    """A list of rows, or an adjacency matrix as pandas saves it."""
    notes = []
    if isinstance(data, list):
        rows = data
    elif (
        _are(names := data.get("columns"), str)
        and names == data.get("index")
        and _are(data.get("data"), list)
    ):
        rows = [["", *names], *([u, *row] for u, row in zip(names, data["data"], strict=False))]
    elif _are(list(data.values()), dict) and all(column.keys() == data.keys() for column in data.values()):
        rows = [["", *data], *([u, *(column[u] for column in data.values())] for u in data)]
        notes = ["the outer keys are read as the matrix's columns, as pandas writes them"]
    else:
        return None
    if not _are(rows, list) or len(rows) > len(rows[0]):
        return None
    if not all(isinstance(cell, str | None) for row in rows for cell in row):
        return None
    lines = [(number, [cell or "" for cell in row]) for number, row in enumerate(rows, 1)]
    return matrix.parse(lines, ",", notes, unit="row")


def as_node_link(data: Any) -> Object:
    """`data` with its edges as a list of objects, if it has any of the shapes known."""
    if isinstance(data, list):
        return _cytoscape({"elements": data}) if _all_have(data, "data") else {"edges": data}
    if isinstance(graph := data.get("graph"), dict) and "edges" in graph and "edges" not in data:
        return {key: value for key, value in data.items() if key != "graph"} | graph
    if any(plain(key) in ("edges", "links") for key in data):
        return dict(data)
    if isinstance(data.get("elements"), dict | list):
        return _cytoscape(data)
    if _are(data.get("adjacency"), list) and _all_have(data.get("nodes"), "id"):
        return _adjacency(data)
    return {"edges": edges} if (edges := _frame(data) or _nested(data)) else dict(data)


def as_record(edge: Any) -> Any:
    """An edge as one flat object: from [u, v, 3], [u, v, {...}], or with its attributes in an inner one."""
    if isinstance(edge, list) and len(edge) in (2, 3):
        rest = edge[2] if edge[2:] else {}
        return (rest if isinstance(rest, dict) else {"cost": rest}) | {"source": edge[0], "target": edge[1]}
    for key in ("data", "attributes", "metadata") if isinstance(edge, dict) else ():
        if isinstance(edge.get(key), dict):
            edge = edge[key] | {name: value for name, value in edge.items() if name != key}
    return edge


def _are(items: Any, kind: type) -> bool:
    return isinstance(items, list) and bool(items) and all(isinstance(item, kind) for item in items)


def _all_have(items: Any, key: str) -> bool:
    return _are(items, dict) and all(key in item for item in items)


def _adjacency(data: Object) -> Object:
    nodes, lists = data["nodes"], data["adjacency"]
    if len(nodes) != len(lists) or not all(_all_have(heads, "id") for heads in lists if heads):
        raise InputError("'adjacency' must have a list for each of the 'nodes', of objects with an 'id'")
    edges = [
        head | {"source": node["id"], "target": head["id"]}
        for node, heads in zip(nodes, lists, strict=True)
        for head in heads
    ]
    return {key: value for key, value in data.items() if key != "adjacency"} | {"edges": edges}


def _cytoscape(data: Object) -> Object:
    elements = data["elements"]
    groups = list(elements.values()) if isinstance(elements, dict) else [elements]
    if not all(isinstance(group, list) for group in groups):
        raise InputError("'elements' must hold lists of nodes and edges")
    items: list[Any] = [
        item.get("data") if isinstance(item, dict) else None for group in groups for item in group
    ]
    if not all(isinstance(item, dict) for item in items):
        raise InputError("each of the 'elements' must have an object 'data'")
    nodes, edges = [], []
    for item in items:
        if "source" in item and "target" in item:
            edges.append(item)
        else:
            value = item.get("value")  # networkx repeats the node here, and its edges refer to that
            if isinstance(value, list) or (value is not None and value == item.get("id")):
                item = {k: v for k, v in item.items() if k != "value"} | {"id": node_name(value)}
            nodes.append(item)
    rest = {key: value for key, value in data.items() if key not in ("elements", "data")}
    return rest | {"graph": data.get("data"), "nodes": nodes, "edges": edges}


def _frame(data: Object) -> list[Any] | None:
    """The rows of a data frame, in each `orient` of pandas' `to_json`."""
    values, rows = list(data.values()), data.get("data")
    if "schema" in data and _are(rows, dict):
        return [{key: value for key, value in row.items() if key != "index"} for row in data["data"]]
    if _are(data.get("columns"), str) and _are(rows, list):
        return _records(data["columns"], data["data"])
    if _are(values, list) and all(end_columns(list(data))) and len(set(map(len, values))) == 1:
        return _records(list(data), list(zip(*values, strict=True)))
    if not _are(values, dict) or not values[0] or any(inner.keys() != values[0].keys() for inner in values):
        return None
    inner = list(values[0])
    # Which level has the columns? Their names tell, or else the one level that has three.
    for names_them in (_name_columns, lambda keys: not keys[0].isdigit(), lambda keys: len(keys) == 3):
        if names_them(list(data)):
            return _records(list(data), [[column[row] for column in values] for row in inner])
        if names_them(inner):
            return values
    return None


def _name_columns(keys: Sequence[str]) -> bool:
    return all(end_columns(keys)) or any(plain(key) in COSTS for key in keys)


def _records(columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> list[Object]:
    if len(set(columns)) < len(columns) or any(len(row) != len(columns) for row in rows):
        raise InputError("the 'columns' must be distinct, and as many as each row has values")
    return [dict(zip(columns, row, strict=True)) for row in rows]


def _nested(data: Object) -> list[Any] | None:
    """{u: {v: attributes}} as from networkx's `to_dict_of_dicts`, or {u: {v: cost}}."""
    if not _are(list(data.values()), dict):
        return None
    edges = []
    for tail, heads in data.items():
        for head, value in heads.items():
            if not isinstance(value, dict) and not (isinstance(value, str) and is_numeric(value)):
                return None
            inner = list(value.values()) if isinstance(value, dict) else []
            edges += [[tail, head, one] for one in (inner if _are(inner, dict) else [value])]
    return edges
