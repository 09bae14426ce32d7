"""The unknowns of one shape: its costs, any fees and reward, and the biases unless they are pinned."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from pbverify.engines.inputs import numbers, with_numbers
from pbverify.engines.symbolic.bias_coverage import ALL
from pbverify.engines.symbolic.formulas import HELD, FormulaTape
from pbverify.engines.symbolic.number import Cost
from pbverify.engines.symbolic.quotient import Quotient
from pbverify.model.bias import BiasSet, Interval
from pbverify.model.instance import Instance
from pbverify.trusted.terms import Formula, real


class _Ends(BiasSet):
    """Any bias set from `low` to `high`, or from `low` on. It tells the tape if more than that is read."""

    def __init__(self, low: Fraction, high: Fraction | None, tape: FormulaTape) -> None:
        vars(self).update(low=low, high=high, tell=lambda: setattr(tape, "read_members", True))

    min = property(lambda self: self.low)
    max = property(lambda self: self.intervals[-1][1] if self.high is None else self.high)
    __hash__ = BiasSet.__hash__

    @property
    def intervals(self) -> tuple[Interval, ...]:
        vars(self)["tell"]()
        return ((self.min, self.min),)  # the run is void by now

    def __eq__(self, other: object) -> bool:
        return self.intervals == getattr(other, "intervals", None)


@dataclass(frozen=True)
class Unknowns:
    """`shape` has the edges, the model and any subgraph. `biases` is one set, or the name of a family."""

    shape: Instance
    inputs: Collection[str]
    biases: BiasSet | str
    least_only: bool = False  # the set stands for all of its subsets that have its least member

    def ranges(self) -> list[Formula]:
        facts = [real(f"x{i}") >= 0 for i in range(len(numbers(self.shape, self.inputs)))]
        if isinstance(self.biases, BiasSet):
            return facts
        a, b = real("a"), real("a" if self.biases == "a" else "b")
        return [a > 0, a <= b if self.biases in (ALL, "a") else a < b, b <= 1, *facts]

    def plain(self, model: Mapping[str, Fraction]) -> Instance:
        """The instance that a solver's `model` stands for."""
        slots = numbers(self.shape, self.inputs)
        values = {slot: model.get(f"x{i}", Fraction(0)) for i, slot in enumerate(slots)}
        biases = self.biases
        if not isinstance(biases, BiasSet):
            a, b = model["a"], model.get("b", model["a"])
            between = [bias for name, bias in model.items() if name.startswith(HELD) and a < bias < b]
            biases = BiasSet([(a, b)] if biases == "a..b" else [a, b, *between])
        return replace(with_numbers(self.shape, values), bias=biases)

    def traced(self, instance: Instance, tape: FormulaTape) -> Instance:
        def unknown(name: str, value: Fraction) -> Fraction:
            return Cost(value, Quotient(real(name)), tape)

        values = numbers(instance, self.inputs).items()
        traced = with_numbers(instance, {slot: unknown(f"x{i}", x) for i, (slot, x) in enumerate(values)})
        if isinstance(self.biases, BiasSet):
            return replace(traced, bias=_Ends(self.biases.min, None, tape)) if self.least_only else traced
        a, b = unknown("a", instance.biases.min), unknown("b", instance.biases.max)
        if self.biases == ALL:
            return replace(traced, bias=_Ends(a, b, tape))
        parts: dict[str, Any] = {"a": [a], "a,b": [a, b], "a..b": [(a, b)]}
        return replace(traced, bias=BiasSet(parts[self.biases]))

    def members(self, traced: Instance) -> tuple[Interval, ...]:
        """The biases that an agent may have. Of all sets with two given ends, the interval has the most."""
        biases = self.biases if isinstance(self.biases, BiasSet) else traced.biases
        return ((biases.min, biases.max),) if self.biases == ALL else biases.intervals
