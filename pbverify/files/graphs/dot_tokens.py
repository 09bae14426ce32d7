"""The tokens of the DOT language."""

from __future__ import annotations

import re
from collections.abc import Iterator
from html import unescape

from pbverify.errors import InputError
from pbverify.model.numbers import shown

Token = tuple[str, str, int]  # kind, text and line. The kind is NAME, END, a keyword or a symbol.

NAME = "a name"
END = "the end of the file"

_KEYWORDS = ("strict", "digraph", "graph", "subgraph", "node", "edge")
# Beyond Graphviz's own grammar, 1/3 and 1e-3 need no quotes.
_TOKEN = re.compile(
    r"""(?:\s++|//.*+|\#.*+|/\*(?s:.*?)\*/)*+
    (?:(?P<symbol>->|--|[{}\[\];,=:])
      |(?P<quoted>"(?:[^"\\]++|\\(?s:.)|"\s*+\+\s*+")*+")
      |(?P<word>-?[\d.]++(?:/\d++|[eE][+-]\d++)|-?(?:[\w.]|[^\x00-\x7f\s])++)
      |(?P<html><)
      |(?P<junk>.*))""",
    re.VERBOSE,
)
_ESCAPE = re.compile(r'\\(["\\])|\\\n|"\s*\+\s*"')  # also joins "a" + "b"
_BRACKET = re.compile("[<>]")
_STYLED = re.compile(r"(?:\s*+<(?:b|i|u|font)\b[^>]*+>)*+([^<]*+)(?:</\w+>\s*+)*+", re.IGNORECASE)


def tokens(text: str) -> Iterator[Token]:
    """Ends in END for ever, so a parser cannot run past it."""
    position, counted, line = 0, 0, 1
    while match := _TOKEN.match(text, position):
        kind = str(match.lastgroup)
        value, position = match[kind], match.end()
        line += text.count("\n", counted, match.start(kind))
        counted = match.start(kind)
        if kind == "symbol":
            yield value, value, line
        elif kind == "word":
            yield value.lower() if value.lower() in _KEYWORDS else NAME, value, line
        elif kind == "quoted":
            yield NAME, _ESCAPE.sub(lambda escape: escape[1] or "", value[1:-1]), line
        elif kind == "html":
            value, position = _html(text, position, line)
            yield NAME, value, line
        elif value:
            cause = "is never closed" if value.startswith(('"', "/*")) else "is not valid DOT"
            raise InputError(f"line {line}: {shown(value)} {cause}")
        else:
            yield END, "", line


def quoted(text: str) -> str:
    return '"' + re.sub(r'["\\]', r"\\\g<0>", text) + '"'


def _html(text: str, start: int, line: int) -> tuple[str, int]:
    """An HTML string and where it ends. Styling around the whole of it is dropped: <<b>3</b>> is 3."""
    depth = 1
    for bracket in _BRACKET.finditer(text, start):
        depth += 1 if bracket[0] == "<" else -1
        if not depth:
            inner = text[start : bracket.start()]
            styled = _STYLED.fullmatch(inner)
            return unescape(styled[1]).strip() if styled and len(inner) < 4000 else inner, bracket.end()
    raise InputError(f"line {line}: the '<' of an HTML string is never closed")
