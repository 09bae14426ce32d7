"""Load the claims of a user's file."""

from __future__ import annotations

import ast
import gc
import os
import sys
import traceback
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, redirect_stdout
from contextvars import ContextVar
from dataclasses import replace
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

from pbverify.claims import Claim
from pbverify.errors import InputError
from pbverify.files.decoding import marked_encoding
from pbverify.trusted.rule import Recurrence
from pbverify.user.copying import one_thread
from pbverify.user.marks import claim_of, decorated
from pbverify.user.own_files import is_users, is_users_module, line_at

_loading: ContextVar[tuple[str, ...]] = ContextVar("files that are loading", default=())


def load_claims(path: str | Path) -> list[Claim]:
    """Run the Python file at `path`, and return the claims of the functions that it decorates, in order.

    The file may import the modules beside it. None of them stays in `sys.modules`, so each load reads the
    present text.
    """
    file = os.path.abspath(path)
    if not os.path.isfile(file):
        raise InputError(f"{path}: {'this is not a file' if os.path.exists(file) else 'no such file'}")
    claims: dict[str, Claim] = {}
    functions, space = _run(file, str(path))
    names = {id(value): name for name, value in space.items()}  # the last name of each object
    for function in functions:
        claim = replace(claim_of(function), origin=file)
        if sum(other.__code__ is function.__code__ for other in functions) > 1:  # it makes several claims
            claim = replace(claim, name=names.get(id(function), claim.name))
        if claim.name in claims:
            first = claims[claim.name].place
            raise InputError(f"{claim.place}: a second claim is named {claim.name}; the first is at {first}")
        claims[claim.name] = claim
    for function, claim in zip(functions, claims.values(), strict=True):
        if "induction" in claim.engines and _is_hidden(function, space, functions):
            raise InputError(
                f"{claim.place}: {claim.name} is wrapped or replaced after it is made a claim, so its "
                "verdict would be about other code; put pbverify's decorator above all others"
            )
    if not claims:
        raise InputError(
            f"{path} makes no claim: decorate a function with @pb.claim, @pb.variant(...) or their like"
        )
    return list(claims.values())


def _is_hidden(function: FunctionType, space: dict[str, Any], claims: list[FunctionType]) -> bool:
    """Whether the file has other code under the name of `function`, or only a wrapper of it."""
    named = space.get(function.__qualname__, function)
    named = named.__wrapped__ if isinstance(named, Recurrence) else named
    if callable(named) and getattr(named, "__code__", None) is not function.__code__:
        return True
    known = [x for x in space.values() if isinstance(x, FunctionType)]
    cells = (cell for x in known if x not in claims for cell in x.__closure__ or ())
    held = (x for cell in cells for x in gc.get_referents(cell))  # a cell may be empty
    return function not in known and any(x is function for x in held)


def _run(file: str, path: str) -> tuple[list[FunctionType], dict[str, Any]]:
    """The decorated functions, and the file's globals."""
    module = ModuleType(f"pbverify_user_{Path(file).stem.replace('.', '_')}")
    module.__file__ = file
    if file in _loading.get():
        raise InputError('the file checks itself while it loads; put this under `if __name__ == "__main__":`')
    functions: list[FunctionType] = []
    token, outer = decorated.set(functions), _loading.set((*_loading.get(), file))
    try:
        with one_thread, _siblings(os.path.dirname(file)), redirect_stdout(sys.stderr):
            sys.modules[module.__name__] = module  # dataclasses look their module up
            exec(_compile(file, os.path.dirname(file)), vars(module))
    except KeyboardInterrupt:
        raise
    except BaseException as error:
        raise InputError(_failure(error, file, path)) from (None if isinstance(error, InputError) else error)
    finally:
        sys.modules.pop(module.__name__, None)
        decorated.reset(token)
        _loading.reset(outer)
    return functions, vars(module)


def _failure(error: BaseException, file: str, path: str) -> str:
    if isinstance(error, SyntaxError) and error.filename and error.lineno:
        return f"{line_at(error.filename, error.lineno)}: {error.msg}"
    frames = [(frame.f_code.co_filename, line) for frame, line in traceback.walk_tb(error.__traceback__)]
    places = [place for place in frames if place[0] == file or is_users(place[0])]
    where = line_at(*places[-1]) if places else path
    if isinstance(error, SystemExit):
        return f'{where}: the file exits while it loads; put this under `if __name__ == "__main__":`'
    kind = "" if isinstance(error, InputError) else f"{type(error).__name__}: "
    return f"{where}: {kind}{error}".removesuffix(": ")


def _compile(file: str, folder: str) -> CodeType:
    """From the source each time: a cached .pyc misses an edit that keeps the file's size and second.

    Its `assert` statements count even under `python -O`.
    """
    source = Path(file).read_bytes()
    if (encoding := marked_encoding(source)) not in (None, "UTF-8"):
        raise InputError(f"{Path(file).name} is {encoding}, which Python cannot run; save it as UTF-8")
    tree = ast.parse(source, file)
    for function in ast.walk(tree):
        for node in ast.walk(function) if isinstance(function, ast.FunctionDef) else ():
            if isinstance(node, ast.Import | ast.ImportFrom) and _imports_from(node, folder):
                problem = "import your own modules at the top of the file, so that they reach the workers"
                raise SyntaxError(problem, (file, node.lineno, 1, None))
    return compile(tree, file, "exec", dont_inherit=True, optimize=0)


def _imports_from(node: ast.Import | ast.ImportFrom, folder: str) -> bool:
    names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else [node.module or ""]
    return any(_sibling(name.partition(".")[0], folder) for name in names)


def _sibling(name: str, folder: str) -> bool:
    spec = PathFinder.find_spec(name, [folder]) if name else None
    return bool(spec and spec.origin and _source_in(spec.origin, folder))


def _source_in(file: str, folder: str) -> bool:
    return file.endswith(".py") and file.startswith(os.path.join(folder, "")) and is_users(file)


def _lies_in(module: ModuleType, folder: str) -> bool:
    if not is_users_module(module):
        return False
    places = [module.__file__] if getattr(module, "__file__", None) else module.__path__
    return all(str(place).startswith(os.path.join(folder, "")) for place in places)


@contextmanager
def _siblings(folder: str) -> Iterator[None]:
    """Within the block, the modules in `folder` can be imported, and are read afresh."""

    class Finder:
        @staticmethod
        def find_spec(name: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
            spec = PathFinder.find_spec(name, path)
            if spec and spec.origin and _source_in(spec.origin, folder):
                spec.loader = _FreshLoader(name, spec.origin)
            return spec

    def take() -> dict[str, ModuleType]:
        ours = [name for name, module in list(sys.modules.items()) if _lies_in(module, folder)]
        importable = [name for name in ours if name != "__main__" and _reachable(name, folder)]
        for names in (vars(sys.modules[name]) for name in importable):
            if "__path__" in names:  # that of a plain folder would look its parent up in sys.modules
                names["__path__"] = list(names["__path__"])
        return {name: sys.modules.pop(name) for name in importable}

    sys.path_importer_cache.pop(folder, None)  # its listing may be older than a new sibling
    hidden = take()
    sys.path.insert(0, folder)
    sys.meta_path.insert(sys.meta_path.index(PathFinder), Finder)
    try:
        yield
    finally:
        sys.meta_path.remove(Finder)
        if folder in sys.path:
            sys.path.remove(folder)
        take()
        sys.modules.update(hidden)


def _reachable(name: str, folder: str) -> bool:
    """Whether importing `name` from `folder` would find it, if only in a package without __init__.py."""
    return PathFinder.find_spec(name.partition(".")[0], [folder]) is not None


class _FreshLoader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        token = decorated.set(None)  # a sibling's claims are not the file's
        try:
            exec(_compile(self.path, os.path.dirname(self.path)), vars(module))
        finally:
            decorated.reset(token)
