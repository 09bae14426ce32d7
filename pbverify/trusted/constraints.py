"""Statements about task graphs, as constraints that speak of one node or one edge.

The same constraints are instantiated around one node by `kernel`, and written out on n nodes by an unrolling.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Literal

from pbverify.trusted.places import Arc, Template, Vertex, any_edge, any_node
from pbverify.trusted.substitution import variables
from pbverify.trusted.terms import Formula, Real, Term, and_, eq, iff, implies, term

OfNode = Callable[[Vertex], Formula]
OfEdge = Callable[[Arc], Formula]


def _settle(owner: object, **arbitrary: Callable[[], Vertex] | Callable[[], Arc]) -> None:
    """Replace each named function of `owner` by its template."""
    for name, place in arbitrary.items():
        if (function := getattr(owner, name)) is not None:
            object.__setattr__(owner, name, Template(function, place()))


@dataclass(frozen=True)
class Hypothesis:
    """What a proof starts from. An `assumed` one is a fact that is used and not proved."""

    statement: str
    kind: Literal["definition", "premise", "assumed"]


@dataclass(frozen=True, eq=False)
class Constraint:
    """`says` is the hypothesis that it is a part of. One without one is listed as assumed."""

    says: Hypothesis | None = field(default=None, kw_only=True)


Constraints = tuple[Constraint, ...]


@dataclass(frozen=True, eq=False)
class Given(Constraint):
    """A formula over global variables."""

    formula: Formula

    def __post_init__(self) -> None:
        if any(name.place for name in variables(self.formula)):
            raise ValueError("a Given speaks of no node or edge")


@dataclass(frozen=True, eq=False)
class EachNode(Constraint):
    holds: OfNode

    def __post_init__(self) -> None:
        _settle(self, holds=any_node)


@dataclass(frozen=True, eq=False)
class EachEdge(Constraint):
    holds: OfEdge

    def __post_init__(self) -> None:
        _settle(self, holds=any_edge)


@dataclass(frozen=True, eq=False)
class SomeEdge(Constraint):
    when: OfNode
    holds: OfEdge

    def __post_init__(self) -> None:
        _settle(self, when=any_node, holds=any_edge)


class SomeExit(SomeEdge):
    """Each node that meets `when` has an outgoing edge that meets `holds`."""


class SomeEntry(SomeEdge):
    """Each node that meets `when` has an incoming edge that meets `holds`."""


@dataclass(frozen=True, eq=False)
class OneExit(Constraint):
    """No node has two outgoing edges with this flag."""

    flag: str


@dataclass(frozen=True, eq=False)
class Distinct(Constraint):
    """No node has two outgoing edges with the same value of this field."""

    name: str


def definition(statement: str, *rules: Constraint) -> Constraints:
    """Constraints that only name what every instance has. Formulas in `statement` go in backticks."""
    return tuple(replace(rule, says=Hypothesis(statement, "definition")) for rule in rules)


def premise(statement: str, *rules: Constraint) -> Constraints:
    """Constraints that the claim itself lays down."""
    return tuple(replace(rule, says=Hypothesis(statement, "premise")) for rule in rules)


def assumed(statement: str, *rules: Constraint) -> Constraints:
    """Constraints that state a fact which is used and not proved."""
    return tuple(replace(rule, says=Hypothesis(statement, "assumed")) for rule in rules)


@dataclass(frozen=True, eq=False)
class OrderFact:
    """Where `scalar` is at least 0, multiplying `terms` by it keeps their signs. That needs no proof.

    A `strict` fact speaks of where it is above 0, and a `zero` one only says that a multiple of 0 is 0.
    Such facts are all that the linear relaxation knows about products.
    """

    statement: str
    scalar: Callable[[Arc], Real]
    terms: Callable[[Arc], Iterable[Term]]
    kind: Literal["weak", "strict", "zero"] = "weak"

    def at(self, edge: Arc) -> Formula:
        scalar = term(self.scalar(edge))
        pairs = [(number, scalar * number) for number in self.terms(edge)]
        if self.kind == "zero":
            return and_(*(implies(eq(x, 0), eq(product, 0)) for x, product in pairs))
        link, sign = (iff, scalar > 0) if self.kind == "strict" else (implies, scalar >= 0)
        return implies(sign, *(and_(link(x >= 0, y >= 0), link(x <= 0, y <= 0)) for x, y in pairs))


@dataclass(frozen=True, eq=False)
class Fact:
    """Any other formula about an edge that follows from what is given of the biases. It needs a proof."""

    statement: str
    at: OfEdge

    def __post_init__(self) -> None:
        _settle(self, at=any_edge)


@dataclass(frozen=True, eq=False)
class Lemma:
    """At each node, `when` implies `then`.

    Its proof may assume it at the successors or, if `via` describes an edge she came by, at the predecessors.
    """

    name: str
    statement: str
    when: OfNode
    then: OfNode
    via: OfEdge | None = None

    def __post_init__(self) -> None:
        _settle(self, when=any_node, then=any_node, via=any_edge)

    def at(self, node: Vertex) -> Formula:
        return implies(self.when(node), self.then(node))


def as_constraint(fact: OrderFact | Fact) -> EachNode | EachEdge:
    """A fact that speaks of one end of its edge only is true of every node."""
    template = Template(fact.at, any_edge())
    if {name.place for name in template.fields} in (set(), {"tail"}, {"head"}):
        return EachNode(lambda v: template(Arc("e", True, v, v)))
    return EachEdge(template)
