"""What a decorator says about a whole-graph function."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from pbverify.model.bias import BiasSet, Model
from pbverify.model.numbers import Number


@dataclass(frozen=True)
class Promise:
    """A decorator's arguments, and its function's further `inputs`. `against` is None for a conjecture."""

    model: Model
    biases: BiasSet | None
    patience: float
    against: Literal["bound", "optimum"] | None = None
    factor: Fraction | Callable[..., Number] = Fraction(1)
    factor_reads_graph: bool = False
    inputs: tuple[str, ...] = ()
