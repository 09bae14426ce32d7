"""The statements of the built-in claims, and which of them check each result of the paper."""

from __future__ import annotations

import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pbverify.claims import Claim, Judge, Method


@dataclass(frozen=True)
class Entry:
    """One place in the paper. `reason` says what of it no claim covers, and is empty if they cover it all."""

    label: str
    summary: str
    claims: Sequence[str] = ()
    reason: str = ""


def _read(name: str) -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name(name).read_text("utf-8"))


STATEMENTS = _read("claims.toml")
RESULTS = tuple(Entry(label, **entry) for label, entry in _read("index.toml").items())


def stated(name: str, judge: Judge | None, *methods: Method, **more: Any) -> Claim:
    """The claim that `claims.toml` states under `name`, with the methods that check it, cheapest first."""
    said = STATEMENTS[name]
    return Claim(name, said["statement"], said["place"], methods, judge, said.get("expected", True), **more)
