"""The climb engine as a method: its cases, and what they show together."""

from __future__ import annotations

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
from pbverify.engines.inputs import inputs_of
from pbverify.engines.shrink import shrink
from pbverify.engines.symbolic.explore import Refuted
from pbverify.engines.symbolic.subject import Overrun, Subject
from pbverify.model.instance import Instance
from pbverify.notes import note
from pbverify.wording import decimal

_SMALL = 8  # nodes, on which any code must return in time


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

        search = Exploration(self.subject, claim, random.Random(f"{settings.seed}/{case}"), self.work)
        try:
            search.run(case, self.max_nodes)
        except Refuted as refuted:
            return refuting(shrink(self.subject, refuted.counterexample, biases=claim.biases is None))
        except Overrun as error:
            if len(error.instance.graph.nodes) <= _SMALL or self.subject.against:
                raise
            note(f"The climb on large graphs was cut short, as {error.message}.")  # it may be exponential
        except CheckedCodeError as error:
            small = shrink(_Misbehaviour(self.subject), Counterexample(error.instance, (error.message,)))
            raise CheckedCodeError(small.explanation[0], small.instance) from None
        sizes = search.sizes or [0]
        data = {"graphs": len(search.sizes), "fewest": min(sizes), "most": max(sizes)}
        return Finding("tested", data={**data, "worst": str(search.worst)})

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


class _Misbehaviour:
    """A judge for which a crash is the failure, so that its input shrinks too."""

    def __init__(self, subject: Subject) -> None:
        self.subject, self.inputs = subject, inputs_of(subject)

    def __call__(self, instance: Instance) -> Counterexample | None:
        try:
            self.subject(instance)
        except Overrun:
            raise PremiseUnmet from None
        except CheckedCodeError as error:
            return Counterexample(error.instance, (error.message,))
        return None
