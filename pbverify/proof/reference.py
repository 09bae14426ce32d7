"""The values that a run of a rule, or its evaluated tree, gives the fields of its constraints."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import islice, pairwise
from typing import Any

from pbverify.errors import PremiseUnmet
from pbverify.model.agent import simulate
from pbverify.model.bias import BiasSet
from pbverify.model.graph import Edge, Node, TaskGraph
from pbverify.model.instance import Instance
from pbverify.model.paths import bottlenecks, cheapest_costs
from pbverify.proof.theorem import Valuation
from pbverify.rules.evaluate import Evaluation, forward_names, is_forward
from pbverify.rules.exactly import exactly
from pbverify.rules.parameters import trial_values
from pbverify.rules.run import Run
from pbverify.rules.ties import Ties, many_ties
from pbverify.rules.views import EdgeView
from pbverify.trusted import prelude
from pbverify.trusted import tree as t
from pbverify.trusted.goals import Lowered, active
from pbverify.trusted.lower import TAKEN, Lowering, flag_of
from pbverify.trusted.rule import IllFormed, Rule, RuleError
from pbverify.trusted.trace import Calls
from pbverify.trusted.tree import Kind, Name

_KINDS = {math.inf: Kind.TOP, -math.inf: Kind.BOTTOM, True: Kind.TRUE, False: Kind.FALSE, None: Kind.NONE}

Fields = dict[str, dict[Any, Any]]


@dataclass(frozen=True)
class Reference:
    """A theorem's `reference`: her Python's values for a few ways to break ties, with the biases in turn."""

    rule: Rule
    lowered: Lowered
    calls: Calls
    ways: int = 2

    def __call__(self, instance: Instance) -> Iterator[Valuation]:
        graph, biases = instance.graph, self.rule.biases or instance.biases
        given = (
            [instance.parameters]
            if instance.parameters
            else trial_values(self.rule.parameters, graph, biases)
        )
        for values in islice(given, self.ways):
            for turn, ties in enumerate(islice(many_ties(), 1 if values else self.ways), len(graph.edges)):
                with exactly(self.rule):
                    try:
                        run = Run(self.rule, graph, biases, ties, values)
                        fees = run.fees()
                        spoken_of = [] if self.lowered.naive else [v for v, _ in run.truths()]
                    except MemoryError:
                        raise
                    except Exception:  # the judge reports it
                        continue
                    valuation = self._valuation(run, biases, fees, spoken_of, turn)
                yield valuation

    def _valuation(self, run: Run, biases: BiasSet, fees: Any, spoken_of: list[Node], turn: int) -> Valuation:
        graph, ways = run.graph, bottlenecks(run.graph, biases.min)
        nodes: Fields = {
            "d": run.distance,
            "minmax": {
                v: min(ways[v].values()) / biases.min if v in ways else Fraction(0) for v in graph.nodes
            },
            "on_p": {v: v in run.path or v == graph.target for v in graph.nodes},
        }
        edges: Fields = {
            "in_p": {(v, w): run.path.get(v) == w for v, w in graph.edges},
            "in_tree": {(v, w): run.tree[v] == w for v, w in graph.edges},
        }
        if self.rule.agent is not None:
            nodes[active(0)] = {v: v in run.tables.walk for v in graph.nodes}
        numbers = {name: run.parameters.get(name.label, Fraction(0)) for name in self.lowered.tree.parameters}
        for name, (recurrence, given) in self.calls.items():
            arguments = {key: self._argument(x, run, biases, numbers) for key, x in given.items()}
            for v in graph.nodes:
                with suppress(IllFormed):  # a value that flows forward has none off her walk
                    _note(nodes, self.lowered, name, v, *_ending(run, recurrence, arguments, v))
        constants = _constants(self.lowered, biases, run.parameters, run.bound, run.reward)
        return _with_her(
            self.lowered, Valuation(constants, nodes, edges, spoken_of), graph, biases, fees, turn
        )

    def _argument(self, given: Any, run: Run, biases: BiasSet, numbers: Mapping[Name, Any]) -> Any:
        if not isinstance(given, t.Number):
            return given
        if isinstance(given, t.Value) and given.name in numbers:
            return numbers[given.name]
        values = {name.label: x for name, x in numbers.items()}
        on = Evaluation(self.lowered.tree, run.graph, biases, next(many_ties()), values)
        return run.number(Fraction(on.of(given, run.graph.source)[1]))


def evaluated(
    low: Lowered, instance: Instance, ties: Ties, turn: int = 0, number: Any = Fraction
) -> Valuation | None:
    """A value for each field that has one, from the tree alone. None if a fee is not well defined."""
    tree, graph, biases = low.tree, instance.graph, instance.biases
    on = Evaluation(tree, graph, biases, ties, instance.parameters, number)
    nodes: Fields = {}
    edges: Fields = {}
    for name, definition in tree.definitions.items():
        for v in on.walk if name in on.forward else graph.nodes:
            kind, value = on.at(name.field, v)
            if isinstance(definition, t.Choice):
                chosen = {(v, w): (kind, value) == (Kind.EDGE, w) for w in graph.successors(v)}
                edges.setdefault(name.field, {}).update(chosen)
            elif not (isinstance(definition.body, t.Value) and definition.body.name == prelude.ORDER):
                _note(nodes, low, name, v, kind, value)
    for meaning, field, on_walk in _node_fields(low.lowering):
        found = {v: on.of(meaning, v) for v in (on.walk if on_walk else graph.nodes)}
        nodes[field] = found if isinstance(meaning, t.Is) else {v: x for v, (_, x) in found.items()}
    if prelude.ON_PATH in low.groups:
        nodes["on_p"] = {v: v in on.path or v == graph.target for v in graph.nodes}
        edges["in_p"] = {(v, w): on.path.get(v) == w for v, w in graph.edges}
    taken: set[Edge] = set()
    for index, assertion in enumerate([*tree.lemmas, *([tree.claim] if tree.claim else [])][::-1]):
        if assertion.on_walk:
            unmet = (i for i, v in enumerate(on.walk) if on.of(assertion.body, v)[0] is Kind.UNMET)
            walk = on.walk[: next(unmet, len(on.walk)) + 1]
            nodes[active(index)] = {v: v in walk for v in graph.nodes}
            taken.update(pairwise(walk))
    edges |= {TAKEN: {edge: edge in taken for edge in graph.edges}} if tree.agent else {}
    endings = [on.of(tree.fee, *edge) for edge in graph.edges] if low.naive else []
    if any(
        kind not in (Kind.NUMBER, Kind.TOP) or x < 0
        for kind, x in (*endings, on.of(tree.factor, graph.source))
    ):
        return None
    has_bound = prelude.MINMAX in tree.definitions
    constants = _constants(
        low, biases, instance.parameters, *((on.bound, on.reward) if has_bound else (0, 0))
    )
    fees = {edge: on.fee(*edge) for edge in graph.edges} if low.naive else {}
    return _with_her(low, Valuation(constants, nodes, edges), graph, biases, fees, turn)


@lru_cache(maxsize=16)
def _node_fields(lowering: Lowering) -> list[tuple[t.Expression, str, bool]]:
    """Each auxiliary field of nodes with its meaning, and whether it has values along her walk only."""
    uses, forward = {x: set(t.parts(x)) for x in lowering.fields}, forward_names(lowering.tree)
    return [
        (x, lowering.fields[x], is_forward(x, forward))
        for x, used in uses.items()
        if t.HERE in used and t.EDGE not in used
    ]


def _constants(
    low: Lowered, biases: BiasSet, values: Mapping[str, Any], bound: Any, reward: Any
) -> dict[str, Any]:
    constants = {"kb": 1 / biases.min, "kmin": 1 / biases.max, "bound": bound, "r": reward}
    constants |= {
        name.field: Fraction(values[name.label]) for name in low.tree.parameters if name.label in values
    }
    return constants | ({"k": 1 / constants["beta"]} if "beta" in constants else {})


def _with_her(
    low: Lowered, known: Valuation, graph: TaskGraph, biases: BiasSet, fees: Any, turn: int
) -> Valuation:
    """`known` with the fees, and with what the simulator says of the agent whom they must motivate."""
    if not low.naive:
        return known
    ends, varies = biases.endpoints, low.tree.model == "variable"
    bias = {v: ends[(turn + i * varies) % len(ends)] for i, v in enumerate(graph.nodes)}
    behaviour = simulate(graph, bias, fees=fees)
    nodes: Fields = {
        "k": {v: 1 / bias[v] for v in graph.nodes},
        "D": cheapest_costs(graph, fees=fees),
        f"reached_{low.naive.name}": {v: v in behaviour.moves for v in graph.nodes},
        f"needs_{low.naive.name}": {v: cost / bias[v] for v, cost in behaviour.perceived.items()},
    }
    return Valuation(
        {**known.constants, "k": 1 / bias[graph.source]},
        {**known.nodes, **nodes},
        {**known.edges, "fee": dict.fromkeys(graph.edges, Fraction(0)) | fees},
        behaviour.perceived,
    )


def _ending(run: Run, recurrence: Any, arguments: Mapping[str, Any], v: Node) -> tuple[Kind, Any]:
    try:
        value = run.value(recurrence, arguments, v)
    except (RuleError, PremiseUnmet) as error:
        return Kind.UNMET if isinstance(error, PremiseUnmet) else Kind.UNDEFINED, None
    if isinstance(value, Fraction):
        return Kind.NUMBER, Fraction(value)
    return Kind.EDGE if isinstance(value, EdgeView) else _KINDS[value], None


def _note(nodes: Fields, low: Lowered, name: Name, v: Node, kind: Kind, value: Any) -> None:
    definition: Any = low.tree.definitions[name]
    for other in definition.kinds[:-1]:
        nodes.setdefault(flag_of(name, other), {})[v] = kind is other
    if kind is Kind.NUMBER:
        nodes.setdefault(name.field, {})[v] = value
    if kind not in definition.kinds:
        raise ValueError(f"the trace of {name.label} did not foresee that it is {kind.value} at {v}")
