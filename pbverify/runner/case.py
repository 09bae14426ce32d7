"""Running one case, so that whatever goes wrong in it becomes a finding."""

from __future__ import annotations

import json
from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from typing import Any

from pbverify.claims import (
    CheckedCodeError,
    Claim,
    Counterexample,
    Finding,
    Method,
    PremiseUnmet,
    Settings,
    safe_name,
)
from pbverify.errors import BadDefinition, InputError
from pbverify.notes import collecting, floats_read
from pbverify.runner.reads import Reads
from pbverify.smt.audit import Disagreement, audited

_MESSAGE_LENGTH = 600


@dataclass(frozen=True)
class Job:
    """What the cases of one method share."""

    claim: Claim
    method: Method
    settings: Settings


@dataclass(frozen=True)
class Outcome:
    """A case's finding, with the count of cvc5's answers on its queries and the files that it `read`."""

    finding: Finding
    tally: Mapping[str, int] = field(default_factory=dict)
    read: Mapping[str, str] = field(default_factory=dict)

    @property
    def is_decisive(self) -> bool:
        return self.finding.verdict in ("refuted", "error")


def run_case(job: Job, case: Any, reads: Reads | None) -> Outcome:
    """The outcome of `case`. Only KeyboardInterrupt escapes."""
    claim, settings = job.claim, job.settings
    export = settings.export and settings.export / safe_name(claim)
    watching = reads.watching() if reads else nullcontext()
    with (
        audited(export=export, cvc5=settings.cvc5) as audit,
        collecting() as notes,
        floats_read() as floats,
        watching,
    ):
        try:
            if (finding := job.method.run(claim, case, settings)).verdict == "refuted":
                floats.clear()  # only those count that the judge now reads on the counterexample
            finding = _confirmed(claim, finding)
            # A fresh finding must look just like one that was saved and read back.
            finding = replace(finding, data=json.loads(json.dumps(dict(finding.data))))
        except KeyboardInterrupt:
            raise
        except BadDefinition as error:
            finding = Finding("error", str(error), data={"refused": True}, keep=False)
        except MemoryError:
            return unfinished("the memory ran out")
        except BaseException as error:  # checked code may well call sys.exit
            finding = failure(error)
    keep = finding.keep and (not reads or reads.is_complete)
    finding = replace(finding, notes=(*finding.notes, *notes), keep=keep, floats=tuple(floats))
    return Outcome(finding, dict(audit.tally), dict(reads.stamps) if reads else {})


def unfinished(why: str) -> Outcome:
    return Outcome(Finding("unknown", why))


def failure(error: BaseException, context: str = "") -> Finding:
    """The `error` finding for an exception, with the input that caused it where that is known."""
    if isinstance(error, CheckedCodeError):
        message = _one_line(error.message)
        return Finding("error", message, Counterexample(error.instance, (message,)))
    kind = "" if isinstance(error, Disagreement | InputError) else type(error).__name__
    return Finding("error", _one_line(": ".join(filter(None, (context, kind, str(error))))))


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
