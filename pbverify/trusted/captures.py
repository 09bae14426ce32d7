"""A function under `min` or `any` may use values from outside. These are moved out of it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeVar

from pbverify.trusted.branches import refuse
from pbverify.trusted.tree import (
    EDGE,
    HERE,
    ZERO,
    Each,
    Here,
    Is,
    Number,
    Operation,
    Place,
    Value,
    moved,
    parts,
)

T = TypeVar("T")

TWO_EDGES = (
    "a function of an edge that uses a value from another edge, other than as a summand, or in one "
    "inequality under any or all"
)


@dataclass(frozen=True)
class Scope:
    """What a function of `edge` sees on its own: that edge, its tail, and the places that these lead to."""

    edge: Each

    def uses_edge(self, subject: object) -> bool:
        return self.edge in parts(subject)

    def uses_outside(self, subject: object) -> bool:
        return any(x.place and not self._has(x.place) for x in parts(subject) if isinstance(x, Value | Is))

    def is_foreign(self, subject: object) -> bool:
        return self.uses_outside(subject) and not self.uses_edge(subject)

    def alone(self, subject: T) -> T:
        """`subject` in terms of `EDGE` and `HERE`."""
        if self.uses_outside(subject):
            refuse(TWO_EDGES)
        return moved(subject, {self.edge: EDGE, self.edge.base: HERE})

    def split(self, number: Number) -> tuple[Number, Number]:
        """Two summands: one that uses nothing from outside, and one that is the same for each edge."""
        if not self.uses_outside(number):
            return number, ZERO
        if not (isinstance(number, Operation) and self.uses_edge(number)):
            return ZERO, number
        symbol, left, right = number.symbol, number.left, number.right
        if symbol == "*" and self._is_plain(left):
            left, right = right, left
        if symbol in ("+", "-"):
            (own, other), (own_too, other_too) = self.split(left), self.split(right)
        elif symbol in ("*", "/") and self._is_plain(right):
            (own, other), own_too, other_too = self.split(left), right, right
        else:
            refuse(TWO_EDGES)
        return _tidy(Operation(symbol, own, own_too)), _tidy(Operation(symbol, other, other_too))

    def _has(self, place: Place) -> bool:
        while place not in (self.edge, self.edge.base):
            if isinstance(place, Here | Each):
                return False
            place = place.base
        return True

    def _is_plain(self, number: Number) -> bool:
        return not (self.uses_edge(number) or self.uses_outside(number))


def _tidy(number: Operation) -> Number:
    if number.right == ZERO and number.symbol in ("+", "-"):
        return number.left
    return number.right if number.left == ZERO and number.symbol == "+" else number
