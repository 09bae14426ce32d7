"""Progress, verdicts and proofs for the terminal. Every name is printed as text, never as markup."""

from __future__ import annotations

import os
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from typing import TYPE_CHECKING, TextIO

from rich.cells import cell_len

from pbverify.claims import Claim, Evidence, Result, Step
from pbverify.report import proof_outline as outline
from pbverify.report.coverage import coverages
from pbverify.report.lines import counted, counterexample_lines
from pbverify.report.proof_outline import HEADINGS, HOW_TO_READ, Argued, hypotheses_by_kind
from pbverify.report.screen import columns, fitted, paragraph
from pbverify.report.text import visible
from pbverify.user.regression import regression_test

if TYPE_CHECKING:
    from rich.console import Console

    from pbverify.paper.index import Entry

_QUIET_SECONDS = 30
_INDENT = " " * 4


@contextmanager
def progress(total: int, *, verbose: bool = False) -> Iterator[Callable[[str, str, int, int], None]]:
    """Report on standard error, in a live line on a terminal.

    Elsewhere each engine gets a line if `verbose` or there is one claim. If not, the lines get ever rarer.
    """
    seen: dict[str, set[str]] = {}
    console = _terminal(sys.stderr)
    status = console.status("starting") if console else None
    start, due = time.monotonic(), 0.0

    def report(claim: str, engine: str, done: int, cases: int) -> None:
        nonlocal due
        engines, elapsed = seen.setdefault(claim, set()), time.monotonic() - start
        line = f"[{len(seen)}/{total}] {visible(claim)}: {engine}"
        if console and status:
            text = f"{line}, {done} of {cases} cases"
            status.update(console.render_str(text, markup=False, emoji=False, highlight=False))
        elif engine not in engines and (verbose or total == 1 or elapsed >= due):
            print(fitted(line), file=sys.stderr, flush=True)
            due = 2 * elapsed + _QUIET_SECONDS
        engines.add(engine)

    with status or nullcontext():
        yield report


def _terminal(stream: TextIO) -> Console | None:
    """rich is slow to import, so it is asked only where its answer could be yes."""
    if not (stream.isatty() or {"FORCE_COLOR", "TTY_COMPATIBLE"} & os.environ.keys()):
        return None
    from rich.console import Console

    return console if (console := Console(file=stream)).is_terminal else None


def print_results(results: Sequence[Result], wanted: Callable[[Claim], bool]) -> None:
    """A line for each claim, then the detail of those that are `wanted` or not as expected."""
    room = _name_room([result.claim for result in results])
    for result in results:
        print(_verdict_line(result, room), *_notes(result), sep="\n")
    detailed = [result for result in results if wanted(result.claim) or not result.as_expected]
    for result in detailed:
        coverage = () if _explained_twice(result) else _coverage(result)
        facts = hypotheses_by_kind(result).get("assumed", ())
        assumed = (paragraph(fact, "  assumed: ", _INDENT) for fact in facts)
        print("", _heading(result.claim), *coverage, *assumed, *_counterexample(result), sep="\n")
    summary = f"{sum(result.as_expected for result in results)} of {len(results)} claims as expected"
    if len(detailed) < len(results):
        summary += _remarks([evidence for result in results for evidence in result.evidence])
        summary += ". For more, name a claim or add --verbose"
    print(f"\n{paragraph(summary)}.")


def explanation_lines(result: Result, *, colour: bool = False) -> Iterator[str]:
    yield _heading(result.claim)
    for kind, statements in hypotheses_by_kind(result).items():
        yield f"\n{paragraph(HEADINGS[kind])}"
        yield from (paragraph(statement, "  - ") for statement in statements)
    for evidence in result.evidence:
        if evidence.engine == "induction":
            yield from _proof(evidence)
        elif evidence.steps:
            yield f"\nSteps ({evidence.engine})"
            yield from (line for step in evidence.steps for line in _step(step, step.name))
    yield from _counterexample(result)
    verdict = result.verdict + _expectation(result)
    yield f"\nVerdict: {_coloured(result, verdict) if colour else verdict}"
    yield from (*_coverage(result), *_notes(result))


def print_catalogue(claims: Sequence[Claim], index: Sequence[Entry], *, verbose: bool) -> None:
    """A line for each claim. `verbose` adds its statement, and what covers each result in `index`."""
    room = _name_room(claims)
    print(fitted(f"{'claim':{room}} expect place"))
    for claim in claims:
        head = f"{_padded(claim.name, room)} {str(claim.expected).lower():6} "
        print(paragraph(claim.place, head, _INDENT))
        if verbose:
            print(paragraph(claim.statement, _INDENT))
    if verbose:
        for entry in index:
            print("\n" + paragraph(f"{entry.label}: {entry.summary}.", "", "  "))
            checked = f"Checked by {', '.join(entry.claims)}. " if entry.claims else "Not checked. "
            print(paragraph(checked + entry.reason, _INDENT))
    elif index:
        unchecked = [e.label for e in index if not e.claims and not e.label.startswith("Definition")]
        print("\n" + paragraph(f"No claim checks: {'; '.join(unchecked)}."))
        print(paragraph("--verbose adds the statements, and what covers each result of the paper."))


def _name_room(claims: Sequence[Claim]) -> int:
    """One very long name must not take the room of every line."""
    return max([5, *(size for claim in claims if (size := cell_len(visible(claim.name))) <= columns() // 3)])


def _padded(name: str, room: int) -> str:
    return visible(name) + " " * (room - cell_len(visible(name)))


def _verdict_line(result: Result, room: int) -> str:
    name, expectation = _padded(result.claim.name, room) + " ", _expectation(result)
    head = ""
    if cell_len(name + result.verdict + expectation) >= columns():
        head, name = f"{name.rstrip()}\n", _INDENT
    verdict = f"{result.verdict}{expectation}:" if expectation else f"{result.verdict:7}"
    forms = [paragraph(form, f"{name}{verdict} ", _INDENT) for form in coverages(result)]
    line = min(forms, key=lambda form: form.count("\n"))
    return head + name + _coloured(result, result.verdict) + line[len(name + result.verdict) :]


def _expectation(result: Result) -> str:
    if result.claim.expected or result.verdict in ("unknown", "vacuous"):
        return ""
    return ", as expected" if result.as_expected else ", expected false"


def _coloured(result: Result, text: str) -> str:
    console = _terminal(sys.stdout)
    if not console or console.no_color or not console.color_system:
        return text
    undecided = result.verdict in ("unknown", "vacuous")
    style = "green" if result.as_expected else "yellow" if undecided else "bold red"
    return console.get_style(style).render(text)


def _heading(claim: Claim) -> str:
    return fitted(f"{claim.name} ({claim.place})") + "\n" + paragraph(claim.statement, "  ")


def _notes(result: Result) -> list[str]:
    return [f"  lean: {result.lean}"] * bool(result.lean) + [fitted(f"  note: {x}") for x in result.notes]


def _coverage(result: Result) -> list[str]:
    lines = [f"{e.engine} {e.verdict}: {e.coverage}{_remarks([e])}" for e in result.evidence]
    if all(evidence.coverage + result.caveat != result.coverage for evidence in result.evidence):
        lines.append(result.coverage)
    return [paragraph(line, "  ", _INDENT) for line in lines]


def _explained_twice(result: Result) -> bool:
    """Whether the only evidence is an error that the verdict's line and its input both tell of."""
    found = result.counterexample
    told = found is not None and result.coverage in found.explanation
    return told and [(e.verdict, e.coverage) for e in result.evidence] == [("error", result.coverage)]


def _remarks(evidence: Sequence[Evidence]) -> str:
    reused = sum(piece.details.get("reused", 0) for piece in evidence)
    tally = sum((Counter(piece.details.get("cvc5")) for piece in evidence), Counter[str]())
    remarks = f" ({counted(reused, 'saved case')} reused)" if reused else ""
    if tally:
        remarks += f" (cvc5 agreed on {tally['agreed']} queries and left {tally['undecided']} undecided)"
    return remarks


def _proof(evidence: Evidence) -> Iterator[str]:
    for part in outline.parts(evidence):
        yield "\n" + fitted(f"Proof by induction: {part.name}".removesuffix(": "))
        yield from [paragraph(HOW_TO_READ, "  ")] * isinstance(part.goal, Argued)
        for step in outline.merged_checks(part):
            yield from _step(step, f"Check: {step.name}")
        for step in part.invariants:
            yield from _step(step, f"{'Invariant' if step.verdict == 'proved' else 'Step'}: {step.name}")
        if part.goal:
            yield from _step(part.goal, f"Goal: {part.goal.name}")


def _step(step: Step, title: str) -> Iterator[str]:
    second = f", cvc5 {step.cvc5}" if step.cvc5 else ""
    title, lines = (step.name, step.lines) if isinstance(step, Argued) else (title, ())
    yield "\n" * bool(lines) + paragraph(f"{title} ({step.verdict}{second})", "  ", _INDENT)
    if step.statement:
        yield paragraph(step.statement, "      ")
    yield from (paragraph(line, "    - ") for line in lines)


def _counterexample(result: Result) -> Iterator[str]:
    if result.counterexample is None:
        return
    kind = "Counterexample to" if result.verdict == "refuted" else "The input behind the error in"
    yield "\n" + fitted(f"{kind} {result.claim.name}")
    saved = [f"Saved as {result.file}"] if result.file else []
    yield from (fitted(f"  {line}") for line in (*counterexample_lines(result.counterexample), *saved))
    if result.verdict == "refuted" and (test := regression_test(result)):  # its lines must stay whole
        yield from ("\nA regression test to paste:\n", *map(visible, test.splitlines()))
