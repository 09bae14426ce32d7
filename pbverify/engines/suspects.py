"""From an induction step that failed to a counterexample.

The step has biases, and a node with some ways on. Whole graphs are tried at those biases, and at those where
the rule branches: small and sparse ones whose costs the solver chooses, long chains, and our hard graphs.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise
from typing import TYPE_CHECKING

from pbverify.claims import Claim, Finding, PremiseUnmet, refuting
from pbverify.engines.climb.chains import tuned_chains
from pbverify.engines.shrink import shrink
from pbverify.engines.symbolic.subject import Subject
from pbverify.families.hard import hard_graphs
from pbverify.model.bias import BiasSet
from pbverify.model.instance import Instance
from pbverify.proof.theorem import GridPoint, Theorem
from pbverify.proof.unrolling import Unrolling, decode, failure, solve_exactly

if TYPE_CHECKING:
    from pbverify.proof.search.stuck import Stuck

_WHOLE, _SPARSE, _FORKED, _HARD = 5, 7, 14, 110  # nodes
_EFFORT, _SHRINK_SECONDS = 4_000_000, 8
_USUAL = ("1/2", "1/10,1")

Shape = list[tuple[int, int]]


def refute_near(claim: Claim, theorem: Theorem, stuck: Stuck) -> Finding | None:
    judge = claim.judge
    if not isinstance(judge, Subject):
        return None
    for instance in _suspects(judge, theorem, stuck, _points(claim, theorem, stuck)):
        with suppress(PremiseUnmet):
            if found := judge(instance):
                return refuting(shrink(judge, found, biases=claim.biases is None, seconds=_SHRINK_SECONDS))
    return None


def _points(claim: Claim, theorem: Theorem, stuck: Stuck) -> list[GridPoint]:
    from pbverify.proof.search.samples import turning_points

    points = [point for point in theorem.grid if claim.biases or str(point.biases) in _USUAL]
    turns = turning_points(stuck.clues) if stuck.clues and not claim.biases else []
    for ks in (*turns, *[stuck.point] * bool(stuck.point)):
        values = {name: x for name, x in ks.items() if name not in theorem.local_biases}
        biases = claim.biases or BiasSet(1 / max(ks[k], Fraction(1)) for k in ("kb", "k", "kmin"))
        points.append(GridPoint(biases, values))
    return points


def _suspects(judge: Subject, theorem: Theorem, stuck: Stuck, points: list[GridPoint]) -> Iterator[Instance]:
    def solved(size: int, shape: Shape | None, among: Sequence[GridPoint]) -> Iterator[Instance]:
        graph = Unrolling(theorem.exact, size, shape and sorted(set(shape)))
        for point in among:
            name = f"{theorem.name}: suspect n={size}"
            answer = solve_exactly(
                theorem, graph, point, [failure(theorem, graph)], name, _EFFORT * (1 if shape else 5)
            )
            if answer.status == "sat":
                yield decode(theorem, graph, point.biases, answer)

    sets = list(dict.fromkeys(point.biases for point in points))
    yield from solved(_WHOLE, None, points)
    for shape in (_fan(_SPARSE), _fork(_SPARSE, stuck)):
        yield from solved(_SPARSE, shape, points)
    for biases in sets:
        yield from tuned_chains(judge, biases)
    for biases in sets:
        yield from (Instance(graph, biases, theorem.model) for graph in hard_graphs(biases, _HARD))
    yield from solved(_FORKED, _fork(_FORKED, stuck), points[-1:])


def _fan(size: int) -> Shape:
    """A path from each node of which she can finish at once."""
    return [*pairwise(range(size)), *((i, size - 1) for i in range(size - 1))]


def _fork(size: int, stuck: Stuck) -> Shape:
    """The step's ways on, drawn out into paths. They part at the source, or one edge on."""
    fork, ways = int(not stuck.at_source), min(max(stuck.ways, 2), 3)
    paths = ([fork, *range(fork + 1 + way, size - 1, ways), size - 1] for way in range(ways))
    return [*[(0, 1)] * fork, *(edge for path in paths for edge in pairwise(path))]
