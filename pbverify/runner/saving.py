"""Saving a counterexample where `replay` and `draw` can read it."""

from __future__ import annotations

import hashlib
import json
import os
from pathlib import Path

from pbverify.claims import Claim, Counterexample
from pbverify.files.write import write_text
from pbverify.runner.case import safe_name


def save(claim: Claim, found: Counterexample, out: Path) -> Path:
    """Write the file, named after the claim. If another's file has that name, this one gets a suffix."""
    file = out / f"{safe_name(claim)}.json"
    identity = _identity(claim.name, claim.origin)
    if file.exists() and _owner(file) != identity:
        file = file.with_stem(f"{file.stem}-{hashlib.sha256(identity.encode()).hexdigest()[:8]}")
    data = {"claim": claim.name} | ({"origin": claim.origin} if claim.origin else {})
    content = data | found.instance.to_json() | {"explanation": list(found.explanation)}
    write_text(file, json.dumps(content, indent=1) + "\n")
    return file


def _identity(name: str, origin: str | None) -> str:
    return ascii((name, origin and os.path.abspath(origin)))


def _owner(file: Path) -> str | None:
    try:
        data = json.loads(file.read_bytes())
        return _identity(data["claim"], data.get("origin"))
    except (OSError, ValueError, KeyError, TypeError, RecursionError):
        return None
