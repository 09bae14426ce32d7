"""Proposition 1 as rules.

Take any bias beta in B and any walk of hers, continued to the target. Each edge e of the walk puts
beta_e = min(B_e and B) into B'. The largest of those, beta*, takes the same walk and needs at least as much.
In reciprocals: k for beta, `own` at the edge's tail for beta_e, `least` for the least `own` from a node on,
and kstar for beta*.
"""

from __future__ import annotations

from pbverify.proof.definitions import (
    ANY_FEES,
    CHEAPEST_WITH_FEES,
    COSTS,
    KB,
    STRONGEST,
    Agent,
    inner,
    is_max,
    paid,
    path,
)
from pbverify.proof.grid import grid
from pbverify.proof.language import EachEdge, EachNode, Given, Lemma, OrderFact, Rules, SomeExit, Theorem
from pbverify.proof.places import Vertex
from pbverify.smt.terms import Formula, and_, boolean, eq, implies, real

K, KSTAR, KMIN = real("k"), real("kstar"), real("kmin")
STAR_LISTED = boolean("star_listed")  # beta* is in B'

AGENT = Agent("u", lambda v: K)
OWN = Agent("own", lambda v: v.own)
STAR = Agent("star", lambda v: KSTAR)
WEAKEST = Agent("weakest", lambda v: KMIN)


def on_walk(v: Vertex) -> Formula:
    return and_(v["on_walk"], inner(v))


WALK: Rules = (*path("on_walk", "step"), EachEdge(lambda e: implies(e["step"], AGENT.prefers(e))))

# beta_e lies in B_e, and it is no larger than beta, which lies in both B_e and B.
MEMBERS = EachEdge(lambda e: implies(e["step"], OWN.prefers(e), e.tail.own >= K))

LARGEST: Rules = (
    EachEdge(lambda e: implies(and_(e["step"], e.head.target), eq(e.tail.least, e.tail.own))),
    EachEdge(
        lambda e: implies(and_(e["step"], inner(e.head)), is_max(-e.tail.least, -e.tail.own, -e.head.least))
    ),
    EachNode(lambda v: implies(v.source, eq(KSTAR, v.least))),
)

# `listed` says that `least` is in B': each beta_e is, and so is a number equal to a member.
LISTED: Rules = (
    EachNode(lambda v: implies(and_(on_walk(v), eq(v.least, v.own)), v["listed"])),
    EachEdge(lambda e: implies(and_(e.head["listed"], eq(e.tail.least, e.head.least)), e.tail["listed"])),
    EachNode(lambda v: implies(and_(v["listed"], eq(KSTAR, v.least)), STAR_LISTED)),
)

# `first` names what is paid on one edge that beta* prefers, so that an order fact can speak of it.
RIVAL = SomeExit(inner, lambda e: and_(STAR.prefers(e), eq(e.tail.first, paid(e))))

SUFFICIENCY = Theorem(
    "B' suffices",
    "uncertain",
    (Given(K >= 1),),
    (
        *COSTS,
        *ANY_FEES,
        *CHEAPEST_WITH_FEES,
        *AGENT.choices,
        *OWN.choices,
        *WALK,
        MEMBERS,
        *LARGEST,
        *LISTED,
        *STAR.walks,
        RIVAL,
        EachNode(lambda v: implies(and_(STAR_LISTED, STAR.decides_at(v)), STAR.goes_on(v))),
    ),
    Lemma("motivated", "she goes on at every node of her walk", on_walk, AGENT.goes_on),
    grid(lambda biases: [{"k": 1 / x, "kstar": 1 / y} for x in biases.endpoints for y in biases.endpoints]),
    (
        Lemma(
            "a member of B'",
            "the largest beta_e on the rest of her walk is in B', and at most beta",
            on_walk,
            lambda v: and_(v["listed"], v.least >= K, v.least <= v.own),
        ),
        Lemma(
            "between",
            "beta*, the largest beta_e on her whole walk, has beta_e <= beta* <= beta at each of its edges",
            on_walk,
            lambda v: and_(STAR_LISTED, KSTAR >= K, v.least >= KSTAR),
            lambda e: e["step"],
        ),
        Lemma(
            "the same walk",
            "beta* reaches every node of her walk, because each B_e is an interval",
            lambda v: v["on_walk"],
            STAR.reaches,
            lambda e: e["step"],
        ),
    ),
    (
        OrderFact(
            "if beta* <= beta, then 1/beta* - 1/beta >= 0",
            lambda e: KSTAR - K,
            lambda e: [paid(e), paid(e) - e.tail.first],
            lambda e: KSTAR >= K,
        ),
        OrderFact(
            "if beta_e <= beta*, then 1/beta_e - 1/beta* >= 0",
            lambda e: e.tail.own - KSTAR,
            lambda e: [paid(e) - e.tail.first],
            lambda e: e.tail.own >= KSTAR,
        ),
    ),
    ("own",),
)

ENDPOINTS_SUFFICE = Theorem(
    "the ends suffice",
    "uncertain",
    (Given(and_(KMIN >= 1, KMIN <= K, K <= KB)),),
    (
        *COSTS,
        EachEdge(lambda e: eq(e.fee, 0)),
        *CHEAPEST_WITH_FEES,
        *(rule for end in (STRONGEST, WEAKEST) for rule in (*end.walks, end.motivated)),
        *AGENT.walks,
    ),
    Lemma("motivated", "she goes on at every node she can reach", AGENT.decides_at, AGENT.goes_on),
    grid(
        lambda biases: [{"k": 2 / (biases.min + biases.max)}],
        sets=("1/4..3/4", "1/2..1", "1/10..9/10", "1/10..3/10"),
    ),
    order_facts=(OrderFact("beta >= b", lambda e: KB - K, lambda e: [paid(e)]),),
)
