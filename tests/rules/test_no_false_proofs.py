"""The trace of a rule says what its run does, or is refused, on Python in which they might differ."""

import math
import random as dice
import types
from fractions import Fraction

import pytest

import pbverify as pb
from pbverify.claims import PremiseUnmet
from pbverify.proof.checking import prove
from pbverify.proof.real_instances import Pinned, count_admitted
from pbverify.proof.reference import evaluated
from pbverify.proof.rule_theorem import theorem_of
from pbverify.proof.search.stored import Hints
from pbverify.proof.unrolling import Unrolling, failure
from pbverify.rules.run import Run
from pbverify.rules.ties import Ties
from pbverify.rules.views import NodeView
from pbverify.trusted.branches import Untraceable
from pbverify.trusted.rule import IllFormed, Rule
from pbverify.trusted.solver import solve
from pbverify.trusted.terms import Printer, and_, iff

FREE = pb.TaskGraph({("s", "a"): 1, ("s", "t"): 0, ("a", "t"): 0})
TIED = pb.TaskGraph({("s", "a"): 1, ("s", "b"): 2, ("a", "b"): 1, ("a", "t"): 4, ("b", "t"): 3})
DETOUR = pb.TaskGraph({("s", "a"): "1/10", ("s", "b"): 2, ("a", "t"): 3, ("b", "t"): 2})
INSTANCES = [
    pb.Instance(graph, pb.BiasSet.parse(biases))
    for graph, biases in ((FREE, "1"), (TIED, "1/2,1"), (DETOUR, "1/10..1/2"))
]

pytestmark = pytest.mark.filterwarnings("ignore:The float")


def truth(function, node):
    try:
        return function(node) is True
    except PremiseUnmet:
        return True
    except Exception:
        return False


def disagreements(traced, run=None, biases=None):
    """The instances on which the traced claim cannot be true at just the nodes where the run is."""
    claim = Rule("claim", traced, biases=biases)
    theorem, found, truths = theorem_of(claim), [], set()
    for instance in INSTANCES:
        pinned = Pinned(theorem, instance.graph)
        instance = pb.Instance(instance.graph, biases or instance.biases)
        for ties in (Ties(lambda name, edges: 0), Ties(lambda name, edges: len(edges) - 1)):
            ran = Run(claim, instance.graph, instance.biases, ties)
            at = {v: truth(run or traced, NodeView(ran, v)) for v in instance.graph.nodes}
            truths |= {*at.values()}
            same = and_(*(iff(theorem.goal.at(pinned.nodes[v]), at[v]) for v in at))
            found += [instance] * (pinned.admits(evaluated(theorem.lowered, instance, ties), same) != "sat")
    count_admitted(theorem, INSTANCES)  # the recurrences' values in each run that does not fail
    assert truths == {True, False}, "the claim must tell some nodes from others"
    return found


@pb.recurrence
def slack(v):
    try:
        return v.bound / v.distance
    except ZeroDivisionError:
        return math.inf


@pb.recurrence
def next_cost(v):  # undefined at the target
    return v.cheapest.cost


@pb.recurrence
def mixed(v):
    return True if v.is_target else -math.inf if v.distance == 0 else mixed(v.cheapest.head) + v.distance


def best(v, weight):
    return v.argmin(lambda e: e.cost + weight * e.head.distance)


def assumes(v):
    pb.assume(not v.is_source)
    if v.distance >= 3:
        raise AssertionError  # pytest would rewrite an `assert` into code that cannot be traced
    return True


def outer_quotient(v):
    share = 1 / (v.distance - Fraction(7, 2))
    return v.any(lambda e: e.cost * share < 0)


def late_binding(v):
    tests = [lambda e: e.cost > limit for limit in (0, 2)]  # noqa: B023
    return v.any(tests[0])


LIBRARY = types.ModuleType("library")  # like numpy, it has a `min` that the claim does not use
LIBRARY.inf, LIBRARY.min = math.inf, dice.random

FOLLOWED = {
    "a caught division by zero": lambda v: slack(v) < 5,
    "a partial recurrence": lambda v: next_cost(v) >= 0,
    "truth values among numbers": lambda v: mixed(v) > 1,
    "the type of a value": lambda v: isinstance(mixed(v), Fraction),
    "zero times infinity": lambda v: v.distance * math.inf > 0,
    "a tiny number times infinity": lambda v: v.distance / 10**400 * math.inf > 0,
    "a huge number plus infinity": lambda v: v.distance * 10**400 + math.inf > 0 and v.is_source,
    "infinity over a number": lambda v: math.inf / (v.distance - 3) > 0,
    "floats": lambda v: 0.1 * v.distance + 0.2 * v.distance == 0.9,
    "a whole float as an exponent": lambda v: v.distance**-2.0 < 0.1,
    "a number as the result": lambda v: v.distance and v.distance > 3,
    "one argmin with two arguments": lambda v: best(v, 0) == best(v, 2),
    "is_source at a head": lambda v: v.any(lambda e: e.tail.is_source and not e.head.is_source),
    "all at the target": lambda v: v.all(lambda e: e.cost > 2),
    "any with one failing edge": lambda v: v.any(lambda e: 1 / e.cost > 0),
    "min over infinities": lambda v: v.min(lambda e: math.inf if e.on_path else e.cost) > 1,
    "an outer edge": lambda v: v.any(lambda e: v.all(lambda f: f.cost <= e.cost and e.is_cheapest)),
    "an outer edge at the head": lambda v: v.any(lambda e: e.head.any(lambda f: f.cost < e.cost)),
    "two steps ahead": lambda v: v.cheapest.head.cheapest.head.is_target,
    "sorted and a generator": lambda v: sorted(x * v.distance - 3 for x in (1, -1))[1] > 0,
    "a constant of a module": lambda v: v.min(lambda e: e.cost) * v.distance * LIBRARY.inf > 0,
    "isinf": lambda v: math.isinf(slack(v)),
    "assume and assert": assumes,
    "a quotient from outside": outer_quotient,
    "a closure that binds late": late_binding,
}


@pytest.mark.parametrize("name", FOLLOWED)
def test_the_trace_agrees_with_the_run(name):
    assert not disagreements(FOLLOWED[name])


def test_the_trace_agrees_with_the_run_on_a_pinned_interval():
    def claim(v):
        return v.distance / 10 in v.biases and v.biases.tau * 0.1 == 0.2

    assert not disagreements(claim, biases=pb.BiasSet.parse("1/4..1/2"))


@pytest.mark.parametrize("model", ["uncertain", "variable"])
def test_fees_that_read_fees_behind_blocked_edges_agree_with_the_run(model):
    def fee(e):
        return math.inf if e.head.is_target and e.cost > 2 else e.head.distance_with_fees * e.biases.min

    theorem = theorem_of(Rule("rule", fee, lambda biases: 1 + biases.tau, model))
    assert count_admitted(theorem, INSTANCES) >= len(INSTANCES)


def test_a_difference_between_trace_and_run_would_show():
    assert disagreements(lambda v: v.distance >= 3, run=lambda v: v.distance > 3)


def tally():
    pass


tally.calls, next_cost.calls, RATE, MEMO, SCALE = [], [], [1], {"kept": 1}, 1


@pb.recurrence
def rate(v):
    return RATE[0]


def counts_on(function):
    def claim(v):
        function.calls.append(0)
        return len(function.calls) < 50

    return claim


def noise(source):
    return source.uniform(0, 1)


def changes_for_a_while(v):
    RATE[0] = 2 if v.distance == 12345 else 1
    try:
        return rate(v) == (2 if v.distance == 12345 else 1)
    finally:
        RATE[0] = 1


def sets_a_global(v):
    global SCALE
    SCALE = v.distance
    return True


def remembers(v):
    return MEMO.setdefault("first", v.distance) == v.distance


def leaks_from_a_lambda(v):
    costs = []
    v.any(lambda e: costs.append(e.cost))
    return len(costs) <= 1


def catches_from_a_lambda(v):
    try:
        return v.any(lambda e: 1 / e.cost > 0)
    except ZeroDivisionError:
        return True


def swallows_a_refusal(v):
    try:
        return round(v.distance) < 100
    except:  # noqa: E722
        return True


def defines_a_recurrence(v):
    return pb.recurrence(lambda u: u.distance - v.distance)(v) == 0


REFUSED = {
    "a list on a helper": (counts_on(tally), "changes something outside"),
    "a list on a recurrence": (counts_on(next_cost), "changes something outside"),
    "a module as an argument": (lambda v: noise(dice) < 0.99, "the use of random"),
    "a change that is undone": (changes_for_a_while, "changes something outside"),
    "a global": (sets_a_global, "changes something outside"),
    "a cache": (remembers, "changes something outside"),
    "a leak from a lambda": (leaks_from_a_lambda, "changes something outside"),
    "an exception from a lambda": (catches_from_a_lambda, "an exception that is caught"),
    "a swallowed refusal": (swallows_a_refusal, "an operation on a number"),
    "an inner recurrence": (defines_a_recurrence, "defined inside a rule"),
    "text": (lambda v: "/" not in f"{v.distance}", "text"),
    "a denominator": (lambda v: v.distance.denominator == 1, "an operation on a number"),
    "a root": (lambda v: v.distance**0.5 >= 0, "exponent"),
    "a set of numbers": (lambda v: len({v.distance, v.bound}) == 2, "an operation on a number"),
    "the members of B": (lambda v: len(list(v.biases)) <= 2, "all of the bias set"),
    "two arbitrary edges": (lambda v: v.all(lambda e: v.all(lambda f: e == f)), "two edges"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_what_cannot_be_followed_is_refused_and_leaves_nothing_behind(name):
    function, why = REFUSED[name]
    with pytest.raises(Untraceable, match=why) as refusal:
        theorem_of(Rule(name, function))
    assert refusal.value.lines and __file__ in dict(refusal.value.lines)
    assert (tally.calls, next_cost.calls, RATE, MEMO, SCALE) == ([], [], [1], {"kept": 1}, 1)


def test_a_contradiction_is_circular_wherever_it_hides():
    @pb.recurrence
    def liar(v):
        return not v.any(lambda e: e.cost > 7 and liar(e.tail))

    with pytest.raises(IllFormed, match="circular"):
        theorem_of(Rule("claim", lambda v: liar(v)))
    with pytest.raises(IllFormed, match="circular"):
        theorem_of(Rule("rule", lambda e: e.tail.distance_with_fees + 1, Fraction(2)))


def test_a_failure_outside_the_premise_is_no_error():
    def fee(e):
        pb.assume(e.cost > 0)
        return 1 / e.tail.cheapest.cost

    graph = pb.TaskGraph({("s", "a"): 1, ("s", "t"): 0, ("a", "t"): 1})
    with pytest.raises(PremiseUnmet):
        Run(Rule("rule", fee, Fraction(2)), graph, pb.BiasSet.parse("1")).fees()
    careless = Rule("rule", lambda e: 1 / e.tail.cheapest.cost, Fraction(2))
    with pytest.raises(ZeroDivisionError):
        Run(careless, graph, pb.BiasSet.parse("1")).fees()


def test_a_premise_does_not_hide_a_negative_factor():
    def fee(e):
        pb.assume(e.cost > 0)
        return 0

    theorem = theorem_of(Rule("rule", fee, lambda biases: -1, biases=pb.BiasSet.parse("1/2")))
    edge = Unrolling(theorem.exact, 2)
    assert solve(Printer().script([*edge.formulas, failure(theorem, edge)]), name="edge").status == "sat"


@pytest.mark.parametrize(
    ("parts", "facts"),
    [
        ([[True, False]], []),
        ([[True, ["<=", {"d@v": "1"}]]], []),
        ([[True, "anything@v"]], []),
        ([], [False]),
        ([], [["<=", {"d@tail": "1"}]]),
        ([], [{"times": {"": "-1"}, "keeps": ["<=", {"d@tail": "1"}]}]),
    ],
)
@pytest.mark.parametrize("via", [None, False])
def test_kept_hints_prove_nothing_false(parts, facts, via):
    hints = Hints.from_json({"format": 2, "invariants": [{"parts": parts, "via": via}], "facts": facts})
    theorem = hints.complete(theorem_of(Rule("claim", lambda v: v.distance <= 0)))
    first, *_, last = prove(theorem)
    assert (first.verdict, last.verdict) == ("proved", "unknown")
