"""The values that a run of a rule gives the fields of its trace."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice
from typing import Any

from pbverify.claims import PremiseUnmet
from pbverify.model.agent import simulate
from pbverify.model.graph import Node
from pbverify.model.instance import Instance
from pbverify.model.paths import bottlenecks, cheapest_costs
from pbverify.proof.definitions import Agent
from pbverify.proof.language import Valuation
from pbverify.proof.tracing.branches import Kind
from pbverify.proof.tracing.fields import Quantity
from pbverify.rules.recurrence import Recurrence, RuleError
from pbverify.rules.run import Run
from pbverify.rules.statements import EdgeRule, NodeClaim
from pbverify.rules.ties import many_ties

_KINDS = {math.inf: Kind.TOP, -math.inf: Kind.BOTTOM}


@dataclass(frozen=True)
class Reference:
    """A theorem's `reference`: valuations for a few ways to break the ties, with the biases in turn."""

    statement: EdgeRule | NodeClaim
    recurrences: Mapping[Recurrence, Quantity]
    agent: Agent | None
    ways: int = 2

    def __call__(self, instance: Instance) -> Iterator[Valuation]:
        graph, biases = instance.graph, self.statement.biases or instance.biases
        for turn, ties in enumerate(islice(many_ties(), self.ways), len(graph.edges)):
            try:
                run = self.statement.run(graph, biases, ties)
                fees = run.fees()
            except MemoryError:
                raise
            except Exception:  # the judge reports it
                continue
            constants = {"kb": 1 / biases.min, "kmin": 1 / biases.max, "bound": run.bound, "r": run.reward}
            nodes: dict[str, Any] = {
                "d": run.distance,
                "minmax": _minmax(run, biases.min),
                "on_p": {v: v in run.path or v == graph.target for v in graph.nodes},
            }
            edges: dict[str, Any] = {
                "in_p": {(v, w): run.path.get(v) == w for v, w in graph.edges},
                "in_tree": {(v, w): run.tree[v] == w for v, w in graph.edges},
            }
            for recurrence, quantity in self.recurrences.items():
                nodes |= _fields(run, recurrence, quantity)
            about: Any = ()
            if self.agent:
                ends, varies = biases.endpoints, self.statement.model == "variable"
                bias = {v: ends[(turn + i * varies) % len(ends)] for i, v in enumerate(graph.nodes)}
                behaviour = simulate(graph, bias, fees=fees)
                constants["k"], about = 1 / bias[graph.source], behaviour.perceived
                edges["fee"] = dict.fromkeys(graph.edges, 0) | fees
                nodes |= {
                    "k": {v: 1 / bias[v] for v in graph.nodes},
                    "D": cheapest_costs(graph, fees=fees),
                    f"reached_{self.agent.name}": {v: v in behaviour.moves for v in graph.nodes},
                    f"needs_{self.agent.name}": {
                        v: cost / bias[v] for v, cost in behaviour.perceived.items()
                    },
                }
            yield Valuation(constants, nodes, edges, about)


def _minmax(run: Run, bias: Fraction) -> dict[Node, Fraction]:
    ways = bottlenecks(run.graph, bias)
    return {v: min(ways[v].values()) / bias if v in ways else Fraction(0) for v in run.graph.nodes}


def _fields(run: Run, recurrence: Recurrence, quantity: Quantity) -> dict[str, Any]:
    kinds, numbers = {}, {}
    for v in run.graph.nodes:
        try:
            value = run.value(recurrence, v)
        except (RuleError, PremiseUnmet):
            kinds[v] = Kind.UNDEFINED
            continue
        if isinstance(value, bool):
            kinds[v] = Kind.TRUE if value else Kind.FALSE
        elif isinstance(value, float):
            kinds[v] = _KINDS[value]
        else:
            kinds[v], numbers[v] = Kind.NUMBER, Fraction(value)
    flags = {quantity.flag(kind): {v: kinds[v] is kind for v in kinds} for kind in quantity.kinds[:-1]}
    return flags | {quantity.field: numbers}
