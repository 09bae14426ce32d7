"""A search over small graphs that needs nothing of the code but its answer.

Random graphs are nearly all alike: one design is best, and most bounds are met with equality. So instances
are sorted into niches, by the order of the rewards that a few designs need. Each step changes a member of a
random niche, which gives rare behaviour as many tries as common behaviour. This is MAP-Elites, and a niche
keeps the member on which the conjecture came nearest to failing, or else the one that is hardest to design.
"""

from __future__ import annotations

import random
from collections import Counter
from collections.abc import Callable, Collection, Hashable, Sequence
from fractions import Fraction
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

from pbverify.algorithms.approx import lower_bound
from pbverify.engines.climb.mutations import Sizes, mutated, random_graph
from pbverify.engines.inputs import FEW_EDGES, best_design, carried, remaining
from pbverify.model.bias import MODELS
from pbverify.model.graph import TaskGraph
from pbverify.model.instance import Instance
from pbverify.model.paths import minmax_path
from pbverify.model.verifiers import required_reward

_TRIES = 6  # candidates for each one that is judged, since sorting one costs less than most judges
_GRAIN = 60  # costs are whole numbers up to this, which makes ties common


def illuminate(
    starts: Sequence[Instance],
    inputs: Collection[str],
    sizes: Sizes,
    rng: random.Random,
    margin: Callable[[Instance], float | None],
    steps: int,
) -> None:
    """Hand `margin` each of `starts`, and then `steps` more instances. It is None where the premises fail."""
    elites: dict[Hashable, _Elite] = {}
    visits = Counter[Hashable]()

    def changed() -> _Elite:
        if not elites or rng.random() < 0.1:
            fresh = random_graph(rng, rng.randint(sizes.fewest, sizes.most))
            return _placed(_coarse(fresh), starts[0])
        pool = rng.sample(list(elites.values()), min(len(elites), rng.choice([1, 2, 4])))
        parent = max(pool, key=attrgetter(rng.choice(["rank", "hardness"]))).instance
        if rng.random() < 0.3:
            return _placed(_nudged(parent.graph, rng), parent)
        graph = mutated(rng, parent.graph, sizes)
        return _placed(_coarse(graph) if rng.random() < 0.5 else graph, parent)

    for step in range(len(starts) + steps):
        if step < len(starts):
            new = _placed(starts[step].graph, starts[step])
        else:
            new = min((changed() for _ in range(_TRIES)), key=lambda c: (visits[c.niche], -c.hardness))
            new = new._replace(instance=carried(new.parent, new.instance.graph, inputs, rng))
        visits[new.niche] += 1
        if (nearness := margin(new.instance)) is not None:
            new = new._replace(nearness=nearness)
            if new.niche not in elites or new.rank >= elites[new.niche].rank:
                elites[new.niche] = new


class _Elite(NamedTuple):
    """`hardness` is what she needs on the whole graph or on the minmax path, if less, over alpha/b."""

    instance: Instance
    parent: Instance
    niche: Hashable
    hardness: float
    nearness: float = 0

    @property
    def rank(self) -> tuple[float, float]:
        return self.nearness, self.hardness


def _coarse(graph: TaskGraph) -> TaskGraph:
    top = max(graph.edges.values()) or 1
    return TaskGraph({edge: Fraction(round(_GRAIN * cost / top)) for edge, cost in graph.edges.items()})


def _nudged(graph: TaskGraph, rng: random.Random) -> TaskGraph:
    costs, top = dict(graph.edges), max(graph.edges.values())
    for edge in rng.choices(list(costs), k=2):
        costs[edge] = max(Fraction(0), costs[edge] + top * round(rng.gauss(0, 5)) / _GRAIN)
    return _coarse(TaskGraph(costs))


def _placed(graph: TaskGraph, parent: Instance) -> _Elite:
    biases = parent.biases
    instance = parent if graph is parent.graph else Instance(graph, biases, parent.model)
    path = remaining(graph, pairwise(minmax_path(graph, biases.min)))
    rewards = [lower_bound(graph, biases), required_reward(path, biases.min)]
    rewards += [required_reward(graph, biases, model=parent.model)]
    hardness = float(min(rewards[1:]) / rewards[0]) if rewards[0] else 1
    if biases.tau > 1:
        rewards += [required_reward(graph, bias) for bias in (biases.min, biases.max)]
        rewards += [required_reward(graph, biases, model=model) for model in MODELS if model != parent.model]
    if hardness > 1 and len(graph.edges) <= FEW_EDGES:  # else the optimum is one of the above
        rewards += [best_design(instance).upper]
    order = tuple(sum(other < reward for other in rewards) for reward in rewards)
    forks = len(graph.edges) - len(graph.nodes) if hardness > 1 else None  # so that sparse ones survive
    return _Elite(instance, parent, (order, forks), hardness)
