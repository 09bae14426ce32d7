"""Numbers that carry a form beside their value, and tell a tape how each comparison came out.

A run on such numbers takes the very branches of the run on their values. An operation that has no form is
reported to the tape and then done on the values. Nothing is raised, so no `except` can hide it.
"""

from __future__ import annotations

import math
import operator
import sys
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, Literal

from pbverify.model.numbers import Traced
from pbverify.trusted.floats import Exact

Form = Any  # a tape's own representation of a function of the inputs; it supports + and -
Relation = Literal["<", "<=", "=", "!="]

# By the name of the method of Fraction that reads a numerator.
_READERS = {
    "hashing a cost (in a set, as a key or in a cache)": ("__hash__",),
    "float() of a cost": ("__float__",),
    "rounding a cost": ("__int__", "__trunc__", "__floor__", "__ceil__", "__round__", "limit_denominator"),
    "// or % on a cost": ("_floordiv", "_mod", "_divmod"),
    "a power with a cost": ("__pow__", "__rpow__"),
    "turning a cost into text": ("__str__", "__repr__", "__format__"),
    "Fraction() of a cost (it is one already)": ("__new__",),
}
_REASONS = {method: reason for reason, methods in _READERS.items() for method in methods}
_MAX_POWER = 64


class Tape:
    """The record of one run."""

    def constant(self, value: Fraction | int) -> Form:
        raise NotImplementedError

    def scaled(self, form: Form, factor: Fraction | int) -> Form:
        raise NotImplementedError

    def product(self, left: Form, right: Form, values: tuple[Fraction, Fraction]) -> Form:
        """By default the tangent at this run's `values` of the two."""
        x, y = values
        return self.scaled(left, y) + self.scaled(right, x) - self.constant(x * y)

    def inverse(self, form: Form, value: Fraction) -> Form:
        """One over a positive `form`. By default the tangent at its `value`."""
        return self.constant(2 / value) - self.scaled(form, 1 / value**2)

    def compared(self, left: Form, relation: Relation, right: Form) -> None:
        """Note a fact about this run's costs."""
        raise NotImplementedError

    def merged(self, forms: Sequence[Form], winner: int, *, largest: bool) -> Form:
        """The least or greatest of `forms`, which in this run is the one at `winner`."""
        raise NotImplementedError

    def escaped(self, reason: str) -> None:
        """Note that the forms no longer describe the run exactly."""

    def read(self, number: Fraction | int) -> tuple[Any, Form]:
        """The value and the form of a plain or traced number."""
        if type(number) is not Cost:
            return number, self.constant(number)
        if number.tape is self:
            return number.value, number.form
        self.escaped("a cost kept from an earlier call")
        return number.value, self.constant(number.value)


def _ordering(test: Callable[[Any, Any], bool], *, mirrored: bool, strict: bool) -> Any:
    def compare(self: Cost, other: Any) -> Any:
        if (number := _exactly(other)) is None:
            return test(self._plain(other), other)
        value, form = self.tape.read(number)
        (p, q), (r, s) = self.value.as_integer_ratio(), value.as_integer_ratio()
        outcome = test(p * s, r * q)  # several times as fast as comparing the fractions
        low, high = (self.form, form) if outcome != mirrored else (form, self.form)
        self.tape.compared(low, "<" if outcome == strict else "<=", high)
        return outcome

    return compare


def _arithmetic(name: str, *, reflected: bool) -> Any:
    operation = getattr(operator, name)
    linear = name in ("add", "sub")

    def compute(self: Cost, other: Any) -> Any:
        if linear and not reflected and type(other) is Cost and other.tape is self.tape:  # the usual case
            return Cost(operation(self.value, other.value), operation(self.form, other.form), self.tape)
        if (number := _exactly(other)) is None:
            plain = self._plain(other, exact=linear)
            return operation(other, plain) if reflected else operation(plain, other)
        if isinstance(other, float):
            self.tape.escaped("arithmetic on a cost and a float (write Fraction(1, 2) for 0.5)")
        if linear:
            value, form = self.tape.read(number)
            if reflected:
                return Cost(operation(value, self.value), operation(form, self.form), self.tape)
            return Cost(operation(self.value, value), operation(self.form, form), self.tape)
        if name == "mul":
            return self._times(number)
        return _inverse(self) * number if reflected else self._times(_inverse(number))

    return compute


class Cost(Traced, Fraction):
    """A traced rational.

    It is a Fraction, so `isinstance` cannot tell the two apart. Each method that it does not override reads
    `_numerator` or `_denominator`, and so counts as an escape.
    """

    __slots__ = ("form", "tape", "value")
    value: Fraction
    form: Form
    tape: Tape

    def __new__(cls, value: Fraction, form: Form, tape: Tape) -> Cost:
        self = object.__new__(cls)
        self.value, self.form, self.tape = value, form, tape
        return self

    __lt__ = _ordering(operator.lt, mirrored=False, strict=True)
    __le__ = _ordering(operator.le, mirrored=False, strict=False)
    __gt__ = _ordering(operator.gt, mirrored=True, strict=True)
    __ge__ = _ordering(operator.ge, mirrored=True, strict=False)
    __add__, __radd__ = _arithmetic("add", reflected=False), _arithmetic("add", reflected=True)
    __sub__, __rsub__ = _arithmetic("sub", reflected=False), _arithmetic("sub", reflected=True)
    __mul__, __rmul__ = _arithmetic("mul", reflected=False), _arithmetic("mul", reflected=True)
    __truediv__ = _arithmetic("truediv", reflected=False)
    __rtruediv__ = _arithmetic("truediv", reflected=True)
    __hash__ = Fraction.__hash__

    def __eq__(self, other: object) -> bool:
        if other is None or isinstance(other, str | tuple):
            return False
        if (number := _exactly(other)) is None:
            return self._plain(other) == other
        value, form = self.tape.read(number)
        outcome: bool = self.value == value
        self.tape.compared(self.form, "=" if outcome else "!=", form)
        return outcome

    def __bool__(self) -> bool:
        return self != 0

    def __neg__(self) -> Cost:
        return self._times(-1)

    def __pos__(self) -> Cost:
        return self

    def __abs__(self) -> Cost:
        return self.extreme([self, -self], largest=True)

    def __pow__(self, exponent: Any) -> Any:
        if type(exponent) not in (int, Fraction) or exponent.denominator != 1 or abs(exponent) > _MAX_POWER:
            return Fraction.__pow__(self, exponent)
        one = Cost(Fraction(1), self.tape.constant(1), self.tape)
        return math.prod([self if exponent >= 0 else _inverse(self)] * abs(int(exponent)), start=one)

    def __copy__(self) -> Cost:
        return self

    def __deepcopy__(self, memo: object) -> Cost:
        return self

    def __reduce__(self) -> tuple[type[Fraction], tuple[int, int]]:
        return Fraction, (self._numerator, self._denominator)

    def extreme(self, values: Sequence[Any], *, largest: bool) -> Cost:
        value, form = self.tape.read(values[0])
        (p, q), forms, winner = value.as_integer_ratio(), [form], 0
        for rival in values[1:]:
            number, form = self.tape.read(rival)
            r, s = number.as_integer_ratio()
            if r * q > p * s if largest else r * q < p * s:
                value, p, q, winner = number, r, s, len(forms)
            forms.append(form)
        merged = self.tape.merged(forms, winner, largest=largest)
        return Cost(value if type(value) is Fraction else Fraction(value), merged, self.tape)

    def untraced(self, reason: str) -> Fraction:
        self.tape.escaped(reason)
        return self.value

    @property
    def _numerator(self) -> int:
        return self._opened().numerator

    @property
    def _denominator(self) -> int:
        return self._opened().denominator

    def _opened(self) -> Fraction:
        reader = sys._getframe(2)
        if reader.f_code.co_name in ("numerator", "denominator") and reader.f_back:
            reader = reader.f_back
        return self.untraced(_REASONS.get(reader.f_code.co_name, "reading the numerator of a cost"))

    def _plain(self, other: object, *, exact: bool = True) -> Fraction:
        """The value, for use with `other`. Against an infinity it mostly does not matter."""
        if not (exact and isinstance(other, float)):
            self.tape.escaped(f"combining a cost with a {type(other).__name__}")
        return self.value

    def _times(self, number: Fraction | int) -> Cost:
        tape = self.tape
        if type(number) is not Cost:
            return Cost(self.value * number, tape.scaled(self.form, number), tape)
        value, form = tape.read(number)
        return Cost(self.value * value, tape.product(self.form, form, (self.value, value)), tape)


def _inverse(number: Fraction | int) -> Fraction:
    if type(number) is not Cost:
        return Fraction(1, number)
    if number > 0:
        return Cost(1 / number.value, number.tape.inverse(number.form, number.value), number.tape)
    return -_inverse(-number) if number < 0 else 1 / number.value  # the caller may catch the division by zero


def _exactly(other: Any) -> Fraction | int | None:
    """`other` if it is a finite number of Python's own or a traced one. A float is read bit for bit."""
    if type(other) in (Cost, Fraction, int, bool):
        return other  # type: ignore[no-any-return]
    is_plain = type(other) is Exact or (isinstance(other, float) and math.isfinite(other))
    return Fraction(other) if is_plain else None
