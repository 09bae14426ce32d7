"""The tracer against the run, on rules that use each construct of the rule language.

The proofs of the approximations use few of them, and a user's rule may use any.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import product
from operator import eq, ge, gt, le, lt, ne
from types import FunctionType
from typing import Any

from pbverify.claims import CheckedCodeError, Claim, Settings
from pbverify.model.bias import MODELS, BiasSet
from pbverify.model.graph import TaskGraph
from pbverify.model.instance import Instance
from pbverify.paper.cross_checks.methods import is_proved
from pbverify.proof.real_instances import Pinned, count_admitted
from pbverify.proof.rule_theorem import theorem_of
from pbverify.proof.search.stored import Hints
from pbverify.proof.theorem import Valuation
from pbverify.rules.run import Run
from pbverify.rules.ties import many_ties
from pbverify.trusted.rule import Recurrence, Rule, assume
from pbverify.trusted.terms import iff

Probe = Callable[[Any], Any]

_RELATIONS = (lt, le, eq, ne, ge, gt)
_EDGES = ("sa", "sb", "sc", "ab", "ac", "at", "bc", "bt", "ct")
# Equal costs, zeros, tied paths, and a minmax path that is neither the cheapest nor without chords.
_INSTANCES = (
    ((1, 1, 2, 0, 1, 3, 1, 2, 1), "1/2,1"),
    ((2, 5, 1, 2, 7, 6, 2, 9, 2), "1/10..4/5"),
    ((0, 3, 9, 3, 1, 5, 0, 1, 4), "1/3"),
    ((0, 1, 2, 3, 4, 0, 5, 6, 7), "1"),  # each quantity is at its least: alpha is 0
)
_BIASES = "1/5..1/2,3/4,9/10..1"


def try_the_tracer(claim: Claim, settings: Settings) -> str | None:
    for probes in (_comparisons(), _signs(), _quantifiers(), _arithmetic(), _places(), _recursions()):
        compare_with_run(_mixed([Recurrence(probe) for probe in probes]), instances())
    for model in MODELS:
        rule = Rule("each kind of fee", _each_kind_of_fee, lambda biases: 1 + biases.tau, model)
        count_admitted(theorem_of(rule), instances())
    _check_biases()
    for rule in _senseless():
        theorem = theorem_of(rule)
        if is_proved(replace(theorem, goal=theorem.obligations[0], reference=None), claim, settings):
            return f"a rule with {rule.name} is proved to be well defined"
    return None


def instances() -> Iterator[Instance]:
    for costs, biases in _INSTANCES:
        edges = {(edge[0], edge[1]): cost for edge, cost in zip(_EDGES, costs, strict=True)}
        yield Instance(TaskGraph(edges), BiasSet.parse(biases))


def _each_kind_of_fee(e: Any) -> Any:
    """A barrier, none, and one that builds on the fees further on."""
    return math.inf if e.cost > 4 else 0 if e.cost > 2 else 1 + e.head.distance_with_fees / 3


def _mixed(recurrences: list[Recurrence]) -> Rule:
    return Rule("each construct", lambda v: sum(x(v) for x in recurrences) * 0 + v.distance > 2)


def compare_with_run(rule: Rule, tried: Iterable[Instance]) -> None:
    """The traced rules must admit the value of each recurrence, and the goal must agree with the run."""
    theorem = theorem_of(rule)
    for instance in tried:
        run = Run(rule, instance.graph, instance.biases, next(many_ties()), instance.parameters)
        pinned, truths = Pinned(theorem, instance.graph), dict(run.truths())
        goals = [iff(theorem.goal.at(at), truths.get(v, True)) for v, at in pinned.nodes.items()]
        valuation = next(iter(theorem.reference(instance) if theorem.reference else ()), None)
        if valuation is None or pinned.admits(valuation, *goals) == "unsat":
            raise CheckedCodeError("the trace of a rule disagrees with its run on this instance", instance)


def _check_biases() -> None:
    """She may have each member of B, whether or not the rule pins B."""
    biases = BiasSet.parse(_BIASES)
    instance = Instance(TaskGraph({("s", "t"): 1}), biases)
    members = {bias for low, high in biases.intervals for bias in (low, (low + high) / 2, high)}
    valuations = [
        Valuation({"kb": 1 / biases.min, "kmin": 1 / biases.max, "k": 1 / bias}, {"k": {"s": 1 / bias}})
        for bias in sorted(members)
    ]
    for model, pinned in product(MODELS, (None, biases)):
        theorem = theorem_of(Rule("no fees", lambda e: 0, Fraction(1), model, pinned))
        count_admitted(replace(theorem, reference=lambda instance: valuations), [instance])


def _senseless() -> Iterator[Rule]:
    one = Fraction(1)
    yield Rule("a negative fee", lambda e: e.cost - 1, one)
    yield Rule("a fee that divides by 0", lambda e: 1 / e.cost, one)
    yield Rule("a truth value for a fee", lambda e: e.cost > 1, one)
    yield Rule("a fee that looks beyond the target", lambda e: e.head.cheapest.cost, one)
    yield Rule("an infinite factor", lambda e: 0, lambda biases: math.inf if biases.tau > 3 else 1)


def _inner(probe: Probe) -> Probe:
    """A number at every node. Other kinds of value would multiply the branches of a sum of probes."""
    return lambda v: 0 if v.is_target else probe(v) + 0


def _comparisons() -> Iterator[Probe]:
    def probes(holds: Callable[[Any, Any], Any]) -> Iterator[Probe]:
        yield lambda v: holds(v.distance, 2)
        yield lambda v: holds(2 / (v.distance - Fraction(5, 2)), -4)
        yield lambda v: holds(v.distance, math.inf) + 2 * holds(-math.inf, v.distance)

    return (_inner(probe) for holds in _RELATIONS for probe in probes(holds))


def _signs() -> Iterator[Probe]:
    inner: list[Probe] = [
        lambda v: v.bound > 0,
        lambda v: v.distance > 0,
        lambda v: v.distance_with_fees > 0,
        lambda v: v.cheapest.cost > 0,
        lambda v: v.biases.min < 1,
        lambda v: v.biases.max < 1,
        lambda v: v.biases.tau > 1,
    ]
    return map(_inner, inner)


def _quantifiers() -> Iterator[Probe]:
    def probes(holds: Callable[[Any, Any], Any]) -> Iterator[Probe]:
        yield lambda v: v.any(lambda e: holds(e.cost, 1))
        yield lambda v: v.all(lambda e: holds(e.cost, 1))
        if holds not in (eq, ne):  # two edges can be compared by an inequality only
            yield lambda v: v.all(lambda e: v.any(lambda f: holds(f.cost, e.cost)))
            yield lambda v: v.any(lambda e: v.all(lambda f: holds(f.cost, e.cost)))

    return (_inner(probe) for holds in _RELATIONS for probe in probes(holds))


def _arithmetic() -> Iterator[Probe]:
    yield lambda v: (3 - v.distance) * v.bound + (v.distance - 5) / 7
    yield lambda v: abs(v.distance - 2) + -v.distance
    yield lambda v: v.distance**3 + (v.distance + 1) ** -2
    yield lambda v: 1 / (v.distance - Fraction(5, 2)) + v.bound / (v.distance + math.inf)
    yield lambda v: min(v.distance, 2) + 3 * max(1, v.distance)
    yield lambda v: v.biases.min + 10 * v.biases.max + 100 * v.biases.tau
    yield lambda v: sum(max(v.distance - k, 0) for k in range(5)) + math.isinf(Fraction(v.distance))
    yield lambda v: 1 if v.distance else 2
    yield lambda v: int((v.distance - Fraction(5, 2)) * math.inf > 0)


def _places() -> Iterator[Probe]:
    def through(e: Any) -> Any:
        return e.cost + e.head.distance

    yield lambda v: v.is_source + 2 * v.is_target + 4 * v.on_path + 8 * v.distance_with_fees
    inner: list[Probe] = [
        lambda v: v.min(lambda e: e.cost) + 10 * v.max(through),
        lambda v: v.max(lambda e: e.cost * e.on_path) + 10 * v.max(lambda e: e.cost * e.is_cheapest),
        lambda v: v.min(lambda e: e.tail.distance - e.cost + 10 * e.head.on_path + 20 * e.head.is_target),
        lambda v: v.cheapest.cost + 10 * v.cheapest.head.distance + 100 * v.cheapest.on_path,
        lambda v: through(v.argmin(lambda e: 3 * e.cost + e.head.distance / 7)),
        lambda v: through(v.argmax(lambda e: 3 * e.cost + e.head.distance / 7)),
        lambda v: (
            v.argmin(lambda e: (e.cost > 1, -e.cost)).cost + 10 * v.max(lambda e: (e.cost > 1, -e.cost))[1]
        ),
        lambda v: v.argmax(lambda e: (e.cost > 1, -e.cost)).cost,
        lambda v: v.min(lambda e: 0 if e.head.is_target else e.head.max(lambda f: f.cost - 2 * e.cost)),
        lambda v: v.max(lambda e: e.cost * (e == v.cheapest)),
        lambda v: v.max(lambda e: e.cost * (e.head != v.cheapest.head)),
        lambda v: v.max(lambda e: 0 if e.head.is_target else e.head.min(lambda f: f.cost)),
    ]
    yield from map(_inner, inner)


def _recursions() -> Iterator[Probe]:
    @Recurrence
    def longest(v: Any) -> Any:
        return 0 if v.is_target else v.max(lambda e: e.cost + longest(e.head))

    @Recurrence
    def light(v: Any) -> Any:
        return 0 if v.is_target else v.min(lambda e: e.cost + light(e.head) if e.cost <= 2 else math.inf)

    @Recurrence
    def heavy(v: Any) -> Any:
        return 0 if v.is_target else v.max(lambda e: e.cost + heavy(e.head) if e.cost >= 2 else -math.inf)

    @Recurrence
    def odd(v: Any) -> Any:
        return not v.is_target and not odd(v.cheapest.head)

    @Recurrence
    def last(v: Any) -> Any:  # it has no value at the target
        return v.cheapest.cost if v.cheapest.head.is_target else last(v.cheapest.head)

    yield from map(_inner, (longest, odd, last))
    yield lambda v: min(light(v), 50)
    yield lambda v: max(heavy(v), -50)


def try_the_agents(claim: Claim, settings: Settings) -> str | None:
    """The same for a claim about an agent, and false claims that the kernel must not prove."""
    lemmas = (Rule("unmet", lambda v: assume(False), agent=_greedy), Rule("false", lambda v: v.is_target))
    tried = [
        replace(instance, parameters={"beta": instance.biases.max, "reward": Fraction(reward)})
        for instance in instances()
        for reward in (0, 1, 10**9)
    ]
    compare_with_run(Rule("each form along a walk", _stays_at_home, agent=_greedy, using=lemmas), tried)
    for rule in _false_claims():
        theorem = Hints(range(len(rule.using)), ()).complete(theorem_of(rule))
        if is_proved(replace(theorem, reference=None), claim, settings):
            return f"the kernel proves a false claim, as if {rule.name}"
    return None


@Recurrence
def _spent(v: Any) -> Any:
    return 0 if v.is_source else _spent(v.arrival.tail) + v.arrival.cost


def _greedy(v: Any, beta: Any, reward: Any) -> Any:
    e = v.argmin(lambda e: e.cost, ordered=True)
    assume(e.cost != 2)
    return e if e.cost <= beta * reward else None


def _stays_at_home(v: Any) -> Any:
    """It is false nearly everywhere, which shows the nodes that it speaks of."""
    assume(_spent(v) != 2)
    return v.is_source and not v.quits


def _any_edge(v: Any, unused: int = 0) -> Any:
    return v.argmin(lambda e: 0)


def _false_claims() -> Iterator[Rule]:
    def agree(slip: str, first: Any, second: Any) -> Rule:
        return Rule(slip, lambda v: v.is_target or first(v) == second(v))

    chosen, twin = Recurrence(_any_edge), FunctionType(_any_edge.__code__.replace(co_filename="twin.py"), {})
    yield agree("two uses of a recurrence shared their ties", lambda v: chosen(v, 1), lambda v: chosen(v, 2))
    yield agree("two files shared their ties", _any_edge, lambda v: twin(v, 0))
    yield agree("all ties were ordered", _any_edge, lambda v: v.argmin(lambda e: 0, ordered=True))
    yield agree("two recurrences of one name were one", Recurrence(lambda v: 1), Recurrence(lambda v: 2))
    yield Rule("a list were a condition", lambda v: v.all(lambda e: [e.cost == 0]))
    yield Rule("an agent could not fail", lambda v: True, agent=lambda v: v.argmin(lambda e: 1 / e.cost))
    yield Rule("her walk had no first node", lambda v: _spent(v) > 0, agent=_any_edge)
    at_target = Rule("the same", lambda v: v.is_target)
    yield replace(at_target, name="a lemma needed no proof", using=(at_target,))
    on_walk = Rule("on her walk", lambda v: v.is_source, agent=lambda v: None)
    yield replace(on_walk, name="a lemma about her walk held off it", agent=None, using=(on_walk,))
