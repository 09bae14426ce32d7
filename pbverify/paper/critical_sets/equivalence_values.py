"""The values of the fields in the rules of Proposition 4, as the reference implementation computes them."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import cycle

from pbverify.algorithms.critical import critical_fees, critical_node_set, critical_reward
from pbverify.model.bias import BiasSet
from pbverify.model.graph import Node, TaskGraph
from pbverify.model.instance import Instance
from pbverify.paper.cross_checks.valuations import Fields, Simulated, choices, marks, motivating_fees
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
    sets = Sets(instance)
    turns = cycle(sets.configurations())
    for reward in sets.rewards:
        for members, bias in zip(sets.critical(reward), turns, strict=False):
            charged = Simulated(replace(sets.instance, fees=critical_fees(sets.graph, members, reward)))
            her = charged.varying(bias)
            yield charged.valuation(reward, her | sets.of_set(members), {}, sets.decisions("v", her))


def visits(instance: Instance) -> Iterator[Valuation]:
    """For fees and a reward at which they motivate, with the nodes that the biases b and 1 lead to."""
    graph, sets = instance.graph, Sets(instance)
    for model, reward in motivating_fees(replace(instance, bias=BiasSet([sets.b, 1])), "variable"):
        visited = model.reached_by(model.choosers())
        nodes = model.agent("b", model.b) | model.agent("1", Fraction(1))
        nodes |= sets.of_set(visited) | {"visited": marks(graph.nodes, visited)}
        yield model.valuation(reward, nodes, {}, graph.nodes)


def sets_with_answer(instance: Instance, *, printed: bool) -> Iterator[Valuation]:
    """For each critical set, with the run of the procedure."""
    sets = Sets(instance)
    for reward in sets.rewards:
        run = sets.of_run(reward, printed=printed)
        for members in sets.critical(reward):
            yield sets.valuation(reward, run | sets.of_set(members), {}, [sets.graph.source])


def answers(instance: Instance, *, printed: bool) -> Iterator[Valuation]:
    """For each run of the procedure that answers yes, with the set that it keeps."""
    sets = Sets(instance)
    for reward in sets.rewards:
        run = sets.of_run(reward, printed=printed)
        if run["kept"][sets.graph.source]:
            nodes = run | sets.of_set([v for v, kept in run["kept"].items() if kept])
            yield sets.valuation(reward, nodes, {}, sets.graph.nodes)


class Sets(Simulated):
    """An instance without fees and with the bias 1. It has critical node sets at both `rewards`."""

    def __init__(self, instance: Instance) -> None:
        super().__init__(replace(occasionally_unbiased(instance), fees={}))
        least = critical_reward(self.graph, self.instance.biases)
        self.rewards = least, 2 * least + 1

    def critical(self, reward: Fraction) -> list[frozenset[Node]]:
        """Whether a node may join a set depends on the later nodes only, so sets grow from the target."""
        tails = [{self.graph.target: Fraction(0)}]
        for v in reversed(self.inner):
            grown = []
            for rest in tails:
                options = [(self.cost[v, w], rest[w]) for w in self.heads[v] if w in rest]
                if any(first / self.b + then <= reward for first, then in options):
                    grown.append(rest | {v: min(first + then for first, then in options)})
            tails = grown if v == self.graph.source else tails + grown
        return choices(map(frozenset, tails))

    def of_set(self, members: Collection[Node]) -> Fields:
        rest, nodes = self.within(members), self.graph.nodes
        flags: Fields = {"in_w": marks(nodes, members), "linked": marks(nodes, rest)}
        flags |= self._partial("within", self.onward(rest, 1))
        return flags | self._partial("effort", self.onward(rest, self.b))

    def of_run(self, reward: Fraction, *, printed: bool) -> Fields:
        graph = self.graph
        if printed:
            kept = printed_deltas(graph, self.b, reward)
            delta = self._partial("delta", {v: cost for v, cost in kept.items() if v != graph.target})
        elif members := critical_node_set(graph, self.b, reward):
            kept = self.within(members)
            delta = self._partial("delta", self.onward(kept, 1))
        else:  # of a run that answers no, the public function tells no more
            return {"kept": {graph.source: False}}
        return {"kept": marks(graph.nodes, kept)} | delta

    def _partial(self, field: str, values: dict[Node, Fraction]) -> Fields:
        nodes = self.graph.nodes
        return {field: dict.fromkeys(nodes, Fraction(0)) | values, f"has_{field}": marks(nodes, values)}
