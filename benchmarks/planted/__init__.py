"""Faults to plant in a copy of the package. Each TOML file in this folder is one author's list."""

from __future__ import annotations

import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[2] / "pbverify"


@dataclass(frozen=True)
class Fault:
    """In `file` of the package, the text `old`, which occurs once, becomes `new`. `says` what goes wrong.

    The faults named in `together` are planted with it. The claims in `first` are checked before the others,
    which only saves time. `harmless` says why a fault changes no result, if it does not.
    """

    name: str
    author: str
    says: str
    file: str
    old: str
    new: str
    together: Sequence[str] = ()
    first: Sequence[str] = ("bprime-sufficiency",)
    harmless: str = ""


def read_faults(folder: Path = Path(__file__).parent) -> dict[str, Fault]:
    faults: dict[str, Fault] = {}
    for file in sorted(folder.glob("*.toml")):
        for name, fields in tomllib.loads(file.read_text(encoding="utf-8")).items():
            if name in faults:
                raise ValueError(f"{file.name}: there is already a fault called {name}")
            faults[name] = Fault(name, file.stem, **fields)
    return faults


def faulty_sources(fault: Fault, faults: Mapping[str, Fault], package: Path = PACKAGE) -> dict[str, str]:
    """The new text of each file that `fault` changes."""
    sources: dict[str, str] = {}
    for edit in (fault, *(faults[name] for name in fault.together)):
        source = sources.get(edit.file) or (package / edit.file).read_text(encoding="utf-8")
        if (count := source.count(edit.old)) != 1:
            raise ValueError(f"{edit.name}: its old text occurs {count} times in {edit.file}, not once")
        sources[edit.file] = source.replace(edit.old, edit.new)
        compile(sources[edit.file], edit.file, "exec")  # any check would catch a syntax error
    return sources
