"""Propositions 2 and 5: the paper's two families of graphs with a high price."""

from __future__ import annotations

from fractions import Fraction
from itertools import chain

from pbverify.families.figures import uncertain_family, variable_family
from pbverify.paper.index import stated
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
    stated("uncertain-price-family", UNCERTAIN.judge, UNCERTAIN.method(PROPOSITION_2)),
    stated("variable-price-family", VARIABLE.judge, VARIABLE.method(PROPOSITION_5)),
    stated("variable-family-as-printed", _AS_PRINTED.judge, _AS_PRINTED.method()),
)
