"""A pandas table of edges, read as a CSV file of it would be. pandas is never imported."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from pbverify.errors import InputError
from pbverify.files.listing import from_links
from pbverify.files.names import COSTS, end_columns, plain
from pbverify.files.tables.columns import by_header, without_index
from pbverify.files.tables.decimals import with_decimal_points
from pbverify.model.graph import Node, is_missing
from pbverify.notes import note


def edges_of(frame: Any) -> Iterator[tuple[Node, Node, str]]:
    """The ends and the cost of each row. Names keep their type, unless some of them are text."""
    header = [str(name).strip() for name in frame.columns]
    named = all(end_columns(header)) or any(plain(name) in (*COSTS, "fee") for name in header)
    numeric = all(kind.kind in "iuf" for kind in frame.dtypes)
    if numeric and not named and set(frame.index) == set(frame.columns):
        raise InputError("this may be an adjacency matrix; name a table's columns source, target and cost")
    layout = by_header(1, header, None if named or len(without_index(header)) != 3 else header[-1])
    tails, heads = (frame.iloc[:, end].tolist() for end in (layout.tail, layout.head))
    # pandas gives each column its own type, so one node may be "1" in one and 1 or 1.0 in the other.
    if any(isinstance(name, str) for name in tails + heads):
        tails, heads = ([_text(name) for name in names] for names in (tails, heads))
    cells = zip(*(map(_text, column.array) for _, column in frame.items()), strict=True)
    links = [
        (label, u, v, dict(zip(header, row, strict=True)))
        for label, u, v, row in zip(frame.index, tails, heads, cells, strict=True)
    ]
    for label, u, v, _ in links:
        if any(is_missing(name) or name == "" for name in (u, v)):
            raise InputError(f"row {label}: a node's name is missing; if it is NA, use keep_default_na=False")
    cost = None if named else header[layout.cost]
    listing = from_links(links, cost, {}, ends=(header[layout.tail], header[layout.head]), unit="row")
    rows, remarks = with_decimal_points(list(listing.rows), ",")
    fees = ["a graph has no fees, so the column of fees is ignored"] * any(row[4] for row in rows)
    for remark in (*listing.notes, *remarks, *fees):
        note(remark)
    return (row[1:4] for row in rows)


def _text(cell: object) -> str:
    if is_missing(cell):
        return ""
    return str(cell).strip() if isinstance(cell, str) else str(cell).removesuffix(".0")
