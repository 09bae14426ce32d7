"""How much a file may hold. The limits on a single number are in `pbverify.model.numbers`."""

from pbverify.errors import InputError

MAX_BYTES = 2**30
MAX_EDGES = 5_000_000
MAX_NESTING = 100


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"it is larger than the limit of {MAX_BYTES:,} bytes")


def check_edges(count: int) -> None:
    if count > MAX_EDGES:
        raise InputError(f"it has more than the limit of {MAX_EDGES:,} edges")


def foresee_edges(estimate: int) -> None:
    """Refuse before parsing, from a count of lines or arrows that titles and comments may have raised."""
    check_edges(estimate - 1000)


def check_nesting(depth: int) -> None:
    if depth > MAX_NESTING:
        raise InputError(f"it is nested deeper than the limit of {MAX_NESTING} levels")
