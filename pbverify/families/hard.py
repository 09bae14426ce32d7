"""Hard instances: a fixed corpus for the built-in claims, and the graphs that every search starts from.

Random graphs rarely have a price above 1, a tie, or a detour that matters. These have them by design.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import combinations, cycle, pairwise, product

from pbverify.families.comb import comb_edges, fitted_comb
from pbverify.families.figures import RUNNERS, uncertain_family, variable_family
from pbverify.families.heavy_path import heavy_path
from pbverify.families.ladder import fitted_ladder
from pbverify.families.tower import fitted_tower
from pbverify.model.bias import BiasSet, Model
from pbverify.model.graph import Edge, TaskGraph, node_names
from pbverify.model.instance import Instance

_FIRST_COST, _DEAREST = 10**4, 10**100  # whole costs stay short, and within the range of floats
_NEARLY = Fraction(99, 100)

_LARGEST = 300
_SETTINGS: tuple[tuple[str, Model, int], ...] = (  # a bias set, its model, and the most nodes to spend on it
    ("1/10", "uncertain", 110),
    ("1/8,1/2", "uncertain", 60),
    ("1/5..4/5", "uncertain", 36),
    ("1/1000,1/300..1/100", "uncertain", 12),
    ("1/3,1", "variable", 36),
    ("1/10..1/2", "variable", 60),
    ("1/500,9/10..1", "variable", 12),
)


def hard_graphs(biases: BiasSet, max_nodes: int) -> Iterator[TaskGraph]:
    """A few dozen graphs of at most `max_nodes` nodes, fitted to `biases`, the smallest first."""
    max_nodes = min(max_nodes, _LARGEST)
    a, b = biases.min, biases.max
    # The families need two biases, so a single one gets a partner.
    pair = (a, b) if a < b else (a, 2 * a) if 2 * a < 1 else (a / 4, a)
    graphs = [*_tied(a), *_tied(b), *_preferred_inside(biases), *_detours(a, b), *_figures(pair[0])]
    for nodes in sorted({min(nodes, max_nodes) for nodes in (12, 36, max_nodes)}):
        if nodes >= 8:
            graphs += _families(*pair, nodes)
            graphs += (trapped_comb(a, factor, nodes) for factor in (Fraction(2), 1 + biases.tau))
    fitting = (graph for graph in dict.fromkeys(graphs) if len(graph.nodes) <= max_nodes)
    yield from sorted(fitting, key=lambda graph: (len(graph.nodes), len(graph.edges)))


def hard_instances(max_nodes: int) -> Iterator[Instance]:
    """The hard graphs of seven bias sets in both models, the smallest first. None has over 110 nodes."""
    instances = [
        each for text, model, nodes in _SETTINGS for each in _setting(text, model, min(nodes, max_nodes))
    ]
    yield from sorted(instances, key=lambda instance: len(instance.graph.nodes))


@lru_cache(maxsize=64)
def _setting(text: str, model: Model, max_nodes: int) -> tuple[Instance, ...]:
    biases = BiasSet.parse(text)
    return tuple(Instance(graph, biases, model) for graph in hard_graphs(biases, max_nodes))


def merges() -> Iterator[Instance]:
    """Three bands of biases part ways, meet again over three lanes in each order, and part once more.

    The band that needs the most reward has only one lane, so losing any arrival at a node changes an answer.
    """
    texts = cycle(("1/2,11/20,3/5", "1/2..3/5", "1/2..51/100,11/20,59/100..3/5", "1/2,53/100..3/5"))
    # An edge's cost and the rest of the way. Neighbours tie at the biases 13/25 and 29/50.
    fork = ((Fraction(0), Fraction(2)), (Fraction(13, 25), Fraction(1)), (Fraction(11, 10), Fraction(0)))
    for lanes, dear in product(product(range(3), repeat=3), range(3)):
        if lanes.count(dear) == 1:
            edges: dict[Edge, Fraction | int] = {("lane0", "lane1"): 9, ("lane1", "lane2"): 9}
            for i, band in enumerate(lanes):
                edges["s", f"band{band}"], edges[f"lane{i}", "v"] = fork[band]
                edges[f"band{band}", f"lane{i}"] = 0
            for band, (cost, rest) in enumerate(fork):
                way = [f"w{band}", *[f"x{band}"] * (band != dear), "t"]
                edges["v", way[0]] = cost
                edges |= dict.fromkeys(pairwise(way), (100 + rest) / (len(way) - 1))
            yield Instance(TaskGraph(edges), BiasSet.parse(next(texts)))


def trapped_comb(bias: Fraction, factor: Fraction, nodes: int) -> TaskGraph:
    """A comb with alpha/b = 1 under one more main edge, whose start has a trap that needs more than `factor`.

    The comb's tolls make the main path look long. Tolls that are too low then send her into the trap.
    """
    length = nodes - 4
    # The main path must be about 1.7 times as long as the tail, or the tolls would not count.
    tail = Fraction(max(1, math.floor(100 * length * bias / (length * bias + Fraction(17, 10)))), 100)
    edges = comb_edges([bias * (1 - tail)] * (length + 1), tail)
    del edges["s", "w"]
    return TaskGraph(edges | {("s", "u"): Fraction(0), ("u", "t"): bias * (factor + Fraction(1, 100))})


def _families(a: Fraction, b: Fraction, nodes: int) -> Iterator[TaskGraph]:
    yield heavy_path(a, b, min(nodes - 3, math.ceil(5 / a))).graph
    yield fitted_comb(a, nodes).graph
    yield fitted_ladder(a, b, nodes).instance().graph
    if tower := fitted_tower(a, b, nodes):
        yield tower.instance().graph


def _figures(a: Fraction) -> Iterator[TaskGraph]:
    yield RUNNERS
    whole = max(3, round(1 / a))
    yield uncertain_family(Fraction(1, min(whole, 64))).graph
    yield variable_family(Fraction(1, min(whole, 16))).graph


def _tied(bias: Fraction) -> Iterator[TaskGraph]:
    """Graphs in which she, the cheapest paths or the minmax paths have several equally good choices."""
    yield TaskGraph({("s", "t"): 0})
    yield TaskGraph([("s", "t", bias), ("s", "v", 0), ("v", "t", 1)])
    yield TaskGraph([("s", "v", 0), ("v", "t", 1), ("s", "w", bias), ("w", "t", 0)])
    names = node_names(6)
    spans = {(names[i], names[j]): j - i for i, j in combinations(range(len(names)), 2)}
    yield TaskGraph(dict.fromkeys(spans, 0))
    yield TaskGraph(spans)
    # Finishing now ties with finishing a step later, so she may put off the work again and again.
    chain = node_names(8)[:-1]
    put_off = {(v, "t"): 1 / bias**i for i, v in enumerate(chain)}
    yield TaskGraph(put_off | dict.fromkeys(pairwise(chain), 0))


def _preferred_inside(biases: BiasSet) -> Iterator[TaskGraph]:
    """She takes s -> u, which needs the most reward, only for biases strictly between two ends of the set."""
    low, high = max(biases.intervals, key=lambda interval: interval[1] / interval[0])
    if low == high:
        low, high = biases.min, biases.max
    first = low + (high - low) / 7
    step = (1 - first) / 20
    for last in (first, low + (high - low) / 3):
        edges: dict[Edge, Fraction] = {("s", "u"): step * first, ("u", "t"): Fraction(1)}
        for name, cost, rest in ("v", Fraction(0), 1 + step), ("w", step * (first + last), 1 - step):
            edges["s", f"{name}1"] = cost
            edges |= dict.fromkeys(pairwise([*(f"{name}{i}" for i in range(1, 5)), "t"]), rest / 4)
        yield TaskGraph(edges)


def _detours(a: Fraction, b: Fraction) -> Iterator[TaskGraph]:
    """A light main path, and a cheaper detour whose dearest edge comes first, last, or before it rejoins."""
    main = dict.fromkeys(pairwise(node_names(8)), b / 2)
    for costs, end in ((0, 3 * b), "t"), ((a, 0, 2 * b), "t"), ((0, b, a / 4), "v4"), ((b, 0), "v3"):
        way = ["s", *(f"w{i}" for i in range(1, len(costs))), end]
        yield TaskGraph(main | dict(zip(pairwise(way), costs, strict=True)))


def long_graphs(bias: Fraction, nodes: int) -> Iterator[TaskGraph]:
    """Fans on which she puts off the work to the end, then paths with flat, rising and falling costs."""
    for share in (_NEARLY, Fraction(1), Fraction(1, 2), Fraction(1, 10)):
        yield _fan(nodes, 1 + share * (1 / bias - 1), 0)
    yield _fan(nodes, Fraction(1), math.floor(_NEARLY * (1 - bias) * _FIRST_COST))
    for costs in ([1] * (nodes - 1), range(1, nodes), range(nodes - 1, 0, -1)):
        yield TaskGraph(dict(zip(pairwise(node_names(nodes)), costs, strict=True)))


def _fan(nodes: int, growth: Fraction, waiting: int) -> TaskGraph:
    """Akerlof's graph: she may finish now, or pay for `waiting` while the cost of finishing grows."""
    costs = [_FIRST_COST]
    while len(costs) < nodes - 1 and costs[-1] * growth <= _DEAREST:
        costs.append(math.floor(costs[-1] * growth))
    *days, end = node_names(len(costs) + 1)
    finishing = {(day, end): cost for day, cost in zip(days, costs, strict=True)}
    return TaskGraph(dict.fromkeys(pairwise(days), waiting) | finishing)
