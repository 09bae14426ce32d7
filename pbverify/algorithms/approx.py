"""UncertainPresentBiasApprox (Algorithm 1) and VariablePresentBiasApprox (Section 4.1)."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from pbverify.model.bias import Biases, BiasSet, Model, as_biases, as_model
from pbverify.model.graph import Edge, Node, TaskGraph, as_graph
from pbverify.model.instance import Instance
from pbverify.model.numbers import greatest
from pbverify.model.paths import cheapest_successors, minmax_cost, minmax_path


@dataclass(frozen=True)
class Design:
    """Fees with the reward they are promised to motivate at, and the bound alpha/b that no fees beat."""

    instance: Instance
    reward: Fraction
    lower_bound: Fraction

    @property
    def fees(self) -> dict[Edge, Fraction]:
        return dict(self.instance.fees)

    def _repr_svg_(self) -> str | None:
        return self.instance._repr_svg_()


def lower_bound(graph: TaskGraph, biases: Biases) -> Fraction:
    """alpha/b: no fees motivate at a smaller reward."""
    strongest = as_biases(biases).min
    return minmax_cost(graph, strongest) / strongest


def toll_rate(biases: BiasSet, model: Model, *, sharp: bool) -> Fraction:
    """mu: a detour pays mu times its dearest edge, and the reward is (1 + mu) * alpha/b."""
    if model == "uncertain":
        return 1 - biases.min if sharp else Fraction(1)
    return biases.tau - biases.max if sharp else biases.tau


def approximate(
    graph: TaskGraph, biases: Biases, *, model: Model = "uncertain", sharp: bool = False
) -> Design:
    """The paper's fees, with factor 2 or 1 + tau. `sharp` gives factor 2 - b or 1 + tau - max B.

    >>> approximate(TaskGraph({("s", "a"): 1, ("a", "t"): 4}), "1/2").reward
    Fraction(16, 1)
    """
    graph, biases, model = as_graph(graph), as_biases(biases), as_model(model)
    rate = toll_rate(biases, model, sharp=sharp)
    bound = lower_bound(graph, biases)
    reward = (1 + rate) * bound
    fees = detour_fees(graph, minmax_path(graph, biases.min), cheapest_successors(graph), rate, reward + 1)
    return Design(Instance(graph, biases, model, fees, reward), reward, bound)


def detour_fees(
    graph: TaskGraph, path: list[Node], successor: dict[Node, Node], rate: Fraction, barrier: Fraction
) -> dict[Edge, Fraction]:
    """A toll where the cheapest-path tree leaves `path`, and `barrier` on each edge in neither of them."""
    on_path = set(path)
    peak: dict[Node, Fraction] = {}  # the dearest edge on the tree's way from a node to the path
    for v in reversed(graph.nodes[:-1]):
        w = successor[v]
        peak[v] = graph.edges[v, w] if w in on_path else greatest([graph.edges[v, w], peak[w]])
    open_edges = {*pairwise(path), *successor.items()}
    fees = {edge: barrier for edge in graph.edges if edge not in open_edges}
    return fees | {(v, successor[v]): rate * peak[v] for v in path[:-1] if successor[v] not in on_path}
