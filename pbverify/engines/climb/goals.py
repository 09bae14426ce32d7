"""What to maximise over the polytope of a run, so as to come closer to a counterexample."""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence
from dataclasses import replace
from operator import itemgetter
from typing import NamedTuple

from pbverify.engines.climb.region import Region
from pbverify.engines.symbolic.number import Form
from pbverify.model.graph import Fees, Node
from pbverify.model.instance import Instance
from pbverify.model.verifiers import analyze_instance

_OTHER_GOALS = 2

Walk = list[tuple[Node, float]]  # each node with her bias there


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
        needs = {
            i: min(map(self.region.value, self.options(walk[i][0], bias).values()))
            for i in range(first, len(walk))
        }
        end = max(needs, key=needs.__getitem__) if self.rng.random() < 0.7 else self.rng.choice(list(needs))
        return [*walk[:end], (walk[end][0], bias)]

    def _onward(self, start: Walk) -> Walk:
        """`start`, continued as she would up to the last node before the target."""
        walk = list(start)
        while (node := self.choice(*walk[-1])) != self.graph.target:
            walk.append((node, self.rng.choice(self.members) if self.variable else walk[-1][1]))
        return walk
