"""Finished cases on disk, so that a run resumes. Only cases that passed are kept."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from pbverify.claims import LEVELS, Finding
from pbverify.files.kept import report_failed_write
from pbverify.runner.reads import stamp


class Ledger:
    """The passed cases of one job: a file with a line of checksum and JSON for each.

    `key` names everything that findings depend on. It enters each checksum, so lines cannot change files.
    """

    def __init__(self, folder: Path, name: str, key: str) -> None:
        self._key = key.encode()
        self._file = folder / f"{name}-{hashlib.sha256(self._key).hexdigest()[:16]}.txt"
        self._findings: dict[str, Finding] = {}
        with suppress(OSError):
            for line in self._file.read_bytes().splitlines():
                checksum, _, entry = line.partition(b" ")
                if checksum == self._checksum(entry):
                    case, verdict, note, data, notes, floats, read = json.loads(entry)
                    if all(stamp(path) == then for path, then in read.items()):
                        found = Finding(verdict, note, None, data, tuple(notes), floats=tuple(floats))
                        self._findings[json.dumps(case)] = found

    def get(self, case: Any) -> Finding | None:
        return self._findings.get(json.dumps(case))

    def keep(self, case: Any, finding: Finding, read: Mapping[str, str]) -> None:
        """`read` has the stamp of each file that the finding depends on."""
        passed = finding.verdict in LEVELS and not finding.counterexample
        if not (passed and finding.keep) or self.get(case) == finding:
            return
        said = finding.verdict, finding.note, finding.data, finding.notes, finding.floats
        entry = json.dumps([case, *said, read]).encode()
        try:
            self._file.parent.mkdir(parents=True, exist_ok=True)
            with self._file.open("ab") as file:
                # The line break comes first, to end any line that a killed run left unfinished.
                file.write(b"\n" + self._checksum(entry) + b" " + entry)
        except OSError as error:
            report_failed_write(f"{self._file.parent}: finished cases cannot be written ({error.strerror})")

    def _checksum(self, entry: bytes) -> bytes:
        return hashlib.sha256(self._key + entry).hexdigest().encode()
