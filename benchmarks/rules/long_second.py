"""Twenty rules that fail on long graphs only, model-written without sight of the search."""

import math
from fractions import Fraction

import pbverify as pb

# A fan is a spine whose nodes each have an exit, an edge straight to the target.
# "None below n" comes from a pencil bound on what one step can leak.


# Fee rules


@pb.edge_variant(factor=16, biases="1/2")
def closing_every_side_road_costs_a_constant(e):
    """64 nodes: a fan with spine edges just under 1/2 and exits just over 1, so the minmax path is unique.
    None below 33, whichever minmax path is taken."""
    return 0 if e.on_path else math.inf


@pb.edge_variant(factor=2, biases="49/50..1")
def a_mild_bias_needs_no_fees(e):
    """37 nodes: a fan with a free spine and exits that grow by 1/b, at the bias 49/50. None below 37."""
    return 0


@pb.recurrence
def fading_peak(v):
    e = v.cheapest
    return e.cost if e.head.on_path else max(e.cost, Fraction(99, 100) * fading_peak(e.head))


@pb.edge_variant(factor=2, biases="1/4")
def tolls_may_discount_distant_peaks(e):
    """68 nodes: a long free detour from the source ends in an edge just over 2 alpha, and tolled
    shortcuts through a hub make the minmax path look dear. None below 31."""
    if e.on_path:
        return 0
    if not e.is_cheapest:
        return math.inf
    return fading_peak(e.tail) if e.tail.on_path and not e.head.on_path else 0


@pb.recurrence
def peak(v):
    e = v.cheapest
    return e.cost if e.head.on_path else max(e.cost, peak(e.head))


@pb.edge_variant(factor=2)
def smaller_tolls_leave_room_for_a_handling_fee(e):
    """52 nodes: a chain of unit edges at the bias 1, where the handling fees add up. None below 52."""
    b = e.biases.min
    if e.on_path:
        return b * b * e.bound / 50
    if not e.is_cheapest:
        return math.inf
    return (1 - b) * peak(e.tail) if e.tail.on_path and not e.head.on_path else 0


@pb.edge_variant(factor=2, biases="3/4..1", model="variable")
def the_cheapest_path_bears_one_percent_interest(e):
    """74 nodes: a chain of free edges that ends in the costs 1/16, 1/4 and 1. None below about 70."""
    return e.head.distance_with_fees / 100 if e.is_cheapest else math.inf


# Node claims


def naive_edge(v, beta):
    return v.argmin(lambda e: e.cost + beta * e.head.distance)


@pb.recurrence
def naive_cost(v, beta):
    if v.is_target:
        return 0
    e = naive_edge(v, beta)
    return e.cost + naive_cost(e.head, beta)


@pb.recurrence
def naive_steps(v, beta):
    return 0 if v.is_target else 1 + naive_steps(naive_edge(v, beta).head, beta)


@pb.node_claim(biases="9/10")
def the_cost_ratio_is_at_most_her_number_of_steps(v, beta):
    """36 nodes: a fan with a free spine and exits that grow by 10/9. None below 36."""
    return naive_cost(v, beta) <= naive_steps(v, beta) * v.distance


@pb.recurrence
def sophisticated_cost(v, beta):
    if v.is_target:
        return 0
    e = v.argmin(lambda e: e.cost + beta * sophisticated_cost(e.head, beta))
    return e.cost + sophisticated_cost(e.head, beta)


@pb.recurrence
def dearest_ahead(v):
    return 0 if v.is_target else v.max(lambda e: max(e.cost, dearest_ahead(e.head)))


@pb.node_claim(biases="9/10")
def a_sophisticate_overpays_by_three_edges_at_most(v, beta):
    """63 nodes: 31 triangles in series, each an edge of 9 beside a free edge and one of 10.
    None below 29."""
    return sophisticated_cost(v, beta) <= v.distance + 3 * dearest_ahead(v)


@pb.recurrence
def optimist_cost(v, beta, h):
    if v.is_target:
        return 0
    e = v.argmin(lambda e: e.cost + beta * sophisticated_cost(e.head, h))
    return e.cost + optimist_cost(e.head, beta, h)


@pb.node_claim(biases="19/20..1")
def half_knowing_her_bias_bounds_the_cost_ratio(v, beta, h):
    """47 nodes: a fan with a free spine and exits that grow by 20/19, at beta = 19/20 and h = 39/40.
    None below 46."""
    pb.assume(beta <= h <= (1 + beta) / 2)
    return optimist_cost(v, beta, h) <= 10 * v.distance


@pb.recurrence
def cost_after_one_lapse(v, beta):
    if v.is_target:
        return 0
    e = naive_edge(v, beta)
    return e.cost + e.head.distance


@pb.recurrence
def lookahead_cost(v, beta):
    if v.is_target:
        return 0
    e = v.argmin(lambda e: e.cost + beta * cost_after_one_lapse(e.head, beta))
    return e.cost + lookahead_cost(e.head, beta)


@pb.node_claim(biases="9/10")
def foreseeing_one_lapse_bounds_the_cost_ratio(v, beta):
    """60 nodes: a free spine with an exit at every second node, growing by 10/9. None below 30."""
    return lookahead_cost(v, beta) <= 20 * v.distance


@pb.recurrence
def coin_cost(v, beta):  # a fair coin says at each node whether she is biased
    if v.is_target:
        return 0
    e, f = naive_edge(v, beta), v.cheapest
    return (e.cost + coin_cost(e.head, beta) + f.cost + coin_cost(f.head, beta)) / 2


@pb.node_claim(biases="1/2")
def lapsing_half_the_time_bounds_the_expected_cost(v, beta):
    """41 nodes: a fan with a free spine and doubling exits, each adding d/2 in expectation.
    None below 41."""
    return coin_cost(v, beta) <= 20 * v.distance


@pb.recurrence
def present_value(v, delta):
    return 0 if v.is_target else v.min(lambda e: e.cost + delta * present_value(e.head, delta))


@pb.recurrence
def discounter_cost(v, delta):
    if v.is_target:
        return 0
    e = v.argmin(lambda e: e.cost + delta * present_value(e.head, delta))
    return e.cost + discounter_cost(e.head, delta)


@pb.node_claim
def a_patient_exponential_discounter_pays_at_most_triple(v, delta):
    """222 nodes: an edge of 1 beside 220 free edges and one of 3.01, at delta = 199/200. None below 222."""
    pb.assume(Fraction(199, 200) <= delta <= 1)
    return discounter_cost(v, delta) <= 3 * v.distance


@pb.recurrence
def satisficer_cost(v, slack):  # the easiest step among those within the slack of the best plan
    if v.is_target:
        return 0
    e = v.argmin(lambda e: e.cost if e.cost + e.head.distance <= v.distance + slack else math.inf)
    return e.cost + satisficer_cost(e.head, slack)


@pb.node_claim
def a_satisficer_loses_a_bounded_multiple_of_her_slack(v, slack):
    """43 nodes: a fan with a free spine and exits 1, 2, 3 and so on, at the slack 1. None below 43."""
    return satisficer_cost(v, slack) <= v.distance + 40 * slack


@pb.node_claim(biases="1/10")
def splitting_a_task_always_leaves_a_premium(v):
    """45 nodes: a chain whose costs grow by 10/9, so that every edge looks equally dear. None below 45."""
    return not v.on_path or v.distance <= Fraction(99, 100) * v.bound


# Walk claims


@pb.recurrence
def spent(v):
    return 0 if v.is_source else spent(v.arrival.tail) + v.arrival.cost


@pb.recurrence
def first_estimate(v):
    return v.distance if v.is_source else first_estimate(v.arrival.tail)


def naive(v, beta, reward):
    e = naive_edge(v, beta)
    return e if e.cost + beta * e.head.distance <= beta * reward else None


@pb.walk_claim(naive)
def a_naive_agent_spends_at_most_eight_rewards(v, reward):
    """32 nodes: a fan with exits beta and spine edges beta (1 - beta), at beta = 31/60 and the reward 1.
    None below 32."""
    return spent(v) <= 8 * reward


def sunk_cost(v, beta, reward, weight):
    e = naive_edge(v, beta)
    return e if e.cost + beta * e.head.distance <= beta * (reward + weight * spent(v)) else None


@pb.walk_claim(sunk_cost, biases="1/2")
def a_faint_sunk_cost_effect_bounds_her_spending(v, reward, weight):
    """37 nodes: a fan whose exits track her rising threshold, at the weight 1/50. None below about 36."""
    pb.assume(weight <= Fraction(1, 50))
    return spent(v) <= 10 * reward


def hasty_edge(v, beta):  # she foresees her choices, but each step of foresight drops 1% of the cost
    return v.argmin(lambda e: e.cost + beta * Fraction(99, 100) * hasty_forecast(e.head, beta))


@pb.recurrence
def hasty_forecast(v, beta):
    if v.is_target:
        return 0
    e = hasty_edge(v, beta)
    return e.cost + Fraction(99, 100) * hasty_forecast(e.head, beta)


def hasty_sophisticate(v, beta, reward):
    e = hasty_edge(v, beta)
    felt = e.cost + beta * Fraction(99, 100) * hasty_forecast(e.head, beta)
    return e if felt <= beta * reward else None


@pb.walk_claim(hasty_sophisticate, biases="1/2")
def a_slight_planning_fallacy_wastes_half_a_reward_at_most(v, reward):
    """55 nodes: a chain on which every edge looks exactly worth the reward. None below 53."""
    return spent(v) <= Fraction(3, 2) * reward


@pb.recurrence
def willpower(v, beta):
    return beta if v.is_source else Fraction(199, 200) * willpower(v.arrival.tail, beta)


def tiring(v, beta, reward):  # she keeps to the cheapest path, but her bias worsens with each step
    e, w = v.cheapest, willpower(v, beta)
    return e if e.cost + w * e.head.distance <= w * reward else None


@pb.walk_claim(tiring)
def a_double_reward_outlasts_fatigue(v, beta, reward):
    """141 nodes: a chain of free edges with one unit edge at the end. None below 141."""
    pb.assume(beta * reward >= 2 * first_estimate(v))
    return not v.quits


def persistent(v, beta):
    return naive_edge(v, beta)


@pb.walk_claim(persistent, biases="3/5")
def even_costs_keep_the_cost_ratio_away_from_three(v):
    """89 nodes: a spine of unit edges with jumps of cost 2 over six of them, and four side nodes near the
    target. None below 59."""
    pb.assume(v.is_target or v.all(lambda e: 1 <= e.cost <= 2))
    return spent(v) <= Fraction(29, 10) * first_estimate(v)


@pb.recurrence
def is_bad_day(v):
    return v.is_source or not is_bad_day(v.arrival.tail)


def alternating(v, beta):
    return naive_edge(v, beta) if is_bad_day(v) else v.cheapest


@pb.walk_claim(alternating, biases="9/10")
def a_clear_head_every_other_day_bounds_the_cost_ratio(v):
    """38 nodes: a free spine with an exit at every second node, growing by 10/9. None below 37."""
    return spent(v) <= 6 * first_estimate(v)


def habituated(v, beta, reward, memory):  # she also tolerates a share of the effort that she last felt
    e = naive_edge(v, beta)
    used_to = 0 if v.is_source else v.arrival.cost + beta * v.distance
    return e if e.cost + beta * e.head.distance <= beta * reward + memory * used_to else None


@pb.walk_claim(habituated, biases="1/2")
def habituation_keeps_each_step_below_nine_rewards(v, reward, memory):
    """46 nodes: a fan whose exits track her tolerance, which creeps up to ten rewards at the memory 19/20.
    None below 46."""
    pb.assume(memory <= Fraction(19, 20))
    return v.is_source or v.arrival.cost <= 9 * reward
