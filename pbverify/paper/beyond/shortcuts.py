"""Two families whose price of uncertainty beats Proposition 2 on graphs small enough to solve exactly."""

from __future__ import annotations

from fractions import Fraction

from pbverify.algorithms.price import Price
from pbverify.families.heavy_path import heavy_path
from pbverify.families.ladder import nested_shortcuts
from pbverify.paper.index import stated
from pbverify.paper.prices.family import Facts, Family

_NESTINGS = {Fraction(1, 8): ("1/2", 3), Fraction(1, 12): ("2/5", 5), Fraction(1, 16): ("7/20", 6)}
_RECORDS = {Fraction(1, 100): Fraction(6, 5), Fraction(1, 16): Fraction(7, 5)}  # of the two largest members


def _beats_proposition_2(a: Fraction, found: Price) -> Facts:
    yield f"the price is {found.lower}, and must exceed 11/10", found.lower > Fraction(11, 10)
    yield f"the price is {found.upper}, and Theorem 1 allows at most 2", found.upper <= 2
    if record := _RECORDS.get(a):
        yield f"the price is {found.lower}, and must be at least {record}", found.lower >= record


HEAVY_PATH = Family(lambda a: heavy_path(a, "2/5", 5 / a), (5, 10, 20, 50, 100), priced=_beats_proposition_2)
NESTED = Family(lambda a: nested_shortcuts(a, *_NESTINGS[a]), (8, 12, 16), priced=_beats_proposition_2)

CLAIMS = (
    stated("heavy-path-family", HEAVY_PATH.judge, HEAVY_PATH.method()),
    stated("nested-shortcuts-family", NESTED.judge, NESTED.method()),
)
