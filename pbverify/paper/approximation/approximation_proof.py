"""The approximation algorithms as rules, with the invariants that prove their guarantee.

P is the minmax path, and peak(v) the dearest edge on the cheapest-path tree's way from v back to P.
"""

from __future__ import annotations

from pbverify.algorithms.approx import toll_rate
from pbverify.model.bias import Model
from pbverify.proof.definitions import (
    ANY_FEES,
    BOUND,
    CHEAPEST,
    CHEAPEST_WITH_FEES,
    COSTS,
    KB,
    MINMAX,
    REWARD,
    STRONGEST,
    VARYING,
    Agent,
    inner,
    is_max,
    path,
    strain,
)
from pbverify.proof.grid import grid
from pbverify.proof.language import (
    EachEdge,
    EachNode,
    Given,
    Lemma,
    OneExit,
    OrderFact,
    Rules,
    SomeExit,
    Theorem,
)
from pbverify.proof.places import Arc
from pbverify.smt.terms import Formula, Term, and_, eq, implies, not_, or_, real

K = real("k")  # 1/beta for the one uncertain bias
KMIN = real("kmin")  # 1/max B
MU = real("mu")

MINMAX_PATH: Rules = (*path("on_p", "in_p"), EachEdge(lambda e: implies(e["in_p"], strain(e) <= BOUND)))

TREE: Rules = (
    SomeExit(inner, lambda e: e["in_tree"]),
    OneExit("in_tree"),
    EachEdge(lambda e: implies(e["in_tree"], eq(e.tail.d, e.c + e.head.d))),
)

PEAK: Rules = (
    EachEdge(lambda e: implies(and_(e["in_tree"], e.head["on_p"]), eq(e.tail.peak, e.c))),
    EachEdge(
        lambda e: implies(and_(e["in_tree"], not_(e.head["on_p"])), is_max(e.tail.peak, e.c, e.head.peak))
    ),
)


def fees(e: Arc, toll: Term) -> Formula:
    """Algorithm 1: `toll` where the tree leaves P, and more than the reward on an edge in neither."""
    usable = or_(e["in_p"], e["in_tree"])
    leaves = and_(e["in_tree"], e.tail["on_p"], not_(e.head["on_p"]))
    return and_(
        implies(not_(usable), eq(e.fee, REWARD + 1)),
        implies(leaves, eq(e.fee, toll)),
        implies(and_(usable, not_(leaves)), eq(e.fee, 0)),
    )


FEES = EachEdge(lambda e: fees(e, MU * e.tail.peak))
PROMISE = Given(eq(REWARD, (1 + MU) * BOUND))


def upper_bound(model: Model, *, sharp: bool) -> Theorem:
    """The fees motivate at (1 + mu) * alpha/b."""
    biases: Rules
    if model == "uncertain":
        agent, top = Agent("u", lambda v: K), K
        biases = (Given(and_(K >= 1, K <= KB, eq(MU * KB, KB - 1) if sharp else eq(MU, 1))),)
    else:
        agent, top = VARYING, KB
        biases = (
            Given(and_(KMIN >= 1, eq(MU * KMIN, KB - 1 if sharp else KB))),
            EachNode(lambda v: and_(v.k >= KMIN, v.k <= KB)),
        )
    rules = (*COSTS, *CHEAPEST, *MINMAX, *MINMAX_PATH, *TREE, *PEAK, FEES, PROMISE, *CHEAPEST_WITH_FEES)
    return Theorem(
        "upper bound",
        model,
        biases,
        rules + agent.walks,
        Lemma("motivated", "she goes on at every node she can reach", agent.decides_at, agent.goes_on),
        grid(
            lambda members: [
                {"mu": toll_rate(members, model, sharp=sharp), "k": 1 / bias}
                for bias in (members.endpoints if model == "uncertain" else [members.min])
            ]
        ),
        _invariants(agent, top),
        _order_facts(agent, top),
        ("k",) if model == "variable" else (),
    )


def _invariants(agent: Agent, top: Term) -> tuple[Lemma, ...]:
    """`top` is K, the largest 1/beta that she can have."""
    return (
        Lemma(
            "signs",
            "d(v), D(v) and peak(v) are at least 0",
            lambda v: True,
            lambda v: and_(v.d >= 0, v.D >= 0, implies(inner(v), v.peak >= 0)),
        ),
        Lemma(
            "tolls are affordable",
            "D(v) <= (1 + mu) d(v), with mu peak(v) to spare off the minmax path P",
            inner,
            lambda v: and_((1 + MU) * v.d >= v.D, or_(v["on_p"], v.D + MU * v.peak <= (1 + MU) * v.d)),
        ),
        Lemma(
            "on the path",
            "she goes on at every node of P",
            lambda v: and_(v["on_p"], inner(v)),
            agent.goes_on,
        ),
        Lemma(
            "off the path",
            "(K - 1) peak(v) + D(v) <= r at each node off P that she can reach, for K her largest 1/beta",
            lambda v: and_(agent.decides_at(v), not_(v["on_p"])),
            lambda v: (top - 1) * v.peak + v.D <= REWARD,
            agent.takes,
        ),
    )


def _order_facts(agent: Agent, top: Term) -> tuple[OrderFact, ...]:
    return (
        OrderFact(
            "mu >= 0",
            lambda e: MU,
            lambda e: [
                e.c,
                e.head.d,
                e.tail.peak,
                e.tail.d - e.c - e.head.d,
                e.tail.peak - e.c,
                e.tail.peak - e.head.peak,
                e.head.peak,
                BOUND - e.head.d,
            ],
        ),
        OrderFact("beta <= 1", lambda e: agent.k(e.tail) - 1, lambda e: [e.c, e.fee]),
        OrderFact("beta > 0", lambda e: agent.k(e.tail), lambda e: [e.fee, e.fee - MU * e.tail.peak]),
        OrderFact("beta >= b", lambda e: KB - agent.k(e.tail), lambda e: [e.c]),
        OrderFact("K >= 1", lambda e: top - 1, lambda e: [e.tail.peak - e.c, e.tail.peak - e.head.peak]),
        OrderFact("mu/beta >= K - 1", lambda e: MU * agent.k(e.tail) - top + 1, lambda e: [e.tail.peak]),
    )


LOWER_BOUND = Theorem(
    "lower bound",
    "uncertain",
    (Given(KB >= 1),),
    (*COSTS, *ANY_FEES, *CHEAPEST, *MINMAX, *CHEAPEST_WITH_FEES, *STRONGEST.walks, STRONGEST.motivated),
    Lemma(
        "no fees do better",
        "any fees that motivate the bias b need r >= alpha/b",
        lambda v: v.source,
        lambda v: REWARD >= BOUND,
    ),
    grid(),
    (
        Lemma("fees only add", "d(v) <= D(v)", lambda v: True, lambda v: v.d <= v.D),
        Lemma(
            "her walk is bearable",
            "from each node she reaches, some path has d_b(e) <= b r on every edge",
            STRONGEST.reaches,
            lambda v: v.minmax <= REWARD,
        ),
    ),
    (OrderFact("b > 0", lambda e: KB, lambda e: [e.fee]),),
)
