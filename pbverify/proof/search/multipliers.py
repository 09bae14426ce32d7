"""Why some inequalities contradict one another, as polynomials in the parameters to multiply them by.

At one value of the parameters the inequalities are linear, and Farkas' lemma gives numbers that sum them to
nonsense. The same elimination, done on polynomials, gives multipliers that serve for other values too.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeVar

from pbverify.smt.probe import Model
from pbverify.trusted.terms import Atom, Monomial, Real, Term, term

K = TypeVar("K")

_MAX_SUMMANDS = 60


@dataclass(frozen=True)
class Combination:
    """The sum of `multipliers[i]` times atom i, with a coefficient for each unknown and for ()."""

    multipliers: dict[int, Term]
    coefficients: dict[Monomial, Term]


def contradiction(atoms: Sequence[Atom], parameters: Collection[str], point: Model) -> Combination | None:
    """A sum with no unknowns at `point`, where `atoms` have no solution and none of them is spare."""
    rows = [
        Combination({i: term(1)}, _by_unknown(atom.difference, parameters)) for i, atom in enumerate(atoms)
    ]
    while pivots := [
        (_size(entry), len(row.coefficients), i, unknown)
        for i, row in enumerate(rows)
        for unknown, entry in row.coefficients.items()
        if unknown and point.value(entry)
    ]:
        size, _, index, unknown = min(pivots)
        if size[1] > _MAX_SUMMANDS:
            return None
        pivot = rows.pop(index)
        rows = [_without(unknown, row, pivot) if unknown in row.coefficients else row for row in rows]
    if len(rows) != 1:
        return None
    (row,) = rows
    signs = [point.value(factor) for i, factor in row.multipliers.items() if atoms[i].relation != "="]
    sign = next(filter(None, signs), None) or point.value(row.coefficients.get((), term(0)))
    return (
        row if sign > 0 else Combination(_mix(row.multipliers, -1, {}, 0), _mix(row.coefficients, -1, {}, 0))
    )


def _by_unknown(polynomial: Term, parameters: Collection[str]) -> dict[Monomial, Term]:
    parts: dict[Monomial, Term] = {}
    for monomial, factor in polynomial.parts.items():
        unknown = tuple(name for name in monomial if name not in parameters)
        parts[unknown] = Term({tuple(n for n in monomial if n in parameters): factor}) + parts.get(unknown, 0)
    return parts


def _size(polynomial: Term) -> tuple[int, int]:
    return max(map(len, polynomial.parts)), len(polynomial.parts)


def _without(unknown: Monomial, row: Combination, pivot: Combination) -> Combination:
    keep, take = pivot.coefficients[unknown], -row.coefficients[unknown]
    if (quotient := _quotient(take, keep)) is not None:
        keep, take = term(1), quotient
    return Combination(
        _mix(row.multipliers, keep, pivot.multipliers, take),
        _mix(row.coefficients, keep, pivot.coefficients, take),
    )


def _quotient(above: Term, below: Term) -> Term | None:
    """`above / below`, if that is a polynomial."""
    quotient, lead = term(0), max(below.parts, key=_rank)
    while above.parts:
        rest = list(top := max(above.parts, key=_rank))
        for name in lead:
            if name not in rest:
                return None
            rest.remove(name)
        step = Term({tuple(rest): Fraction(above.parts[top]) / below.parts[lead]})
        quotient, above = quotient + step, above - step * below
    return quotient


def _rank(monomial: Monomial) -> tuple[int, Monomial]:
    return len(monomial), monomial[::-1]


def _mix(first: dict[K, Term], x: Real, second: dict[K, Term], y: Real) -> dict[K, Term]:
    sums = {key: first.get(key, term(0)) * x + second.get(key, term(0)) * y for key in first | second}
    return {key: value for key, value in sums.items() if value.parts}
