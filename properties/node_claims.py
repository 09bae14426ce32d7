"""A sophisticated agent foresees her own choices. The first claim is proved, and the second is refuted.

pbverify check properties/node_claims.py
"""

import pbverify as pb


@pb.recurrence
def paid(v):
    """What she pays from v on. She discounts what she will really pay later, not the cheapest cost."""
    if v.is_target:
        return 0
    e = v.argmin(lambda e: e.cost + v.biases.min * paid(e.head))
    return e.cost + paid(e.head)


@pb.node_claim
def sophistication_bounds_the_cost_ratio(v):
    """A sophisticated agent pays at most 1/b times the cheapest cost."""
    return v.biases.min * paid(v) <= v.distance


@pb.node_claim
def she_pays_at_most_double(v):
    """A sophisticated agent pays at most twice the cheapest cost."""
    return paid(v) <= 2 * v.distance
