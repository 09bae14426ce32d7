"""Numbers with an infinitesimal part. Ties count against the designer, so a toll must exceed its tie."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction


@dataclass(frozen=True, order=True)
class Near:
    """value + drift * margin, compared as it is for every small enough margin."""

    value: Fraction
    drift: Fraction = Fraction(0)

    def __add__(self, other: Near) -> Near:
        return Near(self.value + other.value, self.drift + other.drift)

    def __sub__(self, other: Near) -> Near:
        return Near(self.value - other.value, self.drift - other.drift)

    def __mul__(self, factor: Fraction) -> Near:
        return Near(self.value * factor, self.drift * factor)


ZERO = Near(Fraction(0))
MARGIN = Near(Fraction(0), Fraction(1))
