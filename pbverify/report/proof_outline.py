"""A proof in reading order: hypotheses by kind, then each part's checks, lemmas and goal."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from pbverify.claims import Evidence, Result, Step

HEADINGS = {"definition": "Definitions", "premise": "Premises", "assumed": "Assumed facts (used, not proved)"}
_CHECKS = ("premises", "real instances")
HOW_TO_READ = (
    "Each proof supposes a first failure in a topological order or its reverse, and numbers some "
    "inequalities, each with its reason. In each case, those in its sum hold. Multiply them as shown and add "
    "them up: all terms cancel, and the contradiction 0 < 0 is left. By the premises and the case, no "
    "multiplier is negative. A case that is not listed goes against the definitions, the lemmas or the "
    "induction hypothesis (IH) without arithmetic. Two letters may stand for the same edge or node, and then "
    "have the same values. A quantity is defined where its definition does not end in undefined."
)


@dataclass(frozen=True)
class Argued(Step):
    """A step with the `lines` of its proof. It has none if it takes a nonlinear solver."""

    lines: tuple[str, ...] = ()


@dataclass(frozen=True)
class Part:
    """One theorem of the kernel. It has no `goal` if its proof stopped early."""

    name: str
    side_checks: tuple[Step, ...]
    invariants: tuple[Step, ...]
    goal: Step | None


def hypotheses_by_kind(result: Result) -> dict[str, list[str]]:
    """The statements of each kind that `result` has."""
    # The premises of a rule bring in the symbols that its definitions use.
    is_rule = result.claim.origin or any(isinstance(x, Argued) for e in result.evidence for x in e.steps)
    order = ("premise", *HEADINGS) if is_rule else HEADINGS
    kinds = {kind: [h.statement for h in result.hypotheses if h.kind == kind] for kind in order}
    return {kind: statements for kind, statements in kinds.items() if statements}


def with_arguments(result: Result, arguments: Mapping[str, Sequence[Any]]) -> Result:
    """`result` with these steps in the place of the invariants and order facts of their part."""
    part = next(iter(arguments)).rpartition(": ")[0] + ": "

    def steps(evidence: Evidence) -> Iterator[Step]:
        for step in evidence.steps:
            if step.name in arguments:
                title, statement, lines = arguments[step.name]
                yield Argued(part + title, statement, step.verdict, step.cvc5, tuple(lines))
            elif not step.name.startswith(part) or step.name.removeprefix(part) in _CHECKS:
                yield step

    return replace(result, evidence=tuple(replace(x, steps=tuple(steps(x))) for x in result.evidence))


def parts(evidence: Evidence) -> list[Part]:
    """The parts of a proof by induction, whose steps are named "theorem: step"."""
    grouped: dict[str, list[Step]] = {}
    for step in evidence.steps:
        theorem, _, name = step.name.partition(": ")
        grouped.setdefault(theorem if name else "", []).append(replace(step, name=name or theorem))
    return [_part(name, steps) for name, steps in grouped.items()]


def _part(name: str, steps: list[Step]) -> Part:
    checks = tuple(filter(_is_side_check, steps))
    lemmas = [step for step in steps if not _is_side_check(step)]
    finished = lemmas and all(step.verdict == "proved" for step in lemmas)
    goal = lemmas.pop() if finished else None
    return Part(name, checks, tuple(lemmas), goal)


def _is_side_check(step: Step) -> bool:
    return step.name in _CHECKS or step.name.startswith("order fact")


def merged_checks(part: Part) -> list[Step]:
    """The side checks, with the order facts that fared alike as one step."""
    grouped: dict[Step, list[str]] = {}
    for step in part.side_checks:
        name = "order facts" if step.name.startswith("order fact") else step.name
        grouped.setdefault(replace(step, name=name, statement=""), []).append(step.statement)
    return [
        replace(step, statement="; ".join(dict.fromkeys(statements))) for step, statements in grouped.items()
    ]
