"""Quotients of polynomials."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from operator import and_

from pbverify.trusted.terms import Monomial, Real, Term, term

POSITIVE = frozenset({"kb", "kmin", "k"})  # the reciprocals of biases


@dataclass(frozen=True, eq=False)
class Ratio:
    """`above / below`. Whoever divides sees to it that `below` is positive."""

    above: Term
    below: Term

    @classmethod
    def of(cls, above: Real, below: Real = 1) -> Ratio:
        """With common factors that are known to be positive cancelled."""
        top, bottom = term(above).parts, term(below).parts
        if not top:
            return cls(term(0), term(1))
        common = reduce(and_, (Counter(n for n in monomial if n in POSITIVE) for monomial in (*top, *bottom)))
        unit = abs(Fraction(bottom[min(bottom)])) if bottom else Fraction(1)

        def cancelled(parts: Mapping[Monomial, Fraction | int]) -> Term:
            return Term({tuple(sorted((Counter(m) - common).elements())): x / unit for m, x in parts.items()})

        return cls(cancelled(top), cancelled(bottom))

    def __add__(self, other: Ratio) -> Ratio:
        if self.below.parts == other.below.parts:
            return Ratio.of(self.above + other.above, self.below)
        return Ratio.of(self.above * other.below + other.above * self.below, self.below * other.below)

    def __neg__(self) -> Ratio:
        return Ratio(-self.above, self.below)

    def __sub__(self, other: Ratio) -> Ratio:
        return self + -other

    def __mul__(self, other: Ratio) -> Ratio:
        return Ratio.of(self.above * other.above, self.below * other.below)

    def inverse(self, *, negative: bool = False) -> Ratio:
        return Ratio.of(-self.below, -self.above) if negative else Ratio.of(self.below, self.above)


def is_positive(polynomial: Term) -> bool:
    """Whether that is plain from its form."""
    parts = polynomial.parts
    return bool(parts) and all(x > 0 and POSITIVE.issuperset(monomial) for monomial, x in parts.items())
