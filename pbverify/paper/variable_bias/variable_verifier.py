"""Proposition 3: the verifier for a variable bias.

E' holds the edges that some bias in B prefers, and V' the nodes they lead to from the source. The verifier
accepts if the strongest bias goes on at every node of V'.
"""

from __future__ import annotations

import math
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import product

from pbverify.claims import Counterexample
from pbverify.engines.sample import Sample
from pbverify.model.agent import simulate
from pbverify.model.bias import BiasSet
from pbverify.model.graph import Node, TaskGraph
from pbverify.model.instance import Instance
from pbverify.model.numbers import greatest
from pbverify.model.verifiers import required_reward
from pbverify.paper.cross_checks import traced
from pbverify.paper.cross_checks.audit import AuditedInduction, too_little
from pbverify.paper.cross_checks.by_definition import ByDefinition
from pbverify.paper.cross_checks.public_functions import (
    KNOWN_NODES,
    check_simulator,
    check_verifier,
    returning,
)
from pbverify.paper.index import stated
from pbverify.paper.variable_bias.verifier_proof import THEOREMS
from pbverify.user.decorators import claim

_MAX_CONFIGURATIONS = 300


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


CLAIMS = (
    stated(
        "variable-verifier",
        judge,
        Sample("variable", examples=100, fees=True, known_nodes=KNOWN_NODES),
        *traced.methods(THEOREMS, the_verifier_asks_what_she_needs, "1/3,4/5"),
        AuditedInduction(THEOREMS, spoilers=[partial(too_little, f"needs_{her}") for her in "vb"]),
    ),
)
