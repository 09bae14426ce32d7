"""Twenty rules that are false only on long graphs, model-written without sight of the search."""

import math
from fractions import Fraction as F

import pbverify as pb

# Each size is that of the smallest counterexample the author found, not a proved minimum.
# A fan is a spine whose nodes each have an exit edge to the target t. In the fee rules alpha = 1.


def pin(*members):  # the value of every `biases=`
    return [F(m) for m in members]


# ---- Fee rules ----


@pb.recurrence  # the dearest edge on the cheapest way back to the minmax path
def peak(v):
    e = v.cheapest
    return e.cost if e.head.on_path else max(e.cost, peak(e.head))


@pb.recurrence  # the same, fading by 1% with each step
def faded_peak(v):
    e = v.cheapest
    return e.cost if e.head.on_path else max(e.cost, F(99, 100) * faded_peak(e.head))


def paper_fee(e):
    if e.on_path:
        return 0
    if not e.is_cheapest:
        return math.inf
    return peak(e.tail) if e.tail.on_path and not e.head.on_path else 0


# Fan, 35 nodes: a free spine, with exits that grow by the factor 10/9.
@pb.edge_variant(factor=lambda biases: 30, biases=pin("9/10"))
def a_mild_bias_needs_no_fees(e):
    return 0


# Fan, 48 nodes: spine edges of 9/10, the last of 1, and constant exits of just over 1, which get blocked.
@pb.edge_variant(factor=lambda biases: 5, biases=pin("1/10"))
def fence_in_the_minmax_path(e):
    return 0 if e.on_path else math.inf


# Comb, 48 nodes: spine costs grow by 20/19 towards t; the tolled teeth meet in one node before t.
@pb.edge_variant(factor=lambda biases: F(19, 10), biases=pin("1/10"))
def the_papers_tolls_have_slack(e):
    return paper_fee(e)


# Broom, 63 nodes: a short comb with tolled teeth, then a long free path to t.
@pb.edge_variant(factor=lambda biases: 3, biases=pin("1/2"))
def a_flat_service_charge_is_affordable(e):
    return paper_fee(e) + e.bound / 50


# Broom, 61 nodes: a long free path on which the interest compounds, then a short comb with tolled teeth.
@pb.edge_variant(factor=lambda biases: 5, biases=pin("1/2"))
def interest_on_the_rest_is_affordable(e):
    if not e.on_path and not e.is_cheapest:
        return math.inf
    return paper_fee(e) + e.head.distance_with_fees / 50


# Trap beside a comb, 48 nodes: a long free detour ends in one edge of just over 7/4, and the comb makes
# the minmax path look dear enough for her to enter it.
@pb.edge_variant(factor=lambda biases: F(7, 4), biases=pin("1/2"))
def far_peaks_need_less_toll(e):
    if e.on_path:
        return 0
    if not e.is_cheapest:
        return math.inf
    return faded_peak(e.tail) / 2 if e.tail.on_path and not e.head.on_path else 0


# Comb, 90 nodes: constant spine costs after a ramp; all teeth join one long free detour with a dear end.
@pb.edge_variant(factor=lambda biases: 4, biases=pin("1/2"))
def mileage_on_detours_is_affordable(e):
    if e.is_cheapest and not e.tail.on_path:
        return peak(e.tail) / 20
    return paper_fee(e)


# Fan beside a short path, 42 nodes: a free spine, with exits that grow by 22/21. Her bias stays at 1/2.
@pb.edge_variant(factor=lambda biases: 10, model="variable", biases=pin("1/2", "3/4"))
def tax_each_setback_tenfold(e):
    return 10 * max(0, e.head.distance - e.tail.distance)


# ---- Node claims ----


# Path, 46 nodes: costs grow by the factor 20/19 towards t, so that all edges look alike.
@pb.node_claim(biases=pin("1/20"))
def the_bound_leaves_a_tenth_to_spare(v):
    return not v.on_path or v.distance <= F(9, 10) * v.bound


@pb.recurrence
def discounted(v):
    return 0 if v.is_target else v.min(lambda e: e.cost + F(99, 100) * discounted(e.head))


# Path, 112 nodes: every edge is free but the last.
@pb.node_claim
def patient_discounting_sees_a_third(v):
    return v.distance <= 3 * discounted(v)


@pb.recurrence  # the routes of one who may take the cheapest way or the edge that costs least now
def routes(v):
    if v.is_target:
        return 1
    lazy = v.argmin(lambda e: e.cost)
    return routes(lazy.head) if lazy == v.cheapest else routes(lazy.head) + routes(v.cheapest.head)


# Triangular ladder, 50 nodes: i -> i+1 costs 3 (the last 2), i -> i+2 costs 4; Fibonacci many routes.
@pb.node_claim
def two_minds_make_few_routes(v):
    return routes(v) <= 10**10


@pb.recurrence
def depth(v):
    return 0 if v.is_target else 1 + v.max(lambda e: depth(e.head))


@pb.recurrence  # all ways from v to the target have equally many edges
def layered(v):
    return v.is_target or v.all(lambda e: depth(e.head) + 1 == depth(v) and layered(e.head))


@pb.recurrence
def is_fork(v):
    return not v.is_target and v.any(lambda e: not e.is_cheapest)


@pb.recurrence  # no fork follows a fork directly
def calm(v):
    return v.is_target or v.all(lambda e: calm(e.head) and not (is_fork(v) and is_fork(e.head)))


@pb.recurrence
def longest(v):
    return 0 if v.is_target else v.max(lambda e: e.cost + longest(e.head))


@pb.recurrence
def worst_mistake(v):
    if v.is_target:
        return 0
    return v.max(lambda e: max(e.cost + e.head.distance - v.distance, worst_mistake(e.head)))


# Chain of 31 equal diamonds, 94 nodes: one side is free and the other costs 1.
@pb.node_claim
def mistakes_do_not_pile_up(v):
    pb.assume(layered(v) and calm(v))
    return longest(v) <= v.distance + 30 * worst_mistake(v)


@pb.recurrence
def sophisticated_cost(v):
    if v.is_target:
        return 0
    e = v.argmin(lambda e: e.cost + v.biases.min * sophisticated_cost(e.head))
    return e.cost + sophisticated_cost(e.head)


@pb.recurrence
def dearest_ahead(v):
    return 0 if v.is_target else v.max(lambda e: max(e.cost, dearest_ahead(e.head)))


# Chain of 21 equal traps, 64 nodes: an edge of 1 beside a detour of 0, 1, 1.
@pb.node_claim(biases=pin("1/2"))
def a_sophisticate_wastes_few_edges(v):
    return sophisticated_cost(v) <= v.distance + 20 * dearest_ahead(v)


@pb.recurrence
def naive_cost(v):
    if v.is_target:
        return 0
    e = v.argmin(lambda e: e.cost + v.biases.min * e.head.distance)
    return e.cost + naive_cost(e.head)


# Fan, 48 nodes: a free spine, with exits that grow by the factor 20/19. The sophisticate leaves at once.
# (47 nodes should do if the two break ties differently; 48 is what was simulated.)
@pb.node_claim(biases=pin("19/20"))
def naivety_costs_at_most_tenfold(v):
    return naive_cost(v) <= 10 * sophisticated_cost(v)


# ---- Walk claims ----


@pb.recurrence
def paid(v):
    return 0 if v.is_source else paid(v.arrival.tail) + v.arrival.cost


@pb.recurrence
def planned(v):
    return v.distance if v.is_source else planned(v.arrival.tail)


def naive(v, beta, reward):
    e = v.argmin(lambda e: e.cost + beta * e.head.distance)
    return e if e.cost + beta * e.head.distance <= beta * reward else None


# Fan that ends in a trap, 43 nodes: reward 4, spine edges of 1, exits of 2; the last exit is a bit dearer.
@pb.walk_claim(naive, biases=pin("1/2"))
def a_quitter_wastes_at_most_ten_rewards(v, reward):
    return not v.quits or paid(v) <= 10 * reward


def committed(v, beta, reward):  # a tenth of her sunk cost adds to the reward
    e = v.argmin(lambda e: e.cost + beta * e.head.distance)
    return e if e.cost + beta * e.head.distance <= beta * (reward + paid(v) / 10) else None


# Fan, 58 nodes: spine edges and exits both grow by the factor 42/41.
@pb.walk_claim(committed, biases=pin("1/2"))
def a_little_sunk_cost_is_bounded(v, reward):
    return paid(v) <= 30 * reward


@pb.recurrence
def is_tired(v):
    return False if v.is_source else not is_tired(v.arrival.tail)


def moody(v, beta):  # biased at every second step only
    weight = beta if is_tired(v) else 1
    return v.argmin(lambda e: e.cost + weight * e.head.distance)


# Comb, 90 nodes: a free spine with an exit at every second node; the exits grow by the factor 10/9.
@pb.walk_claim(moody, biases=pin("9/10"))
def clear_days_make_up_for_tired_ones(v):
    return paid(v) <= 100 * planned(v)


def reluctant(v, hassle):  # any work today carries a fixed extra cost
    return v.argmin(lambda e: e.cost + e.head.distance + (hassle if e.cost > 0 else 0))


# Fan, 253 nodes: a free spine, with exits that grow by the constant `hassle`.
@pb.walk_claim(reluctant)
def a_fixed_hassle_costs_a_fixed_amount(v, hassle):
    return paid(v) <= planned(v) + 250 * hassle


def greedy(v):
    return v.argmin(lambda e: e.cost)


# Path with one shortcut from the source to t, 40 nodes: it and the first edge cost 1, the others 2.
@pb.walk_claim(greedy)
def greed_is_fine_when_costs_are_alike(v):
    pb.assume(v.is_target or v.all(lambda e: 1 <= e.cost <= 2))
    return paid(v) <= 75 * planned(v)


def satisficer(v):  # the least work now, among the plans within 1% of the best
    return v.argmin(lambda e: (0 if e.cost + e.head.distance <= F(101, 100) * v.distance else 1, e.cost))


# Ladder, 142 nodes: two free rails, with rungs from hers to the other that grow by the factor 101/100.
@pb.walk_claim(satisficer)
def satisficing_in_stages_at_most_doubles_the_cost(v):
    pb.assume(layered(v))
    return paid(v) <= 2 * planned(v)
