"""The verifiers for an uncertain bias (Proposition 1) and a variable one (Proposition 3).

One sweep in topological order carries to each node the biases she can hold there: all of B if the bias is
variable, else those that lead her to it. The reward she needs at a node falls as her bias rises, so the
least of them decides. For an uncertain bias that least one is a member of B', so the sweep tries all of B'
without a walk for each member.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from pbverify.model.bias import Biases, BiasSet, Interval, Model, as_biases, as_model, union
from pbverify.model.envelope import Line, clip, lower_envelope, where_lowest
from pbverify.model.graph import Edge, Fees, Node, Pictured, TaskGraph, as_graph, exact_fees
from pbverify.model.instance import Instance
from pbverify.model.numbers import Number, Traced, greatest, least, non_negative

_MAX_SCALE_BITS = 512


@dataclass(frozen=True)
class Witness:
    """A walk she may take, her bias at each of its nodes, and the perceived cost d_beta(v) there."""

    walk: tuple[Node, ...]
    biases: tuple[Fraction, ...]
    perceived: tuple[Fraction, ...]

    @property
    def quits_at(self) -> Node:
        return self.walk[-1]


@dataclass(frozen=True)
class Analysis(Pictured):
    """How the agent behaves on `instance`.

    `hardest` leads to a node where she needs all of `required_reward`. `witness` leads to a node where she
    quits, and is None if the instance's reward is enough or it has none.
    """

    instance: Instance
    required_reward: Fraction
    hardest: Witness
    witness: Witness | None

    @property
    def motivating(self) -> bool | None:
        return None if self.instance.reward is None else self.witness is None


def required_reward(
    graph: TaskGraph, biases: Biases, *, model: Model = "uncertain", fees: Fees | None = None
) -> Fraction:
    """The least reward that motivates every agent that `biases` and `model` allow, whatever her ties.

    >>> required_reward(TaskGraph({("s", "a"): 1, ("a", "t"): 4}), "1/2..1")
    Fraction(8, 1)
    """
    sweep = _Sweep(as_graph(graph).with_fees(fees), as_biases(biases), as_model(model))
    return greatest(sweep.needs.values()) / sweep.scale


def analyze(
    graph: TaskGraph,
    biases: Biases,
    *,
    model: Model = "uncertain",
    fees: Fees | None = None,
    reward: Number | None = None,
) -> Analysis:
    """The required reward with the walk that needs it and, if `reward` is too small, where she quits."""
    graph = as_graph(graph)
    prize = None if reward is None else non_negative(reward, "the reward")
    instance = Instance(graph, as_biases(biases), as_model(model), exact_fees(graph, fees or {}), prize)
    sweep = _Sweep(graph.with_fees(instance.fees), instance.biases, instance.model)
    node = max(sweep.needs, key=sweep.needs.__getitem__)
    required = sweep.needs[node] / sweep.scale
    hardest = sweep.walk_to(node)
    witness = None
    if prize is not None and prize < required:
        steps = zip(hardest.perceived, hardest.biases, strict=True)
        end = 1 + next(i for i, (cost, bias) in enumerate(steps) if cost > bias * prize)
        witness = Witness(hardest.walk[:end], hardest.biases[:end], hardest.perceived[:end])
    return Analysis(instance, required, hardest, witness)


def analyze_instance(instance: Instance) -> Analysis:
    return analyze(
        instance.graph, instance.biases, model=instance.model, fees=instance.fees, reward=instance.reward
    )


class _Sweep:
    """The nodes she can reach, with the reward she needs at each. Costs are multiplied by `scale`."""

    def __init__(self, graph: TaskGraph, biases: BiasSet, model: Model) -> None:
        self.graph, self.variable = graph, model == "variable"
        self.scale, cost = _whole_costs(graph.edges)
        self.lines: dict[Node, list[Line]] = {}
        smallest: Any = min if all(type(c) is int for c in cost.values()) else least
        distance: dict[Node, Any] = {graph.target: 0}
        for v in reversed(graph.nodes[:-1]):
            lines = self.lines[v] = [(cost[v, w], distance[w]) for w in graph.successors(v)]
            distance[v] = smallest([c + d for c, d in lines])

        self.smallest = smallest
        self.arrivals: dict[Node, list[tuple[Node, Sequence[Interval]]]] = {graph.source: []}
        self.strongest: dict[Node, Fraction] = {}
        self.needs: dict[Node, Fraction] = {}
        for v in graph.nodes[:-1]:
            if v not in self.arrivals:
                continue
            held = biases.intervals if self.variable or v == graph.source else self._arriving(v)
            bias = self.strongest[v] = held[0][0]
            self.needs[v] = self._lowest(v, bias) * (Fraction(1) / _parts(bias)[0])
            for w, part in zip(graph.successors(v), _split(self.lines[v], held), strict=True):
                if part:
                    self.arrivals.setdefault(w, []).append((v, part))

    def walk_to(self, node: Node) -> Witness:
        walk, biases = [node], [self.strongest[node]]
        while walk[-1] != self.graph.source:
            bias = biases[-1]
            arrivals = self.arrivals[walk[-1]]
            if self.variable:
                previous, part = arrivals[0]
                bias = part[0][0]
            elif len(arrivals) == 1:
                previous = arrivals[0][0]
            else:
                previous = next(v for v, part in arrivals if clip(part, bias, bias))
            walk.append(previous)
            biases.append(bias)
        perceived = [
            self._lowest(v, bias) * Fraction(1, _parts(bias)[1] * self.scale)
            for v, bias in zip(walk, biases, strict=True)
        ]
        return Witness(tuple(reversed(walk)), tuple(reversed(biases)), tuple(reversed(perceived)))

    def _lowest(self, node: Node, bias: Fraction) -> Fraction:
        lowest: Fraction = self.smallest(_heights(self.lines[node], bias))
        return lowest

    def _arriving(self, node: Node) -> Sequence[Interval]:
        parts = [part for _, part in self.arrivals[node]]
        if all(part is parts[0] for part in parts):
            return parts[0]
        return union(interval for part in parts for interval in part)


def _parts(bias: Fraction) -> tuple[Fraction | int, int]:
    """The numerator and the denominator. A traced bias stays in one piece."""
    return (bias, 1) if isinstance(bias, Traced) else (bias.numerator, bias.denominator)


def _heights(lines: Sequence[Line], bias: Fraction) -> list[Any]:
    """The perceived costs, multiplied by the denominator of `bias` to keep whole numbers whole."""
    p, q = _parts(bias)
    return [q * c + p * d for c, d in lines]


def _preferred(lines: Sequence[Line], bias: Fraction) -> list[bool]:
    heights = _heights(lines, bias)
    lowest = min(heights) if type(heights[0]) is int else least(heights)
    return [bool(height <= lowest) for height in heights]


def _split(lines: Sequence[Line], held: Sequence[Interval]) -> Sequence[Sequence[Interval]]:
    """For each line, the part of `held` at which it is lowest."""
    if len(lines) == 1:
        return [held]
    first = _preferred(lines, held[0][0])
    if first == _preferred(lines, held[-1][1]):  # the envelope is concave, so nothing else wins between
        return [held if wins else () for wins in first]
    traced = any(isinstance(number, Traced) for line in lines for number in line)
    if traced and all(low == high for low, high in held):
        # Crossing points are quotients of costs, which are much harder on the solver.
        table = [_preferred(lines, bias) for bias, _ in held]
        return [[at for at, wins in zip(held, row, strict=True) if wins] for row in zip(*table, strict=True)]
    if traced:
        return [where_lowest(line, lines, held) for line in lines]
    envelope = lower_envelope(lines)
    return [clip(held, *envelope[line]) if line in envelope else () for line in lines]


def _whole_costs(costs: Mapping[Edge, Fraction]) -> tuple[int, Mapping[Edge, Fraction | int]]:
    """A common denominator and the costs times it, since integers add many times faster than fractions."""
    if any(type(cost) is not Fraction for cost in costs.values()):
        return 1, costs
    scale = 1
    for denominator in {cost.denominator for cost in costs.values()}:
        scale = math.lcm(scale, denominator)
        if scale.bit_length() > _MAX_SCALE_BITS:
            return 1, costs
    return scale, {edge: cost.numerator * (scale // cost.denominator) for edge, cost in costs.items()}
