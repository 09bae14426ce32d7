"""Having Lean check a verdict. The library is built once, in the user's cache folder."""

from __future__ import annotations

import hashlib
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path

import psutil

from pbverify.claims import MEMORY_MB, Result
from pbverify.errors import InputError
from pbverify.export.lean import project
from pbverify.export.lean.project import Sources, Unsupported
from pbverify.files.write import write_text

AXIOMS = {"propext", "Classical.choice", "Quot.sound"}


class Rejected(Exception):
    """Lean found a fault, or the theorem is not the one that was asked for."""


def find_lake() -> str:
    if found := shutil.which("lake"):
        return os.path.abspath(found)
    raise InputError(
        f"--lean needs Lean {project.VERSION}, and `lake` is not on the PATH; install elan "
        f"(https://lean-lang.org/install), or run: micromamba install -c conda-forge lean4={project.VERSION}"
    )


@dataclass(frozen=True)
class Lean:
    """`timeout` is in seconds for each verdict, with what it needs of the library."""

    lake: str
    timeout: float
    memory_mb: int = MEMORY_MB

    def checked(self, result: Result) -> Result:
        """`result` with what Lean says of it."""
        try:
            found = project.sources(result.claim, result, self.timeout, self.memory_mb)
            self.verify(found, refuted=result.verdict == "refuted")
        except Unsupported as reason:
            return replace(result, lean="unsupported", lean_note=f"Not checked by Lean: {reason}.")
        except Rejected as reason:
            coverage = f"the verdict was {result.verdict}, but Lean rejected its proof"
            note = f"Rejected by Lean: {reason}"
            return replace(result, verdict="error", coverage=coverage, lean="rejected", lean_note=note)
        return replace(result, lean="accepted")

    def verify(self, found: Sources, *, refuted: bool = False) -> None:
        """Return only if Lean accepts. Raises `Rejected`, or `Unsupported` if a limit stops it."""
        if project.imports(found.statement) not in (["Planning.Model"], ["Planning.Rule"]):
            raise Rejected("Statement.lean must import the model and nothing else")
        deadline = time.monotonic() + self.timeout
        needed = [name for name in project.imports(found.proof) if name.startswith("Planning.")]
        try:
            with _library() as library:
                self._run(["build", "+Planning.Model", *(f"+{name}" for name in needed)], library, deadline)
            with tempfile.TemporaryDirectory(prefix="pbverify-lean-") as folder:
                for name, text in project.own_files(found, refuted=refuted).items():
                    file = Path(folder, name)
                    file.write_text(text, encoding="utf-8")
                    words = ["env", "lean", "-R", folder, "-o", str(file.with_suffix(".olean")), str(file)]
                    said = self._run(words, library, deadline, folder)
        except (OSError, InputError) as error:
            raise Unsupported(f"it could not be run ({error})") from None
        listed = re.fullmatch(r"'audit' (?:does not depend on any axioms|depends on axioms: \[(.*)\])", said)
        if listed is None:
            raise Rejected(f"it did not list the axioms, but said: {said[:300]}")
        if extra := set(re.findall(r"[^\s,]+", listed[1] or "")) - AXIOMS:
            raise Rejected(f"the proof takes {', '.join(sorted(extra))} on trust")

    def _run(self, words: Sequence[str], library: Path, deadline: float, own: str = "") -> str:
        """What `lake` prints, on one line. `own` is the folder of the verdict's own files."""
        env = {name: value for name, value in os.environ.items() if name != "LEAN_PATH"}
        env |= {"LEAN_NUM_THREADS": "2"} | ({"LEAN_PATH": own} if own else {})
        with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as err:
            command = [self.lake, *words]
            process = psutil.Popen(
                command, cwd=library, env=env, stdin=subprocess.DEVNULL, stdout=out, stderr=err
            )
            status = self._wait(process, deadline)
            out.seek(0)
            err.seek(0)
            said = " ".join((out.read() + (err.read() if status else b"")).decode(errors="replace").split())
        if status:
            fault = re.search(r"(\w+\.lean:\d+:\d+: )?error\b.*", said)
            where = "" if own else f"the library, written for Lean {project.VERSION}, does not build: "
            raise Rejected(where + ((fault[0] if fault else said)[:300] or f"it ended with status {status}"))
        return said

    def _wait(self, process: psutil.Popen, deadline: float) -> int:
        try:
            while (status := process.poll()) is None:
                if time.monotonic() > deadline:
                    advice = "run it again, as what it built of the library is kept, or raise --timeout"
                    raise Unsupported(f"it did not finish in {self.timeout:g} s; {advice}")
                with suppress(psutil.Error):
                    if max(member.memory_info().rss for member in _family(process)) > self.memory_mb * 2**20:
                        raise Unsupported(f"it needs more than {self.memory_mb} MB; raise --memory")
                time.sleep(0.1)
            return int(status)
        finally:
            if process.poll() is None:
                for member in _family(process):
                    with suppress(psutil.Error):
                        member.kill()
                process.wait()


def _family(process: psutil.Process) -> list[psutil.Process]:
    return [process, *process.children(recursive=True)]


@contextmanager
def _library() -> Iterator[Path]:
    """A folder with the library's files, named for their content. Other runs wait until the block ends."""
    files = project.library_files() | project.SETUP
    digest = hashlib.sha256(repr(files).encode()).hexdigest()[:16]
    cache = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))
    folder = cache.absolute() / "pbverify" / f"lean-{digest}"
    folder.mkdir(parents=True, exist_ok=True)
    with open(folder / "lock", "w") as lock:
        if sys.platform != "win32":
            import fcntl

            fcntl.flock(lock, fcntl.LOCK_EX)
        for name, text in files.items():
            if not (folder / name).is_file() or (folder / name).read_bytes() != text.encode():
                write_text(folder / name, text)
        yield folder
