"""What a rule may return: a truth value, a rational or an infinity."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from pbverify.model.numbers import Traced, shown
from pbverify.rules.floats import meant
from pbverify.rules.recurrence import RuleError


def as_value(value: Any, what: str, again: Callable[[], object] | None = None) -> Any:
    if type(value) in (bool, Fraction) or isinstance(value, Traced):
        return value
    if isinstance(value, int | Fraction):
        return Fraction(value)
    if isinstance(value, float) and not math.isnan(value):
        return value if math.isinf(value) else meant(value, "that a rule returns")
    raise RuleError(f"{what} is {shown(value)}, which is neither a number nor a truth value", again)


def as_amount(value: Any, what: str, again: Callable[[], object] | None = None) -> Any:
    """A fee or a factor: a rational from 0 up, or infinity."""
    amount = as_value(value, what, again)
    if isinstance(amount, bool):
        raise RuleError(f"{what} is {amount}, not a number", again)
    if amount < 0:
        raise RuleError(f"{what} is negative ({amount})", again)
    return amount
