"""The `instance` engine: named computations, such as worked examples, members of families and lemmas."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from pbverify.claims import Claim, Evidence, Finding, Hypothesis, Settings, Step, Verdict, decisive


@dataclass(frozen=True)
class Worked:
    """Named computations, each a case. `verdict` is what their joint success shows, and `coverage` of what.

    The data of each finding appears in the evidence under `details["members"]`. `assumed` has each step that
    is argued on paper only, under a short name that goes into the coverage. `brief` is `coverage` in
    a few words.
    """

    computations: Mapping[str, Callable[[], Finding]]
    coverage: str
    verdict: Verdict = "holds"
    engine: str = "instance"
    assumed: Mapping[str, str] = field(default_factory=dict)
    brief: str = ""

    def cases(self, claim: Claim, settings: Settings) -> Sequence[str]:
        return list(self.computations)

    def run(self, claim: Claim, case: str, settings: Settings) -> Finding:
        return self.computations[case]()

    def conclude(self, claim: Claim, settings: Settings, findings: Sequence[tuple[Any, Finding]]) -> Evidence:
        if found := decisive(self.engine, findings):
            return found
        steps = tuple(Step(name, finding.note, finding.verdict) for name, finding in findings)
        details = {"members": [dict(finding.data) for _, finding in findings if finding.data]}
        hypotheses = tuple(Hypothesis(statement, "assumed") for statement in self.assumed.values())
        verdict, coverage, brief = self.verdict, self.coverage, self.brief
        if self.assumed:
            coverage += f"; assumed, as argued on paper only: {' and '.join(self.assumed)}"
        if failed := [step for step in steps if step.verdict not in ("proved", "holds", "tested")]:
            step = next((step for step in failed if step.verdict == "vacuous"), failed[0])
            verdict, coverage, brief = step.verdict, f"{step.name}: {step.statement}", ""
            if verdict != "vacuous":
                coverage = f"{len(steps) - len(failed)} of {len(steps)} computations finished; {coverage}"
        return Evidence(
            self.engine, verdict, coverage, steps=steps, details=details, hypotheses=hypotheses, brief=brief
        )
