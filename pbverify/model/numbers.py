"""Exact numbers: the one converter, and the hook for numbers that an engine traces."""

from __future__ import annotations

import numbers
import re
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeVar, cast

from pbverify.errors import InputError
from pbverify.wording import any_length

Number = Fraction | int | float | str | Decimal
Key = TypeVar("Key")

MAX_DIGITS = 2000
MAX_EXPONENT = 1000

_NUMBER = re.compile(r"[+-]?(?:\d+/\d+|(?:\d+\.?\d*|\.\d+)(?:[eE](?P<exponent>[+-]?\d+))?)", re.ASCII)


class Traced:
    """A stand-in for a cost that records what is computed with it. The model lets it pass as a number."""

    __slots__ = ()

    def extreme(self, values: Sequence[Any], *, largest: bool) -> Any:
        """The least or greatest of `values`, which include this number."""
        raise NotImplementedError

    def untraced(self, reason: str) -> Fraction:
        """The plain value, for a computation that cannot be followed."""
        raise NotImplementedError


def exact(value: object, what: str = "the number") -> Fraction:
    """Read `value` as a rational. A float counts as its shortest decimal, so 0.1 is 1/10."""
    if type(value) is Fraction:
        return value
    if isinstance(value, Traced):
        return cast(Fraction, value)
    if value is None:
        raise InputError(f"{what} is missing")
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, str | Decimal | numbers.Real) and not isinstance(value, bool):
        return _parse(str(value).strip(), what)
    raise InputError(f"{what} is {shown(value)}, not a number")


def non_negative(value: object, what: str) -> Fraction:
    """Like `exact`, for costs, fees and rewards."""
    number = exact(value, what)
    if (number.numerator if type(number) is Fraction else number) < 0:
        with any_length():
            raise InputError(f"{what} is negative ({number})")
    return number


def least(values: Iterable[Fraction]) -> Fraction:
    """`min`, without a case split on traced numbers."""
    return _extreme(list(values), largest=False)


def greatest(values: Iterable[Fraction]) -> Fraction:
    """`max`, without a case split on traced numbers."""
    return _extreme(list(values), largest=True)


def first_least(options: Mapping[Key, Fraction]) -> Key:
    """The first key with the least value. On traced numbers it splits into one case for each key."""
    lowest = least(options.values())
    return next(key for key, value in options.items() if value is lowest or value <= lowest)


@any_length()
def shown(value: object) -> str:
    """`value` quoted for a one-line message."""
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def _extreme(values: list[Any], *, largest: bool) -> Fraction:
    if len(values) == 1:  # most nodes of a large graph have one edge
        return cast(Fraction, values[0])
    for value in values:
        if isinstance(value, Traced):
            return cast(Fraction, value.extreme(values, largest=largest))
    return cast(Fraction, max(values) if largest else min(values))


def _parse(text: str, what: str) -> Fraction:
    if not text:
        raise InputError(f"{what} is missing")
    if len(text) > MAX_DIGITS:
        raise InputError(f"{what} is longer than the limit of {MAX_DIGITS} digits")
    whole, _, decimals = text.partition(".")
    if text.isascii() and (digits := whole + decimals).isdigit():  # the usual case, at a third of the cost
        return Fraction(int(digits), 10 ** len(decimals)) if decimals else Fraction(int(digits))
    match = _NUMBER.fullmatch(text)
    if not match:
        raise InputError(f"{what} is {shown(text)}, not a number such as 2, 0.1, 1/3 or 1e-3")
    if abs(int(match["exponent"] or 0)) > MAX_EXPONENT:
        raise InputError(f"{what} is {shown(text)}, whose exponent passes the limit of {MAX_EXPONENT}")
    try:
        return Fraction(text)
    except ZeroDivisionError:
        raise InputError(f"{what} is {shown(text)}, which divides by zero") from None
