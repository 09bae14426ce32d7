"""Bias sets, and the two models of how the agent's bias is drawn from one."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextvars import ContextVar
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from pbverify.errors import InputError
from pbverify.model.numbers import Number, exact, shown
from pbverify.notes import note

Interval = tuple[Fraction, Fraction]
Model = Literal["uncertain", "variable"]
MODELS: tuple[Model, ...] = ("uncertain", "variable")

# While a claim runs, this hears of the model that each helper is called with.
model_listener: ContextVar[Callable[[Model], None] | None] = ContextVar("model_listener", default=None)

_SIMPLE = 1000  # the largest denominator that a float is suspected of standing for


class NotFinite(TypeError):
    """The members of a bias set with an interval cannot be listed."""


def as_model(name: object) -> Model:
    for model in MODELS:
        if name == model:
            if listener := model_listener.get():
                listener(model)
            return model
    raise InputError(f"the model is {shown(name)}; it must be 'uncertain' or 'variable'")


def as_bias(value: object) -> Fraction:
    bias = exact(value, "a bias")
    if not 0 < bias <= 1:
        raise InputError(f"the bias {bias} is outside (0, 1]")
    if (
        isinstance(value, float)
        and 0 < abs((meant := bias.limit_denominator(_SIMPLE)) - bias) < bias / 10**15
    ):
        note(f'The bias {bias} comes from the float {value}. For exactly {meant}, write "{meant}".')
    return bias


def union(intervals: Iterable[Interval]) -> list[Interval]:
    """The same points as disjoint closed intervals in ascending order."""
    merged: list[Interval] = []
    for low, high in sorted(intervals):
        if merged and low <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(high, merged[-1][1]))
        else:
            merged.append((low, high))
    return merged


@dataclass(frozen=True, init=False, repr=False)
class BiasSet:
    """The set B: a union of points and closed intervals inside (0, 1].

    >>> BiasSet.parse("1/4..1/2,1") == BiasSet([("1/4", "1/2"), 1])
    True
    """

    intervals: tuple[Interval, ...]

    def __init__(self, parts: Iterable[Number | tuple[Number, Number]]) -> None:
        intervals = []
        for part in parts:
            low, high = map(as_bias, part if isinstance(part, tuple) and len(part) == 2 else (part, part))
            if low > high:
                raise InputError(f"the bias interval {low}..{high} is empty: write its lower end first")
            intervals.append((low, high))
        if not intervals:
            raise InputError("the bias set is empty")
        object.__setattr__(self, "intervals", tuple(union(intervals)))

    @classmethod
    def parse(cls, text: str) -> BiasSet:
        """Read `1/2`, `0.49,0.51` or `1/4..1/2,1`."""
        parts = (part.partition("..") for part in text.strip().removeprefix("{").removesuffix("}").split(","))
        try:
            if "..." in text:
                raise InputError("an interval takes two dots, as in 0.25..0.5")
            return cls((low, high if dots else low) for low, dots, high in parts)
        except InputError as error:
            raise InputError(
                f"bias set {shown(text)}: {error} (sets look like 0.49,0.51 or 1/4..1/2)"
            ) from None

    @property
    def min(self) -> Fraction:
        """The strongest bias, b."""
        return self.intervals[0][0]

    @property
    def max(self) -> Fraction:
        return self.intervals[-1][1]

    @property
    def tau(self) -> Fraction:
        """The range max B / min B."""
        return self.max / self.min

    @property
    def is_finite(self) -> bool:
        return all(low == high for low, high in self.intervals)

    @property
    def endpoints(self) -> tuple[Fraction, ...]:
        """The ends of the intervals in ascending order: every member, if the set is finite."""
        return tuple(end for low, high in self.intervals for end in ((low,) if low == high else (low, high)))

    def __iter__(self) -> Iterator[Fraction]:
        if not self.is_finite:
            raise NotFinite(f"the bias set {self} has an interval, so use its .endpoints or .intervals")
        return iter(self.endpoints)

    def __contains__(self, bias: Number) -> bool:
        value = exact(bias, "the bias")
        return any(low <= value <= high for low, high in self.intervals)

    def __str__(self) -> str:
        return ",".join(str(low) if low == high else f"{low}..{high}" for low, high in self.intervals)

    def __repr__(self) -> str:
        return f"BiasSet.parse({str(self)!r})"


Biases = BiasSet | Number | Iterable[Number | tuple[Number, Number]]


def as_biases(biases: Biases) -> BiasSet:
    """A bias set from itself, its text, one number, or a collection of members."""
    if isinstance(biases, BiasSet):
        return biases
    if isinstance(biases, str):
        return BiasSet.parse(biases)
    return BiasSet(biases if isinstance(biases, Iterable) else [biases])
