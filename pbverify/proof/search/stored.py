"""The hints of a proof as plain data, so that one that was found can be kept and checked afresh.

What a hint says in words is always made from its formulas, and never read from a file.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from pbverify.proof.prose import Prose
from pbverify.proof.theorem import Theorem
from pbverify.trusted.constraints import Fact, Lemma, OrderFact
from pbverify.trusted.places import Template, any_edge
from pbverify.trusted.substitution import variables
from pbverify.trusted.terms import (
    Atom,
    Compound,
    Formula,
    Term,
    Variable,
    and_,
    compare,
    implies,
    not_,
    or_,
    real,
)

FORMAT = 2
_KINDS: dict[str, Literal["weak", "strict", "zero"]] = {"<=": "weak", "<": "strict", "=": "zero"}


class Invariant(NamedTuple):
    """Conditions with their conclusions, about `any_node()`, that one induction proves together."""

    parts: tuple[tuple[Formula, Formula], ...]
    via: Formula | None


class Product(NamedTuple):
    """Multiplying `atom` by `scalar` keeps it true where the scalar has the right sign."""

    scalar: Term
    atom: Atom

    @property
    def sign(self) -> Formula:
        return self.scalar > 0 if self.atom.relation == "<" else self.scalar >= 0


Hint = Product | Formula  # about `any_edge()`


class Hints(NamedTuple):
    """An invariant may be the number of one of the user's lemmas."""

    invariants: Sequence[Invariant | int]
    facts: Sequence[Hint]
    nonlinear: bool = False

    def complete(self, theorem: Theorem) -> Theorem:
        prose = Prose(theorem)
        offered = theorem.lowered.lemmas if theorem.lowered else ()
        lemmas = (
            offered[found] if isinstance(found, int) else _lemma(f"invariant {i}", found, prose)
            for i, found in enumerate(self.invariants, 1)
        )
        facts = (as_fact(hint, prose) for hint in self.facts)
        return replace(theorem, invariants=tuple(lemmas), order_facts=tuple(facts), nonlinear=self.nonlinear)

    def to_json(self) -> dict[str, Any]:
        invariants = [
            x
            if isinstance(x, int)
            else {
                "parts": [list(map(_encoded, part)) for part in x.parts],
                "via": None if x.via is None else _encoded(x.via),
            }
            for x in self.invariants
        ]
        facts = [
            {"times": _terms(x.scalar), "keeps": _encoded(x.atom)} if isinstance(x, Product) else _encoded(x)
            for x in self.facts
        ]
        return {"format": FORMAT, "invariants": invariants, "facts": facts, "nonlinear": self.nonlinear}

    @classmethod
    def from_json(cls, data: Any) -> Hints | None:
        """None if `data` is damaged. Hints are proved before they are used, so any others would be safe."""
        try:
            invariants = [
                entry
                if isinstance(entry, int)
                else Invariant(
                    tuple((_decoded(when), _decoded(then)) for when, then in entry["parts"]),
                    None if entry["via"] is None else _decoded(entry["via"]),
                )
                for entry in data["invariants"]
            ]
            facts = [_product(x) if isinstance(x, dict) else _decoded(x) for x in data["facts"]]
            return cls(invariants, facts, bool(data.get("nonlinear"))) if data["format"] == FORMAT else None
        except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError, RecursionError):
            return None


def as_fact(hint: Hint, prose: Prose) -> OrderFact | Fact:
    if not isinstance(hint, Product):
        return Fact(f"`{prose.formula(hint)}`", lambda e: hint)
    said = (
        "a multiple of 0 is 0"
        if hint.atom.relation == "="
        else f"where `{prose.formula(hint.sign)}`, multiplying keeps signs"
    )
    number = Template(lambda e: hint.atom.difference, any_edge())
    return OrderFact(
        said,
        lambda e: hint.scalar,
        lambda e: [number(e)],
        _KINDS[hint.atom.relation],
    )


def _lemma(name: str, invariant: Invariant, prose: Prose) -> Lemma:
    said = [
        f"`{prose.formula(when, negated=True)}`"
        if then is False
        else f"`{prose.formula(then)}`" + ("" if when is True else f" if `{prose.formula(when)}`")
        for when, then in invariant.parts
    ]
    whole, via = and_(*(implies(*part) for part in invariant.parts)), invariant.via
    statement = f"at each node `v`, {'; and '.join(said)}"
    return Lemma(name, statement, lambda v: True, lambda v: whole, None if via is None else lambda e: via)


def _terms(polynomial: Term) -> dict[str, str]:
    return {"*".join(monomial): str(factor) for monomial, factor in polynomial.parts.items()}


def _polynomial(data: Any) -> Term:
    if not all(re.fullmatch(r"-?\d+(/\d+)?", factor) for factor in data.values()):
        raise ValueError(data)
    return Term(
        {tuple(sorted(map(_variable, filter(None, m.split("*"))))): Fraction(x) for m, x in data.items()}
    )


def _product(data: Any) -> Product:
    relation, difference = data["keeps"]
    if relation not in _KINDS:
        raise ValueError(relation)
    return Product(_polynomial(data["times"]), Atom(relation, _polynomial(difference)))


def _encoded(formula: Formula) -> Any:
    if isinstance(formula, Atom):
        return [formula.relation, _terms(formula.difference)]
    if isinstance(formula, Compound):
        return [formula.head, *map(_encoded, formula.arguments)] if formula.arguments else formula.head
    return formula


def _decoded(data: Any) -> Formula:
    if isinstance(data, bool | str):
        return data if isinstance(data, bool) else Compound(_variable(data))
    head, *rest = data
    if head in _KINDS:
        return compare(head, _polynomial(*rest))
    arguments = list(map(_decoded, rest))
    return not_(arguments[0]) if head == "not" else {"and": and_, "or": or_}[head](*arguments)


def _variable(name: str) -> Variable:
    """A name goes into the solver's text, so it must be nothing but a name."""
    if found := re.fullmatch(r"(\$?[A-Za-z]\w*)@(v|e|tail|head)", name, re.ASCII):
        return Variable(*found.groups())
    return next(iter(variables(real(name))))
