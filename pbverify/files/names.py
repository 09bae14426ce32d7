"""Which attribute or column means what."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Sequence

from pbverify.errors import InputError
from pbverify.model.numbers import shown

SETTINGS = ("source", "target", "bias", "model", "reward")
COSTS = ("cost", "weight", "value", "label")  # best first; Gephi's GML has the weight as "value"

_NOUN = "(?:node|task|vertex)?"
_TAIL = re.compile(f"{_NOUN}(?:source|from|src|tail|start|origin|parent|predecessor|u){_NOUN}(?:id|name)?")
_HEAD = re.compile(f"{_NOUN}(?:target|to|dst|dest|destination|head|end|child|successor|v){_NOUN}(?:id|name)?")
_NUMERIC = re.compile(r"[+-]?[$€£¥₹]? ?[.,]?\d[\d.,/eE+\s'-]*[$€£¥₹]?")


def plain(name: str) -> str:
    """A name without case, spacing, punctuation or a unit in brackets: "Cost (EUR)" is "cost"."""
    return re.sub(r"(?<=.)[(\[].*|[\W_]", "", name.casefold())


def is_numeric(text: str) -> bool:
    """Whether `text` looks like a number in anyone's notation."""
    return _NUMERIC.fullmatch(text) is not None


def find(wanted: Collection[str], names: Iterable[str]) -> str | None:
    """The one name that is among `wanted`, however it is spelt."""
    found = [name for name in names if plain(name) in wanted]
    if len(found) > 1:
        raise InputError(f"both {shown(found[0])} and {shown(found[1])} are given; keep one")
    return found[0] if found else None


def end_columns(names: Sequence[str]) -> list[list[int]]:
    """The positions of the names that can stand for an edge's start, and of those for its end."""
    keys = [plain(name) for name in names]
    return [[i for i, key in enumerate(keys) if end.fullmatch(key)] for end in (_TAIL, _HEAD)]


def cost_names(cost: str | None) -> tuple[str, ...]:
    """The plain names that the cost may have, best first."""
    return COSTS if cost is None else (plain(cost),)


def cost_and_fee(names: Collection[str], cost: str | None) -> tuple[str, str | None]:
    """Which of the edges' attributes `names` hold the cost and the fee."""
    if cost in names:
        chosen: str | None = cost
    else:
        chosen = next(filter(None, (find([name], names) for name in cost_names(cost))), None)
    if chosen is None:
        wanted = "'cost', 'weight', 'value' or 'label'" if cost is None else shown(cost)
        others = f"; name one of {listed(names)} with --cost" if names else ""
        raise InputError(f"the cost is missing: no edge has {wanted}{others}")
    rest = [name for name in names if name != chosen]
    fee = find(["fee"], rest)
    fallback = cost is None and plain(chosen) != "cost"
    refuse_misspelt((name for name in rest if name != fee), ["fee", "cost"] if fallback else ["fee"])
    return chosen, fee


def refuse_misspelt(ignored: Iterable[str], known: Iterable[str]) -> None:
    """A plural, or two letters swapped. What is merely similar, as "feed" or "course", is another word."""
    meant: dict[str, str] = {}
    for word in known:
        plurals = [word + "s", word + "es"] if word not in ("source", "target") else []
        swaps = [word[:i] + word[i + 1] + word[i] + word[i + 2 :] for i in range(len(word) - 1)]
        meant |= dict.fromkeys([word, *plurals, *swaps], word)
    for name in ignored:
        if plain(name) in meant:
            raise not_read(name, meant[plain(name)])


def not_read(name: str, meant: str) -> InputError:
    place = " on each edge" if meant in ("fee", "cost") else ""
    return InputError(f"{shown(name)} is not read: write '{meant}'{place}, or remove it")


def listed(names: Collection[str]) -> str:
    return ", ".join([*map(shown, list(names)[:8]), *["..."] * (len(names) > 8)])
