"""Invariants as plain data, so that a proof that was found can be kept and checked afresh."""

from __future__ import annotations

import json
import re
from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

from pbverify.proof.language import Lemma, Theorem
from pbverify.proof.prose import Prose
from pbverify.smt.terms import Atom, Compound, Formula, Term, and_, compare, implies, not_, or_

FORMAT = 1


class Invariant(NamedTuple):
    """Conditions with their conclusions, about `any_node()`, that one induction proves together."""

    parts: tuple[tuple[Formula, Formula], ...]
    via: Formula | None


def lemmas_of(invariants: Sequence[Invariant], theorem: Theorem) -> tuple[Lemma, ...]:
    """What each says is worded from its formulas, never read from a file."""
    return tuple(
        _lemma(f"invariant {i}", found, Prose(theorem.names)) for i, found in enumerate(invariants, 1)
    )


def _lemma(name: str, invariant: Invariant, prose: Prose) -> Lemma:
    said = [
        f"`{prose.formula(when, negated=True)}`"
        if then is False
        else f"`{prose.formula(then)}`" + ("" if when is True else f" if `{prose.formula(when)}`")
        for when, then in invariant.parts
    ]
    whole, via = and_(*(implies(*part) for part in invariant.parts)), invariant.via
    way = "back from t" if via is None else "forward from s"
    statement = f"at each node v, {', and '.join(said)} (by induction {way})"
    return Lemma(name, statement, lambda v: True, lambda v: whole, None if via is None else lambda e: via)


def dump(invariants: Sequence[Invariant]) -> str:
    entries = [
        json.dumps(
            {
                "parts": [list(map(_encoded, part)) for part in parts],
                "via": None if via is None else _encoded(via),
            }
        )
        for parts, via in invariants
    ]
    return f'{{"format": {FORMAT}, "invariants": [\n' + ",\n".join(entries) + "\n]}\n"


def load(file: Path, theorem: Theorem) -> tuple[Lemma, ...] | None:
    """The lemmas in `file`, or None if it is missing or damaged. They are hints, so any others would be safe."""
    try:
        data = json.loads(file.read_bytes())
        invariants = [
            Invariant(
                tuple((_decoded(when), _decoded(then)) for when, then in entry["parts"]),
                None if entry["via"] is None else _decoded(entry["via"]),
            )
            for entry in data["invariants"]
        ]
        return lemmas_of(invariants, theorem) if data["format"] == FORMAT else None
    except (OSError, ValueError, LookupError, TypeError, AttributeError, ArithmeticError, RecursionError):
        return None


def _encoded(formula: Formula) -> Any:
    if isinstance(formula, Atom):
        return [formula.relation, {"*".join(m): str(x) for m, x in formula.difference.parts.items()}]
    if isinstance(formula, Compound):
        return [formula.head, *map(_encoded, formula.arguments)] if formula.arguments else formula.head
    return formula


def _decoded(data: Any) -> Formula:
    if isinstance(data, bool | str):
        return data if isinstance(data, bool) else Compound(_variable(data))
    head, *rest = data
    if head in ("<=", "<", "="):
        parts = {
            tuple(sorted(map(_variable, filter(None, m.split("*"))))): Fraction(x) for m, x in rest[0].items()
        }
        return compare(head, Term(parts))
    arguments = list(map(_decoded, rest))
    return not_(arguments[0]) if head == "not" else {"and": and_, "or": or_}[head](*arguments)


def _variable(name: str) -> str:
    """A name goes into the solver's text, so it must be nothing but a name."""
    if not re.fullmatch(r"\$?[A-Za-z]\w*@(v|e|tail|head)|kb|kmin|k|r|bound", name, re.ASCII):
        raise ValueError(name)
    return name
