"""The instance on which a variant does worst, as far as a search with a time limit finds."""

from __future__ import annotations

import random
import time
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import count

from pbverify.algorithms.approx import lower_bound
from pbverify.algorithms.optimum import optimum
from pbverify.claims import Claim, Counterexample
from pbverify.engines.climb.ascent import climb, run
from pbverify.engines.climb.biases import grid
from pbverify.engines.climb.mutations import large, random_graph
from pbverify.engines.shrink import in_order, shrink
from pbverify.engines.symbolic.subject import Subject
from pbverify.errors import InputError
from pbverify.model.instance import Instance
from pbverify.model.verifiers import required_reward

_SEARCH_SHARE, _SHRINK_SHARE = 0.7, 0.85  # of the time; the rest is for the optimum
_KEPT = Fraction(9999, 10_000)  # of the ratio, in exchange for a smaller graph with whole costs


@dataclass(frozen=True)
class Worst:
    """`instance` has the variant's fees and the reward that they need.

    `ratio` is that reward over alpha/b. That reward over the optimum lies between `lower` and `upper`.
    """

    instance: Instance
    ratio: Fraction
    lower: Fraction
    upper: Fraction


def worst_ratio(claim: Claim, *, max_nodes: int = 40, timeout: float = 60.0, seed: int = 0) -> Worst:
    """Climb for about `timeout` seconds. Raises CheckedCodeError if the variant misbehaves."""
    subject, start = claim.judge, time.monotonic()
    if not isinstance(subject, Subject) or subject.against is None:
        raise InputError(f"{claim.name} is not a variant, so it has no ratio to search for")
    reached, found = _search(claim, subject, max_nodes, start + _SEARCH_SHARE * timeout, seed)

    def as_bad(instance: Instance) -> Counterexample | None:
        if not lower_bound(instance.graph, instance.biases):  # its ratio is 1 by convention only
            return None
        visit = run(subject, instance) if time.monotonic() < start + _SHRINK_SHARE * timeout else None
        return Counterexample(visit.instance, ()) if visit and (visit.ratio or 0) >= _KEPT * reached else None

    design = shrink(as_bad, as_bad(in_order(found)) or Counterexample(found, ())).instance
    graph, biases = design.graph, design.biases
    required = required_reward(graph, biases, model=design.model, fees=design.fees)
    best = optimum(graph, biases, model=design.model, timeout=max(start + timeout - time.monotonic(), 0.1))
    bases = lower_bound(graph, biases), min(best.upper, required), best.lower
    return Worst(replace(design, reward=required), *(required / b if b else Fraction(1) for b in bases))


def _search(
    claim: Claim, subject: Subject, max_nodes: int, deadline: float, seed: int
) -> tuple[Fraction, Instance]:
    rng = random.Random(seed)
    best: tuple[Fraction, Instance] | None = None
    starts = (Instance(random_graph(rng, 2), claim.biases or grid(turn), subject.model) for turn in count())
    steps = (step for start in starts for step in climb(subject, start, rng, large(max_nodes), fresh=True))
    for _, visit in steps:
        if visit and visit.ratio is not None and (best is None or visit.ratio > best[0]):
            best = visit.ratio, visit.instance
        if time.monotonic() > deadline:
            break
    if best is None:
        raise InputError(f"no graph that the search tried in the time given met the premises of {claim.name}")
    return best
