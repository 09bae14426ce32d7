"""The bias sets that a search tries when the claim pins none: fixed, drawn, and solved for."""

from __future__ import annotations

import random
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from pbverify.claims import CheckedCodeError, PremiseUnmet
from pbverify.engines.climb.region import Region, quietly
from pbverify.engines.inputs import with_parameters
from pbverify.engines.symbolic.extremes import MERGING
from pbverify.engines.symbolic.subject import Subject
from pbverify.model.bias import BiasSet
from pbverify.model.instance import Instance

# Strong biases come often, since the faults that need a large graph mostly need them too.
_GRID = (
    *("1/10,1", "1/10", "1/4,1", "1/10,1/3", "1/2,1", "1/20,1/2", "1/5..1/2,1"),
    *("1/10,1/5", "1/2", "1/3,3/5,9/10", "1/300,1/10", "1/4..3/4", "9/10,99/100", "1/10..1"),
)
_MOST = 6
_GRAIN = 10**7
_ASIDE = Fraction(1, 10**5)  # of a turning point, to land on either side of it


def grid(turn: int) -> BiasSet:
    return BiasSet.parse(_GRID[turn % len(_GRID)])


def drawn(rng: random.Random) -> BiasSet:
    """Up to three biases from 1/10,000 to nearly 1, which may span an interval."""

    def bias() -> Fraction:
        small = Fraction(1, round(10 ** rng.uniform(0.4, 4)))
        return rng.choice(
            [small, 1 - small, Fraction(rng.randint(1, 20), 20), Fraction(1, rng.randint(1, 5))]
        )

    points = sorted(bias() for _ in range(rng.choice([1, 2, 2, 3])))
    return BiasSet([(points[0], points[-1])] if rng.random() < 0.2 else points)


@quietly
def turning(subject: Subject, instance: Instance) -> tuple[list[BiasSet], list[BiasSet]]:
    """The bias set with one end moved to where a comparison turns, or just beside that.

    The first list is for the comparisons that read no cost, and the second for the last of the others. The
    point is exact if the comparison is linear in the bias, and else one step of Newton's method.
    """
    ends, parts = instance.biases.endpoints, instance.biases.intervals
    region = Region(instance.graph, *ends)
    traced = BiasSet((region.more[ends.index(low)], region.more[ends.index(high)]) for low, high in parts)
    values = dict(with_parameters(subject, instance).parameters)
    if values.get("beta") in ends:
        values["beta"] = region.more[ends.index(values["beta"])]
    instance = replace(instance, graph=region.graph, bias=traced, parameters=values)
    region.comparisons.clear()
    with suppress(PremiseUnmet, CheckedCodeError), subject.code.overriding(MERGING):
        subject.outcome(instance)
        if subject.against:
            subject.factor(instance)
    found: tuple[dict[BiasSet, None], ...] = ({}, {})
    for gap in (comparison.low - comparison.high for comparison in reversed(region.comparisons)):
        on_costs = bool(gap[: -1 - len(ends)].any())
        if on_costs and len(found[1]) >= _MOST:
            continue
        for end, slope in zip(ends, gap[-1 - len(ends) :], strict=False):
            root = float(end) - region.value(gap) / slope if slope else 0
            if not 1 / _GRAIN < abs(root) < 1 - 1 / _GRAIN or (root < 0 and not on_costs):
                continue
            point = Fraction(root).limit_denominator(_GRAIN) if root > 0 else end / 30
            for bias in (point * (1 + _ASIDE), point * (1 - _ASIDE), point):
                if bias <= 1 and all(abs(bias - other) > 2 * _ASIDE * bias for other in {*ends} - {end}):
                    moved = ([bias if x == end else x for x in part] for part in parts)
                    found[on_costs][BiasSet((min(part), max(part)) for part in moved)] = None
    return list(found[0]), list(found[1])
