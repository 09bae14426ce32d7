"""Polynomials and quantifier-free formulas over exact rationals, and their SMT-LIB 2 text.

Formulas are plain data, so one definition can be printed exactly, with numbers for some variables, or with
each product replaced by a free real. Python's own booleans are formulas too, and fold away.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import NoReturn

Monomial = tuple[str, ...]  # sorted variable names; () is the constant

_NAME = re.compile(r"[A-Za-z_$][\w.$]*", re.ASCII)
_KEYWORDS = {"true", "false", "not", "and", "or", "xor", "ite", "distinct", "let", "as", "_"}


class Variable(str):
    """The `field` of the node or edge labelled `place`, or a global. Its text is its name in a query."""

    field: str
    place: str | None

    def __new__(cls, field: str, place: str | None = None) -> Variable:
        self = super().__new__(cls, field if place is None else f"{field}@{place}")
        self.field, self.place = field, place
        return self

    def __getnewargs__(self) -> tuple[str, str | None]:  # type: ignore[override]
        return self.field, self.place


class Term:
    """A polynomial in real variables. Use `eq` and `ne`; the other comparisons are operators."""

    __slots__ = ("parts",)

    def __init__(self, parts: Mapping[Monomial, Fraction | int]) -> None:
        # Whole numbers are many times faster as ints.
        self.parts = {
            monomial: x.numerator if x.denominator == 1 else x for monomial, x in parts.items() if x
        }

    def __add__(self, other: Real) -> Term:
        parts = dict(self.parts)
        for monomial, factor in term(other).parts.items():
            parts[monomial] = parts.get(monomial, 0) + factor
        return Term(parts)

    def __mul__(self, other: Real) -> Term:
        parts: dict[Monomial, Fraction | int] = {}
        for right, second in term(other).parts.items():
            for left, first in self.parts.items():
                monomial = tuple(sorted(left + right))
                parts[monomial] = parts.get(monomial, 0) + first * second
        return Term(parts)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Term:
        return Term({monomial: -factor for monomial, factor in self.parts.items()})

    def __sub__(self, other: Real) -> Term:
        return self + -term(other)

    def __rsub__(self, other: Real) -> Term:
        return -self + other

    def __le__(self, other: Real) -> Formula:
        return compare("<=", self - other)

    def __lt__(self, other: Real) -> Formula:
        return compare("<", self - other)

    def __ge__(self, other: Real) -> Formula:
        return compare("<=", other - self)

    def __gt__(self, other: Real) -> Formula:
        return compare("<", other - self)

    def __eq__(self, other: object) -> NoReturn:
        raise TypeError("compare terms with eq(): == would give a Python boolean")


@dataclass(slots=True, eq=False)  # never changed, but a frozen class is three times as slow to make
class Atom:
    """`difference` compared with zero."""

    relation: str
    difference: Term

    def __bool__(self) -> NoReturn:
        raise TypeError("a formula has no truth value until it is solved")


@dataclass(slots=True, eq=False)
class Compound:
    """A connective with its arguments or, with no arguments, the Boolean variable named `head`."""

    head: str
    arguments: tuple[Formula, ...] = ()

    def __bool__(self) -> NoReturn:
        raise TypeError("a formula has no truth value until it is solved")


Real = Term | Fraction | int
Formula = Atom | Compound | bool


def real(name: str) -> Term:
    return Term({(_checked(name),): 1})


def boolean(name: str) -> Compound:
    return Compound(_checked(name))


def _checked(name: str) -> Variable:
    """`*` is kept for products, and `@` for the fields of nodes and edges."""
    if not _NAME.fullmatch(name) or name in _KEYWORDS:
        raise ValueError(f"{name!r} cannot name a variable: use letters, digits, '_', '.' and '$'")
    return Variable(name)


def term(value: Real) -> Term:
    if isinstance(value, Term):
        return value
    if not isinstance(value, int | Fraction):
        raise TypeError(f"{value!r} is not an exact number")
    return Term({(): value})


def eq(left: Real, right: Real) -> Formula:
    return compare("=", term(left) - right)


def ne(left: Real, right: Real) -> Formula:
    return not_(eq(left, right))


def not_(formula: Formula) -> Formula:
    return not formula if isinstance(formula, bool) else Compound("not", (formula,))


def and_(*formulas: Formula) -> Formula:
    return _join("and", formulas, neutral=True)


def or_(*formulas: Formula) -> Formula:
    return _join("or", formulas, neutral=False)


def implies(premise: Formula, *conclusions: Formula) -> Formula:
    return or_(not_(premise), and_(*conclusions))


def iff(left: Formula, right: Formula) -> Formula:
    return and_(implies(left, right), implies(right, left))


def _join(head: str, formulas: Iterable[Formula], *, neutral: bool) -> Formula:
    kept = tuple([formula for formula in formulas if formula is not neutral])
    if (not neutral) in kept:
        return not neutral
    return Compound(head, kept) if len(kept) > 1 else kept[0] if kept else neutral


def compare(relation: str, difference: Term) -> Formula:
    if any(difference.parts):
        return Atom(relation, difference)
    value = difference.parts.get((), 0)
    return {"<=": value <= 0, "<": value < 0, "=": value == 0}[relation]


class Printer:
    """Prints formulas as SMT-LIB 2, and collects the variables to declare.

    `values` fixes some real variables. With `relax`, each product of variables is printed as one free real,
    which can only add solutions: an `unsat` carries over to the exact formula, a `sat` does not.
    """

    def __init__(self, *, values: Mapping[str, Fraction] | None = None, relax: bool = False) -> None:
        self.values = values or {}
        self.relax = relax
        self.sorts: dict[str, str] = {}
        self.products: set[Monomial] = set()
        self._printed: dict[Formula, tuple[str, dict[str, str]]] = {}  # formulas hash by identity

    def script(self, formulas: Iterable[Formula]) -> str:
        """A complete script that asks whether all `formulas` can hold."""
        assertions = []
        sorts: dict[str, str] = {}
        for formula in formulas:
            if formula not in self._printed:
                self.sorts = {}
                self._printed[formula] = (f"(assert {self.formula(formula)})", self.sorts)
            if formula is not True:
                assertions.append(self._printed[formula][0])
                for name, sort in self._printed[formula][1].items():
                    _declare(sorts, name, sort)
        logic = "QF_NRA" if self.products and not self.relax else "QF_LRA"
        declarations = [f"(declare-const {name} {sort})" for name, sort in sorts.items()]
        self.sorts = sorts
        return "\n".join([f"(set-logic {logic})", *declarations, *assertions, "(check-sat)", ""])

    def formula(self, formula: Formula) -> str:
        if isinstance(formula, bool):
            return "true" if formula else "false"
        if isinstance(formula, Atom):
            return f"({formula.relation} {self.term(formula.difference)} 0.0)"
        if not formula.arguments:
            _declare(self.sorts, formula.head, "Bool")
            return formula.head
        return f"({formula.head} {' '.join(map(self.formula, formula.arguments))})"

    def term(self, polynomial: Term) -> str:
        summands = []
        for monomial, factor in polynomial.parts.items():
            if self.values:
                for name in monomial:
                    factor *= self.values.get(name, 1)
                monomial = tuple(name for name in monomial if name not in self.values)
            if not monomial:
                summands.append(_numeral(factor))
            elif factor:
                product = self._product(monomial)
                summands.append(product if factor == 1 else f"(* {_numeral(factor)} {product})")
        return f"(+ {' '.join(summands)})" if len(summands) > 1 else summands[0] if summands else "0.0"

    def _product(self, monomial: Monomial) -> str:
        if len(monomial) > 1:
            self.products.add(monomial)
        names = ["*".join(monomial)] if self.relax else monomial
        for name in names:
            _declare(self.sorts, name, "Real")
        return names[0] if len(names) == 1 else f"(* {' '.join(names)})"


def _declare(sorts: dict[str, str], name: str, sort: str) -> None:
    if sorts.setdefault(name, sort) != sort:
        raise ValueError(f"{name} is used both as a number and as a flag")


def _numeral(value: Fraction | int) -> str:
    size = f"{abs(value.numerator)}.0"
    size = size if value.denominator == 1 else f"(/ {size} {value.denominator}.0)"
    return f"(- {size})" if value < 0 else size
