"""The `bounded` engine: Z3 over every DAG up to a size, with all real costs and biases.

Each size is settled in a linear relaxation, node by node: an invariant proved at one node is a lemma for the
next. Where the relaxation has a solution, which proves nothing, exact queries on a grid of biases look for a
counterexample.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from pbverify.claims import (
    CheckedCodeError,
    Claim,
    Evidence,
    Finding,
    PremiseUnmet,
    Settings,
    decisive,
    refuting,
)
from pbverify.engines.induction import all_reals
from pbverify.engines.shrink import shrink
from pbverify.proof.checking import doubtful_fact, prove
from pbverify.proof.theorem import Theorem
from pbverify.proof.unrolling import Unrolling, decode, failure, find_witness, is_contradictory, solve_exactly
from pbverify.trusted.constraints import Lemma
from pbverify.trusted.kernel import is_absurd
from pbverify.trusted.solver import solve
from pbverify.trusted.terms import Formula, Printer, and_, implies, not_

_ORDER_FACTS = 0  # in place of a size: the case that proves a theorem's order facts


@dataclass(frozen=True)
class Bounded:
    """The claim is the conjunction of `theorems`. Each size of each theorem is one case."""

    theorems: tuple[Theorem, ...]
    max_nodes: int = 6
    engine: str = "bounded"

    def cases(self, claim: Claim, settings: Settings) -> Sequence[list[int]]:
        sizes = [_ORDER_FACTS, *range(2, (settings.max_nodes or self.max_nodes) + 1)]
        return [[size, index] for size in sizes for index in range(len(self.theorems))]

    def run(self, claim: Claim, case: list[int], settings: Settings) -> Finding:
        size, theorem = case[0], self.theorems[case[1]]
        if size == _ORDER_FACTS:
            if fact := doubtful_fact(theorem):
                return Finding("unknown", f"the order fact '{fact.statement}' was not proved")
            return Finding("holds")
        return settle(claim, theorem, size)

    def conclude(self, claim: Claim, settings: Settings, findings: Sequence[tuple[Any, Finding]]) -> Evidence:
        return sizes_summed_up(claim, findings)


def sizes_summed_up(claim: Claim, findings: Sequence[tuple[Any, Finding]]) -> Evidence:
    asked = findings[-1][0][0]
    unsettled = [(size, f) for (size, _), f in findings if f.verdict not in ("holds", "vacuous")]
    reached = unsettled[0][0] - 1 if unsettled else asked
    reached = reached if reached >= 2 else 0
    biases: Any = (str(claim.biases),) if claim.biases else "all"
    evidence = Evidence("bounded", "holds", _coverage(claim, reached), max_nodes=reached, biases=biases)
    if found := decisive("bounded", findings):
        none_smaller = (
            f"; there is none up to {reached} nodes" if reached and found.verdict == "refuted" else ""
        )
        return replace(found, coverage=found.coverage + none_smaller, max_nodes=reached, biases=biases)
    if unsettled:
        size, finding = unsettled[0]
        coverage = f"{evidence.coverage}; at n = {max(size, 2)} of {asked}, {finding.note}"
        return replace(evidence, verdict="unknown", coverage=coverage)
    for (size, _), finding in findings:
        if size == asked and finding.verdict == "vacuous":
            return replace(evidence, verdict="vacuous", coverage=finding.note)
    return evidence


def settle(claim: Claim, theorem: Theorem, size: int, *, relaxed: bool = True) -> Finding:
    """Decide one size, given that the order facts are valid. Unless `relaxed`, only search the grid."""
    if not (relaxed and _Relaxation(theorem, size).settles_goal()):
        return _search(claim, theorem, size)
    if find_witness(theorem, size):
        return Finding("holds")
    if is_contradictory(theorem, size):
        return Finding("vacuous", f"no instance on {size} nodes meets the premises of '{theorem.name}'")
    return Finding("unknown", f"no witness was found for the premises of '{theorem.name}'")


def _coverage(claim: Claim, size: int) -> str:
    return f"every DAG up to {size} nodes, {all_reals(claim)}" if size else "no size finished"


class _Relaxation:
    """The relaxed encoding of one size. Every query uses a part of it and what was proved from it so far."""

    def __init__(self, theorem: Theorem, size: int) -> None:
        self.theorem, self.size = theorem, size
        self.graph = Unrolling(theorem.relaxed, size)
        self.printer = Printer(relax=True)
        self.known: list[Formula] = []

    def settles_goal(self) -> bool:
        for lemma in (*self.theorem.invariants, *self.theorem.goals):
            order = range(self.size)
            for i in order if lemma.via else reversed(order):
                if not self._learn_at(lemma, i):
                    goal = and_(*(goal.at(v) for goal in self.theorem.goals for v in self.graph.nodes))
                    return self._learn(goal, self.graph.formulas, "whole graph")
        return True

    def _learn_at(self, lemma: Lemma, i: int) -> bool:
        graph, name = self.graph, f"{lemma.name} at {i}"
        claim = lemma.at(graph.nodes[i])
        if lemma.via is None:
            return self._learn(claim, graph.exits[i], name)
        # Split by the edge that she came by: each case needs the choices at one predecessor only.
        cases = [
            implies(and_(graph.edges[u, i].present, lemma.via(graph.edges[u, i])), claim) for u in range(i)
        ]
        return all(
            self._follows(case, graph.exits[u], f"{name} from {u}") for u, case in enumerate(cases)
        ) and self._learn(claim, graph.entries[i] + cases, name)

    def _learn(self, claim: Formula, nearby: list[Formula], name: str) -> bool:
        follows = self._follows(claim, nearby, name)
        if follows:
            self.known.append(claim)
        return follows

    def _follows(self, claim: Formula, nearby: list[Formula], name: str) -> bool:
        if claim is True:
            return True
        formulas = [*self.graph.shared, *self.known, *nearby, not_(claim)]
        name = f"{self.theorem.name}: n={self.size} {name}"
        if solve(self.printer.script(formulas), name=name).status == "unsat":
            return True
        return self.theorem.nonlinear and is_absurd(formulas, name)


def _search(claim: Claim, theorem: Theorem, size: int) -> Finding:
    graph = Unrolling(theorem.exact, size)
    note = "the relaxation left it open and the grid of biases has no counterexample"
    for point in theorem.grid:
        answer = solve_exactly(
            theorem, graph, point, [failure(theorem, graph)], f"{theorem.name}: n={size} B={point.biases}"
        )
        if answer.status != "sat":
            continue
        instance = decode(theorem, graph, point.biases, answer)
        try:
            found = claim.judge and claim.judge(instance)
        except PremiseUnmet:
            found = None
        if found and claim.judge:
            return refuting(shrink(claim.judge, found))
        if all(step.verdict == "proved" for step in prove(theorem)):
            problem = (
                f"the kernel proves '{theorem.name}', but this instance meets its rules and not its goal"
            )
            raise CheckedCodeError(problem, instance)
        note = "the reference implementation did not confirm the solver's counterexample"
    return Finding("unknown", note)
