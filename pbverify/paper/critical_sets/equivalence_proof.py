"""Critical node sets and their decision procedure as rules, with the proof of Proposition 4.

W is the set, and within(v) the cheapest cost from v to the target inside W.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from pbverify.paper.critical_sets import equivalence_values as values
from pbverify.paper.theorems import ANY_CONFIGURATION, WITH_ANY_FEES, Steps, given, never_quits, theorem
from pbverify.proof.grid import grid
from pbverify.proof.theorem import Theorem
from pbverify.trusted import definitions
from pbverify.trusted.constraints import EachEdge, EachNode, Lemma, OrderFact, SomeExit, definition, premise
from pbverify.trusted.definitions import COSTS, KB, REWARD, STRONGEST, VARYING, Agent, inner
from pbverify.trusted.places import Arc, Vertex
from pbverify.trusted.terms import Formula, and_, eq, implies, not_, or_

_GRID = grid(sets=("1/2,1", "1/4,1", "1/10,1", "9/10,1", "1"))
_BIAS = given("B has the bias 1, and its least member has `0 < b <= 1`.", KB >= 1)
UNBIASED = Agent("1", lambda v: 1, "1")
_theorem = partial(theorem, model="variable", biases=_BIAS, grid=_GRID)
# `linked` nodes have a path to the target inside W; `effort` is their least (first edge / b + rest).
INSIDE = definition(
    "For a node set W, `within(v)` is the cost of a cheapest path from v to t inside W, and `effort(v)` the "
    "least `c(e) + b within(w)` on an edge e from v to w. W is critical if it has s and t, and each of its "
    "nodes v but t has `effort(v) <= b r`.",
    definitions.defines("linked", lambda v: and_(v["in_w"], or_(v.target, v["has_within"]))),
    *definitions.partial_minimum("within", lambda e: e.c + e.head.within, lambda e: e.head["linked"]),
    *definitions.partial_minimum("effort", lambda e: KB * e.c + e.head.within, lambda e: e.head["linked"]),
)


def in_w(v: Vertex) -> Formula:
    return v["in_w"]


def critical_at(v: Vertex) -> Formula:
    """What the repaired definition asks of W at one node."""
    return and_(
        implies(or_(v.source, v.target), v["in_w"]),
        implies(and_(v["in_w"], inner(v)), v["has_effort"], v.effort <= REWARD),
    )


CRITICAL = premise(
    "To show that there are fees, or that the procedure says yes: W is any critical set.",
    EachNode(critical_at),
)
_IS_CRITICAL = Lemma("critical", "W meets the definition at every node", lambda v: True, critical_at)
_SAYS_YES = Lemma("yes", "the procedure keeps the source", lambda v: v.source, lambda v: v["kept"])

BARRIERS = definition(
    "The fees of W are `r + 1` on each edge that leaves W, and 0 on the others.",
    EachEdge(
        lambda e: and_(
            implies(and_(e.tail["in_w"], not_(e.head["in_w"])), eq(e.fee, REWARD + 1)),
            implies(or_(not_(e.tail["in_w"]), e.head["in_w"]), eq(e.fee, 0)),
        )
    ),
)


def procedure(*, printed: bool) -> Steps:
    """Algorithm 2. `kept` marks finite delta. As printed, delta looks at the motivating edges only."""

    def motivating(e: Arc) -> Formula:
        return and_(e.head["kept"], KB * e.c + e.head.delta <= REWARD)

    counted: Callable[[Arc], Formula] = motivating if printed else lambda e: e.head["kept"]
    yield from definition(
        "The procedure keeps t, with `delta(t) = 0`, and each node v with an edge e to a kept node w that "
        "has `c(e) + b delta(w) <= b r`. Then `delta(v)` is the least `c(e) + delta(w)` over "
        f"{'those edges' if printed else 'all edges to kept nodes'}. It says yes if it keeps s.",
        EachNode(lambda v: implies(v.target, v["kept"])),
        EachEdge(lambda e: implies(motivating(e), e.tail["kept"])),
        SomeExit(lambda v: and_(v["kept"], inner(v)), motivating),
        *definitions.partial_minimum("delta", lambda e: e.c + e.head.delta, counted),
    )


@_theorem(
    "a set gives fees", biases=_BIAS + ANY_CONFIGURATION, local_biases=("k",), reference=values.sets_with_fees
)
def set_gives_fees() -> Steps:
    yield from (*COSTS, *INSIDE, *CRITICAL, *BARRIERS, *definitions.CHEAPEST_WITH_FEES, *VARYING.walks)
    yield OrderFact("beta <= 1", lambda e: e.tail.k - 1, lambda e: [e.c, e.fee])
    yield OrderFact("beta >= b", lambda e: KB - e.tail.k, lambda e: [e.c])
    yield Lemma(
        "W is free of fees",
        "0 <= D(v), and D(v) <= within(v) on W",
        lambda v: True,
        lambda v: and_(v.D >= 0, implies(v["in_w"], v.within >= v.D)),
    )
    yield Lemma(
        "inside W", "she goes on at every node of W", lambda v: and_(in_w(v), inner(v)), VARYING.goes_on
    )
    yield Lemma("she stays", "every node she reaches is in W", VARYING.reaches, in_w, VARYING.takes)
    yield never_quits(VARYING)


VISITED = definition(
    "She visits the nodes that edges preferred by the bias `b` or `1` lead to from s.",
    *definitions.reachable("visited", lambda e: or_(STRONGEST.prefers(e), UNBIASED.prefers(e))),
)


@_theorem("fees give a set", reference=values.visits)
def fees_give_set() -> Steps:
    """Only the biases b and 1 are used, so this covers every B with those two members."""
    yield from (*WITH_ANY_FEES, *STRONGEST.choices, *UNBIASED.choices)
    yield from VISITED
    yield from premise(
        "To show that there is a set: the verifier of Proposition 3 accepts the fees for the biases `b` "
        "and `1`, that is, with the bias `b` she goes on at every node but t that she visits. The "
        "theorem 'if all are motivated' derives this from fees that motivate.",
        EachNode(lambda v: implies(and_(v["visited"], inner(v)), STRONGEST.goes_on(v))),
    )
    yield from definition(
        "The set W of some fees has t and the nodes that she visits.",
        definitions.defines("in_w", lambda v: or_(v["visited"], v.target)),
    )
    yield from INSIDE
    yield OrderFact("b > 0", lambda e: KB, lambda e: [e.fee])
    yield Lemma(
        "cheapest paths stay in W",
        "for W the nodes she can reach, within(v) <= D(v), since the bias 1 follows a cheapest path",
        in_w,
        lambda v: and_(v["linked"], v.within <= v.D),
    )
    yield _IS_CRITICAL


def _finds_a_set(*, printed: bool) -> Steps:
    yield from (*COSTS, *INSIDE, *CRITICAL, *procedure(printed=printed))
    yield Lemma(
        "no set is larger",
        "the procedure keeps every node of a critical set, with delta(v) <= within(v)",
        in_w,
        lambda v: and_(v["kept"], v.delta <= v.within),
    )
    yield _SAYS_YES


def procedure_is_complete(*, printed: bool) -> Theorem:
    reference = partial(values.sets_with_answer, printed=printed)
    return _theorem("the procedure finds a set", reference=reference)(partial(_finds_a_set, printed=printed))


def _gives_a_set(*, printed: bool) -> Steps:
    yield from (*COSTS, *procedure(printed=printed))
    yield from premise(
        "To show that its answer is a set: the procedure says yes, and W has the nodes that it keeps.",
        EachNode(_SAYS_YES.at),
        definitions.defines("in_w", lambda v: v["kept"]),
    )
    yield from INSIDE
    yield Lemma(
        "delta is attained",
        "for W the nodes it keeps, within(v) <= delta(v)",
        in_w,
        lambda v: and_(v["linked"], v.within <= v.delta),
    )
    yield _IS_CRITICAL


def procedure_is_sound(*, printed: bool) -> Theorem:
    reference = partial(values.answers, printed=printed)
    return _theorem("its answer is a set", reference=reference)(partial(_gives_a_set, printed=printed))


@_theorem("a printed set gives fees")
def printed_set_gives_fees() -> Steps:
    """The repaired procedure stands for "some fees motivate", as the four theorems above show it may."""
    yield from (*COSTS, *definitions.CHEAPEST)
    yield from premise(
        "W is critical as printed: it has s, and each of its nodes but t has an edge e to a node w of W "
        "with `c(e) + b d(w) <= b r`.",
        EachNode(lambda v: implies(v.source, v["in_w"])),
        SomeExit(
            lambda v: and_(v["in_w"], inner(v)),
            lambda e: and_(e.head["in_w"], definitions.strain(e) <= REWARD),
        ),
    )
    yield from procedure(printed=False)
    yield OrderFact("b <= 1", lambda e: KB - 1, lambda e: [e.c, e.head.d, e.tail.d - e.c - e.head.d])
    yield _SAYS_YES
