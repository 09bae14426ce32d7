"""One climb: change the graph a little, let a linear program make the most of it, and keep what is worse."""

from __future__ import annotations

import math
import random
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from operator import itemgetter
from typing import NamedTuple

from pbverify.algorithms.approx import lower_bound
from pbverify.claims import CheckedCodeError, PremiseUnmet
from pbverify.engines.climb.mutations import Sizes, mutated, near, random_graph
from pbverify.engines.climb.region import Region, quietly
from pbverify.engines.inputs import carried, inputs_of, numbers, with_inputs, with_numbers, with_parameters
from pbverify.engines.symbolic.number import MERGING, Form
from pbverify.engines.symbolic.subject import Subject
from pbverify.model.graph import Fees, Node
from pbverify.model.instance import Instance
from pbverify.model.verifiers import analyze_instance, required_reward

_START_NODES = (8, 10, 12, 14, 14, 16, 20, 28, 40)
_STARTS = 4  # steps that try a fresh graph
_PATIENCE = 40  # steps without progress that end a climb
_PROGRESS = 0.002
_TOLERANCE = 0.015  # a step may lose this much, to cross plateaus
_CLUTTER = 0.005  # the price of an edge that brings no node, which keeps graphs sparse and steps fast
_OTHER_GOALS = 2

Walk = list[tuple[Node, float]]  # each node with her bias there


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
    traced = [*region.graph.edges.values(), *region.more]
    return region, with_numbers(instance, dict(zip(values, traced, strict=True)))


class Objective(NamedTuple):
    """Raise `gain / scale` while each of `rows` is at most zero."""

    gain: Form
    scale: float
    rows: Sequence[Form]


def conjecture_goals(region: Region, rng: random.Random) -> Iterator[Objective]:
    """Turn round the comparison that came last, which most often decides, or an earlier pass through it."""
    if not region.comparisons:
        return
    *earlier, last = region.comparisons
    alike = [comparison for comparison in earlier if comparison.site == last.site]
    for _, rows, low, high in [last, *rng.sample(alike, min(len(alike), _OTHER_GOALS))]:
        if region.value(low) < 0 or region.value(high) <= 0:
            low, high = (low - high).clip(min=0), (high - low).clip(min=0)
        scale = region.value(high)
        yield Objective(low, scale, [*region.rows[:rows], high - region.constant(scale)])


def variant_goals(region: Region, instance: Instance, fees: Fees, rng: random.Random) -> Iterator[Objective]:
    """Raise the reward she needs at the end of a walk, and keep alpha/b from rising. `fees` are traced.

    The first walk is her hardest. The others leave hers at a fork, so the program must tempt her too.
    """
    bounds = _bounds(region, instance)
    scale = max(map(region.value, bounds))
    agent = _Agent(region, instance, fees, rng)
    rows = [*region.rows, *(bound - region.constant(scale) for bound in bounds)]
    values = {edge: region.read(fee)[0] for edge, fee in fees.items()}  # type: ignore[arg-type]
    witness = analyze_instance(replace(instance, fees=values)).hardest
    hardest = list(zip(witness.walk, map(float, witness.biases), strict=True))
    for walk in [hardest, *(agent.astray(hardest) for _ in range(_OTHER_GOALS))]:
        heads = [*(node for node, _ in walk[1:]), agent.choice(*walk[-1])]
        preferences = []
        for (v, bias), w in zip(walk, heads, strict=True):
            options = agent.options(v, bias)
            preferences += [options[w] - option for other, option in options.items() if other != w]
        yield Objective(options[w], scale, rows + preferences)


def _bounds(region: Region, instance: Instance) -> list[Form]:
    """The perceived costs over b along the present minmax path. At any costs, one is at least alpha/b."""
    graph, bias = region.graph, float(instance.biases.min)
    rest = {graph.target: region.constant(0)}
    paths: dict[Node, tuple[float, list[Form]]] = {graph.target: (0, [])}
    for v in reversed(graph.nodes[:-1]):
        cost = {w: region.read(graph.edges[v, w])[1] for w in graph.successors(v)}
        rest[v] = min((cost[w] + rest[w] for w in cost), key=region.value)
        firsts = {w: cost[w] / bias + rest[w] for w in cost}
        through = [(max(region.value(f), paths[w][0]), [f, *paths[w][1]]) for w, f in firsts.items()]
        paths[v] = min(through, key=itemgetter(0))
    return paths[graph.source][1]


class _Agent:
    """Her choices under the fees, as forms. Building it keeps the cheapest paths fixed in `region`."""

    def __init__(self, region: Region, instance: Instance, fees: Fees, rng: random.Random) -> None:
        self.region, self.graph, self.rng = region, instance.graph, rng
        self.variable = instance.model == "variable"
        self.members = [float(bias) for bias in instance.biases.endpoints]
        self.cost = {edge: region.read(cost)[1] for edge, cost in region.graph.with_fees(fees).edges.items()}
        self.distance = {self.graph.target: region.constant(0)}
        self._options: dict[tuple[Node, float], dict[Node, Form]] = {}
        for v in reversed(self.graph.nodes[:-1]):
            forms = list(self.options(v, 1).values())
            values = list(map(region.value, forms))
            self.distance[v] = region.merged(forms, values.index(min(values)), largest=False)

    def options(self, v: Node, bias: float) -> dict[Node, Form]:
        """The reward at which each way on from `v` is worth it."""
        if (v, bias) not in self._options:
            heads = self.graph.successors(v)
            self._options[v, bias] = {w: self.cost[v, w] / bias + self.distance[w] for w in heads}
        return self._options[v, bias]

    def choice(self, v: Node, bias: float) -> Node:
        heads = self.graph.successors(v)
        if len(heads) == 1:
            return heads[0]
        options = self.options(v, bias)
        return min(heads, key=lambda w: self.region.value(options[w]))

    def astray(self, hardest: Walk) -> Walk:
        """A walk that mostly takes one edge that she does not, and ends where she needs much."""
        bias = self.rng.choice([hardest[-1][1], self.rng.choice(self.members)])
        walk = self._onward(hardest if self.variable or bias == hardest[-1][1] else [(hardest[0][0], bias)])
        heads = [*(node for node, _ in walk[1:]), self.graph.target]
        turns = [
            (i, w)
            for i, (v, _) in enumerate(walk)
            for w in self.graph.successors(v)
            if w not in (heads[i], self.graph.target)
        ]
        first = 0
        if turns and self.rng.random() < 0.8:
            i, w = self.rng.choice(turns)
            # A strong bias makes the way with more left to do look best, and a weak one the other.
            longer = self.region.value(self.distance[w] - self.distance[heads[i]]) > 0
            tempted = self.members[0 if longer else -1] if self.variable else bias
            walk, first = self._onward([*walk[:i], (walk[i][0], tempted), (w, bias)]), i + 1
        bias = self.members[0] if self.variable else bias
        ahead = enumerate(walk[first:], first)
        needs = {i: min(map(self.region.value, self.options(v, bias).values())) for i, (v, _) in ahead}
        end = max(needs, key=needs.__getitem__) if self.rng.random() < 0.7 else self.rng.choice(list(needs))
        return [*walk[:end], (walk[end][0], bias)]

    def _onward(self, start: Walk) -> Walk:
        """`start`, continued as she would up to the last node before the target."""
        walk = list(start)
        while (node := self.choice(*walk[-1])) != self.graph.target:
            walk.append((node, self.rng.choice(self.members) if self.variable else walk[-1][1]))
        return walk
