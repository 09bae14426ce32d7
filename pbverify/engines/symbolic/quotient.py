"""Quotients of polynomials, the exact forms of traced numbers. A solver sees them with no division."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from fractions import Fraction

from pbverify.trusted.terms import Monomial, Term, term

Factor = frozenset[tuple[Monomial, Fraction | int]]  # the parts of a polynomial
_NOTHING = Counter[Factor]()  # shared, and never changed


@dataclass(frozen=True, eq=False, slots=True)
class Quotient:
    """`top` over the product of the factors `below`, each of which is positive where the form is used."""

    top: Term
    below: Counter[Factor] = field(default_factory=lambda: _NOTHING)

    def __add__(self, other: Quotient) -> Quotient:
        if not self.below and not other.below:
            return Quotient(self.top + other.top, self.below)
        common = self.below | other.below
        tops = [_times(form.top, common - form.below) for form in (self, other)]
        return _reduced(tops[0] + tops[1], common)

    def __sub__(self, other: Quotient) -> Quotient:
        if self.below or other.below:
            return self + Quotient(-other.top, other.below)
        parts = dict(self.top.parts)
        for monomial, part in other.top.parts.items():
            parts[monomial] = parts[monomial] - part if monomial in parts else -part
        return Quotient(Term(parts), self.below)

    def __mul__(self, other: Quotient) -> Quotient:
        if not self.below and self.top.parts.keys() == {()}:
            return other.scaled(self.top.parts[()])
        return _reduced(self.top * other.top, self.below + other.below)

    def scaled(self, factor: Fraction | int) -> Quotient:
        return Quotient(Term({m: part * factor for m, part in self.top.parts.items()}), self.below)

    def inverse(self) -> Quotient:
        """Of a form that is positive."""
        unit = 1 / abs(Fraction(self.top.parts[min(self.top.parts)]))
        top = _times(term(unit), self.below)
        return Quotient(top, Counter([frozenset(self.scaled(unit).top.parts.items())]))

    @property
    def factors(self) -> list[Term]:
        return list(map(_polynomial, self.below))

    @property
    def key(self) -> tuple[Factor, frozenset[tuple[Factor, int]]]:
        return frozenset(self.top.parts.items()), frozenset(self.below.items())


def _polynomial(factor: Factor) -> Term:
    return Term(dict(sorted(factor)))


def _times(polynomial: Term, factors: Counter[Factor]) -> Term:
    for factor in factors.elements():
        polynomial = polynomial * _polynomial(factor)
    return polynomial


def _reduced(top: Term, below: Counter[Factor]) -> Quotient:
    """Cancel the factors that are one variable, as in b * (alpha / b). `below` is used up."""
    for factor in list(below.elements()):
        (names, size), *others = factor
        if not others and size == 1 and len(names) == 1 and all(names[0] in m for m in top.parts):
            top = Term({_without(m, names[0]): part for m, part in top.parts.items()})
            below -= Counter([factor])
    return Quotient(top, below)


def _without(monomial: Monomial, name: str) -> Monomial:
    place = monomial.index(name)
    return monomial[:place] + monomial[place + 1 :]
