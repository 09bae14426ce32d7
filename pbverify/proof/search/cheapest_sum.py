"""The cheapest way to sum some inequalities to 0 < 0, by a linear program in floats."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, lru_cache
from typing import Any, NamedTuple

import highspy
import numpy as np

from pbverify.trusted.terms import Atom, Monomial, Term

_NOISE, _ITERATIONS = 1e-9, 3000


class Summand(NamedTuple):
    """`atom` times some `factors`, each of which stands for minus its difference."""

    factors: tuple[Atom, ...]
    atom: Atom
    price: float

    @property
    def is_strict(self) -> bool:
        return self.atom.relation == "<" and all(x.relation == "<" for x in self.factors)

    @property
    def steps(self) -> list[tuple[Term, Atom]]:
        """The multiplications that make it, one factor at a time."""
        relation = "=" if self.atom.relation == "=" else "<" if self.is_strict else "<="
        steps, total = [], self.atom.difference
        for factor in self.factors:
            steps.append((-factor.difference, Atom(relation, total)))
            total = total * -factor.difference
        return steps


def cheapest_sum(summands: Sequence[Summand]) -> dict[Summand, float] | None:
    """Summands of which some combination has no monomial left, and a strict one among them, with weights."""
    index: dict[Monomial | None, int] = {None: 0}  # the row None adds up the strict summands
    rows: list[int] = []
    starts: list[int] = []
    entries: list[float] = []

    @cache
    def product(*atoms: Atom) -> dict[Monomial, float]:
        if len(atoms) == 1:
            return {monomial: float(x) for monomial, x in atoms[0].difference.parts.items()}
        total: dict[Monomial, float] = {}
        for right, y in product(atoms[-1]).items():
            for left, x in product(*atoms[:-1]).items():
                monomial = _times(left, right)
                total[monomial] = total.get(monomial, 0) - x * y
        return total

    owners = []
    for summand in summands:
        column: dict[Any, float] = product(*summand.factors, summand.atom) | (
            {None: 1} if summand.is_strict else {}
        )
        at = [index.setdefault(monomial, len(index)) for monomial in column]
        for sign in (1, -1) if summand.atom.relation == "=" else (1,):
            starts.append(len(rows))
            rows += at
            entries += column.values() if sign > 0 else [-entry for entry in column.values()]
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
    return {summand: weight for summand, weight in zip(owners, weights, strict=True) if weight > _NOISE}


@lru_cache(maxsize=1 << 16)
def _times(left: Monomial, right: Monomial) -> Monomial:
    return tuple(sorted(left + right))
