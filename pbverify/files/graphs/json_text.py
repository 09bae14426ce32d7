"""From JSON text to values. No number becomes a float, and no repeated key is lost."""

from __future__ import annotations

import json
import re
from typing import Any, NoReturn

from pbverify.errors import InputError
from pbverify.files import limits
from pbverify.files.decoding import line_at
from pbverify.model.numbers import shown

_STRING = r'"(?:[^"\\]++|\\.)*+"'


def load(text: str) -> Any:
    """The object or list in `text`. Numbers are left as their text."""

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        members = dict(pairs)
        if len(members) < len(pairs):
            _refuse_repeated_key(text)
        return members

    def constant(name: str) -> NoReturn:
        match = next(match for match in re.finditer(f"{_STRING}|({name})", text) if match[1])
        raise InputError(f"line {line_at(text, match.start())}: {name} is not an exact number")

    if re.match(r"\s*+\{.*\} *\n\s*+\{", text[:100_000]):  # JSON Lines: one object a line
        text = "[" + re.sub(r"\}(?= *\n\s*+\{)", "},", text) + "]"
    # Each edge has a cost or else a target, as the graph may too, or it is a list such as [u, v, cost].
    cost = re.search(r'"(?:cost|weight)" ?:', text[:1000] + text[-1000:])
    limits.check_edges(text.count(cost[0]) if cost else (text.count('"target":') or text.count("],") + 2) - 1)
    try:
        data = json.loads(
            text, parse_int=str, parse_float=str, parse_constant=constant, object_pairs_hook=unique
        )
    except json.JSONDecodeError as error:
        cause = error.msg.removesuffix(" at").removesuffix(" starting")
        raise InputError(f"line {error.lineno}, column {error.colno}: not valid JSON ({cause})") from None
    except RecursionError:
        limits.check_nesting(limits.MAX_NESTING + 1)
        raise
    if not isinstance(data, dict | list):
        raise InputError('it must hold one JSON object or list, as in {"edges": [...]}')
    _check_depth(data)
    return data


def _check_depth(data: object) -> None:
    level: list[Any] = [data]
    depth = 0
    while level:
        depth += 1
        limits.check_nesting(depth)
        members = (item.values() if type(item) is dict else item for item in level)
        level = [item for group in members for item in group if type(item) in (dict, list)]


def _refuse_repeated_key(text: str) -> None:
    """The decoder tells no position, so scan again for it."""
    objects: list[set[str]] = []
    for match in re.finditer(rf"[{{}}]|({_STRING})(\s*:)?", text):
        if match[0] == "{":
            objects.append(set())
        elif match[0] == "}":
            objects.pop()
        elif match[2]:
            key = json.loads(match[1])
            if key in objects[-1]:
                raise InputError(f"line {line_at(text, match.start())}: the key {shown(key)} appears twice")
            objects[-1].add(key)
