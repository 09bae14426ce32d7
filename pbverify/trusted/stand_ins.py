"""The node, the edge and the bias set that a traced rule is given. They mirror `rules.views`."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import Any, NoReturn, Protocol

from pbverify.trusted import prelude
from pbverify.trusted.branches import decide, fail, refuse
from pbverify.trusted.floats import BiasView
from pbverify.trusted.purity import Opaque
from pbverify.trusted.rule import Function, NodeLike, Recurrence, call_site
from pbverify.trusted.tree import (
    HERE,
    Arrival,
    Chosen,
    Edge,
    Head,
    Is,
    Name,
    Node,
    Operation,
    Place,
    Tail,
    Value,
    parts,
)
from pbverify.trusted.unknowns import Unknown


class Recorder(Protocol):
    """What a stand-in needs of the tracer."""

    biases: Any
    has_fees: bool
    tails: list[Node]
    running: tuple[Recurrence, Hashable] | None

    def read(self, name: Name, node: Node) -> Any: ...
    def recurrence(self, recurrence: Recurrence, arguments: Mapping[str, Any]) -> Name: ...
    def on_walk(self, node: Node) -> Name: ...
    def extreme(self, how: Any, node: Node, function: Function) -> Any: ...
    def some(self, how: Any, node: Node, function: Function) -> bool: ...
    def choice(self, how: Any, node: Node, function: Function, site: Any, ordered: bool) -> Name: ...


class _StandIn(Opaque):
    __slots__ = ()

    def __getattr__(self, name: str) -> NoReturn:
        refuse(f"the attribute {name}")

    def _refused(self, *_: object) -> NoReturn:
        refuse("a look at the names of nodes, or at all of the bias set")

    __hash__ = __repr__ = __iter__ = __contains__ = _refused


class AnyBiases(_StandIn):
    def __init__(self) -> None:
        least, greatest = Value(prelude.LEAST), Value(prelude.GREATEST)
        self.min, self.max = Unknown(least), Unknown(greatest)
        self.tau = Unknown(Operation("/", greatest, least))

    __eq__ = __bool__ = __hash__ = _StandIn._refused


class PinnedBiases(BiasView, Opaque):
    """The bias set that a claim pins, as a run sees it."""


class _Somewhere(_StandIn):
    def __init__(self, tracer: Recorder, place: Any) -> None:
        self._tracer, self._place = tracer, place

    @property
    def biases(self) -> Any:
        return self._tracer.biases

    @property
    def bound(self) -> Unknown:
        return Unknown(Value(prelude.BOUND))


class AnyNode(_Somewhere, NodeLike):
    _place: Node

    @property
    def is_source(self) -> bool:
        return not isinstance(self._place, Head) and decide(Is(prelude.SOURCE, self._place))

    @property
    def is_target(self) -> bool:
        has_edges = isinstance(self._place, Tail) or self._place in self._tracer.tails
        return not has_edges and decide(Is(prelude.TARGET, self._place))

    @property
    def on_path(self) -> bool:
        return decide(Is(prelude.ON_PATH, self._place))

    @property
    def distance(self) -> Any:
        return self._tracer.read(prelude.DISTANCE, self._place)

    @property
    def distance_with_fees(self) -> Any:
        return self._tracer.read(prelude.WITH_FEES, self._place) if self._tracer.has_fees else self.distance

    @property
    def cheapest(self) -> AnyEdge:
        return AnyEdge(self._tracer, Chosen(self._inner(), prelude.CHEAPEST))

    @property
    def arrival(self) -> AnyEdge:
        self._tracer.on_walk(self._place)
        if self.is_source:
            fail()
        return AnyEdge(self._tracer, Arrival(self._place))

    @property
    def quits(self) -> bool:
        agent = self._tracer.on_walk(self._place)
        return self._place == HERE and not self.is_target and self._tracer.read(agent, HERE) is None

    def min(self, value: Function) -> Any:
        return self._tracer.extreme("min", self._inner(), value)

    def max(self, value: Function) -> Any:
        return self._tracer.extreme("max", self._inner(), value)

    def any(self, holds: Function) -> bool:
        return self._tracer.some("any", self._place, holds)

    def all(self, holds: Function) -> bool:
        return self._tracer.some("all", self._place, holds)

    def argmin(self, value: Function, *, ordered: bool = False) -> AnyEdge:
        return self._best("min", value, call_site("argmin", self._tracer.running), ordered)

    def argmax(self, value: Function, *, ordered: bool = False) -> AnyEdge:
        return self._best("max", value, call_site("argmax", self._tracer.running), ordered)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, AnyNode) and _same(self._place, other._place)

    __hash__ = _StandIn._refused

    def _value(self, recurrence: Recurrence, arguments: Mapping[str, Any]) -> Any:
        return self._tracer.read(self._tracer.recurrence(recurrence, arguments), self._place)

    def _inner(self) -> Node:
        if self.is_target:
            fail()
        return self._place

    def _best(self, how: str, value: Function, site: Any, ordered: bool) -> AnyEdge:
        name = self._tracer.choice(how, self._inner(), value, site, bool(ordered))
        return AnyEdge(self._tracer, Chosen(self._place, name))


class AnyEdge(_Somewhere):
    _place: Edge

    @property
    def cost(self) -> Unknown:
        return Unknown(Value(prelude.COST, self._place))

    @property
    def tail(self) -> AnyNode:
        return AnyNode(self._tracer, _tail(self._place))

    @property
    def head(self) -> AnyNode:
        return AnyNode(
            self._tracer, self._place.base if isinstance(self._place, Arrival) else Head(self._place)
        )

    @property
    def on_path(self) -> bool:
        return decide(Is(prelude.IN_PATH, self._place))

    @property
    def is_cheapest(self) -> bool:
        return _same(self._place, Chosen(_tail(self._place), prelude.CHEAPEST))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, AnyEdge) and _same(self._place, other._place)

    __hash__ = _StandIn._refused


def _tail(edge: Edge) -> Node:
    return Tail(edge) if isinstance(edge, Arrival) else edge.base


def _same(first: Place, second: Place) -> bool:
    """Whether two nodes, or two edges, are one. No two edges have the same ends."""
    if first == second:
        return True
    for x, y in ((first, second), (second, first)):
        if isinstance(x, Edge) and isinstance(y, Chosen) and _same(_tail(x), y.base):
            return decide(Is(y.name, x))
        if isinstance(x, Head) and isinstance(y, Head) and x.base.base == y.base.base:
            return _same(x.base, y.base)
        if isinstance(x, Head) and isinstance(y, Node) and x.base.base == Tail(Arrival(y)):
            return _same(x.base, Arrival(y))
        if isinstance(x, Node) and y in (steps := list(parts(x))):
            directions = {type(step) for step in steps[: steps.index(y)]} & {Head, Tail}
            if len(directions) == 1:  # one lies ahead of the other
                return False
    if isinstance(first, Edge) and isinstance(second, Edge) and not _same(_tail(first), _tail(second)):
        return False
    return refuse(
        "a comparison of two edges, or of two nodes, unless a chosen edge of one node leads to one of them"
    )
