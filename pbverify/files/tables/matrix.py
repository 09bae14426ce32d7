"""Adjacency matrices: the cell in row u and column v is the cost of u -> v."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import zip_longest

from pbverify.errors import InputError
from pbverify.files.limits import check_edges
from pbverify.files.listing import Listing, Row
from pbverify.files.names import COSTS, is_numeric, plain
from pbverify.files.tables.cells import Line
from pbverify.files.tables.decimals import with_decimal_points
from pbverify.model.graph import edge_name

_BLANK = frozenset(("", "-", ".", "x", "na", "n/a", "nan", "inf", "infinity", "∞", "none", "null"))


def without_titles(lines: Sequence[Line]) -> Sequence[Line]:
    """From the first row that is about as wide as the widest."""
    inner = {cell for _, cells in lines[:50] if not cells[0] for cell in cells}  # a node may be named "#1"
    lines = [line for line in lines if not line[1][0].startswith("#") or line[1][0] in inner]
    width = max((len(cells) for _, cells in lines), default=0)
    least = max(2, width - 1)
    first = next((i for i, (_, cells) in enumerate(lines) if len(cells) >= least), len(lines))
    return lines[first:]


def could_be(top: Sequence[Line]) -> bool:
    """By a table's first rows: it is about as wide as long, and holds numbers."""
    lines = without_titles(top)
    if len(lines) < 2 or len(lines) > 2 * len(lines[0][1]) + 10:
        return False
    if all(len(cells) < 2 for _, cells in lines[1:]):  # split at the wrong separator
        return False
    header = lines[0][1]
    named = any(plain(cell) in COSTS for cell in header[:10])
    return _is_labelled(lines) or (not named and all(_is_entry(cell) for cell in lines[1][1][1:]))


def parse(
    lines: Sequence[Line], separator: str, notes: Sequence[str] = (), unit: str = "line"
) -> Listing | None:
    """The edges, or None if the rows are no matrix."""
    shape = _shape(lines)
    if shape is None:
        return None
    columns, body = shape
    if len({tail for _, (tail, *_) in body}) < len(body) or len(set(columns)) < len(columns):
        raise InputError(f"{unit} {lines[0][0]}: this matrix has two rows or two columns of one name")
    for number, (_, *cells) in body:
        if len(cells) > len(columns):
            raise InputError(f"{unit} {number}: {len(cells)} entries in a matrix of {len(columns)} columns")
    # Where blanks mark the missing edges, a 0 is a free edge.
    empty = ((number, u, v) for number, u, v, cell in _entries(columns, body) if cell.lower() in _BLANK)
    blank = next((entry for entry in empty if entry[1] != entry[2]), None)
    rows: list[Row] = []
    zeros = False
    for number, tail, head, cell in _entries(columns, body):
        if _is_zero(cell):
            zeros = zeros or tail != head
            if blank and tail != head:
                rows.append((number, tail, head, "0", ""))
        elif cell.lower() not in _BLANK:
            rows.append((number, tail, head, cell, ""))
    pairs = {row[1:3] for row in rows} if blank else set()
    if blank and any(cost == "0" and (head, tail) in pairs for _, tail, head, cost, _ in rows):
        raise InputError(f"{unit} {blank[0]}: {edge_name(blank[1:])} has no number, though 0 marks no edge")
    if not rows:
        return None
    if transposed := plain(lines[0][1][0]) in ("tofrom", "targetsource"):  # the corner says so
        rows = [(number, head, tail, cost, fee) for number, tail, head, cost, fee in rows]
    check_edges(len(rows))
    rows, remarks = with_decimal_points(rows, separator)
    if zeros:
        meaning = "a free edge, as blanks mark the missing ones" if blank else "no edge, not a free one"
        remarks.append(f"a 0 in the matrix is {meaning}")
    taken = f"an adjacency matrix, edges from {'columns to rows' if transposed else 'rows to columns'}"
    return Listing(rows, taken, nodes=set(columns), unit=unit, notes=[*notes, *remarks])


def _shape(lines: Sequence[Line]) -> tuple[list[str], Sequence[Line]] | None:
    """The names of the columns, and the rows with their names in front.

    A DAG's matrix has an empty diagonal and an empty row. That tells it from a short list of edges.
    """
    if len(lines) > 2 and _is_labelled(lines):
        return lines[0][1][1:], lines[1:]
    if len(lines) < 2 or not all(_is_entry(cell) for _, cells in lines[1:] for cell in cells[1:2]):
        return None
    header, body = lines[0][1], lines[1:]
    tails = [cells[0] for _, cells in body]
    if tails == header and len(header) > 1 and _has_empty_diagonal(body, 1):  # no cell in the corner
        return header, body
    if not header[0] or (len(header) > 3 and not is_numeric(header[0])):
        if header[1:] == ["0", "1", "2"] and not _is_square(body, 3, 1):  # pandas' list of edges
            return None
        if set(tails) & set(header[1:]):
            return header[1:], body
        if _is_square(body, len(header) - 1, 1):  # R calls the rows 1, 2 and the columns V1, V2
            return tails, body
    if _is_square(lines, len(lines), 0) and any(len(cells) != len(body) for _, cells in lines):
        names, body = [str(index) for index in range(len(lines))], lines
    elif _is_square(body, len(header), 0):
        names = header
    elif _is_square(body, len(header), 1):
        return tails, body
    else:
        return None
    return names, [(number, [name, *cells]) for name, (number, cells) in zip(names, body, strict=True)]


def _is_labelled(lines: Sequence[Line]) -> bool:
    """An empty corner, and the same words along both sides: a matrix, whatever its cells hold."""
    corner, *columns = lines[0][1]
    shared = set(columns).intersection(cells[0] for _, cells in lines[1:])
    return not corner and sum(not name.isdigit() for name in shared) > 1


def _is_square(lines: Sequence[Line], size: int, skip: int) -> bool:
    """Whether the rows are a DAG's matrix of that size, after `skip` cells of each."""
    rows = [cells[skip:] for _, cells in lines]
    width = max(map(len, rows))
    if not (len(rows) == size >= width and all(_is_entry(cell) for row in rows for cell in row)):
        return False
    return any(all(map(_is_empty, row)) for row in rows) or (width > 3 and _has_empty_diagonal(lines, skip))


def _has_empty_diagonal(lines: Sequence[Line], skip: int) -> bool:
    return all(all(map(_is_empty, cells[i : i + 1])) for i, (_, cells) in enumerate(lines, skip))


def _entries(columns: Sequence[str], body: Sequence[Line]) -> Iterator[tuple[int, str, str, str]]:
    for number, (tail, *cells) in body:
        for head, cell in zip_longest(columns, cells, fillvalue=""):
            yield number, tail, head, cell


def _is_entry(cell: str) -> bool:
    return cell.lower() in _BLANK or is_numeric(cell)


def _is_empty(cell: str) -> bool:
    return cell.lower() in _BLANK or _is_zero(cell)


def _is_zero(cell: str) -> bool:
    return cell.startswith("0") and not cell.lower().removesuffix("e+00").strip("0.,")
