"""What a rule's code is and reads, alike in every process: a copy that differs in it is another rule."""

from __future__ import annotations

import hashlib
from contextlib import suppress
from numbers import Number
from operator import attrgetter
from types import CodeType, FunctionType
from typing import Any

from pbverify.trusted.branches import Untraceable
from pbverify.trusted.purity import State
from pbverify.trusted.rule import Rule
from pbverify.wording import any_length


class Fingerprint:
    """`digest` ignores which equal containers are one, and the order of a set, since a copy keeps neither.

    It heeds which functions are one, as they share their ties. It is empty for a rule that cannot be traced.
    """

    def __init__(self, rule: Rule) -> None:
        self.digest, self.has_set = "", False
        roots = rule.function, rule.agent, rule.factor
        with suppress(Untraceable), any_length():
            self._parts = State(*roots).parts
            self.digest = self._of(roots, {}, ())

    def _of(self, x: Any, functions: dict[int, int], within: tuple[int, ...]) -> str:
        """`functions` numbers those met so far, and `within` has what leads to `x`, all by id."""
        if isinstance(x, Number | str | bytes | range | attrgetter):
            return repr(float(x) if isinstance(x, float) else x)  # numpy's own repr has options
        if id(x) in functions:
            return f"function {functions[id(x)]}"
        if id(x) in within:
            return f"level {within.index(id(x))}"
        if callable(x) or (isinstance(x, CodeType) and {"argmin", "argmax"} & set(x.co_names)):
            functions[id(x)] = len(functions)
        parts, within = self._parts_of(x), (*within, id(x))
        if isinstance(x, set | frozenset):
            parts = sorted(parts, key=lambda part: self._of(part, dict(functions), within))
            self.has_set |= len(x) > 1 and id(x) in self._parts
        name = type(x).__name__, getattr(x, "__module__", None), getattr(x, "__name__", None)
        described = [self._of(part, functions, within) for part in parts]
        return hashlib.sha256(repr((name, described)).encode()).hexdigest()

    def _parts_of(self, x: Any) -> list[Any]:
        if isinstance(x, CodeType):
            return [x.co_code, x.co_exceptiontable, x.co_names, x.co_varnames, x.co_consts]
        if isinstance(x, tuple | frozenset):
            return list(x)
        parts = self._parts.get(id(x), [])  # none for a function of Python's or ours, which its name tells
        return [x.__code__, *parts] if parts and isinstance(x, FunctionType) else parts
