"""Saving a counterexample where `replay` and `draw` can read it."""

from __future__ import annotations

import hashlib
import os
from pathlib import Path

from pbverify.claims import Claim, Counterexample, Settings, safe_name
from pbverify.files.kept import keep, read_json


def save(claim: Claim, found: Counterexample, settings: Settings) -> Path | None:
    """Write the file, named after the claim. If another's file has that name, this one gets a suffix."""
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
