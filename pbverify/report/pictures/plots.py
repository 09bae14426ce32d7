"""Plots: the required reward against the bias, and a family's prices against their limit.

Values stay exact until they become pixels, since a cost may overflow a float.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import Any

from pbverify.errors import InputError
from pbverify.model.agent import simulate
from pbverify.model.bias import BiasSet
from pbverify.model.envelope import critical_biases, lower_envelope, preference_intervals
from pbverify.model.graph import TaskGraph
from pbverify.model.instance import Instance
from pbverify.model.paths import cheapest_costs
from pbverify.model.verifiers import required_reward
from pbverify.report.pictures.scene import LINE, MARGIN, SMALL, Box, Line, Point, Scene, Shape, Style, Text
from pbverify.report.text import span, width
from pbverify.wording import decimal, number

MAX_EDGES = 20_000
MAX_WORK = 200_000  # edges times the biases at which the graph is walked

_SAMPLES = 120  # across the plot

_CURVE = Style("curve", "blue", 2)
_VALUE = Style("value", "blue", 1, "blue")
_CRITICAL = Style("critical", "red", 1, "red")
_BIASES = Style("biases", "amber", 1.5, "cream")
_NEEDED = Style("needed", "ink", 1.2, dashed=True)
_OFFERED = Style("offered", "green", 1.6)

Value = tuple[Fraction, Fraction]
WIDTH = 600

_TOP, _BOTTOM, _RIGHT = 40, 250, WIDTH - 30
_GRID = Style("grid", "mist", 1)
_AXIS = Style("axis", "grey", 1)

Range = tuple[Fraction, Fraction]
Tick = tuple[Fraction, Sequence[str]]  # a value and the lines of its label


def reward_scene(instance: Instance) -> Scene:
    """The reward that each fixed bias needs under the instance's fees, with B and B' marked."""
    graph, biases = instance.graph.with_fees(instance.fees), instance.biases
    too_large = f"the graph is too large to plot: {len(graph.edges)} edges"
    if len(graph.edges) > MAX_EDGES:
        raise InputError(f"{too_large} pass the limit of {MAX_EDGES}")
    low, high = window = _window(biases)
    ends = {end for interval in preference_intervals(graph).values() for end in interval}
    cuts = sorted({low, high, *(end for end in ends if low < end < high)})
    critical = critical_biases(graph, biases)
    ties = cuts[1:-1] + [high] * (high == 1)
    walks = len(cuts) - 1 + len({*ties, *critical})
    if walks * len(graph.edges) > MAX_WORK:
        raise InputError(f"{too_large} at {walks} biases pass the limit of {MAX_WORK} for their product")
    pieces = [list(_piece(graph, piece, (high - low) / _SAMPLES)) for piece in pairwise(cuts)]
    exactly = {bias: required_reward(graph, bias) for bias in {*ties, *critical}}
    needed = required_reward(graph, biases, model=instance.model)
    levels = [(needed, _NEEDED, f"needed for B, {instance.model}: {number(needed)}")]
    if instance.reward is not None:
        levels.insert(0, (instance.reward, _OFFERED, f"offered: {number(instance.reward)}"))

    heights = [*(y for piece in pieces for _, y in piece), *exactly.values(), *(y for y, _, _ in levels)]
    frame = Axes.around(window, heights)
    shapes: list[Shape] = [frame.band(*interval, _BIASES) for interval in biases.intervals]
    shapes += [frame.level(y, style) for y, style, _ in levels]
    shapes += [Line(tuple(frame.at(*value) for value in piece), _CURVE) for piece in pieces]
    sides = [(left[-1][1], right[0][1]) for left, right in pairwise([*pieces, pieces[-1][-1:]])]
    jumps = [tie for tie, side in zip(ties, sides, strict=False) if set(side) != {exactly[tie]}]
    shapes += [frame.dot(bias, exactly[bias], _VALUE, 5) for bias in jumps]
    shapes += [frame.dot(bias, exactly[bias], _CRITICAL, 8) for bias in critical]
    ticks = [tick for tick in round_ticks(low, high) if low <= tick[0] <= high]
    legend = [(_CURVE, "one fixed bias"), (_BIASES, "B"), (_CRITICAL, "B'")]
    legend += [(style, meaning) for _, style, meaning in levels]
    listed = ", ".join(map(number, critical[:8])) + ", …" * (len(critical) > 8)
    caption = f"B' = {{{listed}}}."
    if jumps:
        caption += " At a jump, a dot marks the value: ties count against the designer."
    return frame.scene(shapes, ticks, "Least sufficient reward", "bias").annotated(legend, [caption])


def price_scene(members: Sequence[Mapping[str, Any]]) -> Scene:
    """The `price` of each member of a family beside its `limit`, labelled with its `a` and `nodes`."""
    prices = [(Fraction(i), Fraction(member["price"])) for i, member in enumerate(members)]
    limits = [(Fraction(i), Fraction(member["limit"])) for i, member in enumerate(members)]
    half = Fraction(1, 2)
    frame = Axes.around((-half, len(members) - half), [y for _, y in prices + limits])
    shapes: list[Shape] = [Line((frame.at(x - half, y), frame.at(x + half, y)), _NEEDED) for x, y in limits]
    shapes += [frame.dot(*price, _VALUE) for price in prices]
    ticks: list[Tick] = [
        (Fraction(i), [f"a = {number(Fraction(member['a']))}", f"{member['nodes']} nodes"])
        for i, member in enumerate(members)
    ]
    legend = [(_VALUE, "computed price"), (_NEEDED, f"the paper's limit: {span(y for _, y in limits)}")]
    return frame.scene(shapes, ticks, "Price", "member of the family").annotated(legend, [])


def _window(biases: BiasSet) -> Range:
    """B with a margin, kept away from 0, where the reward has no bound."""
    margin = (biases.max - biases.min) / 4 or biases.min / 2
    return biases.min - min(margin, biases.min / 4), min(biases.max + margin, Fraction(1))


def _piece(graph: TaskGraph, piece: Range, step: Fraction) -> Iterator[Value]:
    """Points of the curve between two neighbouring ties, where the edges she takes stay the same."""
    low, high = piece
    moves, cost, distance = simulate(graph, (low + high) / 2).moves, graph.edges, cheapest_costs(graph)
    # The reward is the greatest c + beta * d over these edges, divided by beta.
    envelope = lower_envelope([(-cost[v, w], -distance[w]) for v, heads in moves.items() for w in heads])
    count = (high - low) // step + 1
    for bias in (low + (high - low) * i / count for i in range(count + 1)):
        yield bias, max(-now / bias - later for now, later in envelope)


@dataclass(frozen=True)
class Axes:
    """`levels` are the values of the horizontal grid lines, of which the outer two bound the plot."""

    across: Range
    levels: Sequence[Tick]
    left: float

    @classmethod
    def around(cls, across: Range, values: Sequence[Fraction]) -> Axes:
        """Axes with room for `values` upwards."""
        low, high = min(values), max(values)
        slack = (high - low) / 20 or high / 10 or 1
        levels = round_ticks(max(low - slack, Fraction(0)), high + slack)
        return cls(across, levels, MARGIN + 8 + max(width(label, SMALL) for _, (label,) in levels))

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
            rule = self.level(y, _AXIS if y == floor else _GRID)
            frame += [rule, Text(self.left - 8, rule.points[0][1], label, colour="grey", anchor="end")]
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


def round_ticks(low: Fraction, high: Fraction) -> list[Tick]:
    """About six round values, from at most `low` to at least `high`."""
    rough = (high - low) / 6
    power = Fraction(10) ** math.floor(math.log10(rough.numerator) - math.log10(rough.denominator))
    step = next(power * k for k in (1, 2, 5, 10, 20) if power * k >= rough)
    values = (step * i for i in range(math.floor(low / step), math.ceil(high / step) + 1))
    return [(value, [decimal(value, 9, "≈")]) for value in values]
