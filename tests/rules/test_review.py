"""Rules whose proof, run and manual could each mean something else."""

import math
import pickle
from dataclasses import replace
from fractions import Fraction
from functools import partial, wraps
from textwrap import indent

import pytest

import pbverify as pb
from pbverify.errors import PremiseUnmet
from pbverify.proof.real_instances import Pinned
from pbverify.proof.rule_theorem import theorem_of
from pbverify.proof.theorem import Valuation
from pbverify.rules.run import Run
from pbverify.trusted.branches import Untraceable
from pbverify.trusted.rule import IllFormed
from pbverify.trusted.terms import not_
from pbverify.user.copying import Copy
from pbverify.user.marks import claim_of
from tests.rules.checking import is_inductive

TIED = pb.TaskGraph({("s", "a"): 5, ("s", "t"): 6, ("a", "t"): 1})


def rule_of(function):
    return claim_of(function).judge.rule


def thrifty(v, budget=10):
    return v.cheapest if v.cheapest.cost <= budget else None


def frugal(v, budget):
    return thrifty(v, budget)


@pytest.mark.parametrize("agent", [thrifty, partial(frugal, budget=10)])
def test_an_agent_keeps_her_default_where_the_claim_has_a_parameter_of_that_name(agent):
    @pb.walk_claim(agent)
    def within(v, budget):
        return v.is_source or v.arrival.cost <= budget

    assert not is_inductive(rule_of(within))
    assert not is_inductive(replace(rule_of(within), fixed={"budget": 1}))
    assert is_inductive(replace(rule_of(within), fixed={"budget": 10}))
    with pytest.raises(AssertionError, match="false at the node a"):
        pb.verify_on(within, TIED, "1/2", parameters={"budget": 1})


def test_a_recurrence_in_a_partial_has_its_other_parameters_filled():
    @pb.recurrence
    def biased(v, beta, budget):
        return thrifty(v, budget) if beta < 1 else None

    @pb.walk_claim(partial(biased, budget=10))
    def within(v):
        return v.is_source or v.arrival.cost <= 10

    assert rule_of(within).parameters == ("beta",)
    assert is_inductive(rule_of(within))


def test_two_argmins_that_a_builtin_calls_break_their_own_ties():
    @pb.node_claim
    def agree(v):
        if v.is_target:
            return True
        first = max(map(v.argmin, [lambda e: 0]))
        second = max(map(v.argmin, [lambda e: 0]))
        return first == second

    assert not is_inductive(rule_of(agree))
    with pytest.raises(AssertionError, match="false at the node s"):
        pb.verify_on(agree, TIED, "1/2")


def test_a_modulus_is_not_dropped():
    @pb.node_claim
    def square(v):
        return pow(v.distance, 2, 5) == v.distance**2

    with pytest.raises(Untraceable):
        is_inductive(rule_of(square))
    with pytest.raises(AssertionError, match="TypeError"):
        pb.verify_on(square, TIED, "1/2")


def test_all_at_the_target_is_a_base_case():
    @pb.recurrence
    def fine(v):
        return v.all(lambda e: fine(e.head)) and v.distance >= 0

    @pb.node_claim
    def everywhere(v):
        return fine(v)

    assert pb.verify(everywhere, engines=["induction"], jobs=0).verdict == "proved"


def test_a_bare_except_does_not_change_a_forward_recurrence():
    @pb.recurrence
    def last(v):
        try:
            return 0 if v.is_source else v.arrival.cost
        except:  # noqa: E722
            return -1

    @pb.walk_claim(thrifty)
    def is_a_cost(v):
        return last(v) >= 0

    assert pb.evaluate(is_a_cost, TIED, "1/2") == {"s": True, "a": True, "t": True}


@pytest.mark.filterwarnings("ignore:The float")
def test_a_whole_number_that_wins_a_min_stays_exact():
    @pb.node_claim
    def tenths(v):
        return min(1, v.distance) * 0.1 * 3 <= 0.3

    assert is_inductive(rule_of(tenths))
    assert all(pb.evaluate(tenths, TIED, "1/2").values())


def test_the_variable_model_does_not_pass_for_a_varying_beta():
    def claim(v, beta):
        return beta > 0

    assert "same at every node" in claim_of(pb.walk_claim(thrifty, model="variable")(claim)).notes[0]
    assert not claim_of(pb.walk_claim(thrifty)(claim)).notes


def test_a_premise_on_later_fees_does_not_hide_a_negative_one():
    @pb.edge_variant(factor=10, biases="1")
    def refund(e):
        pb.assume(e.head.distance_with_fees >= e.head.distance)
        return -1 if e.is_cheapest and e.head.is_target and not e.tail.is_source else 0

    theorem, graph = theorem_of(rule_of(refund)), pb.TaskGraph({("s", "a"): 1, ("a", "t"): 1})
    pinned = Pinned(theorem, graph)
    assert pinned.admits(Valuation({}), not_(theorem.obligations[0].at(pinned.nodes["a"]))) == "sat"
    with pytest.raises(AssertionError, match="is negative"):
        pb.verify_on(refund, graph, "1")


@pytest.mark.filterwarnings("ignore:The float")
@pytest.mark.parametrize(
    "one",
    [
        lambda v: min(1, v.distance + 1, math.inf),
        lambda v: max(1, v.biases.min),
        lambda v: Fraction(v.biases.tau),
    ],
)
def test_no_proof_rests_on_a_rounding_that_the_run_avoids(one):
    @pb.node_claim(biases="1/2")
    def rounded(v):
        pb.assume(v.distance > 0)
        return one(v) * 0.1 * 3 > 0.3

    assert not is_inductive(rule_of(rounded))
    with pytest.raises(AssertionError, match="false at the node a"):
        pb.verify_on(rounded, TIED, "1/2")


@pytest.mark.filterwarnings("ignore:The float")
def test_a_lemma_that_asks_for_a_type_does_not_change_the_claim():
    @pb.node_claim(using=[lambda v: isinstance(v.distance, Fraction)])
    def rounded(v):
        pb.assume(v.distance >= 1)
        return min(1, v.distance) * 0.1 * 3 > 0.3

    assert not is_inductive(rule_of(rounded))
    with pytest.raises(AssertionError, match="false at the node a"):
        pb.verify_on(rounded, TIED, "1/2")


def test_an_inner_function_may_be_annotated_with_a_union():
    @pb.node_claim
    def typed(v):
        def felt(e, extra: int | Fraction = 0) -> Fraction | float:
            return e.cost + extra

        return v.is_target or v.min(felt) >= 0

    assert is_inductive(rule_of(typed))
    assert all(pb.evaluate(typed, TIED, "1/2").values())


def test_a_premise_of_the_fees_excuses_the_factor_in_a_run_as_in_a_proof():
    @pb.edge_variant(factor=lambda biases, x: 1 / x, biases="1", using=[lambda v: v.distance_with_fees == 0])
    def free(e, x):
        pb.assume(x > 0 and e.cost == 0)
        return 0

    @pb.edge_variant(factor=lambda biases, x: 1 / x)
    def careless(e, x):
        return 0

    given = pb.TaskGraph({("s", "t"): 0}), pb.BiasSet([1]), None, {"x": Fraction(0)}
    assert is_inductive(rule_of(free))
    with pytest.raises(PremiseUnmet):
        Run(rule_of(free), *given)
    with pytest.raises(ZeroDivisionError):
        Run(rule_of(careless), *given)


@pytest.mark.parametrize(("more", "verdict"), [("0", "proved"), ("seen.append(1) or 0", "unknown")])
def test_a_helper_is_followed_through_its_module_in_a_worker(tmp_path, more, verdict):
    (tmp_path / "steps.py").write_text(f"seen = []\ndef step(v):\n    return v.cheapest.cost + ({more})\n")
    (tmp_path / "mine.py").write_text(
        "import steps, pbverify as pb\n"
        "@pb.node_claim\n"
        "def paid(v):\n"
        "    return v.is_target or steps.step(v) >= 0\n"
    )
    (result,) = pb.check(tmp_path / "mine.py", engines=["induction"], jobs=1)
    assert result.verdict == verdict


@pytest.mark.parametrize("default", [0.5, 1000])
def test_a_pinned_parameter_replaces_its_default_in_a_worker(default):
    @pb.node_claim
    def scaled(v, share=default):
        return share * v.distance <= 1000 * v.distance

    rule = replace(rule_of(scaled), fixed={"share": Fraction(2000)})
    assert not rule.parameters  # which the rule now remembers, and takes along
    sent = pickle.loads(Copy(rule).pickled)
    assert not is_inductive(sent)
    assert not dict(Run(sent, TIED, pb.BiasSet([1])).truths())["s"]


@pytest.mark.parametrize("wraps", ["@functools.wraps(claim)", ""])
@pytest.mark.parametrize("ending", ["free = make()", "other = make()", "{}"])
def test_a_claim_under_a_wrapper_is_not_checked_in_its_place(tmp_path, wraps, ending):
    claim = "@negated\n@pb.node_claim\ndef free(v):\n    return v.distance >= 0\n"
    factory = "" if "{}" in ending else f"def make():\n{indent(claim, '    ')}    return free\n"
    (tmp_path / "mine.py").write_text(
        "import functools, pbverify as pb\n"
        "def negated(claim):\n"
        f"    {wraps}\n"
        "    def wrapper(v):\n"
        "        return not claim(v)\n"
        "    return wrapper\n" + factory + ending.format(claim)
    )
    with pytest.raises(pb.InputError, match="free is wrapped or replaced"):
        pb.check(tmp_path / "mine.py", engines=["induction"], jobs=0)


def test_a_decorated_recurrence_breaks_its_ties_anew_for_each_argument():
    def unless_done(function):
        @wraps(function)
        def wrapper(v, who):
            return None if v.is_target else function(v, who)

        return wrapper

    @pb.recurrence
    @unless_done
    def choice(v, who):
        return v.argmin(lambda e: e.cost + e.head.distance)

    @pb.node_claim
    def agree(v):
        return choice(v, 1) == choice(v, 2)

    assert not is_inductive(rule_of(agree))
    with pytest.raises(AssertionError, match="false at the node s"):
        pb.verify_on(agree, TIED, "1/2")


def test_a_wrapper_of_a_partial_does_not_pass_for_a_part_of_functools():
    calls = []

    @wraps(partial(thrifty, budget=1))
    def counted(v):
        calls.append(1)
        return len(calls)

    @pb.node_claim
    def few(v):
        return counted(v) <= 2

    with pytest.raises(Untraceable, match="changes something"):
        is_inductive(rule_of(few))
    with pytest.raises(AssertionError, match="false at the node s"):
        pb.verify_on(few, TIED, "1/2")


def test_a_premise_on_the_fees_beyond_another_edge_does_not_hide_a_negative_one():
    @pb.edge_variant(factor=10, biases="1")
    def refund(e):
        pb.assume(e.tail.all(lambda f: f.head.distance_with_fees >= f.head.distance))
        return -1 if e.head.is_target and e.tail.distance > e.bound else 0

    theorem = theorem_of(rule_of(refund))
    graph = pb.TaskGraph({("s", "a"): 1, ("a", "t"): 5, ("s", "t"): 1})
    with pytest.raises(AssertionError, match="is negative"):
        pb.verify_on(refund, graph, "1")
    pinned = Pinned(theorem, graph)
    assert pinned.admits(Valuation({}), not_(theorem.obligations[0].at(pinned.nodes["a"]))) == "sat"


def test_a_bare_except_does_not_hide_a_question_about_a_node_off_her_walk():
    def last(v):
        try:
            return v.arrival.cost
        except:  # noqa: E722
            return 0

    @pb.walk_claim(thrifty)
    def is_free(v):
        return v.is_source or last(v.arrival.tail.cheapest.head) == 0

    with pytest.raises(IllFormed, match="flows both ways"):
        is_inductive(rule_of(is_free))
    with pytest.raises(AssertionError, match="false at the node a"):
        pb.verify_on(is_free, TIED, "1/2")


def test_a_handler_does_not_pass_the_end_of_the_stack_for_the_end_of_a_recursion():
    def through(helpers, v):
        return through(helpers - 1, v) if helpers else steps(v)

    def steps(v):
        try:
            return 0 if v.is_target else 1 + through(60, v.cheapest.head)
        except Exception:
            return 0

    @pb.node_claim
    def short(v):
        return steps(v) <= 20

    with pytest.raises(Untraceable, match="recursion"):
        theorem_of(rule_of(short))


def test_a_cost_that_no_float_can_hold_is_finite():
    @pb.node_claim
    def finite(v):
        return math.isfinite(v.distance) and not math.isinf(v.distance)

    assert is_inductive(rule_of(finite))
    pb.verify_on(finite, pb.TaskGraph({("s", "t"): 10**400}), "1/2")


SHARE = Fraction(1, 10)


@pytest.mark.filterwarnings("ignore:The float")
def test_a_fraction_of_hers_meets_a_float_exactly():
    @pb.node_claim
    def by_default(v, share=SHARE):
        return v.distance == 0 or share < 0.1

    @pb.node_claim
    def by_name(v):
        return v.distance == 0 or SHARE < 0.1

    @pb.node_claim
    def by_call(v):
        return v.distance == 0 or Fraction(1, 10) < 0.1

    @pb.node_claim(biases="1/3")
    def by_membership(v):
        return v.distance == 0 or 1 / 3 not in v.biases

    for claim in (by_default, by_name, by_call, by_membership):
        assert not is_inductive(rule_of(claim))
        with pytest.raises(AssertionError, match="is false at"):
            pb.verify_on(claim, TIED, "1/3")


def test_the_verdict_names_a_float_with_which_python_computed():
    shares = [Fraction(1, 10)]

    @pb.node_claim
    def rounded(v):
        return v.distance * 0.5 >= 0 and shares[0] < 0.1

    (result,) = pb.check(rounded, engines=["induction"], jobs=0)
    assert result.verdict == "proved"
    assert result.coverage.endswith("reading 0.5 as 1/2, 0.1 as Python's own float")


def unless_done(function):
    return lambda v, who: None if v.is_target else function(v, who)


def unchanged(function):
    return function


@pytest.mark.parametrize(
    ("above", "middle"),
    [(pb.recurrence, unchanged), (unchanged, pb.recurrence), (unchanged, lambda f: pb.recurrence(f))],
)
def test_a_recurrence_under_a_bare_wrapper_breaks_its_ties_anew_for_each_argument(above, middle):
    @above
    @middle
    @unless_done
    def choice(v, who):
        return v.argmin(lambda e: e.cost + e.head.distance)

    @pb.node_claim
    def alike(v):
        return choice(v, 1) == choice(v, 2)

    assert not is_inductive(rule_of(alike))
    with pytest.raises(AssertionError, match="false at the node s"):
        pb.verify_on(alike, TIED, "1/2")


def no_fees_yet(v):
    return v.distance_with_fees == v.distance


@pytest.mark.parametrize(
    "factor",
    [
        lambda generous=False: 1 if generous else 0,
        lambda slack=None: 0 if slack is None else 1,
        lambda scale=0: scale,
        lambda beta=0: beta,
    ],
)
def test_the_first_parameter_of_a_factor_keeps_its_default(factor):
    @pb.edge_variant(factor=factor, biases="1", using=[no_fees_yet, lambda v, beta: beta > 0])
    def free(e, scale=1):
        return 0

    assert not is_inductive(rule_of(free))
    with pytest.raises(AssertionError, match="quits"):
        pb.verify_on(free, TIED, "1")


@pytest.mark.parametrize("defaults", [(2,), None])
def test_a_default_that_a_reload_changes_in_place_is_read_anew(defaults):
    @pb.node_claim
    def scaled(v, share=1):
        return share * v.distance <= v.distance

    assert is_inductive(rule_of(scaled))
    scaled.__defaults__ = defaults
    assert not is_inductive(rule_of(scaled))


def test_a_read_of_later_fees_counts_though_it_has_no_effect():
    @pb.edge_variant(factor=1, biases="1", using=[no_fees_yet])
    def negative(e):
        _ = e.head.distance_with_fees
        pb.assume(e.head.is_target)
        return -1 if e.on_path and not e.tail.is_source else 0

    assert not is_inductive(rule_of(negative))


def test_a_change_that_the_agent_undoes_is_refused_too():
    settings = {"limit": 4}

    @pb.recurrence
    def affordable(v):
        return v.cheapest.cost <= settings["limit"]

    def agent(v):
        usual = settings["limit"]
        settings["limit"] = usual if v.cheapest.head.is_target else usual + 1
        try:
            return v.cheapest if affordable(v) else None
        finally:
            settings["limit"] = usual

    @pb.walk_claim(agent)
    def small_steps(v):
        return v.is_source or v.arrival.cost <= 4

    with pytest.raises(Untraceable, match="changes something outside itself"):
        theorem_of(rule_of(small_steps))


@pytest.mark.parametrize("biases", ["1", None])
@pytest.mark.parametrize("factor", [lambda beta: 0 if beta == 1 else 1, lambda margin: 1 if margin else 0])
def test_the_bias_set_does_not_pass_for_a_number(factor, biases):
    @pb.edge_variant(factor=factor, biases=biases, using=[no_fees_yet])
    def free(e):
        return 0

    (result,) = pb.check(free, jobs=0)
    assert result.verdict == "error"
    assert "first argument is the whole bias set" in result.coverage
