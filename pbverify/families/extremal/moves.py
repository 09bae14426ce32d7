"""Local search: annealing over a ladder's shortcuts and biases, and small changes to any other graph."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from itertools import count
from random import Random

from pbverify.algorithms.optimum.enclosure import Deadline
from pbverify.families.ladder import Ladder, nested_rejoins
from pbverify.model.bias import BiasSet, Model
from pbverify.model.graph import TaskGraph

_STEPS_PER_NODE = 150
_HEAT = 0.02
_REPLAN_EVERY = 200
_GRID = 1000


def nested_ladder(model: Model, max_nodes: int, biases: BiasSet | None) -> Ladder:
    """The binary nesting cut to size, with the pinned biases or a pair that suits its size."""
    # Power laws fitted to the best pairs that annealing finds.
    fit = (0.55 * max_nodes**-0.35, 0.85 * max_nodes**-0.14) if model == "uncertain" else (max_nodes**-0.5, 1)
    a, b = (biases.min, biases.max) if biases else (Fraction(round(_GRID * bias), _GRID) for bias in fit)
    ladder = Ladder(a, b, nested_rejoins(max_nodes), model)
    return _fitted(ladder, ladder.planned_price(), max_nodes, None)


def annealed(ladder: Ladder, max_nodes: int, rng: Random, deadline: Deadline, *, pinned: bool) -> Ladder:
    """A ladder of at most `max_nodes` nodes with a high planned price. `pinned` keeps the biases."""
    steps = _STEPS_PER_NODE * max_nodes
    for step in range(steps):
        if step % _REPLAN_EVERY == 0:
            price = ladder.planned_price()
            ladder = _fitted(ladder, price, max_nodes, None)
            strain = ladder.strain(price)
        if deadline.passed or not ladder.rejoins:
            break
        if not pinned and rng.random() < 0.1:
            candidate = _other_biases(ladder, rng)
        else:
            candidate = replace(ladder, rejoins=_other_rejoins(list(ladder.rejoins), rng))
        candidate = _fitted(candidate, price, max_nodes, rng)
        heat = _HEAT * price / max_nodes * (1 - step / steps)
        if (new := candidate.strain(price)) >= strain - heat * rng.expovariate(1):
            ladder, strain = candidate, new
    return _fitted(ladder, ladder.planned_price(), max_nodes, None)


def _other_biases(ladder: Ladder, rng: Random) -> Ladder:
    def nudged(bias: Fraction) -> Fraction:
        return Fraction(round(_GRID * bias * rng.lognormvariate(0, 0.04) + rng.uniform(-1, 1)), _GRID)

    # A variable bias does the most harm when it can be 1.
    a, b = nudged(ladder.a), nudged(ladder.b) if ladder.model == "uncertain" else ladder.b
    return replace(ladder, a=a, b=b) if 0 < a < b <= 1 else ladder


def _other_rejoins(rejoins: list[int | None], rng: Random) -> list[int | None]:
    """Add, redirect or drop one shortcut, or take out one edge of the main path."""
    i, move = rng.randrange(len(rejoins)), rng.random()
    if move < 0.3:
        return _resized(rejoins, i, -1)
    if move < 0.45:
        rejoins[i] = None
    elif move < 0.8:  # rejoining where another shortcut does costs no node
        rejoins[i] = rng.choice([0, *(u for u in rejoins[max(0, i - 20) : i + 20] if u and u <= i)])
    else:
        rejoins[i] = max(0, i - int(rng.expovariate(1 / 12)))
    return rejoins


def _fitted(ladder: Ladder, price: float, max_nodes: int, rng: Random | None) -> Ladder:
    """Lengthen or shorten the main path, at random places or else at the top, to use up `max_nodes`."""
    rejoins = list(ladder.rejoins)
    room = max_nodes - 1 - max(1, len(ladder.exits(price)))
    while (spare := room - len(rejoins) - len({*rejoins} - {None})) and (rejoins or spare > 0):
        if spare > 0:
            rejoins = _resized(rejoins, rng.randint(0, len(rejoins)) if rng else len(rejoins), 1)
        elif rng:
            rejoins = _resized(rejoins, rng.randrange(len(rejoins)), -1)
        else:
            del rejoins[spare // 2 :]
    return replace(ladder, rejoins=rejoins)


def _resized(rejoins: list[int | None], at: int, change: int) -> list[int | None]:
    """Put in (1) or take out (-1) one edge of the main path."""
    above = [u + change if u and u > at else u for u in rejoins[at + (change < 0) :]]
    return [*rejoins[:at], *[None] * (change > 0), *above]


def changed(graph: TaskGraph, max_nodes: int, rng: Random) -> TaskGraph:
    """`graph` with one cost changed, one edge added or dropped, or one more node."""
    edges = dict(graph.edges)
    (v, w), cost = rng.choice(list(edges.items()))
    other = rng.choice(list(edges.values()))
    tail, head = (graph.nodes[i] for i in sorted(rng.sample(range(len(graph.nodes)), 2)))
    move = rng.random()
    if move < 0.2 and len(graph.nodes) < max_nodes:
        new = next(name for i in count() if (name := f"n{i}") not in graph.nodes)
        if move < 0.1:
            edges |= {(v, new): other, (new, w): edges.pop((v, w))}
        else:
            edges |= {(tail, new): Fraction(0), (new, head): cost + other}
    elif move < 0.3:
        edges[tail, head] = other
    elif move < 0.4 and len(graph.successors(v)) > 1:
        del edges[v, w]
    else:
        # Steps of a power of ten keep the costs readable.
        step = Fraction(10) ** (len(str(int(max(cost, other)))) - rng.randint(1, 3))
        edges[v, w] = max(Fraction(0), cost + step * rng.choice((-3, -1, 1, 3)))
    return TaskGraph(edges, source=graph.source, target=graph.target)
