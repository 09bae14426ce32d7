"""Edges that a file marks as undirected, or draws otherwise than it lists them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from pbverify.errors import InputError
from pbverify.files.names import plain

UNDIRECTED = "the graph is undirected; a task graph needs directed edges"

_BOTH_WAYS = ("undirected", "mutual", "bidirectional", "both", "<->")
_NO, _YES = ("0", "0.0", "false", "no"), ("1", "1.0", "true", "yes")
_MARKS = {
    **dict.fromkeys(("type", "edgetype", "kind", "direction", "directedness"), _BOTH_WAYS),
    **dict.fromkeys(("directed", "isdirected"), (*_NO, "undirected")),
    **dict.fromkeys(("undirected", "bidirectional", "mutual"), _YES),
}
_BACKWARDS, _TWO_HEADS, _NO_HEAD = "drawn backwards", "drawn with two arrowheads", "drawn with no arrowhead"
_DRAWN = {
    "dir": {"back": _BACKWARDS, "both": _TWO_HEADS, "none": _NO_HEAD},
    "direction": dict.fromkeys(
        ("back", "backward", "backwards", "reverse", "reversed", "<-"), "marked backwards"
    ),
    "arrowhead": {"none": _NO_HEAD},
    "arrows": {"from": _BACKWARDS},
    "style": dict.fromkeys(("invis", "invisible"), "invisible"),
}


def tells_direction(name: str) -> bool:
    return plain(name) in _MARKS or plain(name) in _DRAWN


def drawn_as(*, at_tail: bool, at_head: bool) -> str:
    """Graphviz's `dir` for an edge with these arrowheads."""
    return [["none", "forward"], ["back", "both"]][at_tail][at_head]


def refuse_undirected(attributes: Mapping[str, Any]) -> None:
    """By the attributes of a whole graph."""
    if any(_word(value) in _MARKS.get(plain(name), ()) for name, value in attributes.items()):
        raise InputError(UNDIRECTED)


def direction_notes(
    links: Sequence[tuple[int, Any, Any, Mapping[str, Any]]], names: Iterable[str], unit: str
) -> list[str]:
    """Refuse an edge that is marked undirected. A drawing changes no edge, so it only gets a note."""
    notes = []
    for name in filter(tells_direction, names):
        marks, looks = _MARKS.get(plain(name), ()), dict(_DRAWN.get(plain(name), {}))
        for place, tail, head, data in links:
            word = _word(data.get(name, ""))
            if word in marks:
                raise InputError(f"{unit} {place}: {UNDIRECTED} ({name} is {data[name]})")
            if word in looks:
                notes.append(
                    f"{unit} {place}: an edge is {looks.pop(word)}; it and any like it are read as listed, "
                    f"from {tail} to {head}"
                )
    return notes


def _word(value: object) -> str:
    return str(value).strip().lower() if isinstance(value, str | bool) else ""
