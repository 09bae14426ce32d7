"""On generated rules, the trace says just what the run does, and no hard instance refutes a proof."""

import math
import random
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import islice

import pytest

import pbverify as pb
from pbverify.algorithms.approx import detour_fee, peak
from pbverify.engines.induction import by_the_kernel
from pbverify.families.hard import hard_instances
from pbverify.paper.approximation.guarantees import upper_bound
from pbverify.proof.real_instances import Pinned
from pbverify.proof.rule_theorem import theorem_of
from pbverify.proof.search.invariants import attempts
from pbverify.proof.search.samples import detoured
from pbverify.proof.search.stored import Hints
from pbverify.rules.ties import many_ties
from pbverify.rules.views import NodeView
from pbverify.trusted.branches import Untraceable
from pbverify.trusted.rule import EdgeRule, NodeClaim
from pbverify.trusted.terms import and_, eq, iff, not_

BIASES = pb.BiasSet.parse("1/4,2/3")
HARD = list(hard_instances(24))[::3]
NODE = ["{v}.distance", "{v}.bound", "first({v})", "second({v})"]
GRAMMAR = {
    "scalar": ["2", "Fraction(1, 3)", "0.5", "e.biases.min", "e.biases.tau", "(1 - e.biases.max)"],
    "leaf": ["e.cost", "e.cost", "0", *(text.format(v="e.head") for text in NODE)],
    "number": [
        *["{leaf}"] * 3,
        "({number} + {leaf})",
        "abs({leaf} - {leaf})",
        "{scalar} * {leaf}",
        "max({leaf}, {number})",
        "min({leaf}, {leaf})",
        "({leaf} if {truth} else {number})",
    ],
    "truth": [
        *("e.on_path", "e.is_cheapest", "e.head.on_path", "e.head.is_target", "e.tail.is_source"),
        *("{leaf} <= {leaf}", "{leaf} > {scalar} * {leaf}", "(not e.on_path and {leaf} == {leaf})"),
    ],
    "step": [
        "v.min(lambda e: {number})",
        "v.max(lambda e: {number})",
        "(lambda e: {number})(v.cheapest)",
        "(lambda e: {number})(v.argmin(lambda e: {number}))",
        "(lambda e: {leaf})(v.argmax(lambda e: {number}))",
        "(v.distance if v.any(lambda e: {truth}) else v.bound)",
        "(0 if v.all(lambda e: {truth}) else v.cheapest.cost)",
    ],
}
SOURCE = """
@pb.recurrence
def first(v):
    return 0 if v.is_target else {step}

@pb.recurrence
def second(v):
    return 0 if v.is_target else {step}

def fee(e):
    return math.inf if {truth} else {number} + (e.head.distance_with_fees if {truth} else first(e.tail))

def claim(v):
    return {low} <= {high}
"""


class Words(dict):
    def __init__(self, rng, **fixed):
        super().__init__(fixed)
        self.rng = rng

    def __missing__(self, kind):
        return self.rng.choice(GRAMMAR[kind]).format_map(self)


def generated(seed):
    rng = random.Random(seed)
    low, high = rng.choice(NODE[2:]).format(v="v"), rng.choice(NODE).format(v="v")
    source = SOURCE.format_map(Words(rng, low=low, high=f"{rng.choice(['1', '2'])} * {high}"))
    names = {"pb": pb, "math": math, "Fraction": Fraction, "__name__": "generated"}
    exec(compile(source, "generated.py", "exec"), names)
    return rng, names


@pytest.mark.filterwarnings("ignore:The float")
@pytest.mark.parametrize("seed", range(24))
def test_the_trace_allows_what_the_run_computes_and_nothing_else(seed):
    rng, names = generated(seed)
    rule = EdgeRule("rule", names["fee"], Fraction(2)) if seed % 2 else NodeClaim("claim", names["claim"])
    theorem, forced = theorem_of(rule), 0
    for graph in (detoured(BIASES, rng) for _ in range(30)):
        pinned, ties = Pinned(theorem, graph), next(many_ties())
        valuation, run = next(theorem.reference(pb.Instance(graph, BIASES))), rule.run(graph, BIASES, ties)
        if seed % 2:
            fees = run.fees()
            same = and_(*(eq(e.fee, fees.get(edge, 0)) for edge, e in pinned.edges.items()))
        else:
            truths = {v: rule.function(NodeView(run, v)) for v in graph.nodes}
            same = and_(*(iff(theorem.goal.at(pinned.nodes[v]), truth) for v, truth in truths.items()))
        assert pinned.admits(valuation, same) == "sat"
        if not any(name.startswith("arg") for name in ties.record):
            choices = replace(
                valuation,
                nodes={"on_p": valuation.nodes["on_p"]},
                edges={flag: valuation.edges[flag] for flag in ("in_p", "in_tree")},
                about=(),
            )
            assert pinned.admits(choices, not_(same)) == "unsat"
            if (forced := forced + 1) == 2:
                break


def fails_somewhere(rule):
    for instance in HARD:
        for ties in islice(many_ties(), 2):
            run = rule.run(instance.graph, instance.biases, ties)
            if isinstance(rule, NodeClaim):
                if not all(rule.function(NodeView(run, v)) for v in instance.graph.nodes):
                    return True
            elif (
                pb.required_reward(run.graph, instance.biases, model=rule.model, fees=run.fees()) > run.reward
            ):
                return True
    return False


@pytest.mark.filterwarnings("ignore:The float")
def test_no_hard_instance_refutes_a_generated_claim_that_is_proved():
    outcomes = set()
    for seed in range(100, 108):
        claim = NodeClaim("claim", generated(seed)[1]["claim"])
        with suppress(Untraceable):
            theorem = theorem_of(claim)
            hints = next(attempts(theorem))
            hints = hints if isinstance(hints, Hints) else Hints((), ())
            outcomes.add((by_the_kernel(hints.complete(theorem)).verdict == "proved", fails_somewhere(claim)))
    assert (True, True) not in outcomes and {(True, False), (False, True)} <= outcomes


def test_no_hard_instance_refutes_generated_tolls_that_are_proved():
    rng, outcomes = random.Random(0), set()
    for rate, factor in [
        (1, 2),
        (0, 2),
        *((Fraction(rng.randint(1, 6), 4), rng.choice([1, 2])) for _ in range(2)),
    ]:
        fee = partial(detour_fee, lambda e, rate=rate: rate * peak(e.tail))
        rule = EdgeRule("rule", fee, Fraction(factor))
        proved = by_the_kernel(upper_bound("uncertain-approx", rule)).verdict == "proved"
        outcomes.add((proved, fails_somewhere(rule)))
    assert (True, True) not in outcomes and {(True, False), (False, True)} <= outcomes
