"""The one place that uses private names of Hypothesis."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from unittest import mock

from hypothesis.internal.conjecture import providers

LOCAL_CONSTANTS = "_get_local_constants"


@contextmanager
def without_local_constants() -> Iterator[None]:
    """Hypothesis mixes in constants from whichever modules a worker has imported, which defeats the seed.

    It has no setting for this. If the private function moves, only repeatability across workers is lost.
    """
    # Releases without the class keep the constants in a dict, under the name of their type.
    empty: object = getattr(providers, "Constants", lambda: defaultdict(set))
    with mock.patch.object(providers, LOCAL_CONSTANTS, empty, create=True):
        yield
