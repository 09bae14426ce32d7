"""Whether a table's first row is an edge. The rest of the table can overturn the guess from its top."""

from __future__ import annotations

from itertools import islice

from pbverify.errors import InputError
from pbverify.files.listing import Row
from pbverify.files.names import end_columns
from pbverify.files.tables.columns import Layout


def checked(rows: list[Row], layout: Layout, separator: str) -> tuple[list[Row], list[str]]:
    """The rows without a header that passed for an edge, and a note on any doubt."""
    nodes = {node for row in rows for node in row[1:3]} if layout.skipped else set()
    for number, cells in layout.skipped:
        if nodes.intersection(cells[:2]):
            raise InputError(f"line {number}: this names a node, but is not an edge with a cost")
    if layout.header or len(rows) < 2:
        return rows, []
    number, tail, head, cost, _ = rows[0]
    if tail.isdigit() and (not head or (cost or head) == str(len(rows) - 1)) and (tail == head or not cost):
        raise InputError(f"line {number}: this counts the nodes or the edges, and is no edge; delete it")
    if (tail, head, cost) == ("0", "1", "2"):
        return _after_column_numbers(rows, separator)
    if any(row[1] in (tail, head) or row[2] in (tail, head) for row in islice(rows, 1, None)):
        return rows, []
    if end_columns([tail, head]) == [[0], [1]]:  # as in "from,to,2024"
        return rows[1:], [f"line {number} is the header: edges lead from {tail!r} to {head!r}"]
    return rows, [f"line {number} is read as an edge, though it meets no other; is it a title or a header?"]


def _after_column_numbers(rows: list[Row], separator: str) -> tuple[list[Row], list[str]]:
    """0,1,2 is the header that pandas gives to unnamed columns, and also a likely first edge."""
    place = f"line {rows[0][0]}: the row {separator.join('012')}"
    advice = "put the header 'source,target,cost' in its place or above it"
    leaves, enters = (any(row[end] == "1" for row in islice(rows, 1, None)) for end in (1, 2))
    if not (leaves or enters):
        return rows[1:], [f"{place} is read as pandas' header, not as an edge"]
    if separator != "," or not enters:  # networkx's default, or else the only way to the node 1
        return rows, [f"{place} is read as an edge; if it is pandas' header, delete it"]
    raise InputError(f"{place} could be pandas' header or an edge; {advice}")
