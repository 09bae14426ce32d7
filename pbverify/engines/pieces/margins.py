"""How near a rule comes to failing, on hundreds of graphs at once. It is in floats, so it only guides.

A truth value is a margin from -1 to 1, above 0 if true. An edge is its index, and a failure is NaN.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from pbverify.rules.evaluate import forward_names
from pbverify.trusted import prelude
from pbverify.trusted import tree as t
from pbverify.trusted.tree import Kind, Name, Tree

Array = Any

_TIE, _HUGE = 1e-12, 1e300
_CODES = {Kind.TRUE: 1, Kind.FALSE: -1, Kind.TOP: np.inf, Kind.BOTTOM: -np.inf, Kind.NONE: -_HUGE}
_OPERATIONS: dict[str, Any] = {
    **{"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "^": np.power},
    **{"min": np.minimum, "and": np.minimum, "max": np.maximum, "or": np.maximum},
    "abs": lambda x, y: abs(x - y),
    "<=": lambda x, y: np.where(abs(gap := _gap(x, y)) > _TIE, gap, 1),
    "=": lambda x, y: np.where((gap := abs(_gap(x, y))) > _TIE, -gap, 1),
}


class Batch:
    """`heads` and `costs` have the axes: edge of a node, node from the target back, and graph.

    A node with few edges repeats one, and ties go to the first. `numbers` has each scalar by its field.
    """

    def __init__(self, tree: Tree, heads: Array, costs: Array, sources: Array, numbers: Mapping[str, Array]):
        self.tree, self.numbers = tree, dict(numbers)
        self.nodes = np.arange(heads[0].size).reshape(heads[0].shape)
        self.target, self.source = self.nodes[0], self.nodes[0] + sources * len(sources)
        self.heads = heads * len(sources) + self.target
        slots = (heads[:, None] == heads).argmax(0)
        self.edges = (slots * self.nodes.size + self.nodes).reshape(len(heads), -1)
        self.values = {name.field: np.zeros(self.nodes.size) for name in tree.definitions}
        self.values |= {prelude.COST.field: costs, prelude.ORDER.field: np.zeros(1)}
        for name, end in (prelude.SOURCE, self.source), (prelude.TARGET, self.target):
            self.values[name.field] = np.where(self.nodes == end, 1.0, -1.0)
        self.arrivals = np.zeros(self.nodes.size, int)
        self.waiting: dict[str, t.Definition] = {}
        self.choices: list[Array] = []  # for each choice, the edge that it takes at each node

    def margins(self, beta: Array) -> Array:
        """For each node of each graph: below 0 if the rule fails there, and above 1 if it says nothing."""
        tree, forward = self.tree, forward_names(self.tree)
        first = [prelude.DISTANCE, prelude.MINMAX] * (prelude.MINMAX in tree.definitions)
        if first:
            self._fill(first, self.nodes)
            minmax = self.values[prelude.MINMAX.field]
            bound = self.numbers[prelude.BOUND.field] = minmax[self.source]
            self._move(self.nodes)
            strain = np.maximum(self._of(prelude.STRAIN), minmax[self.heads])
            taken = self.out == self._first(_is_within(strain, bound))
            on_path = self._reached(taken)
            self.values[prelude.ON_PATH.field] = on_path * 2.0 - 1
            self.values[prelude.IN_PATH.field] = (on_path & taken) * 2.0 - 1
        self._fill([x for x in tree.definitions if x not in {*forward, prelude.MINMAX}], self.nodes)
        self.choices += (self.values[x.field] for x, y in tree.definitions.items() if isinstance(y, t.Choice))
        if tree.claim is None:
            return self._of_fees(beta)
        counts, v = self.nodes <= self.source, self.source
        if tree.agent:
            counts, is_walking = np.zeros_like(counts), np.ones(len(v), bool)
            while is_walking.any():
                self._fill(forward, [v])
                edge = self._of(t.Value(tree.agent, t.HERE))
                counts.put(v[is_walking & ~np.isnan(edge)], True)
                is_walking &= (edge >= 0) & (v != self.target)
                v = np.where(is_walking, self.heads.take(edge.astype(int), mode="clip"), v)
                self.arrivals[v[is_walking]] = edge[is_walking]
        self._move(self.nodes)
        margins = np.where(counts, self._claimed(tree.claim.body), np.inf)
        # A walk claim says nothing once a premise has failed.
        unmet = np.maximum.accumulate(np.where(counts & (margins > 1), margins, 0)[::-1])[::-1]
        return np.where(unmet, unmet, margins) if tree.agent else margins

    def _claimed(self, body: t.Outcome) -> Array:
        """Where a premise fails, the margin says how far it is from being met."""
        if isinstance(body, t.If) and Kind.UNMET in t.endings(body):
            test = self._of(body.condition)
            ways = (
                1 + abs(test) if x is Kind.UNMET else self._claimed(x) for x in (body.then, body.otherwise)
            )
            return np.where(test > 0, *ways)
        return self._of(body, Kind.TRUE)

    def _of_fees(self, beta: Array) -> Array:
        self._move(self.nodes)
        now = self._of(t.Value(prelude.COST, t.EDGE)) + self._of(t.Value(prelude.FEE, t.EDGE))
        later = self._of(t.Value(prelude.WITH_FEES, t.Head(t.EDGE)))
        ends = [self.numbers[name.field] for name in (prelude.LEAST, prelude.GREATEST)]
        needs = [now / bias + later for bias in ([*ends, beta] if self.tree.model == "variable" else [beta])]
        reached = self._reached(np.any([_is_within(x, x.min(0)) for x in needs], axis=0))
        self.choices.append(self._first(needs[0] == needs[0].min(0)).ravel())
        margins = _OPERATIONS["<="](needs[0].min(0), self._reward())
        is_defined = (np.where(self.nodes == self.target, 0, now) >= 0).all((0, 1))
        return np.where(reached & is_defined & (self.nodes != self.target), margins, np.inf)

    def _reward(self) -> Array:
        return self._of(self.tree.factor) * self.numbers[prelude.BOUND.field]

    def _reached(self, taken: Array) -> Array:
        reached = self.nodes == self.source
        for level in range(len(reached) - 1, 0, -1):
            reached.put(self.heads[:, level][taken[:, level] & reached[level]], True)
        return reached

    def _move(self, here: Array) -> None:
        self.here, self.out = here, self.edges.take(here, axis=1)
        self.best: dict[str, Array] = {}

    def _first(self, among: Array) -> Array:
        return np.where(among, self.out, self.heads.size).min(0)

    def _fill(self, names: Iterable[Name], rows: Iterable[Array]) -> None:
        definitions = {name.field: self.tree.definitions[name] for name in names}
        for here in rows:
            self._move(here)
            self.waiting = dict(definitions)
            for field in definitions:
                self._work_out(field)

    def _work_out(self, field: str) -> None:
        if (definition := self.waiting.pop(field, None)) is None:
            return
        if isinstance(definition, t.Cases):
            value = self._of(definition.body, Kind.TRUE if Kind.TRUE in definition.kinds else None)
        elif isinstance(definition, t.Choice):
            value = self._first(self._attaining(definition.among))
        else:
            sign = 1 if definition.how in ("min", "all") else -1
            ranks = self._of(definition.body, Kind.TRUE if definition.how in ("any", "all") else None) * sign
            if definition.among:
                ranks = np.where(self._attaining(definition.among), ranks, np.inf)
            self.best[field] = ranks = ranks if np.ndim(ranks) == 2 else ranks + 0 * self.out
            value = ranks.min(0) * sign
        if not isinstance(definition, t.Cases) and self.here.min() < len(self.here):
            last = Kind.NONE if isinstance(definition, t.Choice) else definition.kinds[-1]
            value = np.where(self.here == self.target, _CODES.get(last, 0), value)
        self.values[field][self.here] = value

    def _attaining(self, extreme: Name) -> Array:
        self._work_out(extreme.field)
        ranks = self.best[extreme.field]
        return _is_within(ranks, ranks.min(0))

    def _read(self, name: Name, place: t.Place) -> Array:
        if isinstance(place, t.Here):
            self._work_out(name.field)
        return self.values[name.field].take(self._place(place), mode="clip")

    def _place(self, place: t.Place) -> Array:
        match place:
            case t.Here():
                return self.here
            case t.Each():
                return self.out
            case t.Head(edge):
                return self.heads.take(self._place(edge), mode="clip")
            case t.Chosen(node, name):
                return self._read(name, node).astype(int)
            case t.Tail(edge):
                return self._place(edge) % self.nodes.size
        return self.arrivals[self._place(place.base)]

    def _of(self, x: t.Expression, asked: Kind | None = None) -> Array:
        """The value of `x`, or else the margin by which it is of the kind that is `asked` for."""
        if asked not in (None, Kind.TRUE) and not isinstance(x, t.If | t.Condition):
            return 1 if t.kind_of(x) is asked else -1
        match x:
            case t.Value(name, place):
                if name.field == prelude.FEE.field:
                    return np.where((fee := self._of(self.tree.fee)) == np.inf, self._reward() + 1, fee)
                return self.numbers[name.field] if place is None else self._read(name, place)
            case t.Operation() | t.Comparison() | t.Junction():
                return _OPERATIONS[x.symbol](self._of(x.left), self._of(x.right))
            case t.If():
                test = self._of(x.condition)
                if not asked and (count := np.count_nonzero(test > 0)) in (0, np.size(test)):
                    return self._of(x.then if count else x.otherwise)
                then, otherwise = self._of(x.then, asked), self._of(x.otherwise, asked)
                value: Array = np.where(test > 0, then, otherwise)
                return (
                    np.where(then * otherwise < 0, value.clip(-abs(test), abs(test)), value)
                    if asked
                    else value
                )
            case t.Is(name, place, kind):
                if isinstance(place, t.Edge) and name.field != prelude.IN_PATH.field:
                    return (self._read(name, place.base) == self._place(place)) * 2.0 - 1
                cases = self.here.ndim > 1 and place == t.HERE and self.tree.definitions.get(name)
                if isinstance(cases, t.Cases) and kind is not Kind.FALSE:
                    return np.fmax(self._of(cases.body, kind), -1)
                value = self._read(name, place)
                if kind in (Kind.TRUE, Kind.FALSE):
                    return np.fmax(value * _CODES[kind], -1)
                if kind in (Kind.NUMBER, Kind.EDGE):
                    return (abs(value) < _HUGE) * 2.0 - 1
                return (value == _CODES[kind] if kind in _CODES else np.isnan(value)) * 2.0 - 1
            case t.Not():
                return -self._of(x.condition)
            case t.Constant():
                return np.float64(x.value if x.value.numerator.bit_length() < 999 else "nan")
            case t.Chosen(node, name):
                return self._read(name, node)
        return _CODES.get(x, np.nan)


def _gap(low: Array, high: Array) -> Array:
    return (high - low) / (abs(low) + abs(high))


def _is_within(value: Array, limit: Array) -> Array:
    return value <= limit * (1 + _TIE * np.sign(limit))
