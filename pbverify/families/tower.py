"""Towers, whose price of uncertainty passes 1.9. Costs are scaled so that a known bias needs the reward 1.

One main path is built back from the target, and two bounds are kept for each of its nodes. Under fees made
for the bias a alone, its distance is at most x. Under any fees with which the bias b gets from there to the
target at a reward below `price`, its distance is at least y.

Each main edge is as heavy as a bears, and adds the same to x and y. A trap is a free edge and then one that b
cannot bear, which ends at a main node nearer to the target. Its toll must be higher for b than for a, so it
widens the gap y - x. Level 0 is a trap to the target, which resets x and y. Each further level is a row of
copies of the level below, each bypassed by a trap. Once the gap is `price` - 1, the bias a cannot bear the
fees that b needs.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from pbverify.algorithms.reduction import MAX_NODES
from pbverify.errors import InputError
from pbverify.model.bias import BiasSet
from pbverify.model.graph import Edge, TaskGraph
from pbverify.model.instance import Instance
from pbverify.notes import note
from pbverify.wording import decimal

MAX_LEVELS = 1000
_MAX_TRAPS = 300_000  # in the plan, which lists each level once


class Trap(NamedTuple):
    """A node with a main edge of `cost` and a trap of `tail`, and its bounds, all in steps of the grid."""

    cost: int
    tail: int
    x: int
    y: int


@dataclass(frozen=True)
class Tower:
    """The plan of a tower, which stays short when the graph is far too large to build.

    `levels[k]` has the trap after each copy of level k - 1. The first leads to the target, and each other one
    to the node of the trap before it. Main edges end each copy, and raise x to `summit`. A copy may stand on
    any node with x <= 1 and y >= `foot`. Whole numbers count steps of 1/`grid`.
    """

    a: Fraction
    b: Fraction
    price: Fraction
    grid: int
    foot: int
    summit: int
    levels: tuple[tuple[Trap, ...], ...]

    @property
    def top(self) -> dict[Edge, Fraction]:
        """The edges above the tower, whose highest node is u. They let b alone skip it.

        With bias a she bears s -> v if she plans to go on by v -> t, but no toll on top of that.
        """
        a, b, x = self.a, self.b, Fraction(self.levels[-1][-1].x, self.grid)
        lure = b * self.price
        return {("s", "t"): b, ("s", "v"): a * (1 - lure), ("v", "t"): lure, ("v", "u"): a * (1 - x)}

    @property
    def planned_price(self) -> Fraction:
        """What the price is at least: `price`, unless the levels are too few or the biases unsuited."""
        last = self.levels[-1][-1]
        by_tower = 1 + Fraction(last.y - last.x, self.grid)
        by_exit = 1 + (1 - self.b * self.price) * (1 - self.a / self.b)
        return max(Fraction(1), min(self.price, by_tower, by_exit, self.b / self.a))

    @property
    def size(self) -> int:
        """The number of nodes, give or take one for each stretch of main edges."""
        copy = nodes = 0
        for level in self.levels:
            nodes = len(level) * (copy + 2)
            copy = nodes + self._stretch_length(level[-1].x, self.summit)
        return 3 + self._stretch_length(0, self.foot) + nodes

    def instance(self) -> Instance:
        if self.size > MAX_NODES:
            raise _too_large("about", self.size)
        path = self._main_path()
        names = ["t", *(f"v{i}" for i in range(1, len(path))), "u"]
        edges = self.top
        for i, (cost, tail, span) in reversed(list(enumerate(path, 1))):
            edges[names[i], names[i - 1]] = Fraction(cost, self.grid)
            if tail:
                edges[names[i], f"w{i}"] = Fraction(0)
                edges[f"w{i}", names[i - span] if span else "t"] = Fraction(tail, self.grid)
        return Instance(TaskGraph(edges), BiasSet([self.a, self.b]))

    def _main_path(self) -> list[tuple[int, int, int]]:
        """From the target back: each edge's cost, its trap's tail or 0, and the edges that it skips or 0."""
        row: list[tuple[int, int, int]] = []
        x = self.summit
        for level in self.levels:
            copy, row = row + self._stretch(x, self.summit), []
            for trap in level:
                row += [*copy, (trap.cost, trap.tail, len(copy) + 1 if row else 0)]
            x = level[-1].x
        return self._stretch(0, self.foot) + row

    def _stretch(self, x: int, end: int) -> list[tuple[int, int, int]]:
        """Main edges that raise x to `end`. The last is cut short."""
        edges = []
        while x < end:
            cost = min(end - x, math.floor(self.a * (self.grid - x)))
            edges.append((cost, 0, 0))
            x += cost
        return edges

    def _stretch_length(self, x: int, end: int) -> int:
        shrinks = math.log(self.grid - x) - math.log(self.grid - end)
        return math.ceil(shrinks / -math.log1p(-self.a))


def tower(a: Fraction, b: Fraction, price: Fraction, levels: int) -> Instance:
    """The tower for the biases a and b. It ends below `levels` if it reaches `price` sooner."""
    planned = plan(a, b, price, levels)
    instance = planned.instance()
    if planned.planned_price < price:
        note(
            f"This tower is only sure to have a price of {decimal(planned.planned_price)}, "
            f"not {decimal(price)}: a higher one takes more levels, a smaller b or a smaller a/b."
        )
    return instance


def fitted_tower(a: Fraction, b: Fraction, max_nodes: int) -> Tower | None:
    """The tower within `max_nodes` nodes that reaches the highest price, in hundredths, if there is one."""
    if a * max_nodes < 1 - b:  # not even one stretch of main edges would fit
        return None
    best = None
    for hundredths in range(101, 200):
        try:
            planned = plan(a, b, Fraction(hundredths, 100), max_nodes.bit_length())
        except InputError:
            break
        if planned.size > max_nodes or planned.planned_price < planned.price:
            break
        best = planned
    return best


def plan(a: Fraction, b: Fraction, price: Fraction, levels: int) -> Tower:
    """Run the recurrence for (x, y), rounding x up and y down."""
    if not 0 < a < b < 1:
        raise InputError(f"the biases are {a} and {b}; they must satisfy 0 < a < b < 1")
    if not 1 < price < 2:
        raise InputError(f"the price is {price}; it must lie strictly between 1 and 2")
    if not 1 <= levels <= MAX_LEVELS:
        raise InputError(f"there are {levels} levels; there must be from 1 to {MAX_LEVELS}")
    exact = math.lcm(a.denominator, (b * price).denominator)
    grid = exact * 10 ** len(str(math.ceil(1000 / a**2 / exact)))
    foot, summit = int(b * price * grid), grid - math.ceil(a * grid / 4)
    rows: list[tuple[Trap, ...]] = []
    below, wanted, budget = (grid, foot), math.ceil((price - 1) * grid), _MAX_TRAPS
    for number in range(levels + 1):
        row: list[Trap] = []
        for trap in _traps(a, b, price, grid, below):
            if trap.x > summit or (row and (not number or trap.y - trap.x <= row[-1].y - row[-1].x)):
                break
            row.append(trap)
            if (budget := budget - 1) < 0:
                raise _too_large("more than", Tower(a, b, price, grid, foot, summit, (*rows, (*row,))).size)
            if trap.y - trap.x >= wanted:
                return Tower(a, b, price, grid, foot, summit, (*rows, (*row,)))
        if not row:
            raise InputError(f"b times the price is {b * price}, which leaves no room below 1 for main edges")
        rows.append(tuple(row))
        below = (summit, summit + row[-1].y - row[-1].x)
    return Tower(a, b, price, grid, foot, summit, tuple(rows))


def _traps(a: Fraction, b: Fraction, price: Fraction, grid: int, below: tuple[int, int]) -> Iterator[Trap]:
    """Traps in a row, each at a node whose main edge leads to a node with the bounds `below`."""
    (p, q), (m, n), foot = a.as_integer_ratio(), b.as_integer_ratio(), int(b * price * grid)
    cost, ahead = p * (grid - below[0]) // q, below[1]
    x = y = 0
    while True:
        tail = foot - m * y // n  # b (price - y)
        x = (p * grid + (q - p) * (tail + x)) // q + 1  # strictly more, as ties count against the designer
        y = cost + min(ahead, (m * ahead + (n - m) * (tail + y)) // n)
        yield Trap(cost, tail, x, y)


def _too_large(how: str, nodes: int) -> InputError:
    size = f"{nodes:,}" if nodes < 10**12 else f"10^{math.floor(math.log10(nodes))}"
    return InputError(f"it would have {how} {size} nodes, which passes the limit of {MAX_NODES:,} nodes")
