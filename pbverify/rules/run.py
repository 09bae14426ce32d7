"""Run rules on a graph, in time that is linear in its size and with no deep recursion."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import cached_property, partial
from itertools import pairwise
from typing import Any

from pbverify.claims import PremiseUnmet
from pbverify.model.bias import BiasSet
from pbverify.model.graph import Edge, Node, TaskGraph, edge_name
from pbverify.model.numbers import least
from pbverify.model.paths import cheapest_costs, cheapest_successors, minmax_cost, minmax_path
from pbverify.rules.floats import BiasView, guarded
from pbverify.rules.recurrence import Recurrence, RuleError
from pbverify.rules.results import as_amount, as_value
from pbverify.rules.ties import PATH, TREE, Ties

_FEES, _WITH_FEES = "the fee", "distance_with_fees"


class Run:
    """One graph and bias set as rules see them, with the fees of `rule` if there is one.

    `views` make what a rule is given for a node and for an edge.

    With no `ties`, each goes as in `minmax_path` and `cheapest_successors`, or to the first edge. A rule that
    is known to hold no float may have `plain` numbers, which are faster.
    """

    def __init__(
        self,
        graph: TaskGraph,
        biases: BiasSet,
        views: tuple[Callable[[Run, Node], Any], Callable[[Run, Node, Node], Any]],
        rule: Callable[[Any], Any] | None = None,
        factor: Fraction = Fraction(1),
        *,
        ties: Ties | None = None,
        plain: bool = False,
    ) -> None:
        self.graph, self.cost, self.rule, self.factor, self.ties = graph, graph.edges, rule, factor, ties
        self._node, self._edge = views
        self.strongest, self.plain = biases.min, plain
        self.biases = biases if plain else BiasView(biases)
        self._backwards = graph.nodes[::-1]
        self._position = {v: i for i, v in enumerate(self._backwards)}
        self._tables: dict[object, list[Any]] = {}
        self._running: set[object] = set()

    @cached_property
    def distance(self) -> dict[Node, Fraction]:
        return cheapest_costs(self.graph)

    @cached_property
    def bound(self) -> Fraction:
        return minmax_cost(self.graph, self.strongest) / self.strongest

    @cached_property
    def reward(self) -> Fraction:
        return self.factor * self.bound

    @cached_property
    def _barrier(self) -> Fraction:
        return self.reward + 1

    @cached_property
    def tree(self) -> dict[Node, Node]:
        if self.ties is None:
            return cheapest_successors(self.graph)
        d, heads = self.distance, self.graph.successors
        return {
            v: self.ties.pick(TREE, v, [w for w in heads(v) if self.cost[v, w] + d[w] == d[v]])
            for v in self.graph.nodes[:-1]
        }

    @cached_property
    def path(self) -> dict[Node, Node]:
        """The next node from each node of the minmax path but the target."""
        graph = self.graph
        if self.ties is None:
            return dict(pairwise(minmax_path(graph, self.strongest)))
        ways: dict[Node, list[Node]] = {}
        for v in self._backwards[1:]:
            onward = (w for w in graph.successors(v) if w == graph.target or ways[w])
            ways[v] = [w for w in onward if self.cost[v, w] / self.strongest + self.distance[w] <= self.bound]
        path, v = {}, graph.source
        while v != graph.target:
            path[v] = self.ties.pick(PATH, v, ways[v])
            v = path[v]
        return path

    def number(self, value: Any) -> Any:
        """`value` as a rule gets it."""
        return value if self.plain else guarded(value)

    def fees(self) -> dict[Edge, Fraction]:
        """The fee on each edge for which the rule gives anything but a plain 0."""
        try:
            at = {v: self._at(_FEES, v, self._fees_from) for v in self._backwards}
        except (PremiseUnmet, MemoryError):
            raise
        except Exception:
            if any(map(self._is_excluded, self.cost)):  # then the failure is outside the rule's promise
                raise PremiseUnmet from None
            raise
        return {(v, w): at[v][w] for v, w in self.cost if w in at[v]}

    def value(self, recurrence: Recurrence, v: Node) -> Any:
        function, name = recurrence.__wrapped__, recurrence.__name__

        def compute(u: Node) -> Any:
            return as_value(function(node := self._node(self, u)), f"{name}({u})", partial(function, node))

        return self.number(self._at(recurrence, v, compute))

    def values_at(self, v: Node) -> dict[str, Any]:
        """What has been worked out at `v`, by the names that a rule uses."""
        known = {"distance": self.distance[v]} if "distance" in vars(self) else {}
        known |= {"bound": self.bound} if "bound" in vars(self) else {}
        tables = ((key, table[self._position[v] :]) for key, table in self._tables.items())
        named = {key.__name__: table[0] for key, table in tables if isinstance(key, Recurrence) and table}
        return {name: value for name, value in (named | known).items() if not isinstance(value, Exception)}

    def distance_with_fees(self, v: Node) -> Fraction:
        def compute(u: Node) -> Fraction:
            fees, heads = self._at(_FEES, u, self._fees_from), self.graph.successors(u)
            totals = [self.cost[u, w] + fees.get(w, 0) + self.distance_with_fees(w) for w in heads]
            return least(totals or [Fraction(0)])

        distance: Fraction = self._at(_WITH_FEES, v, compute) if self.rule else self.distance[v]
        return distance

    def _is_excluded(self, edge: Edge) -> bool:
        """Whether an `assume` fails on `edge`."""
        try:
            if self.rule:
                self.rule(self._edge(self, *edge))
        except Exception as error:
            return isinstance(error, PremiseUnmet)
        return False

    def _fees_from(self, v: Node) -> dict[Node, Fraction]:
        fees = {}
        for w in self.graph.successors(v):
            given = self.rule(edge := self._edge(self, v, w)) if self.rule else 0
            if self.rule and (type(given) is not int or given):
                fee = as_amount(given, f"the fee on {edge_name((v, w))}", partial(self.rule, edge))
                fees[w] = self._barrier if isinstance(fee, float) else fee
        return fees

    def _at(self, key: object, v: Node, compute: Callable[[Node], Any]) -> Any:
        """Fill a table from the target back to `v`. A failure is kept, and counts only where it is used."""
        table, position = self._tables.setdefault(key, []), self._position[v]
        name = getattr(key, "__name__", key)
        while len(table) <= position:
            if key in self._running:
                raise RuleError(f"{name} at {v} is defined in terms of itself")
            self._running.add(key)
            try:
                table.append(compute(self._backwards[len(table)]))
            except MemoryError:
                raise
            except Exception as error:
                table.append(error)
            finally:
                self._running.remove(key)
        found = table[position]
        if not isinstance(found, Exception):
            return found
        if key == _FEES or isinstance(found, PremiseUnmet):
            raise found
        raise Undefined(f"{name} has no value at {v}") from (
            found.__cause__ if isinstance(found, Undefined) else found
        )


class Undefined(RuleError):
    """A value is used where working it out failed. The cause is the first failure."""
