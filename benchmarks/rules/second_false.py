"""Eight false but plausible statements, model-written without sight of the proof search.

The counterexamples use two families. In both, the chain is the only minmax path.

comb(n, c): a chain of n edges of cost c from s to t, and one more node w with an edge of cost 1 to t.
Each chain node with more than 1 left to pay on the chain has a free edge to w. It has n + 2 nodes.

ramp(k): a chain from s to t with costs 4, 8, 14, 26, 48, and a detour from s to t of k free edges and
then one of cost 99. It has k + 6 nodes. At bias 9/20, alpha is 48.
"""

import math

import pbverify as pb


def is_open(e):
    return e.on_path or e.is_cheapest


def starts_detour(e):
    return e.tail.on_path and not e.head.on_path


@pb.recurrence
def peak(v):
    """The dearest edge on the tree path from v to the minmax path."""
    if v.on_path:
        return 0
    return max(v.cheapest.cost, peak(v.cheapest.head))


def algorithm_one(e):
    if not is_open(e):
        return math.inf
    return max(e.cost, peak(e.head)) if starts_detour(e) else 0


# comb(16, 1/8) at bias 1/2, 18 nodes. The bound is 5/4, so the reward is 15/8.
# At s the chain needs 17/8 and the detour needs 3, so the agent quits.
@pb.edge_variant(factor=3 / 2)
def three_halves_is_enough(e):
    """Algorithm 1 already motivates at the factor 3/2."""
    return algorithm_one(e)


# False only under a variable bias. comb(11, 1/5) with biases 1/4 and 1, 13 nodes. The reward is 18/5.
# At s, with bias 1, she takes the detour (2 against 11/5). At w, with bias 1/4, she needs 4 and quits.
@pb.edge_variant(model="variable", factor=2)
def algorithm_one_survives_a_variable_bias(e):
    """Algorithm 1 keeps its factor 2 when the bias changes on the way."""
    return algorithm_one(e)


# False only if the least bias is at least 9/20 and below 1/2. ramp(1) at bias 9/20, 7 nodes.
# She takes the free detour (44.55 against 47.2), then faces 99 with a perceived reward of 96.
@pb.edge_variant(factor=2)
def mild_biases_need_no_tolls(e):
    """Algorithm 1 can drop its tolls once the least bias reaches 9/20."""
    if e.biases.min >= 9 / 20:
        return 0 if is_open(e) else math.inf
    return algorithm_one(e)


# ramp(3) at bias 9/20, 9 nodes. The toll sees three free edges and is 0.
# She takes the detour, then faces 99 with a perceived reward of 96.
@pb.edge_variant(factor=2)
def three_edges_of_foresight(e):
    """The toll need only cover the first three edges of a detour."""
    if not is_open(e):
        return math.inf
    if not starts_detour(e):
        return 0
    second = e.head.cheapest
    third_cost = 0 if second.head.on_path else second.head.cheapest.cost
    return max(e.cost, second.cost, third_cost)


# comb(19, 1/4) at bias 1/2, 21 nodes. The bound is 3/2, so the reward is 9/2.
# With the detours blocked, she sees the whole chain from s and needs 5.
@pb.edge_variant(factor=3)
def keep_only_the_minmax_path(e):
    """Blocking everything off the minmax path gives the factor 3."""
    return 0 if e.on_path else math.inf


@pb.recurrence
def naive(v):
    """What a naive agent pays from v on."""
    if v.is_target:
        return 0
    e = v.argmin(lambda e: e.cost + e.biases.min * e.head.distance)
    return e.cost + naive(e.head)


@pb.recurrence
def sophisticated(v):
    """What an agent who foresees her own choices pays from v on."""
    if v.is_target:
        return 0
    e = v.argmin(lambda e: e.cost + e.biases.min * sophisticated(e.head))
    return e.cost + sophisticated(e.head)


@pb.recurrence
def left_on_path(v):
    """The cost of the minmax path from its node v on."""
    if v.is_target:
        return 0
    return v.max(lambda e: e.cost + left_on_path(e.head) if e.on_path else 0)


# Seven nodes in a chain of free edges, with edges to t of costs 2, 3, 5, 9, 17, 33, 65: 8 nodes in all.
# At bias 1/2 she always waits and pays 65, against a distance of 2.
@pb.node_claim(biases="1/2")
def naivety_costs_at_most_twentyfold(v):
    """At bias 1/2, a naive agent pays at most 20 times the distance."""
    return naive(v) <= 20 * v.distance


# Bias 1/2, 5 nodes, with costs s-u 2, u-t 8, u-x 0, x-t 14, s-y 0, y-t 17. The naive agent goes by u and x
# and pays 16. The sophisticated agent foresees this, prefers y (8.5 against 9) and pays 17.
@pb.node_claim
def sophistication_never_hurts(v):
    """A sophisticated agent never pays more than a naive one."""
    return sophisticated(v) <= naive(v)


# comb(13, 1/4) at bias 1/2, 15 nodes. The bound is 3/2, and the chain costs 13/4, which is more than 3.
@pb.node_claim
def the_minmax_path_is_not_too_dear(v):
    """The minmax path costs at most the bound divided by the least bias."""
    return not v.on_path or v.biases.min * left_on_path(v) <= v.bound
