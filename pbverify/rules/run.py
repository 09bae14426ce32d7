"""Run a rule's Python on a graph, in time that is linear in its size and with no deep recursion."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import contextmanager
from fractions import Fraction
from functools import cached_property, partial
from itertools import pairwise
from typing import Any

from pbverify.errors import PremiseUnmet
from pbverify.model.bias import BiasSet
from pbverify.model.graph import Edge, Node, TaskGraph, edge_name
from pbverify.model.numbers import Traced, least, shown
from pbverify.model.paths import cheapest_costs, cheapest_successors, minmax_cost, minmax_path
from pbverify.rules.tables import Table, Tables
from pbverify.rules.ties import Ties
from pbverify.rules.views import EdgeView, NodeView
from pbverify.trusted.floats import BiasView, Exact, guarded
from pbverify.trusted.prelude import PATH_TIE, TREE_TIE
from pbverify.trusted.rule import (
    ELSEWHERE,
    Function,
    IllFormed,
    Recurrence,
    Rule,
    RuleError,
    as_value,
    in_rule,
    name_of,
)

_BIASES_FIRST = "a factor's first argument is the whole bias set, as in `lambda biases: 1 / biases.min`"


class Run:
    """One graph, bias set and value of each parameter, as `rule` sees them.

    With no `ties`, each goes as in `minmax_path` and `cheapest_successors`, or to the first edge. A rule that
    is known to hold no float may have `plain` numbers, which are faster.
    """

    def __init__(
        self,
        rule: Rule,
        graph: TaskGraph,
        biases: BiasSet,
        ties: Ties | None = None,
        parameters: Mapping[str, Fraction] | None = None,
        *,
        plain: bool = False,
    ) -> None:
        self.rule, self.graph, self.cost, self.ties, self.plain = rule, graph, graph.edges, ties, plain
        self.strongest, self.biases = biases.min, biases if plain else BiasView(biases)
        self.parameters = {x: y if isinstance(y, Traced) else Exact(y) for x, y in (parameters or {}).items()}
        self.function = rule.filled(rule.function, self.parameters)
        self.tables, self.sites = Tables(graph, rule), dict[Hashable, str]()
        self._names = {id(value): name for name, value in self.parameters.items()}
        self._recurrences: dict[Hashable, Table] = {}
        self._fees = Table(rule.name, rule.function, self._fees_from, wraps=False)
        self._with_fees = Table("distance_with_fees", rule.function, self._distance_with_fees)
        if (agent := rule.agent) is not None:
            self._agent = Table(name_of(agent), agent, self._edge_taken, wraps=False, forward=True)
        with self._unless_excluded():
            self.factor = Fraction(1) if rule.factor is None else self._factor(biases)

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
    def barrier(self) -> Fraction:
        return self.reward + 1

    @cached_property
    def tree(self) -> dict[Node, Node]:
        if self.ties is None:
            return cheapest_successors(self.graph)
        d, heads = self.distance, self.graph.successors
        return {
            v: self.ties.pick(TREE_TIE, v, [w for w in heads(v) if self.cost[v, w] + d[w] == d[v]])
            for v in self.graph.nodes[:-1]
        }

    @cached_property
    def path(self) -> dict[Node, Node]:
        """The next node from each node of the minmax path but the target."""
        graph = self.graph
        if self.ties is None:
            return dict(pairwise(minmax_path(graph, self.strongest)))
        ways: dict[Node, list[Node]] = {}
        for v in graph.nodes[-2::-1]:
            onward = (w for w in graph.successors(v) if w == graph.target or ways[w])
            ways[v] = [w for w in onward if self.cost[v, w] / self.strongest + self.distance[w] <= self.bound]
        path, v = {}, graph.source
        while v != graph.target:
            path[v] = self.ties.pick(PATH_TIE, v, ways[v])
            v = path[v]
        return path

    def number(self, value: Any) -> Any:
        """`value` as a rule gets it."""
        return value if self.plain else guarded(value)

    def fees(self) -> dict[Edge, Fraction]:
        """The fee on each edge for which the rule gives anything but a plain 0."""
        if self.rule.factor is None:
            return {}
        with self._unless_excluded():
            at = {v: self.tables.at(self._fees, v) for v in reversed(self.graph.nodes)}
        return {(v, w): at[v][w] for v, w in self.cost if w in at[v]}

    def truths(self) -> Iterator[tuple[Node, bool]]:
        """Whether the claim holds at each node that it speaks of: back from the target, or along her walk."""
        for v in self.walk() if self.rule.agent is not None else reversed(self.graph.nodes):
            try:
                with _inside():
                    holds = self._holds(v)
            except PremiseUnmet:
                if self.rule.agent is not None:
                    return
            else:
                yield v, holds

    def walk(self) -> Iterator[Node]:
        """Her nodes in turn. She is asked for her edge only once the next node is wanted."""
        yield from self.tables.walk
        while True:
            with _inside():
                if (edge := self.edge_taken(self.tables.walk[-1])) is None:
                    return
            self.tables.step_to(edge._head)
            yield edge._head

    def edge_taken(self, v: Node) -> EdgeView | None:
        self.tables.arrival(v)  # she must be there
        return None if v == self.graph.target else self.tables.at(self._agent, v)

    def value(self, recurrence: Recurrence, arguments: Mapping[str, Any], v: Node) -> Any:
        # Two parameters give two recurrences even where their values are equal.
        key = recurrence, tuple((self._names.get(id(x)), _key(x)) for x in arguments.values())
        if key not in self._recurrences:
            function = recurrence.__wrapped__
            compute = partial(self._compute, function, partial(function, **arguments))
            said = (
                name or str(getattr(x, "__name__", x))
                for (name, _), x in zip(key[1], arguments.values(), strict=True)
            )
            self._recurrences[key] = Table(recurrence.__name__, function, compute, key, tuple(said))
        return self.number(self.tables.at(self._recurrences[key], v))

    def values_at(self, v: Node) -> list[tuple[str, Any]]:
        """What has been worked out at `v`, by the names that a rule uses."""
        tables = [table for table in self._recurrences.values() if v in table.values]
        names = [f"{x.name}({', '.join(['v', *x.arguments])})" if x.arguments else x.name for x in tables]
        names = [
            name + f" (no. {names[: i + 1].count(name)})" * (names.count(name) > 1)
            for i, name in enumerate(names)
        ]
        known = [(name, table.values[v]) for name, table in zip(names, tables, strict=True)]
        known += [("distance", self.distance[v])] if "distance" in vars(self) else []
        known += [("bound", self.bound)] if "bound" in vars(self) else []
        return [(name, value) for name, value in known if not isinstance(value, Exception)]

    def distance_with_fees(self, v: Node) -> Any:
        return self.distance[v] if self.rule.factor is None else self.tables.at(self._with_fees, v)

    def _factor(self, biases: BiasSet) -> Any:
        call = partial(self.rule.promise(self.parameters), BiasView(biases))
        try:
            factor = _amount(call(), "the factor", call)
        except TypeError as error:
            if BiasView.__name__ not in str(error):
                raise
            raise RuleError(_BIASES_FIRST).with_traceback(error.__traceback__) from None
        if isinstance(factor, float):
            raise RuleError("the factor is infinite", call)
        return factor

    def _holds(self, v: Node) -> bool:
        """An `assume` that fails, be it the agent's, excuses a failure of the claim or of the agent."""
        call, failure = partial(self.function, NodeView(self, v)), None
        try:
            result = call()
        except (PremiseUnmet, MemoryError):
            raise
        except AssertionError:
            result = False
        except Exception as error:
            result, failure = False, error
        if self.rule.agent is not None:
            self.edge_taken(v)
        if failure or not isinstance(result, bool):
            raise failure or RuleError(f"the result at {v} is {shown(result)}, not True or False", call)
        return result

    def _compute(self, owner: Function, function: Function, v: Node) -> Any:
        value = function(node := NodeView(self, v))
        if isinstance(value, NodeView):
            problem = f"{name_of(owner)}({v}) is a node; give the edge that leads there"
            raise RuleError(problem, partial(function, node))
        if isinstance(value, EdgeView) and value._tail != v:
            raise IllFormed(f"{name_of(owner)} {ELSEWHERE}", owner, partial(function, node))
        if isinstance(value, EdgeView | None):
            return value
        return as_value(value, f"{name_of(owner)}({v})", partial(function, node))

    def _edge_taken(self, v: Node) -> EdgeView | None:
        owner = self._agent.function
        agent = self.rule.filled(owner, self.parameters)
        if not isinstance(edge := self._compute(owner, agent, v), EdgeView | None):
            problem = f"{name_of(owner)}({v}) is {edge}, but an agent gives an edge, or None if she quits"
            raise RuleError(problem, partial(agent, NodeView(self, v)))
        return edge

    def _distance_with_fees(self, v: Node) -> Fraction:
        fees, heads = self.tables.at(self._fees, v), self.graph.successors(v)
        totals = [self.cost[v, w] + fees.get(w, 0) + self.distance_with_fees(w) for w in heads]
        return least(totals or [Fraction(0)])

    @contextmanager
    def _unless_excluded(self) -> Iterator[None]:
        """A failure of the factor or of a fee is outside the promise if an `assume` fails on some edge."""
        with _inside():
            try:
                yield
            except (PremiseUnmet, MemoryError):
                raise
            except Exception:
                if any(map(self._is_excluded, self.cost)):
                    raise PremiseUnmet from None
                raise

    def _is_excluded(self, edge: Edge) -> bool:
        """Whether an `assume` fails on `edge`."""
        try:
            self.function(EdgeView(self, *edge))
        except Exception as error:
            return isinstance(error, PremiseUnmet)
        return False

    def _fees_from(self, v: Node) -> dict[Node, Fraction]:
        fees = {}
        for w in self.graph.successors(v):
            given = self.function(edge := EdgeView(self, v, w))
            if type(given) is not int or given:
                fee = _amount(given, f"the fee on {edge_name((v, w))}", partial(self.function, edge))
                fees[w] = self.barrier if isinstance(fee, float) else fee
        return fees


@contextmanager
def _inside() -> Iterator[None]:
    token = in_rule.set(True)
    try:
        yield
    finally:
        in_rule.reset(token)


def _key(argument: Any) -> Hashable:
    if isinstance(argument, bool):
        return str(argument)
    return argument if isinstance(argument, Hashable) else id(argument)


def _amount(value: Any, what: str, again: Callable[[], object]) -> Any:
    """A fee or a factor: a rational from 0 up, or infinity."""
    amount = as_value(value, what, again)
    if isinstance(amount, bool):
        raise RuleError(f"{what} is {amount}, not a number", again)
    if amount < 0:
        raise RuleError(f"{what} is negative ({amount})", again)
    return amount
