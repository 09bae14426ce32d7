"""Proposition 3: the verifier for a variable bias, with a theorem for each direction.

E' holds the edges that some bias in B prefers, and V' the nodes they lead to from the source. The verifier
accepts if the strongest bias goes on at every node of V'.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import pairwise, product

from pbverify.claims import Counterexample
from pbverify.engines.sample import Sample
from pbverify.model.agent import simulate
from pbverify.model.bias import BiasSet
from pbverify.model.graph import Edge, Node, TaskGraph
from pbverify.model.instance import Instance
from pbverify.model.numbers import greatest
from pbverify.model.verifiers import required_reward
from pbverify.paper.cross_checks.by_definition import ByDefinition
from pbverify.paper.cross_checks.methods import AuditedInduction, searches, too_little
from pbverify.paper.cross_checks.public_functions import check_simulator, check_verifier, returning
from pbverify.paper.cross_checks.valuations import Fields, choices, marks, motivating_fees
from pbverify.paper.index import stated
from pbverify.paper.theorems import ANY_CONFIGURATION, WITH_ANY_FEES, Steps, never_quits, on_paid, theorem
from pbverify.proof.theorem import Valuation
from pbverify.trusted.constraints import EachEdge, EachNode, Lemma, OneExit, SomeEntry, definition, premise
from pbverify.trusted.definitions import KB, STRONGEST, VARYING, Agent, inner, reachable
from pbverify.trusted.terms import and_, eq, implies, not_
from pbverify.user.decorators import claim

COMMON = (*WITH_ANY_FEES, *STRONGEST.choices, *VARYING.walks)
EDGES_OF_B = definition(
    "E' has the edges that some bias in B prefers, and so those that `beta(v)` prefers.",
    EachEdge(lambda e: implies(VARYING.prefers(e), e["in_e"])),
)
_CHOOSER = Agent("chooser", lambda v: v.chosen, "chosen(v)")
_CHOSEN = premise(
    "`chosen(v)` is a member of B at each node v, so `b <= chosen(v) <= 1`.",
    EachNode(lambda v: and_(v.chosen >= 1, v.chosen <= KB)),
)
_MAX_CONFIGURATIONS = 300


def _accepted(instance: Instance) -> Iterator[Valuation]:
    """The fields' real values for E' and V', and each of some bias configurations."""
    graph = instance.graph
    for model, reward in motivating_fees(instance, "variable"):
        choosers = model.choosers()
        edges: Fields = {"in_e": marks(graph.edges, choosers)}
        nodes = model.agent("b", model.b) | {"in_v": marks(graph.nodes, model.reached_by(choosers))}
        for bias in choices(model.configurations()):
            her = nodes | model.varying(bias)
            yield model.valuation(reward, her, edges, model.decisions("v", her))


def _paths(start: Node, edges: Collection[Edge]) -> Iterator[tuple[Node, ...]]:
    """Each path from `start` along `edges`, whether or not it could go on."""
    yield (start,)
    yield from ((start, *rest) for tail, head in edges if tail == start for rest in _paths(head, edges))


def _trails(instance: Instance) -> Iterator[Valuation]:
    """The same for each trail to a probe in V', with the least or greatest bias that prefers each edge."""
    graph, weakest = instance.graph, instance.biases.max
    for (model, reward), end in zip(motivating_fees(instance, "variable"), (0, -1), strict=True):
        choosers, strongest = model.choosers(), model.agent("b", model.b)
        onward = [(v, w) for v, w in choosers if w != graph.target]
        for trail in choices(_paths(graph.source, onward)):
            steps, probe = list(pairwise(trail)), trail[-1]
            chosen = dict.fromkeys(graph.nodes, weakest) | {v: choosers[v, w][end] for v, w in steps}
            bias = chosen | {probe: model.b}
            nodes = strongest | model.varying(bias) | model.agent("chooser", chosen)
            nodes["chosen"] = {v: 1 / x for v, x in chosen.items()}
            nodes["trail"], nodes["probe"] = marks(graph.nodes, trail), marks(graph.nodes, [probe])
            yield model.valuation(reward, nodes, {"step": marks(graph.edges, steps)}, [probe])


@theorem("if it accepts", "variable", ANY_CONFIGURATION, local_biases=("k",), reference=_accepted)
def accepts_only_motivating() -> Steps:
    yield from (*COMMON, *EDGES_OF_B)
    yield from definition(
        "V' has the nodes that a path of edges in E' leads to from s.",
        *reachable("in_v", lambda e: e["in_e"]),
    )
    yield from premise(
        "To show that the fees motivate: the verifier accepts, that is, with the bias `b` she goes on at "
        "every node of V' but t.",
        EachNode(lambda v: implies(and_(v["in_v"], inner(v)), STRONGEST.goes_on(v))),
    )
    yield on_paid("beta >= b", lambda e: KB - e.tail.k)
    yield Lemma(
        "V' covers her", "each node she reaches is in V'", VARYING.reaches, lambda v: v["in_v"], VARYING.takes
    )
    yield never_quits(VARYING)


@theorem("if all are motivated", "variable", _CHOSEN, local_biases=("k", "chosen"), reference=_trails)
def accepts_all_motivating() -> Steps:
    yield from (*COMMON, *_CHOOSER.choices)
    yield from premise(
        "The probe is any node of V', that is, the end of a trail: a path from s on which each edge is "
        "preferred by a member of B, the `chosen(v)` of its tail v.",
        SomeEntry(lambda v: and_(v["trail"], not_(v.source)), lambda e: e["step"]),
        OneExit("step"),
        EachEdge(lambda e: implies(e["step"], e.tail["trail"], not_(e.tail["probe"]), _CHOOSER.prefers(e))),
        EachNode(lambda v: implies(v["probe"], v["trail"])),
    )
    yield from premise(
        "To show that the verifier accepts: the fees motivate every bias configuration. This is used for "
        "the one with `beta(v) = b` at the probe and `beta(v) = chosen(v)` elsewhere.",
        EachNode(lambda v: implies(v["probe"], eq(v.k, KB))),
        EachNode(lambda v: implies(not_(v["probe"]), eq(v.k, v.chosen))),
        VARYING.motivated,
    )
    yield on_paid("her bias is the chosen one", lambda e: e.tail.k - e.tail.chosen)
    yield on_paid("the chosen bias is hers", lambda e: e.tail.chosen - e.tail.k)
    yield on_paid("at the probe her bias is b", lambda e: e.tail.k - KB)
    yield Lemma(
        "she follows the trail",
        "with the bias that prefers each edge of an E' path, she reaches all its nodes",
        lambda v: v["trail"],
        VARYING.reaches,
        lambda e: e["step"],
    )
    yield Lemma(
        "accepted",
        "the bias b goes on at the probed node of V'",
        lambda v: and_(v["probe"], inner(v)),
        STRONGEST.goes_on,
    )


THEOREMS = (accepts_only_motivating, accepts_all_motivating)


@returning
def judge(instance: Instance) -> Counterexample | None:
    """Compare the verifier with the simulator on the bias configurations that decide."""
    instance = replace(instance, model="variable")
    model = ByDefinition(instance)
    needed = max(check_simulator(model, _hardest_configuration(model)), _worst_of_all(model))
    claimed = required_reward(instance.graph, instance.biases, model="variable", fees=instance.fees)
    if claimed == needed:
        check_verifier(model, needed)
        return None
    line = f"The verifier asks for the reward {claimed}, but the worst bias configuration needs {needed}."
    return Counterexample(replace(instance, reward=min(claimed, needed)), (line,))


def _hardest_configuration(model: ByDefinition) -> dict[Node, Fraction]:
    """Her bias at a node decides nothing elsewhere, so each node and telling bias can be tried by itself."""
    choosers = model.choosers()
    before = model.reached_by(choosers)
    tried = [(v, bias) for v in model.inner if v in before for bias in model.telling([v])]
    v, held = max(tried, key=lambda pair: model.needs(*pair))
    bias = dict.fromkeys(model.inner, held)
    while v != model.graph.source:
        bias[before[v]], v = choosers[before[v], v][0], before[v]
    return bias


def _worst_of_all(model: ByDefinition) -> Fraction:
    """The most that any configuration of telling biases needs, or 0 if they are too many to simulate."""
    options = [model.telling([v]) if len(model.heads[v]) > 1 else [model.b] for v in model.inner]
    needed = Fraction(0)
    for held in product(*options) if math.prod(map(len, options)) <= _MAX_CONFIGURATIONS else ():
        bias = dict(zip(model.inner, held, strict=True))
        perceived = simulate(model.graph, bias, fees=model.instance.fees).perceived
        needed = max(needed, *(cost / bias[v] for v, cost in perceived.items()))
    return needed


@claim(model="variable")
def the_verifier_asks_what_she_needs(graph: TaskGraph, biases: BiasSet) -> bool:
    model = ByDefinition(Instance(graph, biases))
    reached = model.reached_by(model.choosers())
    needed = greatest(model.needs(v, bias) for v in reached for bias in model.telling([v]))
    return required_reward(graph, biases, model="variable") == needed


_SEARCHES = searches(Sample("variable", examples=100), the_verifier_asks_what_she_needs, THEOREMS)
_PROOF = AuditedInduction(THEOREMS, spoilers=[partial(too_little, f"needs_{her}") for her in "vb"])
CLAIMS = (stated("variable-verifier", judge, *_SEARCHES, _PROOF),)
