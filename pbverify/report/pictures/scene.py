"""A picture as plain shapes, which the SVG and TikZ writers share. Units are pixels, and y points down."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from pbverify.report.text import width, wrapped

Point = tuple[float, float]

MARGIN = 14
LARGE, SMALL = 14, 12  # font sizes
LINE = 17  # the height of a line of text

COLOURS = {
    "paper": "ffffff",
    "ink": "1f2328",
    "grey": "6b7480",
    "mist": "eceff3",
    "blue": "0b5cad",
    "amber": "ffdf8e",
    "cream": "fff6dd",
    "green": "12733a",
    "red": "b81d2a",
    "rose": "fdecec",
}


@dataclass(frozen=True)
class Style:
    """How a shape is drawn. `stroke` and `fill` are keys of `COLOURS`."""

    name: str
    stroke: str
    thickness: float
    fill: str | None = None
    dashed: bool = False


# The plan is a broad band and the walk a bold line, so they differ in greyscale and can share an edge.
PLANNED = Style("planned", "amber", 8)
WALKED = Style("walked", "blue", 2.4)
EDGE = Style("unused", "grey", 1.1)
NODE = Style("task", "ink", 1.1, "paper")
FOLDED = Style("folded", "ink", 1.1, "mist", dashed=True)
QUITS = Style("quits", "red", 2.2, "rose")


@dataclass(frozen=True)
class Text:
    """One line, centred vertically on `y`."""

    x: float
    y: float
    text: str
    size: int = SMALL
    colour: str = "ink"
    anchor: Literal["start", "middle", "end"] = "middle"

    @property
    def right(self) -> float:
        return self.x + width(self.text, self.size) * {"start": 1, "middle": 0.5, "end": 0}[self.anchor]


@dataclass(frozen=True)
class Box:
    """A rounded rectangle centred on (x, y)."""

    x: float
    y: float
    width: float
    height: float
    style: Style
    rounding: float = 14

    @property
    def radius(self) -> float:
        return min(self.rounding, self.width / 2, self.height / 2)


@dataclass(frozen=True)
class Line:
    """A path through `points`. An `arrow` ends level and pointing right; a `curved` path is level at each."""

    points: tuple[Point, ...]
    style: Style
    curved: bool = False
    arrow: bool = False

    def steps(self) -> Iterator[tuple[Point, ...]]:
        """Each point but the first, after the two control points of the cubic curve to it, if it has one."""
        for (x0, y0), (x1, y1) in pairwise(self.points):
            middle = (x0 + x1) / 2
            yield ((middle, y0), (middle, y1), (x1, y1)) if self.curved and y0 != y1 else ((x1, y1),)


Shape = Text | Box | Line


@dataclass(frozen=True)
class Scene:
    """Shapes in the order of painting. `title` describes them to a screen reader."""

    width: float
    height: float
    shapes: tuple[Shape, ...]
    title: str

    def annotated(self, legend: Sequence[tuple[Style, str]], caption: Iterable[str]) -> Scene:
        """The scene with a legend and sentences under it."""
        shapes = list(self.shapes)
        x, y = float(MARGIN), self.height + LINE / 2
        for style, meaning in legend:
            if x > MARGIN and x + 30 + width(meaning, SMALL) > self.width - MARGIN:
                x, y = MARGIN, y + LINE + 3
            label = Text(x + 30, y, meaning, anchor="start")
            shapes += [_swatch(x, y, style), label]
            x = label.right + 14
        if legend:
            y += LINE + 7
        for sentence in caption:
            for line in wrapped(sentence, SMALL, self.width - 2 * MARGIN):
                shapes.append(Text(MARGIN, y, line, anchor="start"))
                y += LINE
        right = max(shape.right for shape in shapes if isinstance(shape, Text)) + MARGIN
        height = y + 2 if len(shapes) > len(self.shapes) else self.height
        return Scene(max(self.width, right), height, tuple(shapes), self.title)


def _swatch(x: float, y: float, style: Style) -> Shape:
    if style.fill is None:
        return Line(((x, y), (x + 24, y)), style)
    return Box(x + 17, y, 12, 12, style, 6 if style.fill == style.stroke else 3)
