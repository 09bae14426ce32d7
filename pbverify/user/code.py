"""A user's function with the code and data that it refers to."""

from __future__ import annotations

import functools
import inspect
import random
import sys
import traceback
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from types import CodeType, FrameType, FunctionType

from pbverify.errors import InputError
from pbverify.user.copying import Copy, Uncopyable
from pbverify.user.own_files import is_users, line_at
from pbverify.user.syntax import identity_tests, may_have_lost_asserts, nested
from pbverify.wording import place_of


class UserCode:
    """Any plain function, with all of the user's functions that it can reach."""

    def __init__(self, function: FunctionType) -> None:
        self.function = function
        self._code: CodeType = getattr(inspect.unwrap(function), "__code__", function.__code__)
        self.file = self._code.co_filename
        self.place = place_of(self.file, self._code.co_firstlineno)
        if sys.flags.optimize:
            self._insist_on_asserts()

    def __reduce__(self) -> tuple[type[UserCode], tuple[FunctionType]]:
        return UserCode, (self.function,)

    def state(self) -> object:
        return self._copy().pickled, random.getstate()

    def blind_spot(self) -> str | None:
        for function in self.functions:
            for what, line in identity_tests(function.__code__):
                where = line_at(function.__code__.co_filename, line)
                return f"{what}, which may tell a traced cost from a plain one, at {where}"
        return None

    @contextmanager
    def overriding(self, builtins: Mapping[str, object]) -> Iterator[None]:
        spaces = {id(function.__globals__): function.__globals__ for function in self.functions}
        added = [(space, name) for space in spaces.values() for name in builtins if name not in space]
        for space, name in added:
            space[name] = builtins[name]
        self._met.clear_caches()  # a traced run must not be answered from a plain one, nor the reverse
        try:
            yield
        finally:
            for space, name in added:
                space.pop(name, None)
            self._met.clear_caches()

    def running_line(self) -> str:
        stack = list(traceback.walk_stack(sys._getframe()))
        calls = [i for i, (frame, _) in enumerate(stack) if frame.f_code is self.function.__code__]
        return self._innermost(stack[: calls[-1] + 1] if calls else [])

    def failing_line(self, error: BaseException) -> str:
        """The innermost line of the user's code that `error` passed through."""
        return self._innermost(reversed(list(traceback.walk_tb(error.__traceback__))))

    def returning_line(self, call: Callable[[], object]) -> str:
        """The line at which the function returns when `call` runs it."""
        lines = [self._code.co_firstlineno]

        def watch(frame: FrameType, event: str, _: object) -> None:
            if event == "return" and frame.f_code is self._code:
                lines.append(frame.f_lineno)

        previous = sys.getprofile()
        sys.setprofile(watch)
        try:
            call()
        finally:
            sys.setprofile(previous)
        return line_at(self.file, lines[-1])

    def reaches(self, file: str, line: int) -> bool:
        """Whether that line is in a function of the user's, and not in a script that called on us."""
        if file == self.file or not self.owns_file(file):
            return file == self.file
        codes = (f.__code__ for f in self.functions if f.__code__.co_filename == file)
        return any(x == line for code in codes for inner in nested(code) for *_, x in inner.co_lines())

    def owns(self, code: CodeType) -> bool:
        return self.owns_file(code.co_filename)

    def owns_file(self, file: str) -> bool:
        return file == self.file or is_users(file)

    def _innermost(self, frames: Iterable[tuple[FrameType, int]]) -> str:
        """The first of `frames` that is the user's, else the function's own first line."""
        for frame, line in frames:
            if self.owns(frame.f_code):
                return line_at(frame.f_code.co_filename, line)
        return self.place

    @property
    def functions(self) -> list[FunctionType]:
        return [function for function in self._met.functions if self.owns(function.__code__)]

    @functools.cached_property
    def _met(self) -> Copy:
        return self._copy()

    def _copy(self) -> Copy:
        try:
            return Copy(self.function)
        except Uncopyable as error:
            name = self.function.__name__
            raise InputError(f"{self.place}: {name} uses a value that cannot be copied: {error}") from None

    def _insist_on_asserts(self) -> None:
        for code in (function.__code__ for function in self.functions):
            if may_have_lost_asserts(code):
                raise InputError(
                    f"{place_of(code.co_filename, code.co_firstlineno)}: -O or PYTHONOPTIMIZE drops "
                    f"any `assert` in {code.co_name}, so a false claim could pass; run Python without it"
                )


def code_of(call: object) -> UserCode | None:
    """The code behind a function, a recurrence or a `partial`, unless it is our own."""
    while not isinstance(call, FunctionType):
        call = call.func if isinstance(call, functools.partial) else inspect.unwrap(call)  # type: ignore[arg-type]
    return None if str(call.__module__).startswith("pbverify.trusted") else UserCode(call)
