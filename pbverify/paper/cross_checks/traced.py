"""The engines of users' claims, run on a proposition that is written as a call to our public functions."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from pbverify.claims import Claim, Evidence, Finding, Method, Settings, Verdict
from pbverify.engines.bounded import Bounded
from pbverify.engines.climb import Climb
from pbverify.engines.symbolic.exhaustive import Symbolic
from pbverify.model.bias import BiasSet
from pbverify.proof.theorem import Theorem
from pbverify.user.marks import claim_of

_NODES = 4
_CLIMBS, _WORK, _CLIMB_NODES = 4, 400, 20


def methods(
    theorems: tuple[Theorem, ...], conjecture: Callable[..., Any], biases: str
) -> tuple[Method, Method]:
    """`bounded` and `climb`, with small budgets. The first follows the `@claim` function for `biases`."""
    own = claim_of(conjecture).methods
    (symbolic,) = (method for method in own if isinstance(method, Symbolic))
    (climb,) = (method for method in own if isinstance(method, Climb))
    return (
        RulesAndCode(Bounded(theorems), symbolic, BiasSet.parse(biases)),
        replace(climb, seeds=_CLIMBS, work=_WORK, max_nodes=_CLIMB_NODES),
    )


@dataclass(frozen=True)
class RulesAndCode:
    """One piece of `bounded` evidence. Its bounds are those of the rules, which reach much further."""

    rules: Bounded
    code: Symbolic
    biases: BiasSet
    engine: str = "bounded"

    @property
    def theorems(self) -> tuple[Theorem, ...]:
        return self.rules.theorems

    def cases(self, claim: Claim, settings: Settings) -> Sequence[list[Any]]:
        traced = self.code.cases(*self._narrowed(claim, settings))
        return [*(["code", c] for c in traced), *(["rules", c] for c in self.rules.cases(claim, settings))]

    def run(self, claim: Claim, case: list[Any], settings: Settings) -> Finding:
        if case[0] == "rules":
            return self.rules.run(claim, case[1], settings)
        claim, settings = self._narrowed(claim, settings)
        return self.code.run(claim, case[1], settings)

    def conclude(self, claim: Claim, settings: Settings, findings: Sequence[tuple[Any, Finding]]) -> Evidence:
        def of(part: str) -> list[tuple[Any, Finding]]:
            return [(case, finding) for (owner, case), finding in findings if owner == part]

        code = self.code.conclude(*self._narrowed(claim, settings), of("code"))
        if code.verdict in ("refuted", "error"):
            return code
        rules = self.rules.conclude(claim, settings, of("rules"))
        if rules.verdict != "holds":
            return rules
        verdict: Verdict = "holds" if code.verdict == "holds" else "unknown"
        return replace(rules, verdict=verdict, coverage=f"{rules.coverage}; our Python code: {code.coverage}")

    def _narrowed(self, claim: Claim, settings: Settings) -> tuple[Claim, Settings]:
        nodes = min(settings.max_nodes or _NODES, _NODES)
        return replace(claim, biases=self.biases), replace(settings, max_nodes=nodes)
