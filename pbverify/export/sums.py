"""Sums of inequalities that come to `0 < 0`, with multipliers whose sign a reader can see."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations_with_replacement

from pbverify.proof.prose import is_bias, usual_value
from pbverify.proof.search.cheapest_sum import Summand, cheapest_sum
from pbverify.trusted.substitution import substitute_term, variables
from pbverify.trusted.terms import Atom, Real, term

Sum = dict[Summand, Fraction]
_DEGREE, _MAX_SUMMANDS = 4, 8000


def find_sum(facts: Sequence[Atom], factors: Sequence[Atom]) -> Sum | None:
    """A short sum of `facts`, each times a product of `factors`. Earlier facts are preferred."""
    biases = {x for fact in facts for x in variables(fact) if is_bias(x)}
    parameters, picked = [x for x in factors if not all(map(is_bias, variables(x)))], set[Atom]()
    # With numbers for the biases the program is small. It settles most calls, or picks the facts.
    for same in (None, 1, Fraction(1, 13)):
        values: dict[str, Real] = {x: same or usual_value(x) for x in biases}
        plain = {Atom(x.relation, substitute_term(x.difference, values)): x for x in facts}
        if not (rough := _solved(list(plain), parameters, 2)):
            return None
        picked |= {plain[x.atom] for x in rough}
        if found := _lowest([x for x in facts if x in picked], factors):
            return found
    return _lowest(facts, factors)


def _lowest(facts: Sequence[Atom], factors: Sequence[Atom]) -> Sum | None:
    names = {name for fact in facts for name in variables(fact)}
    useful = [x for x in factors if names.issuperset(variables(x))]
    sums = (_solved(facts, useful, degree) for degree in range(_DEGREE + 1))
    return next((found for found in sums if found and is_absurd(found)), None)


def is_absurd(summands: Sum) -> bool:
    """Whether, in exact arithmetic, the two sides add up to the same and one summand is strict."""
    total = term(0)
    for (factors, atom, _), weight in summands.items():
        total += math.prod((-x.difference for x in factors), start=atom.difference * weight)
    return not total.parts and min(summands.values()) > 0 and any(x.is_strict for x in summands)


def _solved(facts: Sequence[Atom], factors: Sequence[Atom], degree: int) -> Sum:
    products = [x for n in range(degree + 1) for x in combinations_with_replacement(factors, n)]
    if len(products) * len(facts) > _MAX_SUMMANDS:
        return {}
    sizes = {x: sum(map(math.fabs, x.difference.parts.values())) for x in factors}
    prices = {x: 10 * math.prod(sizes[y] for y in x) + len(x) for x in products}
    summands = [Summand(x, y, prices[x] + i / len(facts)) for x in products for i, y in enumerate(facts)]
    weights = cheapest_sum(summands) or {}
    least = min(weights.values(), default=1)
    return {x: Fraction(weight / least).limit_denominator(10**4) for x, weight in weights.items()}
