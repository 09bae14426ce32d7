"""Work out from a table's first rows how it is separated, where its edges start and what each column is."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import islice

from pbverify.errors import InputError
from pbverify.files.names import cost_and_fee, cost_names, find, listed, plain, refuse_misspelt
from pbverify.files.tables.cells import SEPARATORS, Line, split

_ROWS = 200
_CHARACTERS = 1_000_000
_NUMERIC = re.compile(r"[+-]?[.,]?\d[\d.,/eE+\s'-]*")
_HASHED = re.compile(r"#\w")
_NOUN = "(?:node|task|vertex)?"
_TAIL = re.compile(f"{_NOUN}(?:source|from|src|tail|start|origin|parent|predecessor|u){_NOUN}(?:id|name)?")
_HEAD = re.compile(f"{_NOUN}(?:target|to|dst|dest|destination|head|end|child|successor|v){_NOUN}(?:id|name)?")
_SETTINGS = ("bias", "model", "reward")


@dataclass(frozen=True)
class Layout:
    """The edges start at line `start`. Columns count from 0; `header` is empty if the table has none."""

    start: int
    header: Sequence[str] = ()
    tail: int = 0
    head: int = 1
    cost: int = 2
    fee: int | None = None
    settings: dict[str, int] = field(default_factory=dict)
    notes: Sequence[str] = ()
    skipped: Sequence[Line] = ()  # taken for a title or a header on no evidence but their shape


def detect(text: str, cost: str | None) -> tuple[str, Layout]:
    """The separator and the layout."""
    tops = {separator: _top(text[:_CHARACTERS], separator) for separator in SEPARATORS}
    for separator, top in tops.items():
        for index, (number, cells) in enumerate(top):
            below = top[index + 1][1] if top[index + 1 :] else cells
            prose = separator == " " and len(cells) != len(below) and not _names_cost(cells, cost)
            if _is_header(cells, cost) and not prose:
                _refuse_edges_above(top[:index], number)
                return separator, _columns(number, cells, cost)
    separator = max(tops, key=lambda separator: _fit(tops[separator]))
    layout = _without_known_header(tops[separator], cost)
    if separator == " " and layout.cost != 2:  # as in "Edge cost list"
        raise InputError(f"line {layout.start - 1}: a title or a header? Start it with '#' or name the ends")
    return separator, layout


def is_comment(cells: Sequence[str]) -> bool:
    """A row that starts with "#", unless it joins two nodes named like "#1"."""
    return cells[0].startswith("#") and not (cells[1:] and all(map(_HASHED.match, cells[:2])))


def _top(text: str, separator: str) -> list[Line]:
    rows: list[Line] = []
    with suppress(InputError):  # the wrong separator; with the right one, reading reports it
        rows.extend(islice(split(text, separator), _ROWS))
    if separator == " ":  # numpy writes the header as "# from to cost"
        return [(n, [f"#{c[1]}", *c[2:]] if c[0] == "#" and c[1:] else c) for n, c in rows]
    return rows


def _fit(top: Sequence[Line]) -> tuple[int, int]:
    rows = [cells for _, cells in top if not is_comment(cells)]
    widths = Counter(len(cells) for cells in rows if _has_number(cells[2:]))
    return max(widths.values(), default=0), sum(len(cells) > 1 for cells in rows)


def _has_number(cells: Sequence[str]) -> bool:
    return any(map(_NUMERIC.fullmatch, cells))


def _is_data(cells: Sequence[str]) -> bool:
    return _has_number(cells[2:]) or (len(cells) > 2 and _has_number(cells[:1]))


def _is_edge(cells: Sequence[str]) -> bool:
    return len(cells) > 2 and all(cells[:2]) and _NUMERIC.fullmatch(cells[2]) is not None


def _ends(cells: Sequence[str]) -> list[list[int]]:
    names = [plain(cell) for cell in cells]
    return [[i for i, name in enumerate(names) if end.fullmatch(name)] for end in (_TAIL, _HEAD)]


def _names_cost(cells: Sequence[str], cost: str | None) -> bool:
    return any(plain(cell) in cost_names(cost) for cell in cells)


def _is_header(cells: Sequence[str], cost: str | None) -> bool:
    if len(cells) > 1000 or not all(_ends(cells)):
        return False
    if is_comment(cells):  # not prose such as "# the cost from source to target"
        known = {"", *cost_names(cost), "fee", *_SETTINGS}
        return (len(cells) > 2 and sum(plain(cell) not in known for cell in cells) == 2) or cells[0] == "#"
    if _names_cost(cells[2:], cost):
        return True
    return not any(_NUMERIC.fullmatch(cell) or cell.startswith("{") for cell in cells)


def _refuse_edges_above(rows: Sequence[Line], header: int) -> None:
    for number, cells in rows:
        if _is_edge(cells) and not is_comment(cells):
            raise InputError(f"line {number}: this looks like an edge, but the header is on line {header}")


def _columns(number: int, header: Sequence[str], cost: str | None) -> Layout:
    try:
        tails, heads = _ends(header)
        for role, found in (("start", tails), ("end", heads)):
            if len(found) > 1:
                raise InputError(f"an edge's {role} could be any of {listed([header[i] for i in found])}")
        names = [name for i, name in enumerate(header) if name and i not in tails + heads]
        cost, fee = cost_and_fee(names, cost)
        if names.count(cost) > 1:
            raise InputError(f"two columns are named {listed([cost])}")
        settings = {key: name for key in _SETTINGS if (name := find([key], names)) and name != cost}
        others = [name for name in names if name not in (cost, fee, *settings.values())]
        refuse_misspelt(others, [key for key in _SETTINGS if key not in settings] if tails else [])
        notes = [f"column(s) ignored: {listed(others)}"] if others else []
        if not (tails and heads):
            if tails or heads or len(others) != 2:
                raise InputError(
                    f"name the columns of an edge's ends 'source' and 'target': {listed(header)}"
                )
            tails, heads = ([header.index(name)] for name in others)
            notes = [f"line {number} is the header: edges lead from {others[0]!r} to {others[1]!r}"]
    except InputError as error:
        raise InputError(f"line {number}: {error}") from None
    columns = {key: header.index(name) for key, name in settings.items()}
    fees = header.index(fee) if fee else None
    return Layout(number + 1, header, tails[0], heads[0], header.index(cost), fees, columns, notes)


def _without_known_header(top: Sequence[Line], cost: str | None) -> Layout:
    """Leading rows are titles or a header only if they name no node: a faulty first edge is not skipped."""
    rows = [row for row in top if not is_comment(row[1])]
    first = next((i for i, (_, cells) in enumerate(rows) if _is_data(cells)), 0)
    nodes = {cell for _, cells in rows[first:] for cell in cells[:2] if cell}
    first = next((i for i in range(first) if nodes.intersection(rows[i][1][:2])), first)
    if first and len(rows[first - 1][1]) >= len(rows[first][1]) > 2:
        number, header = rows[first - 1]
        if any(plain(cell) in (*cost_names(cost), "fee") for cell in header):
            return _columns(number, header, cost)
        if len(header) == 3:
            return replace(_columns(number, header, cost or header[2]), skipped=rows[:first])
    if cost is not None:
        raise InputError(f"the table has no header, so no column is named {listed([cost])}")
    notes = [f"line(s) above line {rows[first][0]} skipped as a title"] if first else []
    return Layout(rows[first][0] if rows else 1, notes=notes, skipped=rows[:first])
