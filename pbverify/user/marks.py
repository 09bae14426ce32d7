"""How a decorator marks a function, and how the claim is got from the mark."""

from __future__ import annotations

from collections.abc import Callable
from contextvars import ContextVar
from types import FunctionType
from typing import Any

from pbverify.claims import Claim
from pbverify.errors import InputError
from pbverify.model.numbers import shown

_MARK = "__pbverify__"

# While a file loads, the functions that it decorates, in order.
decorated: ContextVar[list[FunctionType] | None] = ContextVar("decorated", default=None)


def mark(function: FunctionType, make: Callable[[FunctionType], Claim]) -> FunctionType:
    """`make` runs only for a check, so that importing a user's file loads no engine.

    A function that makes a claim already keeps it, and a copy of it makes the new one.
    """
    if mark_of(function):
        copy = FunctionType(function.__code__, function.__globals__, None, None, function.__closure__)
        copy.__defaults__, copy.__kwdefaults__ = function.__defaults__, function.__kwdefaults__
        copy.__name__, copy.__qualname__, copy.__doc__ = (
            function.__name__,
            function.__qualname__,
            function.__doc__,
        )
        vars(copy).update(vars(function))
        function = copy
    setattr(function, _MARK, make)
    if (functions := decorated.get()) is not None:
        functions.append(function)
    return function


def mark_of(function: FunctionType) -> Callable[[FunctionType], Claim] | None:
    return getattr(function, _MARK, None)


def claim_of(function: Callable[..., Any]) -> Claim:
    """The claim that a decorated function makes, with the engines that check it."""
    if not isinstance(function, FunctionType) or not hasattr(function, _MARK):
        name = getattr(function, "__name__", shown(function))
        raise InputError(
            f"{name} makes no claim: decorate it with @variant, @edge_variant, @claim or their like"
        )
    claim: Claim = getattr(function, _MARK)(function)
    return claim
