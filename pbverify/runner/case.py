"""Running one case, so that whatever goes wrong in it becomes a finding."""

from __future__ import annotations

import hashlib
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from pbverify.claims import CheckedCodeError, Claim, Counterexample, Finding, PremiseUnmet, Settings
from pbverify.smt.solver import Disagreement, audited

_MESSAGE_LENGTH = 400


@dataclass(frozen=True)
class Job:
    """What the cases of one method share. `method` is an index into the claim's methods."""

    claim: Claim
    method: int
    settings: Settings


@dataclass(frozen=True)
class Outcome:
    """A case's finding, with cvc5's tally. It is `lost` if the worker died, and the case may be retried."""

    finding: Finding
    tally: Mapping[str, int] = field(default_factory=dict)
    lost: bool = False


def run_case(job: Job, case: Any) -> Outcome:
    """The outcome of `case`. Only MemoryError and KeyboardInterrupt escape."""
    claim, settings = job.claim, job.settings
    export = settings.export and settings.export / safe_name(claim)
    with audited(export=export, cvc5=settings.cvc5) as audit:
        try:
            finding = _confirmed(claim, claim.methods[job.method].run(claim, case, settings))
        except (MemoryError, KeyboardInterrupt):
            raise
        except BaseException as error:  # checked code may well call sys.exit
            finding = failure(error)
    return Outcome(finding, dict(audit.tally))


def failure(error: BaseException) -> Finding:
    """The `error` finding for an exception, with the input that caused it where that is known."""
    if isinstance(error, CheckedCodeError):
        message = _one_line(error.message)
        return Finding("error", message, Counterexample(error.instance, (message,)))
    if isinstance(error, Disagreement):
        return Finding("error", _one_line(str(error)))
    return Finding("error", _one_line(f"{type(error).__name__}: {error}").removesuffix(":"))


def safe_name(claim: Claim) -> str:
    """A file name for the claim. A digest keeps apart claims from different files, and names it alters."""
    name = re.sub(r"[^A-Za-z0-9_-]+", "-", claim.name).strip("-")[:80] or "claim"
    if claim.origin is None and name == claim.name.lower():  # some file systems ignore case
        return name
    identity = (claim.name, claim.origin and os.path.abspath(claim.origin))
    return f"{name}-{hashlib.sha256(ascii(identity).encode()).hexdigest()[:8]}"


def _confirmed(claim: Claim, finding: Finding) -> Finding:
    if finding.verdict != "refuted" or claim.judge is None:
        return finding
    if finding.counterexample is None:
        return Finding("error", "the engine reported a failure but gave no counterexample")
    try:
        if claim.judge(finding.counterexample.instance) is not None:
            return finding
    except PremiseUnmet:
        pass
    note = "the reference implementation does not confirm the engine's counterexample"
    return Finding("error", note, Counterexample(finding.counterexample.instance, (note,)))


def _one_line(text: str) -> str:
    line = " ".join(text.split())
    return line if len(line) <= _MESSAGE_LENGTH else line[: _MESSAGE_LENGTH - 3] + "..."
