"""Propositions 2 and 5: each step of their proofs for every a, and their numbers on each small member.

Throughout, k is 1/a. The paper only bounds the two optima, but its captions give their quotient as the price.
So both optima are bounded here from both sides.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import chain, pairwise

from pbverify.families.figures import HALF, uncertain_family, variable_family
from pbverify.model.agent import simulate
from pbverify.model.graph import Edge, Fees, TaskGraph, edge_name
from pbverify.model.instance import Instance
from pbverify.model.paths import cheapest_costs
from pbverify.model.verifiers import required_reward
from pbverify.paper.index import STATEMENTS, stated
from pbverify.paper.prices.family import Argument, Facts, Family, Implication, at_most, equal, priced_at
from pbverify.paper.sketch import Sketch
from pbverify.trusted.terms import Real, boolean, eq, implies, real

a, k, r, eps, price, rest = map(real, ("a", "k", "r", "eps", "price", "rest"))


def figure_2(k: Real) -> tuple[dict[Edge, Real], Real]:
    """The costs before v2, and the number of unit edges from there to t."""
    return {("s", "v1"): 2, ("v1", "v2"): 1, ("v1", "w"): 4, ("w", "t"): 6 + 3 * k}, 10 + 4 * k


def figure_5(k: Real) -> tuple[dict[Edge, Real], Real]:
    """The costs at a main node with a shortcut, here s, and the number of unit edges from s to t."""
    return {("s", "v1"): 1, ("s", "w"): 2, ("w", "t"): k}, k * k + k + 2


def summarises(
    figure: Callable[[Real], tuple[dict[Edge, Real], Real]], start: str, member: Instance
) -> Facts:
    """The costs that the lemmas use are those of `member`, whose unit edges begin at `start`."""
    graph = member.graph
    costs, length = figure(1 / member.biases.min)
    for edge, cost in costs.items():
        actual = graph.edges[edge]
        yield f"{edge_name(edge)} costs {actual}, and {cost} in the lemmas", actual == cost
    main = [v for v in graph.nodes if v != "w"]
    units = [graph.edges[edge] for edge in pairwise(main[main.index(start) :])]
    yield f"the lemmas take {length} unit edges from {start}", len(units) == length and set(units) == {1}


def lemmas_2(known: Real, both: Real) -> Iterator[Implication]:
    """The optimum is `known` for the harder bias alone, and `both` for the two together."""
    given = [eq(a * k, 1), a > 0, a <= Fraction(3, 8)]
    costs, length = figure_2(k)

    def enough(toll: Real, reward: Real, bias: Real) -> Sketch:
        # Of the unit edges from v2 on, the first has the highest perceived cost.
        ends = {"v2": (length, 1 + bias * (length - 1) <= bias * reward)}
        return Sketch(costs, ends).with_fee(("v1", "w"), toll)

    yield Implication(
        "a known bias, from above",
        "At the reward 10 + 5/a, the bias a needs no fee, and the bias 1/2 needs 1/(2a) on the shortcut.",
        given,
        [enough(toll, known, bias).finishes("s", known, bias) for bias, toll in ((a, 0), (HALF, HALF * k))],
    )
    yield Implication(
        "both biases, from above",
        "With 1/(2a) - 1 + eps on the shortcut, both biases finish at the reward 9 + 11/(2a) + eps.",
        [*given, eps > 0],
        [enough(HALF * k - 1 + eps, both + eps, bias).finishes("s", both + eps, bias) for bias in (a, HALF)],
    )
    charged, fees = Sketch(costs, {"v2": (rest, True)}).with_any_fees()
    given_any = [*given, fees, rest >= length, charged.finishes("s", r, a)]
    yield Implication(
        "a known bias, from below", "Under any fees, the bias a needs 10 + 5/a.", given_any, [r >= known]
    )
    yield Implication(
        "both biases, from below",
        "Under any fees, one of the two biases needs 9 + 11/(2a).",
        [*given_any, charged.finishes("s", r, HALF)],
        [r >= both],
    )
    yield Implication(
        "the limit",
        "The quotient lies between 1.1 - 2a/5 and 1.1.",
        [*given, eq(price * known, both)],
        [10 * price < 11, 10 * price >= 11 - 4 * a],
    )


def lemmas_5(known: Real, both: Real) -> Iterator[Implication]:
    """The optimum is `known` for the harder bias alone, and `both` for a bias that varies."""
    given = [eq(a * k, 1), k >= 3]
    costs, length = figure_5(k)
    edges, onward = real("edges"), boolean("onward")
    # Each main node has a shortcut of cost k + 2, or fewer unit edges than that ahead of it.
    steps = [Sketch(costs, {"v1": (rest, True)}), Sketch({("s", "v1"): 1}, {"v1": (rest, True)})]
    yield Implication(
        "from above",
        "Without fees, a known bias goes on from any main node at 2/a + 2, and a variable one at 1/a^2.",
        [*given, rest >= 0, rest <= k + 2],
        [step.finishes("s", known, bias) for step in steps for bias in (a, 1)]
        + [step.finishes("s", both, a, 1) for step in steps],
    )
    charged, fees = Sketch(costs, {"v1": (rest, onward)}).with_any_fees()
    yield Implication(
        "a known bias, from below",
        "Under any fees, the bias a needs 2/a + 2 at s.",
        [*given, fees, rest >= k + 2, charged.finishes("s", r, a)],
        [r >= known],
    )
    step = [*given, fees, r < both, implies(onward, rest >= edges - 1), charged.finishes("s", r, a, 1)]
    yield Implication(
        "a variable bias, one shortcut",
        "If she finishes below the reward 1/a^2, each shortcut's toll makes it as long as the main path.",
        step,
        [onward, charged.at_least("s", edges)],
    )
    yield Implication(
        "a variable bias, at s",
        "The whole main path is longer than that, so she quits at s with the bias 1.",
        step,
        [edges < length],
    )
    yield Implication(
        "the limit",
        "The quotient lies between (1 - a) tau/2 and tau/2.",
        [*given, eq(price * known, both)],
        [2 * price < k, 2 * price >= (1 - a) * k],
    )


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
)
VARIABLE = Family(
    variable_family,
    (3, 4, 6, 8, 12, 16),
    lambda member: chain(proposition_5(member), summarises(figure_5, "s", member)),
    lambda a, found: priced_at(found, 1 / a**2, 2 / a + 2),
)
_AS_PRINTED = Family(variable_family, VARIABLE.sizes, proposition_5_as_printed)

PROPOSITION_2 = Argument(
    "price for every a",
    "the price and its limit for every a, by the solver",
    tuple(lemmas_2(10 + 5 * k, 9 + Fraction(11, 2) * k)),
    STATEMENTS["uncertain-price-family"]["assumed"],
)
PROPOSITION_5 = Argument(
    "price for every a",
    "the price and its limit for every a, each step by the solver",
    tuple(lemmas_5(2 * k + 2, k * k)),
    STATEMENTS["variable-price-family"]["assumed"],
)
CLAIMS = (
    stated("uncertain-price-family", UNCERTAIN.judge, UNCERTAIN.method(PROPOSITION_2)),
    stated("variable-price-family", VARIABLE.judge, VARIABLE.method(PROPOSITION_5)),
    stated("variable-family-as-printed", _AS_PRINTED.judge, _AS_PRINTED.method()),
)
