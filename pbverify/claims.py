"""Claims, and the evidence that engines return about them."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, Protocol, runtime_checkable

from pbverify.errors import PremiseUnmet as PremiseUnmet
from pbverify.model.bias import BiasSet
from pbverify.model.instance import Instance
from pbverify.trusted.constraints import Hypothesis as Hypothesis

Verdict = Literal["proved", "holds", "tested", "refuted", "unknown", "vacuous", "error"]
ENGINES = ("instance", "sample", "bounded", "climb", "induction")
LEVELS = ("tested", "holds", "proved")  # the verdicts that pass, the weakest first
MEMORY_MB = 4096  # for each worker, unless the user says otherwise


@dataclass(frozen=True)
class Repetition:
    """A graph as a `piece` for each i below `count`, and a few `others`. An edge is its ends and cost."""

    count: int
    piece: tuple[tuple[str, str, str], ...]
    others: tuple[tuple[str, str, str], ...]


@dataclass(frozen=True)
class Counterexample:
    """An instance on which a claim fails, with lines that let a reader verify it by hand."""

    instance: Instance
    explanation: tuple[str, ...]
    repetition: Repetition | None = None


class CheckedCodeError(Exception):
    """The code under check misbehaved on `instance`. The message names the line."""

    def __init__(self, message: str, instance: Instance) -> None:
        super().__init__(message, instance)
        self.message, self.instance = message, instance


# Decides a claim on one instance with the reference implementation. May raise either exception above.
Judge = Callable[[Instance], Counterexample | None]


@dataclass(frozen=True)
class Settings:
    """What the user asked of the engines. `max_nodes` is None where each claim's default applies.

    `out` is the folder for saved work, and `fresh` forbids reusing that work. A method sees these two only in
    `cases` and `conclude`, which run in the main process and may use `files.kept`.
    """

    max_nodes: int | None = None
    seed: int = 0
    cvc5: bool = False
    export: Path | None = None
    out: Path | None = None
    fresh: bool = False


@dataclass(frozen=True)
class Finding:
    """The outcome of one case. `data` is plain JSON, for the method's own `conclude`.

    A `refuted` finding has the confirmed `counterexample`; an `error` may have the input that caused it.
    Without `keep`, a finding is never saved, so its case runs afresh each time. `floats` says how a rule's
    floats were read, as in "0.1 as 1/10".
    """

    verdict: Verdict
    note: str = ""
    counterexample: Counterexample | None = None
    data: Mapping[str, Any] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    keep: bool = True
    floats: tuple[str, ...] = ()


@dataclass(frozen=True)
class Step:
    """One named part of a proof or a worked example."""

    name: str
    statement: str
    verdict: Verdict
    cvc5: str | None = None


@dataclass(frozen=True)
class Evidence:
    """What one engine showed. `coverage` says in words exactly what that is.

    `max_nodes` and `biases` ("all", or the bias sets covered) are the bounds of the `bounded` engine.
    `applicable` is false if the engine cannot follow this claim at all. `details` is plain JSON.
    `brief` may stand for `coverage` where room is short, so it must not say more. With `one_order`, each
    graph within the bounds was covered in one naming and listing only.
    """

    engine: str
    verdict: Verdict
    coverage: str
    seconds: float = 0.0
    max_nodes: int | None = None
    biases: Literal["all"] | tuple[str, ...] | None = None
    steps: tuple[Step, ...] = ()
    counterexample: Counterexample | None = None
    applicable: bool = True
    details: Mapping[str, Any] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    hypotheses: tuple[Hypothesis, ...] = ()
    brief: str = ""
    one_order: bool = False
    hints: Any = None  # the invariants and order facts of a rule's proof, as JSON
    floats: tuple[str, ...] = ()


class Method(Protocol):
    """An engine set up for one claim. Its work splits into independent cases that run in workers.

    Cases are plain JSON values. The first case, in order, that is `refuted` or an `error` ends the work, so
    the result does not depend on the number of workers. A case is sized by count, never by the clock.
    """

    @property
    def engine(self) -> str: ...

    def cases(self, claim: Claim, settings: Settings) -> Sequence[Any]:
        """Cheap to compute, and the same for the same settings."""

    def run(self, claim: Claim, case: Any, settings: Settings) -> Finding:
        """Work on one case. The worker is killed if time runs out."""

    def conclude(self, claim: Claim, settings: Settings, findings: Sequence[tuple[Any, Finding]]) -> Evidence:
        """Sum up every case, in order. One that did not finish is `unknown`, with no data."""


@runtime_checkable
class Opening(Protocol):
    """A method whose first few cases run before any method's other cases, since most faults show early."""

    def is_opening(self, case: Any) -> bool: ...


@dataclass(frozen=True)
class Claim:
    """A statement with the methods that check it, cheapest first.

    `place` cites the paper or the user's file, and `origin` is the path of that file. `biases` pins the bias
    set. `judge` is None only for a claim with no instances to range over. `examples` are instances that
    every search tries first, and `notes` and `floats` go into each result.
    """

    name: str
    statement: str
    place: str
    methods: tuple[Method, ...]
    judge: Judge | None = None
    expected: bool = True
    biases: BiasSet | None = None
    origin: str | None = None
    examples: tuple[Instance, ...] = ()
    notes: tuple[str, ...] = ()
    floats: tuple[str, ...] = ()

    @property
    def engines(self) -> list[str]:
        return list(dict.fromkeys(method.engine for method in self.methods))


@dataclass(frozen=True)
class Result:
    """The verdict on a claim, from all its evidence. `file` is where the counterexample was saved.

    `lean` is what Lean said of the verdict, if it was asked. `lean_note` says why it did not accept.
    `caveat` is the end of `coverage` that no shorter wording may leave out.
    """

    claim: Claim
    verdict: Verdict
    evidence: tuple[Evidence, ...]
    coverage: str
    counterexample: Counterexample | None = None
    file: Path | None = None
    lean: Literal["accepted", "rejected", "unsupported"] | None = None
    lean_note: str = ""
    caveat: str = ""

    @property
    def as_expected(self) -> bool:
        return self.verdict in (LEVELS if self.claim.expected else ("refuted",))

    @property
    def notes(self) -> tuple[str, ...]:
        notes = (*self.claim.notes, *(n for piece in self.evidence for n in piece.notes), self.lean_note)
        return tuple(dict.fromkeys(filter(None, notes)))

    @property
    def hypotheses(self) -> tuple[Hypothesis, ...]:
        return tuple(dict.fromkeys(h for piece in self.evidence for h in piece.hypotheses))

    def __repr__(self) -> str:
        return " ".join(f"<Result of {self.claim.name}: {self.verdict}, {self.coverage}>".split())

    def _repr_html_(self) -> str:
        from pbverify.report.html import fragment

        return fragment("fragment.html", result=self)


class Results(list[Result]):
    """A list that a notebook shows as a table, with the picture of each counterexample."""

    def _repr_html_(self) -> str:
        from pbverify.report.html import fragment

        return fragment("results.html", results=self)


def shortfall(result: Result, require: str | None) -> str | None:
    """Words for a verdict that passes, but is weaker than the level that the user requires."""
    if require and result.verdict in LEVELS[: LEVELS.index(require)]:
        return f"{result.claim.name} has the verdict {result.verdict}, and {require} is required"
    return None


def safe_name(claim: Claim) -> str:
    """The claim's name as the name of a file."""
    encoding = sys.getfilesystemencoding()
    name = claim.name.encode(encoding, "backslashreplace").decode(encoding)
    return re.sub(r"[^\w-]+", "-", name).strip("-")[:50] or "claim"


def refuting(found: Counterexample) -> Finding:
    return Finding("refuted", f"counterexample on {len(found.instance.graph.nodes)} nodes", found)


def decisive(engine: str, findings: Sequence[tuple[Any, Finding]]) -> Evidence | None:
    """The evidence of the first case that is `refuted` or an `error`, if there is one."""
    for _, finding in findings:
        if finding.verdict in ("refuted", "error"):
            return Evidence(engine, finding.verdict, finding.note, counterexample=finding.counterexample)
    return None
