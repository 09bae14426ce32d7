"""Random sparse graphs, and small random changes to them. Nothing here knows any particular claim."""

from __future__ import annotations

import random
import statistics
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from itertools import count, islice, pairwise
from typing import NamedTuple

from pbverify.model.graph import Edge, Node, TaskGraph, node_names
from pbverify.model.paths import cheapest_costs

_GRAIN = 10**6
_NEGLIGIBLE = 0.01  # of a typical cost


class Sizes(NamedTuple):
    """The numbers of nodes that a search stays between."""

    fewest: int
    most: int


SMALL = Sizes(5, 7)


def large(max_nodes: int) -> Sizes:
    return Sizes(min(SMALL.most + 1, max_nodes), max_nodes)


def near(number: float) -> Fraction:
    return Fraction(round(max(number, 0) * _GRAIN), _GRAIN)


def rounded(costs: Mapping[Edge, float]) -> TaskGraph:
    """The graph from 's' to 't' with exact costs close to `costs`."""
    return TaskGraph({edge: near(cost) for edge, cost in costs.items()})


def random_graph(rng: random.Random, nodes: int) -> TaskGraph:
    """A path with detours and shortcuts that often share nodes. Its edges are listed in any order."""
    unit = rng.choice([1, 100, 100, 10_000])
    spine = node_names(max(2, nodes - rng.choice([1, 1, 2, 3, nodes // 2])))
    graph = rounded({edge: unit * rng.uniform(0.5, 1) for edge in pairwise(spine)})
    while len(graph.nodes) < nodes:
        change = rng.choice([_Draft.add_detour, _Draft.add_hub, _Draft.add_hub, _Draft.add_fan])
        graph = _changed(graph, change, rng)
    return TaskGraph(dict(rng.sample(list(graph.edges.items()), len(graph.edges))))


def mutated(rng: random.Random, graph: TaskGraph, sizes: Sizes) -> TaskGraph:
    """`graph` with a few costs moved, or with its shape changed a little."""
    if rng.random() < 0.7:
        graph = _changed(graph, lambda draft: draft.tidy(sizes.fewest), rng)
    while True:
        changed = _changed(graph, rng.choice(_CHANGES), rng)
        if min(sizes.fewest, len(graph.nodes)) <= len(changed.nodes) <= sizes.most:
            return changed


class _Draft:
    """The costs of `graph` as floats, to be changed once."""

    def __init__(self, graph: TaskGraph, rng: random.Random) -> None:
        self.graph, self.rng = graph, rng
        self.costs = {edge: float(cost) for edge, cost in graph.edges.items()}
        floor = _NEGLIGIBLE * max(self.costs.values())
        self.unit = statistics.median([cost for cost in self.costs.values() if cost > floor] or [1])
        self.names: Iterator[Node] = (f"v{i}" for i in count(1) if f"v{i}" not in graph.nodes)

    def shake(self) -> None:
        size, share = 10 ** self.rng.uniform(-3, -0.5), self.rng.choice([0.15, 0.4, 1])
        for edge in self.costs:
            if self.rng.random() < share:
                self.costs[edge] = self._near(self.costs[edge], size)

    def move_one(self) -> None:
        edge = self.rng.choice(list(self.costs))
        self.costs[edge] = self._near(self.costs[edge], 10 ** self.rng.uniform(-2, 0.3))

    def add_edge(self) -> None:
        v, w = self._ends()
        self.costs[v, w] = self._rival(v, w)

    def add_detour(self) -> None:
        (v, w), middle = self._ends(), next(self.names)
        total, share = self._rival(v, w), self.rng.random() ** 3
        self.costs[v, middle], self.costs[middle, w] = share * total, (1 - share) * total

    def add_fan(self) -> None:
        """Edges to one node from a stretch of some path."""
        v, w = self._ends()
        for u in self._stretch(v, w):
            self.costs.setdefault((u, w), self._rival(u, w))

    def add_hub(self) -> None:
        """A new node that is cheap to enter from a stretch of some path, and dear to leave."""
        (v, w), hub = self._ends(), next(self.names)
        self.costs[hub, w] = self.unit * self.rng.uniform(1, 4)
        for u in self._stretch(v, w):
            self.costs[u, hub] = self.unit * self.rng.uniform(0, 0.1)

    def split_edge(self) -> None:
        v, w = self._dear_edge()
        chain = [v, *islice(self.names, self.rng.choice([1, 1, 2, 4])), w]
        shares = [self.rng.uniform(0.5, 1) for _ in chain[1:]]
        total = self.costs.pop((v, w)) / sum(shares)
        self.costs.update(zip(pairwise(chain), (share * total for share in shares), strict=True))

    def repeat_node(self) -> None:
        """Put a copy of a node behind it, with the same other ways out."""
        (v, w), copy = self._dear_edge(), next(self.names)
        total, share = self.costs.pop((v, w)), self.rng.choice([0.01, 0.5, 0.99])
        self.costs[v, copy], self.costs[copy, w] = share * total, (1 - share) * total
        for other in self.graph.successors(v):
            if other != w:
                self.costs[copy, other] = self.costs[v, other] - share * total * self.rng.uniform(0.9, 1.1)

    def drop_edge(self) -> None:
        if spare := [(v, w) for v, w in self.costs if len(self.graph.successors(v)) > 1]:
            del self.costs[self.rng.choice(spare)]

    def drop_node(self) -> None:
        if inner := self.graph.nodes[1:-1]:
            v = self.rng.choice(inner)
            self._bypass(v, self.rng.choice(self.graph.successors(v)))

    def tidy(self, fewest: int) -> None:
        """Drop the nodes that only lead on at no cost. A linear program leaves many of them."""
        spare = len(self.graph.nodes) - fewest
        for v in self.graph.nodes[1:-1]:
            w, *others = self.graph.successors(v)
            rivals = any((u, w) in self.costs for u, head in self.costs if head == v)
            if spare > 0 and not others and not rivals and self.costs[v, w] < _NEGLIGIBLE * self.unit:
                self._bypass(v, w)
                spare -= 1

    def _bypass(self, v: Node, w: Node) -> None:
        onward = self.costs.pop((v, w))
        for u in [u for u, head in self.costs if head == v]:
            self.costs.setdefault((u, w), self.costs.pop((u, v)) + onward)

    def _near(self, cost: float, spread: float) -> float:
        return abs(self.rng.gauss(cost, spread * self.unit))

    def _rival(self, v: Node, w: Node) -> float:
        """A cost at which a new way from `v` to `w` competes with the cheapest path from `v`."""
        distance = cheapest_costs(self.graph)
        return self._near(float(distance[v] - distance[w]), 0.3)

    def _dear_edge(self) -> Edge:
        weights = [min(cost, self.unit) + self.unit / 20 for cost in self.costs.values()]
        return self.rng.choices(list(self.costs), weights)[0]

    def _ends(self) -> Edge:
        """Two nodes in order. The second is more often one that many edges enter already."""
        nodes = self.graph.nodes
        w = self.rng.choice([*(head for _, head in self.graph.edges), nodes[-1], nodes[-1]])
        return self.rng.choice(nodes[: nodes.index(w)]), w

    def _stretch(self, start: Node, end: Node) -> list[Node]:
        """A random path from `start` that stays before `end` in the topological order."""
        nodes = self.graph.nodes
        earlier = set(nodes[: nodes.index(end)])
        path, length = [start], self.rng.randint(2, len(nodes))
        while len(path) < length and (onward := [w for w in self.graph.successors(path[-1]) if w in earlier]):
            path.append(self.rng.choice(onward))
        return path


_CHANGES = (
    *(_Draft.shake, _Draft.move_one, _Draft.drop_edge, _Draft.drop_node),
    *(_Draft.add_edge, _Draft.add_fan, _Draft.add_hub),
    *(_Draft.add_detour, _Draft.repeat_node) * 2,
    *(_Draft.split_edge,) * 3,
)


def _changed(graph: TaskGraph, change: Callable[[_Draft], None], rng: random.Random) -> TaskGraph:
    draft = _Draft(graph, rng)
    change(draft)
    return rounded(draft.costs)
