"""A milder bias can need a higher reward, which is why the prices divide by a supremum over B."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from itertools import islice, pairwise

from pbverify.algorithms.optimum import optimum
from pbverify.algorithms.optimum.fences import fenced_reward
from pbverify.claims import Counterexample, Finding, PremiseUnmet, refuting
from pbverify.engines.shrink import shrink
from pbverify.engines.worked import Worked
from pbverify.families.heavy_path import short_heavy_paths
from pbverify.model.bias import BiasSet
from pbverify.model.graph import TaskGraph
from pbverify.model.instance import Instance
from pbverify.paper.cross_checks.optima import checked_price
from pbverify.paper.index import stated

_MAX_PATHS_SHOWN = 4
_MAX_LENGTH = 6


def judge(instance: Instance) -> Counterexample | None:
    """Compare the optima for each two neighbours in the bias set."""
    graph, members = instance.graph, instance.biases.endpoints
    if len(members) < 2:
        raise PremiseUnmet("it takes two biases to compare")
    optima = [(bias, optimum(graph, bias)) for bias in members]
    for (strong, first), (mild, second) in pairwise(optima):
        if first.upper < second.lower:
            lines = (
                f"The optimum is {first.upper} for the bias {strong}, "
                f"and the larger {second.lower} for the milder bias {mild}.",
                *_paths(graph, (strong, mild)),
            )
            return Counterexample(Instance(graph, BiasSet([strong, mild])), lines)
    return None


def _paths(graph: TaskGraph, biases: Sequence[Fraction]) -> list[str]:
    """What each path needs, if there are few enough to list them all."""
    import networkx as nx

    paths = nx.all_simple_paths(graph.to_networkx(), graph.source, graph.target)
    lines = [
        f"With the least fees that keep her on {' -> '.join(map(str, path))}, she needs "
        + " and ".join(f"{fenced_reward(graph, (bias, bias), set(path))} at {bias}" for bias in biases)
        + "."
        for path in islice(paths, _MAX_PATHS_SHOWN + 1)
    ]
    return lines if len(lines) <= _MAX_PATHS_SHOWN else []


def _search(length: int) -> Finding:
    """Judge the heavy paths of this length, and shrink the first that fails."""
    found = next(filter(None, map(judge, short_heavy_paths(length))), None)
    if not found:
        return Finding("tested")
    found = shrink(judge, found)
    # Only on such a graph does the supremum in a price lie at neither end of B.
    strong, mild = found.instance.biases.endpoints
    for biases in ([strong, mild], [strong, mild, Fraction(1)], [(strong, Fraction(1))]):
        checked_price(Instance(found.instance.graph, BiasSet(biases)), [mild])
    return refuting(found)


_SEARCH = Worked(
    {f"length {length}": partial(_search, length) for length in range(1, _MAX_LENGTH + 1)},
    f"some paths of at most {_MAX_LENGTH} edges with a shortcut",
    "tested",
    "climb",
)

CLAIMS = (stated("optimum-monotone-in-bias", judge, _SEARCH),)
