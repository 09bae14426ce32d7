"""The edge lists that networkx writes by default: u v {'weight': 3}."""

from __future__ import annotations

import ast
import re
import warnings
from functools import lru_cache

from pbverify.errors import InputError
from pbverify.files.listing import Link, Listing, rows_of
from pbverify.files.tables.cells import lines_of, settings_in, words
from pbverify.model.numbers import shown

_FIRST_EDGE = re.compile(r"""(?:\s*+#.*\n)*+\s*+(?!"#)[^{\n]+[ \t,;]\{ *(?:['"][^'"\n]*['"] *:|\})""")
_EDGE = re.compile(r"([^{]*)(\{.*\})\s*(?:#.*)?")
_CALL = re.compile(r"(?:Fraction|Decimal|(?:np|numpy)\.\w+)\('?([^,']*)'?(?:, *(\d+))?\)")
_MAX_LENGTH = 100_000


def recognises(text: str) -> bool:
    return _FIRST_EDGE.match(text) is not None


def parse(text: str, cost: str | None) -> Listing:
    links: list[Link] = []
    remarks = []
    attributes = lru_cache(maxsize=10_000)(_attributes)
    with warnings.catch_warnings(action="ignore"):  # Python's parser warns of odd escapes
        for number, line in enumerate(map(str.strip, lines_of(text)), 1):
            if line.startswith("#"):
                remarks.append((number, line))
            elif line:
                match = _EDGE.fullmatch(line) if len(line) <= _MAX_LENGTH else None
                ends = _ends(match[1]) if match else []
                data = attributes(match[2]) if match else None
                if len(ends) != 2 or data is None:
                    raise InputError(f"line {number}: {shown(line)} is not like u v {{'weight': 3}}")
                links.append((number, ends[0], ends[1], data))
    return Listing(rows_of(links, cost), settings_in(remarks, (link[1] for link in links)))


def _ends(text: str) -> list[str]:
    separator = text.rstrip(" ")[-1:]
    if separator in (",", ";", "\t"):
        return [end.strip() for end in text.split(separator)[:-1]]
    return words(text)


def _attributes(text: str) -> dict[str, str | None] | None:
    """Each value as its text, so that decimals stay exact. Nothing is evaluated."""
    try:
        tree = ast.parse(text, mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return None
    if not isinstance(tree, ast.Dict):
        return None
    data: dict[str, str | None] = {}
    source = text.encode()  # the tree's offsets count bytes
    for key, value in zip(tree.keys, tree.values, strict=True):
        if not isinstance(key, ast.Constant) or str(key.value) in data:
            return None
        written = source[value.col_offset : value.end_col_offset].decode()
        if isinstance(value, ast.Constant) and isinstance(value.value, str | None):
            data[str(key.value)] = value.value
        else:
            call = _CALL.fullmatch(written)
            data[str(key.value)] = "/".join(filter(None, call.groups())) if call else written
    return data
