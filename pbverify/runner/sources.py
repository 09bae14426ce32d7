"""The user's own modules: finding those that a claim uses, and importing them from a copy in a worker."""

from __future__ import annotations

import ast
import os
import sys
import sysconfig
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import resolve_name, spec_from_file_location
from pathlib import Path
from typing import Any

PACKAGE = Path(__file__).parent.parent
_INSTALLED = (f"{PACKAGE}{os.sep}", sysconfig.get_path("stdlib") + os.sep)


@dataclass(frozen=True)
class Source:
    path: str
    text: bytes


@dataclass
class Sources:
    """Local modules by name, and the state of all else that their code names.

    `stamps` covers installed libraries, and the files and environment variables named by string literals.
    `folders` are searched for modules that are not imported yet.
    """

    folders: list[str] = field(default_factory=list)
    modules: dict[str, Source] = field(default_factory=dict)
    stamps: dict[str, object] = field(default_factory=dict)
    _seen: set[str] = field(default_factory=set)

    def add_script(self, path: str) -> None:
        """Note a file that workers do not import by name, and add what it imports."""
        path = os.path.abspath(path)
        if path not in self.stamps and _is_local(path):
            with suppress(OSError):
                source = Source(path, Path(path).read_bytes())
                self.stamps[path] = source.text
                self.folders.append(os.path.dirname(path))
                self._scan(source, package="")

    def add_module(self, name: str) -> None:
        """Add the module `name`, if there is one, with its packages and what it imports."""
        if not name or name in self._seen or name.partition(".")[0] in ("pbverify", "__main__"):
            return
        self._seen.add(name)
        package = name.rpartition(".")[0]
        self.add_module(package)
        path, _ = self._locate(name)
        if path and _is_local(path):
            with suppress(OSError):
                source = self.modules[name] = Source(path, Path(path).read_bytes())
                self._scan(source, name if Path(path).stem == "__init__" else package)
        elif path:
            self._stamp(path)

    def add_mention(self, text: str) -> None:
        """Add the local file or the imported local module that a string in a pickle names, if any."""
        if _is_local(text) and text.isprintable():
            self.add_script(text)
        elif _is_local(getattr(sys.modules.get(text), "__file__", None) or ""):
            self.add_module(text)

    def _locate(self, name: str) -> tuple[str | None, list[str]]:
        """A module's file and the folders of its submodules, found without running any code."""
        if module := sys.modules.get(name):
            return getattr(module, "__file__", None), list(getattr(module, "__path__", ()))
        package, _, last = name.rpartition(".")
        folders = self._locate(package)[1] if package else self.folders + sys.path
        spec = PathFinder.find_spec(last, folders)
        inner = [os.path.join(folder, last) for folder in folders]
        return spec.origin if spec else None, list(filter(os.path.isdir, inner))

    def _scan(self, source: Source, package: str) -> None:
        try:
            tree = ast.parse(source.text)
        except (SyntaxError, ValueError):
            return
        for node in ast.walk(tree):
            for name in _imported(node, package):
                self.add_module(name)
            if isinstance(node, ast.Constant) and isinstance(text := node.value, str) and text.isprintable():
                self._stamp(os.path.join(os.path.dirname(source.path), text))
                self._stamp(os.path.abspath(text))
                if text in os.environ:
                    self.stamps[f"${text}"] = os.environ[text]

    def _stamp(self, path: str) -> None:
        if os.path.isfile(path) and not _is_local(path):
            status = os.stat(path)
            self.stamps[path] = (status.st_size, status.st_mtime_ns)
        elif os.path.isfile(path):
            self.add_script(path)


def _is_local(path: str) -> bool:
    installed = path.startswith(_INSTALLED) or "site-packages" in path or "dist-packages" in path
    return path.endswith(".py") and not installed


def _imported(node: ast.AST, package: str) -> Iterator[str]:
    """The names that an import statement, or a call that imports by a literal name, may load."""
    match node:
        case ast.Import(names):
            yield from (alias.name for alias in names)
        case ast.ImportFrom(module, names, level):
            with suppress(ImportError):
                base = resolve_name("." * level + (module or ""), package)
                yield from (f"{base}.{alias.name}" for alias in names)
        case ast.Call(function, [ast.Constant(str(name)), *_]) if "import" in ast.unparse(function):
            yield name


class Importer:
    """Serves copies of local modules, so that a worker runs the very code that a case is saved under."""

    def __init__(self) -> None:
        self._modules: Mapping[str, Source] = {}
        self._path = list(sys.path)
        sys.meta_path.insert(0, self)

    def serve(self, modules: Mapping[str, Source], folders: Iterable[str]) -> None:
        sys.path[:] = [*self._path, *folders]
        if modules != self._modules:
            for name in _with_packages([*self._modules, *modules]):
                sys.modules.pop(name, None)
            self._modules = modules

    def find_spec(self, name: str, path: Sequence[str] | None, target: Any = None) -> ModuleSpec | None:
        if source := self._modules.get(name):
            return spec_from_file_location(name, source.path, loader=_Copy(name, source))
        if name in _with_packages(self._modules):  # a package with no __init__.py
            return PathFinder.find_spec(name, path) or ModuleSpec(name, None, is_package=True)
        return None


def _with_packages(names: Iterable[str]) -> set[str]:
    return {name.rsplit(".", cut)[0] for name in names for cut in range(name.count(".") + 1)}


class _Copy(SourceFileLoader):
    def __init__(self, name: str, source: Source) -> None:
        super().__init__(name, source.path)
        self._text = source.text

    def get_data(self, path: str) -> bytes:
        return self._text if path == self.path else super().get_data(path)

    def path_stats(self, path: str) -> Mapping[str, Any]:
        raise OSError  # so no bytecode is read: it misses an edit that keeps the size and the second
