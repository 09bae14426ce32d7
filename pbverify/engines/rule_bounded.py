"""The `bounded` engine for a rule that comes with no hints."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING, Any

from pbverify.claims import Claim, Evidence, Finding, PremiseUnmet, Settings, refuting
from pbverify.engines.bounded import settle, sizes_summed_up
from pbverify.engines.rule_proof import not_traced
from pbverify.engines.shrink import shrink
from pbverify.model.bias import BiasSet
from pbverify.proof.checking import doubtful_fact
from pbverify.proof.search.stored import Hints
from pbverify.proof.unrolling import Unrolling, decode, failure
from pbverify.trusted.solver import Answer

if TYPE_CHECKING:
    from pbverify.proof.theorem import Theorem

_WHOLE_NODES = 4  # up to which one query for all graphs of a size is cheaper than a search for invariants
_SEARCHES = 3
_PLAIN_BIAS = 10  # a greater denominator in a counterexample is worth a second search, at the usual biases


@dataclass(frozen=True)
class RuleBounded:
    """Order facts are learnt for each size, and larger sizes use invariants if some are found.

    Unless the user asked for a size, the verdict is for the sizes that could be settled.
    """

    traced: Callable[[], Theorem | str]
    engine: str = "bounded"

    def cases(self, claim: Claim, settings: Settings) -> Sequence[list[int]]:
        return [[size, 0] for size in range(2, (settings.max_nodes or _WHOLE_NODES) + 1)]

    def is_opening(self, case: list[int]) -> bool:
        return case[0] == 2

    def run(self, claim: Claim, case: list[int], settings: Settings) -> Finding:
        size, theorem = case[0], self.traced()
        if isinstance(theorem, str):
            return replace(not_traced(theorem), data={"untraced": True})
        hinted = (
            (size > _WHOLE_NODES and self._invariants) or _learn(claim, theorem, size) or self._invariants
        )
        if isinstance(hinted, Finding):
            return hinted
        if hinted is None:
            return replace(settle(claim, theorem, size, relaxed=False), data={"open": True})
        if doubtful_fact(theorem := hinted.complete(theorem)):
            return Finding("unknown", "an order fact was not proved", data={"open": True})
        return replace(settle(claim, theorem, size), data={"open": True})

    def conclude(self, claim: Claim, settings: Settings, findings: Sequence[tuple[Any, Finding]]) -> Evidence:
        evidence = sizes_summed_up(claim, findings)
        first = next((finding for _, finding in findings if finding.verdict == "unknown"), None)
        if first and "untraced" in first.data:
            return Evidence(self.engine, "unknown", first.note, applicable=False)
        if evidence.verdict != "unknown" or settings.max_nodes or not (first and first.data):
            return evidence
        return replace(evidence, applicable=False)

    @cached_property
    def _invariants(self) -> Hints | None:
        from pbverify.proof.search.invariants import attempts

        found = () if isinstance(theorem := self.traced(), str) else islice(attempts(theorem), _SEARCHES)
        return next((x for x in found if isinstance(x, Hints)), None)


def _learn(claim: Claim, theorem: Theorem, size: int) -> Finding | Hints | None:
    """The order facts that settle `size`, or a counterexample at whatever biases it takes."""
    from pbverify.proof.search.order_facts import Learner, Query
    from pbverify.smt.probe import Batch

    graph, learner = Unrolling(theorem.exact, size), Learner(theorem)
    query = Query(learner, graph.nodes, list(graph.edges.values()))
    query.add(Batch([*graph.formulas, failure(theorem, graph)], learner.scratch))
    status, model, _ = query.check()
    if status != "sat":
        return Hints((), learner.needed, learner.nonlinear) if status == "unsat" else None
    values = {name: model[name] for name in model.values}
    answer = Answer("sat", values, frozenset(name for name, value in values.items() if value is True))
    ks = [model.value(v.real(k)) for k in theorem.local_biases for v in graph.nodes]
    ks += [model[name] for name in ("kb", "kmin", "k")]
    instance = decode(theorem, graph, claim.biases or BiasSet([1 / k for k in ks if k >= 1] or [1]), answer)
    with suppress(PremiseUnmet):
        if claim.judge and (found := claim.judge(instance)):
            found = shrink(claim.judge, found, biases=claim.biases is None)
            if claim.biases is None and found.instance.biases.min.denominator > _PLAIN_BIAS:
                found = settle(claim, theorem, size, relaxed=False).counterexample or found
            return refuting(found)
    return None
