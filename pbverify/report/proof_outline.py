"""A proof in reading order: hypotheses by kind, then each part's checks, lemmas and goal."""

from __future__ import annotations

from dataclasses import dataclass, replace

from pbverify.claims import Evidence, Result, Step

HEADINGS = {"definition": "Definitions", "premise": "Premises", "assumed": "Assumed facts (used, not proved)"}


@dataclass(frozen=True)
class Part:
    """One theorem of the kernel. It has no `goal` if its proof stopped early."""

    name: str
    side_checks: tuple[Step, ...]
    invariants: tuple[Step, ...]
    goal: Step | None


def hypotheses_by_kind(result: Result) -> dict[str, list[str]]:
    """The statements of each kind that `result` has."""
    kinds = {kind: [h.statement for h in result.hypotheses if h.kind == kind] for kind in HEADINGS}
    return {kind: statements for kind, statements in kinds.items() if statements}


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
    return step.name in ("premises", "real instances") or step.name.startswith("order fact")


def merged_checks(part: Part) -> list[Step]:
    """The side checks, with the order facts that fared alike as one step."""
    grouped: dict[Step, list[str]] = {}
    for step in part.side_checks:
        name = "order facts" if step.name.startswith("order fact") else step.name
        grouped.setdefault(replace(step, name=name, statement=""), []).append(step.statement)
    return [
        replace(step, statement="; ".join(dict.fromkeys(statements))) for step, statements in grouped.items()
    ]
