"""Proposition 1 as rules.

Take any bias beta in B and any walk of hers. For each edge e of the walk the rules construct beta_e, and the
proof shows that it is min(B_e and B), so that it is in B'. The largest of those, beta*, takes the same walk
and needs at least as much. In reciprocals: k is for beta and kstar for beta*. At the tail of e, `low` is for
the bias from which e can win, `own` for beta_e, and `least` for the largest beta_e from there on. If a
smaller member of B than beta_e preferred e, the tail would be `undercut`, with `rival` for that member.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

from pbverify.model.agent import simulate
from pbverify.model.envelope import critical_biases, preference_intervals
from pbverify.model.instance import Instance
from pbverify.model.verifiers import required_reward
from pbverify.paper.cross_checks.by_definition import ByDefinition
from pbverify.paper.cross_checks.valuations import (
    Fields,
    agent_fields,
    choices,
    decisions,
    marks,
    motivating_fees,
    valuation,
)
from pbverify.proof.grid import grid
from pbverify.proof.theorem import Theorem, Valuation
from pbverify.trusted.constraints import (
    EachEdge,
    EachNode,
    Given,
    Lemma,
    OrderFact,
    SomeExit,
    definition,
    premise,
)
from pbverify.trusted.definitions import (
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
from pbverify.trusted.places import Arc, Vertex
from pbverify.trusted.terms import Formula, Term, and_, boolean, eq, implies, not_, real

K, KSTAR, KMIN = real("k"), real("kstar"), real("kmin")
STAR_LISTED = boolean("star_listed")  # beta* is in B'

AGENT = Agent("u", lambda v: K)
OWN = Agent("own", lambda v: v.own, "beta_e")
STAR = Agent("star", lambda v: KSTAR, "beta*")
WEAKEST = Agent("weakest", lambda v: KMIN, "max B")


def on_walk(v: Vertex) -> Formula:
    return and_(v["on_walk"], inner(v))


def saving(e: Arc) -> Term:
    """How much less is paid on e than on her own edge from the same node."""
    return e.tail.first - paid(e)


def lead(e: Arc, k: Term) -> Term:
    """How much better e looks than her own edge from the same node, at the bias 1/k."""
    return k * saving(e) + e.tail.rest - e.head.D


def is_least_chooser(v: Vertex) -> Formula:
    """beta_e exists and prefers e, and no smaller member of B does."""
    return and_(v.low >= K, eq(OWN.needs(v), v.own * v.first + v.rest), not_(v["undercut"]))


def ordered(order: str, gap: Callable[[Arc], Term], *, strict: bool = False) -> OrderFact:
    """`gap` is a difference of reciprocals, which is positive or 0 if two biases are in this `order`."""
    return OrderFact(
        f"if {order}, their reciprocals are in the opposite order",
        gap,
        lambda e: [saving(e)],
        "strict" if strict else "weak",
    )


WALK = premise(
    "Her walk is any path from s to t whose edges the bias `beta` prefers.",
    *path("on_walk", "step"),
    EachEdge(lambda e: implies(e["step"], AGENT.prefers(e))),
)

LOW = definition(
    "For an edge e of her walk, `low(e)` is the greatest of b and the biases at which e looks as good as an "
    "edge from the same node on which less is paid.",
    EachEdge(lambda e: implies(e["step"], eq(saving(e), 0), eq(e.tail.rest, e.head.D))),
    EachNode(lambda v: implies(on_walk(v), v.low <= KB)),
    EachEdge(lambda e: implies(and_(on_walk(e.tail), saving(e) > 0), lead(e, e.tail.low) <= 0)),
    SomeExit(
        lambda v: and_(on_walk(v), v.low < KB), lambda e: and_(saving(e) > 0, eq(lead(e, e.tail.low), 0))
    ),
)

# Of B the rules know two members: beta, and the rival if there is one.
MEMBERS = definition(
    "If the closed set B has members from `low(e)` on, `beta_e` is the least of them.",
    EachNode(lambda v: implies(and_(on_walk(v), v.low >= K), v.own <= v.low, v.own >= K)),
    EachNode(lambda v: implies(and_(on_walk(v), v["undercut"], v.low >= v.rival), v.own >= v.rival)),
)

LARGEST = definition(
    "`beta*` is the greatest `beta_e` on her walk.",
    EachEdge(lambda e: implies(and_(e["step"], e.head.target), eq(e.tail.least, e.tail.own))),
    EachEdge(
        lambda e: implies(and_(e["step"], inner(e.head)), is_max(-e.tail.least, -e.tail.own, -e.head.least))
    ),
    EachNode(lambda v: implies(v.source, eq(KSTAR, v.least))),
)

B_PRIME = definition(
    "B' has the least member of B that prefers e, for each edge e that has one. So it has a `beta_e` that "
    "prefers e, unless a smaller member of B prefers e too.",
    EachNode(lambda v: implies(v["undercut"], v.rival <= KB, v.rival > v.own)),
    EachEdge(lambda e: implies(e.tail["undercut"], lead(e, e.tail.rival) <= 0)),
    EachNode(lambda v: implies(and_(on_walk(v), is_least_chooser(v), eq(KSTAR, v.own)), STAR_LISTED)),
)

MOTIVATED = premise(
    "The fees motivate each bias in B'. This is used for `beta*` only.",
    EachNode(lambda v: implies(and_(STAR_LISTED, STAR.decides_at(v)), STAR.goes_on(v))),
)


def _walks(instance: Instance) -> Iterator[Valuation]:
    """The fields' real values for each telling bias and each walk of hers."""
    graph, biases = instance.graph, instance.biases
    zero = dict.fromkeys(graph.nodes, Fraction(0))
    for model, reward in motivating_fees(instance, "uncertain"):
        fees = model.instance.fees
        intervals, choosers = preference_intervals(graph, fees=fees), model.choosers()
        listed = critical_biases(graph, biases, fees=fees)
        telling = model.telling(model.inner)
        for bias, walk in choices((x, way) for x in telling for way in simulate(graph, x, fees=fees).walks()):
            steps = list(pairwise(walk))
            own = dict.fromkeys(graph.nodes, model.b) | {v: choosers[v, w][0] for v, w in steps}
            star = max(own.values())
            nodes: Fields = {
                "on_walk": marks(graph.nodes, walk),
                "first": zero | {v: model.cost[v, w] for v, w in steps},
                "rest": zero | {v: model.distance[w] for v, w in steps},
                "low": zero | {v: 1 / max(model.b, intervals[v, w][0]) for v, w in steps},
                "own": {v: 1 / member for v, member in own.items()},
                "undercut": marks(graph.nodes, ()),
                "rival": zero,
                "least": zero | {v: 1 / max(own[w] for w in walk[i:]) for i, v in enumerate(walk)},
            }
            nodes |= agent_fields("u", model, bias) | agent_fields("own", model, own)
            nodes |= agent_fields("star", model, star)
            constants = {"k": 1 / bias, "kstar": 1 / star, "star_listed": star in listed}
            yield valuation(model, reward, nodes, {"step": marks(graph.edges, steps)}, walk[:-1], **constants)


def _members(instance: Instance) -> Iterator[Valuation]:
    """The fields' real values for each telling bias, at the reward that the two ends of B need."""
    model, biases = ByDefinition(replace(instance, fees={})), instance.biases
    reward = required_reward(instance.graph, [biases.min, biases.max])
    ends = agent_fields("b", model, biases.min) | agent_fields("weakest", model, biases.max)
    for bias in choices(model.telling(model.inner)):
        her = ends | agent_fields("u", model, bias)
        yield valuation(model, reward, her, {}, decisions("u", model, her), k=1 / bias, kmin=1 / biases.max)


SUFFICIENCY = Theorem(
    "B' suffices",
    "uncertain",
    premise("`beta` is any member of B, so `b <= beta <= 1`.", Given(and_(K >= 1, K <= KB))),
    (
        *COSTS,
        *ANY_FEES,
        *CHEAPEST_WITH_FEES,
        *AGENT.choices,
        *WALK,
        *LOW,
        *MEMBERS,
        *OWN.choices,
        *LARGEST,
        *B_PRIME,
        *STAR.walks,
        *MOTIVATED,
    ),
    Lemma("motivated", "she goes on at every node of her walk", on_walk, AGENT.goes_on),
    grid(lambda biases: [{"k": 1 / x, "kstar": 1 / y} for x in biases.endpoints for y in biases.endpoints]),
    (
        Lemma(
            "min(B_e and B)",
            "for each edge e of her walk, beta_e is the least member of B that prefers e, and at most beta",
            on_walk,
            lambda v: and_(is_least_chooser(v), v.own >= K),
        ),
        Lemma(
            "a member of B'",
            "the largest beta_e on the rest of her walk is in B', and at most beta",
            on_walk,
            lambda v: and_(implies(eq(KSTAR, v.least), STAR_LISTED), v.least >= K, v.least <= v.own),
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
        OrderFact("beta > 0", lambda e: K, lambda e: [saving(e)]),
        ordered("beta < low(e)", lambda e: K - e.tail.low, strict=True),
        ordered("a rival < low(e)", lambda e: e.tail.rival - e.tail.low, strict=True),
        ordered("low(e) <= beta_e", lambda e: e.tail.low - e.tail.own),
        ordered("beta_e <= beta", lambda e: e.tail.own - K),
        ordered("beta_e <= beta*", lambda e: e.tail.own - KSTAR),
        OrderFact(
            "if beta* <= beta, then 1/beta* - 1/beta >= 0",
            lambda e: KSTAR - K,
            lambda e: [paid(e), saving(e)],
        ),
    ),
    ("low", "own", "rival"),
    _walks,
)

ENDPOINTS_SUFFICE = Theorem(
    "the ends suffice",
    "uncertain",
    premise("B is an interval, and `beta` any member of it.", Given(and_(KMIN >= 1, KMIN <= K, K <= KB))),
    (
        *COSTS,
        *premise("There are no fees.", EachEdge(lambda e: eq(e.fee, 0))),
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
    reference=_members,
)
