"""The Lean project of one verdict: its files, and writing them. None of this needs Lean."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, cast

from pbverify.claims import MEMORY_MB, Claim, Result
from pbverify.engines.rule_proof import RuleProof
from pbverify.errors import InputError
from pbverify.export.worker import NotExported, in_worker
from pbverify.files.write import write_text
from pbverify.model.instance import Instance

if TYPE_CHECKING:
    from pbverify.proof.theorem import Theorem
    from pbverify.trusted.goals import Lowered

VERSION = "4.33.0"
LIBRARY = Path(__file__).with_name("library")
CLAIMS = Path(__file__).with_name("claims")
_MARK = "Written by pbverify, which may write it again."
_LAKEFILE = f"""# {_MARK}
name = "verdict"
defaultTargets = ["Audit"]
lean_lib = [{{name = "Planning"}}, {{name = "Statement"}}, {{name = "Proof"}}, {{name = "Audit"}}]
"""
SETUP = {"lakefile.toml": _LAKEFILE, "lean-toolchain": f"leanprover/lean4:v{VERSION}\n"}


@dataclass(frozen=True)
class Sources:
    """The texts of Statement.lean and Proof.lean.

    The first imports only definitions, and defines `Statement (K : Type) [OrderedField K] : Prop`.
    The second has `theorem verdict`: `Statement K` for every K or, for a refuted claim, `¬ Statement Rat`.
    """

    statement: str
    proof: str


class Unsupported(Exception):
    """Lean cannot be given this verdict, or could not finish with it. The message says why."""


def sources(claim: Claim, result: Result, timeout: float = 60, memory_mb: int = MEMORY_MB) -> Sources:
    """The verdict on `claim` as a theorem. A rule's is made within the limits. Raises `Unsupported`."""
    if claim.origin is None and claim.name in os.listdir(CLAIMS):
        if result.verdict in ("refuted", "error"):
            raise Unsupported(f"its Lean theorem says that it is true, and the verdict is {result.verdict}")
        folder = CLAIMS / claim.name
        return Sources(_read(folder / "Statement.lean"), _read(folder / "Proof.lean"))
    if not any(isinstance(method, RuleProof) for method in claim.methods):
        raise Unsupported("there is no Lean theorem for this claim")
    found = result.counterexample.instance if result.counterexample and result.verdict == "refuted" else None
    if result.verdict != "proved" and not found:
        raise Unsupported(f"it takes a proof or a counterexample, and the verdict is {result.verdict}")
    try:
        return Sources(*in_worker(result, partial(rule_texts, found), timeout, memory_mb))
    except NotExported as reason:
        raise Unsupported(str(reason)) from None


def rule_texts(counterexample: Instance | None, theorem: Theorem) -> tuple[str, str]:
    from pbverify.export.lean.proof import Proof
    from pbverify.export.lean.refutation import refutation
    from pbverify.export.lean.statement import Statement

    lowered = cast("Lowered", theorem.lowered)
    said = Statement(lowered.tree)
    return said.text(), refutation(said, counterexample) if counterexample else Proof(
        theorem, lowered, said
    ).text()


def own_files(found: Sources, *, refuted: bool) -> dict[str, str]:
    """The files beside the library, each after those that it imports. The last says what was proved."""
    meant = "¬ Statement Rat" if refuted else "∀ (K : Type) [Planning.OrderedField K], Statement K"
    audit = f"import Statement\nimport Proof\n\ntheorem audit : {meant} := @verdict\n\n#print axioms audit\n"
    return _marked({"Statement.lean": found.statement, "Proof.lean": found.proof, "Audit.lean": audit})


def library_files() -> dict[str, str]:
    files = sorted(LIBRARY.rglob("*.lean"))
    return _marked({file.relative_to(LIBRARY).as_posix(): _read(file) for file in files})


def imports(text: str) -> list[str]:
    return re.findall(r"^import +(\S+)", text, re.MULTILINE)


def write_project(folder: Path, found: Sources, *, refuted: bool) -> None:
    """Write what `lake build` needs, with those files of the library that the proof rests on."""
    files, library = own_files(found, refuted=refuted), library_files()
    unread = list(files.values())
    while unread:
        for name in (module.replace(".", "/") + ".lean" for module in imports(unread.pop())):
            if name in library and name not in files:
                files[name] = library[name]
                unread.append(library[name])
    files |= SETUP
    for name, text in files.items():
        _refuse_foreign(folder / name, text)
    for name, text in files.items():
        write_text(folder / name, text)


def _refuse_foreign(file: Path, text: str) -> None:
    if not next(parent for parent in file.absolute().parents if os.path.lexists(parent)).is_dir():
        raise InputError(f"{file}: it cannot be written, since a file is in the place of its folder")
    if not os.path.lexists(file):
        return
    try:
        old = _read(file) if file.is_file() else ""
    except (OSError, ValueError):
        old = ""
    if old != text and not old.partition("\n")[0].endswith(_MARK):
        raise InputError(f"{file}: pbverify did not write it and will not replace it; name another folder")


def _marked(files: Mapping[str, str]) -> dict[str, str]:
    return {name: f"-- {_MARK}\n{text}" for name, text in files.items()}


def _read(file: Path) -> str:
    return file.read_text(encoding="utf-8")
