"""Looking into formulas: their atoms and variables, and what they become when variables are replaced."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any, cast

from pbverify.trusted import terms
from pbverify.trusted.terms import Atom, Compound, Formula, Monomial, Real, Term, Variable

Values = Mapping[str, Real | Formula]
_TRUTHS = (Atom, Compound, bool)


def leaves(formula: Formula) -> Iterator[Atom | Compound]:
    """The atoms and the Boolean variables."""
    if isinstance(formula, Compound) and formula.arguments:
        for argument in formula.arguments:
            yield from leaves(argument)
    elif not isinstance(formula, bool):
        yield formula


def variables(subject: Term | Formula) -> dict[Variable, bool]:
    """Each variable in order of appearance, and whether it is Boolean."""
    if isinstance(subject, Term):
        return {cast(Variable, name): False for monomial in subject.parts for name in monomial}
    found: dict[Variable, bool] = {}
    for leaf in leaves(subject):
        found |= variables(leaf.difference) if isinstance(leaf, Atom) else {cast(Variable, leaf.head): True}
    return found


def substitute(formula: Formula, values: Values) -> Formula:
    if isinstance(formula, bool):
        return formula
    if isinstance(formula, Atom):
        return terms.compare(formula.relation, substitute_term(formula.difference, values))
    if not formula.arguments:
        value = values.get(formula.head, formula)
        if not isinstance(value, _TRUTHS):
            raise TypeError(f"{formula.head} is a flag, and cannot be given a number")
        return value
    if formula.head == "not":
        return terms.not_(substitute(formula.arguments[0], values))
    return terms.join(formula.head, (substitute(argument, values) for argument in formula.arguments))


def substitute_term(polynomial: Term, values: Values) -> Term:
    total: dict[Monomial, Fraction | int] = {}
    for monomial, factor in polynomial.parts.items():
        summands: Any = (((), factor),)
        for name in monomial:
            value = values.get(name)
            if isinstance(value, _TRUTHS):
                raise TypeError(f"{name} is a number, and cannot be given a truth value")
            parts = {(name,): 1} if value is None else terms.term(value).parts
            summands = [(m + n, x if y == 1 else x * y) for m, x in summands for n, y in parts.items()]
        for names, x in summands:
            product = tuple(sorted(names)) if len(names) > 1 else names
            total[product] = total[product] + x if product in total else x
    return Term(total)
