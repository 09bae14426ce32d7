"""The words for what a trace defines."""

from __future__ import annotations

from collections.abc import Sequence

from pbverify.proof.prose import Prose
from pbverify.proof.tracing.branches import Kind
from pbverify.proof.tracing.fields import Case, Quantity
from pbverify.smt.terms import or_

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
    """As in "`c(e)` if `on_path(w)`; else `0`". Branches with one value are joined."""
    groups: dict[str, list[Case]] = {}
    for case in cases:
        value = (
            f"`{prose.quotient(case.value.above, case.value.below)}`" if case.value else _VALUES[case.kind]
        )
        groups.setdefault(value, []).append(case)
    conditions = {value: prose.formula(or_(*(c.condition for c in group))) for value, group in groups.items()}
    if set(conditions) == {"true", "false"}:
        return f"`{conditions['true']}`"
    last = max(conditions, key=lambda value: len(conditions[value]), default="undefined")
    first = [f"{value} if `{condition}`" for value, condition in conditions.items() if value != last]
    return "; ".join([*first, f"else {last}"]) if first else last
