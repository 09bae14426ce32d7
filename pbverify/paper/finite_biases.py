"""Proposition 1: the finite set B' stands for all of B. The ends of B's intervals do not.

Take any bias beta in B and any walk of hers. For each edge e of the walk the rules construct beta_e, and the
proof shows that it is min(B_e and B), so that it is in B'. The largest of those, beta*, takes the same walk
and needs at least as much. In reciprocals: k is for beta and kstar for beta*. At the tail of e, `low` is for
the bias from which e can win, `own` for beta_e, and `least` for the largest beta_e from there on. If a
smaller member of B than beta_e preferred e, the tail would be `undercut`, with `rival` for that member.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import pairwise
from typing import Literal

from pbverify.claims import Counterexample
from pbverify.engines.bounded import Bounded
from pbverify.engines.sample import Sample
from pbverify.families.hard import merges
from pbverify.model.agent import simulate
from pbverify.model.bias import BiasSet
from pbverify.model.envelope import critical_biases, preference_intervals
from pbverify.model.graph import TaskGraph
from pbverify.model.instance import Instance
from pbverify.model.numbers import greatest
from pbverify.model.verifiers import required_reward
from pbverify.paper.cross_checks import public_functions as checks
from pbverify.paper.cross_checks.by_definition import ByDefinition
from pbverify.paper.cross_checks.methods import AuditedInduction, searches, too_little, try_the_kernel
from pbverify.paper.cross_checks.valuations import Fields, choices, marks, motivating_fees
from pbverify.paper.index import stated
from pbverify.paper.quitting import quitting
from pbverify.paper.theorems import WITH_ANY_FEES, Steps, given, never_quits, on_paid, theorem
from pbverify.proof.grid import grid
from pbverify.proof.theorem import Valuation
from pbverify.trusted import definitions
from pbverify.trusted.constraints import EachEdge, EachNode, Lemma, OrderFact, SomeExit, definition, premise
from pbverify.trusted.definitions import CHEAPEST_WITH_FEES, COSTS, KB, STRONGEST, Agent, inner, paid
from pbverify.trusted.goals import KMIN, UNCERTAIN, K
from pbverify.trusted.places import Arc, Vertex
from pbverify.trusted.terms import Formula, Term, and_, boolean, eq, implies, not_, real
from pbverify.user.decorators import claim

KSTAR = real("kstar")
STAR_LISTED = boolean("star_listed")  # beta* is in B'

OWN = Agent("own", lambda v: v.own, "beta_e")
STAR = Agent("star", lambda v: KSTAR, "beta*")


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


def ordered(order: str, gap: Callable[[Arc], Term], kind: Literal["weak", "strict"] = "weak") -> OrderFact:
    """`gap` is a difference of reciprocals, which is positive or 0 if two biases are in this `order`."""
    statement = f"if {order}, their reciprocals are in the opposite order"
    return OrderFact(statement, gap, lambda e: [saving(e)], kind)


WALK = premise(
    "Her walk is any path from s to t whose edges the bias `beta` prefers.",
    *definitions.path("on_walk", "step"),
    EachEdge(lambda e: implies(e["step"], UNCERTAIN.prefers(e))),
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
        lambda e: implies(
            and_(e["step"], inner(e.head)), definitions.is_max(-e.tail.least, -e.tail.own, -e.head.least)
        )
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
            nodes |= model.agent("u", bias) | model.agent("own", own)
            nodes |= model.agent("star", star)
            constants = {"k": 1 / bias, "kstar": 1 / star, "star_listed": star in listed}
            yield model.valuation(reward, nodes, {"step": marks(graph.edges, steps)}, walk[:-1], **constants)


_MEMBER = given("`beta` is any member of B, so `b <= beta <= 1`.", K >= 1, K <= KB)
_PAIRS = grid(
    lambda biases: [{"k": 1 / x, "kstar": 1 / y} for x in biases.endpoints for y in biases.endpoints]
)


@theorem("B' suffices", "uncertain", _MEMBER, _PAIRS, local_biases=("low", "own", "rival"), reference=_walks)
def sufficiency() -> Steps:
    yield from (*WITH_ANY_FEES, *UNCERTAIN.choices, *WALK, *LOW, *MEMBERS, *OWN.choices)
    yield from (*LARGEST, *B_PRIME, *STAR.walks, *MOTIVATED)
    yield OrderFact("beta > 0", lambda e: K, lambda e: [saving(e)])
    yield ordered("beta < low(e)", lambda e: K - e.tail.low, "strict")
    yield ordered("a rival < low(e)", lambda e: e.tail.rival - e.tail.low, "strict")
    yield ordered("low(e) <= beta_e", lambda e: e.tail.low - e.tail.own)
    yield ordered("beta_e <= beta", lambda e: e.tail.own - K)
    yield ordered("beta_e <= beta*", lambda e: e.tail.own - KSTAR)
    yield OrderFact(
        "if beta* <= beta, then 1/beta* - 1/beta >= 0", lambda e: KSTAR - K, lambda e: [paid(e), saving(e)]
    )
    yield Lemma(
        "min(B_e and B)",
        "for each edge e of her walk, beta_e is the least member of B that prefers e, and at most beta",
        on_walk,
        lambda v: and_(is_least_chooser(v), v.own >= K),
    )
    yield Lemma(
        "a member of B'",
        "the largest beta_e on the rest of her walk is in B', and at most beta",
        on_walk,
        lambda v: and_(implies(eq(KSTAR, v.least), STAR_LISTED), v.least >= K, v.least <= v.own),
    )
    yield Lemma(
        "between",
        "beta*, the largest beta_e on her whole walk, has beta_e <= beta* <= beta at each of its edges",
        on_walk,
        lambda v: and_(STAR_LISTED, KSTAR >= K, v.least >= KSTAR),
        lambda e: e["step"],
    )
    yield Lemma(
        "the same walk",
        "beta* reaches every node of her walk, because each B_e is an interval",
        lambda v: v["on_walk"],
        STAR.reaches,
        lambda e: e["step"],
    )
    yield Lemma("motivated", "she goes on at every node of her walk", on_walk, UNCERTAIN.goes_on)


_INSIDE = given("B is an interval, and `beta` any member of it.", KMIN >= 1, KMIN <= K, K <= KB)
_MIDDLES = grid(lambda B: [{"k": 2 / (B.min + B.max)}], ("1/4..3/4", "1/2..1", "1/10..9/10", "1/10..3/10"))


@theorem("the ends suffice", "uncertain", _INSIDE, _MIDDLES)
def endpoints_suffice() -> Steps:
    yield from (*COSTS, *premise("There are no fees.", EachEdge(lambda e: eq(e.fee, 0))), *CHEAPEST_WITH_FEES)
    for end in (STRONGEST, Agent("weakest", lambda v: KMIN, "max B")):
        yield from (*end.walks, end.motivated)
    yield from UNCERTAIN.walks
    yield on_paid("beta >= b", lambda e: KB - K)
    yield never_quits(UNCERTAIN)


def simulated_reward(instance: Instance, biases: Iterable[Fraction]) -> Fraction:
    """The least reward that motivates each of `biases`, by the simulator alone."""
    return greatest(
        cost / bias
        for bias in biases
        for cost in simulate(instance.graph, bias, fees=instance.fees).perceived.values()
    )


@checks.returning
def judge_sufficiency(instance: Instance) -> Counterexample | None:
    """The simulator on B' against the verifier on B, once all three have met their definitions."""
    instance = replace(instance, model="uncertain")
    model = ByDefinition(instance)
    checks.check_inputs(model)
    checks.check_paths(model)
    checks.check_biases(model)
    checks.check_simulator(model, dict.fromkeys(model.inner, model.b))
    checks.check_verifier(model, simulated_reward(instance, model.telling(model.inner)))
    return _judge(instance, critical_biases(instance.graph, instance.biases, fees=instance.fees), "B'")


@claim
def b_prime_needs_what_b_needs(graph: TaskGraph, biases: BiasSet) -> bool:
    # The ends of B_e are quotients of costs, which cannot be traced. So a finite B is simulated in full,
    # against the verifier, which tries the members of B' only.
    listed = biases.endpoints if biases.is_finite else critical_biases(graph, biases)
    return required_reward(graph, biases) == simulated_reward(Instance(graph, biases), listed)


def judge_endpoints(instance: Instance) -> Counterexample | None:
    return _judge(instance, instance.biases.endpoints, "the ends of B")


def _judge(instance: Instance, subset: Iterable[Fraction], name: str) -> Counterexample | None:
    enough = simulated_reward(instance, subset)
    reward = max(enough, instance.reward or enough)
    lead = f"The reward {reward} motivates every bias in {name}, {{{', '.join(map(str, subset))}}}."
    return quitting(replace(instance, model="uncertain"), reward, lead)


_SEARCHES = searches(Sample(examples=200), b_prime_needs_what_b_needs, (sufficiency,))
_PROOF = AuditedInduction((sufficiency,), spoilers=[partial(too_little, "needs_u")], trial=try_the_kernel)
CLAIMS = (
    stated("bprime-sufficiency", judge_sufficiency, *_SEARCHES, _PROOF, examples=tuple(merges())),
    stated("bprime-endpoints-only", judge_endpoints, Bounded((endpoints_suffice,))),
)
