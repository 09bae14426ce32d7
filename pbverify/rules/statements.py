"""The two things that can be claimed with a rule."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any

from pbverify.model.bias import BiasSet, Model
from pbverify.model.graph import TaskGraph
from pbverify.rules.floats import BiasView
from pbverify.rules.recurrence import RuleError
from pbverify.rules.results import as_amount
from pbverify.rules.run import Run
from pbverify.rules.ties import Ties
from pbverify.rules.views import EdgeView, NodeView

_VIEWS = NodeView, EdgeView


@dataclass(frozen=True)
class EdgeRule:
    """The fees `function(e)` motivate at `factor` or `factor(biases)` times alpha/b. `biases` pins B."""

    name: str
    function: Callable[[Any], Any]
    factor: Fraction | Callable[[Any], Any]
    model: Model = "uncertain"
    biases: BiasSet | None = None

    def promised(self, biases: BiasSet) -> Fraction:
        if not callable(self.factor):
            return self.factor
        call = partial(self.factor, BiasView(biases))
        factor: Fraction = as_amount(call(), "the factor", call)
        if isinstance(factor, float):
            raise RuleError("the factor is infinite", call)
        return factor

    def run(self, graph: TaskGraph, biases: BiasSet, ties: Ties | None = None, *, plain: bool = False) -> Run:
        return Run(graph, biases, _VIEWS, self.function, self.promised(biases), ties=ties, plain=plain)


@dataclass(frozen=True)
class NodeClaim:
    """`function(v)` is true at every node."""

    name: str
    function: Callable[[Any], Any]
    model: Model = "uncertain"
    biases: BiasSet | None = None

    def run(self, graph: TaskGraph, biases: BiasSet, ties: Ties | None = None, *, plain: bool = False) -> Run:
        return Run(graph, biases, _VIEWS, ties=ties, plain=plain)
