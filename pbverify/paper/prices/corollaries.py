"""The steps from theorems about fees to bounds on optima and prices, for the kernel.

An optimum is an infimum over all fees, so no rule about one node defines it. Each is a number here, of which
only the defining properties of an infimum are used, applied to what the earlier theorems of the claim prove.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import partial

from pbverify.algorithms.approx import approximate
from pbverify.algorithms.optimum import optimum
from pbverify.algorithms.price import price
from pbverify.model.bias import MODELS, Model
from pbverify.model.instance import Instance
from pbverify.model.verifiers import required_reward
from pbverify.proof.grid import grid
from pbverify.proof.theorem import Theorem, Valuation
from pbverify.trusted.constraints import EachNode, Fact, Given, Lemma, definition, premise
from pbverify.trusted.definitions import (
    ANY_FEES,
    BOUND,
    CHEAPEST_WITH_FEES,
    COSTS,
    KB,
    REWARD,
    VARYING,
    Agent,
    paid,
)
from pbverify.trusted.terms import Real, and_, boolean, eq, implies, real

_K = real("k")  # 1/beta
_FIXED = Agent("u", lambda v: _K)
_BEST, _OWN, _KNOWN, _PRICE = map(real, ("best", "own", "known", "price"))
_UNCERTAIN, _VARIABLE = map(real, MODELS)
_NAMES = {"own": "r(G,{b})", "known": "sup r(G,{beta})", "uncertain": "r(G,B)", "variable": "r(G,B^V)"}


def price_at_most(upper: Theorem, numerator: Real, denominator: Real = 1) -> Theorem:
    """The price is at most this quotient, given `upper` and the lower bound alpha/b.

    What is known of the reward r and the biases is taken from `upper` itself, so the two cannot drift apart.
    """
    best = _NAMES[upper.model]
    facts = (
        *upper.biases,
        *(rule for rule in upper.constraints if isinstance(rule, Given)),
        *definition(
            f"`{best}` is the infimum of the rewards that some fees make motivating. So it is at most the "
            "reward `r` of the upper bound, and `r(G,{b})` is at least the lower bound `alpha/b`.",
            Given(and_(_BEST <= REWARD, _OWN >= BOUND)),
        ),
        *definition(
            f"The price is `{best}` over the supremum of `r(G,{{beta}})` for beta in B, which includes b. "
            "0/0 counts as 1.",
            Given(_KNOWN >= _OWN),
        ),
    )
    scaled = denominator * _BEST <= numerator * _KNOWN
    is_price = and_(eq(_PRICE * _KNOWN, _BEST), implies(eq(_KNOWN, 0), eq(_PRICE, 1)))
    divided = and_(denominator > 0, implies(is_price, denominator * _PRICE <= numerator))
    return Theorem(
        "price",
        upper.model,
        facts,
        COSTS,
        Lemma(
            "bounded",
            f"`{best}` is at most the bound times the supremum",
            lambda v: v.source,
            lambda v: scaled,
        ),
        upper.grid,
        order_facts=(Fact("the price is at most the bound, also for 0/0", lambda e: and_(scaled, divided)),),
        local_biases=upper.local_biases,
        reference=partial(_prices, upper.model),
        names={**upper.names, **_NAMES, "best": best},
    )


def _prices(model: Model, instance: Instance) -> Iterator[Valuation]:
    graph, biases = instance.graph, instance.biases
    if biases.is_finite:  # else the optimiser may only enclose the values
        found, design = price(graph, biases, model=model), approximate(graph, biases, model=model)
        values = {"best": found.optimum.upper, "known": found.known[1]}
        values |= {"own": optimum(graph, biases.min).upper, "r": design.reward, "bound": design.lower_bound}
        yield Valuation({**values, "kb": 1 / biases.min, "kmin": 1 / biases.max}, about=[graph.source])


def _fixed_biases(instance: Instance) -> Iterator[Valuation]:
    graph, biases = instance.graph, instance.biases
    fees = approximate(graph, biases, model="variable").fees
    reward = required_reward(graph, biases, model="variable", fees=fees)
    charged = {"fee": {edge: fees.get(edge, Fraction(0)) for edge in graph.edges}}
    for bias in biases.endpoints:
        yield Valuation({"r": reward, "k": 1 / bias, "kb": 1 / biases.min}, {}, charged, [graph.source])


def _optima(instance: Instance) -> Iterator[Valuation]:
    if instance.biases.is_finite:
        yield Valuation(
            {model: optimum(instance.graph, instance.biases, model=model).upper for model in MODELS}
        )


SAME_FEES = Theorem(
    "same fees",
    "uncertain",
    premise("The fixed bias `beta` is any member of B.", Given(and_(_K >= 1, _K <= KB))),
    (
        *COSTS,
        *ANY_FEES,
        *CHEAPEST_WITH_FEES,
        *definition(
            "She takes any edge of least perceived cost, with the bias that she has at its tail.",
            *VARYING.walks,
            *_FIXED.walks,
        ),
        *premise(
            "The fees motivate at `r` for every bias configuration, such as `beta` at each node.",
            EachNode(lambda v: eq(v.k, _K)),
            VARYING.motivated,
        ),
    ),
    Lemma(
        "motivated", "with the fixed bias she goes on wherever she gets to", _FIXED.decides_at, _FIXED.goes_on
    ),
    grid(lambda biases: [{"k": 1 / bias} for bias in biases.endpoints]),
    (
        Lemma(
            "same perception",
            "both agents need the same reward at each node",
            lambda v: True,
            lambda v: eq(_FIXED.needs(v), VARYING.needs(v)),
        ),
        Lemma(
            "same walks",
            "the variable agent reaches each node that the fixed one does",
            _FIXED.reaches,
            VARYING.reaches,
            _FIXED.takes,
        ),
    ),
    (
        Fact(
            "equal biases discount alike",
            lambda e: implies(eq(e.tail.k, _K), eq(e.tail.k * paid(e), _K * paid(e))),
        ),
    ),
    ("k",),
    _fixed_biases,
)

_FOR_VARIABLE, _FOR_UNCERTAIN = boolean("for_variable"), boolean("for_uncertain")

LESSER_INFIMUM = Theorem(
    "optima",
    "uncertain",
    (),
    (
        *COSTS,
        *definition(
            "`r(G,B^V)` is the infimum of the rewards that some fees make motivating for a variable bias. "
            "So if `r(G,B)` is greater, some such reward `r` lies below it.",
            Given(implies(_VARIABLE < _UNCERTAIN, _FOR_VARIABLE, REWARD < _UNCERTAIN)),
        ),
        *definition(
            "`r(G,B)` is that infimum for an uncertain bias. So it is at most any reward `r` at which, by "
            "the theorem 'same fees', some fees motivate each fixed bias.",
            Given(implies(_FOR_VARIABLE, _FOR_UNCERTAIN)),
            Given(implies(_FOR_UNCERTAIN, _UNCERTAIN <= REWARD)),
        ),
    ),
    Lemma("ordered", "`r(G,B) <= r(G,B^V)`", lambda v: v.source, lambda v: _UNCERTAIN <= _VARIABLE),
    grid(),
    reference=_optima,
    names=_NAMES,
)
