"""The frame of a plot. Values stay exact until they become pixels, since a cost may overflow a float."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from pbverify.report.pictures.scene import LINE, MARGIN, SMALL, Box, Line, Point, Scene, Shape, Style, Text
from pbverify.report.text import width
from pbverify.wording import decimal

WIDTH = 600

_TOP, _BOTTOM, _RIGHT = 40, 250, WIDTH - 30
_GRID = Style("grid", "mist", 1)
_AXIS = Style("axis", "grey", 1)

Range = tuple[Fraction, Fraction]
Tick = tuple[Fraction, Sequence[str]]  # a value and the lines of its label


@dataclass(frozen=True)
class Axes:
    """`levels` are the values of the horizontal grid lines, of which the outer two bound the plot."""

    across: Range
    levels: Sequence[Tick]
    left: float

    def at(self, x: Fraction, y: Fraction) -> Point:
        (first, last), low, high = self.across, self.levels[0][0], self.levels[-1][0]
        return (
            self.left + float((x - first) / (last - first)) * (_RIGHT - self.left),
            _BOTTOM - float((y - low) / (high - low)) * (_BOTTOM - _TOP),
        )

    def dot(self, x: Fraction, y: Fraction, style: Style, size: float = 9) -> Box:
        return Box(*self.at(x, y), size, size, style)

    def level(self, y: Fraction, style: Style) -> Line:
        return Line(tuple(self.at(x, y) for x in self.across), style)

    def band(self, first: Fraction, last: Fraction, style: Style) -> Box:
        left, right = (self.at(x, self.levels[0][0])[0] for x in (first, last))
        return Box((left + right) / 2, (_TOP + _BOTTOM) / 2, max(right - left, 1.5), _BOTTOM - _TOP, style, 0)

    def scene(self, shapes: Iterable[Shape], ticks: Sequence[Tick], title: str, x_name: str) -> Scene:
        """`shapes` over a grid, with `ticks` along the bottom."""
        floor = self.levels[0][0]
        frame: list[Shape] = [Text(MARGIN, MARGIN + 4, title, anchor="start")]
        for y, (label,) in self.levels:
            frame.append(self.level(y, _AXIS if y == floor else _GRID))
            frame.append(
                Text(self.left - 8, self.at(self.across[0], y)[1], label, colour="grey", anchor="end")
            )
        free = 0.0
        for value, lines in ticks:
            x = self.at(value, floor)[0]
            half = max(width(line, SMALL) for line in lines) / 2 + 2
            frame.append(Line(((x, _BOTTOM), (x, _BOTTOM + 4)), _AXIS))
            if x - half >= free:  # where labels crowd, some are left out
                frame += [Text(x, _BOTTOM + LINE * i, line, colour="grey") for i, line in enumerate(lines, 1)]
                free = x + half
        bottom = _BOTTOM + LINE * (1 + max(len(lines) for _, lines in ticks))
        frame.append(Text((self.left + _RIGHT) / 2, bottom, x_name))
        return Scene(WIDTH, bottom + MARGIN, (*frame, *shapes), title)


def axes(across: Range, values: Sequence[Fraction]) -> Axes:
    """Axes with room for `values` upwards."""
    low, high = min(values), max(values)
    slack = (high - low) / 20 or high / 10 or 1
    levels = round_ticks(max(low - slack, Fraction(0)), high + slack)
    return Axes(across, levels, MARGIN + 8 + max(width(label, SMALL) for _, (label,) in levels))


def round_ticks(low: Fraction, high: Fraction) -> list[Tick]:
    """About six round values, from at most `low` to at least `high`."""
    rough = (high - low) / 6
    power = Fraction(10) ** math.floor(math.log10(rough.numerator) - math.log10(rough.denominator))
    step = next(power * k for k in (1, 2, 5, 10, 20) if power * k >= rough)
    values = (step * i for i in range(math.floor(low / step), math.ceil(high / step) + 1))
    return [(value, [decimal(value, 9, "≈")]) for value in values]
