"""Progress, tables and explanations for the terminal. Every name is printed as text, never as markup."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from rich import box
from rich.console import Console
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from pbverify.claims import Claim, Evidence, Result
from pbverify.report.as_json import regression_test
from pbverify.report.lines import counted, counterexample_lines
from pbverify.report.text import visible

if TYPE_CHECKING:
    from pbverify.paper.index import Entry

_PIPE_WIDTH = 160
_TABLE_WIDTH = 120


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
    rows = []
    for result in results:
        covered = [_coverage(evidence) for evidence in result.evidence]
        if all(evidence.coverage != result.coverage for evidence in result.evidence):
            covered.append(result.coverage)
        rows.append([_text(result.claim.name), _text(result.claim.place), _verdict(result), _text(*covered)])
    _print_table(["claim", "place", "verdict", "covered"], rows)
    print(f"{sum(result.as_expected for result in results)} of {len(results)} claims as expected.")


def print_explanation(result: Result) -> None:
    claim = result.claim
    print(visible(f"{claim.name} ({claim.place})"), visible(claim.statement), "", sep="\n")
    for evidence in result.evidence:
        second = any(step.cvc5 for step in evidence.steps)
        rows = [
            (step.name, step.verdict, *[step.cvc5 or ""] * second, step.statement) for step in evidence.steps
        ]
        _print_table(["step", "verdict", *["cvc5"] * second, "says"], [list(map(_text, row)) for row in rows])
    _print_counterexample(result)
    print(f"Verdict: {_verdict(result)}")
    for line in list(map(_coverage, result.evidence)) or [result.coverage]:
        print(f"  {visible(line)}")


def print_catalogue(claims: Sequence[Claim], index: Sequence[Entry]) -> None:
    rows = [(claim.name, claim.place, str(claim.expected).lower(), claim.statement) for claim in claims]
    _print_table(["claim", "place", "expected", "statement"], [list(map(_text, row)) for row in rows])
    entries = [
        [_text(entry.label), _text(*entry.claims), _text(entry.summary + ".", *filter(None, [entry.reason]))]
        for entry in index
    ]
    _print_table(["in the paper", "checked by", "what it says, and what is not checked"], entries)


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
        notes.append(f"{counted(reused, 'saved case')} reused")
    if tally := evidence.details.get("cvc5"):
        notes.append(f"cvc5 agreed on {tally['agreed']} queries and left {tally['undecided']} undecided")
    return f"{evidence.engine} {evidence.verdict}: {evidence.coverage}" + "".join(f" ({n})" for n in notes)


def _verdict(result: Result) -> Text:
    if result.as_expected:
        return Text(result.verdict + ("" if result.claim.expected else ", as expected"), style="green")
    if result.verdict in ("unknown", "vacuous"):
        return Text(result.verdict, style="yellow")
    return Text(result.verdict + ("" if result.claim.expected else ", expected false"), style="bold red")


def _print_table(columns: Sequence[str], rows: Sequence[Sequence[Text]]) -> None:
    """The last column is the long one. On a narrow terminal it goes under the others."""
    console = Console(width=None if sys.stdout.isatty() else _PIPE_WIDTH)
    if console.width < _TABLE_WIDTH:
        for *head, last in rows:
            console.print(Text("  ").join(head), Padding.indent(last, 4))
    elif rows:
        table = Table(box=box.SIMPLE_HEAD, pad_edge=False)
        for column in columns:
            table.add_column(column, overflow="fold", no_wrap=column in ("claim", "checked by"))
        for row in rows:
            table.add_row(*row)
        console.print(table)


def _text(*lines: str) -> Text:
    return Text("\n".join(map(visible, lines)))
