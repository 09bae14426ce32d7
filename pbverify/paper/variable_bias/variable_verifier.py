"""Proposition 3: the verifier for a variable bias.

E' holds the edges that some bias in B prefers, and V' the nodes they lead to from the source. The verifier
accepts if the strongest bias goes on at every node of V'.
"""

from __future__ import annotations

import math
from dataclasses import replace
from fractions import Fraction
from itertools import product

from pbverify.claims import Claim, Counterexample, PremiseUnmet
from pbverify.engines.bounded import Bounded
from pbverify.engines.induction import Induction
from pbverify.engines.sample import Sample
from pbverify.model.agent import simulate
from pbverify.model.instance import Instance
from pbverify.model.verifiers import required_reward
from pbverify.paper.finite_biases.bprime import telling_biases
from pbverify.proof.definitions import (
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
from pbverify.proof.grid import grid
from pbverify.proof.language import EachEdge, EachNode, Lemma, OneExit, OrderFact, SomeEntry, Theorem
from pbverify.smt.terms import and_, eq, implies, not_

_MAX_CONFIGURATIONS = 300
COMMON = (*COSTS, *ANY_FEES, *CHEAPEST_WITH_FEES, *STRONGEST.choices, *VARYING.walks)
_CHOOSER = Agent("chooser", lambda v: v.chosen)


def judge(instance: Instance) -> Counterexample | None:
    """Compare the verifier with the simulator run on every bias configuration that can make a difference."""
    graph, b = instance.graph, instance.biases.min
    telling = telling_biases(instance)
    options = [telling if len(graph.successors(v)) > 1 else [b] for v in graph.nodes[:-1]]
    if math.prod(map(len, options)) > _MAX_CONFIGURATIONS:
        raise PremiseUnmet(f"it has more than {_MAX_CONFIGURATIONS} bias configurations to try")
    needed = Fraction(0)
    for configuration in product(*options):
        bias = dict(zip(graph.nodes, configuration, strict=False))
        perceived = simulate(graph, bias, fees=instance.fees).perceived
        needed = max(needed, *(cost / bias[v] for v, cost in perceived.items()))
    claimed = required_reward(graph, instance.biases, model="variable", fees=instance.fees)
    if claimed == needed:
        return None
    line = f"The verifier asks for the reward {claimed}, but the worst bias configuration needs {needed}."
    return Counterexample(replace(instance, model="variable", reward=min(claimed, needed)), (line,))


# Her bias at each node is in B, so E' has at least the edges that she prefers.
EDGES_OF_B = EachEdge(lambda e: implies(VARYING.prefers(e), e["in_e"]))

ACCEPTS_ONLY_MOTIVATING = Theorem(
    "if it accepts",
    "variable",
    (EachNode(lambda v: and_(v.k >= 1, v.k <= KB)),),
    (
        *COMMON,
        EDGES_OF_B,
        *reachable("in_v", lambda e: e["in_e"]),
        EachNode(lambda v: implies(and_(v["in_v"], inner(v)), STRONGEST.goes_on(v))),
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
)

# Take any node of V', the `probe`, and a `trail` of E' edges to it, each preferred by the bias `chosen` at
# its tail. One of the configurations that are motivated has those biases on the trail and b at the probe.
ACCEPTS_ALL_MOTIVATING = Theorem(
    "if all are motivated",
    "variable",
    (EachNode(lambda v: and_(v.chosen >= 1, v.chosen <= KB)),),
    (
        *COMMON,
        *_CHOOSER.choices,
        SomeEntry(lambda v: and_(v["trail"], not_(v.source)), lambda e: e["step"]),
        OneExit("step"),
        EachEdge(lambda e: implies(e["step"], e.tail["trail"], not_(e.tail["probe"]), _CHOOSER.prefers(e))),
        EachNode(lambda v: implies(v["probe"], v["trail"], eq(v.k, KB))),
        EachNode(lambda v: implies(not_(v["probe"]), eq(v.k, v.chosen))),
        VARYING.motivated,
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
            lambda e: eq(e.tail.k, e.tail.chosen),
        ),
        OrderFact(
            "the chosen bias is hers",
            lambda e: e.tail.chosen - e.tail.k,
            lambda e: [paid(e)],
            lambda e: eq(e.tail.k, e.tail.chosen),
        ),
        OrderFact(
            "at the probe her bias is b",
            lambda e: e.tail.k - KB,
            lambda e: [paid(e)],
            lambda e: eq(e.tail.k, KB),
        ),
    ),
    ("k", "chosen"),
)

THEOREMS = (ACCEPTS_ONLY_MOTIVATING, ACCEPTS_ALL_MOTIVATING)

CLAIMS = (
    Claim(
        "variable-verifier",
        "Fees motivate a variable bias exactly when the bias b goes on at every node that edges preferred by "
        "some bias in B lead to.",
        "Proposition 3",
        (Sample("variable", examples=100, max_nodes=5, fees=True), Bounded(THEOREMS), Induction(THEOREMS)),
        judge,
    ),
)
