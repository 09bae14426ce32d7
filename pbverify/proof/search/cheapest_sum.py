"""The cheapest way to sum some inequalities to 0 < 0, by a linear program in floats."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import highspy
import numpy as np

from pbverify.trusted.terms import Atom, Monomial, Term, term

_NOISE, _ITERATIONS = 1e-9, 3000


class Summand(NamedTuple):
    """`atom` times some `factors`, each of which says that minus its difference is positive, or at least 0."""

    factors: tuple[Atom, ...]
    atom: Atom
    price: float

    @property
    def is_strict(self) -> bool:
        return all(x.relation == "<" for x in (self.atom, *self.factors))

    @property
    def steps(self) -> list[tuple[Term, Atom]]:
        """The multiplications that make it, one factor at a time."""
        relation = "=" if self.atom.relation == "=" else "<" if self.is_strict else "<="
        steps, total = [], self.atom.difference
        for factor in self.factors:
            steps.append((-factor.difference, Atom(relation, total)))
            total = total * -factor.difference
        return steps


def cheapest_sum(summands: Sequence[Summand]) -> list[Summand] | None:
    """Summands of which some combination has no monomial left, and a strict one among them."""
    index: dict[Monomial | None, int] = {None: 0}  # the row None adds up the strict summands
    rows: list[int] = []
    scalars: dict[tuple[Atom, ...], Term] = {}
    starts, entries, owners = [], [], []
    for summand in summands:
        column: dict[Monomial | None, float] = {}
        if summand.factors not in scalars:
            scalars[summand.factors] = math.prod((-x.difference for x in summand.factors), start=term(1))
        for left, x in scalars[summand.factors].parts.items():
            for right, y in summand.atom.difference.parts.items():
                monomial = tuple(sorted(left + right))
                column[monomial] = column.get(monomial, 0) + float(x) * float(y)
        if summand.is_strict:
            column[None] = 1
        for sign in (1, -1) if summand.atom.relation == "=" else (1,):
            starts.append(len(rows))
            rows += [index.setdefault(monomial, len(index)) for monomial in column]
            entries += [sign * entry for entry in column.values()]
            owners.append(summand)
    solver, total, count = highspy.Highs(), np.eye(1, len(index))[0], len(owners)
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("simplex_iteration_limit", _ITERATIONS)
    prices, bounds = [summand.price for summand in owners], (np.zeros(count), np.full(count, np.inf))
    built = (
        solver.addRows(len(index), total, total, 0, [], [], []),
        solver.addCols(count, prices, *bounds, len(rows), starts, rows, entries),
    )
    if highspy.HighsStatus.kError in built:
        return None
    solver.run()
    if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return None
    weights = solver.getSolution().col_value
    return [summand for summand, weight in zip(owners, weights, strict=True) if weight > _NOISE]
