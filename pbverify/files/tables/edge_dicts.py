"""The edge lists that networkx writes by default: u v {'weight': 3}."""

from __future__ import annotations

import ast
import re
import warnings
from dataclasses import replace
from functools import lru_cache

from pbverify.errors import InputError
from pbverify.files.listing import Link, Listing, from_links
from pbverify.files.tables.cells import TUPLE, lines_of, words
from pbverify.files.tables.remarks import with_hash_rows, with_settings
from pbverify.model.numbers import shown

_FIRST_EDGE = re.compile(r"""(?:\s*+#.*\n)*+\s*+(?!"#)[^{\n]+[^\w{"\n]\{ *(?:['"][^'"\n]*['"] *:|\})""")
_EDGE = re.compile(r"([^{]*)(\{.*\})\s*(?:#.*)?")
_DELIMITER = re.compile(r"""[^\w)"']{1,8}$""")
_TUPLES = re.compile(rf"({TUPLE}|[^(].*?)([^\w()]+)({TUPLE}|[^(].*?)\2")
_MAX_LENGTH = 100_000


def recognises(text: str) -> bool:
    return _FIRST_EDGE.match(text) is not None


def parse(text: str, cost: str | None) -> Listing:
    links: list[Link] = []
    hashed: list[Link] = []
    remarks = []
    attributes = lru_cache(maxsize=10_000)(_attributes)
    with warnings.catch_warnings(action="ignore"):  # Python's parser warns of odd escapes
        for number, line in enumerate(map(str.strip, lines_of(text)), 1):
            if line.startswith("#"):
                remarks.append((number, line))
                match = _EDGE.fullmatch(line[:_MAX_LENGTH])
                if match and len(ends := _ends(match[1])) == 2 and (data := attributes(match[2])):
                    hashed.append((number, ends[0], ends[1], data))
            elif line:
                match = _EDGE.fullmatch(line) if len(line) <= _MAX_LENGTH else None
                ends = _ends(match[1]) if match else []
                data = attributes(match[2]) if match else None
                if len(ends) != 2 or data is None:
                    hint = "; names with spaces need another delimiter" * (len(ends) > 2)
                    raise InputError(f"line {number}: {shown(line)} is not like u v {{'weight': 3}}{hint}")
                links.append((number, ends[0], ends[1], data))
    listing = from_links([*links, *hashed], cost, {})
    rows = list(listing.rows)
    rows, notes = with_hash_rows(rows[: len(links)], rows[len(links) :], numbered=False)
    return with_settings(replace(listing, rows=rows, notes=[*listing.notes, *notes]), remarks)


def _ends(text: str) -> list[str]:
    """The names in `text`, which ends with the delimiter. That may be any string."""
    if text.endswith(" ") and len(ends := text.split()) == 2 and ends[1][-1].isalnum() and '"' not in text:
        return ends
    if "(" in text and len(text) < 300 and (match := _TUPLES.fullmatch(text)):
        return [match[1], match[3]]
    marks = "".join(_DELIMITER.findall(text[-8:]))  # a name may end with the first of them
    for start in range(len(marks)):
        ends = text.split(marks[start:])[:-1]
        if len(ends) == 2 and '"' not in text:
            return [end.strip() for end in ends]
    if (separator := text.rstrip(" ")[-1:]) in (",", ";", "\t"):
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
        is_text = isinstance(value, ast.Constant) and isinstance(value.value, str | None)
        written = source[value.col_offset : value.end_col_offset].decode()
        data[str(key.value)] = ast.literal_eval(value) if is_text else written
    return data
