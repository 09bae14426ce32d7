"""Ten plausible but false claims about agents, model-written from the manual alone."""

import math

import pbverify as pb


@pb.recurrence
def paid(v):
    return 0 if v.is_source else paid(v.arrival.tail) + v.arrival.cost


@pb.recurrence
def first_distance(v):
    return v.distance if v.is_source else first_distance(v.arrival.tail)


def felt(e, beta):
    return e.cost + beta * e.head.distance


def naive(v, beta):
    return v.argmin(lambda e: felt(e, beta))


def naive_quitter(v, beta, reward):
    e = naive(v, beta)
    return e if felt(e, beta) <= beta * reward else None


def sunk(v, beta, reward, weight):  # what she has spent adds to the prize
    e = naive(v, beta)
    return e if felt(e, beta) <= beta * (reward + weight * paid(v)) else None


@pb.recurrence
def naive_cost(v, beta):
    if v.is_target:
        return 0
    e = naive(v, beta)
    return e.cost + naive_cost(e.head, beta)


@pb.recurrence
def naive_finishes(v, beta, reward):
    if v.is_target:
        return True
    e = naive_quitter(v, beta, reward)
    return e is not None and naive_finishes(e.head, beta, reward)


@pb.recurrence
def wise_edge(v, beta):
    return v.argmin(lambda e: e.cost + beta * wise_cost(e.head, beta))


@pb.recurrence
def wise_cost(v, beta):
    if v.is_target:
        return 0
    e = wise_edge(v, beta)
    return e.cost + wise_cost(e.head, beta)


@pb.recurrence
def wary_edge(v, beta, reward):  # sophisticated, and foresees where she would quit
    e = v.argmin(lambda e: e.cost + beta * wary_cost(e.head, beta, reward))
    return e if e.cost + beta * wary_cost(e.head, beta, reward) <= beta * reward else None


@pb.recurrence
def wary_cost(v, beta, reward):
    if v.is_target:
        return 0
    e = wary_edge(v, beta, reward)
    return math.inf if e is None else e.cost + wary_cost(e.head, beta, reward)


def felt_two(e, beta):  # today and tomorrow at full weight
    return e.cost + (0 if e.head.is_target else e.head.min(lambda f: felt(f, beta)))


# In the counterexamples beta = 1/2, s is the source, t the target, and "sa 2" an edge s -> a of cost 2.


# 1. sa 2, at 4, ab 0, bt 6, se 0, et 9. The naif goes s a b t for 8, the sophisticate s e t for 9.
@pb.node_claim
def sophistication_never_hurts(v, beta):
    return wise_cost(v, beta) <= naive_cost(v, beta)


# 2. sa 1, at 8, ab 0, bt 15, se 0, et 11; gamma = 1/4. Bias 1/2 pays 16, and bias 1/4 pays 11.
@pb.node_claim
def a_less_biased_naif_pays_no_more(v, beta, gamma):
    pb.assume(gamma > 0 and gamma < beta)
    return naive_cost(v, beta) <= naive_cost(v, gamma)


def wise(v, beta):
    return wise_edge(v, beta)


# 3. st 2, sa 0, at 3. She goes by a, and takes a step of 3 > d = 2.
@pb.walk_claim(wise)
def no_step_of_a_sophisticate_outweighs_the_whole_task(v, beta):
    return v.is_source or v.arrival.cost <= first_distance(v)


# 4. st 2, sa 0, at 3; reward = 4. She goes to a, and quits as 3 > 2.
@pb.walk_claim(naive_quitter)
def the_sophisticates_reward_suffices_for_a_naif(v, beta, reward):
    pb.assume(first_distance(v) <= beta * reward)
    return v.is_target or not v.quits


@pb.recurrence
def far_cost(v, beta):
    if v.is_target:
        return 0
    e = v.argmin(lambda e: felt_two(e, beta))
    return e.cost + far_cost(e.head, beta)


# 5. sa 0, at 4, sb 0, bc 0, ct 6. The naif pays 4, and the one who sees two steps pays 6.
@pb.node_claim
def looking_further_ahead_never_hurts(v, beta):
    return far_cost(v, beta) <= naive_cost(v, beta)


# 6. sa 1, at 8; reward = 10, weight = 1. She starts as 5 <= 5, and quits at a as 8 > 11/2.
@pb.walk_claim(sunk)
def a_full_sunk_cost_fallacy_prevents_abandonment(v, beta, reward, weight):
    pb.assume(weight >= 1)
    return v.is_target or paid(v) == 0 or not v.quits


@pb.recurrence
def tolled_distance(v, toll):
    return 0 if v.is_target else v.min(lambda e: e.cost + toll + tolled_distance(e.head, toll))


@pb.recurrence
def tolled_steps(v, beta, toll):
    if v.is_target:
        return 0
    e = v.argmin(lambda e: e.cost + toll + beta * tolled_distance(e.head, toll))
    return 1 + tolled_steps(e.head, beta, toll)


# 7. sa 0, ab 0, bt 4, se 0, et 5, ef 0, fg 0, gt 5; toll = 2. With no toll she goes s a b t, and with it
# s e f g t.
@pb.node_claim
def a_daily_fee_never_delays_a_naif(v, beta, toll):
    pb.assume(toll > 0)
    return tolled_steps(v, beta, toll) <= tolled_steps(v, beta, 0)


# 8. sa 1, at 8, ab 0, bt 15, bc 0, ct 29, se 0, et 11; gamma = 1/4, reward = 44. Bias 1/4 finishes by e.
# Bias 1/2 goes s a b c, and quits as 29 > 22.
@pb.node_claim
def a_less_biased_naif_finishes_too(v, beta, gamma, reward):
    pb.assume(gamma > 0 and gamma < beta)
    return not naive_finishes(v, gamma, reward) or naive_finishes(v, beta, reward)


def relative_satisficer(v, slack):
    return v.argmin(lambda e: e.cost if e.cost + e.head.distance <= (1 + slack) * v.distance else math.inf)


# 9. st 1, sa 0, at 2, ab 0, bt 4; slack = 1. She goes s a b t for 4 > 2.
@pb.walk_claim(relative_satisficer)
def nearly_best_plans_give_a_nearly_best_walk(v, slack):
    return paid(v) <= (1 + slack) * first_distance(v)


# 10. sa 4, at 4, ab 0, bt 6; reward = 12. The naif starts as 6 <= 6 and finishes. The sophisticate sees
# 4 + 3 > 6 and stays home.
@pb.node_claim
def a_sophisticate_finishes_whatever_a_naif_does(v, beta, reward):
    return not naive_finishes(v, beta, reward) or not math.isinf(wary_cost(v, beta, reward))
