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
from pbverify.report.coverage import coverages
from pbverify.report.lines import counted, counterexample_lines
from pbverify.report.proof_outline import HEADINGS, hypotheses_by_kind, merged_checks, parts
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
            status.update(
                console.render_str(
                    f"{line}, {done} of {cases} cases", markup=False, emoji=False, highlight=False
                )
            )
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
        print(_verdict_line(result, room))
        _print_notes(result)
    detailed = [result for result in results if wanted(result.claim) or not result.as_expected]
    for result in detailed:
        print()
        _print_heading(result.claim)
        if not _explained_twice(result):
            _print_coverage(result)
        _print_assumptions(result)
        _print_counterexample(result)
    summary = f"{sum(result.as_expected for result in results)} of {len(results)} claims as expected"
    if len(detailed) < len(results):
        summary += _remarks([evidence for result in results for evidence in result.evidence])
        summary += ". For more, name a claim or add --verbose"
    print(f"\n{paragraph(summary)}.")


def print_explanation(result: Result) -> None:
    _print_heading(result.claim)
    for kind, statements in hypotheses_by_kind(result).items():
        print(f"\n{paragraph(HEADINGS[kind])}")
        for statement in statements:
            print(paragraph(statement, "  - "))
    for evidence in result.evidence:
        if evidence.engine == "induction":
            _print_proof(evidence)
        elif evidence.steps:
            print(f"\nSteps ({evidence.engine})")
            for step in evidence.steps:
                _print_step(step, step.name)
    _print_counterexample(result)
    print(f"\nVerdict: {_coloured(result, result.verdict + _expectation(result))}")
    _print_coverage(result)
    _print_notes(result)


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
    if cell_len(name + result.verdict + expectation) >= columns():
        head, name = f"{name.rstrip()}\n", _INDENT
    else:
        head = ""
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
    return console.get_style("green" if result.as_expected else "yellow" if undecided else "bold red").render(
        text
    )


def _print_heading(claim: Claim) -> None:
    print(fitted(f"{claim.name} ({claim.place})"), paragraph(claim.statement, "  "), sep="\n")


def _print_notes(result: Result) -> None:
    if result.lean:
        print(f"  lean: {result.lean}")
    for note in result.notes:
        print(fitted(f"  note: {note}"))


def _print_coverage(result: Result) -> None:
    lines = [f"{e.engine} {e.verdict}: {e.coverage}{_remarks([e])}" for e in result.evidence]
    if all(evidence.coverage + result.caveat != result.coverage for evidence in result.evidence):
        lines.append(result.coverage)
    for line in lines:
        print(paragraph(line, "  ", _INDENT))


def _explained_twice(result: Result) -> bool:
    """Whether the only evidence is an error that the verdict's line and its input both tell of."""
    found = result.counterexample
    told = found is not None and result.coverage in found.explanation
    return told and [(e.verdict, e.coverage) for e in result.evidence] == [("error", result.coverage)]


def _print_assumptions(result: Result) -> None:
    for statement in hypotheses_by_kind(result).get("assumed", ()):
        print(paragraph(statement, "  assumed: ", _INDENT))


def _remarks(evidence: Sequence[Evidence]) -> str:
    reused = sum(piece.details.get("reused", 0) for piece in evidence)
    tally = sum((Counter(piece.details.get("cvc5")) for piece in evidence), Counter[str]())
    remarks = f" ({counted(reused, 'saved case')} reused)" if reused else ""
    if tally:
        remarks += f" (cvc5 agreed on {tally['agreed']} queries and left {tally['undecided']} undecided)"
    return remarks


def _print_proof(evidence: Evidence) -> None:
    for part in parts(evidence):
        print("\n" + fitted(f"Proof by induction: {part.name}".removesuffix(": ")))
        for step in merged_checks(part):
            _print_step(step, f"Check: {step.name}")
        for step in part.invariants:
            _print_step(step, f"{'Invariant' if step.verdict == 'proved' else 'Step'}: {step.name}")
        if part.goal:
            _print_step(part.goal, f"Goal: {part.goal.name}")


def _print_step(step: Step, title: str) -> None:
    second = f", cvc5 {step.cvc5}" if step.cvc5 else ""
    print(paragraph(f"{title} ({step.verdict}{second})", "  ", _INDENT))
    if step.statement:
        print(paragraph(step.statement, "      "))


def _print_counterexample(result: Result) -> None:
    if result.counterexample is None:
        return
    kind = "Counterexample to" if result.verdict == "refuted" else "The input behind the error in"
    print("\n" + fitted(f"{kind} {result.claim.name}"))
    saved = [f"Saved as {result.file}"] if result.file else []
    for line in (*counterexample_lines(result.counterexample), *saved):
        print(fitted(f"  {line}"))
    if result.verdict == "refuted" and (test := regression_test(result)):  # its lines must stay whole
        print("\nA regression test to paste:\n", *map(visible, test.splitlines()), sep="\n")
