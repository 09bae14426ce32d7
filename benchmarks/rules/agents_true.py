"""Twenty true claims about agents, model-written from the manual alone."""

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


@pb.recurrence
def steps(v):
    return 0 if v.is_source else steps(v.arrival.tail) + 1


@pb.recurrence
def planned(v):  # the sum of the first steps of the cheapest plans that she has had
    return 0 if v.is_source else planned(v.arrival.tail) + v.arrival.tail.cheapest.cost


# 1. Add the two optimality inequalities: (beta - gamma) (d(bold) - d(weak)) <= 0. The costs follow.
@pb.node_claim
def more_bias_does_less_now_and_leaves_more(v, beta, gamma):
    pb.assume(gamma < beta)
    if v.is_target:
        return True
    bold, weak = naive(v, beta), naive(v, gamma)
    return weak.cost <= bold.cost and weak.head.distance >= bold.head.distance


# 2. Against the cheapest edge c*: c + beta d(w) <= beta d(v) + (1 - beta) c*. Telescope.
@pb.walk_claim(naive)
def regret_is_bounded_by_the_effort_put_off(v, beta):
    return beta * (paid(v) + v.distance - first_distance(v)) <= (1 - beta) * (planned(v) - paid(v))


# 3. As in 2, with c* <= high <= c high / low: (low - (1 - beta) high) c <= beta low (d(v) - d(w)).
@pb.walk_claim(naive)
def similar_costs_give_a_constant_ratio(v, beta, low, high):
    pb.assume(v.is_target or v.all(lambda e: low <= e.cost and e.cost <= high))
    return (low - (1 - beta) * high) * paid(v) <= beta * low * first_distance(v)


@pb.recurrence
def naive_outlay(v, beta, reward):
    if v.is_target:
        return 0
    e = naive_quitter(v, beta, reward)
    return 0 if e is None else e.cost + naive_outlay(e.head, beta, reward)


def steady(v, beta):
    return v.argmin(lambda e: felt(e, beta), ordered=True)


@pb.recurrence
def steady_outlay(v, beta, reward):
    if v.is_target:
        return 0
    e = steady(v, beta)
    return e.cost + steady_outlay(e.head, beta, reward) if felt(e, beta) <= beta * reward else 0


# 4. Her route does not depend on the reward, so the smaller reward's walk is a prefix of the other.
@pb.node_claim
def a_greater_reward_extracts_more_work(v, beta, reward, extra):
    return steady_outlay(v, beta, reward) <= steady_outlay(v, beta, reward + extra)


def weakest(v, reward):
    return naive_quitter(v, v.biases.min, reward)


# 5. Her walk is a path whose edges all look at most b r, so alpha <= b r.
@pb.walk_claim(weakest)
def nobody_with_the_least_bias_finishes_below_the_bound(v, reward):
    return v.is_source or not v.is_target or reward >= v.bound


# 6. With R = reward + weight paid(v): she came, so c + beta d(v) <= beta (R - weight c); she quits,
# so beta R < felt <= d(v). Eliminate d(v).
@pb.walk_claim(sunk)
def sunk_cost_agent_gives_up_only_after_a_small_step(v, beta, reward, weight):
    if v.is_source or v.is_target or not v.quits:
        return True
    return (1 + beta * weight) * v.arrival.cost < beta * (1 - beta) * (reward + weight * paid(v))


def wary(v, beta, reward):
    return wary_edge(v, beta, reward)


# 7. She moves only to nodes of finite cost S. paid + S is constant, and at the source
# S = c + S(w) <= c / beta + S(w) <= reward.
@pb.walk_claim(wary)
def sophisticate_never_abandons_nor_overpays(v, beta, reward):
    return v.is_source or ((v.is_target or not v.quits) and paid(v) + v.distance <= reward)


@pb.recurrence
def moody_cost(v):  # sophisticated; strong on the minmax path and weak off it
    if v.is_target:
        return 0
    bias = v.biases.max if v.on_path else v.biases.min
    e = v.argmin(lambda e: e.cost + bias * moody_cost(e.head))
    return e.cost + moody_cost(e.head)


# 8. S(v) <= c / bias + S(w) <= c* / bias + S(w*) <= c* / b + d(w*) / b.
@pb.node_claim
def foreseen_changes_of_bias_cost_at_most_the_worst(v):
    return v.biases.min * moody_cost(v) <= v.distance


def optimist(v, beta, hope):  # partially naive: she expects to be a sophisticate of bias `hope`
    return v.argmin(lambda e: e.cost + beta * wise_cost(e.head, hope))


@pb.recurrence
def power(v, base):
    return 1 if v.is_source else base * power(v.arrival.tail, base)


# 9. d <= S <= d / hope, so c + beta d(w) <= c* + (beta / hope) d(w*) <= d(v). Hence paid + d grows by
# a factor of at most 1 / beta in a step.
@pb.walk_claim(optimist)
def partial_naivety_keeps_the_naive_bound(v, beta, hope):
    pb.assume(beta <= hope and hope <= 1)
    return power(v, beta) * (paid(v) + v.distance) <= first_distance(v)


@pb.recurrence
def discounted(v, delta):
    return 0 if v.is_target else v.min(lambda e: e.cost + delta * discounted(e.head, delta))


def beta_delta(v, beta, delta):
    return v.argmin(lambda e: e.cost + beta * delta * discounted(e.head, delta))


# 10. c + beta delta D(w) <= D(v), so paid + D grows by at most 1 / (beta delta) in a step; and D <= d.
@pb.walk_claim(beta_delta)
def beta_delta_naif_loses_beta_delta_a_step(v, beta, delta):
    pb.assume(delta > 0 and delta <= 1)
    return power(v, beta * delta) * paid(v) <= first_distance(v)


def eager(v, zeal):  # future-biased: she wants it over with
    return v.argmin(lambda e: e.cost + (1 + zeal) * e.head.distance)


# 11. With g = 1 + zeal: c + g d(w) <= c* + g d(w*) <= g d(v). Telescope.
@pb.walk_claim(eager)
def precrastination_costs_a_constant_factor(v, zeal):
    return paid(v) <= (1 + zeal) * first_distance(v)


def budgeted(v, beta, budget):  # naive among the edges that leave the task affordable
    def fits(e):
        return paid(v) + e.cost + e.head.distance <= budget

    e = v.argmin(lambda e: felt(e, beta) if fits(e) else math.inf)
    return e if fits(e) else None


# 12. paid + d <= budget is invariant, and under it the cheapest edge always fits.
@pb.walk_claim(budgeted)
def a_feasible_budget_is_a_commitment_device(v, beta, budget):
    pb.assume(first_distance(v) <= budget)
    return paid(v) <= budget and (v.is_target or not v.quits)


def satisficer(v, slack):  # the easiest step whose plan is within `slack` of the best
    return v.argmin(lambda e: e.cost if e.cost + e.head.distance <= v.distance + slack else math.inf)


# 13. The cheapest edge qualifies, so hers does, and each step adds at most `slack` to paid + d.
@pb.walk_claim(satisficer)
def satisficing_losses_add_up(v, slack):
    return paid(v) <= first_distance(v) + slack * steps(v)


def far_sighted(v, beta, reward):
    e = v.argmin(lambda e: felt_two(e, beta))
    return e if felt_two(e, beta) <= beta * reward else None


# 14. beta d(w) <= min felt at w <= d(w). So felt <= felt_two on each edge, and min felt_two <= d(v).
@pb.walk_claim(far_sighted)
def looking_ahead_makes_her_quit_sooner_but_not_too_soon(v, beta, reward):
    if v.is_target:
        return True
    if v.quits:
        return v.distance > beta * reward
    return naive_quitter(v, beta, reward) is not None


def tired(v, beta, rate):  # today's effort weighs more, the more she has done
    return v.argmin(lambda e: (1 + rate * paid(v)) * e.cost + beta * e.head.distance)


# 15. Her weight W is at least 1 >= beta, so W c + beta d(w) <= beta d(v) + (W - beta) c* gives c <= c*
# if W > beta. If W = beta = 1 she is on a cheapest edge, perhaps another: hence the assumption.
@pb.walk_claim(tired)
def fatigue_never_makes_her_outwork_her_plans(v, beta, rate):
    pb.assume(beta < 1)
    return paid(v) <= planned(v)


def habit(v):
    return 0 if v.is_source else v.arrival.cost


def loss_averse(v, beta, pain):  # effort above yesterday's is felt as a loss
    return v.argmin(lambda e: felt(e, beta) + pain * max(0, e.cost - habit(v)))


# 16. An edge dearer than both the reference and the naif's edge has a strictly greater loss term than the
# naif's edge, and no smaller felt cost.
@pb.walk_claim(loss_averse)
def loss_aversion_caps_effort_at_habit_or_the_naif(v, beta, pain):
    pb.assume(pain > 0)
    if v.is_source:
        return True
    u = v.arrival.tail
    return v.arrival.cost <= max(habit(u), naive(u, beta).cost)


def fined(v, beta):  # an unforeseen fine for leaving the plan, in proportion to the step that she dodges
    return v.argmin(lambda e: felt(e, beta) + (0 if e.is_cheapest else (1 - beta) * v.cheapest.cost))


# 17. To deviate she needs c + beta d(w) <= beta d(v), and then c + d(w) <= d(v): still a cheapest path.
@pb.walk_claim(fined)
def a_fine_on_the_dodged_step_restores_optimality(v, beta):
    return paid(v) + v.distance == first_distance(v)


@pb.recurrence
def subsidised_cost(v, beta, share):  # sophisticated; `share` of today's cost is refunded on the spot
    if v.is_target:
        return 0
    e = v.argmin(lambda e: (1 - share) * e.cost + beta * subsidised_cost(e.head, beta, share))
    return e.cost + subsidised_cost(e.head, beta, share)


# 18. She is a sophisticate of bias beta / (1 - share) <= 1:
# beta S(v) <= (1 - share) c + beta S(w) <= (1 - share) c* + beta S(w*) <= (1 - share) d(v).
@pb.node_claim
def a_spot_subsidy_shrinks_the_sophisticates_ratio(v, beta, share):
    pb.assume(share <= 1 - beta)
    return beta * subsidised_cost(v, beta, share) <= (1 - share) * v.distance


def coached(v, beta):  # unbiased today, but she always fears that she will be naive from tomorrow on
    return v.argmin(lambda e: e.cost + naive_cost(e.head, beta))


@pb.recurrence
def first_naive_cost(v, beta):
    return naive_cost(v, beta) if v.is_source else first_naive_cost(v.arrival.tail, beta)


# 19. Policy improvement: the naif's edge is a candidate, so paid + naive_cost never rises.
@pb.walk_claim(coached)
def planning_around_the_naif_beats_the_naif(v, beta):
    return paid(v) <= first_naive_cost(v, beta)


@pb.recurrence
def peak(v):  # the dearest remainder, d, at any node that can be reached
    return 0 if v.is_target else max(v.distance, v.max(lambda e: peak(e.head)))


# 20. At each node she can reach, the cheapest edge looks at most d <= peak <= beta reward. So she
# finishes, and what she lays out is the cost of a whole path.
@pb.node_claim
def a_reward_above_every_remainder_gets_the_work_done(v, beta, reward):
    pb.assume(peak(v) <= beta * reward)
    return naive_finishes(v, beta, reward) and naive_outlay(v, beta, reward) >= v.distance
