"""The price of variability comes as close to tau as one likes, on the combs of `families.comb`."""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import partial

from pbverify.claims import Finding
from pbverify.families.comb import comb, falling_costs
from pbverify.paper.beyond.towers import bearable
from pbverify.paper.index import STATEMENTS, stated
from pbverify.paper.prices.family import Argument, Family, Implication, priced_at
from pbverify.paper.sketch import Sketch
from pbverify.trusted.terms import Real, boolean, eq, implies, not_, real
from pbverify.wording import decimal

_SMALL = {
    Fraction(1, 2): (Fraction(3, 4), 20),
    Fraction(1, 3): (Fraction(9, 10), 100),
    Fraction(1, 10): (Fraction(9, 10), 1000),
}


def by_trap(a: Real, tail: Real) -> Real:
    """The distance by way of w, under the least toll that keeps the bias a out. No x is greater."""
    return a + (1 - a) * tail


def lemmas() -> Iterator[Implication]:
    a, tail, cost, x, d, r, eps, length = map(real, ("a", "tail", "cost", "x", "d", "r", "eps", "length"))
    given, onward, cap = [a > 0, a < 1, tail > 0, tail < 1], boolean("onward"), by_trap(a, tail)
    costs: dict[tuple[str, str], Real] = {("v", "u"): cost, ("v", "w"): 0, ("w", "t"): tail}
    free = Sketch(costs, {"u": (d, True)})
    tolled = free.with_fee(("v", "w"), cap + eps - tail)
    yield Implication(
        "a main node, for a known bias",
        "The bias 1 goes on at the reward 1 without fees. A toll keeps the bias a from w at `1 + eps`, and "
        "the distance within eps of `min(x + cost, a + (1 - a) tail)`.",
        [*given, eps > 0, bearable(a, cost, x)],
        [
            free.finishes("v", 1, 1),
            cap >= tail,
            implies(d <= x + eps, not_(tolled.may_take(("v", "w"), a)), tolled.finishes("v", 1 + eps, a)),
            implies(d <= x + eps, tolled.at_most("v", x + cost + eps), tolled.at_most("v", cap + eps)),
        ],
    )
    charged, fees = Sketch(costs, {"u": (d, onward)}).with_any_fees()
    yield Implication(
        "a main node, for a variable bias",
        "If she finishes below the reward tail/a, the distance and the reward are at least the length of the "
        "main path from there on.",
        [*given, fees, a * r < tail, implies(onward, d >= length), charged.finishes("v", r, a, 1)],
        [onward, charged.at_least("v", length + cost), r >= length + cost],
    )
    lightest, edges, tau = a * (1 - cap), real("edges"), real("tau")
    yield Implication(
        "the length",
        "No main edge is lighter than `a (1 - a)(1 - tail)`, so enough of them are longer than `tail/a`.",
        [*given, x <= cap, a * a * (1 - a) * (1 - tail) * edges >= tail, length >= edges * lightest],
        [lightest > 0, a * (1 - x) >= lightest, a * length >= tail],
    )
    yield Implication(
        "the limit",
        "With the tail `1 - a eps`, the price `tail/a` is `tau - eps`.",
        [*given, eq(a * tau, 1), eq(tail, 1 - a * eps), eq(a * r, tail)],
        [eq(r, tau - eps)],
    )


def certify(a: Fraction, tail: Fraction) -> Finding:
    """Run the recurrence until the costs repeat, exactly, and count the edges that the price tail/a needs."""
    costs, cap, length = list(falling_costs(a, tail)), by_trap(a, tail), Fraction(0)
    for number, cost in enumerate(costs, 1):
        x = min(length, cap) if number < len(costs) else cap  # the last cost repeats
        if not bearable(a, cost, x) or cost < a * (1 - cap):
            return Finding("unknown", f"main edge {number} costs {cost}, which the argument does not allow")
        length += cost
    edges = len(costs) + max(0, math.ceil((tail / a - length) / costs[-1]))
    return Finding(
        "holds", f"With the tail {decimal(tail)}, {edges:,} main edges reach the price {decimal(tail / a)}."
    )


COMBS = Family(
    lambda a: comb(a, *_SMALL[a]),
    tuple(a.denominator for a in _SMALL),
    priced=lambda a, found: priced_at(found, _SMALL[a][0] / a, Fraction(1)),
)
ARGUMENT = Argument(
    "every a and tail",
    "every a and every tail, each step by the solver",
    tuple(lemmas()),
    STATEMENTS["comb-family"]["assumed"],
    {
        f"the recurrence for tau = {n}": partial(certify, Fraction(1, n), Fraction("0.9999"))
        for n in (2, 10, 100)
    },
)

CLAIMS = (stated("comb-family", COMBS.judge, COMBS.method(ARGUMENT)),)
