"""The names of nodes: which one is meant, and which look alike."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping

from pbverify.errors import InputError
from pbverify.model.numbers import shown

_GENERATED = re.compile(r"(?:n|node)?\d{1,15}(?:::n\d+)*")
_UNSEEN = re.compile(r"[\s\u00ad\u200b-\u200f\u2060\ufe0f\ufeff]")
_LATIN = str.maketrans("\u0430\u0435\u043e\u0440\u0441\u0445\u03bf\u2010\u2013\u2019", "aeopcxo--'")


def node_name(value: object) -> str:
    """Every node is named by a string. networkx saves the node (0, 1) as a list."""
    if value is None or value == "":
        raise InputError("a node's name is missing")
    if isinstance(value, list):
        return f"({', '.join(map(node_name, value))})"
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise InputError(f"{shown(value)} is not a node's name")
    name = str(value)
    if not name.isascii() and any("\ud800" <= letter <= "\udfff" for letter in name):
        raise InputError(f"the name {shown(name)} is not valid Unicode")
    return name


def are_generated(ids: Iterable[str]) -> bool:
    """Whether a tool numbered the nodes, so that the user knows them by their labels."""
    return all(map(_GENERATED.fullmatch, ids))


def ids_by_label(labels: Mapping[str, str | None]) -> dict[str, str]:
    """For each label that just one node has, that node."""
    counts = Counter(labels.values())
    return {label: node for node, label in labels.items() if label and counts[label] == 1}


def meant(name: str, nodes: Collection[str], aliases: Mapping[str, str]) -> str | None:
    """The node that `name` stands for: itself, one with that label or id, or the one that looks the same."""
    if name in nodes:
        return name
    if name in aliases:
        return aliases[name]
    look = _look(name)
    alike = [node for node in nodes if _look(node) == look] if look != name or not _are_plain(nodes) else []
    return alike[0] if len(alike) == 1 else None


def look_alike_notes(names: Collection[str], kept: Collection[str]) -> list[str]:
    """Two names that look the same are two nodes. If one then lies on no path, it is a slip and refused.

    `kept` are the nodes on some source-target path. Names that differ in case, in script, or as 1 and 1.0
    do, are often meant, so they get a note only where one is not kept.
    """
    lost = set(names).difference(kept) if len(kept) < len(names) else set()
    notes = []
    for first, second in () if _are_plain(names) else _twins(names, _look):
        how = "a space" if "".join(first.split()) == "".join(second.split()) else "their Unicode form"
        sentence = f"the names {first!a} and {second!a} differ only by {how}"
        if lost.intersection((first, second)):
            raise InputError(f"{sentence}; spell them the same, or further apart")
        notes.append(f"{sentence}, and are read as two nodes")
    slips = (pair for pair in _twins(names if lost else (), _loosely) if lost.intersection(pair))
    notes += [f"{first!a} and {second!a} are read as two nodes" for first, second in slips]
    return notes[:3]


def _are_plain(names: Iterable[str]) -> bool:
    joined = "".join(names)
    return joined.isascii() and joined.isprintable() and " " not in joined


def _look(name: str) -> str:
    if name.isascii():
        return "".join(name.split())
    return unicodedata.normalize("NFKC", _UNSEEN.sub("", name)).replace(" ", "")


def _loosely(name: str) -> str:
    name = name.casefold().translate(_LATIN).removesuffix(".0")
    return name.lstrip("0") if name.isdigit() else name


def _twins(names: Iterable[str], key: Callable[[str], str]) -> Iterable[tuple[str, str]]:
    seen: dict[str, str] = {}
    return ((first, name) for name in names if (first := seen.setdefault(key(name), name)) != name)
