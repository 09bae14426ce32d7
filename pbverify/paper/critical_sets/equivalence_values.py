"""The values of the fields in the rules of Proposition 4, as the reference implementation computes them."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import cycle

from pbverify.algorithms.approx import lower_bound
from pbverify.algorithms.critical import critical_fees, critical_node_set, critical_reward
from pbverify.model.bias import BiasSet
from pbverify.model.graph import Node, TaskGraph
from pbverify.model.instance import Instance
from pbverify.model.paths import cheapest_costs, minmax_path
from pbverify.paper.cross_checks.by_definition import ByDefinition
from pbverify.paper.cross_checks.valuations import (
    Fields,
    agent_fields,
    choices,
    configurations,
    decisions,
    marks,
    motivating_fees,
    valuation,
)
from pbverify.proof.theorem import Valuation


def occasionally_unbiased(instance: Instance) -> Instance:
    return replace(instance, bias=BiasSet([*instance.biases.intervals, 1]), model="variable")


def printed_deltas(graph: TaskGraph, bias: Fraction, reward: Fraction) -> dict[Node, Fraction]:
    """The finite values of delta in Algorithm 2 as printed, with only the typo in its test mended."""
    delta = {graph.target: Fraction(0)}
    for v in reversed(graph.nodes[:-1]):
        options = [(graph.edges[v, w], delta[w]) for w in graph.successors(v) if w in delta]
        if totals := [first + rest for first, rest in options if first + bias * rest <= bias * reward]:
            delta[v] = min(totals)
    return delta


def sets_with_fees(instance: Instance) -> Iterator[Valuation]:
    """For each critical set with its fees. The bias configurations take turns."""
    model = _without_fees(instance)
    turns = cycle(configurations(model))
    for reward in _rewards(model):
        for members, bias in zip(_critical_sets(model, reward), turns, strict=False):
            charged = ByDefinition(replace(model.instance, fees=critical_fees(model.graph, members, reward)))
            her = agent_fields("v", charged, bias) | {"k": {v: 1 / x for v, x in bias.items()}}
            yield valuation(
                charged, reward, her | _set_fields(model, members), {}, decisions("v", model, her)
            )


def visits(instance: Instance) -> Iterator[Valuation]:
    """For fees and a reward at which they motivate, with the nodes that the biases b and 1 lead to."""
    graph, bare = instance.graph, _without_fees(instance)
    for model, reward in motivating_fees(replace(instance, bias=BiasSet([bare.b, 1])), "variable"):
        visited = model.reached_by(model.choosers())
        nodes = agent_fields("b", model, model.b) | agent_fields("1", model, Fraction(1))
        nodes |= _set_fields(bare, visited) | {"visited": marks(graph.nodes, visited)}
        yield valuation(model, reward, nodes, {}, graph.nodes)


def sets_with_answer(instance: Instance, *, printed: bool) -> Iterator[Valuation]:
    """For each critical set, with the run of the procedure."""
    model = _without_fees(instance)
    for reward in _rewards(model):
        run = _run_fields(model, reward, printed)
        for members in _critical_sets(model, reward):
            yield valuation(model, reward, run | _set_fields(model, members), {}, [model.graph.source])


def answers(instance: Instance, *, printed: bool) -> Iterator[Valuation]:
    """For each run of the procedure that answers yes, with the set that it keeps."""
    model = _without_fees(instance)
    for reward in _rewards(model):
        run = _run_fields(model, reward, printed)
        if run["kept"][model.graph.source]:
            nodes = run | _set_fields(model, [v for v, kept in run["kept"].items() if kept])
            yield valuation(model, reward, nodes, {}, model.graph.nodes)


def printed_sets(instance: Instance) -> Iterator[Valuation]:
    """For a minmax path, which is a set as printed from the reward alpha/b on."""
    model = _without_fees(instance)
    graph = model.graph
    nodes: Fields = {"d": cheapest_costs(graph), "in_w": marks(graph.nodes, minmax_path(graph, model.b))}
    for reward in (lower_bound(graph, model.b), *_rewards(model)):
        run = _run_fields(model, reward, printed=False)
        yield valuation(model, reward, nodes | run, {}, [graph.source])


def _without_fees(instance: Instance) -> ByDefinition:
    return ByDefinition(replace(occasionally_unbiased(instance), fees={}))


def _rewards(model: ByDefinition) -> tuple[Fraction, Fraction]:
    least = critical_reward(model.graph, model.instance.biases)
    return least, 2 * least + 1


def _critical_sets(model: ByDefinition, reward: Fraction) -> list[frozenset[Node]]:
    """Whether a node may join a set depends on the later nodes only, so the sets grow from the target."""
    tails = [{model.graph.target: Fraction(0)}]
    for v in reversed(model.inner):
        grown = []
        for rest in tails:
            options = [(model.cost[v, w], rest[w]) for w in model.heads[v] if w in rest]
            if any(first / model.b + then <= reward for first, then in options):
                grown.append(rest | {v: min(first + then for first, then in options)})
        tails = grown if v == model.graph.source else tails + grown
    return choices(map(frozenset, tails))


def _minimum_fields(field: str, model: ByDefinition, values: dict[Node, Fraction]) -> Fields:
    nodes = model.graph.nodes
    return {field: dict.fromkeys(nodes, Fraction(0)) | values, f"has_{field}": marks(nodes, values)}


def _onward(model: ByDefinition, rest: dict[Node, Fraction]) -> dict[Node, Fraction]:
    totals = {v: [model.cost[v, w] + rest[w] for w in model.heads[v] if w in rest] for v in model.inner}
    return {v: min(options) for v, options in totals.items() if options}


def _set_fields(model: ByDefinition, members: Collection[Node]) -> Fields:
    rest, nodes = model.within(members), model.graph.nodes
    return (
        {"in_w": marks(nodes, members), "linked": marks(nodes, rest)}
        | _minimum_fields("within", model, _onward(model, rest))
        | _minimum_fields("effort", model, model.efforts(members))
    )


def _run_fields(model: ByDefinition, reward: Fraction, printed: bool) -> Fields:
    graph = model.graph
    if printed:
        kept = printed_deltas(graph, model.b, reward)
        delta = {v: cost for v, cost in kept.items() if v != graph.target}
    elif members := critical_node_set(graph, model.b, reward):
        kept = model.within(members)
        delta = _onward(model, kept)
    else:  # of a run that answers no, the public function tells no more
        return {"kept": {graph.source: False}}
    return {"kept": marks(graph.nodes, kept)} | _minimum_fields("delta", model, delta)
