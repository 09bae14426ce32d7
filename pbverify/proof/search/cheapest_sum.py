"""The cheapest way to sum some inequalities to 0 < 0, by a linear program in floats."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import highspy
import numpy as np

from pbverify.smt.terms import Atom, Monomial, Term

_NOISE, _ITERATIONS = 1e-9, 3000


class Summand(NamedTuple):
    """`scalar`, which is at least 0, times `atom`."""

    scalar: Term
    atom: Atom
    price: float


def cheapest_sum(summands: Sequence[Summand]) -> list[Summand] | None:
    """Summands of which some combination has no monomial left, and a strict one among them."""
    index: dict[Monomial | None, int] = {None: 0}  # the row None adds up the strict summands
    rows: list[int] = []
    starts, entries, owners = [], [], []
    for summand in summands:
        column: dict[Monomial | None, float] = {}
        for left, x in summand.scalar.parts.items():
            for right, y in summand.atom.difference.parts.items():
                monomial = tuple(sorted(left + right))
                column[monomial] = column.get(monomial, 0) + float(x) * float(y)
        if summand.atom.relation == "<" and not any(summand.scalar.parts):
            column[None] = 1
        for sign in (1, -1) if summand.atom.relation == "=" else (1,):
            starts.append(len(rows))
            rows += [index.setdefault(monomial, len(index)) for monomial in column]
            entries += [sign * entry for entry in column.values()]
            owners.append(summand)
    solver, total, count = highspy.Highs(), np.eye(1, len(index))[0], len(owners)
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("simplex_iteration_limit", _ITERATIONS)
    solver.addRows(len(index), total, total, 0, [], [], [])
    prices = [summand.price for summand in owners]
    solver.addCols(count, prices, np.zeros(count), np.full(count, np.inf), len(rows), starts, rows, entries)
    solver.run()
    if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return None
    weights = solver.getSolution().col_value
    return [summand for summand, weight in zip(owners, weights, strict=True) if weight > _NOISE]
