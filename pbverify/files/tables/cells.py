"""Split a table's text into cells."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator, Sequence

from pbverify.errors import InputError

Line = tuple[int, list[str]]  # a line number and its cells

SEPARATORS = ("\t", ";", ",", "|", " ")

_WORD = re.compile(r'"([^"]*)"|(\S+)')
_HASHED = re.compile(r"#\w")


def lines_of(text: str) -> Iterator[str]:
    return (match[0] for match in re.finditer(".*\n|.+", text))


def split(text: str, separator: str) -> Iterator[Line]:
    """The rows that are not empty, with trimmed cells and none empty at the end. " " is any white space."""
    for number, cells in _words(text) if separator == " " else _fields(text, separator):
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield number, cells


def words(line: str) -> list[str]:
    if '"' in line:
        return [quoted or bare for quoted, bare in _WORD.findall(line)]
    return line.split()


def is_comment(cells: Sequence[str]) -> bool:
    """A row that starts with "#", unless it joins two nodes named like "#1"."""
    return cells[0].startswith("#") and not (cells[1:] and all(map(_HASHED.match, cells[:2])))


def _words(text: str) -> Iterator[Line]:
    for number, line in enumerate(lines_of(text), 1):
        cells = words(line)
        if "#" in line and not cells[0].startswith("#") and "#" in cells:
            del cells[cells.index("#") :]
        if len(cells) > 2 and cells[1] in ("->", "→", "<-", "←"):
            cells[:3] = cells[0:3:2] if cells[1] in ("->", "→") else cells[2::-2]
        yield number, cells


def _fields(text: str, separator: str) -> Iterator[Line]:
    # Strict, or a stray quote would swallow the rows after it; but stray spaces after a quote are harmless.
    text = re.sub(f'" +(?=[{separator}\n]|$)', '"', text)
    reader = csv.reader(lines_of(text), delimiter=separator, skipinitialspace=True, strict=True)
    number = 1
    try:
        for cells in reader:
            yield number, [cell.strip() for cell in cells]
            number = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {number}: a quote is not closed or a cell is malformed ({error})") from None
