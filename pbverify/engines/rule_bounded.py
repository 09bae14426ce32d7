"""The `bounded` engine for a rule that comes with no hints."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import Any

from pbverify.claims import Claim, Evidence, Finding, PremiseUnmet, Settings, refuting
from pbverify.engines.bounded import Bounded, settle
from pbverify.engines.shrink import shrink
from pbverify.model.bias import BiasSet
from pbverify.proof.kernel import order_fact_is_valid
from pbverify.proof.language import Theorem
from pbverify.proof.search.stored import Hints
from pbverify.proof.unrolling import Unrolling, decode, failure
from pbverify.smt.solver import Answer

_WHOLE_NODES = 4  # up to which one query for all graphs of a size is cheaper than a search for invariants
_SEARCHES = 3


@dataclass(frozen=True)
class RuleBounded(Bounded):
    """Order facts are learnt for each size, and larger sizes use invariants if some are found.

    Unless the user asked for a size, the verdict is for the sizes that could be settled.
    """

    max_nodes: int = 4

    def cases(self, claim: Claim, settings: Settings) -> Sequence[list[int]]:
        return super().cases(claim, settings)[1:]  # there are no order facts yet

    def is_opening(self, case: list[int]) -> bool:
        return case[0] == 2

    def run(self, claim: Claim, case: list[int], settings: Settings) -> Finding:
        size, (theorem,) = case[0], self.theorems
        hinted = (
            (size > _WHOLE_NODES and self._invariants) or _learn(claim, theorem, size) or self._invariants
        )
        if isinstance(hinted, Finding):
            return hinted
        if hinted is None:
            return replace(settle(claim, theorem, size, relaxed=False), data={"open": True})
        theorem = hinted.complete(theorem)
        if not all(order_fact_is_valid(theorem, fact) for fact in theorem.order_facts):
            return Finding("unknown", "an order fact was not proved", data={"open": True})
        return replace(settle(claim, theorem, size), data={"open": True})

    def conclude(self, claim: Claim, settings: Settings, findings: Sequence[tuple[Any, Finding]]) -> Evidence:
        evidence = super().conclude(claim, settings, findings)
        first = next((finding for _, finding in findings if finding.verdict == "unknown"), None)
        if evidence.verdict != "unknown" or settings.max_nodes or not (first and first.data):
            return evidence
        return replace(evidence, applicable=False)

    @cached_property
    def _invariants(self) -> Hints | None:
        from pbverify.proof.search.invariants import attempts

        return next((x for x in islice(attempts(self.theorems[0]), _SEARCHES) if isinstance(x, Hints)), None)


def _learn(claim: Claim, theorem: Theorem, size: int) -> Finding | Hints | None:
    """The order facts that settle `size`, or a counterexample at whatever biases it takes."""
    from pbverify.proof.search.order_facts import Learner, Query

    graph, learner = Unrolling(theorem.exact_rules, size), Learner(theorem)
    query = Query(learner, graph.nodes, list(graph.edges.values()))
    query.add([*graph.formulas, failure(theorem, graph)])
    status, model, _ = query.check()
    if status != "sat":
        return Hints((), learner.needed, learner.nonlinear) if status == "unsat" else None
    values = {name: model[name] for name in model.values}
    answer = Answer("sat", values, frozenset(name for name, value in values.items() if value is True))
    ks = (k for name, k in values.items() if name.split("@")[0] in ("kb", "kmin", "k") and k >= 1)
    instance = decode(theorem, graph, claim.biases or BiasSet([1 / k for k in ks] or [1]), answer)
    with suppress(PremiseUnmet):
        if claim.judge and (found := claim.judge(instance)):
            return refuting(shrink(claim.judge, found, biases=claim.biases is None))
    return None
