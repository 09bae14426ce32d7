"""Lines that fit the screen. Its width is COLUMNS, else the terminal's, else 80."""

from __future__ import annotations

import re
import shutil
from collections.abc import Iterable

from rich.cells import cell_len

from pbverify.report.text import visible

FORMULA = re.compile(r"`([^`]+)`")
_GLUE = "\0"  # a space at which a line does not break; `visible` lets no text hold one


def columns() -> int:
    return max(20, shutil.get_terminal_size().columns)


def fitted(line: str) -> str:
    """`line`, broken at spaces where it is too long. The rest is indented a little further."""
    return _filled(visible(line), "", " " * (len(line) - len(line.lstrip(" ")) + 2))


def fitted_lines(lines: Iterable[str]) -> list[str]:
    return [piece for line in lines for piece in fitted(line).split("\n")]


def paragraph(text: str, first: str = "", rest: str | None = None) -> str:
    """`text` without the backticks of its formulas, each of which stays on one line if it can.

    The first line starts with `first`, and the others with `rest` or as many spaces.
    """
    rest = " " * cell_len(first) if rest is None else rest
    room = columns() - cell_len(rest) - 1  # for a comma or a full stop

    def whole(formula: re.Match[str]) -> str:
        return formula[1].replace(" ", _GLUE) if cell_len(formula[1]) <= room else formula[1]

    text = FORMULA.sub(whole, " ".join(map(visible, text.split("\n"))))
    return _filled(text, first, rest).replace(_GLUE, " ")


def _filled(text: str, first: str, rest: str) -> str:
    """A word is never cut, since half a number or half a path would mislead."""
    lines, width = [first], columns()
    for gap, word in re.findall(r"( *)([^ ]+)", text):
        if cell_len((lines[-1] + gap + word).replace(_GLUE, " ")) > width and lines[-1].strip():
            lines.append(rest + word)
        else:
            lines[-1] += gap + word
    return "\n".join(line.rstrip() for line in lines)
