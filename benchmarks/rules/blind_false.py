"""Eleven plausible rules that are false, each with the size and shape of a counterexample.

Model-written without sight of the proof search. Below b = min B, and B = {b} unless a set is given. The
sizes are those of the counterexamples checked by exact simulation; they are not proved to be the smallest.
"""

import math
from fractions import Fraction

import pbverify as pb


@pb.recurrence
def peak(v):
    """The dearest edge on the cheapest path from v until it next meets the minmax path."""
    e = v.cheapest
    return e.cost if e.head.on_path else max(e.cost, peak(e.head))


def exit_fee(e):
    """The fee of the paper's Algorithm 1."""
    if e.on_path:
        return 0
    if not e.is_cheapest:
        return math.inf
    return peak(e.tail) if e.tail.on_path and not e.head.on_path else 0


# Edge variants


@pb.edge_variant(model="variable", factor=lambda biases: 2)
def algorithm_1_survives_mood_swings(e):
    """The fees of Algorithm 1 also serve a variable bias.

    False only in the variable model: 7 nodes, B = {1/100, 1}, a chain of five unit edges and a two-edge
    detour from source to target of costs 0 and 12/5 that the agent enters unbiased and quits biased.
    """
    return exit_fee(e)


@pb.edge_variant(model="uncertain", factor=lambda biases: 1 / biases.min)
def make_the_cheapest_edge_a_best_one(e):
    """Charge each edge just enough that no bias prefers it to the cheapest edge.

    False only for some ways to break ties: 4 nodes, b = 1/2, a chain of two free edges whose nodes have
    edges of costs 1, 2 and 4 to the target, so that an indifferent agent may put the task off twice.
    """
    best = e.tail.cheapest
    saved_now = best.cost - e.cost
    added_later = e.head.distance - best.head.distance
    return max(0, saved_now - e.biases.min * added_later, saved_now - e.biases.max * added_later)


@pb.edge_variant(model="uncertain", factor=lambda biases: 2)
def skip_the_fees_for_mild_biases(e):
    """When b is about 1/2 or more, enforce the cheapest path; otherwise run Algorithm 1.

    False only for 49/100 <= b < 1/2: 7 nodes, b = 49/100, a chain of six edges of equal perceived cost and
    one slightly cheaper edge from the source to the target.
    """
    if e.biases.min >= Fraction(49, 100):
        return 0 if e.is_cheapest else math.inf
    return exit_fee(e)


@pb.edge_variant(model="uncertain", factor=lambda biases: 3)
def close_everything_but_the_path(e):
    """Block every edge off the minmax path, and make up for it with a factor of 3.

    Counterexample: 12 nodes, b = 1/2, a chain of ten unit edges and a last edge of cost 2, with shortcuts of
    cost 21/10 to the target that the agent can no longer plan on.
    """
    if e.on_path:
        return 0
    return math.inf


@pb.edge_variant(model="uncertain", factor=lambda biases: 2)
def close_only_the_dangerous_exits(e):
    """Charge no exit fee, but block each exit whose detour has a step that the reward does not cover.

    Counterexample: 16 nodes, b = 1/4, a chain of fourteen unit edges and a last edge of cost 2, with
    shortcuts of cost 41/10 to the target that are all blocked.
    """
    if e.on_path:
        return 0
    if not e.is_cheapest:
        return math.inf
    return math.inf if e.tail.on_path and detour_need(e.tail) > 2 * e.bound else 0


@pb.recurrence
def detour_need(v):
    """The largest reward needed on the cheapest path from v until it next meets the minmax path."""
    e = v.cheapest
    here = e.cost / v.biases.min + e.head.distance
    return here if e.head.on_path else max(here, detour_need(e.head))


@pb.edge_variant(model="uncertain", factor=lambda biases: 2 / biases.min)
def tax_regret_fourfold(e):
    """Block nothing, and charge four times what an edge adds to the cheapest total.

    Counterexample: 16 nodes, b = 1/2, a chain of fourteen free edges whose nodes have edges to the target
    that grow by a factor of 111/100 from one to the next.
    """
    regret = e.cost + e.head.distance - e.tail.distance
    return 4 * regret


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


@pb.edge_variant(model="uncertain", factor=lambda biases: 1 / biases.min)
def sophisticated_path_is_as_good_as_the_cheapest(e):
    """Enforcing a sophisticated agent's path needs no more reward than enforcing the cheapest path.

    Counterexample: 5 nodes, b = 1/2, a chain of two edges of costs 1 and 2 whose first two nodes each have
    a free edge to a node of their own, from which the target costs 5 and 7/2 respectively.
    """
    if is_sophisticated_choice(e):
        return 0
    return math.inf


# Node claims


def naive_edge(v, beta):
    """An edge that a naive agent with this bias takes at v."""
    return v.argmin(lambda e: e.cost + beta * e.head.distance)


@pb.recurrence
def naive_paid(v):
    """What a naive agent with the lowest bias pays from v on."""
    if v.is_target:
        return 0
    e = naive_edge(v, v.biases.min)
    return e.cost + naive_paid(e.head)


@pb.node_claim
def eight_delays_are_the_worst(v):
    """A naive agent pays at most the distance divided by the eighth power of her bias.

    Counterexample: 11 nodes, b = 1/2, a chain of nine free edges whose nodes have edges to the target that
    grow by a factor of 19/10 from one to the next.
    """
    square = v.biases.min * v.biases.min
    fourth = square * square
    return fourth * fourth * naive_paid(v) <= v.distance


@pb.recurrence
def mild_paid(v):
    """What a naive agent with the mildest bias pays from v on."""
    if v.is_target:
        return 0
    e = naive_edge(v, v.biases.max)
    return e.cost + mild_paid(e.head)


@pb.node_claim
def milder_bias_pays_less(v):
    """A naive agent with a strictly milder bias never pays more.

    Counterexample: 5 nodes, B = {1/4, 1/2}, where the milder agent alone pays 1 to enter a branch of cost 4
    instead of a free edge to one of cost 7, and then puts the 4 off for a cost of 15/2.
    """
    if v.biases.min == v.biases.max:
        return True
    return mild_paid(v) <= naive_paid(v)


@pb.node_claim
def sophistication_never_hurts(v):
    """A sophisticated agent never pays more than a naive one with the same bias.

    Counterexample: 5 nodes, b = 1/2, where the naive agent pays 2 for a branch of cost 2 that she puts off
    to 3, while the sophisticated one foresees this and takes a free edge to a branch of cost 13/2
    (3 nodes suffice if the two break a tie differently).
    """
    return worst_paid(v) <= naive_paid(v)


@pb.recurrence
def minmax(v):
    """The least reward that covers every edge of some path from v, for the lowest bias."""
    if v.is_target:
        return 0
    return v.min(lambda e: max(e.cost / v.biases.min + e.head.distance, minmax(e.head)))


@pb.node_claim
def sophisticate_pays_a_few_rewards(v):
    """A sophisticated agent pays at most four times the minmax reward.

    Counterexample: 11 nodes, b = 1/100, a chain of five unit edges where the node k steps from the target
    has a free edge to a node of its own, from which the target costs 99 k.
    """
    return worst_paid(v) <= 4 * minmax(v)
