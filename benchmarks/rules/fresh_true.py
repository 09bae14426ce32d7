"""Twenty true claims about agents, model-written from the manual alone."""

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


@pb.recurrence
def steps_taken(v):
    return 0 if v.is_source else 1 + steps_taken(v.arrival.tail)


@pb.recurrence
def work_that_was_due(v, beta):
    if v.is_target:
        return 0
    return v.cheapest.cost + work_that_was_due(naive_edge(v, beta).head, beta)


@pb.node_claim
def naif_pays_a_mix_of_optimum_and_work_due(v, beta):
    """Her edge has c + beta d(w) <= beta d(v) + (1 - beta) c*, where c* is the cheapest path's first cost."""
    return naive_cost(v, beta) <= beta * v.distance + (1 - beta) * work_that_was_due(v, beta)


@pb.node_claim
def more_bias_means_less_work_now_and_more_in_all(v, beta, h):
    """Add the two agents' optimality conditions, with suitable weights."""
    pb.assume(0 < h < beta)
    if v.is_target:
        return True
    mild, strong = naive_edge(v, beta), naive_edge(v, h)
    plans_more = strong.cost + strong.head.distance >= mild.cost + mild.head.distance
    return strong.cost <= mild.cost and plans_more


@pb.walk_claim(naive)
def naif_spends_a_discounted_reward_per_step(v, beta, reward):
    """Each step costs at most beta r, and the last one does so with beta d added."""
    return v.is_source or spent(v) + beta * v.distance <= beta * reward * steps_taken(v)


@pb.recurrence
def cost_to_finish(v, beta, reward):  # infinite if the sophisticate would give up
    if v.is_target:
        return 0
    e = wary(v, beta, reward)
    return math.inf if e is None else e.cost + cost_to_finish(e.head, beta, reward)


def wary(v, beta, reward):
    def felt(e):
        return e.cost + beta * cost_to_finish(e.head, beta, reward)

    e = v.argmin(felt)
    return e if felt(e) <= beta * reward else None


@pb.walk_claim(wary)
def sophisticate_who_starts_finishes_at_a_profit(v, reward):
    """She enters only nodes that she will finish from, and spent + cost to finish stays at most r."""
    return v.is_source or (not v.quits and spent(v) + v.distance <= reward)


@pb.node_claim
def future_biased_naif_pays_at_most_her_bias(v, gamma):
    """By induction she pays at most c + gamma d(w), and that is at most gamma d(v)."""
    pb.assume(gamma >= 1)
    return naive_cost(v, gamma) <= gamma * v.distance


@pb.recurrence
def satisficer_cost(v, slack):  # the easiest edge that wastes at most a share of its own cost
    if v.is_target:
        return 0

    def effort(e):
        waste = e.cost + e.head.distance - v.distance
        return e.cost if waste <= slack * e.cost else math.inf

    e = v.argmin(effort)
    return e.cost + satisficer_cost(e.head, slack)


@pb.node_claim
def satisficer_wastes_at_most_her_slack(v, slack):
    """The cheapest edge is acceptable, and an acceptable edge has (1 - slack) c <= d(v) - d(w)."""
    return (1 - slack) * satisficer_cost(v, slack) <= v.distance


@pb.recurrence
def loss_averse_cost(v, beta, aversion, reference):
    if v.is_target:
        return 0

    def felt(e):
        loss = max(0, e.cost - reference)
        return e.cost + aversion * loss + beta * loss_averse_cost(e.head, beta, aversion, reference)

    e = v.argmin(felt)
    return e.cost + loss_averse_cost(e.head, beta, aversion, reference)


@pb.node_claim
def loss_aversion_multiplies_the_sophisticates_ratio(v, beta, aversion, reference):
    """A cost c feels like something between c and (1 + aversion) c; compare with the cheapest edge."""
    return beta * loss_averse_cost(v, beta, aversion, reference) <= (1 + aversion) * v.distance


@pb.recurrence
def subsidised_cost(v, beta, share):  # naive; a share of today's cost is refunded on the cheapest edge
    if v.is_target:
        return 0
    e = v.argmin(lambda e: (1 - share if e.is_cheapest else 1) * e.cost + beta * e.head.distance)
    return e.cost + subsidised_cost(e.head, beta, share)


@pb.node_claim
def large_enough_refund_makes_the_naif_optimal(v, beta, share):
    """The cheapest edge feels like at most beta d(v), and any edge that wastes something like more."""
    pb.assume(1 - beta <= share <= 1)
    return subsidised_cost(v, beta, share) == v.distance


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
def committing_a_day_ahead_keeps_the_ratio(v, beta):
    """Both of her costs are at most d/beta, by a joint induction along the cheapest edge."""
    return beta * free_cost(v, beta) <= v.distance


@pb.recurrence
def greedy_cost(v):
    if v.is_target:
        return 0
    e = v.argmin(lambda e: e.cost)
    return e.cost + greedy_cost(e.head)


@pb.node_claim
def sophisticate_beats_the_myopic_agent(v, beta):
    """She works at least as hard today as the myopic agent, so only for a total that is no greater."""
    return sophisticated_cost(v, beta) <= greedy_cost(v)


@pb.recurrence
def rollout_cost(v, beta):  # she looks one step ahead, and expects to be myopic from there on
    if v.is_target:
        return 0
    e = v.argmin(lambda e: e.cost + beta * greedy_cost(e.head))
    return e.cost + rollout_cost(e.head, beta)


@pb.node_claim
def biased_look_ahead_still_improves_on_myopia(v, beta):
    """Her edge costs at least the myopic one, so c + greedy(w) <= greedy(v): policy improvement."""
    return rollout_cost(v, beta) <= greedy_cost(v)


@pb.recurrence
def present_value(v, delta, reward):
    if v.is_target:
        return reward
    return v.max(lambda e: delta * present_value(e.head, delta, reward) - e.cost)


def beta_delta(v, beta, delta, reward):
    def utility(e):
        return beta * delta * present_value(e.head, delta, reward) - e.cost

    e = v.argmax(utility)
    return e if utility(e) >= 0 else None


@pb.walk_claim(beta_delta)
def beta_delta_steps_are_acceptable_without_delta(v, beta, delta, reward):
    """The reward comes last, so a present value that is not negative is at most r - d."""
    pb.assume(0 < delta <= 1)
    return v.is_source or v.arrival.cost + beta * v.distance <= beta * reward


def invested(v, beta, reward, weight):  # held to the cheapest path; sunk costs add to the reward
    e = v.cheapest
    return e if e.cost + beta * e.head.distance <= beta * (reward + weight * spent(v)) else None


@pb.walk_claim(invested)
def only_a_big_step_stops_the_invested_agent(v, beta, weight):
    """Once she has started, spent + d <= r. Subtract that from the condition for quitting."""
    if v.is_source or not v.quits:
        return True
    return (1 - beta) * v.cheapest.cost > beta * (1 + weight) * spent(v)


def partially_naive(v, beta, h, reward):  # she expects her later selves to finish, with the bias h
    def felt(e):
        return e.cost + beta * sophisticated_cost(e.head, h)

    e = v.argmin(felt)
    return e if felt(e) <= beta * reward else None


@pb.walk_claim(partially_naive)
def optimist_quits_only_far_from_the_target(v, beta, h, reward):
    """She expects to pay at most d/h <= d/beta later, so the cheapest edge feels like at most d(v)."""
    pb.assume(beta <= h <= 1)
    return not v.quits or v.distance > beta * reward


@pb.recurrence
def days_needed(v):
    return 0 if v.is_target else 1 + v.min(lambda e: days_needed(e.head))


def if_on_time(e, value):
    return value if days_needed(e.head) < days_needed(e.tail) else math.inf


@pb.recurrence
def deadline_optimum(v):
    return 0 if v.is_target else v.min(lambda e: if_on_time(e, e.cost + deadline_optimum(e.head)))


@pb.recurrence
def deadline_cost(v, beta):
    if v.is_target:
        return 0
    e = v.argmin(lambda e: if_on_time(e, e.cost + beta * deadline_cost(e.head, beta)))
    return e.cost + deadline_cost(e.head, beta)


@pb.node_claim
def tightest_deadline_keeps_the_sophisticates_ratio(v, beta):
    """Some edge is always on time, and the usual induction works in the subgraph of such edges."""
    return deadline_optimum(v) <= deadline_cost(v, beta) <= deadline_optimum(v) / beta


@pb.recurrence
def moody_cost(v, beta, p):  # expected cost of a sophisticate who is biased with probability p each day
    if v.is_target:
        return 0
    lazy = v.argmin(lambda e: e.cost + beta * moody_cost(e.head, beta, p))
    best = v.min(lambda e: e.cost + moody_cost(e.head, beta, p))
    return p * (lazy.cost + moody_cost(lazy.head, beta, p)) + (1 - p) * best


@pb.node_claim
def random_bias_interpolates_the_ratio(v, beta, p):
    """With K = 1 - p + p/beta, the cheapest edge bounds a bad day by c*/beta + K d(w*), a good day by
    c* + K d(w*), and so their mean by K d(v)."""
    pb.assume(p <= 1)
    return beta * moody_cost(v, beta, p) <= (p + (1 - p) * beta) * v.distance


@pb.recurrence
def minmax_reward(v, beta):
    if v.is_target:
        return 0
    return v.min(lambda e: max(e.cost / beta + e.head.distance, minmax_reward(e.head, beta)))


@pb.node_claim
def minmax_reward_grows_at_most_with_the_bias_ratio(v, beta, h):
    """Both inequalities hold for each edge's threshold c/beta + d(w), and min and max keep them."""
    pb.assume(0 < h <= beta)
    mild, strong = minmax_reward(v, beta), minmax_reward(v, h)
    return mild <= strong and h * strong <= beta * mild


@pb.recurrence
def detour_cost(v):
    e = v.cheapest
    return e.cost if e.head.on_path else e.cost + detour_cost(e.head)


@pb.edge_variant(factor=lambda biases, extra: 2 - biases.min + extra)
def deposit_on_the_whole_detour(e, extra):
    """Deposits raise distances by at most the factor, and who pays one can face each edge of its detour."""
    if e.on_path:
        return 0
    if not e.is_cheapest:
        return math.inf
    if e.tail.on_path and not e.head.on_path:
        return (1 - e.biases.min + extra) * detour_cost(e.tail)
    return 0


@pb.edge_variant(factor=lambda biases: 1 / biases.min, model="variable")
def fine_for_putting_off_todays_work(e, margin):
    """The fine cancels the gain from delay, so she keeps to the cheapest path, where d <= alpha/b."""
    pb.assume(margin > 0)
    return 0 if e.is_cheapest else (1 - e.biases.min) * e.tail.cheapest.cost + margin


@pb.edge_variant(factor=lambda biases: 1 / biases.min, model="variable")
def ban_backsliding_and_tax_waste(e, rate):
    """Cheapest paths stay free and d never rises, so some edge always feels like at most d(s) <= alpha/b."""
    if e.head.distance > e.tail.distance:
        return math.inf
    return rate * (e.cost + e.head.distance - e.tail.distance)
