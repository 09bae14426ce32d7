"""A user's function with the code and data that it refers to."""

from __future__ import annotations

import dis
import functools
import inspect
import io
import os
import pickle
import random
import sys
import traceback
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from types import CodeType, FrameType, FunctionType, ModuleType
from typing import Any

import cloudpickle

from pbverify.errors import InputError
from pbverify.user.own_files import is_users, lies_in, line_at

_CACHED = type(functools.cache(len))
_TYPE_TESTS = ("type", "id")


class UserCode:
    """Pickles by value, with the modules beside its file, so that a worker needs none of the user's files."""

    def __init__(self, function: FunctionType) -> None:
        self.function = function
        self._code: CodeType = getattr(inspect.unwrap(function), "__code__", function.__code__)
        self.file = self._code.co_filename
        self.place = f"{os.path.basename(self.file)}:{self._code.co_firstlineno}"

    def __reduce__(self) -> tuple[Callable[[bytes], UserCode], tuple[bytes]]:
        return _restore, (self._pickled(),)

    def state(self) -> object:
        return self._pickled(), random.getstate()

    def blind_spot(self) -> str | None:
        for function in self._functions:
            for what, line in _identity_tests(function.__code__):
                where = line_at(function.__code__.co_filename, line)
                return f"{what}, which may tell a traced cost from a plain one, at {where}"
        return None

    @contextmanager
    def overriding(self, builtins: Mapping[str, object]) -> Iterator[None]:
        spaces = {id(function.__globals__): function.__globals__ for function in self._functions}
        added = [(space, name) for space in spaces.values() for name in builtins if name not in space]
        for space, name in added:
            space[name] = builtins[name]
        self._clear_caches()
        try:
            yield
        finally:
            for space, name in added:
                space.pop(name, None)
            self._clear_caches()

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

    def owns(self, code: CodeType) -> bool:
        return code.co_filename == self.file or is_users(code.co_filename)

    def _innermost(self, frames: Iterable[tuple[FrameType, int]]) -> str:
        """The first of `frames` that is the user's, else the function's own first line."""
        for frame, line in frames:
            if self.owns(frame.f_code):
                return line_at(frame.f_code.co_filename, line)
        return self.place

    def _clear_caches(self) -> None:
        """A traced run must not be answered from a plain one, nor the other way round."""
        for value in self._callables:
            if isinstance(value, _CACHED):
                value.cache_clear()

    @property
    def _functions(self) -> list[FunctionType]:
        return [f for f in self._callables if isinstance(f, FunctionType) and self.owns(f.__code__)]

    @functools.cached_property
    def _callables(self) -> list[object]:
        found: list[object] = []
        self._pickled(found)
        return found

    @functools.cached_property
    def _modules(self) -> list[ModuleType]:
        folder = os.path.dirname(os.path.abspath(self.file))
        return [
            module
            for name, module in list(sys.modules.items())
            if lies_in(module, folder) and module.__name__ == name
        ]

    def _pickled(self, met: list[object] | None = None) -> bytes:
        registered = cloudpickle.list_registry_pickle_by_value()
        added = [m for m in self._modules if m.__name__ not in registered and m.__name__ in sys.modules]
        for module in added:
            cloudpickle.register_pickle_by_value(module)
        try:
            _Pickler(buffer := io.BytesIO(), [] if met is None else met).dump(self.function)
        except (pickle.PicklingError, TypeError, RecursionError) as error:
            name = self.function.__name__
            raise InputError(f"{self.place}: {name} uses a value that cannot be copied: {error}") from None
        finally:
            for module in added:
                cloudpickle.unregister_pickle_by_value(module)
        return buffer.getvalue()


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    """Lists the functions that it meets, and copies one under `functools.cache` without the cache."""

    def __init__(self, file: io.BytesIO, met: list[object]) -> None:
        super().__init__(file)
        self.met = met

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, FunctionType | _CACHED):
            self.met.append(value)
        if isinstance(value, _CACHED) and isinstance(value.__wrapped__, FunctionType):
            return _cached, (value.__wrapped__, value.cache_parameters())
        if isinstance(value, CodeType):  # cloudpickle blanks the file name, and messages need it
            build, parts = self.dispatch_table[CodeType](value)
            return build, tuple(value.co_filename if part == "<dynamic-code>" else part for part in parts)
        return super().reducer_override(value)


def _restore(pickled: bytes) -> UserCode:
    return UserCode(pickle.loads(pickled))


def _cached(function: FunctionType, parameters: dict[str, Any]) -> object:
    return functools.lru_cache(**parameters)(function)


def _identity_tests(code: CodeType) -> Iterator[tuple[str, int | None]]:
    """Uses of `type`, `id` and `is`, the only operations on a number that it cannot itself observe."""
    after_constant = False
    for step in dis.get_instructions(code):
        line = step.positions.lineno if step.positions else None
        if step.opname in ("LOAD_GLOBAL", "LOAD_NAME") and step.argval in _TYPE_TESTS:
            yield f"{step.argval}()", line
        elif step.opname == "LOAD_ATTR" and step.argval == "__class__":
            yield "__class__", line
        elif step.opname == "IS_OP" and not after_constant:
            yield "`is` (use ==)", line
        after_constant = step.opname == "LOAD_CONST"
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _identity_tests(constant)
