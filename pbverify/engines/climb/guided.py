"""The climb engine as a method: its cases, and what they show together."""

from __future__ import annotations

import math
import random
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from pbverify.claims import (
    CheckedCodeError,
    Claim,
    Counterexample,
    Evidence,
    Finding,
    PremiseUnmet,
    Settings,
    decisive,
    refuting,
)
from pbverify.engines.shrink import shrink
from pbverify.engines.symbolic.subject import Overrun, Subject, refutation
from pbverify.model.bias import BiasSet
from pbverify.model.instance import Instance

# Strong biases come often, since the faults that need a large graph mostly need them too.
_GRID = (
    "1/10,1",
    "1/10",
    "1/4,1",
    "1/10,1/3",
    "1/2,1",
    "1/20,1/2",
    "1/5..1/2,1",
    "1/10,1/5",
    "1/2",
    "1/3,3/5,9/10",
    "1/10,1",
    "1/4..3/4",
    "1/10",
    "1/10..1",
)


def bias_set(claim: Claim, turn: int) -> BiasSet:
    """The pinned bias set, else each of a grid in turn."""
    return claim.biases or BiasSet.parse(_GRID[turn % len(_GRID)])


@dataclass(frozen=True)
class Climb:
    """`seeds` cases, each of which traces up to `work` edges and starts no new climb past half of them."""

    subject: Subject
    seeds: int = 14
    work: int = 5000
    max_nodes: int = 40
    engine: str = "climb"

    def cases(self, claim: Claim, settings: Settings) -> Sequence[int]:
        return range(self.seeds)

    def is_opening(self, case: int) -> bool:
        return case < 2

    def run(self, claim: Claim, case: int, settings: Settings) -> Finding:
        try:
            found = self._search(bias_set(claim, case), random.Random(f"{settings.seed}/{case}"))
        except Overrun:
            raise
        except CheckedCodeError as error:
            small = shrink(self._misbehaviour, Counterexample(error.instance, (error.message,)))
            raise CheckedCodeError(small.explanation[0], small.instance) from None
        if isinstance(found, Counterexample):
            small = shrink(self.subject, found, biases=claim.biases is None)
            return refuting(small)
        return Finding("tested", data=found)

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
            coverage += f"; worst ratio to alpha/b {math.floor(worst * 10_000) / 10_000:.4f}"
        for _, finding in findings:
            if finding.verdict == "unknown":
                return Evidence(self.engine, "unknown", f"{finding.note} after {coverage}", details=details)
        if not done:  # which does not make the claim vacuous: it may well speak of small graphs only
            return Evidence(self.engine, "unknown", "met the premises on no large graph", applicable=False)
        return Evidence(self.engine, "tested", coverage, details=details)

    def _search(self, biases: BiasSet, rng: random.Random) -> Counterexample | dict[str, Any]:
        from pbverify.engines.climb.ascent import climb

        sizes, worst, work = [], Fraction(0), 0
        while 2 * work < self.work:
            visits = []
            for edges, visit in climb(self.subject, biases, rng, self.max_nodes):
                work += edges
                if work > self.work:
                    break
                if visit is None:
                    continue
                visits.append(visit)
                # An optimum is too dear to compute at each step, so it waits for the top of the climb.
                judge_now = visit.suspect and self.subject.against != "optimum"
                if judge_now and (found := refutation(self.subject, visit.instance)):
                    return found
            if visits:
                top = max(reversed(visits), key=lambda visit: visit.ratio or 0)
                if found := refutation(self.subject, top.instance):
                    return found
                worst = max(worst, top.ratio or worst)
                sizes += [len(visit.instance.graph.nodes) for visit in visits]
        if not sizes:
            return {}
        return {"graphs": len(sizes), "fewest": min(sizes), "most": max(sizes), "worst": str(worst)}

    def _misbehaviour(self, instance: Instance) -> Counterexample | None:
        """A judge for which a crash is the failure, so that its input shrinks too."""
        try:
            self.subject(instance)
        except Overrun:
            raise PremiseUnmet from None
        except CheckedCodeError as error:
            return Counterexample(error.instance, (error.message,))
        return None
