"""A subsidy for a naive agent, and fees for a sophisticated one.

These two designs are ours. For rewards along the way, see Tang, Teng, Wang, Xiao and Xu, "Computational
Issues in Time-Inconsistent Planning", 2017.
"""

import pbverify as pb


def subsidy(e, beta):
    return (1 - beta) * e.cost if e.is_cheapest else 0


@pb.recurrence
def left_to_pay(v, beta):
    return 0 if v.is_target else v.min(lambda e: e.cost - subsidy(e, beta) + left_to_pay(e.head, beta))


def subsidised(v, beta, reward):
    def felt(e):
        return e.cost - subsidy(e, beta) + beta * left_to_pay(e.head, beta)

    e = v.argmin(felt)
    return e if felt(e) <= beta * reward else None


@pb.walk_claim(subsidised)
def a_subsidised_agent_goes_on_while_it_is_worth_it(v, reward):
    """With 1 - beta of each cheapest edge refunded, she never quits at a node with d <= reward."""
    return not v.quits or v.distance > reward


def fee(e, beta):
    return 0 if e.is_cheapest else (1 - beta) * e.head.distance


@pb.recurrence
def paid(v, beta):  # by a sophisticated agent, fees included
    if v.is_target:
        return 0
    e = v.argmin(lambda e: e.cost + fee(e, beta) + beta * paid(e.head, beta))
    return e.cost + fee(e, beta) + paid(e.head, beta)


@pb.node_claim
def fees_cost_her_nothing(v, beta):
    """False: she may be indifferent between the cheapest edge and paying a fee."""
    return paid(v, beta) == v.distance


def strict_fee(e, beta, margin):
    return fee(e, beta) + (0 if e.is_cheapest else margin)


@pb.recurrence
def paid_strictly(v, beta, margin):
    if v.is_target:
        return 0
    e = v.argmin(lambda e: e.cost + strict_fee(e, beta, margin) + beta * paid_strictly(e.head, beta, margin))
    return e.cost + strict_fee(e, beta, margin) + paid_strictly(e.head, beta, margin)


@pb.node_claim
def any_margin_keeps_her_on_the_cheapest_path(v, beta, margin):
    pb.assume(margin > 0)
    return paid_strictly(v, beta, margin) == v.distance
