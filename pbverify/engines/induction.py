"""The `induction` engine: hand a claim's theorems to the kernel."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

from pbverify.claims import Claim, Evidence, Finding, Settings, Step, decisive
from pbverify.proof.kernel import prove
from pbverify.proof.language import Theorem
from pbverify.smt.solver import cvc5_tally


@dataclass(frozen=True)
class Induction:
    """The claim is the conjunction of `theorems`. Each is one case."""

    theorems: tuple[Theorem, ...]
    engine: str = "induction"

    def cases(self, claim: Claim, settings: Settings) -> Sequence[int]:
        return range(len(self.theorems))

    def run(self, claim: Claim, case: int, settings: Settings) -> Finding:
        theorem = self.theorems[case]
        steps = []
        before = cvc5_tally()
        for name, statement, verdict in prove(theorem):
            tally, before = cvc5_tally() - before, cvc5_tally()
            second = "undecided" if tally["undecided"] else "agrees" if tally["agreed"] else None
            steps.append(Step(f"{theorem.name}: {name}", statement, verdict, second))
        last = steps[-1]
        note = "" if last.verdict == "proved" else f"the step '{last.name}' did not go through"
        return Finding(last.verdict, note, data={"steps": [asdict(step) for step in steps]})

    def conclude(self, claim: Claim, settings: Settings, findings: Sequence[tuple[Any, Finding]]) -> Evidence:
        if found := decisive(self.engine, findings):
            return found
        steps = tuple(Step(**step) for _, finding in findings for step in finding.data.get("steps", ()))
        for _, finding in findings:
            if finding.verdict != "proved":
                return Evidence(self.engine, finding.verdict, finding.note, steps=steps)
        return Evidence(self.engine, "proved", "every DAG, all real costs, biases and ties", steps=steps)
