"""Files that a check keeps under its output folder. A failed write never costs a verdict."""

from __future__ import annotations

import json
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any

from pbverify.claims import Settings
from pbverify.errors import InputError
from pbverify.files.write import write_text
from pbverify.notes import note

_failures: ContextVar[list[str] | None] = ContextVar("failed writes", default=None)


def recall(settings: Settings, name: str) -> Any:
    """The JSON in the file `name` under `settings.out`, or None. Anyone may have edited it."""
    return None if settings.out is None or settings.fresh else read_json(settings.out / name)


def keep(settings: Settings, name: str, data: Any) -> Path | None:
    """Write `data` to the file `name` under `settings.out`. The result is the file, if it was written."""
    if settings.out is None:
        return None
    try:
        write_text(settings.out / name, json.dumps(data, indent=1) + "\n")
    except InputError as error:
        report_failed_write(str(error))
        return None
    return settings.out / name


def read_json(file: Path) -> Any:
    try:
        return json.loads(file.read_bytes())
    except (OSError, ValueError, RecursionError):
        return None


def report_failed_write(message: str) -> None:
    failures = _failures.get()
    if failures is None:
        note(message)
    elif message not in failures:
        failures.append(message)


@contextmanager
def failed_writes() -> Iterator[list[str]]:
    """A message for each write that fails within the block."""
    failures: list[str] = []
    token = _failures.set(failures)
    try:
        yield failures
    finally:
        _failures.reset(token)
