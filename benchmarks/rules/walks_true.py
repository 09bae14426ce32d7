"""Twenty true claims about agents, model-written from the manual alone."""

import math

import pbverify as pb

# Bookkeeping along a walk


@pb.recurrence
def paid(v):
    return 0 if v.is_source else paid(v.arrival.tail) + v.arrival.cost


@pb.recurrence
def steps(v):
    return 0 if v.is_source else steps(v.arrival.tail) + 1


@pb.recurrence
def first_estimate(v):  # the cheapest cost from the source
    return v.distance if v.is_source else first_estimate(v.arrival.tail)


# Naive agents


def naive_edge(v, beta):
    return v.argmin(lambda e: e.cost + beta * e.head.distance)


def naive(v, beta, reward):
    e = naive_edge(v, beta)
    return e if e.cost + beta * e.head.distance <= beta * reward else None


@pb.node_claim
def stronger_bias_does_less_now_and_leaves_more(v, beta, h):
    """Add the two agents' optimality conditions: (beta - h) times the gap in distance is at least 0."""
    pb.assume(0 < h < beta)
    if v.is_target:
        return True
    mild = v.argmin(lambda e: e.cost + beta * e.head.distance)
    strong = v.argmin(lambda e: e.cost + h * e.head.distance)
    return strong.cost <= mild.cost and strong.head.distance >= mild.head.distance


@pb.recurrence
def dodged(v):  # the effort that she has put off, against the cheapest edge at each node so far
    if v.is_source:
        return 0
    e = v.arrival
    return dodged(e.tail) + e.tail.cheapest.cost - e.cost


@pb.walk_claim(naive)
def overrun_is_interest_on_dodged_effort(v, beta):
    """Each step has beta (c + d(w) - d(v)) <= (1 - beta)(c* - c), and the left side telescopes."""
    return beta * (paid(v) + v.distance - first_estimate(v)) <= (1 - beta) * dodged(v)


@pb.walk_claim(naive)
def geometric_progress_gives_a_constant_cost_ratio(v, beta, rho):
    """Step i costs at most d_i - beta d_(i+1), and d_i <= rho^i d_0. Sum the geometric series."""
    pb.assume(rho < 1)
    if not v.is_source:
        pb.assume(v.distance <= rho * v.arrival.tail.distance)
    return (1 - rho) * paid(v) <= (1 - beta * rho) * first_estimate(v)


@pb.walk_claim(naive)
def most_biased_naif_never_finishes_below_the_minmax_bound(v, beta, reward):
    """If she finishes, no edge of her path looks dearer than b * reward, so alpha is at most that."""
    pb.assume(beta == v.biases.min)
    return v.is_source or not v.is_target or v.bound <= reward


# Sophisticated and partially naive agents


@pb.recurrence
def naive_cost_in_order(v, beta):
    if v.is_target:
        return 0
    e = v.argmin(lambda e: e.cost + beta * e.head.distance, ordered=True)
    return e.cost + naive_cost_in_order(e.head, beta)


@pb.recurrence
def sophisticated_cost_in_order(v, beta):
    if v.is_target:
        return 0
    e = v.argmin(lambda e: e.cost + beta * sophisticated_cost_in_order(e.head, beta), ordered=True)
    return e.cost + sophisticated_cost_in_order(e.head, beta)


@pb.node_claim
def sophisticate_is_optimal_wherever_the_naif_is(v, beta):
    """By induction the naif's edge looks the same to both, and every other edge looks no cheaper to the
    sophisticate. So a tie of hers is a tie of the naif's, and the shared order breaks it alike."""
    pb.assume(naive_cost_in_order(v, beta) == v.distance)
    return sophisticated_cost_in_order(v, beta) == v.distance


def wary(v, beta, reward, overhead):  # sophisticated, pays an overhead per step, foresees her own quitting
    def felt(e):
        return e.cost + overhead + beta * wary_cost(e.head, beta, reward, overhead)

    e = v.argmin(felt)
    return e if felt(e) <= beta * reward else None


@pb.recurrence
def wary_cost(v, beta, reward, overhead):
    if v.is_target:
        return 0
    e = wary(v, beta, reward, overhead)
    return math.inf if e is None else e.cost + overhead + wary_cost(e.head, beta, reward, overhead)


@pb.walk_claim(wary)
def sophisticate_with_overhead_who_starts_finishes_at_a_profit(v, reward, overhead):
    """She only enters nodes from which she finishes. Her outlay plus her forecast stays constant, and
    is at most the reward at the source."""
    return v.is_source or (not v.quits and paid(v) + overhead * steps(v) <= reward)


@pb.recurrence
def reluctant_cost(v, premium):  # sophisticated; her bias is a fixed premium on any effort made now
    if v.is_target:
        return 0
    e = v.argmin(lambda e: e.cost + (premium if e.cost > 0 else 0) + reluctant_cost(e.head, premium))
    return e.cost + reluctant_cost(e.head, premium)


@pb.recurrence
def working_days(v):  # the edges of positive cost on the cheapest path
    if v.is_target:
        return 0
    e = v.cheapest
    return (1 if e.cost > 0 else 0) + working_days(e.head)


@pb.node_claim
def fixed_cost_bias_loses_one_premium_per_working_day(v, premium):
    """Her cost is at most how her choice feels, which is at most how the cheapest edge feels. Induct."""
    return reluctant_cost(v, premium) <= v.distance + premium * working_days(v)


@pb.recurrence
def forecast(v, h):  # what a sophisticate of bias h pays
    if v.is_target:
        return 0
    e = v.argmin(lambda e: e.cost + h * forecast(e.head, h))
    return e.cost + forecast(e.head, h)


def partially_naive(v, beta, h, reward):
    def felt(e):
        return e.cost + beta * forecast(e.head, h)

    e = v.argmin(felt)
    return e if felt(e) <= beta * reward else None


@pb.walk_claim(partially_naive)
def partial_naif_quits_only_far_from_the_target(v, beta, h, reward):
    """Her forecast is at most d/h <= d/beta, so the cheapest edge feels no dearer than d(v)."""
    pb.assume(beta <= h <= 1)
    return not v.quits or v.distance > beta * reward


# Overhead and deadlines


@pb.recurrence
def fewest_steps(v):
    return 0 if v.is_target else 1 + v.min(lambda e: fewest_steps(e.head))


@pb.recurrence
def steps_of_cheapest_path(v):
    return 0 if v.is_target else 1 + steps_of_cheapest_path(v.cheapest.head)


@pb.recurrence
def loaded_distance(v, overhead):
    return 0 if v.is_target else v.min(lambda e: e.cost + overhead + loaded_distance(e.head, overhead))


@pb.node_claim
def overhead_adds_between_fewest_and_cheapest_steps(v, overhead):
    """Every path costs at least d and has at least the fewest steps; the cheapest path is one of them."""
    extra = loaded_distance(v, overhead) - v.distance
    return overhead * fewest_steps(v) <= extra <= overhead * steps_of_cheapest_path(v)


def punctual(v, beta, deadline):  # naive about costs, but takes no edge that makes the deadline impossible
    def felt(e):
        in_time = steps(v) + 1 + fewest_steps(e.head) <= deadline
        return e.cost + beta * e.head.distance if in_time else math.inf

    e = v.argmin(felt)
    return None if math.isinf(felt(e)) else e


@pb.walk_claim(punctual)
def feasible_deadline_is_met(v, deadline):
    """Steps taken plus fewest steps left stay within the deadline, so some edge is always in time."""
    if v.is_source:
        pb.assume(fewest_steps(v) <= deadline)
    return not v.quits and steps(v) <= deadline


def docked(v, beta, reward, penalty):  # each step, the present one included, takes a penalty off the reward
    e = naive_edge(v, beta)
    return e if e.cost + beta * e.head.distance <= beta * (reward - penalty * (steps(v) + 1)) else None


@pb.walk_claim(docked)
def late_penalty_caps_spending_quadratically(v, beta, reward, penalty):
    """Step i costs at most beta (reward - i penalty), and the sum lies under a triangle."""
    return 2 * penalty * paid(v) <= beta * reward**2


@pb.recurrence
def prize(v, reward, delta):
    return reward if v.is_source else delta * prize(v.arrival.tail, reward, delta)


def racing(v, beta, reward, delta):  # the prize melts by a factor at each step, which she does not foresee
    e = naive_edge(v, beta)
    return e if e.cost + beta * e.head.distance <= beta * prize(v, reward, delta) else None


@pb.walk_claim(racing)
def melting_prize_caps_spending(v, beta, reward, delta):
    """Step i, counted from 0, costs at most beta delta^i reward. Sum the geometric series."""
    pb.assume(delta < 1)
    return (1 - delta) * paid(v) <= beta * reward


# Beta-delta, sunk costs and loss aversion


@pb.recurrence
def plan_value(v, reward, delta):  # the best discounted payoff of a path to the target
    if v.is_target:
        return reward
    return v.max(lambda e: delta * plan_value(e.head, reward, delta) - e.cost)


def quasi_hyperbolic(v, beta, reward, delta):
    def gain(e):
        return beta * delta * plan_value(e.head, reward, delta) - e.cost

    e = v.argmax(gain)
    return e if gain(e) >= 0 else None


@pb.walk_claim(quasi_hyperbolic)
def beta_delta_naif_enters_only_nodes_worth_finishing_from(v, reward, delta):
    """She enters only nodes of value at least 0, and by induction such a value is at most reward - d."""
    pb.assume(0 < delta <= 1)
    return v.is_source or v.distance <= reward


def invested(v, beta, reward, weight):  # she adds a share of her sunk costs to the reward
    e = naive_edge(v, beta)
    return e if e.cost + beta * e.head.distance <= beta * (reward + weight * paid(v)) else None


@pb.walk_claim(invested)
def sunk_costs_carry_her_up_a_gentle_ramp(v, beta, weight):
    """The cheapest edge feels like (1 - beta) c* + beta d(v), and her last step c left a slack of at
    least (1 + beta weight) c over beta d(v)."""
    if v.is_source or v.is_target:
        return True
    pb.assume((1 - beta) * v.cheapest.cost <= (1 + beta * weight) * v.arrival.cost)
    return not v.quits


@pb.recurrence
def remembered(v, decay):
    return 0 if v.is_source else decay * remembered(v.arrival.tail, decay) + v.arrival.cost


def forgetful(v, beta, reward, weight, decay):  # her sunk costs fade by a factor at each step
    e = naive_edge(v, beta)
    stake = reward + weight * remembered(v, decay)
    return e if e.cost + beta * e.head.distance <= beta * stake else None


@pb.walk_claim(forgetful)
def fading_sunk_costs_do_not_escalate(v, beta, reward, weight, decay):
    """Her memory obeys m' <= (decay + beta weight) m + beta reward, so it stays below the fixed point."""
    pb.assume(decay + beta * weight < 1)
    return (1 - decay - beta * weight) * remembered(v, decay) <= beta * reward


def loss_averse_edge(v, beta, aversion):  # an overrun of the cheapest cost hurts at once
    def felt(e):
        return e.cost + beta * e.head.distance + aversion * (e.cost + e.head.distance - v.distance)

    return v.argmin(felt)


@pb.recurrence
def loss_averse_cost(v, beta, aversion):
    if v.is_target:
        return 0
    e = loss_averse_edge(v, beta, aversion)
    return e.cost + loss_averse_cost(e.head, beta, aversion)


@pb.recurrence
def compounded(v, beta, aversion):  # (1 + aversion) / (beta + aversion) to the power of her steps
    if v.is_target:
        return 1
    e = loss_averse_edge(v, beta, aversion)
    return (1 + aversion) / (beta + aversion) * compounded(e.head, beta, aversion)


@pb.node_claim
def loss_aversion_lowers_the_base_of_the_cost_ratio(v, beta, aversion):
    """Each step has (beta + aversion)(c + d(w)) <= (1 + aversion) d(v), and the power is at least 1."""
    return loss_averse_cost(v, beta, aversion) <= compounded(v, beta, aversion) * v.distance


# Subsidies and fees


def progress_payment(e, beta):  # negative if the edge leads away from the target
    return (1 - beta) * (e.tail.distance - e.head.distance)


def salaried(v, beta, reward):  # she counts only the payment that she gets now
    def felt(e):
        return e.cost - progress_payment(e, beta) + beta * e.head.distance

    e = v.argmin(felt)
    return e if felt(e) <= beta * reward else None


@pb.recurrence
def received(v, beta):
    return 0 if v.is_source else received(v.arrival.tail, beta) + progress_payment(v.arrival, beta)


@pb.walk_claim(salaried)
def progress_payments_restore_the_first_best_on_a_budget(v, beta, reward):
    """An edge feels like c + d(w) - (1 - beta) d(v), so she follows a cheapest path and feels beta d(v).
    The payments telescope to at most (1 - beta) d(source)."""
    if v.is_source:
        pb.assume(v.distance <= reward)
    optimal = paid(v) + v.distance == first_estimate(v)
    return not v.quits and optimal and received(v, beta) <= (1 - beta) * reward


@pb.recurrence
def detour(v):  # the cost of the cheapest way from v back to the minmax path
    e = v.cheapest
    return e.cost if e.head.on_path else e.cost + detour(e.head)


@pb.recurrence
def hump(v):  # the dearest edge on that way
    e = v.cheapest
    return e.cost if e.head.on_path else max(e.cost, hump(e.head))


def leaves_path(e):
    return e.tail.on_path and not e.head.on_path


@pb.edge_variant(factor=lambda rate: 1 + rate)
def toll_in_proportion_to_the_whole_detour(e, rate):
    """Tolls raise distances by a factor of at most 1 + rate. She who pays one has felt, at the exit,
    at least the (1 - beta) c that any edge of the detour adds."""
    pb.assume(rate >= 1 - e.biases.min)
    if e.on_path:
        return 0
    if not e.is_cheapest:
        return math.inf
    return rate * detour(e.tail) if leaves_path(e) else 0


@pb.edge_variant(factor=lambda biases, margin: 1 + biases.tau * (1 - biases.min) + margin, model="variable")
def toll_scaled_by_tau_survives_a_changing_bias(e, margin):
    """If she exits at any bias, then toll / max B + d <= reward, and toll / max B covers the
    (1 - b) c / b that an edge of the detour can add. Distances grow by at most the factor."""
    if e.on_path:
        return 0
    if not e.is_cheapest:
        return math.inf
    rate = e.biases.tau * (1 - e.biases.min) + margin
    return rate * hump(e.tail) if leaves_path(e) else 0


@pb.edge_variant(factor=lambda biases: 2 - biases.min)
def finite_fines_do_as_well_as_barriers(e, margin):
    """A fine above the reward is in no plan that she acts on, so the argument for barriers goes through."""
    pb.assume(margin > 0)
    if e.on_path:
        return 0
    if not e.is_cheapest:
        return (2 - e.biases.min) * e.bound + margin
    return (1 - e.biases.min) * hump(e.tail) if leaves_path(e) else 0
