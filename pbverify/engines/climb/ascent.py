"""One climb: change the graph a little, let a linear program make the most of it, and keep what is worse."""

from __future__ import annotations

import math
import random
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

from pbverify.algorithms.approx import lower_bound
from pbverify.claims import CheckedCodeError, PremiseUnmet
from pbverify.engines.climb.goals import conjecture_goals, variant_goals
from pbverify.engines.climb.mutations import Sizes, mutated, near, random_graph
from pbverify.engines.climb.region import Region, quietly
from pbverify.engines.inputs import carried, inputs_of, numbers, with_inputs, with_numbers, with_parameters
from pbverify.engines.symbolic.extremes import MERGING
from pbverify.engines.symbolic.subject import Subject
from pbverify.model.instance import Instance
from pbverify.model.verifiers import required_reward

_START_NODES = (8, 10, 12, 14, 14, 16, 20, 28, 40)
_STARTS = 4  # steps that try a fresh graph
_PATIENCE = 40  # steps without progress that end a climb
_PROGRESS = 0.002
_TOLERANCE = 0.015  # a step may lose this much, to cross plateaus
_CLUTTER = 0.005  # the price of an edge that brings no node, which keeps graphs sparse and steps fast


@dataclass(frozen=True)
class Visit:
    """An exact run on an instance that meets the premises.

    `ratio` is a variant's required reward over alpha/b. `suspect` says that the judge should look at it.
    """

    instance: Instance
    ratio: Fraction | None
    suspect: bool


def climb(
    subject: Subject, start: Instance, rng: random.Random, sizes: Sizes, *, fresh: bool
) -> Iterator[tuple[int, Visit | None]]:
    """For each step until the climb stalls, the edges traced and the exact run, if it was worth one.

    A `fresh` climb starts from random graphs, at the same biases.
    """
    nodes, inputs = min(rng.choice(_START_NODES), sizes.most), inputs_of(subject)
    current: Instance | None = None
    height = record = -math.inf
    step = last_progress = 0
    while step - last_progress < _PATIENCE:
        step += 1
        if fresh and (step <= _STARTS or current is None):
            tried = with_inputs(replace(start, graph=random_graph(rng, nodes)), inputs, rng)
        else:
            base = current or start
            tried = carried(base, mutated(rng, base.graph, sizes), inputs, rng) if step > 1 else start
        hope, instance = proposal(subject, tried, rng)
        clutter = _CLUTTER * (len(tried.graph.edges) - 0.8 * len(tried.graph.nodes))
        visit = None if hope is not None and hope - clutter < height - _TOLERANCE else run(subject, instance)
        yield len(tried.graph.edges), visit
        if visit is None:
            continue
        score = float((hope or 0) if visit.ratio is None else visit.ratio) - clutter
        if score >= height - _TOLERANCE:
            current, height = instance, score
        if score > record + _PROGRESS:
            record, last_progress = score, step


def run(subject: Subject, instance: Instance) -> Visit | None:
    """The exact run, or None if the premises fail."""
    instance = with_parameters(subject, instance)
    try:
        outcome = subject.outcome(instance)
    except PremiseUnmet:
        return None
    if not isinstance(outcome, Mapping):
        return Visit(instance, None, suspect=not outcome)
    required = required_reward(instance.graph, instance.biases, model=instance.model, fees=outcome)
    bound = lower_bound(instance.graph, instance.biases)
    ratio = required / bound if bound else Fraction(1)
    return Visit(replace(instance, fees=outcome), ratio, required > subject.factor(instance) * bound)


@quietly
def proposal(subject: Subject, instance: Instance, rng: random.Random) -> tuple[float | None, Instance]:
    """The costs that the best program offers, with the score it expects; else `instance` with no score."""
    instance = with_parameters(subject, instance)
    region, traced = _traced(subject, instance)
    try:
        with subject.code.overriding(MERGING):
            outcome = subject.outcome(traced)
    except PremiseUnmet:
        outcome = True  # so the goal is to turn round the comparison of the premise
    except CheckedCodeError:
        return None, instance  # the exact run tells whether it was only the tracing
    if outcome is False:
        return None, instance
    goals = (
        conjecture_goals(region, rng) if outcome is True else variant_goals(region, instance, outcome, rng)
    )
    offers = [
        (found[0] / goal.scale, found[1])
        for goal in goals
        if goal.scale > 0 and (found := region.maximise(goal.gain, goal.rows))
    ]
    if not offers:
        return None, instance
    hope, costs = max(offers)
    slots = numbers(instance, inputs_of(subject))
    return hope, with_numbers(instance, dict(zip(slots, map(near, costs), strict=True)))


def _traced(subject: Subject, instance: Instance) -> tuple[Region, Instance]:
    values = numbers(instance, inputs_of(subject))
    region = Region(instance.graph, *list(values.values())[len(instance.graph.edges) :])
    if not region.more:
        return region, replace(instance, graph=region.graph)
    return region, with_numbers(
        instance, dict(zip(values, [*region.graph.edges.values(), *region.more], strict=True))
    )
