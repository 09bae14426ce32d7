"""Read an instance from a file in any format."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any

from pbverify.errors import InputError
from pbverify.files.decoding import read_text
from pbverify.files.edge_sets import with_edge_sets
from pbverify.files.formats import FORMATS, format_of, parse, sniff
from pbverify.files.graphs import json_format
from pbverify.files.listing import build
from pbverify.model.instance import Instance
from pbverify.model.numbers import exact, shown

__all__ = ["FORMATS", "read_instance", "read_json"]


def read_instance(
    path: str | Path,
    *,
    format: str | None = None,
    cost: str | None = None,
    source: str | None = None,
    target: str | None = None,
) -> Instance:
    """Read the file at `path`, or standard input for "-". Remarks are in `instance.graph.notes`.

    `format` is one of `FORMATS`; without it the extension decides, or else the content. `cost` names the
    attribute or column of the costs. `source` and `target` override the file's.
    """
    if format is not None and format not in FORMATS:
        raise InputError(f"the format is {shown(format)}; it must be one of {', '.join(FORMATS)}")
    with _naming(path):
        text, notes = read_text(path)
        format = format or format_of(path) or sniff(text)
        listing = parse(text, format, cost)
        instance = build(replace(listing, notes=[*notes, *listing.notes]), source, target)
        return with_edge_sets(instance, listing.attributes) if format == "json" else instance


def read_json(path: str | Path) -> dict[str, Any]:
    """The JSON object in a file, with each number as an int or a Fraction."""
    with _naming(path):
        return json_format.load(read_text(path)[0], _number)


def _number(text: str) -> int | Fraction:
    number = exact(text, "a number")
    return number.numerator if number.denominator == 1 else number


@contextmanager
def _naming(path: str | Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        message = f"{'standard input' if str(path) == '-' else path}: {error}"
        # A node's name may hold a line break or a terminal's control code.
        raise InputError("".join(c if c.isprintable() else repr(c)[1:-1] for c in message)) from None
