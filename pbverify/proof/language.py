"""Theorems about task graphs, as rules that speak of one node or one edge.

The same rules are unrolled over n nodes by `unrolling` and instantiated around one node by `kernel`.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Literal

from pbverify.claims import Hypothesis
from pbverify.model.bias import BiasSet, Model
from pbverify.model.graph import Edge, Node
from pbverify.model.instance import Instance
from pbverify.proof.places import Arc, Template, Vertex, any_edge, any_node
from pbverify.smt.substitution import variables
from pbverify.smt.terms import Formula, Real, Term, and_, eq, iff, implies, term

OfNode = Callable[[Vertex], Formula]
OfEdge = Callable[[Arc], Formula]


def _settle(owner: object, **arbitrary: Callable[[], Vertex] | Callable[[], Arc]) -> None:
    """Replace each named function of `owner` by its template."""
    for name, place in arbitrary.items():
        if (function := getattr(owner, name)) is not None:
            object.__setattr__(owner, name, Template(function, place()))


@dataclass(frozen=True, eq=False)
class Rule:
    """`says` is the hypothesis that the rule is a part of. A rule without one is listed as assumed."""

    says: Hypothesis | None = field(default=None, kw_only=True)


Rules = tuple[Rule, ...]


@dataclass(frozen=True, eq=False)
class Given(Rule):
    """A formula over global variables."""

    formula: Formula

    def __post_init__(self) -> None:
        if any("@" in name for name in variables(self.formula)):
            raise ValueError("a Given speaks of no node or edge")


@dataclass(frozen=True, eq=False)
class EachNode(Rule):
    holds: OfNode

    def __post_init__(self) -> None:
        _settle(self, holds=any_node)


@dataclass(frozen=True, eq=False)
class EachEdge(Rule):
    holds: OfEdge

    def __post_init__(self) -> None:
        _settle(self, holds=any_edge)


@dataclass(frozen=True, eq=False)
class SomeEdge(Rule):
    when: OfNode
    holds: OfEdge

    def __post_init__(self) -> None:
        _settle(self, when=any_node, holds=any_edge)


class SomeExit(SomeEdge):
    """Each node that meets `when` has an outgoing edge that meets `holds`."""


class SomeEntry(SomeEdge):
    """Each node that meets `when` has an incoming edge that meets `holds`."""


@dataclass(frozen=True, eq=False)
class OneExit(Rule):
    """No node has two outgoing edges with this flag."""

    flag: str


def definition(statement: str, *rules: Rule) -> Rules:
    """Rules that only name something that every instance has. Formulas in `statement` go in backticks."""
    return tuple(replace(rule, says=Hypothesis(statement, "definition")) for rule in rules)


def premise(statement: str, *rules: Rule) -> Rules:
    """Rules that the claim itself lays down."""
    return tuple(replace(rule, says=Hypothesis(statement, "premise")) for rule in rules)


def assumed(statement: str, *rules: Rule) -> Rules:
    """Rules that state a fact which is used and not proved."""
    return tuple(replace(rule, says=Hypothesis(statement, "assumed")) for rule in rules)


@dataclass(frozen=True, eq=False)
class OrderFact:
    """Where `when` holds, `scalar` is at least 0, so multiplying `terms` by it keeps their signs.

    A `strict` scalar is above 0. Of any other kind of scalar, all that is said is that it keeps a `zero`.
    The fact is proved in nonlinear arithmetic from the theorem's bias rules, for any number in place of a
    term. Such facts are all that the linear relaxation knows about products.
    """

    statement: str
    scalar: Callable[[Arc], Real]
    terms: Callable[[Arc], Iterable[Term]]
    when: OfEdge = lambda e: True
    kind: Literal["weak", "strict", "zero"] = "weak"

    def __post_init__(self) -> None:
        _settle(self, scalar=any_edge, when=any_edge)

    def about(self, edge: Arc, number: Term) -> Formula:
        product = term(self.scalar(edge)) * number
        if self.kind == "zero":
            return implies(eq(number, 0), eq(product, 0))
        link = iff if self.kind == "strict" else implies
        return implies(self.when(edge), link(number >= 0, product >= 0), link(number <= 0, product <= 0))

    def at(self, edge: Arc) -> Formula:
        return and_(*(self.about(edge, number) for number in self.terms(edge)))


@dataclass(frozen=True, eq=False)
class Fact:
    """Any other formula about an edge that follows from the bias rules in nonlinear arithmetic."""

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


@dataclass(frozen=True)
class GridPoint:
    """A bias set, and the values it gives the global bias variables."""

    biases: BiasSet
    values: Mapping[str, Fraction]


@dataclass(frozen=True)
class Valuation:
    """What the reference implementation computes on one instance, for one choice that a claim ranges over.

    It gives values to `constants`, and to fields at some of the `nodes` and `edges`. The costs are the
    instance's. The goal must speak of each node in `about`.
    """

    constants: Mapping[str, Fraction | bool]
    nodes: Mapping[str, Mapping[Node, Fraction | bool]] = field(default_factory=dict)
    edges: Mapping[str, Mapping[Edge, Fraction | bool]] = field(default_factory=dict)
    about: Collection[Node] = ()


@dataclass(frozen=True)
class Clues:
    """What a search may build invariants from. The formulas and terms are about `any_node()`.

    `numbers` and `scalars` are quotients, and a number comes with where it exists; each of `guards` comes
    with the edge that leads to it if it is inherited forward. `points` are values for the biases to start at,
    and `samples` are bias sets to run on. The search can do without the `spare` rules, and it tries
    the last `unlikely` numbers last. The rule branches where one of `turns`, a term in the biases, is 0. The
    `plain` guards ask only what the rule itself asks.
    """

    numbers: tuple[tuple[Term, Term, Formula], ...]
    scalars: tuple[tuple[Term, Term], ...]
    truths: tuple[Formula, ...]
    guards: tuple[tuple[Formula, Formula | None], ...]
    points: tuple[Mapping[str, Fraction], ...]
    samples: tuple[BiasSet, ...]
    spare: Rules = ()
    unlikely: int = 0
    turns: tuple[Term, ...] = ()
    plain: tuple[bool, ...] = ()


@dataclass(frozen=True)
class Theorem:
    """On every task graph, `biases` and `rules` imply `goal` at every node.

    The `obligations` are claimed too, and come before the goal.
    `invariants` and `order_facts` are hints: each is proved before it is used. On `grid` the bias variables
    are numbers, and the node fields in `local_biases` are the reciprocal of a member of the bias set.
    `reference` yields the valuations of an instance, each of which the rules must admit. `names` has the
    words for fields and constants, with `{}` for the place, and `choices` has the name of the tie that
    each flag on edges breaks. With `nonlinear`, a step that the order facts do not settle goes to the
    solver as it stands.
    """

    name: str
    model: Model
    biases: Rules
    rules: Rules
    goal: Lemma
    grid: tuple[GridPoint, ...]
    invariants: tuple[Lemma, ...] = ()
    order_facts: tuple[OrderFact | Fact, ...] = ()
    local_biases: tuple[str, ...] = ()
    reference: Callable[[Instance], Iterable[Valuation]] | None = None
    names: Mapping[str, str] = field(default_factory=dict)
    obligations: tuple[Lemma, ...] = ()
    clues: Clues | None = None
    choices: Mapping[str, str] = field(default_factory=dict)
    nonlinear: bool = False

    @property
    def goals(self) -> tuple[Lemma, ...]:
        return (*self.obligations, self.goal)

    @property
    def exact_rules(self) -> Rules:
        return self.biases + self.rules

    @property
    def lean_rules(self) -> Rules:
        """The exact rules, less the edges that the spare ones promise."""
        spare = {rule.says for rule in self.clues.spare} if self.clues else set()
        return tuple(r for r in self.exact_rules if not (isinstance(r, SomeExit) and r.says in spare))

    @property
    def relaxed_rules(self) -> Rules:
        return self.exact_rules + tuple(map(as_rule, self.order_facts))


def as_rule(fact: OrderFact | Fact) -> EachNode | EachEdge:
    """A fact that speaks of one end of its edge only is true of every node."""
    template = Template(fact.at, any_edge())
    if {name.split("@")[1] for name in template.fields} in (set(), {"tail"}, {"head"}):
        return EachNode(lambda v: template(Arc("e", True, v, v)))
    return EachEdge(template)
