"""The `induction` engine with two more checks: that the prover can say no, and that each goal can.

Real instances show that the premises ask for no more than the claim does. A goal that promised less than the
claim would pass that test, so it must also be false on real values that are spoilt by a hair.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from pbverify.claims import CheckedCodeError, Claim, Finding, Settings
from pbverify.engines.induction import Induction
from pbverify.families.hard import hard_instances
from pbverify.paper.cross_checks.decoys import decoys, undecided
from pbverify.paper.cross_checks.public_functions import JUST_UNDER
from pbverify.proof.theorem import Theorem
from pbverify.trusted.places import Vertex
from pbverify.trusted.solver import starved
from pbverify.trusted.substitution import substitute

Values = Mapping[str, Fraction | bool]
# From the constants and the fields at a node, with the flags `source` and `target`: changes at which the
# claim fails there. The key "r" is the reward.
Spoiler = Callable[[Values], Iterator[Values]]

_NODES, _EVERY = 8, 12


@dataclass(frozen=True)
class AuditedInduction(Induction):
    """Each theorem has one of the `spoilers`. The `trial` comes first, and returns what is wrong, if any."""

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
    for instance in list(hard_instances(_NODES))[::_EVERY]:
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
