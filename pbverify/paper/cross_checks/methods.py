"""The engines for a proposition, which check our public functions and our prover along with it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from pbverify.claims import CheckedCodeError, Claim, Evidence, Finding, Method, Settings, Verdict
from pbverify.engines.bounded import Bounded
from pbverify.engines.climb import Climb
from pbverify.engines.induction import Induction
from pbverify.engines.sample import Sample
from pbverify.engines.symbolic.exhaustive import Symbolic
from pbverify.families.hard import hard_instances
from pbverify.model.bias import BiasSet
from pbverify.paper.cross_checks.decoys import decoys, undecided
from pbverify.paper.cross_checks.public_functions import JUST_UNDER
from pbverify.proof.theorem import Theorem
from pbverify.trusted.places import Vertex
from pbverify.trusted.solver import starved
from pbverify.trusted.substitution import substitute
from pbverify.user.marks import claim_of

_CODE_NODES, _KNOWN_NODES = 4, 110
_CLIMBS, _WORK, _CLIMB_NODES = 4, 400, 20
Values = Mapping[str, Fraction | bool]
# From the constants and the fields at a node, with the flags `source` and `target`: changes at which the
# claim fails there. The key "r" is the reward.
Spoiler = Callable[[Values], Iterator[Values]]

_SPOILT_NODES, _EVERY = 8, 12


def searches(
    sample: Sample, conjecture: Callable[..., Any], theorems: tuple[Theorem, ...], biases: str = "1/3,4/5"
) -> tuple[Method, ...]:
    """`sample` with fees and every hard instance, and then `bounded` and `climb` with small budgets.

    These two follow the decorated `conjecture`, the first for `biases` only.
    """
    own = claim_of(conjecture).methods
    (symbolic,) = (method for method in own if isinstance(method, Symbolic))
    (climb,) = (method for method in own if isinstance(method, Climb))
    return (
        replace(sample, fees=True, known_nodes=_KNOWN_NODES),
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
        nodes = min(settings.max_nodes or _CODE_NODES, _CODE_NODES)
        return replace(claim, biases=self.biases), replace(settings, max_nodes=nodes)


@dataclass(frozen=True)
class AuditedInduction(Induction):
    """`induction` with two more checks: that the prover can say no, and that each goal can.

    The `trial` comes first, and returns what is wrong, if any. Real instances show that the premises ask for
    no more than the claim does. A goal that promised less than the claim would pass that test, so it must
    also be false on real values that the theorem's spoiler has changed by a hair.
    """

    spoilers: Sequence[Spoiler] = ()
    trial: Callable[[Claim, Settings], str | None] | None = None

    def run(self, claim: Claim, case: int, settings: Settings) -> Finding:
        if case == 0 and self.trial and (fault := self.trial(claim, settings)):
            return Finding("error", fault)
        theorem, spoiler = list(zip(self.theorems, self.spoilers, strict=True))[case]
        if not count_failures(theorem, spoiler):
            return Finding("error", f"the goal of '{theorem.name}' was not seen to fail on any values")
        return super().run(claim, case, settings)


def try_the_kernel(claim: Claim, settings: Settings) -> str | None:
    for decoy, query in (*((decoy, "") for decoy in decoys()), *undecided()):
        with starved(query):
            if is_proved(decoy, claim, settings):
                return f"the kernel proves a false theorem, as if it {decoy.name}"
    return None


def is_proved(theorem: Theorem, claim: Claim, settings: Settings) -> bool:
    engine = Induction((theorem,))
    return engine.conclude(claim, settings, [(0, engine.run(claim, 0, settings))]).verdict == "proved"


def too_little(field: str, at: Values) -> Iterator[Values]:
    """A reward just under the one that `field` says is needed at the node."""
    if at[field]:
        yield {"r": at[field] * JUST_UNDER}


def count_failures(theorem: Theorem, spoiler: Spoiler) -> int:
    """On how many spoilt values the goal is false. If it is not on some, this raises CheckedCodeError."""
    count = 0
    for instance in list(hard_instances(_SPOILT_NODES))[::_EVERY]:
        for valuation in theorem.reference(instance) if theorem.reference else ():
            for v in valuation.about:
                source, target = v == instance.graph.source, v == instance.graph.target
                goal = theorem.goal.at(Vertex("v", True, source, target))
                at = {field: values[v] for field, values in valuation.nodes.items() if v in values}
                for change in spoiler({**valuation.constants, **at, "source": source, "target": target}):
                    fields = {f"{field}@v": value for field, value in {**at, **change}.items()}
                    if substitute(goal, {**valuation.constants, **change, **fields}) is not False:
                        problem = f"is not false at the node {v} of this instance, where the claim would be"
                        raise CheckedCodeError(f"the goal of '{theorem.name}' {problem}", instance)
                    count += 1
    return count
