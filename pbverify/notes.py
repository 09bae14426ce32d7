"""Notes: what a reader should know about a result, though it does not change the verdict."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from decimal import Decimal

Channel = ContextVar[list[str] | None]
_NOTES: Channel = ContextVar("notes", default=None)
_FLOATS: ContextVar[dict[str, None] | None] = ContextVar("floats", default=None)
_NOTED_FLOATS = 10


def note(sentence: str, channel: Channel = _NOTES) -> None:
    """Attach `sentence` to the result that is being worked out. With none under way, it is a warning."""
    notes = channel.get()
    if notes is None:
        warnings.warn(sentence, stacklevel=2)
    elif sentence not in notes:
        notes.append(sentence)


@contextmanager
def collecting(channel: Channel = _NOTES) -> Iterator[list[str]]:
    """The notes that are made within the block, each once."""
    notes: list[str] = []
    token = channel.set(notes)
    try:
        yield notes
    finally:
        channel.reset(token)


def record_float(reading: str) -> bool:
    """Record how a float is read, as in "0.1 as 1/10". False once there are too many for a note each."""
    if (readings := _FLOATS.get()) is not None:
        readings[reading] = None
    return len(readings or ()) <= _NOTED_FLOATS


def name_unread(floats: Iterable[float]) -> None:
    """Record those of a rule's rounded floats that met no exact number, so that Python computed with them."""
    for x in floats:
        is_read = any(reading.startswith(f"{x} as ") for reading in _FLOATS.get() or ())
        if not is_read and math.isfinite(x) and Decimal(x) != Decimal(repr(float(x))):
            record_float(f"{x} as Python's own float")


@contextmanager
def floats_read() -> Iterator[dict[str, None]]:
    """The readings within the block, in order."""
    readings: dict[str, None] = {}
    token = _FLOATS.set(readings)
    try:
        yield readings
    finally:
        _FLOATS.reset(token)
