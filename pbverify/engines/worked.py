"""The `instance` engine: recompute worked examples and members of families."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from pbverify.claims import Claim, Evidence, Finding, Settings, Step, Verdict, decisive


@dataclass(frozen=True)
class Worked:
    """Named computations, each a case. `verdict` is what their joint success shows, and `coverage` of what.

    The data of each finding appears in the evidence under `details["members"]`.
    """

    computations: Mapping[str, Callable[[], Finding]]
    coverage: str
    verdict: Verdict = "holds"
    engine: str = "instance"

    def cases(self, claim: Claim, settings: Settings) -> Sequence[str]:
        return list(self.computations)

    def run(self, claim: Claim, case: str, settings: Settings) -> Finding:
        return self.computations[case]()

    def conclude(self, claim: Claim, settings: Settings, findings: Sequence[tuple[Any, Finding]]) -> Evidence:
        if found := decisive(self.engine, findings):
            return found
        steps = tuple(Step(name, finding.note, finding.verdict) for name, finding in findings)
        details = {"members": [dict(finding.data) for _, finding in findings if finding.data]}
        done = sum(step.verdict in ("proved", "holds", "tested") for step in steps)
        for step in steps:
            if step.verdict == "vacuous":
                return Evidence(self.engine, "vacuous", f"{step.name}: {step.statement}", steps=steps)
        if done < len(steps):
            coverage = f"{done} of {len(steps)} computations finished"
            return Evidence(self.engine, "unknown", coverage, steps=steps, details=details)
        return Evidence(self.engine, self.verdict, self.coverage, steps=steps, details=details)
