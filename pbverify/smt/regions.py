"""Queries about a space that is covered region by region. They may have products, at a bounded effort."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from pbverify.smt.solver import Answer, Session, _check, review
from pbverify.smt.terms import Atom, Formula, Printer, not_

# Z3's time on a nonlinear query has a heavy tail, so several short tries beat a long one. The limits are in
# its own units of work, which unlike seconds are the same on every machine.
_TRIES = (("nlsat", 500_000), ("reordered", 500_000), ("smt", 500_000), ("nlsat", 4_000_000))
_SECONDS = 10  # a backstop, since some of its steps count no work


class Space:
    """The points that satisfy some facts. `spent` is Z3's work on the nonlinear queries so far."""

    def __init__(self) -> None:
        self.spent = 0
        self._facts: list[Formula] = []
        self._excluded: list[Formula] = []
        self._linear: Session | None = Session()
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
        return self._linear.check(name="region", model=True) if self._linear else self._solve(self._excluded)

    def find(self, *conditions: Formula) -> Answer:
        """A point that meets `conditions`. The excluded regions may or may not be searched."""
        if self._linear and not _has_products(conditions):
            return self._linear.check(*conditions, name="region", model=True)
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


def _has_products(formulas: Sequence[Formula]) -> bool:
    return any(
        any(len(monomial) > 1 for monomial in formula.difference.parts)
        if isinstance(formula, Atom)
        else not isinstance(formula, bool) and _has_products(formula.arguments)
        for formula in formulas
    )
