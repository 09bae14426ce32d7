"""Make a counterexample small: fewer nodes, fewer edges, simple biases and small whole numbers."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import combinations, product, takewhile, zip_longest

from pbverify.claims import CheckedCodeError, Counterexample, Judge, PremiseUnmet
from pbverify.engines.inputs import Slot, inputs_of, numbers, remaining, with_numbers
from pbverify.errors import InputError
from pbverify.model.bias import BiasSet
from pbverify.model.graph import Edge, Node, TaskGraph, node_names
from pbverify.model.instance import Instance

_MAX_TRIALS = 3000
_MAX_SECONDS = 20  # for a slow judge, whose counterexample would be lost if the time limit struck first
_LONG = 40  # nodes, above which whole stretches are cut off
_FEW_NUMBERS = 10  # up to which all pairs of them are lowered together
_SIMPLE_BIASES = ("1/2", "1", "1/2,1", "1/4,1/2", "1/2..1", "1/4,1", "1/4..1")
_DENOMINATORS = (*range(2, 11), *(step * 10**power for power in range(1, 7) for step in (2, 3, 5, 10)))

Inputs = Collection[str]


def shrink(
    judge: Judge, counterexample: Counterexample, *, biases: bool = False, seconds: float = _MAX_SECONDS
) -> Counterexample:
    """The simplest counterexample that a greedy search finds. With `biases` the bias set may change too.

    Candidates have fees and a reward only if these are among the judge's inputs; else the judge supplies
    them. They keep the `choices`, which may name edges that are gone. Each result comes from `judge`.
    """
    best, inputs = counterexample, inputs_of(judge)
    size, tried, start = _size(best.instance, inputs), set[str](), time.process_time()

    def improves(candidate: Instance) -> bool:
        nonlocal best, size
        bare = replace(candidate, fees={}, reward=None, walk=None)
        candidate = with_numbers(candidate, numbers(candidate, inputs)) if inputs else bare
        if _size(candidate, inputs) >= size or (key := repr(candidate)) in tried:
            return False
        tried.add(key)
        with suppress(PremiseUnmet, CheckedCodeError):
            found = judge(candidate)
            if found and (smaller := _size(found.instance, inputs)) < size:
                best, size = found, smaller
                return True
        return False

    def exhaust(step: Callable[[Instance], Iterator[Instance]], share: float = 1) -> None:
        def affordable(_: Instance) -> bool:
            return len(tried) < share * _MAX_TRIALS and time.process_time() < start + share * seconds

        while any(map(improves, takewhile(affordable, step(best.instance)))):
            pass

    before = None
    while best is not before:
        before = best
        exhaust(partial(_smaller_shapes, inputs), 0.8)  # so that a large graph still gets simple numbers
        if biases:
            exhaust(_simpler_biases)
        exhaust(_simpler_beta)
        exhaust(partial(_rescaled, inputs))
        for slot in numbers(best.instance, inputs):
            exhaust(partial(_lowered, inputs, slot))
        if best is before:
            exhaust(partial(_lowered_in_pairs, inputs))
    # The order of the edges may break a tie.
    any(improves(in_order(best.instance, sort=sort)) for sort in (True, False))
    return best


def in_order(instance: Instance, *, sort: bool = True) -> Instance:
    """The same instance for a reader: its nodes named and, with `sort`, its edges listed topologically."""
    graph = instance.graph
    place = {node: i for i, node in enumerate(graph.nodes)}
    edges = sorted(graph.edges, key=lambda edge: (place[edge[0]], place[edge[1]])) if sort else graph.edges
    return renamed(instance, dict(zip(graph.nodes, node_names(len(place)), strict=True)), edges)


def renamed(instance: Instance, name: Mapping[Node, Node], edges: Iterable[Edge]) -> Instance:
    """`instance` with a new `name` for each node, and its edges listed as in `edges`."""
    graph, new = instance.graph, {(v, w): (name[v], name[w]) for v, w in edges}
    costs = {new[edge]: graph.edges[edge] for edge in new}
    return replace(
        instance,
        graph=TaskGraph(costs, source=name[graph.source], target=name[graph.target]),
        fees={new[edge]: fee for edge, fee in instance.fees.items()},
        subgraph=instance.subgraph and tuple(new[edge] for edge in instance.subgraph),
        choices={key: tuple(new[e] for e in picked if e in new) for key, picked in instance.choices.items()},
        walk=instance.walk and tuple(name[v] for v in instance.walk),
    )


def _size(instance: Instance, inputs: Inputs) -> tuple[int, ...]:
    graph, values = instance.graph, numbers(instance, inputs).values()
    names = node_names(len(graph.nodes))
    return (
        len(graph.nodes),
        len(graph.edges),
        sum(end.denominator + 1 for end in instance.biases.endpoints),
        not instance.biases.is_finite,
        instance.parameters.get("beta", 1).denominator,
        sum(value.denominator != 1 for value in values),
        sum(value.numerator + value.denominator for value in values),
        set(graph.nodes) != set(names),
        list(graph.edges) != [edge for edge in combinations(names, 2) if edge in graph.edges],
    )


def _smaller_shapes(inputs: Inputs, instance: Instance) -> Iterator[Instance]:
    old, kept = instance.graph, instance.subgraph or ()
    for costs in _fewer_edges(old):
        with suppress(InputError):  # no path is left, or there is a cycle
            graph = TaskGraph(costs, source=old.source, target=old.target)
            # A new edge stands for some that are gone, so it may need their fees or a place in a subgraph.
            fees = {edge: fee for edge, fee in instance.fees.items() if edge in graph.edges}
            lost = sum((fee for edge, fee in instance.fees.items() if edge not in fees), Fraction(0))
            moved = {edge: lost for edge in graph.edges if edge not in old.edges}
            joined = [(u, w) for u, v in kept for x, w in kept if v == x and v not in graph.nodes]
            for added, charged in (
                product((joined, []), (fees, fees | moved)) if inputs or kept else [([], {})]
            ):
                part = tuple(remaining(graph, [*kept, *added]).edges) if kept else None
                yield replace(instance, graph=graph, fees=charged, subgraph=part)
            if instance.parameters and len(graph.nodes) <= _FEW_NUMBERS:  # the judge then tries other values
                yield replace(instance, graph=graph, parameters={})


def _fewer_edges(graph: TaskGraph) -> Iterator[dict[Edge, Fraction]]:
    costs, count = graph.edges, len(graph.nodes)
    for halvings in range(1, count.bit_length() - 1) if count > _LONG else ():
        gone = set(graph.nodes[-1 - (count >> halvings) : -1])
        ends = {(u, graph.target): cost for (u, v), cost in costs.items() if u not in gone and v in gone}
        yield ends | {edge: cost for edge, cost in costs.items() if gone.isdisjoint(edge)}
    for node in graph.nodes[1:-1]:
        rest = {edge: cost for edge, cost in costs.items() if node not in edge}
        yield rest
        bypasses = [(u, w) for u, v in costs if v == node for w in graph.successors(node)]
        yield {(u, w): costs[u, node] + costs[node, w] for u, w in bypasses} | rest
        yield {(u, w): costs[u, node] for u, w in bypasses} | rest
        yield {(u, w): costs[node, w] for u, w in bypasses} | rest
    for v, w in costs:  # contract the edge; of two that become parallel, the cheaper stays
        name, merged = {v: w} if w == graph.target else {w: v}, dict[Edge, Fraction]()
        for (x, y), cost in costs.items():
            if (x, y) != (v, w):
                edge = name.get(x, x), name.get(y, y)
                merged[edge] = min(cost, merged.get(edge, cost))
        yield merged
    for removed in costs:
        yield {edge: cost for edge, cost in costs.items() if edge != removed}


def _simpler_biases(instance: Instance) -> Iterator[Instance]:
    parts, ends = instance.biases.intervals, instance.biases.endpoints
    sets = [*map(BiasSet.parse, _SIMPLE_BIASES), BiasSet(ends)]
    sets += [BiasSet([beta]) for name, beta in instance.parameters.items() if name == "beta"]
    sets += [BiasSet(parts[:i] + parts[i + 1 :]) for i in range(len(parts)) if len(parts) > 1]
    for end in ends:
        near = [Fraction(1, q) for q in (1, 2, 3, 4, 5, 10)] + [*map(end.limit_denominator, _DENOMINATORS)]
        for simpler in filter(None, dict.fromkeys(near)):
            moved = ([simpler if bias == end else bias for bias in part] for part in parts)
            sets.append(BiasSet((min(part), max(part)) for part in moved))
    return (replace(instance, bias=members) for members in sets)


def _simpler_beta(instance: Instance) -> Iterator[Instance]:
    if beta := instance.parameters.get("beta"):
        for bias in (*instance.biases.endpoints, *map(beta.limit_denominator, _DENOMINATORS)):
            if bias in instance.biases:
                yield replace(instance, parameters={**instance.parameters, "beta": bias})


def _rescaled(inputs: Inputs, instance: Instance) -> Iterator[Instance]:
    """Most claims do not depend on the unit of cost, so round the numbers at ever finer scales.

    A parameter may be a pure number, which has no unit, so some are left as they are.
    """
    every = numbers(instance, inputs)
    given = [slot for slot in every if slot[0] == "parameter"][:3]
    pure = (slots for count in range(len(given) + 1) for slots in combinations(given, count))
    scaled = (_scales({slot: x for slot, x in every.items() if slot not in slots}) for slots in pure)
    return (with_numbers(instance, x) for step in zip_longest(*scaled) for x in step if x)


def _scales(values: Mapping[Slot, Fraction]) -> Iterator[dict[Slot, Fraction]]:
    top = max(values.values())
    common = math.lcm(*(value.denominator for value in values.values()))
    for size in (*range(1, 50), *(round(50 * 1.1**k) for k in range(100)), *(2**k for k in range(20, 40))):
        if size >= top * common:
            break
        yield {slot: Fraction(round(x * size / top)) for slot, x in values.items()}
    yield {slot: value * common for slot, value in values.items()}


def _lowered(inputs: Inputs, slot: Slot, instance: Instance) -> Iterator[Instance]:
    values = numbers(instance, inputs)
    whole = math.ceil(values[slot])
    simpler = dict.fromkeys(map(values[slot].limit_denominator, (1, *_DENOMINATORS)))
    lower = (0, 1, *(whole - (whole >> k) for k in range(1, whole.bit_length())), whole)
    for value in (x for x in dict.fromkeys((*map(Fraction, lower), *simpler)) if x != values[slot]):
        yield with_numbers(instance, values | {slot: value})


def _lowered_in_pairs(inputs: Inputs, instance: Instance) -> Iterator[Instance]:
    """A tie or a tight bound survives only if both of its sides move."""
    values = numbers(instance, inputs)
    positive = [slot for slot, value in values.items() if value >= 1]
    for first, second in combinations(positive, 2) if len(positive) <= _FEW_NUMBERS else ():
        x, y = values[first], values[second]
        for dx, dy in ((min(x, y), min(x, y)), (x // 2, y // 2), (1, 1), (1, 2), (2, 1)):
            if dx <= x and dy <= y:
                yield with_numbers(instance, values | {first: x - dx, second: y - dy})
