"""The naive agent, who expects to follow a cheapest path from tomorrow on.

Kleinberg and Oren, "Time-Inconsistent Planning: A Computational Problem in Behavioral Economics", 2014.
Gravin, Immorlica, Lucier and Pountourakis, "Procrastination with Variable Present Bias", 2016.
"""

import pbverify as pb


def naive(v, beta):
    return v.argmin(lambda e: e.cost + beta * e.head.distance)


@pb.recurrence
def paid(v, beta):
    return 0 if v.is_target else naive(v, beta).cost + paid(naive(v, beta).head, beta)


@pb.recurrence
def steps(v, beta):
    return 0 if v.is_target else 1 + steps(naive(v, beta).head, beta)


@pb.recurrence
def growth(v, beta):  # 1/beta to the power of her steps
    return 1 if v.is_target else growth(naive(v, beta).head, beta) / beta


@pb.node_claim
def each_step_costs_at_most_a_factor(v, beta):
    """Kleinberg and Oren: in k steps she pays at most d/beta^k."""
    return paid(v, beta) <= growth(v, beta) * v.distance


@pb.node_claim
def she_pays_at_most_a_hundredfold(v, beta):
    """False, as Kleinberg and Oren show with Akerlof's fan: no constant bounds her cost ratio."""
    return paid(v, beta) <= 100 * v.distance


@pb.recurrence
def is_downhill(v):  # no edge from here on raises the distance
    return v.all(lambda e: e.head.distance <= v.distance and is_downhill(e.head))


@pb.node_claim
def downhill_her_ratio_is_linear(v, beta):
    """Gravin et al.: where no edge raises d, in k steps she pays at most k d."""
    pb.assume(is_downhill(v))
    return paid(v, beta) <= steps(v, beta) * v.distance
