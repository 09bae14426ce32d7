"""CSV, TSV and edge lists: one edge a row, however the table was saved."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Sequence
from sys import intern

from pbverify.errors import InputError
from pbverify.files.limits import check_edges, foresee_edges
from pbverify.files.listing import Listing, Row
from pbverify.files.tables import edge_dicts
from pbverify.files.tables.cells import Line, settings_in, split
from pbverify.files.tables.columns import Layout, detect, is_comment
from pbverify.files.tables.decimals import setting_with_points, with_decimal_points
from pbverify.model.instance import Instance
from pbverify.model.numbers import shown


def parse(text: str, cost: str | None) -> Listing:
    foresee_edges(text.count("\n") - text.count("\n\n"))
    if edge_dicts.recognises(text):
        return edge_dicts.parse(text, cost)
    text = re.sub(r'\A"?sep=."?(?=\n)', "", text)  # a hint for Excel
    separator, layout = detect(text, cost)
    rows, remarks = _rows(text, separator, layout)
    check_edges(len(rows))
    _refuse_skipped_edges(layout.skipped, rows)
    rows, notes = with_decimal_points(rows, separator)
    written = settings_in(remarks, (row[1] for row in rows))
    settings = {key: setting_with_points(key, value) for key, value in written.items()}
    return Listing(rows, settings, notes=[*layout.notes, *notes])


def render(instance: Instance, separator: str = ",") -> str:
    """A plain table. The bias, the model and the reward are columns, filled in the first row."""
    data = instance.to_json()
    for name in map(str, instance.graph.nodes):
        if name != name.strip() or not name.isprintable() or re.search('^#|" +,', name):
            raise InputError(f"the node {shown(name)} would not read back from a table; write JSON")
    settings = {key: data[key] for key in ("bias", "model", "reward") if key in data}
    if instance.model == "uncertain":
        del settings["model"]
    stream = io.StringIO()
    for role, usual in (("source", "s"), ("target", "t")):
        if data[role] != usual and usual in instance.graph.nodes:  # else the reader finds it
            csv.writer(stream, delimiter=separator, lineterminator="\n").writerow([f"# {role}: {data[role]}"])
    columns = ["source", "target", "cost", *["fee"] * any(instance.fees.values()), *settings]
    writer = csv.DictWriter(stream, columns, delimiter=separator, lineterminator="\n")
    writer.writeheader()
    writer.writerow(data["edges"][0] | settings)
    writer.writerows(data["edges"][1:])
    return stream.getvalue()


def _rows(text: str, separator: str, layout: Layout) -> tuple[list[Row], list[tuple[int, str]]]:
    """The edges; and the titles, comments and cells that may hold a setting."""
    width = len(layout.header) or 3
    tail, head, cost, fee = layout.tail, layout.head, layout.cost, layout.fee
    rows: list[Row] = []
    remarks: dict[int, str] = {}
    settings = []
    hashed: list[Row] = []
    for number, cells in split(text, separator):
        if cells == layout.header:
            continue
        comment = is_comment(cells)
        if comment or number < layout.start:
            remarks[number] = separator.join(cells)
            if number < layout.start or len(cells) > width or not cells[0][1:2].strip("# "):
                continue
        if len(cells) > width:
            raise InputError(f"line {number}: {_too_wide(cells, width, separator, layout)}")
        cells += [""] * (width - len(cells))
        row = (
            number,
            intern(cells[tail]),
            intern(cells[head]),
            intern(cells[cost]),
            (fee is not None and cells[fee]) or "",
        )
        (hashed if comment else rows).append(row)
        if layout.settings:
            settings += [(number, f"{key}: {cells[i]}") for key, i in layout.settings.items() if cells[i]]
    # "#1,#2,5" is an edge and "#s,a,5" one that is commented out. Only names elsewhere tell which.
    if hashed and (0 not in (tail, head) or any(row[2].startswith("#") for row in rows + hashed)):
        rows = sorted(rows + hashed)
    return rows, [*remarks.items(), *settings]


def _refuse_skipped_edges(skipped: Sequence[Line], rows: list[Row]) -> None:
    """The layout is a guess from the first rows. A node further down can show that a title was an edge."""
    nodes = {node for row in rows for node in row[1:3]} if skipped else set()
    for number, cells in skipped:
        if nodes.intersection(cells[:2]):
            raise InputError(f"line {number}: this names a node, but is not an edge with a cost")


def _too_wide(cells: list[str], width: int, separator: str, layout: Layout) -> str:
    hints = {",": "; a decimal comma needs quotes or semicolons", " ": "; a name with a space needs quotes"}
    if layout.header:
        return f"{len(cells)} cells under a header of {width}{hints.get(separator, '')}"
    return f"{len(cells)} cells need a header such as 'source, target, cost, fee'{hints.get(separator, '')}"
