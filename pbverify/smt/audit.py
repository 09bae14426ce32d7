"""Save each query that a verdict rests on, and have cvc5 decide it too."""

from __future__ import annotations

import hashlib
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path

from pbverify.smt.second_opinion import SecondOpinion
from pbverify.trusted.solver import Status, observer
from pbverify.trusted.terms import Formula, Printer


class Disagreement(Exception):
    """Z3 and cvc5 gave opposite answers to one query."""


@dataclass
class Audit:
    """What to do with each query besides solving it. `tally` counts cvc5's 'agreed' and 'undecided'."""

    export: Path | None = None
    cvc5: bool = False
    tally: Counter[str] = field(default_factory=Counter)
    second: SecondOpinion = field(default_factory=SecondOpinion)


_audit: ContextVar[Audit | None] = ContextVar("audit", default=None)


@contextmanager
def audited(*, export: Path | None = None, cvc5: bool = False) -> Iterator[Audit]:
    """Within the block, save each query in the folder `export`, and have cvc5 re-check it."""
    audit = Audit(export, cvc5)
    token, watching = _audit.set(audit), observer.set(_review)
    try:
        yield audit
    finally:
        _audit.reset(token)
        observer.reset(watching)
        audit.second.close()


def cvc5_tally() -> Counter[str]:
    """A copy of the running audit's counts."""
    audit = _audit.get()
    return Counter(audit.tally if audit else ())


def review(formulas: Iterable[Formula], name: str, status: Status) -> None:
    """Hand a query that was asked piece by piece to the running audit."""
    audit = _audit.get()
    if audit and (audit.export or audit.cvc5):
        _review(Printer().script(formulas), name, status)


def _review(script: str, name: str, status: Status) -> None:
    audit = _audit.get()
    if audit is None:
        return
    if audit.export:
        from pbverify.files.write import write_text

        stem = re.sub(r"[^A-Za-z0-9]+", "-", name).strip("-")[:80]
        digest = hashlib.sha256(script.encode()).hexdigest()[:10]
        write_text(audit.export / f"{stem}-{digest}.smt2", f"(set-info :status {status})\n{script}")
    if audit.cvc5 and status != "unknown":
        second = audit.second.ask(script)
        if second not in (status, "unknown"):
            raise Disagreement(f"on the query '{name}', Z3 says {status} and cvc5 says {second}")
        audit.tally["agreed" if second == status else "undecided"] += 1
