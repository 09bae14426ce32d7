"""Where floats enter the user's arithmetic, and whether a failure may rest on their rounding."""

from __future__ import annotations

import math
import numbers
import random
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from fractions import Fraction
from types import FrameType
from typing import Any

from pbverify.engines.inputs import numbers as numbers_of
from pbverify.engines.inputs import with_numbers
from pbverify.model.instance import INPUTS, Instance
from pbverify.user.code import UserCode
from pbverify.user.comparisons import Comparison
from pbverify.user.own_files import is_ours, line_at

_RATIONAL_FILES = {Fraction.__abs__.__code__.co_filename, numbers.Rational.__float__.__code__.co_filename}
_CLOSE = 1e-12  # thousands of times the error of one rounding
_RESCALINGS = 40


@dataclass
class Floats:
    """`line` is the first at which a float met an exact number, and `close` the first with a near tie."""

    line: str | None = None
    close: str | None = None

    def weigh(self, comparisons: Sequence[Comparison], instance: Instance) -> None:
        """Take in the comparisons of floats. An exact tie counts only in the last, which mostly decides."""
        unit = max(instance.graph.edges.values())
        for made in comparisons:
            if _is_float(made.left) or _is_float(made.right):
                tie = made is comparisons[-1] and bool(made.left)
                self.meet(made.left, made.right, (made.file, made.line), unit, tie=tie)

    def meet(self, x: Any, y: Any, place: tuple[str, int], unit: Fraction | int = 0, *, tie: bool) -> None:
        self.line = self.line or line_at(*place)
        if not self.close and close(x, y, unit) and (tie or x != y):
            self.close = line_at(*place)


def close(x: Any, y: Any, unit: Fraction | int = 0) -> bool:
    """Whether rounding, of these two numbers or of ones of the size `unit`, could account for their gap."""
    with suppress(TypeError, OverflowError):
        return math.isclose(x, y, rel_tol=_CLOSE, abs_tol=_CLOSE * unit)
    return False


@contextmanager
def watching_floats(code: UserCode) -> Iterator[Floats]:
    """Notices where the user's code, or a library for it, makes a rational a float or mixes the two."""
    floats = Floats()

    def watch(frame: FrameType, event: str, _: object) -> None:
        if event != "call" or frame.f_code.co_filename not in _RATIONAL_FILES:
            return
        operands = [frame.f_locals[name] for name in frame.f_code.co_varnames[: frame.f_code.co_argcount]]
        if frame.f_code.co_name == "__float__" or any(map(_is_float, operands)):
            caller: FrameType | None = frame
            while caller and not code.owns(caller.f_code):
                caller = None if is_ours(caller) else caller.f_back  # our own floats only guide
            if caller:
                pair = (*operands, None)[:2]
                floats.meet(pair[0], pair[1], (caller.f_code.co_filename, caller.f_lineno), tie=False)

    previous = sys.getprofile()
    sys.setprofile(watch)
    try:
        yield floats
    finally:
        sys.setprofile(previous)


def rescaled(instance: Instance) -> Iterator[Instance]:
    """`instance` in slightly other units. That keeps every tie, and rounds every float anew."""
    rng, values = random.Random(0), numbers_of(instance, INPUTS)
    for _ in range(_RESCALINGS):
        unit = 1 + Fraction(rng.randint(1, 10**6), 3**27)
        yield with_numbers(instance, {slot: value * unit for slot, value in values.items()})


def _is_float(value: Any) -> bool:
    return (
        isinstance(value, numbers.Real) and not isinstance(value, numbers.Rational) and math.isfinite(value)
    )
