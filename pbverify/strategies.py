"""Hypothesis strategies for task graphs, bias sets and instances.

Everything is valid by construction, and aimed at the places where checkers go wrong: ties, zero costs,
biases exactly at a crossing, rewards exactly on the boundary, and long paths with shortcuts.
"""

from __future__ import annotations

from fractions import Fraction
from itertools import combinations, pairwise

from hypothesis import strategies as st

from pbverify.model.bias import Biases, BiasSet, Model, as_biases
from pbverify.model.envelope import preference_intervals
from pbverify.model.graph import Edge, Fees, TaskGraph, node_names
from pbverify.model.instance import Instance
from pbverify.model.paths import cheapest_costs
from pbverify.model.verifiers import required_reward

__all__ = ["bias_sets", "instances", "task_graphs"]

_SMALL = st.integers(0, 4).map(Fraction)
_MEDIUM = st.integers(0, 30).map(Fraction)
_MIXED = st.builds(Fraction, st.integers(0, 400), st.sampled_from([1, 2, 3, 10]))
_COST_STYLES = st.sampled_from([_SMALL, _MEDIUM, _MIXED, st.one_of(_SMALL, _MIXED)])
_SIMPLE_BIASES = st.sampled_from(
    list(dict.fromkeys(Fraction(p, q) for q in (2, 3, 4, 5, 10) for p in range(1, q + 1)))
    + [Fraction(p, 100) for p in (1, 49, 51, 99)]
    + [Fraction(1, 10**3), Fraction(1, 10**6), Fraction(999, 1000)]
)
_BIASES = st.one_of(_SIMPLE_BIASES, _SIMPLE_BIASES, st.integers(1, 1000).map(lambda p: Fraction(p, 1000)))


@st.composite
def task_graphs(draw: st.DrawFn, max_nodes: int = 8) -> TaskGraph:
    """DAGs on 2 to `max_nodes` nodes, from 's' to 't'."""
    names = node_names(draw(st.integers(2, max_nodes)))
    last = len(names) - 1
    if last >= 4 and draw(st.booleans()):  # a long path, with shortcuts through one shared node
        hub = last - 1
        pairs = {*pairwise([*range(hub), last]), (hub, last)}
        pairs |= {(i, hub) for i in draw(st.sets(st.integers(0, hub - 1), min_size=1))}
    else:
        pairs = {(i, draw(st.integers(i + 1, last))) for i in range(last)}
        pairs |= {(draw(st.integers(0, j - 1)), j) for j in range(1, last) if all(j != w for _, w in pairs)}
    pairs |= draw(st.sets(st.sampled_from(list(combinations(range(last + 1), 2))), max_size=2 * last))
    costs = draw(_COST_STYLES)
    growth = draw(st.sampled_from([1, 2]))  # late costs must be high for her to quit far from the source
    return TaskGraph({(names[i], names[j]): draw(costs) * growth**i for i, j in sorted(pairs)})


@st.composite
def bias_sets(draw: st.DrawFn, finite: bool = False) -> BiasSet:
    """Up to four points, of which neighbours may span an interval unless `finite`."""
    return _join(draw, draw(st.lists(_BIASES, min_size=1, max_size=4)), finite)


@st.composite
def instances(
    draw: st.DrawFn,
    *,
    model: Model = "uncertain",
    biases: Biases | None = None,
    max_nodes: int = 8,
    finite: bool = False,
    fees: bool = False,
    reward: bool = False,
) -> Instance:
    """A graph with a bias set (`biases`, if given), and on request fees and a reward near the boundary."""
    graph = draw(task_graphs(max_nodes))
    charged: dict[Edge, Fraction] = {}
    if fees:
        charged = draw(st.dictionaries(st.sampled_from(list(graph.edges)), _MEDIUM))
    if biases is not None:
        members = as_biases(biases)
    else:
        ends = {end for ends in preference_intervals(graph, fees=charged).values() for end in ends if end}
        points = st.one_of(_BIASES, st.sampled_from(sorted(ends)))
        members = _join(draw, draw(st.lists(points, min_size=1, max_size=4)), finite)
    if draw(st.booleans()):
        graph = _with_ties(draw, graph, charged, members)
    prize = None
    if reward:
        share = draw(st.sampled_from([Fraction(1), Fraction(999, 1000), Fraction(3, 4), Fraction(5, 4)]))
        prize = share * required_reward(graph, members, model=model, fees=charged)
    return Instance(graph, members, model, charged, prize)


def _join(draw: st.DrawFn, points: list[Fraction], finite: bool) -> BiasSet:
    spans = [] if finite else [span for span in pairwise(sorted(points)) if draw(st.booleans())]
    return BiasSet([*points, *spans])


def _with_ties(draw: st.DrawFn, graph: TaskGraph, fees: Fees, members: BiasSet) -> TaskGraph:
    """`graph` with edges made dearer, so that at each fork some bias of `members` is torn between two."""
    biases = st.sampled_from([*members.endpoints, *((low + high) / 2 for low, high in members.intervals)])
    for v in reversed(graph.nodes):
        if len(graph.successors(v)) > 1:
            cost, distance, bias = graph.with_fees(fees).edges, cheapest_costs(graph, fees=fees), draw(biases)
            perceived = {w: cost[v, w] + bias * distance[w] for w in graph.successors(v)}
            best, second, *_ = sorted(perceived, key=perceived.__getitem__)
            graph = graph.with_fees({(v, best): perceived[second] - perceived[best]})
    return graph
