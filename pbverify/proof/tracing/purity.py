"""A trace calls a function once for all nodes, so the function must depend on its argument alone."""

from __future__ import annotations

import builtins
import dis
import functools
import operator
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from types import BuiltinFunctionType, CodeType, FunctionType, MethodType, ModuleType
from typing import Any

from pbverify.proof.tracing.branches import Untraceable
from pbverify.rules.recurrence import Recurrence

_PURE_MODULES = {
    "math",
    "fractions",
    "operator",
    "_operator",
    "functools",
    "_functools",
    "itertools",
    "typing",
    "pbverify.model.numbers",
}
_PURE_BUILTINS = {
    *("abs", "all", "any", "bool", "dict", "enumerate", "filter", "float", "frozenset", "int", "iter", "len"),
    *("list", "map", "max", "min", "next", "pow", "print", "range", "reversed", "round", "set", "sorted"),
    *("str", "sum", "tuple", "zip", "divmod", "isinstance"),
}
_IDENTITY_TESTS = {"is_", "is_not"}
_ATOMS = (int, float, str, bytes, Fraction, Decimal, range, operator.attrgetter, type(None))


class Opaque:
    """A value of the trace's own, which never changes."""

    __slots__ = ()


def snapshot(function: object) -> list[object]:
    """All that `function` can reach, in a form that differs once any of it has changed."""
    walk = _Walk()
    walk.visit(function, ())
    return walk.seen


class _Walk:
    def __init__(self) -> None:
        self.seen: list[object] = []
        self._visited: set[tuple[int, tuple[str, ...]]] = set()
        self._code: CodeType | None = None

    def visit(self, value: Any, names: tuple[str, ...]) -> None:
        """`names` are the attributes that the code at hand mentions."""
        self.seen.append(_Same(value))
        key = id(value), names if isinstance(value, ModuleType) else ()
        if isinstance(value, (*_ATOMS, Opaque, Recurrence)) or key in self._visited:
            return
        self._visited.add(key)
        if isinstance(value, FunctionType) and value.__module__ not in _PURE_MODULES:
            outer, self._code = self._code, value.__code__
            names = _names(value.__code__)
            for part in _parts_of_function(value, names):
                self.visit(part, names)
            self._code = outer
        else:
            parts = self._parts(value, names)
            self.seen.append(len(parts))
            for part in parts:
                self.visit(part, names)

    def _parts(self, value: Any, names: tuple[str, ...]) -> list[Any]:
        if type(value) in (tuple, list, set, frozenset):
            return list(value)
        if type(value) is dict:
            return [*value, *value.values()]
        if isinstance(value, functools.partial):
            return [value.func, value.args, value.keywords]
        if isinstance(value, ModuleType):
            return [getattr(value, name) for name in names if name in dir(value)]
        if isinstance(value, MethodType):
            return [value.__func__, value.__self__]
        name, module = getattr(value, "__name__", type(value).__name__), getattr(value, "__module__", None)
        if isinstance(value, BuiltinFunctionType | FunctionType | type):
            if module in _PURE_MODULES and name not in _IDENTITY_TESTS:
                return []
            if (module == "builtins" and name in _PURE_BUILTINS) or (
                isinstance(value, type) and issubclass(value, Exception)
            ):
                return []
        lines = [(self._code.co_filename, self._code.co_firstlineno)] if self._code else []
        raise Untraceable(f"the use of {name}, which may have a state or look at more than a value", *lines)


class _Same:
    """Compares by identity, and keeps its value alive."""

    def __init__(self, value: object) -> None:
        self.value = value

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and self.value is other.value


def _parts_of_function(function: FunctionType, names: tuple[str, ...]) -> Iterator[Any]:
    for cell in function.__closure__ or ():
        try:
            yield cell.cell_contents
        except ValueError:  # not yet assigned
            yield None
    yield from (function.__defaults__, function.__kwdefaults__)
    yield from (value for name, value in vars(function).items() if name in names)
    for name in _globals(function.__code__):
        yield function.__globals__.get(name, vars(builtins).get(name))


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _instructions(constant)


@functools.lru_cache(maxsize=1024)
def _globals(code: CodeType) -> tuple[str, ...]:
    return tuple(
        dict.fromkeys(i.argval for i in _instructions(code) if i.opname.endswith(("_GLOBAL", "_NAME")))
    )


@functools.lru_cache(maxsize=1024)
def _names(code: CodeType) -> tuple[str, ...]:
    names = []
    for step in _instructions(code):
        name = step.argval if step.opcode in dis.hasname else ""
        if step.opname.startswith("IMPORT") or name.startswith("__") or step.opname == "STORE_ATTR":
            what = (
                "an import in a function" if "IMPORT" in step.opname else f"the use of the attribute {name}"
            )
            raise Untraceable(what, (code.co_filename, (step.positions and step.positions.lineno) or 0))
        names.append(name)
    return tuple(dict.fromkeys(names))
