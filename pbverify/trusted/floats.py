"""A float in a rule stands for the fraction that was meant, so that no verdict rests on its rounding."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

from pbverify.model.bias import BiasSet
from pbverify.model.numbers import Traced
from pbverify.notes import note, record_float
from pbverify.wording import place_of

_DENOMINATOR = 10**6
_ARITHMETIC = ("add", "sub", "mul", "truediv")


def meant(value: float, where: str) -> Fraction:
    """The simple fraction that rounds to `value`, else its shortest decimal."""
    simple = Fraction(value).limit_denominator(_DENOMINATOR)
    number = simple if float(simple) == value else Fraction(repr(float(value)))
    if record_float(f"{float(value)} as {number}") and number != value:  # even 1.0 may be 1 + 1e-17
        note(f'The float {value} {where} is read as {number}; Fraction("{number}") is exact.')
    return number


def operand(value: Any) -> Any:
    """`value`, with a finite float replaced."""
    if not (isinstance(value, float) and math.isfinite(value)):
        return value
    frame = sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("pbverify."):  # up to her line
        frame = frame.f_back
    return meant(value, f"at {place_of(frame.f_code.co_filename, frame.f_lineno)}")


class Exact(Fraction):
    """A rational that stays one when it meets a float."""

    __slots__ = ()
    __hash__ = Fraction.__hash__

    def __repr__(self) -> str:
        return repr(Fraction(self))


def guarded(value: Any) -> Any:
    return Exact(value) if type(value) is Fraction else value


class BiasView:
    """A bias set whose numbers stay exact when they meet a float."""

    def __init__(self, biases: BiasSet) -> None:
        self._biases = biases
        self.min, self.max, self.tau = map(guarded, (biases.min, biases.max, biases.tau))

    def __getattr__(self, name: str) -> Any:
        return getattr(object.__getattribute__(self, "_biases"), name)

    def __iter__(self) -> Iterator[Fraction]:
        return map(guarded, self._biases)

    def __contains__(self, bias: Any) -> bool:
        return operand(bias) in self._biases

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, BiasSet | BiasView):
            self.__bool__()
        return self.intervals == other.intervals  # type: ignore[attr-defined,no-any-return]

    def __hash__(self) -> int:
        return hash(self._biases)

    def __bool__(self) -> bool:
        raise TypeError("a BiasView is a set of biases, and is used as a number")


def _method(name: str) -> Callable[..., Any]:
    plain = getattr(Fraction, name)

    def method(self: Exact, *others: Any) -> Any:
        if others and isinstance(others[0], Traced):
            return NotImplemented
        other = operand(others[0]) if others else None
        if isinstance(other, float) and name != "__pow__":  # with an infinity, only the sign matters
            self = Exact((self.numerator > 0) - (self.numerator < 0))  # and no float may underflow
        result = plain(self, other, *others[1:]) if others else plain(self)
        if type(result) is Fraction or (type(result) is float and result == 0):  # x / inf
            return Exact(result)
        return result

    return method


for _name in (*_ARITHMETIC, *(f"r{name}" for name in _ARITHMETIC), "pow", "neg", "pos", "abs"):
    setattr(Exact, f"__{_name}__", _method(f"__{_name}__"))
for _name in ("lt", "le", "gt", "ge", "eq"):
    setattr(Exact, f"__{_name}__", _method(f"__{_name}__"))
