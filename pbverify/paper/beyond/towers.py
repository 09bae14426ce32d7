"""The price of uncertainty is at least 1.905, on a tower that is planned and never built.

Three conditions say what one main edge, one trap and the top do to the bounds (x, y) of `families.tower`. The
lemmas draw conclusions from them for all values, and `certify` checks them on the numbers of one tower.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from fractions import Fraction

from pbverify.claims import Finding
from pbverify.families.tower import Tower, plan, tower
from pbverify.model.graph import Edge
from pbverify.paper.index import STATEMENTS, stated
from pbverify.paper.prices.family import Argument, Family, Implication, priced_at
from pbverify.paper.sketch import Sketch
from pbverify.trusted.terms import Formula, Real, and_, boolean, eq, implies, not_, real
from pbverify.wording import decimal

Bounds = tuple[Real, Real]
_RECORD = (Fraction(1, 10**9), Fraction(1, 500), Fraction("1.905"), 100)
_SMALL = {
    Fraction(1, 8): (Fraction(1, 2), Fraction("1.15")),
    Fraction(1, 10): (Fraction(2, 5), Fraction("1.2")),
    Fraction(1, 20): (Fraction(1, 3), Fraction("1.25")),
}


def bearable(a: Real, cost: Real, x: Real) -> Formula:
    """A main edge into a node with the bound x."""
    return and_(cost >= 0, cost <= a * (1 - x))


def trapped(
    a: Real, b: Real, price: Real, cost: Real, tail: Real, ahead: Bounds, end: Bounds, here: Bounds
) -> Formula:
    """A node has the bounds `here`, if its main edge leads to `ahead` and its trap to `end`."""
    return and_(
        bearable(a, cost, ahead[0]),
        tail >= 0,
        tail >= b * (price - end[1]),
        here[0] > a + (1 - a) * (tail + end[0]),
        here[0] <= 1,
        here[1] <= cost + ahead[1],
        here[1] <= cost + b * ahead[1] + (1 - b) * (tail + end[1]),
    )


def topped(a: Real, b: Real, price: Real, top: Mapping[Edge, Real], highest: Bounds) -> Formula:
    """The edges `top` turn a tower whose highest node u has these bounds into a graph with this price."""
    x, y = highest
    return and_(
        and_(a > 0, a < b, b < 1, price > 1, a * price <= b, b * price <= 1, x <= 1),
        eq(top["s", "t"], b),
        eq(top["s", "v"], a * (1 - b * price)),
        eq(top["v", "t"], b * price),
        eq(top["v", "u"], a * (1 - x)),
        price <= 1 + y - x,
        b * price <= b + (1 - b * price) * (b - a),
    )


def lemmas() -> Iterator[Implication]:
    a, b, price, r, cost, tail = map(real, ("a", "b", "price", "r", "cost", "tail"))
    x, y, x0, y0, x1, y1 = map(real, ("x", "y", "x0", "y0", "x1", "y1"))
    # The distances under fees, and whether she finishes, from the next main node u and from the trap's end.
    d, d0, onward, from_end = real("d"), real("d0"), boolean("onward"), boolean("from_end")
    biases = [a > 0, a < b, b < 1]
    alone = {"u": (d, True), "end": (d0, True)}
    together = {"u": (d, onward), "end": (d0, from_end)}
    below = [r < price, implies(onward, d >= y, from_end), implies(from_end, d0 >= y0)]

    edge: dict[Edge, Real] = {("v", "u"): cost}
    plain = Sketch(edge, alone)
    yield Implication(
        "a main edge, for a alone",
        "With bias a she bears it at the reward 1, and x grows by its cost.",
        [*biases, bearable(a, cost, x), d <= x],
        [plain.finishes("v", 1, a), plain.at_most("v", x + cost)],
    )
    charged, fees = Sketch(edge, together).with_any_fees()
    yield Implication(
        "a main edge, under any fees",
        "If she finishes with bias b, y grows by its cost.",
        [*biases, fees, *below, charged.finishes("v", r, b)],
        [onward, charged.at_least("v", y + cost)],
    )

    trap: dict[Edge, Real] = {**edge, ("v", "w"): 0, ("w", "end"): tail}
    given = [*biases, trapped(a, b, price, cost, tail, (x, y), (x0, y0), (x1, y1))]
    toll = x1 - tail - d0
    tolled = Sketch(trap, alone).with_fee(("v", "w"), toll)
    yield Implication(
        "a trap, for a alone",
        "A toll keeps her out at the reward 1, and any `x > a + (1 - a)(tail + x_0)` bounds the distance.",
        [*given, d <= x, d0 <= x0],
        [
            toll >= 0,
            not_(tolled.may_take(("v", "w"), a)),
            tolled.finishes("v", 1, a),
            tolled.at_most("v", x1),
        ],
    )
    charged, fees = Sketch(trap, together).with_any_fees()
    yield Implication(
        "a trap, under any fees",
        "If she finishes with bias b below the price, she keeps out, and the distance is at least "
        "`cost + min(y, b y + (1 - b)(tail + y_0))`.",
        [*given, fees, *below, charged.finishes("v", r, b)],
        [onward, charged.at_least("v", y1)],
    )

    top = {(v, w): real(f"cost.{v}.{w}") for v, w in ("st", "sv", "vt", "vu")}
    given = [topped(a, b, price, top, (x, y)), d >= 0]
    skipping = Sketch(top, {"u": (d, False)}).with_fee(("s", "v"), 1)
    yield Implication(
        "the top, for a known bias",
        "At the reward 1, the bias a takes the tower, and a fee on s -> v makes the bias b take s -> t.",
        given,
        [implies(d <= x, Sketch(top, alone).finishes("s", 1, a)), skipping.finishes("s", 1, b)],
    )
    with_a, fees = Sketch(top, alone).with_any_fees()
    with_b, _ = Sketch(top, together).with_any_fees()
    yield Implication(
        "the top, for both biases",
        "If `y - x >= price - 1` at the highest node, no fees let both biases finish below the price.",
        [*given, fees, implies(r < price, *below), with_a.finishes("s", r, a), with_b.finishes("s", r, b)],
        [r >= price],
    )


def certify(planned: Tower) -> Finding:
    """Check each number of the plan against the premises of the lemmas, in exact arithmetic."""
    if flaw := next(_flaws(planned), None):
        return Finding("unknown", flaw)
    return Finding(
        "holds",
        f"With a = {planned.a} and b = {planned.b}, {len(planned.levels) - 1} levels reach the price "
        f"{decimal(planned.price)}. All {sum(map(len, planned.levels)):,} kinds of trap and the top meet the "
        f"premises. The graph would have about 10^{math.floor(math.log10(planned.size))} nodes.",
    )


def _flaws(planned: Tower) -> Iterator[str]:
    a, b, price, grid = planned.a, planned.b, planned.price, planned.grid
    foot, summit = Fraction(planned.foot, grid), Fraction(planned.summit, grid)
    if not 0 <= foot <= summit or a * (1 - summit) * grid < 1:
        yield "main edges do not reach the summit"
    ahead: Bounds = (1, foot)
    for number, level in enumerate(planned.levels):
        end: Bounds = (0, 0)
        for place, trap in enumerate(level, 1):
            cost, tail, x, y = (Fraction(steps, grid) for steps in trap)
            if not trapped(a, b, price, cost, tail, ahead, end, (x, y)):
                yield f"trap {place} of level {number} does not have the bounds that the plan gives"
            if trap.x > planned.summit or trap.y < planned.foot:
                yield f"no copy can stand on trap {place} of level {number}"
            end = (x, y)
        ahead = (summit, summit + end[1] - end[0])
    if not topped(a, b, price, planned.top, end):
        yield f"the top does not reach the price {decimal(price)}"


TOWERS = Family(
    lambda a: tower(a, *_SMALL[a], levels=3),
    tuple(a.denominator for a in _SMALL),
    priced=lambda a, found: priced_at(found, _SMALL[a][1], Fraction(1)),
)
ARGUMENT = Argument(
    f"the price {decimal(_RECORD[2])}",
    f"a tower with the price {decimal(_RECORD[2])}, each step by the solver and its recurrence exactly",
    tuple(lemmas()),
    STATEMENTS["tower-family"]["assumed"],
    {"the recurrence": lambda: certify(plan(*_RECORD))},
)

CLAIMS = (stated("tower-family", TOWERS.judge, TOWERS.method(ARGUMENT)),)
