"""Propositions 2 and 5: the paper's two families of graphs with a high price."""

from __future__ import annotations

from fractions import Fraction
from itertools import chain

from pbverify.claims import Claim
from pbverify.families.figures import uncertain_family, variable_family
from pbverify.paper.prices import family_facts
from pbverify.paper.prices.family import Family, priced_at
from pbverify.paper.prices.family_limits import PROPOSITION_2, PROPOSITION_5, figure_2, figure_5, summarises

UNCERTAIN = Family(
    uncertain_family,
    (3, 4, 8, 16, 32, 64, 128),
    lambda member: chain(family_facts.proposition_2(member), summarises(figure_2, "v2", member)),
    lambda a, found: priced_at(found, 9 + 11 / (2 * a), 10 + 5 / a),
    lambda member: Fraction(11, 10),
)
VARIABLE = Family(
    variable_family,
    (3, 4, 6, 8, 12, 16),
    lambda member: chain(family_facts.proposition_5(member), summarises(figure_5, "s", member)),
    lambda a, found: priced_at(found, 1 / a**2, 2 / a + 2),
    lambda member: member.biases.tau / 2,
)
_AS_PRINTED = Family(variable_family, VARIABLE.sizes, family_facts.proposition_5_as_printed)

CLAIMS = (
    Claim(
        "uncertain-price-family",
        "The graph of Figure 2 has the price of uncertainty (9 + 11/(2a))/(10 + 5/a), which tends to 1.1, "
        "and the perceived costs that the proof gives.",
        "Proposition 2",
        (UNCERTAIN.method(PROPOSITION_2),),
        UNCERTAIN.judge,
    ),
    Claim(
        "variable-price-family",
        "The graph of Figure 5 has the price of variability (1/a^2)/(2/a + 2), whose ratio to tau/2 tends "
        "to 1, and the perceived costs that the proof gives, with 2 + a in the special case i = 1/a^2.",
        "Proposition 5",
        (VARIABLE.method(PROPOSITION_5),),
        VARIABLE.judge,
    ),
    Claim(
        "variable-family-as-printed",
        "In the graph of Figure 5, the main-path edge that leaves v_i for i = 1/a^2 has perceived cost 1.",
        "Proposition 5, proof",
        (_AS_PRINTED.method(),),
        _AS_PRINTED.judge,
        expected=False,
    ),
)
