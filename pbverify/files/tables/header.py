"""Work out from a table's first rows how it is separated, and where its header and its edges start."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from pbverify.errors import InputError
from pbverify.files.listing import Row
from pbverify.files.names import cost_names, end_columns, is_numeric, listed, plain
from pbverify.files.tables.cells import SEPARATORS, Line, is_comment, lines_of, split
from pbverify.files.tables.columns import SETTING_COLUMNS, Layout, by_header, joined_column, without_index

_ROWS = 200
_CHARACTERS = 1_000_000


def tops_of(text: str) -> dict[str, list[Line]]:
    """The first rows, as each separator would split them."""
    return {separator: _top(text[:_CHARACTERS], separator) for separator in SEPARATORS}


def detect(text: str, tops: Mapping[str, list[Line]], cost: str | None) -> tuple[str, Layout]:
    """The separator and the layout."""
    widened = {separator: _with_row_names(text, top, separator) for separator, top in tops.items()}
    for separator, (top, notes) in widened.items():
        for index, (number, cells) in enumerate(top):
            below = top[index + 1][1] if top[index + 1 :] else cells
            prose = separator == " " and len(cells) != len(below) and not _names_cost(cells, cost)
            if _is_header(cells, cost) and not prose:
                _refuse_edges_above(top[:index], number)
                layout = by_header(number, cells, cost)
                return separator, replace(layout, notes=[*notes, *layout.notes])
    separator = max(tops, key=lambda separator: _fit(tops[separator]))
    top, notes = widened[separator]
    layout = _without_known_header(top, cost)
    if separator == " " and layout.header and layout.cost != len(layout.header) - 1:  # as in "Edge cost list"
        raise InputError(f"line {layout.start - 1}: a title or a header? Start it with '#' or name the ends")
    return separator, replace(layout, notes=[*notes, *layout.notes])


def _top(text: str, separator: str) -> list[Line]:
    rows: list[Line] = []
    with suppress(InputError):  # the wrong separator; with the right one, reading reports it
        rows.extend(islice(split(text, separator), _ROWS))
    if separator == " ":  # numpy writes the header as "# from to cost"
        return [(n, [f"#{c[1]}", *c[2:]] if c[0] == "#" and c[1:] else c) for n, c in rows]
    return rows


def _with_row_names(text: str, top: list[Line], separator: str) -> tuple[list[Line], list[str]]:
    """R and pandas leave the row names out of the header. Here they get an empty cell in it."""
    rows = [row for row in top if not is_comment(row[1])]
    first = next((i for i, (_, cells) in enumerate(rows) if len(cells) > 2), len(rows))
    if len(rows) < first + 2:
        return top, []
    (number, header), body = rows[first], [cells for _, cells in rows[first + 1 :]]
    names = [cells[0] for cells in body]
    if {len(cells) for cells in body} != {len(header) + 1} or len(set(names)) < len(names):
        return top, []
    if _has_number(header) and header != ["0", "1", "2"]:
        return top, []
    lines = list(islice(lines_of(text), rows[first + 1][0]))
    quoted = lines[number - 1].startswith('"') and lines[-1].startswith('"')
    if not quoted and not all(map(str.isdigit, names)):
        return top, []
    sure = quoted or lines[number - 1].startswith(" ") or not _has_number([cells[1] for cells in body])
    if not sure and separator == ",":  # as likely a decimal comma
        return top, []
    notes = [] if sure else [f"line {number}: the header is a cell short, so each row starts with its number"]
    return [(n, ["", *cells] if n == number else cells) for n, cells in top], notes


def _fit(top: Sequence[Line]) -> tuple[int, int]:
    rows = [cells for _, cells in top if not is_comment(cells)]
    widths = Counter(len(cells) for cells in rows if _has_number(cells[2:]))
    return max(widths.values(), default=0), sum(len(cells) > 1 for cells in rows)


def _has_number(cells: Sequence[str]) -> bool:
    return any(map(is_numeric, cells))


def _is_data(cells: Sequence[str]) -> bool:
    if list(cells) == ["", "0", "1", "2"]:  # pandas' header for unnamed columns
        return False
    return _has_number(cells[2:]) or (len(cells) > 2 and _has_number(cells[:1]))


def _names_cost(cells: Sequence[str], cost: str | None) -> bool:
    return any(plain(cell) in cost_names(cost) for cell in cells)


def _is_header(cells: Sequence[str], cost: str | None) -> bool:
    if len(cells) > 1000 or not (all(end_columns(cells)) or joined_column(cells) is not None):
        return False
    if is_comment(cells):  # not prose such as "# the cost from source to target"
        known = {"", *cost_names(cost), "fee", *SETTING_COLUMNS}
        return (len(cells) > 2 and sum(plain(cell) not in known for cell in cells) == 2) or cells[0] == "#"
    if _names_cost(cells[2:], cost):
        return True
    return not any(is_numeric(cell) or cell.startswith("{") for cell in cells)


def _refuse_edges_above(rows: Sequence[Line], header: int) -> None:
    for number, cells in rows:
        if len(cells) > 2 and all(cells[:2]) and is_numeric(cells[2]) and not is_comment(cells):
            raise InputError(f"line {number}: this looks like an edge, but the header is on line {header}")


def _without_known_header(top: Sequence[Line], cost: str | None) -> Layout:
    """Leading rows are titles or a header only if they name no node: a faulty first edge is not skipped."""
    rows = [row for row in top if not is_comment(row[1])]
    first = next((i for i, (_, cells) in enumerate(rows) if _is_data(cells)), 0)
    nodes = {cell for _, cells in rows[first:] for cell in cells[:2] if cell}
    first = next((i for i in range(first) if rows[i][1][0] and nodes.intersection(rows[i][1][:2])), first)
    if first and len(rows[first - 1][1]) >= len(rows[first][1]) > 2:
        number, header = rows[first - 1]
        if any(plain(cell) in (*cost_names(cost), "fee") for cell in header):
            return by_header(number, header, cost)
        if len(without_index(header)) == 3:
            skipped = rows[:first] if len(header) == 3 else []
            return replace(by_header(number, header, cost or header[-1]), skipped=skipped)
    if cost is not None:
        raise InputError(f"the table has no header, so no column is named {listed([cost])}")
    notes = [f"line(s) above line {rows[first][0]} skipped as a title"] if first else []
    return Layout(rows[first][0] if rows else 1, notes=notes, skipped=rows[:first])


def first_row_checked(rows: list[Row], layout: Layout, separator: str) -> tuple[list[Row], list[str]]:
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
