"""The `climb` engine: a search for counterexamples on large sparse graphs, guided by linear programs."""

from __future__ import annotations

import random
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from pbverify.claims import Claim, Evidence, Finding, Settings, decisive
from pbverify.engines.symbolic.subject import Subject
from pbverify.wording import decimal


@dataclass(frozen=True)
class Climb:
    """`seeds` cases on large graphs, each of which traces up to `work` edges, and a few on small graphs.

    One more case starts from the claim's examples, if it has any.
    """

    subject: Subject
    seeds: int = 14
    work: int = 5000
    max_nodes: int = 40
    engine: str = "climb"
    opening: tuple[int | str, ...] = ("brief", 0, 1)

    def cases(self, claim: Claim, settings: Settings) -> Sequence[int | str]:
        examples = ["examples"] if claim.examples else []
        return ["brief", *range(min(self.seeds, 2)), *examples, "small", "niches", *range(2, self.seeds)]

    def is_opening(self, case: int | str) -> bool:
        return case in self.opening

    def run(self, claim: Claim, case: int | str, settings: Settings) -> Finding:
        from pbverify.engines.climb.search import Exploration

        rng = random.Random(f"{settings.seed}/{case}")
        return Exploration(self.subject, claim, rng, self.work).finding(case, self.max_nodes)

    def conclude(self, claim: Claim, settings: Settings, findings: Sequence[tuple[Any, Finding]]) -> Evidence:
        if found := decisive(self.engine, findings):
            return found
        done = [finding.data for _, finding in findings if finding.data.get("graphs")]
        details: dict[str, Any] = {"graphs": sum(data["graphs"] for data in done)}
        coverage = f"{details['graphs']} graphs"
        if done:
            fewest, most = min(data["fewest"] for data in done), max(data["most"] for data in done)
            coverage += f" of {fewest} to {most} nodes by guided search"
            coverage += f", B = {{{claim.biases}}}" if claim.biases else ""
        if done and self.subject.against:
            worst = max(Fraction(data["worst"]) for data in done)
            details["worst_ratio"] = str(worst)
            coverage += f"; worst ratio to alpha/b {decimal(worst)}"
        for _, finding in findings:
            if finding.verdict == "unknown":
                return Evidence(self.engine, "unknown", f"{finding.note} after {coverage}", details=details)
        if not done:  # which does not make the claim vacuous: it may well speak of tiny graphs only
            return Evidence(self.engine, "unknown", "met the premises on no graph tried", applicable=False)
        return Evidence(self.engine, "tested", coverage, details=details)
