"""The bounds on the prices of uncertainty and variability, proved, and judged against exact optima.

An optimum is an infimum over all fees, so no rule about one node defines it. For the kernel it is a number,
of which only what defines an infimum is used, applied to what the earlier theorems of the claim prove.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

from pbverify.algorithms.approx import approximate
from pbverify.algorithms.optimum import optimum
from pbverify.algorithms.price import price
from pbverify.claims import Claim, Counterexample, PremiseUnmet
from pbverify.engines.bounded import Bounded
from pbverify.engines.induction import Induction
from pbverify.engines.sample import Sample
from pbverify.model.bias import MODELS, BiasSet, Model
from pbverify.model.instance import Instance
from pbverify.model.verifiers import required_reward
from pbverify.paper.approximation.guarantees import THEOREMS
from pbverify.paper.cross_checks.optima import checked_optimum, checked_price
from pbverify.paper.index import stated
from pbverify.paper.theorems import WITH_ANY_FEES, Steps, given, never_quits, theorem
from pbverify.proof.grid import grid
from pbverify.proof.theorem import Theorem, Valuation
from pbverify.trusted.constraints import EachNode, Fact, Given, Lemma, definition, premise
from pbverify.trusted.definitions import BOUND, COSTS, KB, REWARD, VARYING, paid
from pbverify.trusted.goals import KMIN, UNCERTAIN, K
from pbverify.trusted.terms import Real, and_, boolean, eq, implies, real

_BEST, _OWN, _KNOWN, _PRICE = map(real, ("best", "own", "known", "price"))
_UNCERTAIN, _VARIABLE = map(real, MODELS)
_NAMES = {"own": "r(G,{b})", "known": "sup r(G,{beta})", "uncertain": "r(G,B)", "variable": "r(G,B^V)"}
_INTERVAL_NODES = 10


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
    fact = Fact("the price is at most the bound, also for 0/0", lambda e: and_(scaled, divided))
    statement = f"`{best}` is at most the bound times the supremum"
    goal = Lemma("bounded", statement, lambda v: v.source, lambda v: scaled)
    theorem = Theorem("price", upper.model, facts, COSTS, goal, upper.grid, (), (fact,), upper.local_biases)
    names = {**upper.names, **_NAMES, "best": best}
    return replace(theorem, reference=partial(_prices, upper.model), names=names)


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
        yield Valuation({m: optimum(instance.graph, instance.biases, model=m).upper for m in MODELS})


_MEMBER = given("The fixed bias `beta` is any member of B.", K >= 1, K <= KB)
_ENDS = grid(lambda biases: [{"k": 1 / bias} for bias in biases.endpoints])


@theorem("same fees", "uncertain", _MEMBER, _ENDS, local_biases=("k",), reference=_fixed_biases)
def same_fees() -> Steps:
    yield from WITH_ANY_FEES
    yield from definition(
        "She takes any edge of least perceived cost, with the bias that she has at its tail.",
        *VARYING.walks,
        *UNCERTAIN.walks,
    )
    yield from premise(
        "The fees motivate at `r` for every bias configuration, such as `beta` at each node.",
        EachNode(lambda v: eq(v.k, K)),
        VARYING.motivated,
    )
    yield Fact(
        "equal biases discount alike", lambda e: implies(eq(e.tail.k, K), eq(e.tail.k * paid(e), K * paid(e)))
    )
    yield Lemma(
        "same perception",
        "both agents need the same reward at each node",
        lambda v: True,
        lambda v: eq(UNCERTAIN.needs(v), VARYING.needs(v)),
    )
    yield Lemma(
        "same walks",
        "the variable agent reaches each node that the fixed one does",
        UNCERTAIN.reaches,
        VARYING.reaches,
        UNCERTAIN.takes,
    )
    yield replace(never_quits(UNCERTAIN), statement="with the fixed bias she goes on wherever she gets to")


@theorem("optima", "uncertain", (), reference=_optima, names=_NAMES)
def lesser_infimum() -> Steps:
    for_variable, for_uncertain = boolean("for_variable"), boolean("for_uncertain")
    yield from COSTS
    yield from definition(
        "`r(G,B^V)` is the infimum of the rewards that some fees make motivating for a variable bias. "
        "So if `r(G,B)` is greater, some such reward `r` lies below it.",
        Given(implies(_VARIABLE < _UNCERTAIN, for_variable, REWARD < _UNCERTAIN)),
    )
    yield from definition(
        "`r(G,B)` is that infimum for an uncertain bias. So it is at most any reward `r` at which, by "
        "the theorem 'same fees', some fees motivate each fixed bias.",
        Given(implies(for_variable, for_uncertain)),
        Given(implies(for_uncertain, _UNCERTAIN <= REWARD)),
    )
    yield Lemma("ordered", "`r(G,B) <= r(G,B^V)`", lambda v: v.source, lambda v: _UNCERTAIN <= _VARIABLE)


@dataclass(frozen=True)
class PriceAtMost:
    """A judge: the price under `model` is at most `bound` of the bias set."""

    model: Model
    bound: Callable[[BiasSet], Fraction]

    def __call__(self, instance: Instance) -> Counterexample | None:
        if len(instance.graph.nodes) > _INTERVAL_NODES and not instance.biases.is_finite:
            raise PremiseUnmet("the supremum over an interval takes too long on a graph of this size")
        found = checked_price(Instance(instance.graph, instance.biases, self.model))
        bound = self.bound(instance.biases)
        if found.upper <= bound:
            return None
        if found.lower <= bound:
            raise PremiseUnmet("the enclosure of the price is too wide to decide")
        lines = (
            f"No fees motivate every agent at a reward below {found.optimum.lower}.",
            f"Each bias alone has fees for any reward above {found.known[1]}.",
            f"So the price is at least {found.lower}, which is more than {bound}.",
        )
        return Counterexample(Instance(instance.graph, instance.biases, self.model), lines)


@dataclass(frozen=True)
class NeedsNoMore:
    """A judge: the optimum under the model `easier` is at most that under `harder`."""

    easier: Model
    harder: Model

    def __call__(self, instance: Instance) -> Counterexample | None:
        graph, biases = instance.graph, instance.biases
        small, large = (checked_optimum(Instance(graph, biases, m)) for m in (self.easier, self.harder))
        if small.upper <= large.lower:
            return None
        if small.lower <= large.upper:
            raise PremiseUnmet("the enclosures of the optima overlap")
        lines = (
            f"With the {self.harder} model, some fees motivate at any reward above {large.upper}.",
            f"With the {self.easier} model, no fees motivate below {small.lower}.",
        )
        return Counterexample(Instance(graph, biases, self.easier), lines)


def _proof(*theorems: Theorem) -> tuple[Bounded, Induction]:
    """The unrolling only checks the kernel here, so a few nodes will do."""
    return Bounded(theorems, max_nodes=3), Induction(theorems)


def _bound(
    model: Model, bound: Callable[[BiasSet], Fraction], numerator: Real, denominator: Real = 1
) -> Claim:
    """The corollary of Theorem 1 or 2. For the kernel, `bound` is this quotient."""
    upper, lower = THEOREMS[f"{model}-approx"]
    proof = _proof(upper, lower, price_at_most(upper, numerator, denominator))
    return stated(f"{model}-price-bound", PriceAtMost(model, bound), Sample(model), *proof)


CLAIMS = (
    _bound("uncertain", lambda biases: Fraction(2), 2),
    _bound("variable", lambda biases: 1 + biases.tau, KMIN + KB, KMIN),  # tau is KB / KMIN
    # For an interval the optimiser starts from the variable optimum, which would beg the question.
    stated(
        "variability-costs-more",
        NeedsNoMore("uncertain", "variable"),
        Sample("variable", finite=True),
        *_proof(same_fees, lesser_infimum),
    ),
)
