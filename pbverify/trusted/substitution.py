"""Looking into formulas: their atoms and variables, and what they become when variables are replaced."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any, cast

from pbverify.trusted.terms import (
    Atom,
    Compound,
    Formula,
    Monomial,
    Real,
    Term,
    Variable,
    and_,
    compare,
    not_,
    or_,
    term,
)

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
        return compare(formula.relation, substitute_term(formula.difference, values))
    if not formula.arguments:
        value = values.get(formula.head, formula)
        if not isinstance(value, _TRUTHS):
            raise TypeError(f"{formula.head} is a flag, and cannot be given a number")
        return value
    if formula.head == "not":
        return not_(substitute(formula.arguments[0], values))
    deciding, arguments = formula.head == "or", []
    for argument in formula.arguments:
        arguments.append(substitute(argument, values))
        if arguments[-1] is deciding:
            return deciding
    return (or_ if deciding else and_)(*arguments)


def substitute_term(polynomial: Term, values: Values) -> Term:
    total: dict[Monomial, Fraction | int] = {}
    for monomial, factor in polynomial.parts.items():
        summands: list[tuple[Monomial, Fraction | int]] = [((), factor)]
        for name in monomial:
            value: Any = values.get(name)
            parts = (
                {(name,): 1}
                if value is None
                else value.parts
                if type(value) is Term
                else _number(name, value)
            )
            summands = [
                (left + right, x if y == 1 else x * y) for left, x in summands for right, y in parts.items()
            ]
        for names, x in summands:
            product = tuple(sorted(names)) if len(names) > 1 else names
            total[product] = total[product] + x if product in total else x
    return Term(total)


def _number(name: str, value: Any) -> Mapping[Monomial, Fraction | int]:
    if isinstance(value, Atom | Compound | bool):
        raise TypeError(f"{name} is a number, and cannot be given a truth value")
    return term(value).parts
