"""Progress, tables and explanations for the terminal. Every name is printed as text, never as markup."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from pbverify.claims import Claim, Evidence, Result
from pbverify.report.as_json import regression_test
from pbverify.report.lines import counterexample_lines
from pbverify.report.text import visible

if TYPE_CHECKING:
    from pbverify.paper.index import Entry

_PIPE_WIDTH = 160


@contextmanager
def progress(total: int) -> Iterator[Callable[[str, str, int, int], None]]:
    """Report on standard error: a live line on a terminal, else one line for each engine of each claim."""
    seen: dict[str, set[str]] = {}
    console = Console(file=sys.stderr)
    status = console.status("starting")

    def report(claim: str, engine: str, done: int, cases: int) -> None:
        engines = seen.setdefault(claim, set())
        line = f"[{len(seen)}/{total}] {visible(claim)}: {engine}"
        if console.is_terminal:
            status.update(Text(f"{line}, {done} of {cases} cases"))
        elif engine not in engines:
            print(line, file=sys.stderr, flush=True)
        engines.add(engine)

    if console.is_terminal:
        status.start()
    try:
        yield report
    finally:
        status.stop()


def print_results(results: Sequence[Result]) -> None:
    for result in results:
        _print_counterexample(result)
    table = _table("claim", "place", "verdict", "covered")
    for result in results:
        covered = [_coverage(evidence) for evidence in result.evidence]
        if all(evidence.coverage != result.coverage for evidence in result.evidence):
            covered.append(result.coverage)
        table.add_row(_text(result.claim.name), _text(result.claim.place), _verdict(result), _text(*covered))
    _console().print(table)
    print(f"{sum(result.as_expected for result in results)} of {len(results)} claims as expected.")


def print_explanation(result: Result) -> None:
    claim = result.claim
    print(visible(f"{claim.name} ({claim.place})"), visible(claim.statement), "", sep="\n")
    for evidence in result.evidence:
        second = any(step.cvc5 for step in evidence.steps)
        table = _table("step", "says", "verdict", *["cvc5"] * second)
        for step in evidence.steps:
            table.add_row(*map(_text, (step.name, step.statement, step.verdict, *[step.cvc5 or ""] * second)))
        if evidence.steps:
            _console().print(table)
    _print_counterexample(result)
    print(f"Verdict: {_verdict(result)}")
    for line in list(map(_coverage, result.evidence)) or [result.coverage]:
        print(f"  {visible(line)}")


def print_catalogue(claims: Sequence[Claim], index: Sequence[Entry]) -> None:
    table = _table("claim", "place", "expected", "statement")
    for claim in claims:
        table.add_row(*map(_text, (claim.name, claim.place, str(claim.expected).lower(), claim.statement)))
    _console().print(table)
    if index:
        table = _table("in the paper", "says", "checked by", "not checked")
        for entry in index:
            table.add_row(_text(entry.label), _text(entry.summary), _text(*entry.claims), _text(entry.reason))
        _console().print(table)


def _print_counterexample(result: Result) -> None:
    if result.counterexample is None:
        return
    kind = "Counterexample to" if result.verdict == "refuted" else "The input behind the error in"
    print(visible(f"{kind} {result.claim.name}"))
    saved = [f"Saved as {result.file}"] if result.file else []
    for line in (*counterexample_lines(result.counterexample), *saved):
        print(f"  {visible(line)}")
    if test := regression_test(result):
        print("\nA regression test to paste:\n", *map(visible, test.splitlines()), sep="\n")
    print()


def _coverage(evidence: Evidence) -> str:
    notes = []
    if reused := evidence.details.get("reused"):
        notes.append(f"{reused} saved cases reused")
    if tally := evidence.details.get("cvc5"):
        notes.append(f"cvc5 agreed on {tally['agreed']} queries and left {tally['undecided']} undecided")
    return f"{evidence.engine} {evidence.verdict}: {evidence.coverage}" + "".join(f" ({n})" for n in notes)


def _verdict(result: Result) -> Text:
    if result.as_expected:
        return Text(result.verdict + ("" if result.claim.expected else ", as expected"), style="green")
    if result.verdict in ("unknown", "vacuous"):
        return Text(result.verdict, style="yellow")
    return Text(result.verdict + ("" if result.claim.expected else ", expected false"), style="bold red")


def _table(first: str, *others: str) -> Table:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False)
    for column in (first, *others):
        table.add_column(column, overflow="fold", no_wrap=column == "claim")
    return table


def _text(*lines: str) -> Text:
    return Text("\n".join(map(visible, lines)))


def _console() -> Console:
    return Console(width=None if sys.stdout.isatty() else _PIPE_WIDTH)
