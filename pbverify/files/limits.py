"""How much a file may hold. The limits on a single number are in `pbverify.model.numbers`."""

from contextvars import ContextVar

from pbverify.errors import InputError

MAX_BYTES = 2**30
MAX_EDGES = 5_000_000
MAX_NESTING = 100

# A command that can use only fewer edges sets their number, and how its refusal ends.
edge_limit: ContextVar[tuple[int, str] | None] = ContextVar("edge limit", default=None)


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"it is larger than the limit of {MAX_BYTES:,} bytes")


def check_edges(count: int) -> None:
    """A reader first calls this with a count of lines or arrows, since parsing millions takes minutes."""
    most, use = edge_limit.get() or (MAX_EDGES, "")
    if count > most:
        raise InputError(f"it has more than the limit of {most:,} edges{use}")


def check_nesting(depth: int) -> None:
    if depth > MAX_NESTING:
        raise InputError(f"it is nested deeper than the limit of {MAX_NESTING} levels")
