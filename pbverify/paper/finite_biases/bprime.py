"""Proposition 1: the finite set B' stands for all of B. The ends of B's intervals do not."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from itertools import combinations, pairwise

from pbverify.claims import Claim, Counterexample
from pbverify.engines.bounded import Bounded
from pbverify.engines.induction import Induction
from pbverify.engines.sample import Sample
from pbverify.model.agent import simulate
from pbverify.model.envelope import critical_biases
from pbverify.model.instance import Instance
from pbverify.model.paths import cheapest_costs
from pbverify.paper.finite_biases.bprime_proof import ENDPOINTS_SUFFICE, SUFFICIENCY
from pbverify.paper.quitting import quitting


def simulated_reward(instance: Instance, biases: Iterable[Fraction]) -> Fraction:
    """The least reward that motivates each of `biases`, by the simulator alone."""
    return max(
        cost / bias
        for bias in biases
        for cost in simulate(instance.graph, bias, fees=instance.fees).perceived.values()
    )


def telling_biases(instance: Instance) -> list[Fraction]:
    """The members of B where any two edges of a node tie, B's own ends, and one member between neighbours."""
    graph = instance.graph.with_fees(instance.fees)
    cost, distance = graph.edges, cheapest_costs(graph)
    points = set(instance.biases.endpoints)
    for v in graph.nodes:
        for x, y in combinations(graph.successors(v), 2):
            if distance[x] != distance[y]:
                points.add((cost[v, y] - cost[v, x]) / (distance[x] - distance[y]))
    points |= {(low + high) / 2 for low, high in pairwise(sorted(points))}
    return sorted(point for point in points if point in instance.biases)


def judge_sufficiency(instance: Instance) -> Counterexample | None:
    return _judge(instance, critical_biases(instance.graph, instance.biases, fees=instance.fees), "B'")


def judge_endpoints(instance: Instance) -> Counterexample | None:
    return _judge(instance, instance.biases.endpoints, "the ends of B")


def _judge(instance: Instance, subset: Iterable[Fraction], name: str) -> Counterexample | None:
    enough = simulated_reward(instance, subset)
    reward = max(enough, instance.reward or enough)
    lead = f"The reward {reward} motivates every bias in {name}, {{{', '.join(map(str, subset))}}}."
    return quitting(replace(instance, model="uncertain"), reward, lead)


CLAIMS = (
    Claim(
        "bprime-sufficiency",
        "Fees that motivate every bias in the finite set B' (for each edge, the least bias of B that prefers "
        "it) motivate every bias in B.",
        "Proposition 1",
        (Sample(examples=200, fees=True), Bounded((SUFFICIENCY,)), Induction((SUFFICIENCY,))),
        judge_sufficiency,
    ),
    Claim(
        "bprime-endpoints-only",
        "A reward that motivates both ends of an interval of biases motivates all of it.",
        "a tempting shortcut to Proposition 1",
        (Bounded((ENDPOINTS_SUFFICE,)),),
        judge_endpoints,
        expected=False,
    ),
)
