"""Which attribute or column means what, and which names are too close to a known one to be ignored."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable
from difflib import get_close_matches

from pbverify.errors import InputError
from pbverify.model.graph import COST_ATTRIBUTES
from pbverify.model.numbers import shown

SETTINGS = ("source", "target", "bias", "model", "reward")

_SYNONYMS = {
    "source": {"start"},
    "target": {"sink", "goal"},
    "bias": {"b", "beta", "betas", "biasset"},
    "reward": {"r", "prize"},
    "fee": {"toll", "tolls", "penalty", "penalties", "surcharge"},
}


def plain(name: str) -> str:
    """A name without case, spacing, punctuation or a unit in brackets: "Cost (EUR)" is "cost"."""
    return re.sub(r"(?<=.)[(\[].*|[\W_]", "", name.casefold())


def find(wanted: Collection[str], names: Iterable[str]) -> str | None:
    """The one name that is among `wanted`, however it is spelt."""
    found = [name for name in names if plain(name) in wanted]
    if len(found) > 1:
        raise InputError(f"both {shown(found[0])} and {shown(found[1])} are given; keep one")
    return found[0] if found else None


def cost_names(cost: str | None) -> tuple[str, ...]:
    """The plain names that the cost may have, best first."""
    return COST_ATTRIBUTES if cost is None else (plain(cost),)


def cost_and_fee(names: Collection[str], cost: str | None) -> tuple[str, str | None]:
    """Which of the edges' attributes `names` hold the cost and the fee."""
    if cost in names:
        chosen: str | None = cost
    else:
        chosen = next(filter(None, (find([name], names) for name in cost_names(cost))), None)
    if chosen is None:
        wanted = "'cost', 'weight' or 'label'" if cost is None else shown(cost)
        others = f"; name one of {listed(names)} with --cost" if names else ""
        raise InputError(f"the cost is missing: no edge has {wanted}{others}")
    rest = [name for name in names if name != chosen]
    fee = find(["fee"], rest)
    fallback = cost is None and plain(chosen) != "cost"
    refuse_misspelt((name for name in rest if name != fee), ["fee", "cost"] if fallback else ["fee"])
    return chosen, fee


def refuse_misspelt(ignored: Iterable[str], known: Iterable[str]) -> None:
    """Ignoring "fees" or "biases" would give a wrong answer with no sign of it."""
    spellings = {word: {word, word + "s", word + "es", *_SYNONYMS.get(word, ())} for word in known}
    for name in ignored:
        key = plain(name)
        words = {word for word in re.findall("[a-z]+", name.casefold()) if len(word) > 1}
        for word, others in spellings.items():
            if (
                key in others
                or sorted(key) == sorted(word)
                or get_close_matches(key, [word], cutoff=0.8)
                or (word in ("fee", "bias") and words & others)
            ):
                place = " on each edge" if word in ("fee", "cost") else ""
                raise InputError(f"{shown(name)} is not read: write '{word}'{place}, or remove it")


def listed(names: Collection[str]) -> str:
    return ", ".join([*map(shown, list(names)[:8]), *["..."] * (len(names) > 8)])
