"""Split a table's text into cells."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator, Sequence

from pbverify.errors import InputError

TUPLE = r"\((?:[^()\n]|\([^()\n]*\))*+\)"

_PROBE = 10_000
_RULE = re.compile(r"(?m)^[ |+:]*+[-=]{2}[-= |+:]*+$|^ *+\|[ :]*+-[- |:]*+$")
_TUPLE_NODE = re.compile(rf"(?m)^(?:[^\s,#]+[ ,] ?)?(?=\([^)\n]*,){TUPLE}[ ,]")
_BEFORE_COST = re.compile(r"([^\w()\"'.]{1,8})\d[\d.e+-]*$")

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


def tidied(text: str) -> str:
    """Another tool's table as a plain one. Every line keeps its number."""
    text = re.sub(r'\A"?sep=."?(?=\n)', "", text)  # a hint for Excel
    if text.startswith("% "):  # the comments of KONECT and MATLAB
        text = re.sub(r"(?m)^%(?!\S)", "#", text)
    if _RULE.search(text, 0, _PROBE):  # Markdown, or a database's console
        text = re.sub(r"(?m)^ *\|(.*)\| *$", r"\1", _RULE.sub("", text))
    if delimiter := _other_delimiter(text[:_PROBE]):
        return re.sub(r"(?m)^[^#\n].*", lambda line: line[0].replace(delimiter, "\t"), text)
    if _TUPLE_NODE.search(text, 0, _PROBE) and not re.search(r'["\t;|]', text):  # networkx quotes nothing
        return re.sub(rf"(?m)(?:^|(?<=[ ,])){TUPLE}(?=[ ,])", r'"\g<0>"', text)
    return text


def _other_delimiter(top: str) -> str | None:
    """networkx takes any string as its delimiter. It stands twice in each line, once before the cost."""
    lines = [line for line in top.split("\n")[:-1] or [top] if line and not line.startswith("#")]
    match = _BEFORE_COST.search(lines[-1][-200:]) if lines else None
    if not match or any(separator in match[1].strip(" ") for separator in SEPARATORS) or match[1].isspace():
        return None
    return match[1] if all(line.count(match[1]) == 2 for line in lines) else None
