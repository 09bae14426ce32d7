"""The one way in which the user's code travels: by value, in the same pickle as whatever holds it.

Functions, classes and modules of the user's are copied as they are now, with the values that they refer to.
Everything else goes by name. Only public names of cloudpickle are used.
"""

from __future__ import annotations

import decimal
import dis
import functools
import io
import pickle
import re
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib.util import find_spec, resolve_name
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any, TypeVar

import cloudpickle

from pbverify.trusted.purity import CopiedModule
from pbverify.trusted.rule import Recurrence
from pbverify.user.own_files import is_users, is_users_module
from pbverify.user.syntax import nested

_CACHED = type(functools.cache(len))
_MACHINERY = ("__builtins__", "__cached__", "__loader__", "__spec__", "__warningregistry__")
_CLASS_ID = re.compile("[0-9a-f]{32}")

# Loading, copying and tracing the user's code change what all threads share, so threads take turns.
one_thread = threading.RLock()


class Uncopyable(Exception):
    """The message says which value cannot be pickled."""


class Copy:
    """`value` as bytes for `restore`, with what was met on the way.

    `libraries` names the packages that went by name. `class_ids` are random, and differ from run to run.
    """

    def __init__(self, value: object) -> None:
        with one_thread:
            try:
                pickler = _Pickler(careful=False).run(value)
            except Uncopyable:  # a module may hold a lock or a connection that the claim never uses
                pickler = _Pickler(careful=True).run(value)
        self.pickled = pickler.buffer.getvalue()
        self.functions, self._caches = pickler.functions, pickler.caches
        self.libraries, self.class_ids = pickler.libraries, pickler.class_ids

    def clear_caches(self) -> None:
        """Empty each `functools.cache` of the original, as it is in the copy."""
        for cached in self._caches:
            cached.cache_clear()


def restore(pickled: bytes) -> Any:
    """The copied value. In this process, the user's modules from then on are those that came with it."""
    earlier = {name for name, module in list(sys.modules.items()) if is_users_module(module)}
    for name in earlier - {"__main__"}:
        del sys.modules[name]
    unpickler = pickle.Unpickler(io.BytesIO(pickled))
    value = unpickler.load()
    decimal.setcontext(unpickler.load())
    while modules := unpickler.load():
        sys.modules.update(modules)
    return value


class _Module(CopiedModule):
    """The copy of a module. Unlike a real one, it can share its names with the copies of its functions."""

    def __init__(self, function: FunctionType) -> None:
        self.__dict__ = function.__globals__
        self.__spec__ = None


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    """If `careful`, it leaves out what cannot be copied of a module. If `shallow`, it skips modules."""

    def __init__(self, *, careful: bool, shallow: bool = False) -> None:
        self.buffer = io.BytesIO()
        super().__init__(self.buffer)
        self.careful, self.shallow = careful, shallow
        self.functions: list[FunctionType] = []
        self.caches: list[Any] = []
        self.libraries: set[str] = set()
        self.class_ids: set[str] = set()
        self.cells: dict[int, CellType] = {}
        self.imported: dict[str, object] = {}  # the user's modules that functions import as they run

    def run(self, value: object) -> _Pickler:
        sent: set[str] = set()
        try:
            self.dump(value)
            self.dump(_decimal_context())
            while not self.shallow and (names := sorted(self.imported.keys() - sent)):
                self.dump({name: self.imported[name] for name in names})
                sent.update(names)
            self.dump(None)
        except MemoryError:
            raise
        except Exception as error:
            raise Uncopyable(error) from None
        return self

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, CodeType):  # cloudpickle blanks the file name, and messages need it
            return _code, (*self.dispatch_table[CodeType](value), value.co_filename)
        if isinstance(value, ModuleType | _Module):
            return self._reduce_module(value)
        if isinstance(value, Recurrence) and (library := _library_with(value, value.__wrapped__.__module__)):
            return getattr, (library, value.__name__)  # a copy would have ties of its own
        if not isinstance(value, FunctionType | type | TypeVar | _CACHED):
            return NotImplemented
        name = getattr(value, "__module__", None) or ""
        if not (is_own := is_users_module(sys.modules.get(name))):
            self.libraries.add(name.partition(".")[0])
        if isinstance(value, _CACHED):
            self.caches.append(value)
            if _library_with(value, name):
                return NotImplemented
            return _cached, (value.__wrapped__, value.cache_parameters())
        if isinstance(value, FunctionType):
            self.functions.append(value)
            if is_users(value.__code__.co_filename) or value.__globals__.get("__name__") == "__main__":
                self._import_for(value)
        with _by_value(name if is_own else None):
            is_variable = isinstance(value, TypeVar)
            reduced = self.dispatch_table[TypeVar](value) if is_variable else super().reducer_override(value)
        if not isinstance(reduced, tuple):
            return reduced
        self.class_ids.update(x for x in reduced[1] if isinstance(x, str) and _CLASS_ID.fullmatch(x))
        return reduced[0], tuple(self._shared(value, x) for x in reduced[1]), *reduced[2:]

    def _shared(self, function: Any, part: Any) -> Any:
        """cloudpickle gives each function new cells, so copies would not share their `nonlocal` variables."""
        if not (isinstance(part, tuple) and part and isinstance(part[0], CellType)):
            return part
        return tuple(map(self.cells.setdefault, map(id, function.__closure__), part))

    def _reduce_module(self, module: Any) -> Any:
        if not is_users_module(module):
            self.libraries.add(module.__name__.partition(".")[0])
            return NotImplemented
        if self.shallow:
            return tuple, ()
        names = {name: value for name, value in vars(module).items() if name not in _MACHINERY}
        if "__path__" in names:
            names["__path__"] = list(names["__path__"])
        for name, value in list(names.items()) if self.careful else ():
            try:
                _Pickler(careful=False, shallow=True).run(value)
            except Uncopyable as error:
                names[name] = _LeftOut(f"{module.__name__}.{name} cannot be copied to a worker: {error}")
        return _Module, (FunctionType((lambda: None).__code__, vars(module)),), names

    def _import_for(self, function: FunctionType) -> None:
        """Import now what the function would import of the user's as it runs, so that it travels too."""
        for relative, members in _imports(function.__code__):
            with suppress(Exception):  # the function will meet the failure itself, and may expect it
                name = resolve_name(relative, function.__globals__.get("__package__"))
                if not _is_users_package(top := name.partition(".")[0]):
                    self.libraries.add(top)
                    continue
                __import__(name, fromlist=members)
                packages = [name.rsplit(".", cut)[0] for cut in range(name.count(".") + 1)]
                self.imported.update({package: sys.modules[package] for package in packages})


class _LeftOut:
    """Stands for a value that could not be copied. Any use of it fails, with the reason."""

    def __init__(self, why: str) -> None:
        self._why = why

    def _fail(self, *_: object, **__: object) -> Any:
        raise Uncopyable(self._why)

    def __reduce__(self) -> tuple[type, tuple[str]]:
        return _LeftOut, (self._why,)

    __getattr__ = __call__ = __bool__ = __eq__ = __iter__ = __getitem__ = __enter__ = __exit__ = _fail


@contextmanager
def _by_value(name: str | None) -> Iterator[None]:
    """cloudpickle's list of modules to copy belongs to the whole process, so it is left as it was found."""
    if name is None or name in cloudpickle.list_registry_pickle_by_value():
        yield
        return
    cloudpickle.register_pickle_by_value(module := ModuleType(name))
    try:
        yield
    finally:
        cloudpickle.unregister_pickle_by_value(module)


def _decimal_context() -> decimal.Context:
    """It decides what her arithmetic on decimals gives. Its flags do not, and change as code runs."""
    context = decimal.getcontext().copy()
    context.clear_flags()
    return context


def _library_with(value: object, name: str) -> ModuleType | None:
    """The module `name`, if it has `value` under the value's own name and is not the user's."""
    home = sys.modules.get(name) if name != "__main__" else None
    has_it = getattr(home, getattr(value, "__name__", ""), None) is value
    return home if has_it and not is_users_module(home) else None


def _is_users_package(name: str) -> bool:
    if name in sys.modules:
        return name != "__main__" and is_users_module(sys.modules[name])
    spec = find_spec(name)
    if spec and spec.origin:
        return spec.origin.endswith(".py") and is_users(spec.origin)
    return any(map(is_users, (spec and spec.submodule_search_locations) or ()))


@functools.lru_cache(maxsize=4096)
def _imports(code: CodeType) -> list[tuple[str, tuple[str, ...]]]:
    """The module and members of each import statement, and the literals that `import_module` may be given."""
    found: list[tuple[str, tuple[str, ...]]] = []
    for inner in nested(code):
        steps = [step for step in dis.get_instructions(inner) if step.opname != "EXTENDED_ARG"]
        for level, members, step in zip(steps, steps[1:], steps[2:], strict=False):
            if step.opname == "IMPORT_NAME":
                found.append(("." * level.argval + step.argval, members.argval or ()))
        if {"import_module", "__import__"} & set(inner.co_names):
            found += [(text, ()) for text in inner.co_consts if isinstance(text, str)]
    return found


def _code(build: Callable[..., CodeType], parts: tuple[Any, ...], file: str) -> CodeType:
    return build(*parts).replace(co_filename=file)


def _cached(function: FunctionType, parameters: dict[str, Any]) -> object:
    return functools.lru_cache(**parameters)(function)
