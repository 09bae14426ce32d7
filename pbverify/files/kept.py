"""Files that a check keeps under its output folder. A failed write never costs a verdict."""

from __future__ import annotations

import json
from contextvars import ContextVar
from functools import partial
from pathlib import Path
from typing import Any

from pbverify.claims import Settings
from pbverify.errors import InputError
from pbverify.files.write import write_text
from pbverify.notes import Channel, collecting, note

_FAILURES: Channel = ContextVar("failed writes", default=None)
report_failed_write, failed_writes = partial(note, channel=_FAILURES), partial(collecting, _FAILURES)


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
