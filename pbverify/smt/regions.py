"""Queries about a space that is covered region by region. They may have products, at a bounded effort."""

from __future__ import annotations

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from pbverify.smt.audit import review
from pbverify.trusted.solver import Answer, _check, _linear_solver
from pbverify.trusted.terms import Atom, Formula, Printer, not_

# Z3's time on a nonlinear query has a heavy tail, so several short tries beat a long one. The limits are in
# its own units of work, which unlike seconds are the same on every machine.
_TRIES = (("nlsat", 500_000), ("reordered", 500_000), ("smt", 500_000), ("nlsat", 4_000_000))
_SECONDS = 10  # a backstop, since some of its steps count no work
_VALUE = re.compile(r"define-fun (\S+) \(\) Real\s+(\(-\s+)?(?:\(/\s+)?(\d+)\.0(?:\s+(\d+)\.0)?")


class Space:
    """The points that satisfy some facts. `spent` is Z3's work on the nonlinear queries so far."""

    def __init__(self) -> None:
        self.spent = 0
        self._facts: list[Formula] = []
        self._excluded: list[Formula] = []
        self._linear: _Linear | None = _Linear()
        self._context: Any = None
        self._parsed: dict[Formula, Any] = {}

    def add(self, *facts: Formula) -> None:
        self._facts += facts
        self._assert(facts)

    def exclude(self, region: Formula) -> None:
        self._excluded.append(not_(region))
        self._assert(self._excluded[-1:])

    def outside(self) -> Answer:
        """A point in no excluded region."""
        return self._linear.check() if self._linear else self._solve(self._excluded)

    def find(self, *conditions: Formula) -> Answer:
        """A point that meets `conditions`. The excluded regions may or may not be searched."""
        if self._linear and not _has_products(conditions):
            return self._linear.check(*conditions)
        return self._solve(conditions)

    def _assert(self, formulas: Sequence[Formula]) -> None:
        if self._linear and _has_products(formulas):
            self._linear = None
        if self._linear:
            self._linear.add(*formulas)

    def _solve(self, conditions: Sequence[Formula]) -> Answer:
        import z3

        context = self._context = self._context or z3.Context()
        formulas = [*self._facts, *conditions]
        for formula in formulas:
            if formula not in self._parsed:
                script = Printer().script([formula]).partition("\n")[2].removesuffix("(check-sat)\n")
                self._parsed[formula] = z3.And(z3.parse_smt2_string(script, ctx=context), context)
        for kind, limit in _TRIES:
            tactic = z3.Tactic("qfnra-nlsat", context)
            if kind == "reordered":
                tactic = z3.With(tactic, shuffle_vars=True)
            solver = z3.SimpleSolver(ctx=context) if kind == "smt" else tactic.solver()
            solver.set("rlimit", limit)
            solver.add(*map(self._parsed.get, formulas))
            answer = _check(solver, _SECONDS, True)
            self.spent = solver.statistics().get_key_value("rlimit count")
            if answer.status != "unknown":
                break
        review(formulas, "region", answer.status)
        return answer


class _Linear:
    """An incremental solver. Text goes in and out, as Z3's Python objects cost more than these queries do."""

    def __init__(self) -> None:
        import z3

        self._solver = _linear_solver(z3.Context())
        self._formulas: list[Formula] = []
        self._declared: set[str] = set()  # the parser keeps them, also past a `pop`

    def add(self, *formulas: Formula) -> None:
        self._formulas += formulas
        self._send(formulas)

    def check(self, *extra: Formula) -> Answer:
        self._solver.push()
        self._send(extra)
        answer = _check(self._solver, None, False)
        if answer.status == "sat":
            values = _VALUE.findall(self._solver.model().sexpr())
            reals = {x: Fraction(-int(p) if minus else int(p), int(q or 1)) for x, minus, p, q in values}
            answer = Answer("sat", reals)
        self._solver.pop()
        review([*self._formulas, *extra], "region", answer.status)
        return answer

    def _send(self, formulas: Sequence[Formula]) -> None:
        printer = Printer()
        assertions = "".join(f"(assert {printer.formula(formula)})" for formula in formulas)
        new = [f"(declare-const {x} {sort})" for x, sort in printer.sorts.items() if x not in self._declared]
        self._declared.update(printer.sorts)
        self._solver.from_string("".join(new) + assertions)


def _has_products(formulas: Sequence[Formula]) -> bool:
    return any(
        any(len(monomial) > 1 for monomial in formula.difference.parts)
        if isinstance(formula, Atom)
        else not isinstance(formula, bool) and _has_products(formula.arguments)
        for formula in formulas
    )
