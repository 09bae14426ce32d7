"""On generated rules her Python, the tree and the constraints agree, and no hard graph refutes a proof."""

import math
import random
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import combinations, islice

import pytest

import pbverify as pb
from pbverify.algorithms.approx import detour_fee, peak
from pbverify.engines.induction import by_the_kernel
from pbverify.errors import PremiseUnmet
from pbverify.families.hard import hard_instances
from pbverify.paper.approximation.guarantees import upper_bound
from pbverify.proof.real_instances import Pinned, count_admitted
from pbverify.proof.reference import evaluated
from pbverify.proof.rule_theorem import theorem_of
from pbverify.proof.search.invariants import attempts
from pbverify.proof.search.stored import Hints
from pbverify.proof.theorem import Valuation
from pbverify.rules.evaluate import Evaluation
from pbverify.rules.run import Run
from pbverify.rules.ties import Ties, many_ties
from pbverify.rules.views import EdgeView, NodeView
from pbverify.trusted import prelude
from pbverify.trusted.goals import active
from pbverify.trusted.rule import IllFormed, Rule, RuleError
from pbverify.trusted.terms import and_, eq, iff, not_
from pbverify.trusted.tree import EDGE, HERE, Choice, Is, Kind, Number
from tests.rules.generated import GRAMMAR, RULES, Words, rule_of

BIASES = pb.BiasSet.parse("1/4,2/3")
HARD = list(hard_instances(24))[::3]
WORDS = Words(0)
SOURCES = {f"{kind} {number}": WORDS.source(rule) for number in range(11) for kind, rule in RULES.items()}
KINDS = {math.inf: Kind.TOP, -math.inf: Kind.BOTTOM, True: Kind.TRUE, False: Kind.FALSE, None: Kind.NONE}
FAILURES = (RuleError, ArithmeticError)

pytestmark = pytest.mark.filterwarnings("ignore:The float")


def drawn(rng):
    """Few different costs, so that ties are common."""
    edges = [(v, w) for v, w in combinations(range(5), 2) if w == v + 1 or rng.random() < 0.5]
    graph = pb.TaskGraph({edge: rng.choice([0, 1, 1, 2, 2, 3, 4]) for edge in edges})
    values = {"beta": rng.choice(BIASES.endpoints), "share": Fraction(rng.choice([0, 1, 2, 5]), 2)}
    return pb.Instance(graph, BIASES, parameters=values)


def rank(tie, edge):
    """The run and the trace number the uses of one `argmin` in their own orders, so the number is ignored."""
    return Fraction(random.Random(f"{tie.partition('_')[0]} {edge}").randrange(10**6))


def ranked():
    return Ties(lambda tie, edges: min(range(len(edges)), key=lambda i: rank(tie, edges[i])))


def ending(call, *arguments):
    """What her Python gives, in the terms of the tree."""
    try:
        value = call(*arguments)
    except (PremiseUnmet, *FAILURES) as error:
        return Kind.UNMET if isinstance(error, PremiseUnmet) else Kind.UNDEFINED, 0
    if isinstance(value, EdgeView):
        return Kind.EDGE, value._head
    return (Kind.NUMBER, value) if isinstance(value, Fraction) else (KINDS[value], 0)


class Case:
    """One instance, on which her Python is run and the tree is evaluated with the same ties."""

    def __init__(self, rule, theorem, instance):
        self.rule, self.theorem, self.instance, self.graph = rule, theorem, instance, instance.graph
        self.tree = theorem.lowered.tree
        self.on = Evaluation(self.tree, self.graph, BIASES, ranked(), instance.parameters)
        self.valuation = evaluated(theorem.lowered, instance, ranked())

    def run(self):
        return Run(self.rule, self.graph, BIASES, ranked(), self.instance.parameters)

    def values(self):
        """Her Python's value of each recurrence, at each node where it has one."""
        run, found = self.run(), {}
        with suppress(PremiseUnmet, *FAILURES):
            list(run.walk() if self.rule.agent else ())
        assert run.tables.walk == self.on.walk
        for name, (recurrence, given) in self.theorem.reference.calls.items():
            given = {key: self.on.of(x, 0)[1] if isinstance(x, Number) else x for key, x in given.items()}
            for v in self.on.walk if name in self.on.forward else self.graph.nodes:
                with suppress(*() if v in self.on.walk else [IllFormed]):  # the tree may not need `arrival`
                    found[name, v] = ending(run.value, recurrence, given, v)
        for v in () if self.rule.factor else self.on.walk if self.rule.agent else self.graph.nodes:
            assert ending(run.function, NodeView(run, v)) == self.on.of(self.tree.claim.body, v)
        return found

    def truths(self):
        """Where the judge lets the claim pass. Past a failure of her Python it says nothing."""
        run, truths = self.run(), {}
        if not self.rule.agent:
            endings = {v: ending(run.function, NodeView(run, v))[0] for v in self.graph.nodes}
            return {v: kind in (Kind.TRUE, Kind.UNMET) for v, kind in endings.items()}
        try:
            for v, holds in run.truths():
                truths[v] = holds
        except FAILURES:
            return truths | {run.tables.walk[-1]: False}
        return dict.fromkeys(self.graph.nodes, True) | truths

    def as_run(self, pinned):
        """Formulas that say what her Python gives."""
        holds, there = self.theorem.lowered.lowering.holds, self.valuation.nodes.get(active(0))
        for (name, v), (kind, value) in self.values().items():
            if name not in self.on.forward or there[v]:  # once the walk is excused, it is not followed
                yield holds(Is(name, HERE, kind), pinned.nodes[v])
                yield kind is not Kind.NUMBER or eq(pinned.nodes[v].real(name.field), Fraction(value))
                yield kind is not Kind.EDGE or holds(Is(name, EDGE), pinned.edges[v, value])
        if self.rule.factor:
            fees = self.run().fees()
            yield from (eq(e.fee, Fraction(fees.get(edge, 0))) for edge, e in pinned.edges.items())
        else:
            yield from (iff(self.theorem.goal.at(pinned.nodes[v]), x) for v, x in self.truths().items())

    def choices(self):
        """Only what a verdict ranges over, and the distances, which keep the query linear."""
        nodes, edges = self.valuation.nodes, self.valuation.edges
        free = [
            name.field
            for name, x in self.tree.definitions.items()
            if isinstance(x, Choice) and x.tie != prelude.ORDER_TIE
        ]
        order = {edge: rank(prelude.ORDER_TIE, edge) for edge in self.graph.edges}
        return Valuation(
            self.valuation.constants,
            {field: nodes[field] for field in ("on_p", "d") if field in nodes},
            {field: edges[field] for field in ("in_p", *free) if field in edges} | {"order": order},
        )


def test_the_generated_rules_use_every_form():
    assert WORDS.used == {(kind, form) for kind, forms in GRAMMAR.items() for form in forms}


@pytest.mark.parametrize("name", SOURCES)
def test_her_python_the_tree_and_the_constraints_agree(name):
    print(SOURCES[name])
    rng, rule = random.Random(name), rule_of(SOURCES[name])
    theorem = theorem_of(rule)
    cases = [Case(rule, theorem, drawn(rng)) for _ in range(10)]
    for case in cases:
        values = case.values()
        assert values and values == {(name, v): case.on.at(name.field, v) for name, v in values}
        if rule.factor and case.valuation is None:
            with pytest.raises(FAILURES):
                case.run().fees()
        elif rule.factor:
            fees = dict.fromkeys(case.graph.edges, 0) | case.run().fees()
            assert fees == {edge: case.on.fee(*edge) for edge in fees}

    sensible = sorted((case for case in cases if case.valuation), key=lambda case: -len(case.on.walk))
    assert len(sensible) >= 2, "the constraints must be tried too"
    for case in sensible[:2]:
        pinned = Pinned(theorem, case.graph)
        same = and_(*case.as_run(pinned))
        whole = replace(case.valuation, edges={**case.valuation.edges, **case.choices().edges})
        assert pinned.admits(whole, same) == "sat"
        assert pinned.admits(case.choices(), not_(same)) == "unsat"
    count_admitted(theorem, [sensible[0].instance])


def fails_somewhere(rule):
    for instance in HARD:
        for ties in islice(many_ties(), 2):
            run = Run(rule, instance.graph, instance.biases, ties)
            try:
                fees, truths = run.fees(), [] if rule.factor else [holds for _, holds in run.truths()]
            except FAILURES:
                return True
            if not all(truths) or (
                rule.factor and pb.required_reward(run.graph, instance.biases, fees=fees) > run.reward
            ):
                return True
    return False


def test_no_hard_instance_refutes_a_generated_claim_that_is_proved():
    words, outcomes = Words(1), set()
    for _ in range(8):
        claim = rule_of(words.source("@pb.node_claim\ndef rule(v):\n    return ahead(v, 1) >= 0\n"))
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
        rule = Rule("rule", fee, Fraction(factor))
        proved = by_the_kernel(upper_bound("uncertain-approx", rule)).verdict == "proved"
        outcomes.add((proved, fails_somewhere(rule)))
    assert (True, True) not in outcomes and {(True, False), (False, True)} <= outcomes
