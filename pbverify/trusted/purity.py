"""A trace calls a function once for all nodes, so the function must depend on its argument alone."""

from __future__ import annotations

import builtins
import dis
import functools
import operator
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from fractions import Fraction
from itertools import takewhile
from types import BuiltinFunctionType, CellType, CodeType, FunctionType, MethodType, ModuleType
from typing import Any, NamedTuple

from pbverify.trusted.branches import Line, Untraceable
from pbverify.trusted.rule import Recurrence, assume, recurrence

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
_CHANGE = "a function that changes something outside itself"
_IDENTITY_TESTS = {"is_", "is_not"}
_ATOMS = (int, float, str, bytes, Fraction, Decimal, range, operator.attrgetter, type(None))


class Opaque:
    """A value of the trace's own, which never changes."""

    __slots__ = ()


_MISSING = Opaque()


class CopiedModule:
    """Stands for a module of the user's in a worker."""


class _Use(NamedTuple):
    """A global or an enclosing function's variable is read, and then these attributes of it in a row."""

    name: str
    is_global: bool
    attributes: tuple[str, ...]
    line: Line


class State:
    """The containers and the closures' variables that `functions` can reach, as they are now.

    Whatever else it can reach must be unable to change, or it is refused. `parts` has what each reached
    object leads to, by its id.
    """

    def __init__(self, *functions: object) -> None:
        first = functions[0].func if isinstance(functions[0], functools.partial) else functions[0]
        code = getattr(first, "__code__", None)
        self._lines = [(code.co_filename, code.co_firstlineno)] if isinstance(code, CodeType) else []
        self._visited: dict[int, object] = {id(assume): assume}
        self._saved: list[tuple[Any, list[Any]]] = []
        self._globals: list[tuple[dict[str, Any], str]] = []
        self.asks_for_types, self.floats, self.parts = False, list[float](), dict[int, list[Any]]()
        self._visit(functions, self._lines)

    @contextmanager
    def replacing(self, replacement: Callable[[Any], Any]) -> Iterator[None]:
        """Within the block, the functions see each global and builtin as `replacement` makes it."""
        changed = []
        try:
            for space, name in self._globals:
                if (new := replacement(old := space.get(name, vars(builtins).get(name)))) is not old:
                    changed.append((space, name, {name: old} if name in space else {}))
                    space[name] = new
            yield
        finally:
            for space, name, before in changed:
                del space[name]
                space.update(before)

    def insist(self) -> None:
        """Refuse a change, and undo it: no stand-in may be left where a run would find it."""
        changed = [(box, old) for box, old in self._saved if [*map(id, _contents(box))] != [*map(id, old)]]
        for box, old in changed:
            _refill(box, old)
        if changed:
            raise Untraceable(_CHANGE, *self._lines)

    def _visit(self, value: Any, lines: list[Line]) -> None:
        self.floats += [value] if isinstance(value, float) else []
        if _is_atom(value) or isinstance(value, Opaque) or id(value) in self._visited:
            return
        self._visited[id(value)] = value
        self.asks_for_types |= value is isinstance
        if value is recurrence:
            raise Untraceable("a @recurrence that is defined inside a rule", *lines)
        if type(value) in (list, set, dict):
            self._saved.append((value, _contents(value)))
        if isinstance(value, FunctionType) and value.__globals__.get("__name__") not in _PURE_MODULES:
            parts = list(self._used_by(value, lines))
        else:
            parts = [(part, lines) for part in _parts(value, lines)]
        self.parts[id(value)] = [part for part, _ in parts]
        for part, at in parts:
            self._visit(part, at)

    def _used_by(self, function: FunctionType, lines: list[Line]) -> Iterator[tuple[Any, list[Line]]]:
        code, free = function.__code__, {}
        for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
            self._saved.append((cell, contents := _contents(cell)))
            free[name] = contents[0] if contents else _MISSING
        self.floats += _floats(code)
        for use in _uses(code, code.co_filename):
            value = function.__globals__.get(use.name, vars(builtins).get(use.name, _MISSING))
            value = value if use.is_global else free.get(use.name)
            self._globals += [(function.__globals__, use.name)] * use.is_global
            for attribute in use.attributes:
                if isinstance(value, ModuleType | CopiedModule):
                    value = getattr(value, attribute, _MISSING)
            yield value, [use.line, *lines]
        for part in (function.__defaults__, function.__kwdefaults__, *_attributes(function)):
            yield part, [(code.co_filename, code.co_firstlineno), *lines]


def _is_atom(value: object) -> bool:
    """A subclass of hers may have methods and attributes that hold a state."""
    home = type(value).__module__.partition(".")[0]
    return type(value) in _ATOMS or (isinstance(value, _ATOMS) and home in ("builtins", "numpy", "pbverify"))


def _parts(value: Any, lines: list[Line]) -> list[Any]:
    if type(value) in (tuple, list, set, frozenset, dict):
        return _contents(value)
    if isinstance(value, Recurrence):
        return [value.__wrapped__, *_attributes(value)]
    if isinstance(value, functools.partial):
        return [value.func, value.args, value.keywords, *_attributes(value)]
    if isinstance(value, MethodType):
        return [] if isinstance(value.__self__, Opaque) else [value.__func__, value.__self__]
    name = getattr(value, "__name__", type(value).__name__)
    module = name if isinstance(value, ModuleType) else getattr(value, "__module__", None)
    if isinstance(value, BuiltinFunctionType | FunctionType | ModuleType | type):
        if module in _PURE_MODULES and name not in _IDENTITY_TESTS:
            return []
        if (module == "builtins" and name in _PURE_BUILTINS) or (
            isinstance(value, type) and issubclass(value, Exception)
        ):
            return []
    raise Untraceable(f"the use of {name}, which may have a state or look at more than a value", *lines)


def _attributes(function: object) -> list[Any]:
    """What the user has set on it. Code that names any of the others is refused."""
    return [value for name, value in vars(function).items() if not name.startswith("__")]


def _contents(box: Any) -> list[Any]:
    if not isinstance(box, CellType):
        return [*box, *box.values()] if type(box) is dict else list(box)
    try:
        return [box.cell_contents]
    except ValueError:  # not yet assigned
        return []


def _refill(box: Any, contents: list[Any]) -> None:
    if isinstance(box, list):
        box[:] = contents
    elif not isinstance(box, CellType):
        box.clear()
        box.update(
            zip(contents, contents[len(contents) // 2 :], strict=False) if type(box) is dict else contents
        )
    elif contents:
        (box.cell_contents,) = contents
    else:
        del box.cell_contents


@functools.lru_cache(maxsize=1024)
def _uses(code: CodeType, file: str) -> tuple[_Use, ...]:
    """Also those of the functions within `code`. The cache needs the `file`, which `==` on code ignores."""
    steps, uses = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"], []
    for index, step in enumerate(steps):
        line = file, (step.positions and step.positions.lineno) or code.co_firstlineno
        if step.opname.startswith("IMPORT"):
            raise Untraceable("an import in a function", line)
        if step.opcode in dis.hasname and step.argval.startswith("__"):
            raise Untraceable(f"the use of the attribute {step.argval}", line)
        if step.opname == "IS_OP" and (step.is_jump_target or not _is_singleton(steps[index - 1])):
            raise Untraceable("`is` (use ==), which may tell a traced value from a plain one", line)
        if step.opname == "MATCH_CLASS":
            uses.append(_Use("isinstance", True, (), line))
        if step.opname in ("STORE_ATTR", "DELETE_ATTR", "STORE_GLOBAL", "DELETE_GLOBAL"):
            raise Untraceable(_CHANGE, line)
        if step.opname.endswith(("_GLOBAL", "_NAME", "_DEREF")):
            row = takewhile(lambda later: later.opname in ("LOAD_ATTR", "LOAD_METHOD"), steps[index + 1 :])
            uses.append(_Use(step.argval, "DEREF" not in step.opname, tuple(x.argval for x in row), line))
    inner = (constant for constant in code.co_consts if isinstance(constant, CodeType))
    return (*uses, *(use for constant in inner for use in _uses(constant, file)))


def _floats(constant: object) -> list[float]:
    inner = constant.co_consts if isinstance(constant, CodeType) else constant
    found = [x for part in inner for x in _floats(part)] if isinstance(inner, tuple | frozenset) else []
    return [constant] if isinstance(constant, float) else found


def _is_singleton(step: dis.Instruction) -> bool:
    return step.opname == "LOAD_CONST" and isinstance(step.argval, bool | None)
