"""Names and numbers as a picture prints them, and the room they take."""

from __future__ import annotations

import re
from collections.abc import Iterable
from fractions import Fraction

from pbverify.wording import number

MAX_NAME = 40

# Upper estimates of Helvetica's widths, in ems. No font is at hand to measure.
_WIDTHS = {
    **dict.fromkeys(map(chr, range(32, 0x250)), 0.78),
    **dict.fromkeys("abcdeghknopqsuvxyz0123456789+=<>≈", 0.59),
    **dict.fromkeys(" fijlrtI.,:;!|'()[]-·", 0.34),
    **dict.fromkeys("/", 0.42),
    **dict.fromkeys("mwMW@%", 1.0),
}


def visible(value: object) -> str:
    """`value` as text, with control characters and other unprintable ones spelt as in Python."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in str(value))


def shortened(name: str) -> str:
    half = MAX_NAME // 2
    return name if len(name) <= MAX_NAME else f"{name[:half]}…{name[1 - half :]}"


def span(values: Iterable[Fraction]) -> str:
    """The one value, or the least and the greatest."""
    distinct = set(values)
    return " to ".join(map(number, sorted({min(distinct), max(distinct)})))


def width(text: str, size: float) -> float:
    return size * sum(_WIDTHS.get(c, 1.05) for c in text)


def wrapped(text: str, size: float, room: float) -> list[str]:
    """`text` in lines that fit `room`, broken between words but not inside a formula."""
    lines: list[str] = []
    for word in re.split(r"(?<![+·=]) (?![+·=])", text):
        if lines and width(f"{lines[-1]} {word}", size) <= room:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines
