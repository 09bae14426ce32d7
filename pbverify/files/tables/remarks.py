"""The settings in a table's titles and comments."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import replace

from pbverify.errors import InputError
from pbverify.files.direction import UNDIRECTED
from pbverify.files.listing import Listing
from pbverify.files.names import SETTINGS
from pbverify.files.tables.decimals import setting_with_points
from pbverify.model.numbers import shown

_SETTING = re.compile(r"(?s)#*\s*(\w+)\s*[:=,;|\t]\s*(.+)")
_NEARLY = re.compile(r"(?i)[#%/\s]*+(?:\w+ )?(?:reward|bias|beta|fee)\b\D{0,12}\d")
_UNDIRECTED = re.compile(r"(?i)[#%\s]*+(?:undirected\b(?![:=,])|sym\b)")  # as SNAP and KONECT mark it


def with_settings(listing: Listing, remarks: Iterable[tuple[int, str]]) -> Listing:
    """Add those of the form "bias: 1/2", and notes on near misses. "Source: our survey" is neither."""
    settings: dict[str, str] = {}
    notes = []
    for number, remark in remarks:
        match = _SETTING.fullmatch(remark.strip())
        if match and (match[1] in SETTINGS or " " not in match[2]):
            key, value = match.groups()
            if settings.setdefault(key, value) != value and key.lower() in SETTINGS:
                raise InputError(f"line {number}: the {key} is given a second time")
        elif _UNDIRECTED.match(remark):
            raise InputError(f"line {number}: {UNDIRECTED}")
        elif _NEARLY.match(remark):
            notes.append(f"line {number}: {shown(remark)} is ignored; a setting looks like '# reward: 9'")
    if "Source" in settings and all(settings["Source"] != row[1] for row in listing.rows):
        del settings["Source"]  # a credit, not a node
    settings = {key: setting_with_points(key, value) for key, value in settings.items()}
    return replace(listing, attributes=settings, notes=[*listing.notes, *notes[:3]])
