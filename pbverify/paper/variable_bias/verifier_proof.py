"""Proposition 3 as rules, with a theorem for each direction."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from pbverify.model.instance import Instance
from pbverify.paper.cross_checks.valuations import (
    agent_fields,
    choices,
    configurations,
    decisions,
    marks,
    motivating_fees,
    paths,
    valuation,
)
from pbverify.proof.grid import grid
from pbverify.proof.theorem import Theorem, Valuation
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


def _accepted(instance: Instance) -> Iterator[Valuation]:
    """The fields' real values for E' and V', and each of some bias configurations."""
    graph = instance.graph
    for model, reward in motivating_fees(instance, "variable"):
        choosers = model.choosers()
        nodes = agent_fields("b", model, model.b) | {"in_v": marks(graph.nodes, model.reached_by(choosers))}
        for bias in choices(configurations(model)):
            her = nodes | agent_fields("v", model, bias) | {"k": {v: 1 / bias[v] for v in graph.nodes}}
            yield valuation(
                model, reward, her, {"in_e": marks(graph.edges, choosers)}, decisions("v", model, her)
            )


def _trails(instance: Instance) -> Iterator[Valuation]:
    """The same for each trail to a probe in V', with the least or greatest bias that prefers each edge."""
    graph, weakest = instance.graph, instance.biases.max
    for (model, reward), end in zip(motivating_fees(instance, "variable"), (0, -1), strict=True):
        choosers, strongest = model.choosers(), agent_fields("b", model, model.b)
        onward = [(v, w) for v, w in choosers if w != graph.target]
        for trail in choices(paths(graph.source, onward)):
            steps, probe = list(pairwise(trail)), trail[-1]
            chosen = dict.fromkeys(graph.nodes, weakest) | {v: choosers[v, w][end] for v, w in steps}
            bias = chosen | {probe: model.b}
            nodes = strongest | agent_fields("v", model, bias) | agent_fields("chooser", model, chosen)
            nodes["k"], nodes["chosen"] = ({v: 1 / x for v, x in held.items()} for held in (bias, chosen))
            nodes["trail"], nodes["probe"] = marks(graph.nodes, trail), marks(graph.nodes, [probe])
            yield valuation(model, reward, nodes, {"step": marks(graph.edges, steps)}, [probe])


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
    _accepted,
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
    _trails,
)

THEOREMS = (ACCEPTS_ONLY_MOTIVATING, ACCEPTS_ALL_MOTIVATING)
