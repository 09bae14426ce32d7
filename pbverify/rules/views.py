"""The node and the edge that a running rule is given."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from typing import Any

from pbverify.model.graph import Node, edge_name
from pbverify.model.numbers import first_least, greatest, least
from pbverify.trusted.rule import NodeLike, Recurrence, RuleError, as_number, as_truth, call_site, numbered

OfEdge = Callable[[Any], Any]


@dataclass(slots=True, unsafe_hash=True, repr=False)
class _Place:
    _run: Any  # a Run, which makes the views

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

    @property
    def arrival(self) -> EdgeView:
        tail = self._run.tables.arrival(self._node)
        if self.is_source:
            raise RuleError("the source has no `arrival`")
        return EdgeView(self._run, tail, self._node)

    @property
    def quits(self) -> bool:
        return self._run.edge_taken(self._node) is None and not self.is_target

    def min(self, value: OfEdge) -> Any:
        return self._extreme("min", value, least)

    def max(self, value: OfEdge) -> Any:
        return self._extreme("max", value, greatest)

    def any(self, holds: OfEdge) -> bool:
        return True in [as_truth(holds(e), "any") for e in self._edges()]  # each is asked, in any order

    def all(self, holds: OfEdge) -> bool:
        return False not in [as_truth(holds(e), "all") for e in self._edges()]

    def argmin(self, value: OfEdge, *, ordered: bool = False) -> EdgeView:
        return self._best("argmin", call_site("argmin", self._running()), value, ordered)

    def argmax(self, value: OfEdge, *, ordered: bool = False) -> EdgeView:
        return self._best("argmax", call_site("argmax", self._running()), value, ordered)

    def __repr__(self) -> str:
        return f"<node {self._node}>"

    def _value(self, recurrence: Recurrence, arguments: Mapping[str, Any]) -> Any:
        return self._run.value(recurrence, arguments, self._node)

    def _running(self) -> Any:
        return self._run.tables.running[-1][0].call if self._run.tables.running else None

    def _edges(self) -> list[EdgeView]:
        return [EdgeView(self._run, self._node, w) for w in self._run.graph.successors(self._node)]

    def _need_edges(self, what: str) -> None:
        if self.is_target:
            raise RuleError(f"the target has no edges, and so no `{what}`")

    def _extreme(self, what: str, value: OfEdge, best: Callable[[list[Any]], Any]) -> Any:
        self._need_edges(what)
        found = best([_rank(value(e), what, 1) for e in self._edges()])
        return tuple(map(self._run.number, found)) if isinstance(found, tuple) else self._run.number(found)

    def _best(self, what: str, site: tuple[Hashable, str], value: OfEdge, ordered: bool) -> EdgeView:
        self._need_edges(what)
        ranks = {e._head: _rank(value(e), what, 1 if what == "argmin" else -1) for e in self._edges()}
        head = first_least(ranks)
        if ties := self._run.ties:
            tied = [w for w in ranks if ranks[w] == ranks[head]]
            if ordered:
                head = ties.first(self._node, list(ranks), tied)
            else:
                head = ties.pick(numbered(site[1], site[0], self._run.sites), self._node, tied)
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


def _rank(value: Any, what: str, sign: int) -> Any:
    """The least rank wins. A tuple is compared entry by entry."""
    if isinstance(value, tuple):
        return tuple(_rank(entry, what, sign) for entry in value)
    return as_number(value, what) if sign > 0 else -as_number(value, what)
