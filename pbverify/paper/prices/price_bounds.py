"""The bounds on the prices of uncertainty and variability, proved, and judged against exact optima."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from pbverify.claims import Counterexample, PremiseUnmet
from pbverify.engines.bounded import Bounded
from pbverify.engines.induction import Induction
from pbverify.engines.sample import Sample
from pbverify.model.bias import BiasSet, Model
from pbverify.model.instance import Instance
from pbverify.paper.approximation.guarantees import THEOREMS
from pbverify.paper.cross_checks.optima import checked_optimum, checked_price
from pbverify.paper.index import stated
from pbverify.paper.prices.corollaries import LESSER_INFIMUM, SAME_FEES, price_at_most
from pbverify.proof.theorem import Theorem
from pbverify.trusted.definitions import KB
from pbverify.trusted.terms import Real, real

_INTERVAL_NODES = 10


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


def _from(approximation: str, numerator: Real, denominator: Real = 1) -> tuple[Bounded, Induction]:
    upper, lower = THEOREMS[approximation]
    return _proof(upper, lower, price_at_most(upper, numerator, denominator))


_KMIN = real("kmin")  # 1/max B, so tau is KB over this

CLAIMS = (
    stated(
        "uncertain-price-bound",
        PriceAtMost("uncertain", lambda biases: Fraction(2)),
        Sample("uncertain"),
        *_from("uncertain-approx", 2),
    ),
    stated(
        "variable-price-bound",
        PriceAtMost("variable", lambda biases: 1 + biases.tau),
        Sample("variable"),
        *_from("variable-approx", _KMIN + KB, _KMIN),
    ),
    # For an interval the optimiser starts from the variable optimum, which would beg the question.
    stated(
        "variability-costs-more",
        NeedsNoMore("uncertain", "variable"),
        Sample("variable", finite=True),
        *_proof(SAME_FEES, LESSER_INFIMUM),
    ),
)
