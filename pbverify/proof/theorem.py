"""A theorem: what the kernel is to prove, with all that the other engines need to know of it."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING

from pbverify.model.bias import BiasSet, Model
from pbverify.model.graph import Edge, Node
from pbverify.model.instance import Instance
from pbverify.trusted.constraints import Constraints, Fact, Hypothesis, Lemma, OrderFact, as_constraint

if TYPE_CHECKING:
    from pbverify.trusted.goals import Lowered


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
class Theorem:
    """On every task graph, `biases` and `constraints` imply `goal` at every node.

    The `obligations` are claimed too, and come before the goal.
    `invariants` and `order_facts` are hints: each is proved before it is used. On `grid` the bias variables
    are numbers, and the node fields in `local_biases` are the reciprocal of a member of the bias set.
    `reference` yields the valuations of an instance, each of which the constraints must admit. `names` has
    the words for fields and constants, with `{}` for the place. The theorem of a rule keeps what it was
    `lowered` from, and a search can do without the edges that its `spare` constraints promise. With
    `nonlinear`, a step that the order facts do not settle goes to the solver as it stands.
    """

    name: str
    model: Model
    biases: Constraints
    constraints: Constraints
    goal: Lemma
    grid: tuple[GridPoint, ...]
    invariants: tuple[Lemma, ...] = ()
    order_facts: tuple[OrderFact | Fact, ...] = ()
    local_biases: tuple[str, ...] = ()
    reference: Callable[[Instance], Iterable[Valuation]] | None = None
    names: Mapping[str, str] = field(default_factory=dict)
    topics: Mapping[Hypothesis, str] = field(default_factory=dict)  # a word for each, in reading order
    obligations: tuple[Lemma, ...] = ()
    lowered: Lowered | None = None
    spare: Constraints = ()
    nonlinear: bool = False

    @property
    def goals(self) -> tuple[Lemma, ...]:
        return (*self.obligations, self.goal)

    @property
    def exact(self) -> Constraints:
        return self.biases + self.constraints

    @property
    def essential(self) -> Constraints:
        return tuple(constraint for constraint in self.exact if constraint not in self.spare)

    @property
    def relaxed(self) -> Constraints:
        return self.exact + tuple(map(as_constraint, self.order_facts))
