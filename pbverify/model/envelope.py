"""Which edge is preferred at which bias: lower envelopes of the lines c(v,w) + beta * d(w), Section 3.1."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from fractions import Fraction
from operator import itemgetter

from pbverify.model.bias import Biases, Interval, as_biases
from pbverify.model.graph import Edge, Fees, TaskGraph, as_graph
from pbverify.model.paths import cheapest_costs

Line = tuple[Fraction | int, Fraction | int]  # intercept and slope


def lower_envelope(lines: Sequence[Line]) -> dict[Line, Interval]:
    """For each line that is lowest somewhere in [0, 1], ties included, the closed interval where it is."""
    hull: list[tuple[Line, Fraction]] = []  # each line with the bias from which it is lowest
    for line in sorted(set(lines), key=lambda line: (-line[1], line[0])):
        if hull and hull[-1][0][1] == line[1]:
            continue
        start = Fraction(0)
        while hull:
            (intercept, slope), since = hull[-1]
            crossing = Fraction(line[0] - intercept, slope - line[1])
            if crossing >= since:
                start = crossing
                break
            hull.pop()
        hull.append((line, start))
    hull = [(line, start) for line, start in hull if start <= 1]
    ends = [start for _, start in hull[1:]] + [Fraction(1)]
    return {line: (start, end) for (line, start), end in zip(hull, ends, strict=True)}


def clip(intervals: Sequence[Interval], low: Fraction, high: Fraction) -> list[Interval]:
    """The part of ascending disjoint `intervals` that lies in [low, high]."""
    first = bisect_left(intervals, low, key=itemgetter(1))
    inside = list(intervals[first : bisect_right(intervals, high, key=itemgetter(0))])
    if inside:
        inside[0] = (max(low, inside[0][0]), inside[0][1])
        inside[-1] = (inside[-1][0], min(high, inside[-1][1]))
    return inside


def where_lowest(line: Line, lines: Sequence[Line], held: Sequence[Interval]) -> list[Interval]:
    """The part of `held` at which `line` is lowest. Slower than the envelope, but it hashes no number."""
    low, high = held[0][0], held[-1][1]
    for intercept, slope in lines:
        rise, room = line[1] - slope, intercept - line[0]
        early, late = rise * low <= room, rise * high <= room
        if not (early or late):
            return []
        if early != late:
            crossing = Fraction(1) * room / rise
            low, high = (low, crossing) if early else (crossing, high)
    return clip(held, low, high)


def preference_intervals(graph: TaskGraph, *, fees: Fees | None = None) -> dict[Edge, Interval]:
    """B_e: the biases in [0, 1] at which each edge is preferred. An edge never preferred is left out."""
    graph = as_graph(graph).with_fees(fees)
    cost, distance = graph.edges, cheapest_costs(graph)
    intervals = {}
    for v in graph.nodes[:-1]:
        lines = {(v, w): (cost[v, w], distance[w]) for w in graph.successors(v)}
        envelope = lower_envelope(list(lines.values()))
        intervals.update({edge: envelope[line] for edge, line in lines.items() if line in envelope})
    return intervals


def critical_biases(graph: TaskGraph, biases: Biases, *, fees: Fees | None = None) -> list[Fraction]:
    """B' of Proposition 1: for each edge, the least bias of B at which it is preferred."""
    members = as_biases(biases).intervals
    shared = (clip(members, *interval) for interval in preference_intervals(graph, fees=fees).values())
    return sorted({part[0][0] for part in shared if part})
