"""Theorems about task graphs, as rules that speak of one node or one edge.

The same rules are unrolled over n nodes by `unrolling` and instantiated around one node by `kernel`.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from pbverify.model.bias import BiasSet, Model
from pbverify.smt.terms import Formula, Real, Term, and_, boolean, implies, real, term


class Place:
    """A node or an edge. `place.x` is its real field x and `place["y"]` its Boolean field y.

    Rules bind it only where `present` is true.
    """

    def __init__(self, label: str, present: Formula) -> None:
        self.label, self.present = label, present
        self.reals: dict[str, Term] = {}
        self.flags: dict[str, Formula] = {}

    def real(self, field: str) -> Term:
        if field not in self.reals:
            self.reals[field] = real(self._variable(field))
        return self.reals[field]

    def __getattr__(self, field: str) -> Term:
        return self.real(field)

    def __getitem__(self, field: str) -> Formula:
        return self.flags.setdefault(field, boolean(self._variable(field)))

    def _variable(self, field: str) -> str:
        if not field.isidentifier():
            raise ValueError(f"the field {field!r} is not an identifier")
        return f"{field}.{self.label}"


class Vertex(Place):
    def __init__(self, label: str, present: Formula, source: Formula, target: Formula) -> None:
        super().__init__(label, present)
        self.source, self.target = source, target


class Arc(Place):
    def __init__(self, label: str, present: Formula, tail: Vertex, head: Vertex) -> None:
        super().__init__(label, present)
        self.tail, self.head = tail, head


@dataclass(frozen=True)
class Given:
    """A formula over global variables."""

    formula: Formula


@dataclass(frozen=True)
class EachNode:
    holds: Callable[[Vertex], Formula]


@dataclass(frozen=True)
class EachEdge:
    holds: Callable[[Arc], Formula]


@dataclass(frozen=True)
class SomeExit:
    """Each node that meets `when` has an outgoing edge that meets `holds`."""

    when: Callable[[Vertex], Formula]
    holds: Callable[[Arc], Formula]


@dataclass(frozen=True)
class SomeEntry:
    """Each node that meets `when` has an incoming edge that meets `holds`."""

    when: Callable[[Vertex], Formula]
    holds: Callable[[Arc], Formula]


@dataclass(frozen=True)
class OneExit:
    """No node has two outgoing edges with this flag."""

    flag: str


Rule = Given | EachNode | EachEdge | SomeExit | SomeEntry | OneExit


@dataclass(frozen=True)
class OrderFact:
    """Multiplying by `scalar` keeps the sign of any number, where `when` holds.

    It is proved in nonlinear arithmetic from the theorem's bias rules. Its instances for `terms` are all
    that the linear relaxation knows about products.
    """

    statement: str
    scalar: Callable[[Arc], Real]
    terms: Callable[[Arc], Sequence[Term]]
    when: Callable[[Arc], Formula] = lambda e: True

    def about(self, edge: Arc, number: Term) -> Formula:
        product = term(self.scalar(edge)) * number
        return implies(
            self.when(edge), implies(number >= 0, product >= 0), implies(number <= 0, product <= 0)
        )

    def rule(self) -> EachEdge:
        return EachEdge(lambda e: and_(*(self.about(e, number) for number in self.terms(e))))


@dataclass(frozen=True)
class Lemma:
    """At each node, `when` implies `then`.

    Its proof may assume it at the successors or, if `via` describes an edge she came by, at the predecessors.
    """

    name: str
    statement: str
    when: Callable[[Vertex], Formula]
    then: Callable[[Vertex], Formula]
    via: Callable[[Arc], Formula] | None = None

    def at(self, node: Vertex) -> Formula:
        return implies(self.when(node), self.then(node))


@dataclass(frozen=True)
class GridPoint:
    """A bias set, and the values it gives the global bias variables."""

    biases: BiasSet
    values: Mapping[str, Fraction]


@dataclass(frozen=True)
class Theorem:
    """On every task graph, `biases` and `rules` imply `goal` at every node.

    `invariants` and `order_facts` are hints: each is proved before it is used. On `grid` the bias variables
    are numbers, and the node fields in `local_biases` are the reciprocal of a member of the bias set.
    """

    name: str
    model: Model
    biases: tuple[Rule, ...]
    rules: tuple[Rule, ...]
    goal: Lemma
    grid: tuple[GridPoint, ...]
    invariants: tuple[Lemma, ...] = ()
    order_facts: tuple[OrderFact, ...] = ()
    local_biases: tuple[str, ...] = ()

    @property
    def exact_rules(self) -> tuple[Rule, ...]:
        return self.biases + self.rules

    @property
    def relaxed_rules(self) -> tuple[Rule, ...]:
        return self.exact_rules + tuple(fact.rule() for fact in self.order_facts)
