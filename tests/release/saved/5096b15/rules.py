"""A user's rules as written for commit 5096b15. The first is true, and the other two are false."""

import pbverify as pb


@pb.recurrence
def longest(v):
    return 0 if v.is_target else v.max(lambda e: e.cost + longest(e.head))


@pb.node_claim
def the_longest_way_is_no_shorter(v):
    return longest(v) >= v.distance


@pb.node_claim
def no_ties(v):
    return v.is_target or v.argmin(lambda e: e.cost + e.head.distance).cost == v.cheapest.cost


@pb.edge_variant(factor=1, biases="1/4,1")
def no_tolls(e):
    return 0
