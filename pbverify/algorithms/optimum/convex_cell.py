"""Exact minimisation over the convex cell around a model, with a plain satisfiability query.

Z3's optimiser is unreliable on strict inequalities. The infimum over a non-empty cell is the minimum over its
closure, and by LP duality a point is minimal if and only if a dual solution has the same value.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from fractions import Fraction

from pbverify.trusted.solver import Answer, satisfy
from pbverify.trusted.terms import Atom, Formula, Monomial, Term, and_, eq, real


def lowest_corner(
    formulas: Iterable[Formula], model: Answer, objective: str, seconds: float | None
) -> Mapping[str, Fraction] | None:
    """The point of the closed cell with the least `objective`, or None if time ran out.

    Every point between it and the model, except perhaps the corner itself, satisfies `formulas`.
    """
    rows = _support(and_(*formulas), model)
    if rows is None:
        raise ValueError("the model does not satisfy the formulas")
    columns: defaultdict[Monomial, dict[Monomial, Fraction | int]] = defaultdict(dict)
    query: list[Formula] = []
    for i, row in enumerate(rows):
        query += [row <= 0, real(f"dual.{i}") >= 0]
        for variable, factor in row.parts.items():
            columns[variable][(f"dual.{i}",)] = factor
    query.append(eq(Term(columns.pop((), {})), real(objective)))
    query += [eq(Term(parts), -1 if name == (objective,) else 0) for name, parts in columns.items()]
    answer = satisfy(query, name="lowest corner", seconds=seconds)
    return answer.reals if answer.status == "sat" else None


def _support(formula: Formula, model: Answer) -> list[Term] | None:
    """Terms whose signs make `formula` true in `model`, or None if it is false there."""
    if isinstance(formula, bool):
        return [] if formula else None
    if isinstance(formula, Atom):
        parts = formula.difference.parts.items()
        value = sum(factor * (model.reals.get(name[0], 0) if name else 1) for name, factor in parts)
        return [formula.difference] if value < 0 or (value == 0 and formula.relation == "<=") else None
    if not formula.arguments:
        return [] if formula.head in model.true else None
    supports = [_support(argument, model) for argument in formula.arguments]
    found = [support for support in supports if support is not None]
    if formula.head == "not":
        return None if found else []
    if formula.head == "or":
        return min(found, key=len, default=None)
    return [row for support in found for row in support] if len(found) == len(supports) else None
