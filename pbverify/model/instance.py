"""An instance: a task graph with whatever is known about the agent, the fees and the reward."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import pairwise
from typing import Any

from pbverify.errors import InputError
from pbverify.model.bias import BiasSet, Model, as_biases
from pbverify.model.graph import Edge, Node, Pictured, TaskGraph, as_graph, exact_fees
from pbverify.model.numbers import Traced, non_negative, shown
from pbverify.wording import any_length

FORMAT = 1
INPUTS = ("reward", "fees", "subgraph")  # what a conjecture may range over, besides the graph and the biases
SOLVER = "an exact optimum or price"


@dataclass(frozen=True)
class Instance(Pictured):
    """What an instance file holds. `bias` is None where the file names no bias set.

    A counterexample may also record the `subgraph` that a conjecture fails for, as the edges that remain,
    and the `choices` that a rule fails for: under the name of each choice, the edges that it picks.
    A rule's counterexample also has the values of its `parameters`, and the `walk` of its agent.
    """

    graph: TaskGraph
    bias: BiasSet | None = None
    model: Model = "uncertain"
    fees: Mapping[Edge, Fraction] = field(default_factory=dict)
    reward: Fraction | None = None
    subgraph: tuple[Edge, ...] | None = None
    choices: Mapping[str, tuple[Edge, ...]] = field(default_factory=dict)
    parameters: Mapping[str, Fraction] = field(default_factory=dict)
    walk: tuple[Node, ...] | None = None

    @property
    def biases(self) -> BiasSet:
        """The bias set, for callers that cannot do without one."""
        if self.bias is None:
            raise InputError("the instance has no bias set: give one, as in --bias 1/2")
        return self.bias

    def exact(self) -> Instance:
        """The instance with each value checked and converted, for one that a user has put together."""
        graph = as_graph(self.graph)
        for edge in self.subgraph or ():
            if edge not in graph.edges:
                raise InputError(f"the subgraph has {shown(edge)}, which is not an edge of the graph")
        bias = None if self.bias is None else as_biases(self.bias)
        reward = None if self.reward is None else non_negative(self.reward, "the reward")
        if not isinstance(self.parameters, Mapping):
            raise InputError(f"the parameters are {shown(self.parameters)}, not a number for each name")
        values = {name: non_negative(x, f"the parameter {name}") for name, x in self.parameters.items()}
        if bias and values.get("beta", bias.min) not in bias:
            raise InputError(f"the parameter beta is {values['beta']}, which is not in B = {{{bias}}}")
        if (walk := self.walk) is not None and (
            tuple(walk[:1]) != (graph.source,) or not graph.edges.keys() >= set(pairwise(walk))
        ):
            raise InputError(f"the walk {shown(list(walk))} is not a path that starts at the source")
        fees = exact_fees(graph, self.fees)
        return replace(self, graph=graph, bias=bias, fees=fees, reward=reward, parameters=values)

    def untraced(self) -> Instance:
        """The graph, the biases and the model in plain numbers, for a solver, which no engine can trace."""

        def plain(number: Fraction) -> Fraction:
            return number.untraced(SOLVER) if isinstance(number, Traced) else number

        graph, parts = self.graph, self.biases.intervals
        if any(isinstance(cost, Traced) for cost in graph.edges.values()):
            costs = {edge: plain(cost) for edge, cost in graph.edges.items()}
            graph = TaskGraph(costs, source=graph.source, target=graph.target)
        return Instance(graph, BiasSet((plain(low), plain(high)) for low, high in parts), self.model)

    @any_length()
    def to_json(self) -> dict[str, Any]:
        """The instance as a format 1 object, with every number as a string."""
        data: dict[str, Any] = {
            "format": FORMAT,
            "source": str(self.graph.source),
            "target": str(self.graph.target),
            "bias": None if self.bias is None else str(self.bias),
            "model": self.model,
            "reward": None if self.reward is None else str(self.reward),
            "edges": [
                {"source": str(u), "target": str(v), "cost": str(cost)}
                | ({"fee": str(self.fees[u, v])} if self.fees.get((u, v)) else {})
                for (u, v), cost in self.graph.edges.items()
            ],
            "subgraph": None if self.subgraph is None else _pairs(self.subgraph),
            "choices": {name: _pairs(edges) for name, edges in self.choices.items()} or None,
            "parameters": {name: str(value) for name, value in self.parameters.items()} or None,
            "walk": None if self.walk is None else list(map(str, self.walk)),
        }
        return {key: value for key, value in data.items() if value is not None}


def _pairs(edges: tuple[Edge, ...]) -> list[list[str]]:
    return [[str(u), str(v)] for u, v in edges]
