"""Files that a check keeps under its output folder. A failed write never costs a verdict."""

from __future__ import annotations

import hashlib
import json
import os
from contextvars import ContextVar
from functools import partial
from pathlib import Path
from typing import Any

from pbverify.claims import Claim, Counterexample, Settings, safe_name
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


def save(claim: Claim, found: Counterexample, settings: Settings) -> Path | None:
    """Keep it for `replay`, named after the claim. If another's file has that name, add a suffix."""
    if settings.out is None:
        return None
    name, identity = safe_name(claim), _identity(claim.name, claim.origin)
    if os.path.exists(file := settings.out / f"{name}.json") and _owner(file) != identity:
        name += f"-{hashlib.sha256(identity.encode()).hexdigest()[:8]}"
    data = {"claim": claim.name} | ({"origin": claim.origin} if claim.origin else {})
    content = data | found.instance.to_json() | {"explanation": list(found.explanation)}
    return keep(settings, f"{name}.json", content)


def _identity(name: str, origin: str | None) -> str:
    return ascii((name, origin and os.path.abspath(origin)))


def _owner(file: Path) -> str | None:
    match read_json(file):
        case {"claim": str(name), **rest} if isinstance(origin := rest.get("origin"), str | None):
            return _identity(name, origin)
    return None
