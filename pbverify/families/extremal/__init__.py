"""A search for instances with a high price of uncertainty or variability, certified by the optimiser."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from random import Random

from pbverify.algorithms.approx import lower_bound
from pbverify.algorithms.optimum.enclosure import Deadline
from pbverify.algorithms.price import Price, price
from pbverify.errors import InputError
from pbverify.families.comb import fitted_comb
from pbverify.families.extremal.moves import annealed, changed, nested_ladder
from pbverify.families.heavy_path import heavy_path
from pbverify.families.ladder import Ladder
from pbverify.families.tower import fitted_tower
from pbverify.model.bias import Biases, BiasSet, Model, as_biases, as_model
from pbverify.model.graph import TaskGraph
from pbverify.model.instance import Instance
from pbverify.model.numbers import shown

DEFAULT_NODES = 150
MAX_NODES = 10_000

_MAX_ROUNDS = 8
_WORTHWHILE = 1e-4
_CLIMB_WORK = 2400  # changes tried, times nodes


@dataclass(frozen=True)
class Extremal:
    """The best instance found, whose price is certified to be at least `price.lower`, and its `origin`."""

    instance: Instance
    price: Price
    origin: str


def extremal(
    *,
    model: Model = "uncertain",
    max_nodes: int = DEFAULT_NODES,
    timeout: float | None = 90,
    seed: int = 0,
    start: Iterable[Instance] = (),
    biases: Biases | None = None,
    on_progress: Callable[[Extremal], object] | None = None,
) -> Extremal:
    """The highest price found within `max_nodes` nodes and `timeout` seconds.

    The search starts from a tower or a comb, from nested shortcuts and from `start`, and ends early when it
    stops improving. `biases` pins the bias set. `on_progress` receives each new record.
    """
    if type(max_nodes) is not int or not 2 <= max_nodes <= MAX_NODES:
        raise InputError(f"the node limit is {shown(max_nodes)}; it must be from 2 to {MAX_NODES}")
    pinned = None if biases is None else as_biases(biases)
    search = _Search(as_model(model), max_nodes, pinned, Random(seed), Deadline.after(timeout))
    starts = [search.admitted(instance, number) for number, instance in enumerate(start, 1)]
    results = search.results(starts)
    best = next(results)
    if on_progress:
        on_progress(best)
    while not search.deadline.passed and (found := next(results, None)):
        if found.price.lower > best.price.lower:
            best = found
            if on_progress:
                on_progress(best)
    return best


@dataclass(frozen=True)
class _Search:
    model: Model
    max_nodes: int
    pinned: BiasSet | None
    rng: Random
    deadline: Deadline

    def admitted(self, instance: Instance, number: int) -> Instance:
        if not isinstance(instance, Instance):
            raise InputError(f"start instance {number} is {shown(instance)}, not an Instance")
        instance = instance.exact()
        if (size := len(instance.graph.nodes)) > self.max_nodes:
            raise InputError(f"start instance {number} has {size} nodes; the node limit is {self.max_nodes}")
        if not (self.pinned or instance.bias):
            raise InputError(f"start instance {number} has no bias set: give one, as in --bias 1/4,1/2")
        return instance

    def results(self, starts: Sequence[Instance]) -> Iterator[Extremal]:
        """Certified instances, the cheapest to come by first."""
        ladder = nested_ladder(self.model, self.max_nodes, self.pinned)
        for origin, instance in self._families(ladder):
            if len(instance.graph.nodes) <= self.max_nodes:
                yield self._certified(instance, origin, self.deadline.share(1 / 2))
        given = []
        for number, instance in enumerate(starts, 1):
            given.append(self._certified(instance, f"start instance {number}"))
            yield given[-1]
        if ladder.a < ladder.b:
            yield from self._annealed(ladder, self.deadline.share(2 / 3 if given else 1))
        for found in given:
            yield from self._climb(found)

    def _families(self, ladder: Ladder) -> Iterator[tuple[str, Instance]]:
        a, b = ladder.a, ladder.b
        if a == b or self.max_nodes < 5:
            yield "a single edge", Instance(TaskGraph({("s", "t"): 1}), BiasSet([a, b]))
        elif self.model == "variable":
            yield "the comb family", fitted_comb(a, self.max_nodes)
        elif tower := fitted_tower(a, b, self.max_nodes):
            yield "the tower family", tower.instance()
        else:
            yield "the heavy-path family", heavy_path(a, b, self.max_nodes - 3)
        if a < b:
            yield "the nested-shortcuts family", ladder.instance()

    def _annealed(self, best: Ladder, deadline: Deadline) -> Iterator[Extremal]:
        """Anneal again and again from the best ladder so far, until two rounds have brought nothing."""
        misses = 0
        for _ in range(_MAX_ROUNDS):
            ladder = annealed(best, self.max_nodes, self.rng, deadline.share(1 / 3), pinned=bool(self.pinned))
            instance = ladder.instance()
            better = ladder.planned_price() > best.planned_price() + _WORTHWHILE
            if better and len(instance.graph.nodes) <= self.max_nodes:
                best = ladder
                yield self._certified(instance, "annealing from the nested-shortcuts family")
            elif (misses := misses + 1) == 2:
                return

    def _climb(self, first: Extremal) -> Iterator[Extremal]:
        """Keep each small change that does not lower the price."""
        best = first
        for _ in range(max(4, _CLIMB_WORK // max(12, len(first.instance.graph.nodes)))):
            graph = changed(best.instance.graph, self.max_nodes, self.rng)
            found = self._certified(replace(best.instance, graph=graph), f"local search from {first.origin}")
            best = max(found, best, key=_promise)
            yield found

    def _certified(self, instance: Instance, origin: str, deadline: Deadline | None = None) -> Extremal:
        instance = Instance(instance.graph, self.pinned or instance.biases, self.model)
        seconds = (deadline or self.deadline).seconds
        found = price(instance.graph, instance.biases, model=self.model, timeout=seconds)
        return Extremal(instance, found, origin)


def _promise(found: Extremal) -> tuple[Fraction, Fraction]:
    """Most graphs have the price 1. Among them, prefer those on which tolls do harm at all."""
    floor = lower_bound(found.instance.graph, found.instance.biases)
    return found.price.lower, found.price.optimum.lower / floor if floor else Fraction(0)
