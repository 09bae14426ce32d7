"""A rule as a value: a frozen tree of places, numbers and conditions.

Every expression is about the node `HERE`, and perhaps about an `EDGE` out of it. Each has a value on every
graph. Where the user's Python would fail, the tree says so, with the outcome `Kind.UNDEFINED`.
"""

from __future__ import annotations

import dataclasses
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from enum import Enum
from fractions import Fraction
from typing import Any, Literal, TypeVar

from pbverify.model.bias import BiasSet, Model

T = TypeVar("T")


class Kind(Enum):
    """What a function gives."""

    UNDEFINED = "undefined"
    UNMET = "unmet"  # an `assume` failed
    NONE = "none"
    BOTTOM = "bottom"  # minus infinity
    TOP = "top"  # infinity
    TRUE = "true"
    FALSE = "false"
    EDGE = "edge"
    NUMBER = "number"


@dataclass(frozen=True)
class Name:
    """A quantity. `field` identifies it, and `label` and `arguments` are what the user calls it."""

    field: str
    label: str = dataclasses.field(compare=False)
    arguments: tuple[Number | str, ...] = dataclasses.field(default=(), compare=False)


@dataclass(frozen=True)
class Here:
    """The node that a definition or a claim is about."""


@dataclass(frozen=True)
class Head:
    base: Edge


@dataclass(frozen=True)
class Tail:
    base: Arrival


@dataclass(frozen=True)
class Each:
    """The edge out of `base` that a function is given. A finished tree has only `EDGE`."""

    base: Node
    depth: int = 0


@dataclass(frozen=True)
class Chosen:
    """The edge that `name` gives at the node `base`."""

    base: Node
    name: Name


@dataclass(frozen=True)
class Arrival:
    """The edge by which her walk enters the node `base`."""

    base: Node


Node = Here | Head | Tail
Edge = Each | Chosen | Arrival
Place = Node | Edge
HERE = Here()
EDGE = Each(HERE)


@dataclass(frozen=True)
class Constant:
    value: Fraction


@dataclass(frozen=True)
class Value:
    """The number `name` at a place, or with no place if it is the same everywhere."""

    name: Name
    place: Place | None = None


@dataclass(frozen=True)
class Operation:
    """x/0 is 0, `right` is a whole constant from 0 up in a power, and `abs` is of `left - right`."""

    symbol: Literal["+", "-", "*", "/", "^", "min", "max", "abs"]
    left: Number
    right: Number


Number = Constant | Value | Operation
ZERO, ONE = Constant(Fraction(0)), Constant(Fraction(1))


@dataclass(frozen=True)
class Is:
    """`name` is of this kind at a place. Of an edge, it also says that `name` gives that edge at its tail."""

    name: Name
    place: Place
    kind: Kind = Kind.TRUE


@dataclass(frozen=True)
class Comparison:
    symbol: Literal["<=", "="]
    left: Number
    right: Number


@dataclass(frozen=True)
class Junction:
    symbol: Literal["and", "or"]
    left: Condition
    right: Condition


@dataclass(frozen=True)
class Not:
    condition: Condition


Condition = Is | Comparison | Junction | Not


@dataclass(frozen=True)
class If:
    condition: Condition
    then: Outcome
    otherwise: Outcome


# A number, an edge out of `HERE`, or a kind that has just one value.
Outcome = If | Number | Chosen | Kind
Expression = Outcome | Condition


@dataclass(frozen=True)
class Cases:
    """A recurrence, or an agent. `kinds` are all that `body` can give."""

    body: Outcome
    kinds: tuple[Kind, ...]


@dataclass(frozen=True)
class Extreme:
    """The best `body` over a node's edges, or over those that attain the extreme `among`.

    `kinds` are listed from the best down. At the target it is of the last kind, and its number is 0.
    """

    how: Literal["min", "max", "any", "all"]
    body: Outcome
    kinds: tuple[Kind, ...] = (Kind.NUMBER,)
    among: Name | None = None


@dataclass(frozen=True)
class Choice:
    """Any one edge that attains the extreme `among`. A counterexample records it under the name `tie`."""

    among: Name
    tie: str


Definition = Cases | Extreme | Choice


@dataclass(frozen=True)
class Assertion:
    """`body` is true or unmet at each node, or at each node of her walk until it is first unmet."""

    label: str
    body: Outcome
    on_walk: bool


@dataclass(frozen=True, eq=False)
class Tree:
    """A whole rule: a `claim`, or a `fee` on `EDGE` with the `factor` that it promises.

    It is made for all values of its `parameters`. Her walk follows the definition `agent`, and the `lemmas`
    are what the user offers towards a proof.
    """

    name: str
    model: Model
    biases: BiasSet | None
    parameters: tuple[Name, ...]
    definitions: Mapping[Name, Definition]
    claim: Assertion | None = None
    fee: Outcome = ZERO
    factor: Outcome = ONE
    agent: Name | None = None
    lemmas: tuple[Assertion, ...] = ()
    reads_fees: bool = False  # whether her fees ask for `distance_with_fees`, even to no effect


def kind_of(ending: Outcome) -> Kind:
    return ending if isinstance(ending, Kind) else Kind.EDGE if isinstance(ending, Chosen) else Kind.NUMBER


def endings(outcome: Outcome) -> Iterator[Outcome]:
    if isinstance(outcome, If):
        yield from endings(outcome.then)
        yield from endings(outcome.otherwise)
    else:
        yield outcome


def parts(subject: object) -> Iterator[Any]:
    """`subject` with all that is in it: expressions, places and names."""
    yield subject
    for part in _children(subject).values():
        yield from parts(part)


def moved(subject: T, places: Mapping[Place, Place]) -> T:
    """`subject` with some places replaced. The places beyond them move along."""
    if isinstance(subject, Place) and subject in places:
        return places[subject]  # type: ignore[return-value]
    changes = {key: moved(part, places) for key, part in _children(subject).items()}
    return replace(subject, **changes) if changes else subject  # type: ignore[type-var]


def _children(subject: object) -> dict[str, Any]:
    if isinstance(subject, Name | Kind):
        return {}
    return {key: part for key, part in vars(subject).items() if type(part).__module__ == __name__}
