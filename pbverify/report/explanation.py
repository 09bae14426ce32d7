"""A claim with its proof or its counterexample, for the terminal, a notebook, LaTeX and Lean."""

from __future__ import annotations

import html
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from pbverify.catalogue import TIMEOUT, find_claims
from pbverify.claims import MEMORY_MB, Claim, Result
from pbverify.engines.rule_proof import RuleProof
from pbverify.errors import InputError
from pbverify.export.lean.project import Unsupported, sources, write_project
from pbverify.export.worker import NotExported, in_worker
from pbverify.report.latex import latex_document
from pbverify.report.proof_outline import with_arguments
from pbverify.report.terminal import explanation_lines
from pbverify.runner.checking import Checks, check_claims
from pbverify.runner.verdict import decide
from pbverify.user.marks import claim_of
from pbverify.wording import any_length


@dataclass(frozen=True, repr=False)
class Explanation:
    """What `pbverify explain` prints of a `result`. Writing out a proof has its own time and memory."""

    result: Result
    timeout: float = TIMEOUT
    memory_mb: int = MEMORY_MB

    @cached_property
    def written(self) -> Result:
        """The result with only the steps that are needed, each with its cases and sums."""
        if self.result.verdict != "proved" or not any(map(_proves_a_rule, self.result.claim.methods)):
            return self.result
        from pbverify.export.argument import arguments

        try:
            steps = in_worker(self.result, arguments, self.timeout, self.memory_mb)
            return with_arguments(self.result, steps)
        except NotExported as reason:
            notes = (*self.result.claim.notes, f"The steps were not written out: {reason}.")
            return replace(self.result, claim=replace(self.result.claim, notes=notes))

    @any_length()
    def __repr__(self) -> str:
        return "\n".join(explanation_lines(self.written))

    def _repr_html_(self) -> str:
        picture = self.result._repr_html_() if self.result.counterexample else ""
        return picture or f"<pre>{html.escape(repr(self))}</pre>"

    @any_length()
    def latex(self) -> str:
        """A whole document."""
        return latex_document([self.written])

    def lean(self, folder: str | Path) -> None:
        """Write a Lean 4 project, which `lake build` checks."""
        try:
            found = sources(self.result.claim, self.result, self.timeout, self.memory_mb)
        except Unsupported as reason:
            raise InputError(f"{self.result.claim.name} cannot be written for Lean: {reason}") from None
        write_project(Path(folder), found, refuted=self.result.verdict == "refuted")


def _proves_a_rule(method: object) -> bool:
    return isinstance(method, RuleProof) or any(x.lowered for x in getattr(method, "theorems", ())[:1])


@any_length()
def explain(
    claim: str | Path | Callable[..., Any], *, timeout: float = TIMEOUT, jobs: int | None = None
) -> Explanation:
    """Do what `pbverify explain` does, for a name, a file or a decorated function. Nothing is saved."""
    claims = [claim_of(claim)] if callable(claim) else find_claims([str(claim)])
    if len(claims) != 1:
        raise InputError(f"{claim} has {len(claims)} claims; pick one with {claim}::NAME")
    run = prove_or_refute(claims, partial(check_claims, timeout=timeout, jobs=jobs))
    if run.interrupted:
        raise KeyboardInterrupt
    return Explanation(run.results[0], timeout)


def prove_or_refute(
    claims: Sequence[Claim], run: Callable[..., Checks], insist: Sequence[str] = ()
) -> Checks:
    """Try the proofs alone. A claim that they leave open goes to its other engines, for a counterexample."""

    def without_proof(claim: Claim) -> Claim:
        return replace(claim, methods=tuple(m for m in claim.methods if m.engine != "induction"))

    provable = any("induction" in claim.engines for claim in claims)
    first = run(claims, engines=["induction"] if provable else None)
    results = list(first.results)
    left = {
        i: rest
        for i, result in enumerate(results)
        if result.verdict != "proved" and not result.counterexample
        if (rest := without_proof(result.claim)).methods
    }
    if first.interrupted or not provable or not left:
        return first
    second = run(list(left.values()), engines=None)
    for i, other in zip(left, second.results, strict=True):
        evidence = (*other.evidence, *results[i].evidence)
        both = decide(claims[i], evidence, insist=insist)
        results[i] = replace(both, file=other.file)
    failed = tuple(dict.fromkeys(first.failed_writes + second.failed_writes))
    return replace(second, results=tuple(results), failed_writes=failed)
