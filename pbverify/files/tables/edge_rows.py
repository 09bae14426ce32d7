"""CSV, TSV and edge lists: one edge a row, however the table was saved."""

from __future__ import annotations

import csv
import io
import re
from dataclasses import dataclass, field
from sys import intern

from pbverify.errors import InputError
from pbverify.files import ignored
from pbverify.files.direction import UNDIRECTED, direction_notes
from pbverify.files.limits import check_edges
from pbverify.files.listing import Link, Listing, Row
from pbverify.files.names import is_numeric, listed, plain
from pbverify.files.tables import edge_dicts, matrix
from pbverify.files.tables.cells import is_comment, split, tidied
from pbverify.files.tables.columns import Layout
from pbverify.files.tables.decimals import with_decimal_points
from pbverify.files.tables.header import detect, first_row_checked, tops_of
from pbverify.files.tables.remarks import with_hash_rows, with_settings
from pbverify.model.instance import Instance
from pbverify.model.numbers import shown

# A spreadsheet runs a cell that starts like this, unless an apostrophe stands before it.
_FORMULA = re.compile(r"'*[=+@-](?!(?<=-)\d+$)")
_TOTAL = re.compile(r"(?:grand|sub)?(?:totals?|sum|summe|gesamt|average|mean)")


def parse(text: str, cost: str | None) -> Listing:
    words = len(re.findall(r"(?m)^[^\d\n#]+\n", text[:10_000]))  # an edge has a digit in its cost
    check_edges(text.count("\n") - text.count("\n\n") - text.count("\n#") - text.startswith("#") - words)
    if edge_dicts.recognises(text):
        return edge_dicts.parse(text, cost)
    text = tidied(text)
    tops = tops_of(text)
    for separator, top in tops.items():
        if cost is None and matrix.could_be(top):
            lines = list(split(text, separator))
            entries = matrix.without_titles(lines)
            if listing := matrix.parse(entries, separator):
                used = {number for number, _ in entries}
                titles = [(number, separator.join(cells)) for number, cells in lines if number not in used]
                return with_settings(listing, titles)
    separator, layout = detect(text, tops, cost)
    body = _body(text, separator, layout)
    numbered = 0 not in (layout.tail, layout.head)
    rows, hashes = with_hash_rows(body.rows, body.hashed, numbered=numbered)
    check_edges(len(rows))
    rows, firsts = first_row_checked(rows, layout, separator)
    rows, decimals = with_decimal_points(rows, separator)
    if re.search("'[=+@-]", text):
        rows = [(line, _unguarded(u), _unguarded(v), cost, fee) for line, u, v, cost, fee in rows]
    columns = _column_notes(layout, list(body.watched.values()), chosen=cost is not None)
    notes = [*layout.notes, *columns, *firsts, *hashes, *decimals]
    return with_settings(Listing(rows, layout.described(), notes=notes), body.remarks)


def render(instance: Instance, separator: str = ",") -> str:
    """A plain table. The bias, the model and the reward are columns, filled in the first row."""
    data = instance.to_json()
    for name in map(str, instance.graph.nodes):
        if name != name.strip() or not name.isprintable() or re.search('^#|" +,', name):
            raise InputError(f"the node {shown(name)} would not read back from a table; write JSON")
        if re.search('[;,][ "]*=', name):  # a spreadsheet may split there, and run what follows
            raise InputError(f"the node {shown(name)} would not read back from a spreadsheet; write JSON")
    settings = {key: data[key] for key in ("bias", "model", "reward") if key in data}
    if instance.model == "uncertain":
        del settings["model"]
    edges = [edge | {end: _guarded(edge[end]) for end in ("source", "target")} for edge in data["edges"]]
    stream = io.StringIO()
    for role, usual in (("source", "s"), ("target", "t")):
        if data[role] != usual and usual in instance.graph.nodes:  # else the reader finds it
            csv.writer(stream, delimiter=separator, lineterminator="\n").writerow([f"# {role}: {data[role]}"])
    columns = ["source", "target", "cost", *["fee"] * any(instance.fees.values()), *settings]
    writer = csv.DictWriter(stream, columns, delimiter=separator, lineterminator="\n")
    writer.writeheader()
    writer.writerow(edges[0] | settings)
    writer.writerows(edges[1:])
    return stream.getvalue()


def _guarded(name: str) -> str:
    return f"'{name}" if _FORMULA.match(name) else name


def _unguarded(name: str) -> str:
    return name[1:] if name.startswith("'") and _FORMULA.match(name, 1) else name


@dataclass
class _Body:
    rows: list[Row] = field(default_factory=list)
    hashed: list[Row] = field(default_factory=list)  # edges or comments
    remarks: list[tuple[int, str]] = field(default_factory=list)  # whatever may hold a setting
    watched: dict[tuple[str, ...], Link] = field(default_factory=dict)  # one row for each set of values


def _body(text: str, separator: str, layout: Layout) -> _Body:
    body = _Body()
    header, width = layout.header, len(layout.header) or 3
    tail, head, cost, fee, watched = layout.tail, layout.head, layout.cost, layout.fee, layout.watched
    for number, cells in split(text, separator):
        if cells == header:
            continue
        comment = is_comment(cells)
        if comment or number < layout.start:
            body.remarks.append((number, separator.join(cells)))
            if not comment or (header and number < layout.start):
                continue
            if not cost < len(cells) <= width or not is_numeric(cells[cost]):
                continue
        if len(cells) > width:
            raise InputError(f"line {number}: {_too_wide(cells, width, separator, layout)}")
        cells += [""] * (width - len(cells))
        u, v = (cells[tail], cells[head]) if tail != head else _joined_ends(number, cells[tail])
        if (u == v or not (u and v)) and any(_TOTAL.fullmatch(plain(cell)) for cell in cells):
            raise InputError(f"line {number}: a node's name is missing, as the row is a total; delete it")
        if not ((u and v) or comment):
            raise InputError(f"line {number}: a node's name is missing in {shown(separator.join(cells))}")
        row = (number, intern(u), intern(v), intern(cells[cost]), (fee is not None and cells[fee]) or "")
        (body.hashed if comment else body.rows).append(row)
        if layout.settings:
            found = ((key, cells[i]) for key, i in layout.settings.items() if cells[i] not in ("", "NA"))
            body.remarks += [(number, f"{key}: {value}") for key, value in found]
        if watched and (values := tuple([cells[i] for i in watched])) not in body.watched:
            body.watched[values] = (number, u, v, {header[i]: cells[i] for i in watched})
    return body


def _joined_ends(number: int, name: str) -> tuple[str, str]:
    ends = re.split(r" \([^()]*\) ", name)
    if len(ends) != 2:
        raise InputError(f"line {number}: {shown(name)} is not an edge's name like 'a (interacts with) b'")
    return ends[0], ends[1]


def _column_notes(layout: Layout, links: list[Link], *, chosen: bool) -> list[str]:
    """On the columns that are not read. `chosen` tells that the user named the cost."""
    if not layout.others:
        return []
    edges, cost = [link[3] for link in links], layout.header[layout.cost]
    notes = direction_notes(links, layout.others, "line")
    ignored.refuse_other_fees(ignored.numbers_under(edges, layout.others))
    rivals = [] if chosen else ignored.rival_costs(edges, layout.others, cost)
    rest = [name for name in ignored.users_own(layout.others) if name not in rivals]
    return [*notes, *ignored.rival_notes(cost, rivals), *[f"column(s) ignored: {listed(rest)}"] * bool(rest)]


def _too_wide(cells: list[str], width: int, separator: str, layout: Layout) -> str:
    if cells[1] in ("--", "<->", "↔"):
        return UNDIRECTED
    if (numbers := [cell for cell in cells if cell]) == [str(i) for i in range(len(numbers))]:
        return "this is pandas' header for unnamed columns; name them as in 'source, target, cost, fee'"
    hint = "; a name with a space needs quotes" if separator == " " else ""
    if separator == "," and cells[-1].isdigit() and cells[-2].isdigit():
        hint = "; a decimal comma needs quotes or semicolons"
    if layout.header:
        return f"{len(cells)} cells under a header of {width}{hint}"
    return f"{len(cells)} cells need a header such as 'source, target, cost, fee'{hint}"
