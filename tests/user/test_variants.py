"""The decorators, the judge of a user's function, and the helpers for pytest."""

import signal
import sys
import time
from fractions import Fraction

import pytest

import pbverify as pb
from pbverify.claims import CheckedCodeError
from pbverify.user.marks import claim_of
from pbverify.user.regression import regression_test
from tests.faults.planted import divides_by_a_zero_cost, no_barriers
from tests.faults.running import check

# Without fees she puts off the work and needs 20. The direct edge needs 12, which is alpha/b.
PUT_OFF = pb.Instance(pb.TaskGraph({("s", "a"): 0, ("a", "t"): 10, ("s", "t"): 6}), pb.BiasSet.parse("1/2"))


def judge(function, instance=PUT_OFF):
    return claim_of(function).judge(instance)


def no_fees(**options):
    def rule(graph, biases):
        """Trust her."""
        return {}

    return pb.variant(**options)(rule)


def test_decorated_functions_stay_callable_and_name_their_claims():
    rule = no_fees(factor=1.75, biases="1/4,1")
    assert rule(PUT_OFF.graph, PUT_OFF.bias) == {}
    claim = claim_of(rule)
    assert (claim.name, claim.biases, claim.origin) == ("rule", pb.BiasSet.parse("1/4,1"), __file__)
    assert claim.statement == "Trust her. The fees motivate at 7/4 times alpha/b if the bias is uncertain."
    assert [method.engine for method in claim.methods] == ["sample", "bounded", "climb"]


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda: pb.variant(lambda graph, biases: {}), "needs the factor"),
        (lambda: pb.variant(factor=-1), "the factor is negative"),
        (lambda: pb.variant(factor=2, model="fixed"), "the model is 'fixed'"),
        (lambda: pb.variant(factor=2, against="best"), "against is 'best'"),
        (lambda: pb.claim(biases="2"), "outside"),
        (lambda: pb.claim("1/2"), "options go by keyword"),
        (lambda: pb.claim(lambda graph: True), "two arguments"),
        (lambda: claim_of(len), "len makes no claim"),
        (lambda: pb.as_tests(), "at least one"),
    ],
)
def test_misuse_is_named(misuse, message):
    with pytest.raises(pb.InputError, match=message):
        misuse()


def test_a_counterexample_has_the_returned_fees_and_the_promised_reward():
    @pb.variant(factor=lambda biases: 1 + biases.min)
    def rule(graph, biases):
        return {("a", "t"): 0.5}

    stale = pb.Instance(PUT_OFF.graph, PUT_OFF.bias, "variable", {("s", "a"): Fraction(99)}, Fraction(99))
    found = judge(rule, stale)
    assert found.instance == pb.Instance(
        PUT_OFF.graph, PUT_OFF.bias, "uncertain", {("a", "t"): Fraction(1, 2)}, Fraction(18)
    )
    assert "walks s -> a and quits at a: she perceives the cost 21/2 > 1/2 * 18 = 9" in found.explanation[2]
    assert "also miss 3/2 times the optimum" in found.explanation[-1]


def test_a_promise_met_exactly_is_kept():
    assert judge(no_fees(factor="5/3")) is None
    assert judge(no_fees(factor="1.666")) is not None


def test_the_bound_and_the_optimum_are_told_apart():
    graph = pb.TaskGraph({("s", "a"): 5, ("a", "x"): 6, ("a", "y"): 0, ("x", "t"): 12, ("y", "t"): 14})
    instance = pb.Instance(graph, pb.BiasSet.parse("1/2,1"))  # alpha/b is 24 and the optimum 28
    assert "alpha/b only" in judge(no_fees(factor=1, model="variable"), instance).explanation[-1]
    assert judge(no_fees(factor=1, model="variable", against="optimum"), instance) is None
    found = judge(no_fees(factor="1/2", model="variable", against="optimum"), instance)
    assert found.instance.reward == 14
    assert "the optimum is 28" in found.explanation[0]


@pytest.mark.parametrize(
    ("decorator", "result", "message"),
    [
        (pb.claim, None, "the result is None, not True or False"),
        (pb.claim, 1, "the result is 1, not True or False"),
        (pb.variant(factor=2), None, "not a mapping"),
        (pb.variant(factor=2), {("s", "t"): -1}, "the fee on s -> t is negative"),
        (pb.variant(factor=2), {("s", "t"): -float("inf")}, "the fee on s -> t is '-inf'"),
        (pb.variant(factor=2), {("t", "s"): 1}, "not an edge"),
    ],
)
def test_a_wrong_result_names_the_line_that_returns_it(decorator, result, message):
    @decorator
    def rule(graph, biases):
        if graph.edges:
            return result
        return True

    with pytest.raises(CheckedCodeError, match=message) as caught:
        judge(rule)
    assert f"test_variants.py:{rule.__code__.co_firstlineno + 3} (`return result`)" in caught.value.message
    assert caught.value.instance.graph == PUT_OFF.graph


def test_a_crash_names_the_users_line_and_not_the_librarys():
    @pb.claim
    def calls_wrongly(graph, biases):
        return pb.required_reward(graph, "7") > 0

    @pb.claim
    def exits(graph, biases):
        sys.exit(0)

    @pb.variant(factor=2)
    def asserts(graph, biases):
        assert not graph.edges

    with pytest.raises(CheckedCodeError, match=r"test_variants.py:\d+ \(`return pb.required_reward"):
        judge(calls_wrongly)
    with pytest.raises(CheckedCodeError, match="SystemExit"):
        judge(exits)
    with pytest.raises(CheckedCodeError, match="AssertionError"):
        judge(asserts)
    with pytest.raises(CheckedCodeError, match="ZeroDivisionError"):
        judge(no_fees(factor=lambda biases: 1 / (biases.tau - 1)))


def test_a_failed_assertion_refutes_a_conjecture(capsys):
    @pb.claim
    def short(graph, biases):
        print("looking")
        assert len(graph.nodes) < 3, "too long"
        return True

    assert "fails the assertion at test_variants.py" in judge(short).explanation[0]
    assert judge(short).explanation[0].endswith("too long.")
    assert capsys.readouterr().out == ""


def test_the_watchdog_is_not_silenced_by_an_except_and_restores_the_timer():
    @pb.claim(patience=0.05)
    def swallows(graph, biases):
        try:
            while True:
                time.monotonic()
        except BaseException:
            return True

    handler = signal.getsignal(signal.SIGALRM)
    with pytest.raises(CheckedCodeError, match="did not return"):
        judge(swallows)
    assert signal.getsignal(signal.SIGALRM) == handler
    assert signal.getitimer(signal.ITIMER_REAL) == (0, 0)


def test_premises_that_never_hold_are_vacuous_and_those_of_larger_graphs_are_not():
    @pb.claim(biases="1/2")
    def never(graph, biases):
        pb.assume(sum(graph.edges.values()) < 0)
        return False

    @pb.claim(biases="1/2")
    def larger(graph, biases):
        pb.assume(len(graph.nodes) > 4)
        return True

    assert check(never, brief=True).verdict == "vacuous"
    assert check(larger, brief=True).verdict == "tested"


def test_the_regression_test_passes_once_the_function_is_mended():
    text = regression_test(check(no_barriers, "bounded"))
    pasted = {"no_barriers": pb.variant(factor=2)(lambda graph, biases: pb.approximate(graph, biases).fees)}
    exec(text, pasted)
    assert pasted["test_no_barriers_regression"]() is None
    pasted["no_barriers"] = no_barriers
    with pytest.raises(AssertionError, match="quits at"):
        pasted["test_no_barriers_regression"]()


def test_verify_fails_with_the_counterexample_from_a_worker():
    with pytest.raises(AssertionError, match=r"(?s)refuted.*quits at.*def test_no_barriers_regression"):
        pb.verify(no_barriers, jobs=1)


def test_a_worker_names_the_users_line():
    with pytest.raises(AssertionError, match=r"crashed at planted.py:\d+ \(`return fees"):
        pb.verify(divides_by_a_zero_cost, jobs=1)


def test_as_tests_makes_one_failing_test_for_each_fault():
    test = pb.as_tests(no_barriers, divides_by_a_zero_cost, jobs=0, engines=["sample"])
    assert test.pytestmark[0].kwargs["ids"] == ["no_barriers", "divides_by_a_zero_cost"]
    with pytest.raises(AssertionError, match=r"error.*ZeroDivisionError"):
        test(divides_by_a_zero_cost)
