"""The price of uncertainty is at least 1.905, on a tower that is planned and never built."""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction

from pbverify.claims import Finding
from pbverify.families.tower import Tower, plan, tower
from pbverify.paper.beyond import tower_steps
from pbverify.paper.beyond.tower_steps import Bounds
from pbverify.paper.index import STATEMENTS, stated
from pbverify.paper.prices.family import Argument, Family, priced_at
from pbverify.paper.prices.price_families import UNCERTAIN
from pbverify.wording import decimal

_RECORD = (Fraction(1, 10**9), Fraction(1, 500), Fraction("1.905"), 100)
_SMALL = {
    Fraction(1, 8): (Fraction(1, 2), Fraction("1.15")),
    Fraction(1, 10): (Fraction(2, 5), Fraction("1.2")),
    Fraction(1, 20): (Fraction(1, 3), Fraction("1.25")),
}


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
            if not tower_steps.trapped(a, b, price, cost, tail, ahead, end, (x, y)):
                yield f"trap {place} of level {number} does not have the bounds that the plan gives"
            if trap.x > planned.summit or trap.y < planned.foot:
                yield f"no copy can stand on trap {place} of level {number}"
            end = (x, y)
        ahead = (summit, summit + end[1] - end[0])
    if not tower_steps.topped(a, b, price, planned.top, end):
        yield f"the top does not reach the price {decimal(price)}"


TOWERS = Family(
    lambda a: tower(a, *_SMALL[a], levels=3),
    tuple(a.denominator for a in _SMALL),
    priced=lambda a, found: priced_at(found, _SMALL[a][1], Fraction(1)),
    limit=UNCERTAIN.limit,
)
ARGUMENT = Argument(
    f"the price {decimal(_RECORD[2])}",
    f"a tower with the price {decimal(_RECORD[2])}, each step by the solver and its recurrence exactly",
    tuple(tower_steps.lemmas()),
    STATEMENTS["tower-family"]["assumed"],
    {"the recurrence": lambda: certify(plan(*_RECORD))},
)

CLAIMS = (stated("tower-family", TOWERS.judge, TOWERS.method(ARGUMENT)),)
