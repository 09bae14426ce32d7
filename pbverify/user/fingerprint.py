"""What a rule's code is and reads, alike in every process: a copy that differs in it is another rule."""

from __future__ import annotations

import hashlib
from numbers import Number
from operator import attrgetter
from types import CodeType, FunctionType
from typing import Any

from pbverify.trusted.branches import Untraceable
from pbverify.trusted.purity import State
from pbverify.trusted.rule import Rule
from pbverify.wording import any_length


class Fingerprint:
    """`digest` ignores which equal objects are one, and the order of a set, since a copy keeps neither.

    It is empty for a rule that cannot be traced.
    """

    def __init__(self, rule: Rule) -> None:
        self.digest, self.has_set = "", False
        roots = rule.function, rule.agent, rule.factor
        try:
            self._parts = State(*roots).parts
        except Untraceable:
            return
        self._known: dict[int, tuple[object, str]] = {}
        with any_length():
            self.digest = self._of(roots)

    def _of(self, x: Any) -> str:
        if isinstance(x, Number | str | bytes | range | attrgetter):
            return repr(x)
        if id(x) not in self._known:
            name = f"{type(x).__name__} {getattr(x, '__module__', None)} {getattr(x, '__name__', None)}"
            self._known[id(x)] = x, name  # for where it leads to itself
            parts = [self._of(part) for part in self._parts_of(x)]
            if isinstance(x, set | frozenset):
                parts.sort()
                self.has_set |= len(x) > 1 and id(x) in self._parts
            self._known[id(x)] = x, hashlib.sha256(repr((name, parts)).encode()).hexdigest()
        return self._known[id(x)][1]

    def _parts_of(self, x: Any) -> list[Any]:
        if isinstance(x, CodeType):
            return [x.co_code, x.co_names, x.co_varnames, x.co_consts]
        if isinstance(x, tuple | frozenset):
            return list(x)
        parts = self._parts.get(id(x), [])  # none for a function of Python's or ours, which its name tells
        return [x.__code__, *parts] if parts and isinstance(x, FunctionType) else parts
