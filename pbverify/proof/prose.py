"""Constraints and formulas as text, in the paper's notation and the user's own names."""

from __future__ import annotations

import operator
from collections import Counter
from fractions import Fraction
from functools import reduce
from typing import Any

from pbverify.claims import Hypothesis
from pbverify.proof.theorem import Theorem
from pbverify.trusted import prelude
from pbverify.trusted.constraints import Constraint, EachEdge, EachNode, Given, OneExit, SomeEdge, SomeExit
from pbverify.trusted.places import Vertex, any_edge, any_node
from pbverify.trusted.substitution import substitute_term, variables
from pbverify.trusted.terms import Atom, Formula, Monomial, Real, Term, Variable, real, term

# The kernel's formulas hold the reciprocal of each bias, and the text holds the bias.
_BIAS_OF = {"kb": "$b", "kmin": "$top", "k": "$beta"}
_BIASES = (*_BIAS_OF.values(), prelude.BETA.field)
_NAMES = {
    "$source": "{} = s",
    "$target": "{} = t",
    "$b": "b",
    "$top": "max(B)",
    "$beta": "beta",
    "bound": "alpha",
}
_OPPOSITE = {"<=": ">", "<": ">=", "=": "!="}


def hypotheses(theorem: Theorem) -> tuple[Hypothesis, ...]:
    """Everything that the theorem starts from. No rule is left out."""
    prose = Prose(theorem)
    said = (rule.says or Hypothesis(prose.rule(rule), "assumed") for rule in theorem.exact)
    used = dict.fromkeys(said)
    return tuple(dict.fromkeys([*(x for x in theorem.topics if x in used), *used]))


def is_bias(name: Any) -> bool:
    return name.field in _BIASES


def usual_value(bias: Variable) -> Fraction:
    return Fraction({"$b": 3, "$top": 11}.get(bias.field, 7), 13)


class Prose:
    """`places` has the letter for each node or edge that is not called by its label."""

    def __init__(self, theorem: Theorem) -> None:
        self.theorem, self.places = theorem, {"tail": "v", "head": "w"}

    def rule(self, rule: Constraint) -> str:
        v, e = any_node(), any_edge()
        if isinstance(rule, EachNode):
            return f"At each node `v`, `{self.formula(rule.holds(v))}`."
        if isinstance(rule, EachEdge):
            return f"On each edge `e = (v, w)`, `{self.formula(rule.holds(e))}`."
        if isinstance(rule, SomeEdge):
            when = self.formula(rule.when(e.tail if isinstance(rule, SomeExit) else e.head))
            return f"Where `{when}`, some edge `e = (v, w)` has `{self.formula(rule.holds(e))}`."
        if isinstance(rule, OneExit):
            return f"No node has two edges `e` with `{self.formula(e[rule.flag])}`."
        return f"`{self.formula(rule.formula)}`." if isinstance(rule, Given) else repr(rule)

    def variable(self, name: Any) -> str:
        field, place = name.field, self.places.get(name.place, name.place or "")
        words = self.theorem.names.get(field) or _NAMES.get(field) or field
        words += "({})" if place and "{}" not in words else ""
        return words.replace("{}", place).replace("{tail}", self.places.get(f"tail {place}", "v"))

    def formula(self, formula: Formula, *, negated: bool = False, within: str = "") -> str:
        if isinstance(formula, bool):
            return str(formula != negated).lower()
        if isinstance(formula, Atom):
            relation = _OPPOSITE[formula.relation] if negated else formula.relation
            return self.comparison(self.cleared(formula.difference), relation)
        if not formula.arguments:
            name: Any = formula.head
            if negated and (denial := Variable(f"not {name.field}", name.place)).field in self.theorem.names:
                return self.variable(denial)
            return "not " * negated + self.variable(name)
        if formula.head == "not":
            return self.formula(formula.arguments[0], negated=not negated, within=within)
        head = "and" if (formula.head == "and") != negated else "or"
        parts = dict.fromkeys(self.formula(f, negated=negated, within=head) for f in formula.arguments)
        text = f" {head} ".join(parts)
        return f"({text})" if within not in ("", head) and len(parts) > 1 else text

    def cleared(self, polynomial: Term) -> Term:
        """A positive multiple of `polynomial`, in the paper's quantities, with no bias in a denominator."""
        units: dict[str, Term] = {x: Term({(x,): 1}) * self._unit(x) for x in variables(polynomial)}
        rows: list[tuple[Counter[Any], Fraction]] = []
        for monomial, factor in substitute_term(polynomial, units).parts.items():
            rows.append((powers := Counter[Any](), Fraction(factor)))
            for x in variables(Term({monomial: 1})):
                sign = -1 if x.field in _BIAS_OF else 1
                powers[Variable(_BIAS_OF.get(x.field, x.field), x.place)] += sign * monomial.count(x)
        common = {x: min(p[x] for p, _ in rows) for powers, _ in rows for x in powers if is_bias(x)}
        for powers, _ in rows:
            powers.subtract(common)
        least = min((abs(factor) for _, factor in rows), default=1)
        return Term({tuple(sorted(powers.elements())): factor / least for powers, factor in rows})

    def _unit(self, name: Variable) -> Real:
        """The kernel has `alpha` divided by b, and a perceived cost divided by her bias."""
        low = self.theorem.lowered
        if name.field == prelude.BOUND.field:
            return 1 / low.tree.biases.min if low and low.tree.biases else real("kb")
        if low and low.naive and name in variables(low.naive.needs(v := Vertex(name.place or ""))):
            return low.naive.k(v)
        return 1

    def comparison(self, difference: Term, relation: str) -> str:
        """Of a `cleared` difference with 0."""
        groups = _by_quantity(difference) if not all(map(is_bias, variables(difference))) else None
        groups = groups or {monomial: term(x) for monomial, x in difference.parts.items()}
        left = {product: x for product, x in groups.items() if _is_mostly_positive(x)}
        sides = self._sum(left), self._sum({key: -x for key, x in groups.items() if key not in left})
        return f"{sides[0]} {relation} {sides[1]}"

    def polynomial(self, polynomial: Term) -> str:
        summands = []
        for monomial, x in sorted(polynomial.parts.items(), key=lambda part: (part[1] < 0, part[0])):
            size = "" if monomial and abs(x) == 1 else f"{abs(x)} " if x.denominator == 1 else f"({abs(x)}) "
            summands.append(f"{'-' * (x < 0)}{size}{self._product(monomial)}".strip())
        return " + ".join(summands).replace("+ -", "- ")

    def _sum(self, groups: dict[Monomial, Term]) -> str:
        summands = []
        for product, x in sorted(groups.items(), key=lambda group: not group[0]):
            if product and len(x.parts) > 1:
                summands.append(f"({self.polynomial(x)}) {self._product(product)}")
            else:
                summands.append(self.polynomial(x * Term({product: 1})))
        return " + ".join(summands).replace("+ -", "- ") or "0"

    def _product(self, monomial: Monomial) -> str:
        powers = Counter(map(self.variable, sorted(monomial, key=lambda x: not is_bias(x))))
        return " ".join(name if n == 1 else f"{name}^{n}" for name, n in powers.items())


def _by_quantity(polynomial: Term) -> dict[Monomial, Term]:
    """Each product of quantities with its coefficient, a polynomial in the biases that no bias divides."""
    groups: dict[Monomial, dict[Monomial, Fraction | int]] = {}
    for monomial, factor in polynomial.parts.items():
        quantities = tuple(x for x in monomial if not is_bias(x))
        groups.setdefault(quantities, {})[tuple(filter(is_bias, monomial))] = factor
    found = {}
    for quantities, parts in groups.items():
        common = reduce(operator.and_, map(Counter, parts))
        rest = {tuple((Counter(monomial) - common).elements()): x for monomial, x in parts.items()}
        found[(*common.elements(), *quantities)] = Term(rest)
    return found


def _is_mostly_positive(coefficient: Term) -> bool:
    """This decides the side on which a summand stands."""
    return (
        substitute_term(coefficient, {x: usual_value(x) for x in variables(coefficient)}).parts.get((), 0) > 0
    )
