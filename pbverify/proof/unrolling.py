"""A theorem's rules written out on n nodes in topological order: one formula for all DAGs of that size."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import combinations, pairwise

from pbverify.model.bias import BiasSet
from pbverify.model.graph import Edge, TaskGraph, node_names
from pbverify.model.instance import Instance
from pbverify.proof.theorem import GridPoint, Theorem
from pbverify.trusted import prelude
from pbverify.trusted.constraints import (
    Constraint,
    Distinct,
    EachEdge,
    EachNode,
    Given,
    OneExit,
    SomeEdge,
    SomeEntry,
)
from pbverify.trusted.places import Arc, Vertex
from pbverify.trusted.solver import Answer, solve
from pbverify.trusted.terms import Compound, Formula, Printer, Term, Variable, and_, eq, implies, not_, or_
from pbverify.trusted.tree import Choice

_NONLINEAR = 3_000_000  # the most effort for a query with products of costs


class Unrolling:
    """Node 0 is the source and the last node the target. Any edge (i, j) with i < j may be present, or, if
    `shape` is given, exactly its edges are.

    The formulas are kept by the node they belong to, so that a query can leave out what it does not need.
    """

    def __init__(
        self, rules: Sequence[Constraint], size: int, shape: Iterable[tuple[int, int]] | None = None
    ) -> None:
        self.nodes = [Vertex(str(i), True, i == 0, i == size - 1) for i in range(size)]
        self.edges = {
            (i, j): Arc(
                f"{i}_{j}",
                shape is not None or Compound(Variable("$edge", f"{i}_{j}")),
                self.nodes[i],
                self.nodes[j],
            )
            for i, j in (combinations(range(size), 2) if shape is None else shape)
        }
        self.shared: list[Formula] = []  # about global variables or a single node
        self.exits: list[list[Formula]] = [[] for _ in self.nodes]  # about the edges out of a node
        self.entries: list[list[Formula]] = [[] for _ in self.nodes]  # the SomeEntry rules of a node
        for i in range(size - 1) if shape is None else ():  # even if no rule speaks of an edge
            self.exits[i].append(or_(*(self.edges[i, j].present for j in range(i + 1, size))))
        for rule in rules:
            self._add(rule)

    @property
    def formulas(self) -> list[Formula]:
        groups = (self.shared, *self.exits, *self.entries)
        return [formula for group in groups for formula in group]

    def _add(self, rule: Constraint) -> None:
        if isinstance(rule, Given):
            self.shared.append(rule.formula)
        elif isinstance(rule, EachNode):
            self.shared.extend(map(rule.holds, self.nodes))
        elif isinstance(rule, EachEdge):
            for (i, _), e in self.edges.items():
                self.exits[i].append(implies(e.present, rule.holds(e)))
        elif isinstance(rule, SomeEdge | OneExit | Distinct):
            for i, v in enumerate(self.nodes):
                inward = isinstance(rule, SomeEntry)
                arcs = [e for e in self.edges.values() if (e.head if inward else e.tail) is v]
                (self.entries if inward else self.exits)[i].append(_over(rule, v, arcs))


def _over(rule: SomeEdge | OneExit | Distinct, node: Vertex, arcs: Sequence[Arc]) -> Formula:
    if isinstance(rule, Distinct):
        return and_(*(not_(eq(e.real(rule.name), f.real(rule.name))) for e, f in combinations(arcs, 2)))
    if isinstance(rule, OneExit):
        flagged = [and_(e.present, e[rule.flag]) for e in arcs]
        return and_(*(not_(and_(*pair)) for pair in combinations(flagged, 2)))
    return implies(rule.when(node), or_(*(and_(e.present, rule.holds(e)) for e in arcs)))


def solve_exactly(
    theorem: Theorem,
    unrolling: Unrolling,
    point: GridPoint,
    extra: Sequence[Formula],
    name: str,
    effort: int = 0,
) -> Answer:
    """Decide the unrolled rules and `extra` at a grid point. This is exact, so a model is an instance."""
    printer = Printer(values=point.values, relax=True)
    formulas = [*unrolling.formulas, *extra]
    printer.script(formulas)
    choices = [1 / bias for bias in point.biases.endpoints]
    local = {f"{field}@{v.label}": v.real(field) for v in unrolling.nodes for field in theorem.local_biases}
    formulas += [or_(*(eq(k, choice) for choice in choices)) for k in local.values()]
    if not all(len(product) == 2 and len(local.keys() & product) == 1 for product in printer.products):
        script = Printer(values=point.values).script(formulas)
        return _at(point, solve(script, name=name, model=True, effort=min(effort or _NONLINEAR, _NONLINEAR)))
    # What products remain have a node's own bias as a factor. Spell them out for each value it can take.
    for product in sorted(printer.products):
        factor, other = product if product[0] in local else product[::-1]
        spelt = (implies(eq(local[factor], k), eq(Term({product: 1}), Term({(other,): k}))) for k in choices)
        formulas += spelt
    return _at(point, solve(printer.script(formulas), name=name, model=True, effort=effort))


def _at(point: GridPoint, answer: Answer) -> Answer:
    return replace(answer, reals={**answer.reals, **point.values})


def decode(theorem: Theorem, unrolling: Unrolling, biases: BiasSet, answer: Answer) -> Instance:
    """The instance that an exact model describes."""
    names = node_names(len(unrolling.nodes))
    present = {
        (names[i], names[j]): e.label
        for (i, j), e in unrolling.edges.items()
        if e.present is True or f"$edge@{e.label}" in answer.true
    }
    zero = Fraction(0)
    graph = TaskGraph({edge: max(zero, answer.reals.get(f"c@{at}", zero)) for edge, at in present.items()})
    fees = {edge: answer.reals.get(f"fee@{present[edge]}", zero) for edge in graph.edges}
    instance = Instance(graph, biases, theorem.model, fees, answer.reals.get("r", zero))
    if not theorem.lowered:
        return instance
    tree = theorem.lowered.tree
    flags = {prelude.IN_PATH.field: prelude.PATH_TIE} if prelude.ON_PATH in theorem.lowered.groups else {}
    flags |= {name.field: x.tie for name, x in tree.definitions.items() if isinstance(x, Choice)}
    choices: dict[str, tuple[Edge, ...]] = {}
    for flag, tie in flags.items():
        choices.setdefault(tie, tuple(e for e in graph.edges if Variable(flag, present[e]) in answer.true))
    if prelude.ORDER_TIE in choices:
        order = {e: answer.reals.get(Variable(prelude.ORDER.field, present[e]), zero) for e in graph.edges}
        choices[prelude.ORDER_TIE] = tuple(sorted(order, key=order.__getitem__))
    values = {name.label: max(zero, answer.reals.get(name.field, zero)) for name in tree.parameters}
    if tree.claim and "beta" in values:
        values["beta"] = 1 / max(answer.reals.get("k", zero), 1 / biases.max)
    return replace(instance, choices=choices, parameters=values)


def failure(theorem: Theorem, unrolling: Unrolling) -> Formula:
    return or_(*(not_(goal.at(v)) for goal in theorem.goals for v in unrolling.nodes))


def find_witness(theorem: Theorem, size: int) -> Instance | None:
    """An instance on `size` nodes that meets every premise, with a node at which the goal says something."""
    shape = [*pairwise(range(size)), *([(0, 2)] if size > 2 else [])]
    unrolling = Unrolling(theorem.exact, size, shape)
    relevant = or_(*map(theorem.goal.when, unrolling.nodes))
    for point in theorem.grid:
        answer = solve_exactly(theorem, unrolling, point, [relevant], f"{theorem.name}: witness n={size}")
        if answer.status == "sat":
            return decode(theorem, unrolling, point.biases, answer)
    return None


def is_contradictory(theorem: Theorem, size: int) -> bool:
    """Whether it is certain that no instance on `size` nodes meets the premises, for any biases."""
    unrolling = Unrolling(theorem.exact, size)
    script = Printer(relax=True).script([*unrolling.formulas, or_(*map(theorem.goal.when, unrolling.nodes))])
    return solve(script, name=f"{theorem.name}: premises n={size}").status == "unsat"
