"""`min` and `max` that give what Python's own give, with far fewer branches on traced costs."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from itertools import groupby
from typing import Any

from pbverify.engines.symbolic.number import Cost
from pbverify.model.numbers import greatest, least


def _extreme(
    builtin: Callable[..., Any], merge: Callable[[Any], Fraction], *arguments: Any, **options: Any
) -> Any:
    if not arguments or options.keys() - ({"key", "default"} if len(arguments) == 1 else {"key"}):
        return builtin(*arguments, **options)  # for its TypeError
    items, key = arguments[0] if len(arguments) == 1 else arguments, options.pop("key", None)
    if key is None:
        # An int is not merged with a cost: if it wins, `/` on the result gives a float.
        runs = groupby(items, lambda item: type(item) in (Cost, Fraction))
        return builtin((x for exact, run in runs for x in ([merge(run)] if exact else run)), **options)
    pairs = [(key(item), item) for item in items]
    if not pairs:
        return builtin(pairs, **options)
    if any(type(rank) not in (Cost, Fraction, int) for rank, _ in pairs):
        return builtin(pairs, key=lambda pair: pair[0])[1]
    best = merge(rank for rank, _ in pairs)
    return next(item for rank, item in pairs if (rank <= best if builtin is min else rank >= best))


MERGING = {"min": partial(_extreme, min, least), "max": partial(_extreme, max, greatest)}
