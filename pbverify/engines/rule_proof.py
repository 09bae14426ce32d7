"""The `induction` engine for a rule that comes with no hints: search for them, and ask the kernel."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from typing import TYPE_CHECKING, Any

from pbverify.claims import Claim, Evidence, Finding, Settings, Step, safe_name
from pbverify.engines.induction import by_the_kernel, on_real_instances, summed_up
from pbverify.files.kept import keep, recall

if TYPE_CHECKING:
    from pbverify.proof.search.stored import Hints
    from pbverify.proof.theorem import Theorem

_REAL_INSTANCES = "real instances"


@dataclass(frozen=True)
class RuleProof:
    """One case sets the traced rule against real runs. The other starts from the hints that were kept.

    `traced` gives the theorem, or what cannot be followed.
    """

    traced: Callable[[], Theorem | str]
    engine: str = "induction"

    def cases(self, claim: Claim, settings: Settings) -> Sequence[Any]:
        return [_REAL_INSTANCES, {"kept": recall(settings, _file(claim))}]

    def run(self, claim: Claim, case: Any, settings: Settings) -> Finding:
        from pbverify.proof.search.stored import Hints

        if isinstance(theorem := self.traced(), str):
            return not_traced(theorem)
        if case == _REAL_INSTANCES:
            return replace(on_real_instances(claim, theorem), keep=False)
        with suppress(ValueError, TypeError, LookupError):  # they speak of some other rule's fields
            kept = Hints.from_json(case["kept"])
            if kept and (found := _checked(theorem, kept)).verdict == "proved":
                return replace(found, data={**found.data, "reused": True})
        return _search(claim, theorem)

    def conclude(self, claim: Claim, settings: Settings, findings: Sequence[tuple[Any, Finding]]) -> Evidence:
        (_, pinned), (_, found) = findings
        # A rule that the run and the trace agree on is the theorem; with no real instance there is no proof.
        agreed = replace(pinned, verdict="proved") if pinned.verdict == "tested" else pinned
        evidence = summed_up(claim, [(0, agreed), (1, found)])
        if evidence.verdict == "proved":
            file = keep(settings, _file(claim), found.data["hints"])
            details = {"proof": file and str(file), "searched": not found.data.get("reused")}
            return replace(evidence, details=details, hints=found.data["hints"])
        if evidence.verdict == "unknown" and found.data.get("open"):
            return replace(
                evidence, coverage=found.note, applicable=False, details={"tried": "steps" in found.data}
            )
        return evidence


def not_traced(why: str) -> Finding:
    said = f"No proof was tried, as the trace cannot follow {why}."
    return Finding("unknown", f"cannot follow {why}", data={"open": True}, notes=(said,), keep=False)


def _checked(theorem: Theorem, hints: Hints) -> Finding:
    found = by_the_kernel(hints.complete(theorem))
    return replace(found, data={**found.data, "hints": hints.to_json()}, keep=False)


def _search(claim: Claim, theorem: Theorem) -> Finding:
    from pbverify.proof.search.invariants import attempts
    from pbverify.proof.search.stuck import Stuck

    searches = None
    for attempt in attempts(theorem):
        if not isinstance(attempt, Stuck):
            return _checked(theorem, attempt)
        stuck = attempt
        if stuck.is_doubtful:  # the searches for a proof and for a counterexample now take turns
            from pbverify.engines.suspects import refutations

            searches = searches or refutations(claim, theorem, stuck)
            if found := next(searches, None):
                return found
    if searches and (found := next(searches, None)):
        return found
    step = Step(f"{theorem.name}: {stuck.goal.name}", stuck.goal.statement, "unknown")
    note, data = (
        f"no proof was found: the step '{stuck.goal.name}' fails",
        {"steps": [asdict(step)], "open": True},
    )
    return Finding("unknown", note, data=data, notes=(stuck.described(theorem),), keep=False)


def _file(claim: Claim) -> str:
    """Claims of one name in two files do not share it."""
    digest = hashlib.sha256(ascii(claim.place.rpartition(":")[0]).encode()).hexdigest()[:6]
    return f"proofs/{safe_name(claim)}-{digest}.json"
