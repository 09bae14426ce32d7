"""Twelve rules that hold for every task graph, every bias set and every way to break ties.

Model-written without sight of the proof search. In the comments b = min B, R = alpha/b, P is the minmax
path, d is the distance without fees and D the distance with them. An agent with bias beta needs the reward
c/beta + D(w) for an edge of cost c (fee included) into w.
"""

import math

import pbverify as pb


def need(e, beta):
    """The reward that an agent with this bias needs for the edge when there are no fees."""
    return e.cost / beta + e.head.distance


@pb.recurrence
def minmax(v):
    """The least reward that covers every edge of some path from v, for the lowest bias."""
    if v.is_target:
        return 0
    return v.min(lambda e: max(need(e, v.biases.min), minmax(e.head)))


# Edge variants


# Cheapest paths never raise d, so D = d wherever d <= R, and the agent stays among those nodes.
# There the cheapest edge needs at most d/b <= R/b.
@pb.edge_variant(model="variable", factor=lambda biases: 1 / biases.min)
def stay_within_budget(e):
    """Block every edge into a node that is farther from the target than the bound."""
    if e.head.distance > e.bound:
        return math.inf
    return 0


# Cheapest paths are free, so D = d. An uphill edge looks dearer than d(v) and the cheapest edge does not,
# so d never rises above d(s) <= R, and the cheapest edge needs at most d/b.
@pb.edge_variant(model="variable", factor=lambda biases: 1 / biases.min)
def tax_uphill_steps(e):
    """Block nothing, but charge the whole remaining distance for a step away from the target."""
    if e.head.distance > e.tail.distance:
        return e.tail.distance
    return 0


def is_sophisticated_choice(e):
    """Whether a sophisticated agent with the lowest bias may take the edge."""
    b = e.biases.min
    return e.cost + b * worst_paid(e.head) <= e.tail.min(lambda f: f.cost + b * worst_paid(f.head))


@pb.recurrence
def worst_paid(v):
    """What a sophisticated agent pays from v on if she breaks ties towards the dearer total."""
    if v.is_target:
        return 0
    return v.max(lambda e: e.cost + worst_paid(e.head) if is_sophisticated_choice(e) else 0)


# By induction b * worst_paid <= d, so every open path from s costs at most R/b in all.
# No edge of such a path needs more than 1/b times that.
@pb.edge_variant(model="variable", factor=lambda biases: 1 / (biases.min * biases.min))
def imitate_the_sophisticate(e):
    """Leave open only the edges that a sophisticated agent may take."""
    if is_sophisticated_choice(e):
        return 0
    return math.inf


# D <= (2 - b) d everywhere, so the edges of P need at most (2 - b) R. An exit's fee is at least 1 - b times
# the length of its detour, so no edge of the detour needs more than the exit did.
@pb.edge_variant(model="uncertain", factor=lambda biases: 2 - biases.min)
def top_up_to_a_potential(e):
    """Raise the cost of finishing through each exit of the minmax path to 2 - b times the distance."""
    if e.on_path:
        return 0
    if not e.is_cheapest:
        return math.inf
    if e.tail.on_path and not e.head.on_path:
        return max(0, (2 - e.biases.min) * e.tail.distance - e.cost - e.head.distance_with_fees)
    return 0


@pb.recurrence
def detour_need(v):
    """The largest need on the cheapest path from v, off the minmax path, until it meets that path."""
    e = v.cheapest
    here = need(e, v.biases.min)
    return here if e.head.on_path else max(here, detour_need(e.head))


# Even the mildest bias needs as much for an exit as the lowest bias needs anywhere on its detour. The fee is
# at most tau - max B times the detour's length, so D <= factor * d and the edges of P stay motivating.
@pb.edge_variant(model="variable", factor=lambda biases: 1 + biases.tau - biases.max)
def price_every_exit(e):
    """Keep all exits of the minmax path open, each at the least fee that reveals its detour's worst step."""
    if not e.tail.on_path:
        return 0 if e.is_cheapest else math.inf
    if e.head.on_path:
        return 0
    return max(0, e.biases.max * (detour_need(e.head) - e.head.distance) - e.cost)


def is_safe(v):
    """Whether some path from v needs no more than the bound."""
    return minmax(v) <= v.bound


@pb.recurrence
def unsafe_peak(v):
    """The dearest edge on the cheapest path from the unsafe node v to the next safe one."""
    e = v.cheapest
    return e.cost if is_safe(e.head) else max(e.cost, unsafe_peak(e.head))


# The source is safe, and a safe node has a free edge of need <= R to another; D <= (2 - b) d keeps that edge
# motivating. The fee for leaving the region makes the exit need as much as any edge before the return.
@pb.edge_variant(model="uncertain", factor=lambda biases: 2 - biases.min)
def fence_the_safe_region(e):
    """Fix no path: let the agent roam among the safe nodes, and charge her for leaving them."""
    if not is_safe(e.tail):
        return 0 if e.is_cheapest else math.inf
    if is_safe(e.head):
        return 0
    return (1 - e.biases.min) * unsafe_peak(e.head)


# Node claims


def naive_edge(v, beta):
    """An edge that a naive agent with this bias takes at v."""
    return v.argmin(lambda e: e.cost + beta * e.head.distance)


# Add the two inequalities that make each edge the best for its bias: (max B - b)(d(w_mild) - d(w_low)) <= 0.
# The order of the costs then follows from the lower bias's inequality.
@pb.node_claim
def milder_bias_works_more_now(v):
    """A strictly milder bias picks an edge that costs no less and ends no farther from the target."""
    if v.is_target or v.biases.min == v.biases.max:
        return True
    low = naive_edge(v, v.biases.min)
    mild = naive_edge(v, v.biases.max)
    return mild.cost >= low.cost and mild.head.distance <= low.head.distance


# Every first edge needs at least d(v), and no edge of a cheapest path needs more than d(v)/b.
@pb.node_claim
def minmax_is_near_the_distance(v):
    """The minmax reward lies between the distance and 1/b times the distance."""
    return v.distance <= minmax(v) and v.biases.min * minmax(v) <= v.distance


# The rest of P is a path whose edges all need at most R, and at the source no path does better than P.
@pb.node_claim
def minmax_recurrence_gives_the_bound(v):
    """The minmax reward equals the bound at the source and is at most the bound along the minmax path."""
    if v.is_source:
        return minmax(v) == v.bound
    return not v.on_path or minmax(v) <= v.bound


@pb.recurrence
def mild_minmax(v):
    """The minmax reward for the mildest bias."""
    if v.is_target:
        return 0
    return v.min(lambda e: max(need(e, v.biases.max), mild_minmax(e.head)))


# Edge by edge, need(max B) <= need(b) <= tau * need(max B); min and max preserve both inequalities.
@pb.node_claim
def range_bounds_the_minmax_gap(v):
    """The lowest bias needs at least the mildest one's minmax reward and at most tau times it."""
    return mild_minmax(v) <= minmax(v) and minmax(v) <= v.biases.tau * mild_minmax(v)


@pb.recurrence
def naive_paid(v):
    """What a naive agent with the lowest bias pays from v on."""
    if v.is_target:
        return 0
    e = naive_edge(v, v.biases.min)
    return e.cost + naive_paid(e.head)


@pb.recurrence
def blowup(v):
    """1/b to the power of the number of edges on a longest path from v, less one; 1 at the target."""
    if v.is_target:
        return 1
    return v.max(lambda e: 1 if e.head.is_target else blowup(e.head) / v.biases.min)


# The agent's edge has c + b d(w) <= d(v). By induction she pays at most c + blowup(w) d(w), which is at most
# (blowup(w)/b)(c + b d(w)). If w is the target she pays c <= d(v).
@pb.node_claim
def procrastination_is_at_most_exponential(v):
    """A naive agent overpays by at most a factor 1/b for each step but the last of a longest path."""
    return naive_paid(v) <= blowup(v) * v.distance


@pb.recurrence
def slack(v):
    """1 - b to the power of the number of edges on a path that attains the minmax reward from v."""
    if v.is_target:
        return 1
    e = v.argmin(lambda e: max(need(e, v.biases.min), minmax(e.head)))
    return (1 - v.biases.min) * slack(e.head)


# With m = minmax(v), the path's first edge has c <= b (m - d(w)), so d(v) <= b m + (1 - b) d(w).
# By induction d(w) <= (1 - slack(w)) minmax(w), and minmax(w) <= m.
@pb.node_claim
def few_steps_waste_reward(v):
    """A minmax path of k edges leaves a share (1 - b)^k of its reward above the distance."""
    return v.distance <= (1 - slack(v)) * minmax(v)
