"""Lemmas: steps of an argument that the solver decides for all real values of their variables."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from pbverify.claims import Finding
from pbverify.trusted.solver import satisfy
from pbverify.trusted.terms import Formula, and_, not_


@dataclass(frozen=True)
class Implication:
    """The `premises` imply the `conclusions`, as `statement` says in words."""

    name: str
    statement: str
    premises: Sequence[Formula]
    conclusions: Sequence[Formula]

    def decide(self) -> Finding:
        """A false step is `unknown`: it breaks the argument, and gives no graph that refutes the claim."""
        possible = satisfy(self.premises, name=f"{self.name} premises").status
        if possible == "unsat":
            return Finding("vacuous", "its premises contradict each other")
        answer = satisfy([*self.premises, not_(and_(*self.conclusions))], name=self.name)
        if answer.status == "sat":
            values = ", ".join(f"{name} = {value}" for name, value in sorted(answer.reals.items()))
            return Finding("unknown", f"it is false for {values}")
        if "unknown" in (possible, answer.status):
            return Finding("unknown", "Z3 did not decide it")
        return Finding("holds", self.statement)
