"""Fourteen true statements, model-written without sight of the proof search.

In the comments, b and a are the least and greatest bias, R is the bound alpha/b, P is the minmax path,
and d and D are the distances without and with fees. A detour follows the tree from P until it meets P again.
An edge needs the reward cost / bias + D(head). Without fees, no edge of P needs more than R.
"""

import math

import pbverify as pb


def is_open(e):
    return e.on_path or e.is_cheapest


def starts_detour(e):
    return e.tail.on_path and not e.head.on_path


def perceived(e):
    return e.cost + e.biases.min * e.head.distance


@pb.recurrence
def peak(v):
    """The dearest edge on the tree path from v to P."""
    if v.on_path:
        return 0
    return max(v.cheapest.cost, peak(v.cheapest.head))


@pb.recurrence
def way_back(v):
    """The cost of the tree path from v to P."""
    if v.on_path:
        return 0
    return v.cheapest.cost + way_back(v.cheapest.head)


@pb.recurrence
def gentle(v):
    """Each tree edge from v to P is affordable at 2R, even if all later costs double."""
    if v.on_path:
        return True
    e = v.cheapest
    return e.cost / v.biases.min + 2 * e.head.distance <= 2 * v.bound and gentle(e.head)


# Detours along a tree path share no edge, so D <= 2d and edges of P need at most 2R.
# The toll is at least each cost in the detour, so no edge inside needs more than the entry did.
@pb.edge_variant(factor=2)
def pay_the_detour_twice(e):
    """Algorithm 1 with the detour's total cost as its toll."""
    if not is_open(e):
        return math.inf
    return e.cost + way_back(e.head) if starts_detour(e) else 0


# The tolls are at most those of Algorithm 1, so D <= 2d. Cost plus toll at the entry still covers
# each edge of the detour. No plan within the reward 2R can contain a barrier.
@pb.edge_variant(factor=2)
def top_up_with_finite_barriers(e):
    """Raise a detour's first edge only to its peak, and use the paper's finite barriers."""
    if not is_open(e):
        return 2 * e.bound + 1
    return max(0, peak(e.head) - e.cost) if starts_detour(e) else 0


# With k = tau - a, D <= (1 + k) d, so edges of P need at most (1 + k) R. An edge inside a detour
# needs at most D(first head) + peak * (1/b - 1). The entry needed that much, as k/a = 1/b - 1.
@pb.edge_variant(model="variable", factor=lambda biases: 1 + biases.tau - biases.max)
def lighter_variable_tolls(e):
    """Under a variable bias, tolls of (tau - a) times the peak give the factor 1 + tau - a."""
    if not is_open(e):
        return math.inf
    return (e.biases.tau - e.biases.max) * peak(e.head) if starts_detour(e) else 0


# D <= 3d/2, so edges of P, and any entry that is taken, need at most 3R/2. Let X >= peak be D at the
# detour's first head. At bias 1/4 the entry needs at least X + 2 peak and an edge inside at most X + 3 peak,
# a ratio of at most 4/3. At bias 1 an edge inside needs at most X.
@pb.edge_variant(factor=2, biases="1/4,1")
def half_tolls_at_a_quarter(e):
    """For the biases 1/4 and 1, half the peak is enough for the factor 2."""
    if not is_open(e):
        return math.inf
    return peak(e.head) / 2 if starts_detour(e) else 0


# Tree edges are free, so D = d. An uphill edge looks at least as dear as d(head) > d(tail), and the
# tree edge looks no dearer than d(tail). So d never rises above d(s) <= R, and R/b is enough.
@pb.edge_variant(model="variable", factor=lambda biases: 1 / biases.min)
def tax_on_going_uphill(e):
    """Block nothing, and charge for each step that leads further from the target."""
    if e.head.distance > e.tail.distance:
        return (1 - e.biases.min) * e.head.distance_with_fees
    return 0


# The tolls are at most those of Algorithm 1, so D <= 2d. Each edge of a gentle detour then needs at
# most 2R by definition. In any other detour, no edge needs more than the entry did.
@pb.edge_variant(factor=2)
def gentle_detours_are_free(e):
    """Algorithm 1, with no toll on a detour that is affordable anyway."""
    if not is_open(e):
        return math.inf
    return peak(e.head) if starts_detour(e) and not gentle(e.head) else 0


# The tree is free, so D = d, and edges of P need at most R. Off P the agent follows the tree from a node
# of P, so d <= R there. Her next edge costs at most bR and so needs at most R + R.
@pb.edge_variant(model="variable", factor=2)
def small_tasks_need_no_tolls(e):
    """If no tree edge costs more than alpha, barriers alone give the factor 2 under a variable bias."""
    if e.is_cheapest:
        pb.assume(e.cost <= e.biases.min * e.bound)
    return 0 if is_open(e) else math.inf


@pb.recurrence
def minmax(v):
    """The least, over the paths from v, of the greatest perceived cost."""
    if v.is_target:
        return 0
    return v.min(lambda e: max(perceived(e), minmax(e.head)))


# Every first edge has cost + b d(head) >= b d(v). On a cheapest path, each perceived cost is at most
# the distance from its tail, which is at most d(v).
@pb.node_claim
def minmax_lies_between_the_distances(v):
    """The minmax cost lies between b times the distance and the distance."""
    return v.biases.min * v.distance <= minmax(v) <= v.distance


# By induction, minmax(v) is the best value of any path from v. At the source that is the definition
# of alpha. At another node of P, the rest of P is a path with a value of at most alpha.
@pb.node_claim
def the_recurrence_computes_alpha(v):
    """The minmax recurrence is at most alpha on the minmax path, and equals it at the source."""
    pb.assume(v.on_path)
    alpha = v.biases.min * v.bound
    return minmax(v) == alpha if v.is_source else minmax(v) <= alpha


@pb.recurrence
def feasible(v):
    """Some path from v has only edges that are affordable at R."""
    return v.is_target or v.any(lambda e: perceived(e) <= e.biases.min * e.bound and feasible(e.head))


# The rest of P shows that each node of P is feasible. An affordable first edge gives
# b d(v) <= cost + b d(head) <= bR. At the target, d = 0 <= R.
@pb.node_claim
def feasible_nodes_are_near(v):
    """All nodes of the minmax path are feasible, and no feasible node is further away than the bound."""
    return v.distance <= v.bound if feasible(v) else not v.on_path


# Each agent likes her own edge at least as much as the other's. The sum of these inequalities is
# (a - b) (d(patient head) - d(hasty head)) <= 0. The hasty agent's inequality then orders the costs.
@pb.node_claim
def patience_works_earlier(v):
    """The more patient agent pays at least as much now and leaves no more for later."""
    if v.is_target:
        return True
    pb.assume(v.biases.min < v.biases.max)
    hasty = v.argmax(lambda e: e.biases.min * (e.bound - e.head.distance) - e.cost)
    patient = v.argmax(lambda e: e.biases.max * (e.bound - e.head.distance) - e.cost)
    return patient.cost >= hasty.cost and patient.head.distance <= hasty.head.distance


@pb.recurrence
def paid_less_interest(v):
    """What a naive agent pays, less interest of 1/b - 1 on the work that she puts off at each step."""
    if v.is_target:
        return 0
    e = v.argmin(perceived)
    put_off = v.cheapest.cost - e.cost
    return e.cost - (1 / v.biases.min - 1) * put_off + paid_less_interest(e.head)


# She likes her edge at least as much as the tree edge, so d(her head) <= d(tree head) + put_off / b.
# Hence cost + d(her head) <= d(v) + (1/b - 1) put_off. Sum this along her walk.
@pb.node_claim
def delay_explains_the_loss(v):
    """A naive agent loses at most 1/b - 1 times the work that she puts off."""
    return paid_less_interest(v) <= v.distance


@pb.recurrence
def best_view(v):
    return v.min(perceived)


def tempting(e):
    return perceived(e) <= best_view(e.tail)


@pb.recurrence
def steady(v):
    """Each edge that a naive agent may take from v on lies on a cheapest path from its tail."""
    if v.is_target:
        return True
    return v.all(lambda e: not tempting(e) or (e.cost + e.head.distance == v.distance and steady(e.head)))


@pb.recurrence
def worst_paid(v):
    """The most that a naive agent may pay, over all ties."""
    if v.is_target:
        return 0
    return v.max(lambda e: e.cost + worst_paid(e.head) if tempting(e) else 0)


# Some edge is always tempting, and each walk costs at least d(v). If v is steady, the costs of each
# walk sum to d(v). If not, some walk takes an edge with cost + d(head) > d(tail) and so costs more.
@pb.node_claim
def steady_means_optimal(v):
    """A naive agent is optimal under every tie exactly at the steady nodes."""
    return worst_paid(v) == v.distance if steady(v) else worst_paid(v) > v.distance


@pb.recurrence
def bottleneck(v):
    """The least, over the paths from v, of the greatest edge cost."""
    return 0 if v.is_target else v.min(lambda e: max(e.cost, bottleneck(e.head)))


@pb.recurrence
def depth(v):
    """The most edges on any path from v."""
    return 0 if v.is_target else 1 + v.max(lambda e: depth(e.head))


# No edge of a cheapest path costs more than d(v). The best bottleneck path has at most depth(v) edges,
# each of cost at most bottleneck(v), and it costs at least d(v).
@pb.node_claim
def bottleneck_brackets_the_distance(v):
    """The distance lies between the bottleneck and the depth times the bottleneck."""
    return bottleneck(v) <= v.distance <= depth(v) * bottleneck(v)
