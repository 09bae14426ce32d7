"""Proofs as a LaTeX document to paste from. Only what the kernel proved is a lemma or a theorem."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from importlib import metadata

from pbverify import __version__
from pbverify.claims import Result, Step
from pbverify.report.coverage import full_coverage
from pbverify.report.latex_text import prose
from pbverify.report.lines import counterexample_lines
from pbverify.report.pictures.tikz import escaped
from pbverify.report.proof_outline import (
    HEADINGS,
    HOW_TO_READ,
    Argued,
    Part,
    hypotheses_by_kind,
    merged_checks,
    parts,
)

_PREAMBLE = r"""\documentclass{article}
% To paste: copy a section into a document that has these packages and environments.
\usepackage[a4paper, margin=17mm]{geometry}
\usepackage{amsmath}
\usepackage{amsthm}
\newtheorem{theorem}{Theorem}
\newtheorem{lemma}{Lemma}
\begin{document}
\small\sloppy"""
_CVC5 = {
    None: "",
    "agrees": " The solver cvc5 agreed.",
    "undecided": " The solver cvc5 left it undecided.",
}


def latex_document(results: Sequence[Result]) -> str:
    """A section for each result. It needs only pdflatex, amsmath and amsthm."""
    blocks = [block for result in results for block in _section(result)]
    return "\n\n".join([_PREAMBLE, *blocks, "\\end{document}\n"])


def _section(result: Result) -> Iterator[str]:
    claim = result.claim
    proof = [part for piece in result.evidence if piece.engine == "induction" for part in parts(piece)]
    yield rf"\section*{{{escaped(claim.name).replace('-{}', '-')}}}"
    yield f"{prose(claim.place)}. Checked by pbverify {__version__} with Z3 {metadata.version('z3-solver')}."
    if claim.origin and result.verdict == "proved":
        yield f"Its description, whose wording is not checked: {prose(claim.statement)}"
    if len(proof) > 1:
        yield f"The proof has {len(proof)} parts. Each uses only some of the hypotheses below."
    for kind, statements in hypotheses_by_kind(result).items():
        yield rf"\paragraph{{{HEADINGS[kind]}.}}" + _lines(statements)
    for part in proof:
        if part.name and part.name != claim.name:
            yield rf"\subsection*{{{prose(part.name[0].upper() + part.name[1:])}}}"
        # After an error or contradictory premises, not even a step that went through is worth citing.
        yield from _part(part, trusted=result.verdict not in ("error", "vacuous"))
    for piece in result.evidence:
        if piece.steps and piece.engine != "induction":
            yield rf"\paragraph{{Steps of the {prose(piece.engine)} engine.}}" + "\n" + _steps(piece.steps)
    yield from _theorem(result, proof) if result.verdict == "proved" else _unproved(result)
    yield from (rf"\paragraph{{Note.}} {prose(note)}" for note in result.notes)


def _part(part: Part, *, trusted: bool) -> Iterator[str]:
    if isinstance(part.goal, Argued):
        yield rf"\setcounter{{lemma}}{{0}}\paragraph{{How to check the proofs.}} {HOW_TO_READ}"
    elif part.side_checks:
        yield "Side checks:\n" + _steps(merged_checks(part))
    for step in part.invariants:
        if trusted and step.verdict == "proved":
            yield _environment(
                "lemma", "" if isinstance(step, Argued) else step.name, _sentence(step.statement)
            )
            yield _environment("proof", "", _how(step))
        else:
            yield "Not established:\n" + _steps([step])


def _theorem(result: Result, proof: Sequence[Part]) -> Iterator[str]:
    goals = {part.name: part.goal for part in proof if part.goal}
    assumed = "assumed" in hypotheses_by_kind(result)
    given = "definitions, premises and unproved assumptions" if assumed else "definitions and premises"
    # A user's description is free text, so her theorem is only what the kernel was asked.
    lines = [] if result.claim.origin else [prose(result.claim.statement)]
    lines.append(
        f"Under the {given} above, this holds for {prose(full_coverage(result))}{':' if goals else '.'}"
    )
    if list(goals) == [result.claim.name]:
        goal = goals[result.claim.name]
        lines = [
            *(() if isinstance(goal, Argued) and result.claim.origin else lines),
            _sentence(goal.statement),
        ]
    elif goals:
        lines.append(_items(f"{prose(name)}: {_sentence(goal.statement)}" for name, goal in goals.items()))
    yield _environment("theorem", result.claim.name, "\n".join(lines))
    for name, goal in goals.items():
        yield _environment("proof", f"Proof: {name}" * (len(goals) > 1), _how(goal))
    if not goals:
        yield _environment("proof", "", "By the steps above.")


def _unproved(result: Result) -> Iterator[str]:
    title = "Refuted claim" if result.verdict == "refuted" else "Claim, not proved"
    yield rf"\paragraph{{{title}.}} {prose(result.claim.statement)}"
    yield rf"The verdict is \emph{{{result.verdict}}}: {prose(full_coverage(result))}."
    if len(result.evidence) > 1:
        yield _items(prose(f"{e.engine}, {e.verdict}: {e.coverage}.") for e in result.evidence)
    if result.counterexample:
        title = "Counterexample" if result.verdict == "refuted" else "The input concerned"
        yield rf"\paragraph{{{title}.}}"
        yield from (rf"\noindent{{}}{escaped(line)}" for line in counterexample_lines(result.counterexample))


def _how(step: Step) -> str:
    if isinstance(step, Argued) and step.lines:
        return prose(step.lines[0]) + _CVC5[step.cvc5] + _lines(step.lines[1:], r"\qedhere")
    return (
        "By induction over a topological order. Z3 showed in real arithmetic that it cannot fail at a node,\n"
        "given the hypotheses, the order facts and the earlier lemmas of its part." + _CVC5[step.cvc5]
    )


def _sentence(text: str) -> str:
    return prose(text[:1].upper() + text[1:].removesuffix(".") + ".")


def _lines(lines: Sequence[str], end: str = "") -> str:
    """A list with no room between its items."""
    items = "\n".join(rf"\item {prose(line)}" for line in lines)
    tight = r"{$\cdot$}{\leftmargin=1em \topsep=2pt \itemsep=1pt \parsep=0pt}\raggedright"
    return items and f"\n\\begin{{list}}{tight}\n{items}{end}\n\\end{{list}}"


def _steps(steps: Iterable[Step]) -> str:
    return _items(
        prose(f"{step.name} ({step.verdict}): {step.statement.removesuffix('.')}.") + _CVC5.get(step.cvc5, "")
        for step in steps
    )


def _items(items: Iterable[str]) -> str:
    return _environment("itemize", "", "\n".join(rf"\item {item}" for item in items))


def _environment(name: str, title: str, body: str) -> str:
    option = f"[{{{prose(title)}}}]" if title else ""
    return f"\\begin{{{name}}}{option}\n{body}\n\\end{{{name}}}"
