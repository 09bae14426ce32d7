"""Ten false claims about agents, model-written from the manual alone."""

import math

import pbverify as pb


def naive_edge(v, beta):
    return v.argmin(lambda e: e.cost + beta * e.head.distance)


def naive(v, beta, reward):
    e = naive_edge(v, beta)
    return e if e.cost + beta * e.head.distance <= beta * reward else None


@pb.recurrence
def naive_cost(v, beta):
    if v.is_target:
        return 0
    e = naive_edge(v, beta)
    return e.cost + naive_cost(e.head, beta)


@pb.recurrence
def sophisticated_cost(v, beta):
    if v.is_target:
        return 0
    e = v.argmin(lambda e: e.cost + beta * sophisticated_cost(e.head, beta))
    return e.cost + sophisticated_cost(e.head, beta)


@pb.recurrence
def spent(v):
    return 0 if v.is_source else v.arrival.cost + spent(v.arrival.tail)


@pb.node_claim
def sophistication_never_costs_more(v, beta):
    """beta 1/2; sa 4, at 10, ab 0, bt 18, su 0, ut 24. The naif pays 22 and the sophisticate 24."""
    return sophisticated_cost(v, beta) <= naive_cost(v, beta)


@pb.node_claim
def milder_bias_helps_the_sophisticate(v, beta, h):
    """beta 1/2, h 1/4; st 11, sa 4, at 10, ab 0, bt 30. The milder agent pays 14 and the other 11."""
    pb.assume(0 < h < beta)
    return sophisticated_cost(v, beta) <= sophisticated_cost(v, h)


@pb.recurrence
def best_gain(v):  # here an edge's cost stands for a pleasure
    return 0 if v.is_target else v.max(lambda e: e.cost + best_gain(e.head))


@pb.recurrence
def sophisticated_gain(v, beta):
    if v.is_target:
        return 0
    e = v.argmax(lambda e: e.cost + beta * sophisticated_gain(e.head, beta))
    return e.cost + sophisticated_gain(e.head, beta)


@pb.node_claim
def sophisticate_collects_a_beta_share_of_pleasures(v, beta):
    """beta 1/2; st 3, sa 0, at 5, ab 0, bt 8. Waiting unravels, and she takes 3 of 8."""
    return sophisticated_gain(v, beta) >= beta * best_gain(v)


@pb.walk_claim(naive)
def quitter_has_wasted_at_most_twice_the_reward(v, reward):
    """beta 1/2, r 18; a chain of ten edges of cost 4, each node with an exit of cost 10. She wastes 40."""
    return not v.quits or spent(v) <= 2 * reward


@pb.recurrence
def greedy_cost(v):
    if v.is_target:
        return 0
    e = v.argmin(lambda e: e.cost)
    return e.cost + greedy_cost(e.head)


@pb.recurrence
def easiest_step(v):
    return 0 if v.is_target else v.min(lambda e: e.cost)


@pb.recurrence
def two_day_cost(v, beta):
    if v.is_target:
        return 0
    e = v.argmin(lambda e: e.cost + beta * easiest_step(e.head))
    return e.cost + two_day_cost(e.head, beta)


@pb.node_claim
def seeing_two_days_beats_seeing_one(v, beta):
    """beta 1/2; sa 1, at 5, sb 2, bc 0, ct 9. The longer horizon pays 11 and the shorter 6."""
    return two_day_cost(v, beta) <= greedy_cost(v)


@pb.recurrence
def distance_with_rent(v, rent):
    return 0 if v.is_target else v.min(lambda e: e.cost + rent + distance_with_rent(e.head, rent))


@pb.recurrence
def days_taken(v, beta, rent):
    if v.is_target:
        return 0
    e = v.argmin(lambda e: e.cost + rent + beta * distance_with_rent(e.head, rent))
    return 1 + days_taken(e.head, beta, rent)


@pb.node_claim
def daily_fee_never_delays_the_naif(v, beta, rent):
    """beta 1/2, rent 2; sa 0, at 20, ab 0, bc 0, ct 24, su 0, uw 0, wt 19. She takes 4 days, not 3."""
    pb.assume(rent > 0)
    return days_taken(v, beta, rent) <= days_taken(v, beta, 0)


def invested(v, beta, reward, weight):
    e = naive_edge(v, beta)
    return e if e.cost + beta * e.head.distance <= beta * (reward + weight * spent(v)) else None


@pb.walk_claim(invested)
def strong_sunk_cost_bias_prevents_abandonment(v, beta, weight):
    """beta 1/2, weight 2, r 12; sa 1, at 10. She pays 1 and then quits."""
    pb.assume(beta * weight >= 1)
    return not v.quits or spent(v) == 0


@pb.recurrence
def partially_naive_cost(v, beta, h):
    if v.is_target:
        return 0
    e = v.argmin(lambda e: e.cost + beta * sophisticated_cost(e.head, h))
    return e.cost + partially_naive_cost(e.head, beta, h)


@pb.node_claim
def partial_naivety_is_no_worse_than_both_extremes(v, beta, h):
    """beta 1/4, h 1/2; sa 0, at 10, ab 0, bt 18, sx 0, xt 12, xy 0, yt 40. She pays 40, the others 18."""
    pb.assume(beta < h < 1)
    return partially_naive_cost(v, beta, h) <= max(naive_cost(v, beta), sophisticated_cost(v, beta))


@pb.recurrence
def free_cost(v, beta):  # a sophisticate who chooses two steps at a time
    if v.is_target:
        return 0
    e = v.argmin(lambda e: e.cost + beta * committed_cost(e.head, beta))
    return e.cost + committed_cost(e.head, beta)


@pb.recurrence
def committed_cost(v, beta):
    return 0 if v.is_target else v.min(lambda e: e.cost + free_cost(e.head, beta))


@pb.node_claim
def commitment_never_raises_the_sophisticates_cost(v, beta):
    """beta 1/2; st 8, sa 0, at 10, ab 0, bt 18. Able to commit, she dares to delay and pays 10, not 8."""
    return free_cost(v, beta) <= sophisticated_cost(v, beta)


@pb.edge_variant(factor=lambda extra: 2 + extra)
def toll_on_the_first_edge_of_a_detour(e, extra):
    """b 1/10, extra 0; sa 0, at 100, and a path of ten edges of cost 11. She goes to a for free and quits."""
    if e.on_path:
        return 0
    if not e.is_cheapest:
        return math.inf
    return (1 + extra) * e.cost if e.tail.on_path else 0
