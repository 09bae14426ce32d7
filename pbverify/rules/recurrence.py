"""Recurrences, and what the run and the trace of a rule have in common."""

from __future__ import annotations

import sys
from collections.abc import Callable
from functools import lru_cache
from itertools import islice
from types import CodeType, FunctionType
from typing import Any

from pbverify.errors import InputError
from pbverify.model.numbers import shown


class RuleError(Exception):
    """A rule makes no sense here. If it returned something wrong, `again` repeats that call."""

    def __init__(self, message: str, again: Callable[[], object] | None = None) -> None:
        super().__init__(message)
        self.again = again


class NodeLike:
    """A node as a rule sees it, in a run or in a trace."""

    __slots__ = ()

    def _value(self, recurrence: Recurrence) -> Any:
        raise NotImplementedError


class Recurrence:
    """A function of a node that is worked out once at each node, from the target back."""

    def __init__(self, function: Any) -> None:
        self.__wrapped__, self.__name__, self.__doc__ = function, function.__name__, function.__doc__

    def __call__(self, node: Any) -> Any:
        if not isinstance(node, NodeLike):
            raise RuleError(f"{self.__name__} takes a node, such as v or e.head")
        return node._value(self)


def recurrence(function: Callable[[Any], Any], /) -> Callable[[Any], Any]:
    """Define a number or a truth value at each node `v`, from the values at its successors.

    It need only have a value where it is used.
    """
    return Recurrence(of_one_argument(function, "a node"))


def of_one_argument(function: object, what: str, name: str = "") -> FunctionType:
    import inspect

    if not isinstance(function, FunctionType):
        raise InputError(f"{shown(function)} is not a plain function, and options go by keyword")
    try:
        inspect.signature(function, follow_wrapped=False).bind(what)
    except TypeError:
        raise InputError(f"{name or function.__name__} must take one argument: {what}") from None
    return function


def choice_name(kind: str) -> str:
    """Names the `argmin` or `argmax` whose method asks. Each call in the source breaks its own ties."""
    caller = sys._getframe(2)
    return _site(kind, caller.f_code, caller.f_lasti)


@lru_cache(maxsize=1024)
def _site(kind: str, code: CodeType, instruction: int) -> str:
    _, line, _, column = next(islice(code.co_positions(), instruction // 2, None))
    return f"{kind} in {code.co_name} at {line}:{instruction if column is None else column}"
