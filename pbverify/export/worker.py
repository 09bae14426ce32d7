"""Working on the theorem of a rule that has its verdict. That takes a trace, so it is done in a worker."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from pbverify.claims import MEMORY_MB, Claim, Evidence, Finding, Result, Settings
from pbverify.engines.rule_proof import RuleProof
from pbverify.runner.checking import check_claims

if TYPE_CHECKING:
    from pbverify.proof.theorem import Theorem


class NotExported(Exception):
    """The message says why."""


def in_worker(
    result: Result, function: Callable[[Theorem], Any], timeout: float = 60, memory_mb: int = MEMORY_MB
) -> Any:
    """The JSON that `function` makes of the theorem, with the hints that proved it. Raises `NotExported`."""
    hints = next((piece.hints for piece in result.evidence if piece.hints), None)
    claim = replace(result.claim, methods=(_Export(result.claim.methods, hints, function),))
    run = check_claims([claim], timeout=timeout, jobs=1, memory_mb=memory_mb)
    if run.interrupted:
        raise KeyboardInterrupt
    (done,) = run.results
    if not done.evidence or "made" not in done.evidence[0].details:
        raise NotExported(done.coverage)
    return done.evidence[0].details["made"]


@dataclass(frozen=True)
class _Export:
    methods: Sequence[Any]
    hints: Any
    function: Callable[[Theorem], Any]
    engine: str = "lemma"

    def cases(self, claim: Claim, settings: Settings) -> Sequence[int]:
        return [0]

    def run(self, claim: Claim, case: int, settings: Settings) -> Finding:
        from pbverify.proof.search.stored import Hints

        theorems = [x.traced() for x in self.methods if isinstance(x, RuleProof)]
        theorem = next(
            iter([*theorems, *(t for x in self.methods for t in getattr(x, "theorems", ()))]), "it"
        )
        try:
            if isinstance(theorem, str):
                raise NotExported(f"the trace cannot follow {theorem}")
            hints = Hints.from_json(self.hints)
            return Finding(
                "tested", data={"made": self.function(hints.complete(theorem) if hints else theorem)}
            )
        except NotExported as reason:
            return Finding("unknown", str(reason))

    def conclude(self, claim: Claim, settings: Settings, findings: Sequence[tuple[Any, Finding]]) -> Evidence:
        ((_, found),) = findings
        return Evidence(self.engine, found.verdict, found.note, details=found.data)
