"""The proof kernel: induction over the topological order, for graphs of every size.

To prove a lemma at an arbitrary node v, the kernel names the edges that the existential rules promise at v
and at the predecessors so named, instantiates every rule and every earlier lemma on them, assumes the lemma
at v's successors or at its predecessors, and asks whether it can fail at v. Each hypothesis is an instance
of a rule, so it is true in any graph; `unsat` is the induction step, and the base case with it, since v may
be the source or the target. Two names may stand for one node, which no hypothesis denies.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from typing import Literal, NamedTuple

from pbverify.proof.language import (
    EachEdge,
    EachNode,
    Fact,
    Given,
    Lemma,
    OneExit,
    OrderFact,
    Rule,
    SomeEntry,
    SomeExit,
    Theorem,
)
from pbverify.proof.places import Arc, Place, Vertex, any_edge
from pbverify.proof.unrolling import find_witness
from pbverify.smt.solver import solve
from pbverify.smt.terms import Compound, Formula, Printer, and_, iff, implies, not_

_WITNESS_NODES = 4
_FACT_SECONDS = 30
_ORDERS, _EFFORT, _STEP_SECONDS = 8, 2_000_000, 5


class Judgement(NamedTuple):
    name: str
    statement: str
    verdict: Literal["proved", "unknown", "vacuous"]


def prove(theorem: Theorem) -> Iterator[Judgement]:
    """Judge each step in turn, and stop at the first that fails. The theorem is proved if none does."""
    witness = f"an instance on {_WITNESS_NODES} nodes meets them"
    if not find_witness(theorem, _WITNESS_NODES):
        never = replace(theorem.goal, name="premises", then=lambda v: False)
        vacuous = _is_inductive(theorem, theorem.exact_rules, (), never)
        yield Judgement("premises", witness, "vacuous" if vacuous else "unknown")
        return
    yield Judgement("premises", witness, "proved")
    for number, fact in enumerate(theorem.order_facts, 1):
        valid = order_fact_is_valid(theorem, fact)
        yield Judgement(f"order fact {number}", fact.statement, "proved" if valid else "unknown")
        if not valid:
            return
    lemmas = (*theorem.invariants, *theorem.goals)
    rules = theorem.relaxed_rules
    for index, lemma in enumerate(lemmas):
        valid = _is_inductive(theorem, rules, lemmas[:index], lemma)
        if theorem.nonlinear and not valid:
            _, step = step_formulas(theorem.lean_rules, lemmas[:index], lemma)
            valid = is_absurd(step, f"{theorem.name}: {lemma.name}, nonlinear")
        yield Judgement(lemma.name, lemma.statement, "proved" if valid else "unknown")
        if not valid:
            return


def order_fact_is_valid(theorem: Theorem, fact: OrderFact | Fact) -> bool:
    """Whether the bias rules imply `fact` for all real numbers, in nonlinear arithmetic."""
    edge = any_edge()
    claim = fact.about(edge, Place("any").real("x")) if isinstance(fact, OrderFact) else fact.at(edge)
    script = Printer().script([*bias_premises(theorem), not_(claim)])
    return solve(script, name=f"{theorem.name}: order fact", seconds=_FACT_SECONDS).status == "unsat"


def is_absurd(formulas: Sequence[Formula], name: str) -> bool:
    """Whether the nonlinear solver finds that no real numbers meet `formulas`."""
    script = Printer().script(formulas)
    answers = (
        solve(script, name=name, seconds=_STEP_SECONDS, effort=_EFFORT, order=order).status
        for order in range(_ORDERS)
    )
    return next((status for status in answers if status != "unknown"), "unknown") == "unsat"


def bias_premises(theorem: Theorem) -> list[Formula]:
    """The bias rules at both ends of `any_edge()`."""
    edge = any_edge()
    return _universal(theorem.biases, [edge.tail, edge.head], [])


def _is_inductive(theorem: Theorem, rules: Sequence[Rule], earlier: Sequence[Lemma], lemma: Lemma) -> bool:
    script = Printer(relax=True).script(step_formulas(rules, earlier, lemma)[1])
    return solve(script, name=f"{theorem.name}: {lemma.name}").status == "unsat"


def step_formulas(
    rules: Sequence[Rule], earlier: Sequence[Lemma], lemma: Lemma
) -> tuple[Neighbourhood, list[Formula]]:
    """Formulas that can all hold if `lemma` has a first failure, with the places that they speak of."""
    near = Neighbourhood(rules, forward=lemma.via is not None)
    known = [implies(u.present, known.at(u)) for known in earlier for u in near.nodes]
    assumed = [implies(u.present, lemma.at(u)) for u in near.assumed]
    return near, [*near.formulas(), *known, *assumed, not_(lemma.at(near.node))]


class Neighbourhood:
    """An arbitrary `node` with the edges that the rules promise near it.

    An induction step may assume its lemma at the `assumed` nodes: predecessors if `forward`, else successors.
    """

    def __init__(self, rules: Sequence[Rule], *, forward: bool) -> None:
        self.rules, self.node = rules, Vertex("v")
        self._promised: list[Formula] = []
        exits = [rule for rule in rules if isinstance(rule, SomeExit)]
        entries = [rule for rule in rules if isinstance(rule, SomeEntry)]
        incoming = _name_edges(self.node, entries, self._promised)
        outgoing = _name_edges(self.node, exits, self._promised)
        predecessors = [e.tail for e in incoming]
        siblings = [e for u in predecessors if forward for e in _name_edges(u, exits, self._promised)]
        self.edges = [*incoming, *outgoing, *siblings]
        self.nodes = [self.node, *predecessors, *(e.head for e in outgoing + siblings)]
        self.assumed = predecessors if forward else [e.head for e in outgoing]

    def formulas(self) -> list[Formula]:
        formulas = [*self._promised, *_universal(self.rules, self.nodes, self.edges)]
        formulas += [implies(e.present, not_(e.tail.target), not_(e.head.source)) for e in self.edges]
        formulas += [not_(and_(u.source, u.target)) for u in self.nodes]
        return formulas + [
            implies(
                and_(e.present, f.present, e[rule.flag], f[rule.flag]), _same(e, f), _same(e.head, f.head)
            )
            for rule in self.rules
            if isinstance(rule, OneExit)
            for e, f in combinations(self.edges, 2)
            if e.tail is f.tail
        ]


def _name_edges(node: Vertex, rules: Sequence[SomeExit | SomeEntry], formulas: list[Formula]) -> list[Arc]:
    """An edge at `node` for each of `rules`, present exactly if the rule promises one."""
    edges = []
    for number, rule in enumerate(rules):
        outward = isinstance(rule, SomeExit)
        label = f"{node.label}_{'w' if outward else 'u'}{number}"
        other = Vertex(label, Compound(f"$present@{label}"))
        edge = Arc(f"e{label}", other.present, *((node, other) if outward else (other, node)))
        formulas.append(iff(edge.present, and_(node.present, rule.when(node))))
        formulas.append(implies(edge.present, rule.holds(edge)))
        edges.append(edge)
    return edges


def _universal(rules: Sequence[Rule], nodes: Sequence[Vertex], edges: Sequence[Arc]) -> list[Formula]:
    formulas: list[Formula] = []
    for rule in rules:
        if isinstance(rule, Given):
            formulas.append(rule.formula)
        elif isinstance(rule, EachNode):
            formulas += [implies(v.present, rule.holds(v)) for v in nodes]
        elif isinstance(rule, EachEdge):
            formulas += [implies(e.present, rule.holds(e)) for e in edges]
    return formulas


def _same(first: Place, second: Place) -> Formula:
    """What is used of two names standing for one node or edge: equal flags."""
    return and_(
        *(iff(flag, second.flags[field]) for field, flag in first.flags.items() if field in second.flags)
    )
