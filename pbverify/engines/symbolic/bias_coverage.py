"""Which bias sets an exhaustive run covers, and the words for them."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from fractions import Fraction

from pbverify.model.bias import BiasSet

ALL = "all"  # within reach if the code reads only the least and the greatest bias
FAMILIES = ("a", "a,b", "a..b")  # for all real a < b, in the order in which they are tried
GRID = ("1/2", "1/2,1", "1/10,1", "1/10,1/5", "1/3,3/5,9/10", "1")


def uncovered(families: Collection[str]) -> tuple[str, ...]:
    """The sets of the grid that are in none of `families`."""
    sizes = [family.count(",") + 1 for family in families if family != "a..b"]
    return tuple(t for t in GRID if ALL not in families and len(BiasSet.parse(t).endpoints) not in sizes)


def by_least(sets: Iterable[str]) -> list[list[str]]:
    """`sets` in groups with the same least member, which most code cannot tell apart."""
    groups: dict[Fraction, list[str]] = {}
    for text in sets:
        groups.setdefault(BiasSet.parse(text).min, []).append(text)
    return list(groups.values())


def common(covered: Iterable[Sequence[str]]) -> tuple[str, ...]:
    """The families that each of several runs has covered."""
    limited = [tuple(families) for families in covered if ALL not in families]
    return min(limited, key=len, default=(ALL,))


def described(sets: Sequence[str], *, pinned: bool) -> tuple[str, str]:
    """Families and single sets in full and in brief. Unless they are `pinned`, the limit is spelt out."""
    if ALL in sets:
        return "every bias set", "all biases"
    families = [f"{{{text}}}" for text in sets if text in FAMILIES]
    single = [f"{{{text}}}" for text in sets if text not in FAMILIES]
    parts = [f"every B of the form {' or '.join(families)}"] * bool(families)
    parts += [f"B = {' or '.join(single)}"] * bool(single)
    brief = f"{len(sets)} bias sets" if len(sets) > 1 and not families else parts[0]
    return ", and ".join(parts) + ("" if pinned else " (no other bias set)"), brief
