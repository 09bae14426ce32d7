"""Proposition 3 as rules, with a theorem for each direction."""

from __future__ import annotations

from pbverify.paper.variable_bias import verifier_values as values
from pbverify.proof.grid import grid
from pbverify.proof.theorem import Theorem
from pbverify.trusted.constraints import (
    EachEdge,
    EachNode,
    Lemma,
    OneExit,
    OrderFact,
    SomeEntry,
    definition,
    premise,
)
from pbverify.trusted.definitions import (
    ANY_FEES,
    CHEAPEST_WITH_FEES,
    COSTS,
    KB,
    STRONGEST,
    VARYING,
    Agent,
    inner,
    paid,
    reachable,
)
from pbverify.trusted.terms import and_, eq, implies, not_

COMMON = (*COSTS, *ANY_FEES, *CHEAPEST_WITH_FEES, *STRONGEST.choices, *VARYING.walks)
_CHOOSER = Agent("chooser", lambda v: v.chosen, "chosen(v)")

ANY_CONFIGURATION = premise(
    "`beta(v)` is any member of B at each node v, so `b <= beta(v) <= 1`.",
    EachNode(lambda v: and_(v.k >= 1, v.k <= KB)),
)

EDGES_OF_B = definition(
    "E' has the edges that some bias in B prefers, and so those that `beta(v)` prefers.",
    EachEdge(lambda e: implies(VARYING.prefers(e), e["in_e"])),
)

ACCEPTS_ONLY_MOTIVATING = Theorem(
    "if it accepts",
    "variable",
    ANY_CONFIGURATION,
    (
        *COMMON,
        *EDGES_OF_B,
        *definition(
            "V' has the nodes that a path of edges in E' leads to from s.",
            *reachable("in_v", lambda e: e["in_e"]),
        ),
        *premise(
            "To show that the fees motivate: the verifier accepts, that is, with the bias `b` she goes on at "
            "every node of V' but t.",
            EachNode(lambda v: implies(and_(v["in_v"], inner(v)), STRONGEST.goes_on(v))),
        ),
    ),
    Lemma("motivated", "she goes on at every node she can reach", VARYING.decides_at, VARYING.goes_on),
    grid(),
    (
        Lemma(
            "V' covers her",
            "each node she reaches is in V'",
            VARYING.reaches,
            lambda v: v["in_v"],
            VARYING.takes,
        ),
    ),
    (OrderFact("beta >= b", lambda e: KB - e.tail.k, lambda e: [paid(e)]),),
    ("k",),
    values.accepted,
)

ACCEPTS_ALL_MOTIVATING = Theorem(
    "if all are motivated",
    "variable",
    premise(
        "`chosen(v)` is a member of B at each node v, so `b <= chosen(v) <= 1`.",
        EachNode(lambda v: and_(v.chosen >= 1, v.chosen <= KB)),
    ),
    (
        *COMMON,
        *_CHOOSER.choices,
        *premise(
            "The probe is any node of V', that is, the end of a trail: a path from s on which each edge is "
            "preferred by a member of B, the `chosen(v)` of its tail v.",
            SomeEntry(lambda v: and_(v["trail"], not_(v.source)), lambda e: e["step"]),
            OneExit("step"),
            EachEdge(
                lambda e: implies(e["step"], e.tail["trail"], not_(e.tail["probe"]), _CHOOSER.prefers(e))
            ),
            EachNode(lambda v: implies(v["probe"], v["trail"])),
        ),
        *premise(
            "To show that the verifier accepts: the fees motivate every bias configuration. This is used for "
            "the one with `beta(v) = b` at the probe and `beta(v) = chosen(v)` elsewhere.",
            EachNode(lambda v: implies(v["probe"], eq(v.k, KB))),
            EachNode(lambda v: implies(not_(v["probe"]), eq(v.k, v.chosen))),
            VARYING.motivated,
        ),
    ),
    Lemma(
        "accepted",
        "the bias b goes on at the probed node of V'",
        lambda v: and_(v["probe"], inner(v)),
        STRONGEST.goes_on,
    ),
    grid(),
    (
        Lemma(
            "she follows the trail",
            "with the bias that prefers each edge of an E' path, she reaches all its nodes",
            lambda v: v["trail"],
            VARYING.reaches,
            lambda e: e["step"],
        ),
    ),
    (
        OrderFact(
            "her bias is the chosen one",
            lambda e: e.tail.k - e.tail.chosen,
            lambda e: [paid(e)],
        ),
        OrderFact(
            "the chosen bias is hers",
            lambda e: e.tail.chosen - e.tail.k,
            lambda e: [paid(e)],
        ),
        OrderFact(
            "at the probe her bias is b",
            lambda e: e.tail.k - KB,
            lambda e: [paid(e)],
        ),
    ),
    ("k", "chosen"),
    values.trails,
)

THEOREMS = (ACCEPTS_ONLY_MOTIVATING, ACCEPTS_ALL_MOTIVATING)
