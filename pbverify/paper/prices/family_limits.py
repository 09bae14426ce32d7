"""Propositions 2 and 5 for every a, one step of the proof at a time. Throughout, k is 1/a.

The paper only bounds the two optima, but its captions give their quotient as the price. So both optima are
bounded here from both sides.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import pairwise

from pbverify.engines.worked import Implication
from pbverify.families.figures import HALF
from pbverify.model.graph import Edge, edge_name
from pbverify.model.instance import Instance
from pbverify.paper.index import STATEMENTS
from pbverify.paper.prices.family import Argument, Facts
from pbverify.paper.prices.sketch import Sketch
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
        yield (
            f"{edge_name(edge)} costs {graph.edges[edge]}, and {cost} in the lemmas",
            graph.edges[edge] == cost,
        )
    main = [v for v in graph.nodes if v != "w"]
    units = [graph.edges[edge] for edge in pairwise(main[main.index(start) :])]
    yield f"the lemmas take {length} unit edges from {start}", len(units) == length and set(units) == {1}


def proposition_2(known: Real, both: Real) -> Iterator[Implication]:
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


def proposition_5(known: Real, both: Real) -> Iterator[Implication]:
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


PROPOSITION_2 = Argument(
    "price for every a",
    "the price and its limit for every a, by the solver",
    tuple(proposition_2(10 + 5 * k, 9 + Fraction(11, 2) * k)),
    STATEMENTS["uncertain-price-family"]["assumed"],
)
PROPOSITION_5 = Argument(
    "price for every a",
    "the price and its limit for every a, each step by the solver",
    tuple(proposition_5(2 * k + 2, k * k)),
    STATEMENTS["variable-price-family"]["assumed"],
)
