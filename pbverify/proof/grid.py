"""The rational bias sets on which exact queries look for counterexamples and witnesses."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from fractions import Fraction

from pbverify.model.bias import BiasSet
from pbverify.proof.theorem import GridPoint

# Near and far apart, small, equal, and with 1: each kind has faults that only it shows.
PAIRS = ("1/2,1", "1/4,1/2", "1/10,1", "1/2", "1/10,9/10", "1/10", "9/10,1", "1/100,1/2", "1")


def grid(
    values: Callable[[BiasSet], list[Mapping[str, Fraction]]] = lambda biases: [{}],
    sets: tuple[str, ...] = PAIRS,
) -> tuple[GridPoint, ...]:
    """A point for each bias set and each of its `values`, with `kb` = 1/min B and `kmin` = 1/max B."""
    return tuple(
        GridPoint(biases, {"kb": 1 / biases.min, "kmin": 1 / biases.max, **more})
        for biases in map(BiasSet.parse, sets)
        for more in values(biases)
    )
