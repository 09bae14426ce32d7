"""Plots: the required reward against the bias, and a family's prices against their limit."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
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
from pbverify.report.pictures.axes import Range, Tick, axes, round_ticks
from pbverify.report.pictures.scene import Line, Scene, Shape, Style
from pbverify.report.text import span
from pbverify.wording import number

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


def reward_scene(instance: Instance) -> Scene:
    """The reward that each fixed bias needs under the instance's fees, with B and B' marked."""
    graph, biases = instance.graph.with_fees(instance.fees), instance.biases
    if len(graph.edges) > MAX_EDGES:
        raise InputError(
            f"the graph is too large to plot: {len(graph.edges)} edges pass the limit of {MAX_EDGES}"
        )
    low, high = window = _window(biases)
    ends = {end for interval in preference_intervals(graph).values() for end in interval}
    cuts = sorted({low, high, *(end for end in ends if low < end < high)})
    critical = critical_biases(graph, biases)
    ties = cuts[1:-1] + [high] * (high == 1)
    walks = len(cuts) - 1 + len({*ties, *critical})
    if walks * len(graph.edges) > MAX_WORK:
        raise InputError(
            f"the graph is too large to plot: {len(graph.edges)} edges at {walks}"
            f" biases pass the limit of {MAX_WORK} for their product"
        )
    pieces = [list(_piece(graph, piece, (high - low) / _SAMPLES)) for piece in pairwise(cuts)]
    exactly = {bias: required_reward(graph, bias) for bias in {*ties, *critical}}
    needed = required_reward(graph, biases, model=instance.model)
    levels = [(needed, _NEEDED, f"needed for B, {instance.model}: {number(needed)}")]
    if instance.reward is not None:
        levels.insert(0, (instance.reward, _OFFERED, f"offered: {number(instance.reward)}"))

    heights = [*(y for piece in pieces for _, y in piece), *exactly.values(), *(y for y, _, _ in levels)]
    frame = axes(window, heights)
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
    caption = (
        f"B' = {{{listed}}}."
        + " At a jump, a dot marks the value: ties count against the designer." * bool(jumps)
    )
    return frame.scene(shapes, ticks, "Least sufficient reward", "bias").annotated(legend, [caption])


def price_scene(members: Sequence[Mapping[str, Any]]) -> Scene:
    """The `price` of each member of a family beside its `limit`, labelled with its `a` and `nodes`."""
    prices, limits = (
        [(Fraction(i), Fraction(member[key])) for i, member in enumerate(members)]
        for key in ("price", "limit")
    )
    half = Fraction(1, 2)
    frame = axes((-half, len(members) - half), [y for _, y in prices + limits])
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
