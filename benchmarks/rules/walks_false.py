"""Ten false claims about agents, model-written from the manual alone."""

import math

import pbverify as pb

# A counterexample lists its edges with their costs: "sa 1" goes from the source s to a, and t is the target.


@pb.recurrence
def paid(v):
    return 0 if v.is_source else paid(v.arrival.tail) + v.arrival.cost


@pb.recurrence
def steps(v):
    return 0 if v.is_source else steps(v.arrival.tail) + 1


@pb.recurrence
def first_estimate(v):  # the cheapest cost from the source
    return v.distance if v.is_source else first_estimate(v.arrival.tail)


# Sophistication


@pb.recurrence
def naive_cost(v, beta):
    if v.is_target:
        return 0
    e = v.argmin(lambda e: e.cost + beta * e.head.distance)
    return e.cost + naive_cost(e.head, beta)


@pb.recurrence
def sophisticated_cost(v, beta):
    if v.is_target:
        return 0
    e = v.argmin(lambda e: e.cost + beta * sophisticated_cost(e.head, beta))
    return e.cost + sophisticated_cost(e.head, beta)


@pb.node_claim
def sophisticate_is_optimal_wherever_the_naif_is_whatever_the_ties(v, beta):
    """beta 1/2; st 1, sa 0, at 2. Both edges at s feel like 1: the naif takes st, the sophisticate sa."""
    pb.assume(naive_cost(v, beta) == v.distance)
    return sophisticated_cost(v, beta) == v.distance


@pb.recurrence
def naive_cost_in_order(v, beta):
    if v.is_target:
        return 0
    e = v.argmin(lambda e: e.cost + beta * e.head.distance, ordered=True)
    return e.cost + naive_cost_in_order(e.head, beta)


@pb.recurrence
def forecast(v, h):  # what a sophisticate of bias h pays
    if v.is_target:
        return 0
    e = v.argmin(lambda e: e.cost + h * forecast(e.head, h), ordered=True)
    return e.cost + forecast(e.head, h)


@pb.node_claim
def sophistication_never_costs_more_than_naivety(v, beta):
    """beta 1/2; sa 2, at 4, ab 0, bt 6, sc 0, ct 9. The naif pays 8 by a and b, the sophisticate 9 by c."""
    return forecast(v, beta) <= naive_cost_in_order(v, beta)


@pb.recurrence
def partially_naive_cost(v, beta, h):
    if v.is_target:
        return 0
    e = v.argmin(lambda e: e.cost + beta * forecast(e.head, h), ordered=True)
    return e.cost + partially_naive_cost(e.head, beta, h)


@pb.node_claim
def partial_naivety_is_no_worse_than_both_extremes(v, beta, h):
    """beta 1/2, h 3/4; sa 0, at 20, ab 0, bt 26, sc 0, ct 22, cd 0, dt 40. The naif and the sophisticate
    pay 26 by a. The partial naif foresees the delay at a but not that at c, and pays 40."""
    pb.assume(beta <= h <= 1)
    return partially_naive_cost(v, beta, h) <= max(naive_cost_in_order(v, beta), forecast(v, beta))


# Loss aversion, overhead and subsidies


@pb.recurrence
def loss_averse_cost(v, beta, aversion):  # an overrun of the cheapest cost hurts at once
    if v.is_target:
        return 0

    def felt(e):
        return e.cost + beta * e.head.distance + aversion * (e.cost + e.head.distance - v.distance)

    e = v.argmin(felt, ordered=True)
    return e.cost + loss_averse_cost(e.head, beta, aversion)


@pb.node_claim
def loss_aversion_never_hurts_a_naif(v, beta, aversion):
    """beta 1/2, aversion 1; sa 2, at 40, ab 0, bt 50, sc 0, ct 43. The naif pays 43 by c, while the
    loss-averse one keeps to the plan at s, drops it at a, and pays 52."""
    return loss_averse_cost(v, beta, aversion) <= naive_cost_in_order(v, beta)


@pb.recurrence
def loaded_distance(v, overhead):
    return 0 if v.is_target else v.min(lambda e: e.cost + overhead + loaded_distance(e.head, overhead))


@pb.recurrence
def duration(v, beta, overhead):  # the steps of a naif who pays an overhead for each
    if v.is_target:
        return 0
    e = v.argmin(lambda e: e.cost + overhead + beta * loaded_distance(e.head, overhead), ordered=True)
    return 1 + duration(e.head, beta, overhead)


@pb.node_claim
def overhead_never_makes_a_naif_take_more_steps(v, beta, overhead):
    """beta 1/2, overhead 2; sa 0, ab 0, bt 9, sc 0, ct 10, cd 0, de 0, et 12. With no overhead she takes
    3 steps by a. With it c looks nearer, and from there she drifts through d and e: 4 steps."""
    return duration(v, beta, overhead) <= duration(v, beta, 0)


def net(e, subsidy):
    return max(0, e.cost - subsidy)


@pb.recurrence
def net_distance(v, subsidy):
    return 0 if v.is_target else v.min(lambda e: net(e, subsidy) + net_distance(e.head, subsidy))


@pb.recurrence
def finishes(v, beta, reward, subsidy):  # a naif whose every step is subsidised, up to its cost
    if v.is_target:
        return True

    def felt(e):
        return net(e, subsidy) + beta * net_distance(e.head, subsidy)

    e = v.argmin(felt, ordered=True)
    return felt(e) <= beta * reward and finishes(e.head, beta, reward, subsidy)


@pb.node_claim
def flat_subsidy_never_makes_a_naif_quit(v, beta, reward, subsidy):
    """beta 1/2, reward 20, subsidy 2; st 10, sa 2, at 17. Unaided she takes st. Aided, sa feels like 15/2
    against 8, and she quits at a, where 15 exceeds 10."""
    pb.assume(finishes(v, beta, reward, 0))
    return finishes(v, beta, reward, subsidy)


# Sunk costs and late penalties


def invested(v, beta, reward):  # she adds all her sunk costs to the reward
    e = v.argmin(lambda e: e.cost + beta * e.head.distance)
    return e if e.cost + beta * e.head.distance <= beta * (reward + paid(v)) else None


@pb.walk_claim(invested)
def sunk_cost_agent_never_quits_past_half_of_her_estimate(v):
    """beta 1/4, reward 5; sa 1, at 1, ab 0, bt 3. She pays 1 of an estimated 2, and quits at b."""
    return not v.quits or 2 * paid(v) < first_estimate(v)


def docked(v, beta, reward, penalty):  # each step, the present one included, takes a penalty off the reward
    e = v.argmin(lambda e: e.cost + beta * e.head.distance)
    return e if e.cost + beta * e.head.distance <= beta * (reward - penalty * (steps(v) + 1)) else None


@pb.walk_claim(docked)
def late_penalty_caps_spending_at_a_third_of_the_square(v, beta, reward, penalty):
    """beta 1/100, reward 4000, penalty 1000; sa 29, ab 19, bt 10. She pays 58, and the cap is 160/3."""
    return 3 * penalty * paid(v) <= beta * reward**2


# Fees


@pb.edge_variant(factor=3)
def fencing_in_the_minmax_path_costs_a_factor_of_three(e):
    """b 1/2; a path of 14 edges of cost 1, and an edge of cost 9/4 to t from each of its first 13 nodes.
    Then alpha is 17/8, and at the source the fenced path feels like 15/2 > 3 alpha."""
    return 0 if e.on_path else math.inf


@pb.edge_variant(factor=lambda rate: 1 + rate)
def toll_that_looks_only_two_edges_ahead(e, rate):
    """b 1/10, rate 9/10; the minmax path sa 10, ab 10, bt 10, and the detour sc 0, cd 0, dt 29.
    The toll is 0 and alpha is 12. She takes the detour and quits at d, where 29 > 1.9 alpha."""
    pb.assume(rate >= 1 - e.biases.min)
    if e.on_path:
        return 0
    if not e.is_cheapest:
        return math.inf
    if e.tail.on_path and not e.head.on_path:
        return rate * max(e.cost, e.head.cheapest.cost)
    return 0
