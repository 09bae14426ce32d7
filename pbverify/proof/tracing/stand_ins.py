"""The node, the edge and the bias set that a traced rule is given. They mirror `rules.views`."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NoReturn, Protocol

from pbverify.proof.definitions import BOUND, KB
from pbverify.proof.tracing.branches import Kind, Unreached, current, decide, fail, refuse
from pbverify.proof.tracing.fields import Quantity
from pbverify.proof.tracing.purity import Opaque
from pbverify.proof.tracing.ratios import Ratio
from pbverify.proof.tracing.unknowns import Unknown
from pbverify.proof.tracing.ways import ANY, HEAD, ROOT, Way, variable
from pbverify.rules.floats import BiasView
from pbverify.rules.recurrence import NodeLike, Recurrence, choice_name
from pbverify.smt.terms import Compound, Term, real

KMIN = real("kmin")
_CONSTANTS = {Kind.TOP: math.inf, Kind.BOTTOM: -math.inf, Kind.TRUE: True, Kind.FALSE: False}

OfEdge = Callable[[Any], Any]


class Recorder(Protocol):
    """What a stand-in needs of the tracer."""

    biases: Any
    has_fees: bool
    used: set[str]
    tails: list[Way]

    def recurrence(self, recurrence: Recurrence) -> Quantity: ...
    def extreme(self, how: str, tail: Way, function: OfEdge) -> Quantity: ...
    def some(self, node: AnyNode, function: OfEdge, wanted: Kind) -> bool: ...


class _StandIn(Opaque):
    __slots__ = ()

    def __getattr__(self, name: str) -> NoReturn:
        refuse(f"the attribute {name}")

    def _refused(self, *_: object) -> NoReturn:
        refuse("a look at the names of nodes, or at all of the bias set")

    __hash__ = __repr__ = __iter__ = __contains__ = _refused


class AnyBiases(_StandIn):
    def __init__(self) -> None:
        self.min, self.max, self.tau = (
            Unknown(Ratio.of(1, KB)),
            Unknown(Ratio.of(1, KMIN)),
            Unknown(Ratio.of(KB, KMIN)),
        )


class PinnedBiases(BiasView, Opaque):
    """The bias set that a claim pins, as a run sees it."""


class _Place(_StandIn):
    def __init__(self, tracer: Recorder, way: Way) -> None:
        self._tracer, self._way = tracer, way

    @property
    def biases(self) -> Any:
        return self._tracer.biases

    @property
    def bound(self) -> Unknown:
        self._tracer.used.add("bound")
        return Unknown(Ratio.of(BOUND))

    def _variable(self, field: str) -> str:
        self._tracer.used.add(field)
        current().reads.add(name := variable(field, self._way))
        return name

    def _number(self, field: str) -> Unknown:
        return Unknown(Ratio.of(Term({(self._variable(field),): 1})))

    def _flag(self, field: str) -> bool:
        return decide(Compound(self._variable(field)))


class AnyNode(_Place, NodeLike):
    @property
    def is_source(self) -> bool:
        return self._way == ROOT and self._flag("$source")

    @property
    def is_target(self) -> bool:
        return self._way not in self._tracer.tails and self._flag("$target")

    @property
    def on_path(self) -> bool:
        return self._flag("on_p")

    @property
    def distance(self) -> Unknown:
        return self._number("d")

    @property
    def distance_with_fees(self) -> Unknown:
        return self._number("D" if self._tracer.has_fees else "d")

    @property
    def cheapest(self) -> AnyEdge:
        self._need_edges()
        self._tracer.used.add("in_tree")
        return AnyEdge(self._tracer, (*self._way, "in_tree"))

    def min(self, value: OfEdge) -> Any:
        self._need_edges()
        return self._read(self._tracer.extreme("min", self._way, value))

    def max(self, value: OfEdge) -> Any:
        self._need_edges()
        return self._read(self._tracer.extreme("max", self._way, value))

    def any(self, holds: OfEdge) -> Any:
        return self._tracer.some(self, holds, Kind.TRUE)

    def all(self, holds: OfEdge) -> Any:
        return not self._tracer.some(self, holds, Kind.FALSE)

    def argmin(self, value: OfEdge) -> AnyEdge:
        return self._best(choice_name("argmin"), value)

    def argmax(self, value: OfEdge) -> AnyEdge:
        return self._best(choice_name("argmax"), value)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, AnyNode) or self._way == other._way:
            return isinstance(other, AnyNode)
        if len(self._way) == 1 or self._way[:-2] != other._way[:-2] or len(other._way) == 1:
            refuse("a comparison of two nodes, other than the heads of two edges out of one node")
        return AnyEdge(self._tracer, self._way[:-1]) == AnyEdge(self._tracer, other._way[:-1])

    __hash__ = _StandIn._refused

    def _value(self, recurrence: Recurrence) -> Any:
        return self._read(self._tracer.recurrence(recurrence))

    def _need_edges(self) -> None:
        if self.is_target:
            fail()

    def _best(self, name: str, value: OfEdge) -> AnyEdge:
        self._need_edges()
        quantity = self._tracer.extreme(name, self._way, value)
        self._variable(quantity.field)
        if not quantity.kinds or quantity.kinds[0] is Kind.UNDEFINED:
            self._read(quantity)
        return AnyEdge(self._tracer, (*self._way, f"{quantity.field}_chosen"))

    def _read(self, quantity: Quantity) -> Any:
        number = self._number(quantity.field)
        if not quantity.kinds:
            raise Unreached
        kind = next((k for k in quantity.kinds[:-1] if self._flag(quantity.flag(k))), quantity.kinds[-1])
        if kind is Kind.UNDEFINED:
            fail()
        return number if kind is Kind.NUMBER else _CONSTANTS[kind]


class AnyEdge(_Place):
    @property
    def cost(self) -> Unknown:
        return self._number("c")

    @property
    def tail(self) -> AnyNode:
        return AnyNode(self._tracer, self._way[:-1])

    @property
    def head(self) -> AnyNode:
        return AnyNode(self._tracer, (*self._way, HEAD))

    @property
    def on_path(self) -> bool:
        return self._flag("in_p")

    @property
    def is_cheapest(self) -> bool:
        return self._way[-1] == "in_tree" or self._flag("in_tree")

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, AnyEdge) or self._way == other._way:
            return isinstance(other, AnyEdge)
        edge, chosen = (other, self) if other._way[-1].startswith(ANY) else (self, other)
        if self._way[:-1] != other._way[:-1] or chosen._way[-1].startswith(ANY):
            refuse("a comparison of two edges, other than with a chosen edge out of the same node")
        return edge._flag(chosen._way[-1])

    __hash__ = _StandIn._refused
