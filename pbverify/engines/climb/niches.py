"""A search over small graphs that needs nothing of the code but its answer.

Random graphs are nearly all alike: one design is best, and most bounds are met with equality. So instances
are sorted into niches, by the order of the rewards that a few designs need. Each step changes a member of a
random niche, which gives rare behaviour as many tries as common behaviour. This is MAP-Elites, and a niche
keeps the member on which the conjecture came nearest to failing.
"""

from __future__ import annotations

import random
from collections.abc import Callable, Collection, Hashable, Sequence
from fractions import Fraction
from itertools import pairwise

from pbverify.algorithms.approx import lower_bound
from pbverify.engines.climb.mutations import Sizes, mutated, random_graph
from pbverify.engines.inputs import carried, remaining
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
    elites: dict[Hashable, tuple[float, Instance]] = {}
    visits: dict[Hashable, int] = {}

    def changed() -> Instance:
        if not elites or rng.random() < 0.15:
            fresh = random_graph(rng, rng.randint(sizes.fewest, sizes.most))
            return carried(starts[0], _coarse(fresh), inputs, rng)
        pool = rng.sample(list(elites.values()), min(len(elites), rng.choice([1, 1, 4])))
        parent = max(pool, key=lambda elite: elite[0])[1]
        graph = mutated(rng, parent.graph, sizes)
        return carried(parent, _coarse(graph) if rng.random() < 0.5 else graph, inputs, rng)

    for step in range(len(starts) + steps):
        candidates = [starts[step]] if step < len(starts) else [changed() for _ in range(_TRIES)]
        niche, instance = min(((_niche(i), i) for i in candidates), key=lambda pair: visits.get(pair[0], 0))
        visits[niche] = visits.get(niche, 0) + 1
        score = margin(instance)
        if score is not None and (niche not in elites or score >= elites[niche][0]):
            elites[niche] = score, instance


def _coarse(graph: TaskGraph) -> TaskGraph:
    top = max(graph.edges.values()) or 1
    return TaskGraph({edge: Fraction(round(_GRAIN * cost / top)) for edge, cost in graph.edges.items()})


def _niche(instance: Instance) -> Hashable:
    graph, biases = instance.graph, instance.biases
    path = remaining(graph, pairwise(minmax_path(graph, biases.min)))
    rewards = [lower_bound(graph, biases), required_reward(path, biases.min)]
    rewards += [required_reward(graph, bias) for bias in dict.fromkeys([biases.min, biases.max])]
    if biases.tau > 1:
        rewards += [required_reward(graph, biases, model=model) for model in MODELS]
    return tuple(sum(other < reward for other in rewards) for reward in rewards)
