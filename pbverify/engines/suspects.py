"""From an induction step that failed to a counterexample, at the step's biases and where the rule branches."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from typing import TYPE_CHECKING

from pbverify.claims import Claim, Finding, refuting
from pbverify.engines.pieces.search import repetitions
from pbverify.engines.shrink import shrink
from pbverify.model.bias import BiasSet
from pbverify.model.numbers import MAX_DIGITS
from pbverify.notes import note
from pbverify.proof.search.samples import turning_points

if TYPE_CHECKING:
    from pbverify.proof.search.stuck import Stuck

_USUAL = ("1/2", "1/10", "9/10", "1/100", "99/100", "1/2,1", "1/10,1", "1/4,1/2")
_SMALL, _SHRINK_SECONDS = 20, 2  # up to this many nodes, a counterexample is shrunk like any other


def refutations(claim: Claim, stuck: Stuck) -> Iterator[Finding | None]:
    """What comes of each round of the search."""
    if not (claim.judge and stuck.clues):
        return
    sets = [claim.biases] if claim.biases else list(map(BiasSet.parse, _USUAL))
    for ks in () if claim.biases else filter(None, (*turning_points(stuck.clues), stuck.point)):
        sets.append(BiasSet(1 / max(ks[k], Fraction(1)) for k in ("kb", "k", "kmin")))
    settings = [(x, beta) for x in sets for low, high in x.intervals for beta in {low, (low + high) / 2, high}]
    for found in repetitions(claim.judge, stuck.clues.low.tree, list(dict.fromkeys(settings))):
        if found and len(found.instance.graph.nodes) <= _SMALL:
            found = shrink(claim.judge, found, biases=claim.biases is None, seconds=_SHRINK_SECONDS)
        if found and any(len(str(cost)) > MAX_DIGITS for cost in found.instance.graph.edges.values()):
            note(f"Some costs have over {MAX_DIGITS} digits, so `replay` cannot read the saved graph.")
        yield found and refuting(found)
