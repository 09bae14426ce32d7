"""The `induction` engine for a rule that comes with no hints: search for them, and ask the kernel."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from typing import Any

from pbverify.claims import Claim, Evidence, Finding, Settings, Step, safe_name
from pbverify.engines.induction import Induction, by_the_kernel, on_real_instances
from pbverify.engines.suspects import refute_near
from pbverify.files.kept import keep, recall
from pbverify.proof.language import Theorem
from pbverify.proof.search.stored import Hints

_REAL_INSTANCES = "real instances"
_BEFORE_DOUBT = 2  # failed searches, after which a counterexample is likelier than a proof


@dataclass(frozen=True)
class RuleProof:
    """One case sets the traced rules against real runs. The other starts from the hints that were kept."""

    theorem: Theorem
    engine: str = "induction"

    def cases(self, claim: Claim, settings: Settings) -> Sequence[Any]:
        return [_REAL_INSTANCES, {"kept": recall(settings, _file(claim))}]

    def run(self, claim: Claim, case: Any, settings: Settings) -> Finding:
        if case == _REAL_INSTANCES:
            return replace(on_real_instances(claim, self.theorem), keep=False)
        with suppress(ValueError, TypeError):  # they speak of some other rule's fields
            kept = Hints.from_json(case["kept"])
            if kept and (found := self._checked(kept)).verdict == "proved":
                return replace(found, data={**found.data, "reused": True})
        return self._search(claim)

    def conclude(self, claim: Claim, settings: Settings, findings: Sequence[tuple[Any, Finding]]) -> Evidence:
        (_, pinned), (_, found) = findings
        # A rule that the run and the trace agree on is the theorem; with no real instance there is no proof.
        agreed = replace(pinned, verdict="proved") if pinned.verdict == "tested" else pinned
        evidence = Induction((self.theorem,)).conclude(claim, settings, [(0, agreed), (1, found)])
        if evidence.verdict == "proved":
            file = keep(settings, _file(claim), found.data["hints"])
            details = {"proof": file and str(file), "searched": not found.data.get("reused")}
            return replace(evidence, details=details)
        if evidence.verdict == "unknown" and "stuck" in found.data:
            return replace(evidence, coverage=found.note, applicable=False, notes=(found.data["stuck"],))
        return evidence

    def _checked(self, hints: Hints) -> Finding:
        found = by_the_kernel(hints.complete(self.theorem))
        return replace(found, data={**found.data, "hints": hints.to_json()}, keep=False)

    def _search(self, claim: Claim) -> Finding:
        from pbverify.proof.search.invariants import attempts

        failures = []
        for attempt in attempts(self.theorem):
            if isinstance(attempt, Hints):
                return self._checked(attempt)
            failures.append(attempt)
            if len(failures) == _BEFORE_DOUBT and (found := refute_near(claim, self.theorem, attempt)):
                return found
        stuck = failures[-1]
        seen = failures[_BEFORE_DOUBT - 1 : _BEFORE_DOUBT]
        if all(other.point != stuck.point for other in seen) and (
            found := refute_near(claim, self.theorem, stuck)
        ):
            return found
        step = Step(f"{self.theorem.name}: {stuck.goal.name}", stuck.goal.statement, "unknown")
        data = {"steps": [asdict(step)], "stuck": stuck.described(self.theorem)}
        return Finding(
            "unknown", f"no proof was found: the step '{stuck.goal.name}' fails", data=data, keep=False
        )


@dataclass(frozen=True)
class NotTraced:
    """Stands for an engine that needs the trace of a rule, where there is none."""

    engine: str
    why: str

    def cases(self, claim: Claim, settings: Settings) -> Sequence[Any]:
        return []

    def run(self, claim: Claim, case: Any, settings: Settings) -> Finding:
        return Finding("unknown", self.why)

    def conclude(self, claim: Claim, settings: Settings, findings: Sequence[tuple[Any, Finding]]) -> Evidence:
        return Evidence(self.engine, "unknown", self.why, applicable=False)


def _file(claim: Claim) -> str:
    """Claims of one name in two files do not share it."""
    digest = hashlib.sha256(ascii(claim.place.rpartition(":")[0]).encode()).hexdigest()[:6]
    return f"proofs/{safe_name(claim)}-{digest}.json"
