"""A table's titles and comments: the settings in them, and the rows that only look like one."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import replace

from pbverify.errors import InputError
from pbverify.files.direction import UNDIRECTED
from pbverify.files.listing import Listing, Row
from pbverify.files.names import SETTINGS
from pbverify.files.tables.decimals import setting_with_points
from pbverify.model.numbers import shown

_SETTING = re.compile(r"(?s)#*\s*(\w+)\s*[:=,;|\t]\s*(.+)")
_NEARLY = re.compile(r"(?i)[#%/\s]*+(?:\w+ )?(?:reward|bias|beta|fee)\b\D{0,12}\d")
_UNDIRECTED = re.compile(r"(?i)[#%\s]*+(?:undirected\b(?![:=,])|sym\b)")  # as SNAP and KONECT mark it


def with_settings(listing: Listing, remarks: Iterable[tuple[int, str]]) -> Listing:
    """Add those of the form "bias: 1/2", and notes on near misses. "Source: our survey" is neither."""
    settings: dict[str, str] = {}
    notes = []
    for number, remark in remarks:
        match = _SETTING.fullmatch(remark.strip())
        if match and (match[1] in SETTINGS or " " not in match[2]):
            key, value = match.groups()
            if settings.setdefault(key, value) != value and key.lower() in SETTINGS:
                raise InputError(f"line {number}: the {key} is given a second time")
        elif _UNDIRECTED.match(remark):
            raise InputError(f"line {number}: {UNDIRECTED}")
        elif _NEARLY.match(remark):
            notes.append(f"line {number}: {shown(remark)} is ignored; a setting looks like '# reward: 9'")
    if "Source" in settings and all(settings["Source"] != row[1] for row in listing.rows):
        del settings["Source"]  # a credit, not a node
    settings = {key: setting_with_points(key, value) for key, value in settings.items()}
    return replace(listing, attributes=settings, notes=[*listing.notes, *notes[:3]])


def with_hash_rows(rows: list[Row], hashed: list[Row], *, numbered: bool) -> tuple[list[Row], list[str]]:
    """The row "#1 draft,review,10" is an edge, and "#s,a,5" one that is commented out.

    Only the names elsewhere tell which is which, so each guess has a note. `hashed` are the rows that have
    the shape of an edge. With `numbered`, their first cell is no node.
    """
    if not hashed:
        return rows, []
    if numbered and not rows:
        return hashed, []
    heads = {row[2] for row in rows}
    nodes = heads.union(row[1] for row in rows)
    named = heads.union(row[2] for row in hashed)
    # A source that starts with "#" shows by a row whose head no other edge leads to.
    orphans = nodes - heads - {"s"}
    sources = {u for _, u, v, *_ in hashed if v in orphans and u.lstrip("# ") not in nodes and u.strip("# ")}
    edges, guessed, skipped = [], [], []
    for row in hashed:
        number, tail, head = row[:3]
        bare = tail.lstrip("# ")
        if tail in named and not numbered:
            edges.append(row)
        elif numbered or tail in sources:
            edges.append(row)
            guessed.append(number)
        elif bare and (head in nodes or bare in nodes or not tail.startswith("# ")):
            skipped.append(number)
    notes = [
        f"line {lines[0]}{f' (and {len(lines) - 1} more)' * (len(lines) > 1)} starts with '#' and is {fate}"
        for lines, fate in (
            (guessed, "read as an edge, not as a comment"),
            (skipped, "skipped as a comment, though it looks like an edge"),
        )
        if lines
    ]
    return sorted(rows + edges) if edges else rows, notes
