"""False rules whose known counterexamples have dozens or hundreds of nodes. Smaller ones may exist.

Model-written by the author of the search for such graphs, which was tuned on them.
"""

import math
from fractions import Fraction

import pbverify as pb


def naive(v, beta):
    return v.argmin(lambda e: e.cost + beta * e.head.distance)


@pb.recurrence
def sophisticated(v, beta):
    return v.argmin(lambda e: e.cost + beta * paid(e.head, sophisticated, beta))


def cheapest(v, beta):
    return v.cheapest


@pb.recurrence
def paid(v, agent, beta):
    if v.is_target:
        return 0
    e = agent(v, beta)
    return e.cost + paid(e.head, agent, beta)


@pb.recurrence
def steps(v, agent, beta):
    return 0 if v.is_target else 1 + steps(agent(v, beta).head, agent, beta)


@pb.recurrence
def dearest(v):
    return 0 if v.is_target else max(v.cheapest.cost, dearest(v.cheapest.head))


@pb.recurrence
def is_downhill(v):
    return v.all(lambda e: e.head.distance <= v.distance and is_downhill(e.head))


@pb.recurrence
def costs_within(v, low, high):
    return v.all(lambda e: low <= e.cost <= high and costs_within(e.head, low, high))


@pb.node_claim(biases="49/50")
def a_slight_bias_costs_at_most_fortyfold(v, beta):
    return paid(v, naive, beta) <= 40 * v.distance


@pb.node_claim(biases="1/2")
def no_more_than_a_trillionfold(v, beta):
    return paid(v, naive, beta) <= 10**12 * v.distance


@pb.node_claim
def mild_biases_cost_at_most_fiftyfold(v, beta):
    pb.assume(beta >= Fraction(19, 20))
    return paid(v, naive, beta) <= 50 * v.distance


@pb.node_claim(biases="19/20")
def the_ratio_is_linear_in_her_steps(v, beta):
    return paid(v, naive, beta) <= (1 + steps(v, naive, beta)) * v.distance


@pb.node_claim(biases="1/2")
def downhill_the_ratio_is_bounded(v, beta):
    pb.assume(is_downhill(v))
    return paid(v, naive, beta) <= 40 * v.distance


@pb.node_claim(biases="1/2")
def with_like_costs_the_ratio_is_bounded(v, beta):
    pb.assume(costs_within(v, 1, 3))
    return paid(v, naive, beta) <= v.distance + 60


@pb.node_claim(biases="1/2")
def with_costs_from_one_she_takes_few_more_steps(v, beta):
    pb.assume(costs_within(v, 1, 4))
    return steps(v, naive, beta) <= 50 * steps(v, cheapest, beta)


@pb.node_claim(biases="1/2")
def sophistication_loses_a_few_edges(v, beta):
    return paid(v, sophisticated, beta) <= v.distance + 30 * dearest(v)


@pb.node_claim(biases="9/10")
def naivety_is_within_reach_of_sophistication(v, beta):
    return paid(v, naive, beta) <= 200 * paid(v, sophisticated, beta)


@pb.node_claim(biases="4/5,9/10")
def the_milder_agent_pays_little_more(v):
    return paid(v, naive, v.biases.max) <= 100 * paid(v, naive, v.biases.min)


@pb.recurrence
def optimist_pays(v, beta, hope):
    if v.is_target:
        return 0
    e = v.argmin(lambda e: e.cost + beta * paid(e.head, sophisticated, hope))
    return e.cost + optimist_pays(e.head, beta, hope)


@pb.node_claim(biases="4/5")
def any_slight_optimism_costs_little(v, beta, hope):
    pb.assume(beta <= hope <= beta + Fraction(1, 20))
    return optimist_pays(v, beta, hope) <= 20 * v.distance


@pb.recurrence
def area(v):
    return 0 if v.is_target else v.distance + area(v.cheapest.head)


@pb.node_claim
def the_area_is_a_few_thousand_edges(v):
    return area(v) <= 5000 * dearest(v)


@pb.recurrence
def longest(v):
    return 0 if v.is_target else 1 + v.max(lambda e: longest(e.head))


@pb.recurrence
def shortest(v):
    return 0 if v.is_target else 1 + v.min(lambda e: shortest(e.head))


@pb.node_claim
def long_graphs_have_no_long_detours(v):
    return shortest(v) < 30 or longest(v) < 2 * shortest(v)


@pb.recurrence
def discounted(v, delta):
    return 0 if v.is_target else v.min(lambda e: e.cost + delta * discounted(e.head, delta))


@pb.node_claim
def discounting_hides_at_most_nine_tenths(v):
    return v.distance <= 10 * discounted(v, Fraction(99, 100))


@pb.recurrence
def turns(v):
    """How often the costs on the cheapest path more than double and then fall back."""
    if v.is_target or v.cheapest.head.is_target or v.cheapest.head.cheapest.head.is_target:
        return 0
    first, second = v.cheapest, v.cheapest.head.cheapest
    is_peak = second.cost > 2 * first.cost and second.cost > 2 * second.head.cheapest.cost
    return turns(first.head) + (1 if is_peak else 0)


@pb.node_claim
def few_peaks(v):
    return turns(v) <= 45


@pb.recurrence
def creeping(v):
    """For how many steps each cost is 3 to 3.1 percent above the one before."""
    if v.is_target or v.cheapest.head.is_target:
        return 0
    now, then = v.cheapest.cost, v.cheapest.head.cheapest.cost
    return 1 + creeping(v.cheapest.head) if 1030 * now < 1000 * then < 1031 * now else 0


@pb.node_claim
def costs_do_not_creep(v):
    return creeping(v) <= 60


@pb.recurrence
def regrets(v, beta):
    if v.is_target:
        return 0
    e = naive(v, beta)
    return regrets(e.head, beta) + (1 if e.cost + e.head.distance > v.distance else 0)


@pb.node_claim
def many_regrets_are_dear(v, beta):
    return regrets(v, beta) <= 70 or paid(v, naive, beta) >= 2 * v.distance


@pb.recurrence
def is_fair(v, beta):
    return v.is_target or (paid(v, naive, beta) <= 25 * v.distance and v.all(lambda e: is_fair(e.head, beta)))


@pb.node_claim(biases="24/25")
def every_later_self_is_treated_fairly(v, beta):
    return is_fair(v, beta)


@pb.recurrence
def path_cost(v):
    return 0 if v.is_target else v.max(lambda e: e.cost + path_cost(e.head) if e.on_path else 0)


@pb.node_claim(biases="1/2")
def the_minmax_path_costs_a_few_bounds(v):
    return not v.on_path or path_cost(v) <= 20 * v.bound


@pb.node_claim(biases="1/2")
def long_paths_make_the_bound_exceed_the_distance(v):
    return not v.is_source or v.bound >= Fraction(101, 100) * v.distance or shortest(v) < 40


@pb.recurrence
def spent(v):
    return 0 if v.is_source else spent(v.arrival.tail) + v.arrival.cost


@pb.recurrence
def days(v):
    return 0 if v.is_source else days(v.arrival.tail) + 1


@pb.recurrence
def first_estimate(v):
    return v.distance if v.is_source else first_estimate(v.arrival.tail)


def hopeful(v, beta, reward):
    e = naive(v, beta)
    return e if e.cost + beta * e.head.distance <= beta * reward else None


def swayed(v, beta, reward):
    e = naive(v, beta)
    return e if e.cost + beta * e.head.distance <= beta * (reward + spent(v) / 20) else None


def budgeted(v, beta, budget):
    e = naive(v, beta)
    return e if spent(v) + e.cost <= budget else None


def tiring(v, beta):
    return v.argmin(lambda e: e.cost * (1 + days(v) / 1000) + beta * e.head.distance)


@pb.walk_claim(hopeful, biases="1/2")
def she_spends_at_most_thirty_rewards(v, reward):
    return spent(v) <= 30 * reward


@pb.walk_claim(hopeful, biases="9/10")
def she_quits_before_wasting_much(v, reward):
    return not v.quits or spent(v) <= 8 * reward


@pb.walk_claim(hopeful, biases="19/20")
def thirty_estimates_are_reward_enough(v, reward):
    pb.assume(reward >= 30 * first_estimate(v))
    return not v.quits


@pb.walk_claim(swayed, biases="1/2")
def sunk_cost_wastes_at_most_a_thousand_rewards(v, reward):
    return spent(v) <= 1000 * reward


@pb.walk_claim(budgeted, biases="9/10")
def a_wide_budget_is_enough(v, budget):
    pb.assume(budget >= 500 * first_estimate(v))
    return not v.quits


@pb.walk_claim(tiring, biases="1")
def fatigue_costs_at_most_tenfold(v):
    return spent(v) + v.distance <= 10 * first_estimate(v)


@pb.walk_claim(hopeful, biases="1/2")
def she_quits_early_or_never(v):
    return not v.quits or days(v) <= 120


def regret(e):
    return e.cost + e.head.distance - e.tail.distance


@pb.edge_variant(biases="1/2", factor=4)
def nearly_the_whole_temptation(e):
    return 0 if e.is_cheapest else Fraction(99, 100) * (1 - e.biases.min) * e.tail.cheapest.cost


@pb.edge_variant(biases="1/2", factor=5)
def tax_regret_fortyfold(e):
    return 40 * regret(e)


@pb.edge_variant(factor=lambda biases: 3 / biases.min)
def tax_regret_by_the_bias(e):
    return 30 * regret(e) / e.biases.min


@pb.edge_variant(biases="2/3", factor=3)
def forgive_small_regrets(e):
    return 0 if regret(e) <= e.tail.distance / 100 else math.inf


@pb.edge_variant(biases="1/2,1", model="variable", factor=4)
def nearly_the_distance_ahead(e):
    return 0 if e.is_cheapest else Fraction(49, 100) * e.head.distance


@pb.edge_variant(biases="19/20", factor=25)
def mild_agents_need_no_fees(e):
    return 0


@pb.edge_variant(biases="1/2", factor=20)
def only_the_minmax_path(e):
    return 0 if e.on_path else math.inf


@pb.edge_variant(biases="1/2", factor=2)
def a_service_charge_on_the_cheapest_path(e):
    return e.bound / 150 if e.is_cheapest else math.inf


@pb.recurrence
def peak(v, fading):
    e = v.cheapest
    return e.cost if e.head.on_path else max(e.cost, fading * peak(e.head, fading))


def toll(e, amount):
    if e.on_path:
        return 0
    if not e.is_cheapest:
        return math.inf
    return amount(e.tail) if e.tail.on_path and not e.head.on_path else 0


@pb.edge_variant(factor=2)
def distant_peaks_fade(e):
    return toll(e, lambda v: peak(v, Fraction(49, 50)))


@pb.edge_variant(biases="1/10", factor=2)
def tolls_only_on_short_detours(e):
    return toll(e, lambda v: peak(v, 1) if steps(v, cheapest, 1) <= 40 else 0)


@pb.edge_variant(factor=Fraction(19, 10))
def algorithm_1_has_room_to_spare(e):
    return toll(e, lambda v: peak(v, 1))


@pb.edge_variant(biases="1/10,1/5", model="variable", factor=Fraction(13, 5))
def theorem_2_has_room_to_spare(e):
    return toll(e, lambda v: 2 * peak(v, 1))
