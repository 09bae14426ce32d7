"""A naive agent who adds a share of what she has spent to the reward.

Kleinberg, Oren and Raghavan, "Planning with Multiple Biases", 2017.
"""

import pbverify as pb


@pb.recurrence
def spent(v):
    return 0 if v.is_source else spent(v.arrival.tail) + v.arrival.cost


def swayed(v, beta, reward, share):
    def felt(e):
        return e.cost + beta * e.head.distance

    e = v.argmin(felt)
    return e if felt(e) <= beta * (reward + share * spent(v)) else None


@pb.walk_claim(swayed)
def she_spends_at_most_ten_rewards(v, reward, share):
    """False: each step makes the next one look more worthwhile."""
    pb.assume(share <= 1)
    return spent(v) <= 10 * reward


@pb.recurrence
def allowance(v, beta, reward, share):  # it grows by the factor 1 + beta * share at each step
    if v.is_source:
        return 0
    return (1 + beta * share) * allowance(v.arrival.tail, beta, reward, share) + beta * reward


@pb.walk_claim(swayed)
def her_spending_grows_at_most_exponentially(v, beta, reward, share):
    return spent(v) <= allowance(v, beta, reward, share)
