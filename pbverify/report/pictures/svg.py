"""A scene as SVG. It has no ids, styles or scripts, so any number of them can share a page."""

from __future__ import annotations

from dataclasses import replace
from html import escape

from pbverify.report.pictures.scene import COLOURS, Box, Line, Point, Scene, Style, Text

_FONT = "Helvetica, Arial, 'Liberation Sans', sans-serif"
_HEAD = 8  # the length of an arrowhead


def as_svg(scene: Scene) -> str:
    width, height = round(scene.width), round(scene.height)
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}"'
        f' viewBox="0 0 {width} {height}" role="img" font-family="{_FONT}">',
        f"<title>{escape(scene.title)}</title>",
        # Its own ground keeps the picture readable on a dark page.
        f'<rect width="{width}" height="{height}" rx="6" fill="#{COLOURS["paper"]}"/>',
    ]
    for shape in scene.shapes:
        if isinstance(shape, Text):
            lines.append(_text(shape))
        else:
            lines.append(_box(shape) if isinstance(shape, Box) else _line(shape))
    return "\n".join([*lines, "</svg>\n"])


def _text(text: Text) -> str:
    return (
        f'<text x="{text.x:.1f}" y="{text.y + 0.35 * text.size:.1f}" font-size="{text.size}"'
        f' text-anchor="{text.anchor}" fill="#{COLOURS[text.colour]}">{escape(text.text)}</text>'
    )


def _box(box: Box) -> str:
    return (
        f'<rect x="{box.x - box.width / 2:.1f}" y="{box.y - box.height / 2:.1f}" width="{box.width:.1f}"'
        f' height="{box.height:.1f}" rx="{box.radius:.1f}" {_paint(box.style)}/>'
    )


def _line(line: Line) -> str:
    head = ""
    if line.arrow:
        x, y = line.points[-1]
        half = 2.6 + line.style.thickness * 0.7
        corners = _pairs((x, y), (x - _HEAD, y - half), (x - _HEAD, y + half))
        head = f'<polygon points="{corners}" fill="#{COLOURS[line.style.stroke]}"/>'
        line = replace(line, points=(*line.points[:-1], (x - _HEAD + 1, y)))
    steps = "".join(("C" if step[1:] else "L") + _pairs(*step) for step in line.steps())
    return f'<path d="M{_pairs(line.points[0])}{steps}" {_paint(line.style)}/>{head}'


def _pairs(*points: Point) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in points)


def _paint(style: Style) -> str:
    fill = f"#{COLOURS[style.fill]}" if style.fill else "none"
    dashes = ' stroke-dasharray="5 3"' if style.dashed else ""
    return f'fill="{fill}" stroke="#{COLOURS[style.stroke]}" stroke-width="{style.thickness}"{dashes}'
