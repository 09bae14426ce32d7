"""The corollaries are proved, and a planted fault in each is not."""

from dataclasses import replace
from fractions import Fraction

import pytest

from pbverify.claims import CheckedCodeError
from pbverify.engines.induction import Induction
from pbverify.paper.approximation.guarantees import THEOREMS
from pbverify.paper.prices.price_bounds import CLAIMS, lesser_infimum, price_at_most, same_fees
from pbverify.trusted.constraints import Given
from pbverify.trusted.definitions import KB
from pbverify.trusted.terms import real
from tests.running import evidence

UNCERTAIN, VARIABLE = (THEOREMS[name][0] for name in ("uncertain-approx", "variable-approx"))


def without(theorem, words):
    rules = tuple(rule for rule in theorem.constraints if words not in rule.says.statement)
    assert len(rules) < len(theorem.constraints)
    return replace(theorem, constraints=rules)


FAULTS = {
    "a factor below 2": price_at_most(UNCERTAIN, Fraction(199, 100)),
    "tau in place of 1 + tau": price_at_most(VARIABLE, KB, real("kmin")),
    "the factor 2 for a variable bias": price_at_most(VARIABLE, 2),
    "fees that need not motivate": without(same_fees, "every bias configuration"),
    "an optimum that is no infimum": without(lesser_infimum, "some such reward"),
}


@pytest.mark.parametrize("claim", CLAIMS, ids=lambda claim: claim.name)
def test_a_corollary_is_proved_from_its_theorems(claim):
    proof = evidence(claim, claim.methods[-1])
    assert proof.verdict == "proved"
    last = {"same fees", "optima"} if claim.name == "variability-costs-more" else {"lower bound", "price"}
    assert last <= {step.name.partition(":")[0] for step in proof.steps}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_planted_fault_is_not_proved(fault):
    found = evidence(CLAIMS[0], Induction((replace(FAULTS[fault], reference=None),)))
    assert (found.verdict, found.steps[-1].verdict) == ("unknown", "unknown")


def test_a_rule_that_hollows_out_the_last_step_is_noticed():
    theorem = price_at_most(UNCERTAIN, 2)
    hollow = replace(theorem, biases=(*theorem.biases, Given(real("best") <= 0)))
    with pytest.raises(CheckedCodeError, match="shut out"):
        evidence(CLAIMS[0], Induction((hollow,)))
