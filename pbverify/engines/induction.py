"""The `induction` engine: hand a claim's theorems to the kernel."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from pbverify.claims import Claim, Evidence, Finding, Hypothesis, Settings, Step, decisive
from pbverify.model.bias import BiasSet
from pbverify.model.graph import TaskGraph
from pbverify.model.instance import Instance
from pbverify.smt.audit import cvc5_tally

if TYPE_CHECKING:
    from pbverify.proof.theorem import Theorem

_REAL_NODES, _REAL_INSTANCES = 10, 16


@dataclass(frozen=True)
class Induction:
    """The claim is the conjunction of `theorems`. Each is one case."""

    theorems: tuple[Theorem, ...]
    engine: str = "induction"

    def cases(self, claim: Claim, settings: Settings) -> Sequence[int]:
        return range(len(self.theorems))

    def run(self, claim: Claim, case: int, settings: Settings) -> Finding:
        theorem = self.theorems[case]
        pinned = on_real_instances(claim, theorem)
        if pinned.verdict == "unknown":
            return pinned
        found = by_the_kernel(theorem)
        return replace(found, data={**found.data, "steps": [*pinned.data["steps"], *found.data["steps"]]})

    def conclude(self, claim: Claim, settings: Settings, findings: Sequence[tuple[Any, Finding]]) -> Evidence:
        return summed_up(claim, findings)


def summed_up(claim: Claim, findings: Sequence[tuple[Any, Finding]]) -> Evidence:
    if found := decisive("induction", findings):
        return found
    steps = tuple(Step(**step) for _, finding in findings for step in finding.data.get("steps", ()))
    said = tuple(dict.fromkeys(Hypothesis(**h) for _, x in findings for h in x.data.get("hypotheses", ())))
    for _, finding in findings:
        if finding.verdict != "proved":
            return Evidence("induction", finding.verdict, finding.note, steps=steps, hypotheses=said)
    coverage = f"every DAG, {all_reals(claim)}"
    if taken := sum(h.kind == "assumed" for h in said):
        coverage += f", given {taken} assumed fact{'s' * (taken > 1)}"
    return Evidence("induction", "proved", coverage, steps=steps, hypotheses=said)


def all_reals(claim: Claim) -> str:
    reals = "all real costs" + ", parameters" * bool(getattr(claim.judge, "parameters", ()))
    return f"{reals} and ties, B = {{{claim.biases}}}" if claim.biases else f"{reals}, biases and ties"


def on_real_instances(claim: Claim, theorem: Theorem) -> Finding:
    """A step that is `tested` if the rules admit what the theorem's reference computes, if it has one."""
    from pbverify.proof.real_instances import count_admitted

    if not theorem.reference:
        return Finding("tested", data={"steps": []})
    if not (count := count_admitted(theorem, _instances(claim))):
        return Finding("unknown", f"no real instance was shown to meet the rules of '{theorem.name}'")
    said = f"the reference implementation's values meet the rules in {count} cases"
    return Finding(
        "tested", data={"steps": [asdict(Step(f"{theorem.name}: real instances", said, "tested"))]}
    )


def by_the_kernel(theorem: Theorem) -> Finding:
    from pbverify.proof.checking import prove
    from pbverify.proof.prose import hypotheses

    steps, before = [], cvc5_tally()
    for name, statement, verdict in prove(theorem):
        tally, before = cvc5_tally() - before, cvc5_tally()
        second = "undecided" if tally["undecided"] else "agrees" if tally["agreed"] else None
        steps.append(Step(f"{theorem.name}: {name}", statement, verdict, second))
    last = steps[-1]
    note = "" if last.verdict == "proved" else f"the step '{last.name}' did not go through"
    if last.verdict == "vacuous":
        note = f"no instance meets the premises of '{theorem.name}'"
    return Finding(
        last.verdict,
        note,
        data={"steps": list(map(asdict, steps)), "hypotheses": list(map(asdict, hypotheses(theorem)))},
    )


def _instances(claim: Claim) -> Iterator[Instance]:
    from pbverify.families.hard import hard_instances

    corpus = list(hard_instances(_REAL_NODES))
    for instance in corpus[:: math.ceil(len(corpus) / _REAL_INSTANCES)]:
        yield replace(instance, bias=claim.biases or instance.bias)
    # Hard instances have a strong bias and costs near 1, and a rule must not ask for either.
    edges = corpus[len(corpus) // 3].graph.edges
    for biases, scale in (("9/10,1", 10**12), ("1", Fraction(1, 10**12))):
        graph = TaskGraph({edge: cost * scale for edge, cost in edges.items()})
        yield Instance(graph, claim.biases or BiasSet.parse(biases))
