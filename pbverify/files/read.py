"""Read an instance from a file in any format."""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, TypeVar

from pbverify.errors import InputError
from pbverify.files.build import build, with_records
from pbverify.files.decoding import read_text
from pbverify.files.formats import FORMATS, TABLES, candidates, format_of, parse
from pbverify.files.graphs import json_text
from pbverify.model.instance import Instance
from pbverify.model.numbers import shown

_Content = TypeVar("_Content")


def read_instance(
    path: str | Path,
    *,
    format: str | None = None,
    cost: str | None = None,
    source: str | None = None,
    target: str | None = None,
    verbose: bool = False,
) -> Instance:
    """Read the file at `path`, or standard input for "-". Remarks are in `instance.graph.notes`.

    `format` is one of `FORMATS`; without it the content decides, or else the extension. `cost` names the
    attribute or column of the costs. `source` and `target` override the file's. `verbose` prints one line
    on standard error, with the columns, the source and the target that were taken.
    """
    if format is not None and format not in FORMATS:
        raise InputError(f"the format is {shown(format)}; it must be one of {', '.join(FORMATS)}")

    def read() -> tuple[Instance, str]:
        text, notes = read_text(path)
        formats = [format] if format else candidates(text, path)
        instance, taken = _by_first_fit(text, formats, format_of(path), cost, source, target)
        instance.graph.notes = (*notes, *instance.graph.notes)
        return instance, taken

    instance, taken = _naming(path, read)
    if verbose:
        graph = instance.graph
        ends = f"source {shown(graph.source)}, target {shown(graph.target)}"
        print(f"pbverify: {_about(path, f'{taken}; {ends}; {len(graph.edges):,} edge(s)')}", file=sys.stderr)
    return instance


def read_json(path: str | Path) -> dict[str, Any]:
    """The JSON object in a file, with each number as its text."""

    data = _naming(path, lambda: json_text.load(read_text(path)[0]))
    if not isinstance(data, dict):
        raise InputError(_about(path, "it must hold one JSON object"))
    return data


def from_text(
    text: str, format: str, cost: str | None = None, source: str | None = None, target: str | None = None
) -> tuple[Instance, str]:
    """The instance in `text`, and in words what was taken for what."""
    listing = parse(text, format, cost)
    instance = build(listing, source, target)
    if format == "json":
        instance = with_records(instance, listing)
    return instance, f"read as {'a table' if format in TABLES else format}: {listing.taken}"


def _by_first_fit(
    text: str, formats: Sequence[str], named: str | None, *options: str | None
) -> tuple[Instance, str]:
    causes = []
    for format in formats:
        try:
            return from_text(text, format, *options)
        except InputError as error:
            causes.append(str(error))
    if len(causes) > 1 and formats[0] == named:  # it does not open as its name says, so it may be a table
        raise InputError(f"{causes[0]}; and as a table, {causes[1]}")
    raise InputError(causes[0])


def _naming(path: str | Path, read: Callable[[], _Content]) -> _Content:
    try:
        return read()
    except InputError as error:
        cause = str(error)
    except MemoryError:  # worded after the handler, whose traceback holds all that was read
        cause = "there is not enough memory to read it"
    raise InputError(_about(path, cause))


def _about(path: str | Path, text: str) -> str:
    message = f"{'standard input' if str(path) == '-' else path}: {text}"
    # A node's name may hold a line break or a terminal's control code.
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in message)
