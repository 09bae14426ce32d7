"""The sophisticated agent, who foresees her own choices, and the partially naive one, who misjudges them.

Kleinberg, Oren and Raghavan, "Planning Problems for Sophisticated Agents with Present Bias", 2016.
"""

import math

import pbverify as pb


@pb.recurrence
def paid(v, beta):  # if she must reach the target
    if v.is_target:
        return 0
    e = v.argmin(lambda e: e.cost + beta * paid(e.head, beta))
    return e.cost + paid(e.head, beta)


@pb.node_claim
def she_pays_at_most_d_over_beta(v, beta):
    return paid(v, beta) <= v.distance / beta


@pb.recurrence
def paid_for(v, beta, reward):  # if she may quit; infinite if she does
    if v.is_target:
        return 0
    e = v.argmin(lambda e: e.cost + beta * paid_for(e.head, beta, reward))
    rest = paid_for(e.head, beta, reward)
    return e.cost + rest if e.cost + beta * rest <= beta * reward else math.inf


@pb.node_claim
def d_over_beta_is_reward_enough(v, beta, reward):
    pb.assume(reward >= v.distance / beta)
    return paid_for(v, beta, reward) < math.inf


@pb.node_claim
def a_greater_reward_never_hurts(v, beta, low, high):
    """False: a greater reward can open a detour that she then wants to avoid."""
    pb.assume(low < high and paid_for(v, beta, low) < math.inf)
    return paid_for(v, beta, high) < math.inf


@pb.recurrence
def really_paid(v, beta, h):  # she expects her later selves to be sophisticated with the bias h
    if v.is_target:
        return 0
    e = v.argmin(lambda e: e.cost + beta * paid(e.head, h))
    return e.cost + really_paid(e.head, beta, h)


@pb.node_claim
def a_pessimist_pays_at_most_d_over_h(v, beta, h):
    pb.assume(0 < h < beta)
    return really_paid(v, beta, h) <= v.distance / h


@pb.node_claim
def so_does_one_who_is_right(v, beta):
    """False: with h = beta, she need not break ties as she expects to."""
    return really_paid(v, beta, beta) <= v.distance / beta


@pb.node_claim
def an_optimist_pays_at_most_three_d_over_beta(v, beta, h):
    """False: any optimism lets her put the task off again and again."""
    pb.assume(beta < h <= 1)
    return really_paid(v, beta, h) <= 3 * v.distance / beta
