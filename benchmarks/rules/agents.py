"""Two agents who may quit: a true claim for every reward, and a false one along a walk."""

import math

import pbverify as pb


@pb.recurrence
def her_edge(v, beta, prize):  # she is sophisticated
    best = v.argmin(lambda e: e.cost + beta * outlay(e.head, beta, prize))
    return None if best.cost + beta * outlay(best.head, beta, prize) > beta * prize else best


@pb.recurrence
def outlay(v, beta, prize):
    if v.is_target:
        return 0
    step = her_edge(v, beta, prize)
    return math.inf if step is None else step.cost + outlay(step.head, beta, prize)


@pb.node_claim
def a_prize_of_d_over_beta_gets_her_there(v, beta, prize):
    pb.assume(beta * prize >= v.distance)
    return outlay(v, beta, prize) < math.inf


@pb.recurrence
def sunk(v):
    return 0 if v.is_source else v.arrival.cost + sunk(v.arrival.tail)


def invested(v, beta, prize, pull):  # she is naive, and counts what she has sunk towards the prize
    best = v.argmin(lambda e: e.cost + beta * e.head.distance)
    return None if best.cost + beta * best.head.distance > beta * (prize + pull * sunk(v)) else best


@pb.walk_claim(invested)
def sunk_cost_keeps_her_going(v, pull):
    """False: the edge that she put off may still be too dear."""
    pb.assume(pull >= 1)
    return not v.quits or v.is_source
