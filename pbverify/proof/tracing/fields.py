"""The fields that a trace defines, each with its rules. Every one has a value on every graph.

That is what keeps a careless rule from proving anything: a recurrence that fails at a node has the kind
`UNDEFINED` there, and is not given contradictory values.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from pbverify.proof.definitions import inner
from pbverify.proof.language import EachEdge, EachNode, OneExit, Rule, SomeExit
from pbverify.proof.places import Arc, Place, Template, Vertex, any_edge, any_node, field_at
from pbverify.proof.tracing.branches import Kind
from pbverify.proof.tracing.ratios import Ratio
from pbverify.smt.terms import Formula, Term, and_, eq, iff, implies, not_, or_


class Case(NamedTuple):
    """A branch, in terms of `any_node()` or `any_edge()`."""

    condition: Formula
    kind: Kind
    value: Ratio | None

    def excess(self, number: Term) -> Term:
        """Has the sign of `number` less the value."""
        return number * self.value.below - self.value.above if self.value else number


def where(cases: Iterable[Case], *kinds: Kind) -> Formula:
    cases = list(cases)
    if all(case.kind in kinds for case in cases):
        return True
    return or_(*(case.condition for case in cases if case.kind in kinds))


@dataclass(frozen=True)
class Quantity:
    """A value at each node. It is of the first of `kinds` whose flag is set, and the last needs no flag."""

    field: str
    kinds: tuple[Kind, ...]

    def flag(self, kind: Kind) -> str:
        return f"{self.field}_{kind.value}"

    def is_of(self, kind: Kind, place: Place) -> Formula:
        if kind not in self.kinds:
            return False
        earlier = self.kinds[: self.kinds.index(kind)]
        own = kind is self.kinds[-1] or place[self.flag(kind)]
        return and_(*(not_(place[self.flag(other)]) for other in earlier), own)


def at_each_node(formula: Formula) -> EachNode:
    return EachNode(Template(lambda v: formula, any_node()))


def on_each_edge(formula: Formula) -> EachEdge:
    return EachEdge(Template(lambda e: formula, any_edge()))


def some_edge(flag: str, condition: Formula, witness: Formula = True) -> list[Rule]:
    """`flag` marks the nodes with an outgoing edge that meets `condition`. One of those meets `witness`."""
    return [
        on_each_edge(implies(condition, any_edge().tail[flag])),
        SomeExit(lambda v: v[flag], lambda e: and_(condition, witness)),
    ]


def by_cases(quantity: Quantity, cases: Sequence[Case]) -> list[Rule]:
    v = any_node()
    flags = [iff(v[quantity.flag(kind)], where(cases, kind)) for kind in quantity.kinds[:-1]]
    values = [implies(c.condition, eq(c.excess(v.real(quantity.field)), 0)) for c in cases if c.value]
    return [at_each_node(and_(*flags, *values))]


def extreme(field: str, cases: Sequence[Case], sign: int, chosen: str | None) -> tuple[Quantity, list[Rule]]:
    """The least value if `sign` is 1, else the greatest. The flag `chosen` is on one edge that has it."""
    winning, losing = (Kind.BOTTOM, Kind.TOP)[::sign]
    order = (Kind.UNDEFINED, winning, Kind.NUMBER, losing)
    quantity = Quantity(field, tuple(kind for kind in order if any(case.kind is kind for case in cases)))
    e = any_edge()
    numbers = [(case.condition, sign * case.excess(e.tail.real(field))) for case in cases if case.value]
    attains = or_(*(and_(condition, eq(excess, 0)) for condition, excess in numbers))
    rules: list[Rule] = [
        on_each_edge(and_(*(implies(condition, excess <= 0) for condition, excess in numbers)))
    ]
    for kind in quantity.kinds[:-1]:
        rules += some_edge(quantity.flag(kind), where(cases, kind), kind is not Kind.NUMBER or attains)
    finite = quantity.is_of(Kind.NUMBER, e.tail)
    if chosen:
        best = and_(implies(finite, attains), implies(quantity.is_of(winning, e.tail), where(cases, winning)))
        rules += [
            SomeExit(inner, lambda f: f[chosen]),
            OneExit(chosen),
            on_each_edge(implies(e[chosen], best)),
        ]
    elif quantity.kinds[-1:] == (Kind.NUMBER,):
        rules.append(SomeExit(lambda v: and_(inner(v), quantity.is_of(Kind.NUMBER, v)), lambda f: attains))
    return quantity, rules


def copied(field: str, chosen: str, original: str, *, at_head: bool, is_flag: bool) -> list[Rule]:
    """`field` at a node is `original` at its `chosen` edge, or at the head of that edge."""

    def same(e: Arc) -> Formula:
        here: Vertex = e.tail
        there = field_at(e.head if at_head else e, original, is_flag)
        return implies(e[chosen], iff(here[field], there) if is_flag else eq(here.real(field), there))

    return [EachEdge(same)]
