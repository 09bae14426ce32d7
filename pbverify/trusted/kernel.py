"""The proof kernel: induction over the topological order, for graphs of every size.

To prove a lemma at an arbitrary node v, the kernel names the edges that the constraints promise at v and at
the predecessors so named, instantiates every constraint and every earlier lemma on them, assumes the lemma at
v's successors or at its predecessors, and asks whether it can fail at v. Each hypothesis is an instance of a
constraint, so it is true in any graph; `unsat` is the induction step, and the base case with it, since v may
be the source or the target. Two names may stand for one node, which no hypothesis denies.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations

from pbverify.trusted.constraints import (
    Constraint,
    Distinct,
    EachEdge,
    EachNode,
    Fact,
    Given,
    Lemma,
    OneExit,
    OrderFact,
    SomeEntry,
    SomeExit,
    as_constraint,
)
from pbverify.trusted.places import Arc, Place, Vertex, any_edge
from pbverify.trusted.solver import solve
from pbverify.trusted.terms import Compound, Formula, Printer, Variable, and_, eq, iff, implies, not_, or_

_FACT_SECONDS = 30
_ORDERS, _EFFORT, _STEP_SECONDS = 8, 2_000_000, 5


def prove(
    name: str,
    biases: Sequence[Constraint],
    constraints: Sequence[Constraint],
    facts: Sequence[OrderFact | Fact],
    lemmas: Sequence[Lemma],
    nonlinear: Sequence[Constraint] | None = None,
) -> Iterator[tuple[Fact | Lemma, bool]]:
    """Whether each fact and each lemma follows from the constraints and the earlier ones, until one does not.

    A step that the linear relaxation leaves open may be tried with the constraints that are also `nonlinear`.
    """
    for fact in (fact for fact in facts if not isinstance(fact, OrderFact)):
        yield fact, (valid := is_valid(name, biases, fact))
        if not valid:
            return
    exact = [*biases, *constraints]
    steps = _Steps([*exact, *map(as_constraint, facts)])
    for index, lemma in enumerate(lemmas):
        valid = _is_inductive(f"{name}: {lemma.name}", steps, lemmas[:index], lemma)
        if nonlinear is not None and not valid:
            step = _Steps([x for x in exact if x in nonlinear]).formulas(lemmas[:index], lemma)
            valid = is_absurd(step, f"{name}: {lemma.name}, nonlinear")
        yield lemma, valid
        if not valid:
            return


def is_valid(name: str, biases: Sequence[Constraint], fact: Fact) -> bool:
    """Whether `biases` imply `fact` for all real numbers, in nonlinear arithmetic."""
    edge = any_edge()
    script = Printer().script([*_universal(biases, [edge.tail, edge.head], []), not_(fact.at(edge))])
    return solve(script, name=f"{name}: order fact", seconds=_FACT_SECONDS).status == "unsat"


def is_absurd(formulas: Sequence[Formula], name: str) -> bool:
    """Whether the nonlinear solver finds that no real numbers meet `formulas`."""
    script = Printer().script(formulas)
    answers = (
        solve(script, name=name, seconds=_STEP_SECONDS, effort=_EFFORT, order=order).status
        for order in range(_ORDERS)
    )
    return next((status for status in answers if status != "unknown"), "unknown") == "unsat"


class _Steps:
    """The induction steps over some constraints. What they share is built and printed once."""

    def __init__(self, constraints: Sequence[Constraint]) -> None:
        self.constraints, self.printer = constraints, Printer(relax=True)
        self._near: dict[bool, tuple[Neighbourhood, list[Formula]]] = {}
        self._known: dict[tuple[bool, Lemma], Formula] = {}

    def formulas(self, earlier: Sequence[Lemma], lemma: Lemma) -> list[Formula]:
        """Formulas that can all hold if `lemma` has a first failure."""
        if (forward := lemma.via is not None) not in self._near:
            near = Neighbourhood(self.constraints, forward=forward)
            self._near[forward] = near, near.formulas()
        near, instances = self._near[forward]
        for x in (x for x in earlier if (forward, x) not in self._known):
            self._known[forward, x] = and_(*(implies(u.present, x.at(u)) for u in near.nodes))
        known = [self._known[forward, x] for x in earlier]
        assumed = [implies(u.present, lemma.at(u)) for u in near.assumed]
        return [*instances, *known, *assumed, not_(lemma.at(near.node))]


def _is_inductive(name: str, steps: _Steps, earlier: Sequence[Lemma], lemma: Lemma) -> bool:
    return solve(steps.printer.script(steps.formulas(earlier, lemma)), name=name).status == "unsat"


class Neighbourhood:
    """An arbitrary `node` with the edges that the constraints promise near it.

    An induction step may assume its lemma at the `assumed` nodes: predecessors if `forward`, else successors.
    """

    def __init__(self, constraints: Sequence[Constraint], *, forward: bool) -> None:
        self.constraints, self.node = constraints, Vertex("v")
        self._promised: list[Formula] = []
        exits = [constraint for constraint in constraints if isinstance(constraint, SomeExit)]
        entries = [constraint for constraint in constraints if isinstance(constraint, SomeEntry)]
        incoming = _name_edges(self.node, entries, self._promised)
        outgoing = _name_edges(self.node, exits, self._promised)
        predecessors = [e.tail for e in incoming]
        siblings = [e for u in predecessors if forward for e in _name_edges(u, exits, self._promised)]
        self.edges = [*incoming, *outgoing, *siblings]
        self.nodes = [self.node, *predecessors, *(e.head for e in outgoing + siblings)]
        self.assumed = predecessors if forward else [e.head for e in outgoing]

    def formulas(self) -> list[Formula]:
        formulas = [*self._promised, *_universal(self.constraints, self.nodes, self.edges)]
        formulas += [implies(e.present, not_(e.tail.target), not_(e.head.source)) for e in self.edges]
        formulas += [not_(and_(u.source, u.target)) for u in self.nodes]
        for e, f in (pair for pair in combinations(self.edges, 2) if pair[0].tail is pair[1].tail):
            one = [and_(e[x.flag], f[x.flag]) for x in self.constraints if isinstance(x, OneExit)]
            one += [eq(e.real(x.name), f.real(x.name)) for x in self.constraints if isinstance(x, Distinct)]
            formulas.append(
                implies(and_(e.present, f.present, or_(*one)), _same(e, f), _same(e.head, f.head))
            )
        return formulas


def _name_edges(
    node: Vertex, constraints: Sequence[SomeExit | SomeEntry], formulas: list[Formula]
) -> list[Arc]:
    """An edge at `node` for each of `constraints`, present exactly if the constraint promises one."""
    edges = []
    for number, constraint in enumerate(constraints):
        outward = isinstance(constraint, SomeExit)
        label = f"{node.label}_{'w' if outward else 'u'}{number}"
        other = Vertex(label, Compound(Variable("$present", label)))
        edge = Arc(f"e{label}", other.present, *((node, other) if outward else (other, node)))
        formulas.append(iff(edge.present, and_(node.present, constraint.when(node))))
        formulas.append(implies(edge.present, constraint.holds(edge)))
        edges.append(edge)
    return edges


def _universal(
    constraints: Sequence[Constraint], nodes: Sequence[Vertex], edges: Sequence[Arc]
) -> list[Formula]:
    formulas: list[Formula] = []
    for constraint in constraints:
        if isinstance(constraint, Given):
            formulas.append(constraint.formula)
        elif isinstance(constraint, EachNode):
            formulas += [implies(v.present, constraint.holds(v)) for v in nodes]
        elif isinstance(constraint, EachEdge):
            formulas += [implies(e.present, constraint.holds(e)) for e in edges]
    return formulas


def _same(first: Place, second: Place) -> Formula:
    """What is used of two names standing for one node or edge: equal flags."""
    return and_(
        *(iff(flag, second.flags[field]) for field, flag in first.flags.items() if field in second.flags)
    )
