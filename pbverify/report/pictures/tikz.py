"""A scene as a LaTeX document, whose one tikzpicture needs only the tikz package."""

from __future__ import annotations

import unicodedata
from string import ascii_letters

from pbverify.report.pictures.scene import COLOURS, LARGE, SMALL, Box, Line, Scene, Style, Text
from pbverify.report.text import visible

_UNIT = 0.65  # points per pixel, which leaves room for the broad small sizes of Computer Modern
_SIZES = {LARGE: ("main", 8), SMALL: ("note", 7)}  # a style and its font size in points
_ANCHORS = {"start": ", anchor=mid west", "middle": "", "end": ", anchor=mid east"}

_MARKS = "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327"
_ACCENTS = dict(zip(_MARKS, "`'^~=u.\"rHvc", strict=True))
GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon"
    " phi chi psi omega"
)
_MACROS = {
    **{c: f"\\{c}" for c in "#$%&_"},
    **{c: f"${c}$" for c in "<>|"},
    **{c: f"$\\{c}$" for c in "{}"},
    # The typewriter font has these at their ASCII places in every encoding.
    **{c: f"\\texttt{{\\symbol{{{ord(c)}}}}}" for c in '\\^~"`'},
    **{c: f"{c}{{}}" for c in "-'"},  # no ligatures
    **{
        unicodedata.lookup(f"greek small letter {name.replace('lambda', 'lamda')}"): f"$\\{name}$"
        for name in GREEK.split()
    },
    "…": r"\dots{}",
    "·": r"$\cdot$",
    "≈": r"$\approx$",
    "ß": r"\ss{}",
    "ø": r"\o{}",
}


def typesettable(node: object) -> str:
    """A name in which each character that pdflatex lacks is spelt as its code point."""
    return "".join(c if _macro(c) else f"[U+{ord(c):04X}]" for c in visible(node))


def escaped(text: str) -> str:
    """Any text as LaTeX that prints it."""
    return "".join(map(_macro, typesettable(text)))


def as_tikz(scene: Scene) -> str:
    styles = dict.fromkeys(shape.style for shape in scene.shapes if not isinstance(shape, Text))
    options = [
        f"x={_UNIT}pt, y=-{_UNIT}pt, >=latex, inner sep=0pt",
        *(
            f"{name}/.style={{anchor=mid, text=pb#1, font=\\fontsize{{{size}}}{{{size}}}\\selectfont}}"
            for name, size in _SIZES.values()
        ),
        *(f"{style.name}/.style={{{_paint(style)}}}" for style in styles),
    ]
    lines = [
        r"\documentclass[tikz, border=6pt]{standalone}",
        r"\begin{document}",
        r"% To paste: copy the tikzpicture into a document with \usepackage{tikz}.",
        "\\begin{tikzpicture}[\n  " + ",\n  ".join(options) + "]",
        *(f"\\definecolor{{pb{name}}}{{HTML}}{{{code.upper()}}}" for name, code in COLOURS.items()),
    ]
    for shape in scene.shapes:
        if isinstance(shape, Text):
            look = f"{_SIZES[shape.size][0]}={shape.colour}{_ANCHORS[shape.anchor]}"
            text = "".join(map(_macro, shape.text))
            lines.append(f"\\node[{look}] at {_at((shape.x, shape.y + 1))} {{{text}}};")
        else:
            lines.append(_box(shape) if isinstance(shape, Box) else _line(shape))
    return "\n".join([*lines, r"\end{tikzpicture}", "\\end{document}\n"])


def _macro(character: str) -> str:
    """What sets `character` under pdflatex, or nothing."""
    if character in _MACROS or character.isascii():
        return _MACROS.get(character, character)
    parts = unicodedata.normalize("NFD", character)
    if parts[0] in ascii_letters and parts[1:] in _ACCENTS:
        return f"\\{_ACCENTS[parts[1:]]}{{{parts[0]}}}"
    return ""


def _box(box: Box) -> str:
    corners = [_at((box.x + side * box.width / 2, box.y + side * box.height / 2)) for side in (-1, 1)]
    rounding = f"rounded corners={box.radius * _UNIT:.1f}pt"
    return f"\\path[{box.style.name}, {rounding}] {corners[0]} rectangle {corners[1]};"


def _line(line: Line) -> str:
    path = _at(line.points[0])
    for *bend, end in line.steps():
        path += f" .. controls {_at(bend[0])} and {_at(bend[1])} .. " if bend else " -- "
        path += _at(end)
    return f"\\path[{line.style.name}{', ->' if line.arrow else ''}] {path};"


def _at(point: tuple[float, float]) -> str:
    return f"({point[0]:.1f},{point[1]:.1f})"


def _paint(style: Style) -> str:
    paint = f"draw=pb{style.stroke}, line width={style.thickness * _UNIT * 0.85:.1f}pt"
    return paint + (f", fill=pb{style.fill}" if style.fill else "") + (", dashed" if style.dashed else "")
