"""The exact optima r(G, B) and r(G, B^V): the least reward that some fees make motivating."""

from __future__ import annotations

from collections.abc import Callable

from pbverify.algorithms.optimum.enclosure import Deadline, Optimum
from pbverify.algorithms.optimum.narrowing import enclosures
from pbverify.model.bias import Biases, Model, as_biases, as_model
from pbverify.model.graph import TaskGraph, as_graph
from pbverify.model.instance import Instance

__all__ = ["Optimum", "optimum"]


def optimum(
    graph: TaskGraph,
    biases: Biases,
    *,
    model: Model = "uncertain",
    timeout: float | None = None,
    on_progress: Callable[[Optimum], object] | None = None,
) -> Optimum:
    """The infimum of the rewards that admit motivating fees, with fees that the verifier accepts.

    It is exact unless `timeout` seconds run out or an uncertain bias ranges over an interval; then the two
    ends may differ. `on_progress` receives each certified enclosure on the way, the first in linear time.

    >>> optimum(TaskGraph({("s", "a"): 1, ("a", "t"): 4, ("s", "t"): 5}), "1/2").upper
    Fraction(8, 1)
    """
    problem = Instance(as_graph(graph), as_biases(biases), as_model(model)).untraced()
    for best in enclosures(problem, Deadline.after(timeout)):
        if on_progress:
            on_progress(best)
    return best
