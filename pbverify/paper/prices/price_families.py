"""Propositions 2 and 5: the paper's two families, with the numbers of their proofs on each small member."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from itertools import chain, pairwise

from pbverify.families.figures import HALF, uncertain_family, variable_family
from pbverify.model.agent import simulate
from pbverify.model.graph import Fees, TaskGraph
from pbverify.model.instance import Instance
from pbverify.model.paths import cheapest_costs
from pbverify.model.verifiers import required_reward
from pbverify.paper.index import stated
from pbverify.paper.prices.family import Facts, Family, at_most, equal, priced_at
from pbverify.paper.prices.family_limits import PROPOSITION_2, PROPOSITION_5, figure_2, figure_5, summarises


def proposition_2(member: Instance) -> Facts:
    graph, a = member.graph, member.biases.min
    fee = {("v1", "w"): 1 / (2 * a)}
    biased, mild, charged = _perceived(graph, a), _perceived(graph, HALF), _perceived(graph, HALF, fee)
    yield at_most("d_a(s,v1)", biased("s", "v1"), 10 * a + 5)
    yield equal("d_a(v1,w)", biased("v1", "w"), 6 * a + 7)
    yield equal("d_a(v1,v2)", biased("v1", "v2"), 10 * a + 5)
    yield at_most("the reward for bias a without fees", required_reward(graph, a), 10 + 5 / a)
    yield at_most("d_b(s,v1) with the fee", charged("s", "v1"), 7 + 7 / (4 * a))
    yield equal("d_b(v1,w) with the fee", charged("v1", "w"), 7 + 2 / a)
    yield equal("d_b(v1,v2) with the fee", charged("v1", "v2"), 6 + 2 / a)
    yield at_most("the reward for bias b with the fee", required_reward(graph, HALF, fees=fee), 10 + 5 / a)
    yield equal("d_b(w,t)", mild("w", "t"), 6 + 3 / a)
    gap = mild("v1", "v2") - mild("v1", "w")
    yield equal("d_b(v1,v2) - d_b(v1,w)", gap, 1 / (2 * a) - 1)
    tied, closed = (_perceived(graph, a, {("v1", "w"): toll})("s", "v1") for toll in (gap, 100 / a))
    yield equal("d_a(s,v1) with that difference as a fee", tied, 9 * a + Fraction(11, 2))
    yield equal("d_a(s,v1) by the main path", closed, 11 * a + 6)


def proposition_5(member: Instance) -> Facts:
    graph, a = member.graph, member.biases.min
    main, last = [v for v in graph.nodes if v != "w"], int(1 / a**2)
    biased = _perceived(graph, a)
    yield at_most("the greatest d_a on the main path", max(biased(*e) for e in pairwise(main)), 2 + 2 * a)
    yield equal("d_a after the last shortcut (repaired)", biased(main[last], main[last + 1]), 2 + a)
    for cost in {biased(v, "w") for v in main[: last + 1]}:
        yield equal("d_a(v_i,w)", cost, 3)
    yield "with bias a she keeps to the main path", "w" not in simulate(graph, a).moves
    yield at_most("the reward for bias a without fees", required_reward(graph, a), 2 / a + 2)
    yield at_most("the reward for bias 1 without fees", required_reward(graph, 1), 2 + 1 / a)
    yield equal("the cost of the main path from the last shortcut", Fraction(len(main) - 1 - last), 2 + 1 / a)


def proposition_5_as_printed(member: Instance) -> Facts:
    graph, a = member.graph, member.biases.min
    v, w = (f"v{1 / a**2 + step}" for step in (0, 1))
    working = f"d_a({v},{w}) = {graph.edges[v, w]} + {a} * {cheapest_costs(graph)[w]}"
    yield equal(f"{working}, which", _perceived(graph, a)(v, w), 1)


def _perceived(graph: TaskGraph, bias: Fraction, fees: Fees | None = None) -> Callable[[str, str], Fraction]:
    charged = graph.with_fees(fees)
    distance = cheapest_costs(charged)
    return lambda v, w: charged.edges[v, w] + bias * distance[w]


UNCERTAIN = Family(
    uncertain_family,
    (3, 4, 8, 16, 32, 64, 128),
    lambda member: chain(proposition_2(member), summarises(figure_2, "v2", member)),
    lambda a, found: priced_at(found, 9 + 11 / (2 * a), 10 + 5 / a),
    lambda member: Fraction(11, 10),
)
VARIABLE = Family(
    variable_family,
    (3, 4, 6, 8, 12, 16),
    lambda member: chain(proposition_5(member), summarises(figure_5, "s", member)),
    lambda a, found: priced_at(found, 1 / a**2, 2 / a + 2),
    lambda member: member.biases.tau / 2,
)
_AS_PRINTED = Family(variable_family, VARIABLE.sizes, proposition_5_as_printed)

CLAIMS = (
    stated("uncertain-price-family", UNCERTAIN.judge, UNCERTAIN.method(PROPOSITION_2)),
    stated("variable-price-family", VARIABLE.judge, VARIABLE.method(PROPOSITION_5)),
    stated("variable-family-as-printed", _AS_PRINTED.judge, _AS_PRINTED.method()),
)
