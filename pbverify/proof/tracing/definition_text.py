"""The words for what a trace defines."""

from __future__ import annotations

from collections.abc import Sequence

from pbverify.proof.prose import Prose
from pbverify.proof.tracing.branches import Kind
from pbverify.proof.tracing.fields import Case, Quantity
from pbverify.smt.terms import Compound, Formula

Literals = dict[str, str]  # the words for each part of a conjunction, with those for its opposite

_VALUES = {
    Kind.UNDEFINED: "undefined",
    Kind.UNMET: "outside the premises",
    Kind.TOP: "infinite",
    Kind.BOTTOM: "minus infinity",
    Kind.TRUE: "true",
    Kind.FALSE: "false",
}


def kind_names(quantity: Quantity, name: str, word: str = "") -> dict[str, str]:
    """Entries for `Theorem.names`."""
    value = f"value_of_{name}({{}})" if word.startswith("arg") else f"{name}({{}})"
    return {
        quantity.field: value,
        f"{quantity.field}_chosen": f"{{}} = {name}(v)",
        quantity.flag(Kind.UNDEFINED): f"not defined({value})",
        quantity.flag(Kind.TOP): f"{value} = inf",
        quantity.flag(Kind.BOTTOM): f"{value} = -inf",
        quantity.flag(Kind.NUMBER): f"finite({value})",
        quantity.flag(Kind.TRUE): value,
        quantity.flag(Kind.FALSE): f"not {value}",
    }


def described(cases: Sequence[Case], prose: Prose) -> str:
    """As in "`c(e)` if `on_path(w)`; else `0`". A condition leaves out what the earlier ones have settled."""
    groups: dict[str, list[Literals]] = {}
    for case in sorted(cases, key=lambda case: case.kind is not Kind.UNDEFINED):
        value = (
            f"`{prose.quotient(case.value.above, case.value.below)}`" if case.value else _VALUES[case.kind]
        )
        groups.setdefault(value, []).append(_literals(case.condition, prose))
    if set(groups) == {"true", "false"}:
        return f"`{_condition(groups['true'], groups['false'])}`"
    said = []
    while len(groups) > 1:
        texts = {
            value: _condition(ways, [way for other in groups if other != value for way in groups[other]])
            for value, ways in groups.items()
        }
        value = "undefined" if "undefined" in texts else min(texts, key=lambda value: len(texts[value]))
        said.append(f"{value} if `{texts[value]}`")
        del groups[value]
    return "; else ".join([*said, *groups]) or "undefined"


def _literals(condition: Formula, prose: Prose) -> Literals:
    if isinstance(condition, Compound) and condition.head == "and":
        return {text: no for part in condition.arguments for text, no in _literals(part, prose).items()}
    return {prose.formula(condition, within="and"): prose.formula(condition, negated=True, within="and")}


def _condition(ways: Sequence[Literals], others: Sequence[Literals]) -> str:
    """What tells `ways` from `others`."""
    texts = []
    for way in ways:
        kept = dict(way)
        for text in way:
            rest = {other: opposite for other, opposite in kept.items() if other != text}
            kept = rest if all(other.keys() & rest.values() for other in others) else kept
        texts.append(" and ".join(kept) or "true")
    unique = list(dict.fromkeys(texts))
    return " or ".join(f"({text})" if " and " in text and unique[1:] else text for text in unique)
