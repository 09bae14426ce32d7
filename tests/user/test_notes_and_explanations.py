"""What a result says beside its verdict: floats, defaults, another model, and the comparison that failed."""

import math
from fractions import Fraction

import pytest

import pbverify as pb
from pbverify.notes import collecting
from pbverify.user.marks import claim_of
from tests.faults.running import check

PUT_OFF = pb.Instance(pb.TaskGraph({("s", "a"): 0, ("a", "t"): 10, ("s", "t"): 6}), pb.BiasSet.parse("1/2"))


def of_the_distance(test):
    return pb.claim(biases="1/2")(lambda graph, biases: test(pb.cheapest_costs(graph)["s"]))


@pytest.mark.parametrize(
    "test",
    [
        lambda d: d * 3 / 10 <= 0.3 * d,
        lambda d: d / 10 - 0.1 * d >= 0,
        lambda d: float(d) * 0.1 * 3 <= float(d) * 0.3,
        lambda d: math.sqrt(d) ** 2 == d,
        lambda d: math.floor(d / 49 * 1.0 * 49) == math.floor(d),
        lambda d: pb.simulate(pb.TaskGraph({("s", "t"): d}), "3/10", d / 0.3).motivated,
    ],
)
def test_a_true_claim_is_not_refuted_by_rounding(test):
    result = check(of_the_distance(test), "sample", brief=True)
    assert result.verdict == "tested"
    assert (
        f"rounding of a float at test_notes_and_explanations.py:{test.__code__.co_firstlineno} "
        in result.notes[0]
    )


@pytest.mark.parametrize("test", [lambda d: d / 10 >= 0.1001 * d, lambda d: math.sqrt(d) <= 2.5])
def test_a_false_claim_with_floats_is_refuted(test):
    assert check(of_the_distance(test), "sample").verdict == "refuted"


def test_a_fee_that_is_rounded_up_breaks_no_promise():
    @pb.variant(factor="11/10", biases="1/2")
    def surcharge(graph, biases):
        pb.assume(len(graph.edges) == 1)
        return {edge: 0.1 * cost for edge, cost in graph.edges.items()}

    result = check(surcharge, "sample")
    assert result.verdict == "tested"
    assert "(`return {edge: 0.1 * cost" in result.notes[0]


def test_a_float_that_stands_for_a_fraction_gets_a_note():
    assert 'write "2/7"' in claim_of(pb.claim(biases=[2 / 7, 0.9])(lambda graph, biases: True)).notes[0]
    assert not claim_of(pb.claim(biases=[0.1, 0.333, "2/7"])(lambda graph, biases: True)).notes
    with pytest.warns(UserWarning, match='write "1/3"'):
        pb.simulate(PUT_OFF.graph, 1 / 3)


def test_a_default_gets_a_note():
    reward, rate = claim_of(pb.claim(lambda graph, biases, reward=5, rate=2: True)).notes
    assert "`reward` stayed at its default, 5. Without the default" in reward
    assert rate == "The parameter `rate` stayed at its default, 2."


def test_a_helper_with_another_model_gets_a_note_and_our_own_calls_do_not():
    def notes(model, helper):
        conjecture = pb.claim(model=model, biases="1/2,1")(
            lambda graph, biases: bool(helper(graph, biases)) or True
        )
        with collecting() as made:
            claim_of(conjecture).judge(PUT_OFF)
        return made

    (note,) = notes("variable", pb.analyze)
    assert "analyze was called with the uncertain model at test_notes_and_explanations.py" in note
    assert not notes("uncertain", pb.price)
    assert not notes("variable", lambda graph, biases: pb.optimum(graph, biases, model="variable"))


def within(low, value, high):
    return low <= value < high


def test_the_failed_comparison_is_shown_with_both_sides():
    line = within.__code__.co_firstlineno + 1

    def last_line(function):
        return claim_of(pb.claim(function)).judge(PUT_OFF).explanation[-1]

    def early(graph, biases):
        for cost in graph.edges.values():  # noqa: SIM110
            if cost / 3 > 3:
                return False
        return True

    def premise_only(graph, biases):
        pb.assume(len(graph.nodes) < 9)
        return pb.simulate(graph, biases.min, 1).motivated

    assert last_line(
        lambda graph, biases: all(within(0, c, Fraction(15, 2)) for c in graph.edges.values())
    ) == (
        f"The deciding comparison, `value < high` at test_notes_and_explanations.py:{line}, "
        "is false: the left side is 10 and the right side is 15/2."
    )
    assert last_line(early).endswith("is true: the left side is 10/3 and the right side is 3.")
    assert "comparison" not in last_line(premise_only)
    assert "_pbverify_compare" not in (*within.__code__.co_names, *globals())


def kept_for_later(graph, biases):
    cheap = graph.edges["a", "t"] <= 7
    small = len(graph.nodes) < 9
    return small and cheap


def listed(graph, biases):
    return all([cost <= 7 for cost in graph.edges.values()])  # noqa: C419


def flagged(graph, biases):
    dear = [cost for cost in graph.edges.values() if cost > 7]
    steps = 0
    while steps < 3:
        steps += 1
    return not dear


def two_faults(graph, biases):
    first, second, _ = graph.edges["a", "t"] <= 7, graph.edges["a", "t"] + 0 <= 7, len(graph.nodes) > 99
    assert first and second
    return True


@pytest.mark.parametrize("function", [kept_for_later, listed, flagged, two_faults])
def test_the_comparison_that_is_shown_is_the_cause_and_not_the_last(function):
    line = claim_of(pb.claim(function)).judge(PUT_OFF).explanation[-1]
    assert line.startswith("The deciding") and line.endswith("the left side is 10 and the right side is 7.")


def test_a_node_claim_shows_its_comparison_too():
    @pb.node_claim
    def near(v):
        close = v.distance <= 7
        return v.distance >= 0 and close

    assert "`v.distance <= 7`" in claim_of(near).judge(PUT_OFF).explanation[-1]


def test_a_broken_promise_gives_the_ratio_to_the_promised_reward():
    lines = claim_of(pb.variant(factor="9/10")(lambda graph, biases: {})).judge(PUT_OFF).explanation
    assert "These fees need the reward 20, a ratio of 50/27 (about 1.85185) to the promised one." in lines
