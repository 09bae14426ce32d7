"""Which of a rule's numbers are costs, and which are pure numbers, such as a weight or a count of steps."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from pbverify.proof.theorem import Theorem
from pbverify.trusted.constraints import Constraint, EachEdge, EachNode, Given, SomeEdge
from pbverify.trusted.places import any_node
from pbverify.trusted.ratios import POSITIVE
from pbverify.trusted.substitution import leaves
from pbverify.trusted.terms import Atom, Formula, Monomial, Term

_COSTS = ("c", "d", "D", "fee", "bound", "r", "minmax")


@dataclass(frozen=True)
class Units:
    """`degrees` has each field's power of the unit of cost. The `scalars` are pure and the same everywhere.

    A rule is `homogeneous` if it never sets a cost against a pure number. It `has_products` if it
    multiplies two numbers of which neither is a scalar.
    """

    degrees: dict[str, int]
    scalars: frozenset[str]
    homogeneous: bool
    has_products: bool

    def degree(self, monomial: Any) -> int:
        return sum(self.degrees.get(name.field, 1) for name in monomial)

    def by_unknown(self, polynomial: Term) -> dict[Monomial, Term]:
        """The coefficient of each product of other numbers, as a polynomial in the scalars."""
        groups: dict[Monomial, Term] = {}
        monomial: Any
        for monomial, factor in polynomial.parts.items():
            unknown = tuple(name for name in monomial if name.field not in self.scalars)
            scalar = Term({tuple(name for name in monomial if name.field in self.scalars): factor})
            groups[unknown] = scalar + groups.get(unknown, 0)
        return groups


def units_of(theorem: Theorem) -> Units:
    """The summands of a comparison have one degree, which settles the fields one after another."""
    formulas = [*map(_formula, theorem.exact), *(goal.at(any_node()) for goal in theorem.goals)]
    sums = {
        frozenset(tuple(name.field for name in monomial) for monomial in leaf.difference.parts)  # type: ignore[attr-defined]
        for formula in formulas
        for leaf in leaves(formula)
        if isinstance(leaf, Atom)
    }
    ordered = sorted(map(sorted, sums))
    degrees = dict.fromkeys(_COSTS, 1) | dict.fromkeys(POSITIVE, 0)
    while found := max(_settled(ordered, degrees), default=None):
        degrees |= dict.fromkeys(found[2], found[1])
    parameters = [name.field for name in theorem.lowered.tree.parameters] if theorem.lowered else []
    multiplied = {name for total in sums for x in total if len(set(x) - POSITIVE) > 1 for name in x}
    degrees |= {name: int(name not in multiplied) for name in parameters if name not in degrees}
    for monomial in (x for total in sums for x in total):  # a cost times a parameter: the parameter is fixed
        if len(costs := [name for name in monomial if degrees.get(name, 1)]) > 1:
            degrees |= dict.fromkeys(set(costs) & set(parameters), 0)
    homogeneous = all(len({sum(degrees.get(name, 1) for name in x) for x in total}) == 1 for total in sums)
    scalars = POSITIVE | {name for name in parameters if not degrees[name]}
    has_products = any(sum(name not in scalars for name in x) > 1 for total in sums for x in total)
    return Units(degrees, scalars, homogeneous, has_products)


def _settled(
    sums: Iterable[list[tuple[str, ...]]], degrees: dict[str, int]
) -> Iterator[tuple[int, int, list[str]]]:
    """Each conclusion, after how far it can be trusted: `reward <= 10` says less than `reward <= d`."""
    for total in sums:
        known = [sum(map(degrees.__getitem__, x)) for x in total if degrees.keys() >= set(x)]
        for monomial in total if known else ():
            unknown = [name for name in monomial if name not in degrees]
            left = max(known) - sum(degrees.get(name, 0) for name in monomial)
            if unknown and (len(unknown) == 1 or not left):
                yield min(max(known), 1), left, unknown


def _formula(constraint: Constraint) -> Formula:
    if isinstance(constraint, EachNode | EachEdge | SomeEdge):
        return constraint.holds.body  # type: ignore[union-attr,no-any-return]
    return constraint.formula if isinstance(constraint, Given) else True
