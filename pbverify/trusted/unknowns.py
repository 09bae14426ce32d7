"""The numbers that a traced rule computes with, and the functions of Python's that need help with them."""

from __future__ import annotations

import fractions
import math
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import reduce
from typing import Any, NoReturn

from pbverify.model.numbers import Traced
from pbverify.trusted.branches import decide, refuse
from pbverify.trusted.floats import Exact, guarded, operand
from pbverify.trusted.prelude import BETA, GREATEST, LEAST
from pbverify.trusted.purity import Opaque
from pbverify.trusted.tree import ONE, ZERO, Comparison, Constant, Number, Operation, Value

_MAX_POWER, _MAX_DEPTH, _MAX_SIZE = 12, 120, 4000
_POWERS = range(-_MAX_POWER, _MAX_POWER + 1)


class Unknown(Fraction, Traced):
    """A rational that is given by a tree. Comparing it splits the trace in two.

    Whatever else a Fraction can do needs its numerator or denominator, and so is refused.
    """

    __slots__ = ("_depth", "_size", "_tree")
    _tree: Number
    _depth: int
    _size: int

    def __new__(cls, tree: Number, depth: int = 1, size: int = 1) -> Unknown:
        if depth > _MAX_DEPTH or size > _MAX_SIZE:
            refuse(f"a formula of more than {_MAX_DEPTH} steps in a row, or {_MAX_SIZE} in all")
        self = object.__new__(cls)
        self._tree, self._depth, self._size = tree, depth, size
        return self

    def _refused(self, *_: object) -> NoReturn:
        refuse("an operation on a number other than + - * /, whole powers, abs and comparisons")

    def _as_text(self, *_: object) -> NoReturn:
        refuse("a number that is printed or made into text")

    def __float__(self) -> NoReturn:
        refuse("a number that is made a float, as most of math's functions do")

    def __rpow__(self, *_: object) -> NoReturn:
        refuse(f"a power whose exponent is not a whole number up to {_MAX_POWER} (multiply in a recurrence)")

    _numerator = _denominator = property(_refused)
    __repr__ = __str__ = __format__ = _as_text
    __hash__ = __copy__ = __deepcopy__ = __reduce__ = __index__ = __getattr__ = _refused  # type: ignore[assignment]
    __mod__ = __rmod__ = __floordiv__ = __rfloordiv__ = __divmod__ = __rdivmod__ = _refused  # type: ignore[assignment]

    def __bool__(self) -> bool:
        return not _holds("=", self, Unknown(ZERO))

    def extreme(self, values: Sequence[Any], *, largest: bool) -> Any:
        return _extreme(max if largest else min, values)

    def __neg__(self) -> Unknown:
        return _combined("-", Unknown(ZERO), self)

    def __pos__(self) -> Unknown:
        return _combined("+", Unknown(ZERO), self)

    def __abs__(self) -> Unknown:
        return _combined("abs", self, Unknown(ZERO))

    def __pow__(self, exponent: Any, modulus: None = None) -> Any:
        if modulus is not None:
            self._refused()
        if type(exponent) not in (int, float, Fraction, Exact) or exponent not in _POWERS:
            self.__rpow__()
        power = _combined("^", self, unknown(abs(int(exponent))))
        return power if exponent >= 0 else _divided(Unknown(ONE), power)


def unknown(number: int | Fraction) -> Unknown:
    return number if isinstance(number, Unknown) else Unknown(Constant(Fraction(number)))


def _combined(symbol: Any, left: Unknown, right: Unknown) -> Unknown:
    tree = Operation(symbol, left._tree, right._tree)
    return Unknown(tree, 1 + max(left._depth, right._depth), left._size + right._size)


def _is_positive(number: Number) -> bool:
    """Whether that is plain from its form."""
    if isinstance(number, Operation):
        return number.symbol in ("+", "*", "/", "^") and all(map(_is_positive, (number.left, number.right)))
    return number.name in (LEAST, GREATEST, BETA) if isinstance(number, Value) else number.value > 0


def _holds(symbol: Any, left: Unknown, right: Unknown) -> bool:
    x, y = left._tree, right._tree
    if isinstance(x, Constant) and isinstance(y, Constant):
        return x.value == y.value or (symbol == "<=" and x.value < y.value)
    if x == y or (x == ZERO and _is_positive(y)):
        return x == y or symbol == "<="
    return not (y == ZERO and _is_positive(x)) and decide(Comparison(symbol, x, y))


def _divided(left: Unknown, right: Unknown) -> Unknown:
    if not right:
        raise ZeroDivisionError  # as in a run, so a handler is followed
    return _combined("/", left, right)


def _operator(name: str, finite: Callable[[Unknown, Unknown], Any]) -> None:
    def method(self: Unknown, other: Any) -> Any:
        other = operand(other)
        if isinstance(other, int | Fraction):
            return finite(self, unknown(other))
        if not isinstance(other, float):
            return NotImplemented if other is None or isinstance(other, str | tuple) else self._refused()
        # With an infinity, only the sign can matter.
        signed = "mul" in name or name == "rtruediv"
        sign = 0 if not (signed and self) else 1 if self >= 0 else -1
        result = getattr(float(sign), f"__{name}__")(other)
        return Unknown(ZERO) if type(result) is float and result == 0 else result

    setattr(Unknown, f"__{name}__", method)


_operator("add", lambda x, y: _combined("+", x, y))
_operator("radd", lambda x, y: _combined("+", y, x))
_operator("sub", lambda x, y: _combined("-", x, y))
_operator("rsub", lambda x, y: _combined("-", y, x))
_operator("mul", lambda x, y: _combined("*", x, y))
_operator("rmul", lambda x, y: _combined("*", y, x))
_operator("truediv", _divided)
_operator("rtruediv", lambda x, y: _divided(y, x))
_operator("le", lambda x, y: _holds("<=", x, y))
_operator("lt", lambda x, y: not _holds("<=", y, x))
_operator("ge", lambda x, y: _holds("<=", y, x))
_operator("gt", lambda x, y: not _holds("<=", x, y))
_operator("eq", lambda x, y: _holds("=", x, y))


def kept_exact(result: Any, values: Iterable[Any]) -> Any:
    """What `Fraction`, `min` or `max` makes of `values` is `Exact` if it is a Fraction, or one of them is."""
    if {Exact, Unknown}.isdisjoint(map(type, values)):
        return guarded(result)
    return Exact(result) if type(result) is int else guarded(operand(result))


def _extreme(best: Any, *given: Any) -> Any:
    """`min` or `max` as one term, so that a sum of many does not split the trace at each."""
    values: Iterable[Any] = list(*given) if len(given) == 1 else given
    if not any(isinstance(x, Unknown) for x in values) or not all(map(_is_finite, values)):
        return kept_exact(best(values), values)
    terms = [unknown(operand(x)) for x in values]
    return reduce(lambda x, y: _combined(best.__name__, x, y), terms)


def _is_finite(value: Any) -> bool:
    return type(value) in (int, Fraction, Exact, Unknown) or (type(value) is float and math.isfinite(value))


def _quotient(original: Any, *given: Any) -> Any:
    if (
        len(given) in (1, 2)
        and Unknown in map(type, given)
        and all(isinstance(x, int | Fraction) for x in given)
    ):
        return _divided(unknown(given[0]), unknown([*given, 1][1]))
    return kept_exact(original(*given), given)


def _as_for_zero(original: Any, *given: Any) -> Any:
    return original(*(0 if isinstance(x, Unknown | Exact) else x for x in given))


class Helped(Opaque):
    """One of Python's functions or modules, which takes an `Unknown` as it takes a Fraction."""

    def __init__(self, original: Any, helps: Sequence[tuple[Any, Any]]) -> None:
        self._original, self._helps = original, helps

    def __call__(self, *given: Any, **named: Any) -> Any:
        helper = next((helper for original, helper in self._helps if original is self._original), None)
        return helper(self._original, *given) if helper and not named else self._original(*given, **named)

    def __getattr__(self, name: str) -> Any:
        return helped(getattr(self._original, name), self._helps)

    def __eq__(self, other: object) -> bool:
        return self._original is (other._original if isinstance(other, Helped) else other)

    def __or__(self, other: Any) -> Any:  # as in the annotation `Fraction | float`
        return self._original | other

    __ror__ = __or__

    def __hash__(self) -> int:
        return hash(self._original)

    def __repr__(self) -> str:
        return repr(self._original)


TESTS = [(math, None), *((test, _as_for_zero) for test in (math.isinf, math.isfinite, math.isnan))]
# These give an `Unknown` where a run may give an int, so they are only for code that never asks for a type.
TERMS = [(fractions, None), (Fraction, _quotient), (min, _extreme), (max, _extreme)]


def helped(value: Any, helps: Sequence[tuple[Any, Any]]) -> Any:
    return Helped(value, helps) if any(value is original for original, _ in helps) else guarded(value)
