"""From a failed induction step to a counterexample, at the step's biases and where the rule branches."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from typing import TYPE_CHECKING

from pbverify.claims import Claim, Counterexample, Finding, PremiseUnmet, refuting
from pbverify.engines.pieces.search import Repeater
from pbverify.engines.shrink import shrink
from pbverify.families.hard import hard_graphs
from pbverify.model.bias import BiasSet
from pbverify.model.instance import Instance
from pbverify.proof.search.samples import turning_points
from pbverify.proof.theorem import GridPoint, Theorem
from pbverify.proof.unrolling import Unrolling, decode, failure, solve_exactly

if TYPE_CHECKING:
    from pbverify.proof.search.stuck import Stuck

_WHOLE, _SMALL, _HARD = 5, 20, 110  # nodes
_EFFORT, _SHRINK_SECONDS = 20_000_000, 4
# The nodes and the generations of each round of a search for repeated pieces.
_SHORT, _QUICK = ((12, 8), (30, 10)), ((100, 2), (300, 1))
_THOROUGH = ((24, 30), (60, 20), (120, 10), (300, 5), (600, 1))
_USUAL = ("1/2", "1/10,1")
_MORE = ("1/10", "9/10", "1/100", "99/100", "1/2,1", "1/4,1/2")


def refutations(claim: Claim, theorem: Theorem, stuck: Stuck) -> Iterator[Finding | None]:
    """What comes of each search, the quickest first."""
    if not ((judge := claim.judge) and theorem.lowered):
        return
    points = _points(claim, theorem, stuck)
    sets = dict.fromkeys([*(x.biases for x in points), *map(BiasSet.parse, () if claim.biases else _MORE)])
    pieces = Repeater(judge, theorem.lowered.tree, list(sets))

    def irregular() -> Counterexample | None:
        for instance in _irregular(theorem, points):
            with suppress(PremiseUnmet):
                if found := judge(instance):
                    return found
        return None

    def shrunk(found: Counterexample | None) -> Finding | None:
        if found and (not found.repetition or len(found.instance.graph.nodes) <= _SMALL):
            found = shrink(judge, found, biases=claim.biases is None, seconds=_SHRINK_SECONDS)
        return refuting(found) if found else None

    yield shrunk(pieces.search(_SHORT) or irregular() or pieces.search(_QUICK))
    while True:
        yield shrunk(pieces.search(_THOROUGH))


def _points(claim: Claim, theorem: Theorem, stuck: Stuck) -> list[GridPoint]:
    points = [point for point in theorem.grid if claim.biases or str(point.biases) in _USUAL]
    turns = turning_points(stuck.clues) if stuck.clues and not claim.biases else []
    for ks in (*turns, *[stuck.point] * bool(stuck.point)):
        values = {name: x for name, x in ks.items() if name not in theorem.local_biases}
        biases = claim.biases or BiasSet(1 / max(ks[k], Fraction(1)) for k in ("kb", "k", "kmin"))
        points.append(GridPoint(biases, values))
    # With numbers for the other scalars too, the solver's queries are linear.
    others = {name: x for name, x in stuck.point.items() if name not in theorem.local_biases}
    return [GridPoint(x.biases, others | {**x.values}) for x in points]


def _irregular(theorem: Theorem, points: list[GridPoint]) -> Iterator[Instance]:
    """Small graphs whose costs the solver chooses, and our hard ones."""
    graph, name = Unrolling(theorem.exact, _WHOLE), f"{theorem.name}: suspect"
    for point in points:
        answer = solve_exactly(theorem, graph, point, [failure(theorem, graph)], name, _EFFORT)
        if answer.status == "sat":
            yield decode(theorem, graph, point.biases, answer)
    for biases in dict.fromkeys(point.biases for point in points):
        yield from (Instance(hard, biases, theorem.model) for hard in hard_graphs(biases, _HARD))
