"""The polytope of all costs that branch like one run, and linear programs over it. Floats only guide."""

from __future__ import annotations

import math
import sys
import threading
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

import highspy
import numpy as np

from pbverify.engines.symbolic.number import Cost, Form, Relation, Tape
from pbverify.model.graph import TaskGraph

# Each is relative to the largest cost.
_MARGIN = 1e-5  # how far a proposal keeps from a tie, so that rounding cannot cross it
_NOISE = 1e-9
_GROWTH = 20  # a bound for the costs that the polytope leaves free

# For a function that computes with forms. One that overflows is no fault: `maximise` then proposes nothing.
quietly = np.errstate(all="ignore")


class Inequality(NamedTuple):
    """`low` was at most `high` at the instruction `site`, after this many `rows`."""

    site: object
    rows: int
    low: Form
    high: Form


class Region(Tape):
    """A form is a vector: a coefficient for each edge and each of `more`, then a constant.

    `graph` has the traced costs, and each of `rows` is at most zero. What is not linear counts as its
    tangent, or as a constant.
    """

    def __init__(self, graph: TaskGraph, *more: Fraction) -> None:
        values = [*graph.edges.values(), *more]
        self._point = np.array([*map(_float, values), 1.0])
        self._axes = np.eye(len(self._point))
        self._zero = np.zeros(len(self._point))
        self.rows: list[Form] = []
        self.comparisons: list[Inequality] = []
        traced = [Cost(value, axis, self) for value, axis in zip(values, self._axes, strict=False)]
        costs = dict(zip(graph.edges, traced, strict=False))
        self.graph = TaskGraph(costs, source=graph.source, target=graph.target)
        self.more = traced[len(costs) :]
        self.rows, self.comparisons = [], []  # building the graph has only asked that no cost is negative

    def constant(self, value: Fraction | float) -> Form:
        return self._axes[-1] * _float(value) if value else self._zero

    def scaled(self, form: Form, factor: Fraction | int) -> Form:
        return form * _float(factor)

    def compared(self, left: Form, relation: Relation, right: Form) -> None:
        if relation == "=":
            self.rows += [left - right, right - left]
        elif relation != "!=":
            caller = sys._getframe(2)
            self.comparisons.append(Inequality((caller.f_code, caller.f_lasti), len(self.rows), left, right))
            self.rows.append(left - right)

    def merged(self, forms: Sequence[Form], winner: int, *, largest: bool) -> Form:
        best = forms[winner]
        self.rows += [form - best if largest else best - form for form in forms if form is not best]
        return best

    def value(self, form: Form) -> float:
        """At the costs of the run."""
        return float(form.dot(self._point))

    def maximise(self, gain: Form, rows: Sequence[Form]) -> tuple[float, list[float]] | None:
        """The greatest `gain` at which `rows` are at most zero, and the costs that reach it."""
        top = max(self._point[:-1].max(), 1e-3)
        matrix = np.concatenate(rows).reshape(len(rows), -1)
        if not all(np.isfinite(part).all() for part in (matrix, gain, self._point)):
            return None
        matrix[abs(matrix) < _NOISE] = 0
        slack = -matrix @ self._point
        # A row that the present costs meet asks for no more room than they leave it.
        room = np.where(slack < -_NOISE * top, _MARGIN * top, np.clip(slack, 0, _MARGIN * top))
        upper = -room - matrix[:, -1]
        binding = (matrix[:, :-1] > 0).any(axis=1) | (upper < 0)
        costs = _solve(gain[:-1], matrix[binding, :-1], upper[binding], _GROWTH * top)
        return None if costs is None else (float(gain[:-1] @ costs + gain[-1]), costs)


def _float(value: Fraction | float) -> float:
    try:
        return float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf


@lru_cache(maxsize=8)
def _highs(thread: int) -> Any:
    """A solver for each thread, since making one takes as long as a small program does."""
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("presolve", "off")  # it costs more than it saves on programs this small
    return solver


def _solve(gain: Any, matrix: Any, upper: Any, limit: float) -> list[float] | None:
    """None unless HiGHS took the whole program and solved it. It rejects all rows for one huge entry."""
    solver = _highs(threading.get_ident())
    count, height = len(gain), len(matrix)
    rows, columns = matrix.nonzero()
    starts = np.searchsorted(rows, np.arange(height))
    lower, entries = np.full(height, -np.inf), matrix[rows, columns]
    statuses = (
        solver.clearModel(),
        solver.addVars(count, np.zeros(count), np.full(count, limit)),
        solver.changeColsCost(count, np.arange(count), -gain),
        solver.addRows(height, lower, upper, len(rows), starts, columns, entries),
    )
    if highspy.HighsStatus.kError in statuses or solver.run() == highspy.HighsStatus.kError:
        return None
    if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return None
    return list(solver.getSolution().col_value)
