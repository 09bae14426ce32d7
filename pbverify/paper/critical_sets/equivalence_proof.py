"""Critical node sets and their decision procedure as rules, with the proof of Proposition 4.

W is the set, and within(v) the cheapest cost from v to the target inside W.
"""

from __future__ import annotations

from collections.abc import Callable

from pbverify.proof.definitions import (
    ANY_FEES,
    CHEAPEST,
    CHEAPEST_WITH_FEES,
    COSTS,
    KB,
    REWARD,
    STRONGEST,
    VARYING,
    Agent,
    defines,
    inner,
    partial_minimum,
    reachable,
    strain,
)
from pbverify.proof.grid import grid
from pbverify.proof.language import EachEdge, EachNode, Given, Lemma, OrderFact, Rules, SomeExit, Theorem
from pbverify.proof.places import Arc, Vertex
from pbverify.smt.terms import Formula, and_, eq, implies, not_, or_

_GRID = grid(sets=("1/2,1", "1/4,1", "1/10,1", "9/10,1", "1"))
_BIAS: Rules = (Given(KB >= 1),)
UNBIASED = Agent("1", lambda v: 1)

# `linked` nodes have a path to the target inside W; `effort` is their least (first edge / b + rest).
INSIDE: Rules = (
    defines("linked", lambda v: and_(v["in_w"], or_(v.target, v["has_within"]))),
    *partial_minimum("within", lambda e: e.c + e.head.within, lambda e: e.head["linked"]),
    *partial_minimum("effort", lambda e: KB * e.c + e.head.within, lambda e: e.head["linked"]),
)


def critical_at(v: Vertex) -> Formula:
    """What the repaired definition asks of W at one node."""
    return and_(
        implies(or_(v.source, v.target), v["in_w"]),
        implies(and_(v["in_w"], inner(v)), v["has_effort"], v.effort <= REWARD),
    )


CRITICAL = EachNode(critical_at)
_IS_CRITICAL = Lemma("critical", "W meets the definition at every node", lambda v: True, critical_at)
_SAYS_YES = Lemma("yes", "the procedure keeps the source", lambda v: v.source, lambda v: v["kept"])

BARRIERS = EachEdge(
    lambda e: and_(
        implies(and_(e.tail["in_w"], not_(e.head["in_w"])), eq(e.fee, REWARD + 1)),
        implies(or_(not_(e.tail["in_w"]), e.head["in_w"]), eq(e.fee, 0)),
    )
)


def procedure(*, printed: bool) -> Rules:
    """Algorithm 2. `kept` marks finite delta. As printed, delta looks at the motivating edges only."""

    def motivating(e: Arc) -> Formula:
        return and_(e.head["kept"], KB * e.c + e.head.delta <= REWARD)

    counted: Callable[[Arc], Formula] = motivating if printed else lambda e: e.head["kept"]
    return (
        EachNode(lambda v: implies(v.target, v["kept"])),
        EachEdge(lambda e: implies(motivating(e), e.tail["kept"])),
        SomeExit(lambda v: and_(v["kept"], inner(v)), motivating),
        *partial_minimum("delta", lambda e: e.c + e.head.delta, counted),
    )


SET_GIVES_FEES = Theorem(
    "a set gives fees",
    "variable",
    (*_BIAS, EachNode(lambda v: and_(v.k >= 1, v.k <= KB))),
    (*COSTS, *INSIDE, CRITICAL, BARRIERS, *CHEAPEST_WITH_FEES, *VARYING.walks),
    Lemma("motivated", "she goes on at every node she can reach", VARYING.decides_at, VARYING.goes_on),
    _GRID,
    (
        Lemma(
            "W is free of fees",
            "0 <= D(v), and D(v) <= within(v) on W",
            lambda v: True,
            lambda v: and_(v.D >= 0, implies(v["in_w"], v.within >= v.D)),
        ),
        Lemma(
            "inside W", "she goes on at every node of W", lambda v: and_(v["in_w"], inner(v)), VARYING.goes_on
        ),
        Lemma(
            "she stays",
            "every node she reaches is in W",
            VARYING.reaches,
            lambda v: v["in_w"],
            VARYING.takes,
        ),
    ),
    (
        OrderFact("beta <= 1", lambda e: e.tail.k - 1, lambda e: [e.c, e.fee]),
        OrderFact("beta >= b", lambda e: KB - e.tail.k, lambda e: [e.c]),
    ),
    ("k",),
)

# Only the biases b and 1 are used, so this covers every B with those two members.
VISITED = reachable("visited", lambda e: or_(STRONGEST.prefers(e), UNBIASED.prefers(e)))

FEES_GIVE_SET = Theorem(
    "fees give a set",
    "variable",
    _BIAS,
    (
        *COSTS,
        *ANY_FEES,
        *CHEAPEST_WITH_FEES,
        *STRONGEST.choices,
        *UNBIASED.choices,
        *VISITED,
        EachNode(lambda v: implies(and_(v["visited"], inner(v)), STRONGEST.goes_on(v))),
        defines("in_w", lambda v: or_(v["visited"], v.target)),
        *INSIDE,
    ),
    _IS_CRITICAL,
    _GRID,
    (
        Lemma(
            "cheapest paths stay in W",
            "for W the nodes she can reach, within(v) <= D(v), since the bias 1 follows a cheapest path",
            lambda v: v["in_w"],
            lambda v: and_(v["linked"], v.within <= v.D),
        ),
    ),
    (OrderFact("b > 0", lambda e: KB, lambda e: [e.fee]),),
)


def procedure_is_complete(*, printed: bool) -> Theorem:
    invariant = Lemma(
        "no set is larger",
        "the procedure keeps every node of a critical set, with delta(v) <= within(v)",
        lambda v: v["in_w"],
        lambda v: and_(v["kept"], v.delta <= v.within),
    )
    rules = (*COSTS, *INSIDE, CRITICAL, *procedure(printed=printed))
    return Theorem("the procedure finds a set", "variable", _BIAS, rules, _SAYS_YES, _GRID, (invariant,))


def procedure_is_sound(*, printed: bool) -> Theorem:
    invariant = Lemma(
        "delta is attained",
        "for W the nodes it keeps, within(v) <= delta(v)",
        lambda v: v["in_w"],
        lambda v: and_(v["linked"], v.within <= v.delta),
    )
    answer = (EachNode(_SAYS_YES.at), defines("in_w", lambda v: v["kept"]))
    rules = (*COSTS, *procedure(printed=printed), *answer, *INSIDE)
    return Theorem("its answer is a set", "variable", _BIAS, rules, _IS_CRITICAL, _GRID, (invariant,))


# The repaired procedure stands for "some fees motivate", as the four theorems above show it may.
PRINTED_SET_GIVES_FEES = Theorem(
    "a printed set gives fees",
    "variable",
    _BIAS,
    (
        *COSTS,
        *CHEAPEST,
        EachNode(lambda v: implies(v.source, v["in_w"])),
        SomeExit(lambda v: and_(v["in_w"], inner(v)), lambda e: and_(e.head["in_w"], strain(e) <= REWARD)),
        *procedure(printed=False),
    ),
    _SAYS_YES,
    _GRID,
    order_facts=(
        OrderFact("b <= 1", lambda e: KB - 1, lambda e: [e.c, e.head.d, e.tail.d - e.c - e.head.d]),
    ),
)
