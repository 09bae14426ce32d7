"""From an induction step that failed to a counterexample.

The step has biases, and a node with some ways on. Whole graphs are tried at those biases: our hard ones, and
sparse shapes whose costs the solver chooses. One of the shapes draws out each of those ways into a long path.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise
from typing import TYPE_CHECKING

from pbverify.claims import Claim, Finding, PremiseUnmet, refuting
from pbverify.engines.shrink import shrink
from pbverify.families.hard import hard_graphs
from pbverify.model.bias import BiasSet
from pbverify.model.instance import Instance
from pbverify.proof.language import GridPoint, Theorem
from pbverify.proof.unrolling import Unrolling, decode, failure, solve_exactly

if TYPE_CHECKING:
    from pbverify.proof.search.stuck import Stuck

_SIZES, _HARD_NODES, _EFFORT = (7, 16, 42), 110, 4_000_000
_USUAL = ("1/10,1", "1/2")

Shape = list[tuple[int, int]]


def refute_near(claim: Claim, theorem: Theorem, stuck: Stuck) -> Finding | None:
    for instance in _suspects(claim, theorem, stuck):
        with suppress(PremiseUnmet):
            if claim.judge and (found := claim.judge(instance)):
                return refuting(shrink(claim.judge, found, biases=claim.biases is None))
    return None


def _suspects(claim: Claim, theorem: Theorem, stuck: Stuck) -> Iterator[Instance]:
    from pbverify.proof.search.samples import turning_points

    points = [point for point in theorem.grid if claim.biases or str(point.biases) in _USUAL]
    if theorem.clues and not claim.biases:
        for ks in (*turning_points(theorem.clues), *[stuck.point] * bool(stuck.point)):
            values = {name: x for name, x in ks.items() if name not in theorem.local_biases}
            points.insert(0, GridPoint(BiasSet(1 / max(k, Fraction(1)) for k in ks.values()), values))
    for size in _SIZES:
        if size == _SIZES[-1]:
            for biases in dict.fromkeys(point.biases for point in points):
                yield from (
                    Instance(graph, biases, theorem.model) for graph in hard_graphs(biases, _HARD_NODES)
                )
        for shape in (_fan(size), _comb(size), _fork(size, stuck.ways, entered=not stuck.at_source)):
            graph = Unrolling(theorem.exact_rules, size, sorted(set(shape)))
            for point in points:
                name = f"{theorem.name}: suspect n={size}"
                answer = solve_exactly(theorem, graph, point, [failure(theorem, graph)], name, _EFFORT)
                if answer.status == "sat":
                    yield decode(theorem, graph, point.biases, answer)


def _fan(size: int) -> Shape:
    """A path from each node of which she can finish at once."""
    return [*pairwise(range(size)), *((i, size - 1) for i in range(size - 1))]


def _comb(size: int) -> Shape:
    """A path whose nodes all lead to one shortcut."""
    main = [*range(size - 2), size - 1]
    return [*pairwise(main), *((i, size - 2) for i in main[:-1]), (size - 2, size - 1)]


def _fork(size: int, ways: int, *, entered: bool) -> Shape:
    """Paths that part at the source or, if the fork is `entered`, one edge on."""
    fork, ways = int(entered), min(max(ways, 2), 3)
    paths = ([fork, *range(fork + 1 + way, size - 1, ways), size - 1] for way in range(ways))
    return [*[(0, 1)] * fork, *(edge for path in paths for edge in pairwise(path))]
