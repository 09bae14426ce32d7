"""One task, which is done now or put off for free, by agents with beta-delta preferences.

O'Donoghue and Rabin, "Doing It Now or Later", 1999. The first claim needs both agents to break ties alike.
"""

import pbverify as pb


@pb.recurrence
def is_one_task(v):  # each edge does the task, or else is the one free edge to tomorrow
    if v.is_target:
        return True
    wait = v.argmin(lambda e: e.head.is_target)
    return v.all(lambda e: e.head.is_target or (e == wait and e.cost == 0 and is_one_task(e.head)))


@pb.recurrence
def naif(v, beta):
    return v.argmin(lambda e: e.cost + beta * e.head.distance, ordered=True)


@pb.recurrence
def sophisticate(v, beta):
    return v.argmin(lambda e: e.cost + beta * paid(e.head, beta), ordered=True)


@pb.recurrence
def paid(v, beta):
    return 0 if v.is_target else sophisticate(v, beta).cost + paid(sophisticate(v, beta).head, beta)


@pb.recurrence
def days(v, agent, beta):
    return 0 if v.is_target else 1 + days(agent(v, beta).head, agent, beta)


@pb.node_claim
def the_sophisticate_finishes_no_later(v, beta):
    pb.assume(is_one_task(v))
    return days(v, sophisticate, beta) <= days(v, naif, beta)


@pb.recurrence
def best(v, delta):  # the least discounted cost
    return 0 if v.is_target else v.min(lambda e: e.cost + delta * best(e.head, delta))


@pb.recurrence
def discounted(v, beta, delta):  # that of a sophisticate's walk
    if v.is_target:
        return 0
    e = v.argmin(lambda e: e.cost + beta * delta * discounted(e.head, beta, delta))
    return e.cost + delta * discounted(e.head, beta, delta)


@pb.node_claim
def her_welfare_loss_is_bounded(v, beta, delta):
    """With discounting too, a sophisticate's cost is at most 1/beta times the best, on any graph."""
    pb.assume(delta <= 1)
    return beta * discounted(v, beta, delta) <= best(v, delta)
