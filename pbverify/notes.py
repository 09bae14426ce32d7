"""Notes: what a reader should know about a result, though it does not change the verdict."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Channel = ContextVar[list[str] | None]
_NOTES: Channel = ContextVar("notes", default=None)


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
