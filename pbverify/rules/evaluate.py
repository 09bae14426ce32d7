"""A rule's tree on one graph. It needs none of the user's Python, and is many times faster."""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Any

from pbverify.model.bias import BiasSet
from pbverify.model.graph import Node, TaskGraph
from pbverify.rules.ties import Ties
from pbverify.trusted import prelude
from pbverify.trusted import tree as t
from pbverify.trusted.tree import Kind, Name, Tree

Ending = tuple[Kind, Any]  # with the number, or the head of the edge, and else 0
Compiled = Callable[["Evaluation", Node, Any], Any]  # of `HERE` and the head of `EDGE`

_ORDER = t.Value(prelude.ORDER, t.EDGE)
_NOWHERE: Any = object()  # the edge that she came by at the source, and the like. Nothing holds there.
_OPERATIONS: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": lambda x, y: x / y if y else y,
    "^": lambda x, y: x ** int(y),
    "min": min,
    "max": max,
    "abs": lambda x, y: abs(x - y),
    "<=": operator.le,
    "=": operator.eq,
}


class Evaluation:
    """Values are worked out when they are asked for. `number` may be `float`, to guide a search."""

    def __init__(
        self,
        tree: Tree,
        graph: TaskGraph,
        biases: BiasSet,
        ties: Ties,
        parameters: Mapping[str, Fraction] | None = None,
        number: Callable[[Fraction], Any] = Fraction,
    ) -> None:
        self.tree, self.graph, self.ties, self.number = tree, graph, ties, number
        self.cost = {edge: number(cost) for edge, cost in graph.edges.items()}
        given = {name: (parameters or {})[name.label] for name in tree.parameters}
        given |= {prelude.LEAST: biases.min, prelude.GREATEST: biases.max}
        self._numbers = {name.field: number(value) for name, value in given.items()}
        self._definitions, self._expressions = _prepared(tree, number)
        self._known: dict[tuple[str, Node], Ending] = {}
        self._best: dict[tuple[str, Node], list[Node]] = {}
        self._came_from: dict[Node, Node] = {}
        self._zero = number(Fraction(0))
        self.forward = forward_names(tree)
        self._warm_up(
            [x for x in (prelude.DISTANCE, prelude.MINMAX) if x in tree.definitions], graph.nodes[::-1]
        )
        self._warm_up([name for name in tree.definitions if name not in self.forward], graph.nodes[::-1])
        self.walk = [graph.source]
        while tree.agent:
            self._warm_up([name for name in tree.definitions if name in self.forward], self.walk[-1:])
            kind, head = self.at(tree.agent.field, self.walk[-1])
            if kind is not Kind.EDGE:
                break
            self._came_from[head] = self.walk[-1]
            self.walk.append(head)

    def of(self, expression: t.Expression, v: Node, head: Node | None = None) -> Any:
        """The truth of a condition, or else the `Ending` of an outcome, at `v` or on its edge to `head`."""
        if id(expression) not in self._expressions:  # hashing a tree takes as long as evaluating it
            self._expressions[id(expression)] = expression, _compiled(expression, self.number)
        return self._expressions[id(expression)][1](self, v, head)

    def at(self, field: str, v: Node) -> Ending:
        """The value of the definition with this field."""
        if (field, v) not in self._known:
            self._known[field, v] = self._worked_out(field, v)
        return self._known[field, v]

    def fee(self, v: Node, w: Node) -> Any:
        kind, fee = self.of(self.tree.fee, v, w)
        return self.reward + 1 if kind is Kind.TOP else fee if kind is Kind.NUMBER else self._zero

    @cached_property
    def bound(self) -> Any:
        return self.at(prelude.MINMAX.field, self.graph.source)[1]

    @cached_property
    def reward(self) -> Any:
        return self.of(self.tree.factor, self.graph.source)[1] * self.bound

    @cached_property
    def path(self) -> dict[Node, Node]:
        path, v, strain = {}, self.graph.source, self._definitions[prelude.MINMAX.field][1]
        while v != self.graph.target:
            ways = [w for w in self.graph.successors(v) if strain(self, v, w)[1] <= self.bound]
            path[v] = self.ties.pick(prelude.PATH_TIE, v, ways)
            v = path[v]
        return path

    def _warm_up(self, names: list[Name], nodes: Any) -> None:
        """In this order, no value waits for a long chain of others."""
        for v in nodes:
            for name in names:
                self.at(name.field, v)

    def _worked_out(self, field: str, v: Node) -> Ending:
        definition, body = self._definitions[field]
        if isinstance(definition, t.Cases):
            return body(self, v, None)  # type: ignore[no-any-return]
        if v == self.graph.target:
            return Kind.NONE if isinstance(definition, t.Choice) else definition.kinds[-1], self._zero
        heads: Any = self.graph.successors(v)
        if isinstance(definition, t.Extreme) and definition.among and definition.body == _ORDER:
            best = self._best[field, v] = [self.ties.first(v, heads, self._attaining(definition.among, v))]
            return Kind.NUMBER, self._zero
        if definition.among:
            heads = self._attaining(definition.among, v)
        if isinstance(definition, t.Choice):
            return Kind.EDGE, self.ties.pick(definition.tie, v, heads)
        sign, endings = -1 if definition.how == "max" else 1, [body(self, v, w) for w in heads]
        ranks = [(definition.kinds.index(kind), x if sign > 0 else -x) for kind, x in endings]
        first = min(ranks)
        best = self._best[field, v] = [w for w, rank in zip(heads, ranks, strict=True) if rank == first]
        return endings[heads.index(best[0])]  # type: ignore[no-any-return]

    def _attaining(self, extreme: Any, v: Node) -> list[Node]:
        self.at(extreme.field, v)
        return self._best[extreme.field, v]

    def _number(self, field: str, place: Any) -> Any:
        if place is _NOWHERE:
            return self._zero
        if field in self._definitions:
            kind, value = self.at(field, place)
            return value if kind is Kind.NUMBER else self._zero
        return self.cost[place] if field == prelude.COST.field else self.fee(*place)

    def _is(self, name: Name, kind: Kind, place: Any, *, is_edge: bool) -> bool:
        if place is _NOWHERE:
            return False
        if name.field in self._definitions:
            return (
                self.at(name.field, place[0]) == (Kind.EDGE, place[1])
                if is_edge
                else self.at(name.field, place)[0] is kind
            )
        if name in (prelude.SOURCE, prelude.TARGET):
            return bool(place == (self.graph.source if name == prelude.SOURCE else self.graph.target))
        return bool(
            self.path.get(place[0], _NOWHERE) == place[1]
            if is_edge
            else place in self.path or place == self.graph.target
        )

    def _chosen(self, field: str, v: Node) -> Any:
        kind, head = (Kind.NONE, None) if v is _NOWHERE else self.at(field, v)
        return (v, head) if kind is Kind.EDGE else _NOWHERE


@lru_cache(maxsize=16)
def forward_names(tree: Tree) -> set[Name]:
    """The definitions that have values along her walk only."""
    forward: set[Name] = set()
    while more := {name for name, x in tree.definitions.items() if is_forward(x, forward)} - forward:
        forward |= more
    return forward


def is_forward(subject: object, names: set[Name]) -> bool:
    """Whether `subject` uses the edge that she came by, or one of these names."""
    return any(isinstance(x, t.Arrival) or (isinstance(x, Name) and x in names) for x in t.parts(subject))


@lru_cache(maxsize=16)
def _prepared(tree: Tree, number: Any) -> tuple[dict[str, tuple[t.Definition, Compiled]], dict[int, Any]]:
    bodies = {name: Kind.NONE if isinstance(x, t.Choice) else x.body for name, x in tree.definitions.items()}
    return {name.field: (x, _compiled(bodies[name], number)) for name, x in tree.definitions.items()}, {}


def _compiled(expression: Any, number: Any) -> Compiled:
    """A condition gives a truth value, and an outcome an `Ending`."""
    match expression:
        case t.If(condition, then, otherwise):
            test, first, second = (_compiled(x, number) for x in (condition, then, otherwise))
            return lambda on, v, w: (first if test(on, v, w) else second)(on, v, w)
        case Kind():
            ending = expression, number(Fraction(0))
            return lambda on, v, w: ending
        case t.Chosen(_, name):
            return lambda on, v, w: on.at(name.field, v)
        case t.Is(name, place, kind):
            find, is_edge = _place(place), isinstance(place, t.Edge)
            return lambda on, v, w: on._is(name, kind, find(on, v, w), is_edge=is_edge)
        case t.Not(condition):
            test = _compiled(condition, number)
            return lambda on, v, w: not test(on, v, w)
        case t.Junction(symbol, left, right):
            first, second = _compiled(left, number), _compiled(right, number)
            return lambda on, v, w: x if (x := first(on, v, w)) == (symbol == "or") else second(on, v, w)
        case t.Comparison():
            return _arithmetic(expression, number)
    value = _arithmetic(expression, number)
    return lambda on, v, w: (Kind.NUMBER, value(on, v, w))


def _arithmetic(expression: t.Number | t.Comparison, number: Any) -> Compiled:
    match expression:
        case t.Constant(value):
            constant = number(value)
            return lambda on, v, w: constant
        case t.Value(name, place):
            if place is None:
                return lambda on, v, w: (
                    on.bound if name.field == prelude.BOUND.field else on._numbers[name.field]
                )
            find = _place(place)
            return lambda on, v, w: on._number(name.field, find(on, v, w))
    apply = _OPERATIONS[expression.symbol]
    left, right = _arithmetic(expression.left, number), _arithmetic(expression.right, number)
    return lambda on, v, w: apply(left(on, v, w), right(on, v, w))


def _place(place: t.Place) -> Compiled:
    if isinstance(place, t.Here | t.Each):
        return (lambda on, v, w: v) if place == t.HERE else lambda on, v, w: (v, w)
    base = _place(place.base)
    if isinstance(place, t.Chosen):
        return lambda on, v, w: on._chosen(place.name.field, base(on, v, w))
    if isinstance(place, t.Arrival):
        return lambda on, v, w: (on._came_from[u], u) if (u := base(on, v, w)) in on._came_from else _NOWHERE
    end = int(isinstance(place, t.Head))
    return lambda on, v, w: e if (e := base(on, v, w)) is _NOWHERE else e[end]
