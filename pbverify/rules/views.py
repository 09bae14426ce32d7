"""The node and the edge that a running rule is given."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from pbverify.model.graph import Node, edge_name
from pbverify.model.numbers import first_least, greatest, least
from pbverify.rules.recurrence import NodeLike, Recurrence, RuleError, choice_name
from pbverify.rules.results import as_value
from pbverify.rules.run import Run

OfEdge = Callable[[Any], Any]


@dataclass(slots=True, unsafe_hash=True, repr=False)
class _Place:
    _run: Run

    @property
    def biases(self) -> Any:
        return self._run.biases

    @property
    def bound(self) -> Any:
        return self._run.number(self._run.bound)


@dataclass(slots=True, unsafe_hash=True, repr=False)
class NodeView(_Place, NodeLike):
    _node: Node

    @property
    def is_source(self) -> bool:
        return bool(self._node == self._run.graph.source)

    @property
    def is_target(self) -> bool:
        return bool(self._node == self._run.graph.target)

    @property
    def on_path(self) -> bool:
        return self.is_target or self._node in self._run.path

    @property
    def distance(self) -> Any:
        return self._run.number(self._run.distance[self._node])

    @property
    def distance_with_fees(self) -> Any:
        return self._run.number(self._run.distance_with_fees(self._node))

    @property
    def cheapest(self) -> EdgeView:
        self._need_edges("cheapest")
        return EdgeView(self._run, self._node, self._run.tree[self._node])

    def min(self, value: OfEdge) -> Any:
        return self._extreme("min", value, least)

    def max(self, value: OfEdge) -> Any:
        return self._extreme("max", value, greatest)

    def any(self, holds: OfEdge) -> bool:
        return True in [bool(holds(e)) for e in self._edges()]  # every edge is asked, whatever their order

    def all(self, holds: OfEdge) -> bool:
        return False not in [bool(holds(e)) for e in self._edges()]

    def argmin(self, value: OfEdge) -> EdgeView:
        return self._best(choice_name("argmin"), value, 1)

    def argmax(self, value: OfEdge) -> EdgeView:
        return self._best(choice_name("argmax"), value, -1)

    def __repr__(self) -> str:
        return f"<node {self._node}>"

    def _value(self, recurrence: Recurrence) -> Any:
        return self._run.value(recurrence, self._node)

    def _edges(self) -> list[EdgeView]:
        return [EdgeView(self._run, self._node, w) for w in self._run.graph.successors(self._node)]

    def _need_edges(self, what: str) -> None:
        if self.is_target:
            raise RuleError(f"the target has no edges, and so no `{what}`")

    def _extreme(self, what: str, value: OfEdge, best: Callable[[list[Any]], Any]) -> Any:
        self._need_edges(what)
        return self._run.number(best([_number(value(e), what) for e in self._edges()]))

    def _best(self, name: str, value: OfEdge, sign: int) -> EdgeView:
        what, ties = name.split()[0], self._run.ties
        self._need_edges(what)
        ranks: dict[Node, Any] = {e._head: _rank(value(e), what, sign) for e in self._edges()}
        head = first_least(ranks)
        if ties:
            head = ties.pick(name, self._node, [w for w in ranks if ranks[w] == ranks[head]])
        return EdgeView(self._run, self._node, head)


@dataclass(slots=True, unsafe_hash=True, repr=False)
class EdgeView(_Place):
    _tail: Node
    _head: Node

    @property
    def cost(self) -> Any:
        return self._run.number(self._run.cost[self._tail, self._head])

    @property
    def tail(self) -> NodeView:
        return NodeView(self._run, self._tail)

    @property
    def head(self) -> NodeView:
        return NodeView(self._run, self._head)

    @property
    def on_path(self) -> bool:
        return self._tail in self._run.path and bool(self._run.path[self._tail] == self._head)

    @property
    def is_cheapest(self) -> bool:
        return bool(self._run.tree[self._tail] == self._head)

    def __repr__(self) -> str:
        return f"<edge {edge_name((self._tail, self._head))}>"


def _number(value: Any, what: str) -> Any:
    value = as_value(value, f"a value under `{what}`")
    return Fraction(value) if isinstance(value, bool) else value


def _rank(value: Any, what: str, sign: int) -> Any:
    """The least rank wins. A tuple is compared entry by entry."""
    if isinstance(value, tuple):
        return tuple(_rank(entry, what, sign) for entry in value)
    return _number(value, what) if sign > 0 else -_number(value, what)
