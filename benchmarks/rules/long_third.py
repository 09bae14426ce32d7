"""Twenty more rules that fail on long graphs only, model-written without sight of the search."""

import math
from fractions import Fraction

import pbverify as pb


def perceived(e, beta):
    return e.cost + beta * e.head.distance


def naive(v, beta):
    return v.argmin(lambda e: perceived(e, beta))


# Fees


@pb.recurrence
def peak(v, carry):  # the dearest edge on the way back to the minmax path, times `carry` per step away
    e = v.cheapest
    return e.cost if e.head.on_path else max(e.cost, carry * peak(e.head, carry))


def theorem_1_fee(e, carry):  # the paper's fees if carry is 1
    if e.on_path:
        return 0
    if not e.is_cheapest:
        return math.inf
    return peak(e.tail, carry) if e.tail.on_path and not e.head.on_path else 0


@pb.edge_variant(factor=2, biases="49/50..1")
def a_mild_bias_needs_no_fees(e):
    """38 nodes: a fan, that is a free chain with an exit at each node, whose exits grow by 2% each."""
    return 0


@pb.edge_variant(factor=20, biases="1/2")
def closing_all_but_the_minmax_path(e):
    """83 nodes: a chain of equal steps, each node with an exit that costs just over two steps."""
    return 0 if e.on_path else math.inf


@pb.edge_variant(factor=Fraction(5, 2), biases="1/2..1")
def a_handling_charge_is_affordable(e):
    """151 nodes: a path of equal steps."""
    return theorem_1_fee(e, 1) + e.bound / 100


@pb.edge_variant(factor=Fraction(5, 2), biases="1/2..3/4")
def tolls_with_a_safety_margin(e):
    """111 nodes: a chain of small steps, each node of which may enter one long free corridor with a dear
    last edge."""
    return theorem_1_fee(e, Fraction(101, 100))


@pb.edge_variant(factor=4, biases="1/10..1/2")
def tolls_may_discount_distant_peaks(e):
    """104 nodes: a path of seven equal steps, beside a long free corridor with a dear last edge."""
    return theorem_1_fee(e, Fraction(49, 50))


@pb.edge_variant(factor=4, biases="1/2..1", model="variable")
def nearly_cheapest_edges_may_stay_open(e):
    """78 nodes: a fan whose exits grow by equal amounts."""
    waste = e.cost + e.head.distance - e.tail.distance
    return 0 if waste <= e.bound / 50 else math.inf


@pb.edge_variant(factor=10, biases="1/2")
def fining_most_of_the_temptation(e):
    """51 nodes: a fan whose exits grow by just under 5% each."""
    if e.is_cheapest:
        return 0
    return Fraction(19, 20) * (1 - e.biases.min) * e.tail.cheapest.cost


# Claims about nodes


@pb.recurrence
def padded_budget(v):  # each stage adds 1% for contingencies to the budget of the stages after it
    if v.is_target:
        return 0
    return v.min(lambda e: e.cost + Fraction(101, 100) * padded_budget(e.head))


@pb.node_claim
def padding_stays_within_a_constant(v):
    """164 nodes: a path that is free but for its last edge."""
    return padded_budget(v) <= 5 * v.distance


@pb.recurrence
def naive_cost(v, beta):
    if v.is_target:
        return 0
    e = naive(v, beta)
    return e.cost + naive_cost(e.head, beta)


@pb.node_claim(biases="19/20..24/25")
def less_bias_never_costs_much_more(v):
    """39 nodes: a fork that sends the more biased agent down two edges and the less biased into a fan."""
    return naive_cost(v, v.biases.max) <= 4 * naive_cost(v, v.biases.min)


@pb.recurrence
def strain(v):  # the effort of the cheapest plan, if a day's effort is the square of its work
    if v.is_target:
        return 0
    return v.cheapest.cost**2 + strain(v.cheapest.head)


@pb.node_claim
def splitting_a_task_saves_a_bounded_factor(v):
    """38 nodes: a path of equal steps."""
    return v.distance**2 <= 36 * strain(v)


@pb.recurrence
def expected_cost(v, beta):  # at each node a fair coin decides whether she is biased
    if v.is_target:
        return 0
    sober, tempted = v.cheapest, naive(v, beta)
    if_sober = sober.cost + expected_cost(sober.head, beta)
    if_tempted = tempted.cost + expected_cost(tempted.head, beta)
    return (if_sober + if_tempted) / 2


@pb.node_claim(biases="1/2..1")
def a_random_bias_costs_a_constant(v, beta):
    """51 nodes: a fan whose exits almost double."""
    return expected_cost(v, beta) <= 25 * v.distance


@pb.recurrence
def careless_cost(v, beta):  # a sophisticate takes the worst edge that looks within 2% of the best
    if v.is_target:
        return 0

    def felt(e):
        return e.cost + beta * careless_cost(e.head, beta)

    limit = Fraction(51, 50) * v.min(felt)
    return v.max(lambda e: e.cost + careless_cost(e.head, beta) if felt(e) <= limit else 0)


@pb.node_claim(biases="1/2")
def a_careless_sophisticate_pays_at_most_double(v, beta):
    """73 nodes: a comb with a free spine and teeth of two edges, which get 2% dearer towards the source."""
    return beta * careless_cost(v, beta) <= 2 * v.distance


@pb.recurrence
def posted_tolls(v):  # the sum of Theorem 1's tolls along the minmax path, from v on
    if v.is_target or not v.on_path:
        return 0
    toll = 0 if v.cheapest.head.on_path else peak(v, 1)
    return toll + v.max(lambda e: posted_tolls(e.head) if e.on_path else 0)


@pb.node_claim
def the_tolls_sum_to_a_constant(v):
    """49 nodes: a chain of small steps, each node with a free edge to one hub that has a dear exit."""
    return posted_tolls(v) <= 30 * v.bound


# Claims about walks


@pb.recurrence
def paid(v):
    return 0 if v.is_source else v.arrival.cost + paid(v.arrival.tail)


@pb.recurrence
def first_estimate(v):
    return v.distance if v.is_source else first_estimate(v.arrival.tail)


@pb.recurrence
def weekday(v):
    if v.is_source:
        return 0
    yesterday = weekday(v.arrival.tail)
    return 0 if yesterday == 6 else yesterday + 1


def sunday_slacker(v, beta):
    return naive(v, beta) if weekday(v) == 6 else v.cheapest


@pb.walk_claim(sunday_slacker, biases="1/2..1")
def one_weak_day_a_week_costs_a_constant(v):
    """44 nodes: a free chain with an exit at every seventh node, each almost twice the one before."""
    return paid(v) <= 32 * first_estimate(v)


@pb.walk_claim(naive, biases="1/2..1")
def without_setbacks_she_pays_a_constant(v):
    """42 nodes: a chain of equal steps, each node with an exit that costs just over two steps."""
    pb.assume(v.is_source or v.distance <= v.arrival.tail.distance)
    return paid(v) <= 20 * first_estimate(v)


def invested(v, beta, reward):  # naive, and she adds 5% of her sunk cost to the reward
    e = naive(v, beta)
    return e if perceived(e, beta) <= beta * (reward + paid(v) / 20) else None


@pb.walk_claim(invested, biases="1/2")
def a_mild_sunk_cost_bias_is_bounded(v, reward):
    """58 nodes: a chain with an exit at each node; steps and exits both grow by about 1.2% each."""
    return paid(v) <= 20 * reward


@pb.recurrence
def patient_choice(v, beta):  # a beta-delta sophisticate, with delta = 0.99
    return v.argmin(lambda e: e.cost + beta * Fraction(99, 100) * present_value(e.head, beta))


@pb.recurrence
def present_value(v, beta):
    if v.is_target:
        return 0
    e = patient_choice(v, beta)
    return e.cost + Fraction(99, 100) * present_value(e.head, beta)


@pb.walk_claim(patient_choice)
def slight_discounting_at_most_doubles_the_loss(v, beta):
    """71 nodes: one direct edge, beside a long free corridor with a dear last edge."""
    return beta * paid(v) <= 2 * first_estimate(v)


def satisficer(v, slack):  # the easiest step among those that waste at most `slack`
    return v.argmin(lambda e: e.cost if e.cost + e.head.distance <= v.distance + slack else math.inf)


@pb.walk_claim(satisficer)
def a_satisficer_wastes_a_bounded_amount(v, slack):
    """203 nodes: a chain of steps that each cost the slack, each node with an exit that costs twice that."""
    return paid(v) + v.distance <= first_estimate(v) + 200 * slack


@pb.recurrence
def willpower(v, beta):  # her bias gets 1% worse with each step
    return beta if v.is_source else Fraction(99, 100) * willpower(v.arrival.tail, beta)


def tiring(v, beta, reward):
    now = willpower(v, beta)
    e = naive(v, now)
    return e if perceived(e, now) <= now * reward else None


@pb.walk_claim(tiring)
def twice_the_reward_covers_fatigue(v, beta, reward):
    """71 nodes: a path that is free but for its last edge."""
    pb.assume(2 * v.distance <= beta * reward)
    return not v.quits


@pb.recurrence
def insight(v, beta):  # her bias fades with experience: 1/2, 2/3, 3/4, ...
    return beta if v.is_source else 1 / (2 - insight(v.arrival.tail, beta))


def learner(v, beta):
    return naive(v, insight(v, beta))


@pb.walk_claim(learner, biases="1/2..1")
def a_learner_pays_a_constant(v):
    """62 nodes: a fan whose exits cost about 1, 2, 3, ..."""
    return paid(v) <= 60 * first_estimate(v)
