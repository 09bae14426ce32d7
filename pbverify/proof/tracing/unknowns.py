"""The numbers that a traced rule computes with."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, NoReturn

from pbverify.model.numbers import Traced
from pbverify.proof.tracing.branches import Kind, decide, fail, refuse
from pbverify.proof.tracing.ratios import Ratio, is_positive
from pbverify.rules.floats import Exact, meant, operand
from pbverify.smt.terms import compare

_MAX_POWER, _MAX_SUMMANDS = 12, 400
_POWERS = range(-_MAX_POWER, _MAX_POWER + 1)


class Unknown(Fraction, Traced):
    """A rational that is given by a formula. Comparing it splits the trace in two.

    Whatever else a Fraction can do needs its numerator or denominator, and so is refused.
    """

    __slots__ = ("_ratio",)
    _ratio: Ratio

    def __new__(cls, ratio: Ratio) -> Unknown:
        if len(ratio.above.parts) + len(ratio.below.parts) > _MAX_SUMMANDS:
            refuse(f"a formula of more than {_MAX_SUMMANDS} summands")
        self = object.__new__(cls)
        self._ratio = ratio
        return self

    def _refused(self, *_: object) -> NoReturn:
        refuse("an operation on a number other than + - * /, whole powers, abs and comparisons")

    def _as_text(self, *_: object) -> NoReturn:
        refuse("a number that is printed or made into text")

    def __float__(self) -> NoReturn:
        refuse("a number that is made a float, as math's functions do (for isinf(x), write x == math.inf)")

    _numerator = _denominator = property(_refused)
    __repr__ = __str__ = __format__ = _as_text
    __hash__ = __copy__ = __deepcopy__ = __reduce__ = _refused  # type: ignore[assignment]
    __mod__ = __rmod__ = __floordiv__ = __rfloordiv__ = __divmod__ = __rdivmod__ = __rpow__ = _refused  # type: ignore[assignment]

    def __bool__(self) -> bool:
        return not decide(compare("=", self._ratio.above))

    def extreme(self, values: Sequence[Any], *, largest: bool) -> Any:
        return max(values) if largest else min(values)

    def __neg__(self) -> Unknown:
        return Unknown(-self._ratio)

    def __pos__(self) -> Unknown:
        return self

    def __abs__(self) -> Unknown:
        return -self if self < 0 else self

    def __pow__(self, exponent: Any, modulus: None = None) -> Any:
        if type(exponent) not in (int, float, Fraction, Exact) or exponent not in _POWERS:
            refuse(f"a power whose exponent is not a whole number up to {_MAX_POWER}")
        power = math.prod([self._ratio] * abs(int(exponent)), start=Ratio.of(1))
        return Unknown(power if exponent >= 0 else _divided(Ratio.of(1), power))


def ending(value: Any) -> tuple[Kind, Ratio | None]:
    """What `rules.results.as_value` makes of a result."""
    if isinstance(value, bool):
        return Kind.TRUE if value else Kind.FALSE, None
    if isinstance(value, float) and math.isinf(value):
        return Kind.TOP if value > 0 else Kind.BOTTOM, None
    if isinstance(value, float) and math.isfinite(value):
        value = meant(value, "that a rule returns")
    ratio = _ratio(value)
    # A quotient that a lambda takes from outside has a positive denominator only where it was computed.
    if ratio is None or not (is_positive(ratio.below) or decide(compare("<", -ratio.below))):
        fail()
    return Kind.NUMBER, ratio


def _ratio(value: Any) -> Ratio | None:
    if isinstance(value, Unknown):
        return value._ratio
    return Ratio.of(Fraction(value)) if isinstance(value, int | Fraction) else None


def _divided(first: Ratio, second: Ratio) -> Ratio:
    if decide(compare("=", second.above)):
        raise ZeroDivisionError  # as in a run, so a handler is followed
    return first * second.inverse(negative=decide(compare("<=", second.above)))


def _sign(ratio: Ratio) -> int:
    return 0 if decide(compare("=", ratio.above)) else -1 if decide(compare("<=", ratio.above)) else 1


def _operator(name: str, finite: Callable[[Ratio, Ratio], Any]) -> None:
    def method(self: Unknown, other: Any) -> Any:
        other = operand(other, 1)
        if (ratio := _ratio(other)) is not None:
            result = finite(self._ratio, ratio)
            return Unknown(result) if isinstance(result, Ratio) else result
        if not isinstance(other, float):
            return NotImplemented if other is None or isinstance(other, str | tuple) else self._refused()
        # With an infinity, only the sign can matter.
        sign = _sign(self._ratio) if "mul" in name or name == "rtruediv" else 0
        result = getattr(float(sign), f"__{name}__")(other)
        return Unknown(Ratio.of(0)) if type(result) is float and result == 0 else result

    setattr(Unknown, f"__{name}__", method)


_operator("add", lambda x, y: x + y)
_operator("radd", lambda x, y: y + x)
_operator("sub", lambda x, y: x - y)
_operator("rsub", lambda x, y: y - x)
_operator("mul", lambda x, y: x * y)
_operator("rmul", lambda x, y: y * x)
_operator("truediv", _divided)
_operator("rtruediv", lambda x, y: _divided(y, x))
_operator("le", lambda x, y: decide(compare("<=", (x - y).above)))
_operator("lt", lambda x, y: decide(compare("<", (x - y).above)))
_operator("ge", lambda x, y: decide(compare("<=", (y - x).above)))
_operator("gt", lambda x, y: decide(compare("<", (y - x).above)))
_operator("eq", lambda x, y: decide(compare("=", (x - y).above)))
