"""Constraints and formulas as text, in the paper's notation and the user's own names."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from pbverify.claims import Hypothesis
from pbverify.proof.theorem import Theorem
from pbverify.trusted.constraints import Constraint, EachEdge, EachNode, Given, OneExit, SomeEdge, SomeExit
from pbverify.trusted.places import any_edge, any_node
from pbverify.trusted.terms import Atom, Formula, Monomial, Term

# Formulas hold the reciprocal of each bias, and the text holds the bias.
_RECIPROCALS = {"kb": "b", "kmin": "max B", "k": "beta"}
_NAMES = {
    "bound": "alpha/b",
    "$source": "{} = s",
    "$target": "{} = t",
    "on_p": "on_path({})",
    "in_p": "on_path({})",
}
_PLACES = {"tail": "v", "head": "w"}
_OPPOSITE = {"<=": ">", "<": ">=", "=": "!="}
_MIRRORED = {"<=": ">=", "<": ">", ">=": "<=", ">": "<", "=": "=", "!=": "!="}

Coefficient = dict[tuple[int, ...], Fraction]  # by the powers of b, max B and beta


def hypotheses(theorem: Theorem) -> tuple[Hypothesis, ...]:
    """Everything that the theorem starts from. No rule is left out."""
    prose = Prose(theorem.names)
    said = (rule.says or Hypothesis(prose.rule(rule), "assumed") for rule in theorem.exact)
    return tuple(dict.fromkeys(said))


class Prose:
    def __init__(self, names: Mapping[str, str]) -> None:
        self.names = names

    def rule(self, rule: Constraint) -> str:
        v, e = any_node(), any_edge()
        if isinstance(rule, EachNode):
            return f"At each node v, `{self.formula(rule.holds(v))}`."
        if isinstance(rule, EachEdge):
            return f"On each edge e from v to w, `{self.formula(rule.holds(e))}`."
        if isinstance(rule, SomeEdge):
            end = e.tail if isinstance(rule, SomeExit) else e.head
            then = f"some edge e from v to w has `{self.formula(rule.holds(e))}`"
            return f"At each node {_PLACES[end.label]} with `{self.formula(rule.when(end))}`, {then}."
        if isinstance(rule, OneExit):
            return f"No node has two edges e with `{self.formula(e[rule.flag])}`."
        return f"`{self.formula(rule.formula)}`." if isinstance(rule, Given) else repr(rule)

    def variable(self, name: Any) -> str:
        field, place = name.field, name.place or ""
        words = self.names.get(field) or _NAMES.get(field) or (field + "({})" if place else field)
        return words.replace("{}", _PLACES.get(place, place))

    def formula(self, formula: Formula, *, negated: bool = False, within: str = "") -> str:
        if isinstance(formula, bool):
            return str(formula != negated).lower()
        if isinstance(formula, Atom):
            return self._comparison(formula, negated)
        if not formula.arguments:
            text = self.variable(formula.head)
            if negated and " = " in text:
                return text.replace(" = ", " != ")
            return f"not {text}".removeprefix("not not ") if negated else text
        if formula.head == "not":
            return self.formula(formula.arguments[0], negated=not negated, within=within)
        head = "and" if (formula.head == "and") != negated else "or"
        parts = dict.fromkeys(self.formula(f, negated=negated, within=head) for f in formula.arguments)
        text = f" {head} ".join(parts)
        return f"({text})" if within not in ("", head) and len(parts) > 1 else text

    def quotient(self, numerator: Term, denominator: Term) -> str:
        below = _by_fields(denominator)
        if list(below) == [()] and len(below[()]) == 1:
            return self._sum(_divided(_by_fields(numerator), below[()]))
        return f"({self._sum(_by_fields(numerator))})/({self._sum(below)})"

    def _comparison(self, atom: Atom, negated: bool) -> str:
        groups = _by_fields(atom.difference)
        single = [coefficient for fields, coefficient in groups.items() if fields and len(coefficient) == 1]
        if single:  # the biases are positive, so dividing by a product of them keeps the relation
            scaled = [_divided(groups, {p: abs(x) for p, x in unit.items()}) for unit in single]
            groups = min(scaled, key=lambda candidate: len(self._sum(candidate)))
        elif list(groups) == [()]:
            groups = _divided(groups, {tuple(map(min, zip(*groups[()], strict=True))): Fraction(1)})
        left: dict[Monomial, Coefficient]
        right: dict[Monomial, Coefficient]
        if list(groups) == [()]:
            left = {(): {p: x for p, x in groups[()].items() if x > 0}}
            right = {(): {p: -x for p, x in groups[()].items() if x < 0}}
        else:
            left = {fields: c for fields, c in groups.items() if _typical(c) > 0}
            right = {
                fields: {p: -x for p, x in c.items()} for fields, c in groups.items() if fields not in left
            }
        relation = _OPPOSITE[atom.relation] if negated else atom.relation
        sides = self._sum(left), self._sum(right)
        if sides[0][0].isdigit() and " " not in sides[0]:
            return f"{sides[1]} {_MIRRORED[relation]} {sides[0]}"
        return f"{sides[0]} {relation} {sides[1]}"

    def _sum(self, groups: Mapping[Monomial, Coefficient]) -> str:
        summands = []
        for fields, coefficient in sorted(groups.items(), key=lambda group: not group[0]):
            powers = Counter(map(self.variable, fields))
            product = " ".join(name if n == 1 else f"({name})^{n}" for name, n in powers.items())
            factor = _polynomial(coefficient)
            if product and len(coefficient) > 1:
                factor = f"({factor})"
            if coefficient:
                summands.append(
                    f"{factor} {product}".strip()
                    if factor not in ("1", "-1") or not product
                    else factor[:-1] + product
                )
        return " + ".join(summands).replace("+ -", "- ") or "0"


def _by_fields(polynomial: Term) -> dict[Monomial, Coefficient]:
    groups: dict[Monomial, Coefficient] = {}
    for monomial, factor in polynomial.parts.items():
        fields = tuple(name for name in monomial if name not in _RECIPROCALS)
        groups.setdefault(fields, {})[tuple(-monomial.count(k) for k in _RECIPROCALS)] = Fraction(factor)
    return groups


def _divided(groups: Mapping[Monomial, Coefficient], unit: Coefficient) -> dict[Monomial, Coefficient]:
    ((by, size),) = unit.items()
    return {
        fields: {tuple(p - q for p, q in zip(powers, by, strict=True)): x / size for powers, x in c.items()}
        for fields, c in groups.items()
    }


def _typical(coefficient: Coefficient) -> Fraction:
    """The value at b = 1/5, max B = 1/2 and beta = 1/3, which decides the side on which a summand stands."""
    fifth, half, third = Fraction(1, 5), Fraction(1, 2), Fraction(1, 3)
    return sum((x * fifth**i * half**j * third**k for (i, j, k), x in coefficient.items()), Fraction(0))


def _polynomial(coefficient: Coefficient) -> str:
    summands = []
    for (b, top, beta), factor in sorted(coefficient.items(), key=lambda item: (item[1] < 0, item[0])):
        tau = max(0, min(top, -b))
        powers = {"tau": tau, "b": b + tau, "max B": top - tau, "beta": beta}
        above = [_power(name, n) for name, n in powers.items() if n > 0]
        below = [_power(name, -n) for name, n in powers.items() if n < 0]
        above = [str(abs(factor.numerator))] * (abs(factor.numerator) != 1 or not above) + above
        below = [str(factor.denominator)] * (factor.denominator != 1) + below
        under = "" if not below else f"/{below[0]}" if " " not in " ".join(below) else f"/({' '.join(below)})"
        summands.append("-" * (factor < 0) + " ".join(above) + under)
    return " + ".join(summands).replace("+ -", "- ")


def _power(name: str, exponent: int) -> str:
    return name if exponent == 1 else f"({name})^{exponent}" if " " in name else f"{name}^{exponent}"
