"""Graphs that repeat one motif along a chain, for faults that take many like steps to show.

Each pattern gives regular costs, which fix how she behaves. One linear program then makes the most of that
behaviour, and the patterns that come closest on a short chain are tried on long ones.
"""

from __future__ import annotations

import random
from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from pbverify.engines.symbolic.subject import Subject
from pbverify.model.bias import BiasSet
from pbverify.model.graph import Edge, TaskGraph
from pbverify.model.instance import Instance

_SHORT, _LONG, _BEST = 9, (19, 38), 3


class Pattern(NamedTuple):
    """From each node of the main path, whose edges cost `main`, a side way leads on at a cost with a `trend`.

    A `direct` way is one edge to the target. A `trap` has a free edge first, and so has a `bypass`, which
    rejoins the path. The ways of a `comb` share their last edge.
    """

    way: str
    main: int
    dear: bool
    trend: str

    def graph(self, steps: int, bias: Fraction) -> TaskGraph:
        path, edges = [*(f"v{i}" for i in range(steps)), "t"], dict[Edge, Fraction]()
        for i, v in enumerate(path[:-1]):
            trends = {"flat": Fraction(1), "rising": 1 + Fraction(i, 50), "falling": Fraction(steps - i)}
            cost = trends[self.trend] * (Fraction(9, 10) / bias if self.dear else Fraction(9, 10))
            side = "w" if self.way == "comb" else f"w{i}"
            end = path[min(i + 2, steps)] if self.way == "bypass" else "t"
            edges[v, path[i + 1]] = Fraction(self.main) if i < steps - 1 or self.main else 2 * cost
            if self.way != "direct":
                edges |= {(v, side): Fraction(0), (side, end): edges.get((side, end), cost)}
            elif i < steps - 1:
                edges[v, end] = cost
        return TaskGraph(edges)


_PATTERNS = [
    Pattern(way, main, dear, trend)
    for way, (main, dear), trend in product(
        ("direct", "trap", "bypass", "comb"),
        ((0, False), (1, False), (1, True)),
        ("flat", "rising", "falling"),
    )
    if way != "comb" or trend != "rising"
]


def tuned_chains(subject: Subject, biases: BiasSet) -> Iterator[Instance]:
    """Instances of up to 40 nodes that the judge should look at."""
    from pbverify.engines.climb.ascent import proposal

    rng = random.Random(0)

    def tuned(pattern: Pattern, steps: int) -> tuple[float | None, Instance]:
        return proposal(subject, Instance(pattern.graph(steps, biases.min), biases, subject.model), rng)

    hopes: dict[float, Pattern] = {}
    for pattern in _PATTERNS:
        hope, instance = tuned(pattern, _SHORT)
        hopes.setdefault(float(f"{hope or 0:.4g}"), pattern)  # one pattern for each behaviour
        yield instance
    for steps in _LONG:
        for hope in sorted(hopes, reverse=True)[:_BEST]:
            if steps == _LONG[0] or hopes[hope].way in ("direct", "comb"):
                yield tuned(hopes[hope], steps)[1]
