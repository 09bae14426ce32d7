"""Split a table's text into cells, and read the remarks between its rows."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterable, Iterator

from pbverify.errors import InputError
from pbverify.files.names import SETTINGS

Line = tuple[int, list[str]]  # a line number and its cells

SEPARATORS = ("\t", ";", ",", "|", " ")

_WORD = re.compile(r'"([^"]*)"|(\S+)')
_SETTING = re.compile(r"#*\s*(\w+)\s*[:=,;|\t]\s*(.+)")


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


def settings_in(remarks: Iterable[tuple[int, str]], tails: Iterable[str]) -> dict[str, str]:
    """The comments and titles of the form "bias: 1/2". Prose such as "Source: our survey" is not one."""
    settings: dict[str, str] = {}
    for number, remark in remarks:
        match = _SETTING.fullmatch(remark.strip())
        if match and (match[1] in SETTINGS or " " not in match[2]):
            key, value = match.groups()
            if settings.setdefault(key, value) != value and key.lower() in SETTINGS:
                raise InputError(f"line {number}: the {key} is given a second time")
    if "Source" in settings and settings["Source"] not in tails:  # a credit, not a node
        del settings["Source"]
    return settings


def _words(text: str) -> Iterator[Line]:
    for number, line in enumerate(lines_of(text), 1):
        cells = words(line)
        if "#" in line and not cells[0].startswith("#") and "#" in cells:
            del cells[cells.index("#") :]
        if cells[1:2] == ["->"]:
            del cells[1]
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
