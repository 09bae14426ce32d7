"""Rules that invite a wrong verdict: by what they pass as a condition, by their names, or by their size."""

import pytest

import pbverify as pb
from tests.rules.checking import check, is_inductive


@pytest.mark.parametrize(
    ("claim", "words"),
    [
        ("v.all(lambda e: [e.cost > 3])", "a list, which is neither"),
        ("v.any(lambda e: (e.cost > k for k in (3, 4))) or v.is_target", "a generator, which is neither"),
        ("v.all(lambda e: 'yes')", "a str, which is neither"),
        ("v.all(lambda e: e.head)", "neither a number nor a truth value"),
        ("v.all(lambda e: is_far)", "neither a number nor a truth value"),
        ("bool(is_far) or v.is_source", "is not called at a node"),
        ("pb.assume([]) or False", "the condition of `assume` is a list"),
    ],
)
def test_a_condition_that_is_no_truth_value_is_an_error_with_its_line(written, claim, words):
    file = written(f"""
        @pb.recurrence
        def is_far(v):
            return v.distance > 3

        @pb.node_claim
        def claim(v):
            return {claim}
    """)
    result = check(file, "sample")
    assert result.verdict == "error" and words in result.coverage and "mine.py:9" in result.coverage
    assert not is_inductive(result.claim.judge.rule)


def test_two_recurrences_of_one_name_are_two(written):
    file = written("""
        def counting(step):
            @pb.recurrence
            def count(v):
                return 0 if v.is_target else step + count(v.cheapest.head)

            return count

        days, hours = counting(1), counting(24)

        @pb.node_claim
        def a_day_is_an_hour(v):
            return days(v) == hours(v)

        @pb.node_claim
        def a_day_is_no_shorter(v):
            return hours(v) >= days(v)
    """)
    assert check(f"{file}::a_day_is_an_hour", "induction").verdict == "refuted"
    assert check(f"{file}::a_day_is_no_shorter", "induction").verdict == "proved"


def test_the_same_argmin_in_two_files_breaks_its_ties_twice(written, tmp_path):
    for name in ("monday", "tuesday"):
        (tmp_path / f"{name}.py").write_text("def lightest(v):\n    return v.argmin(lambda e: e.cost)\n")
    file = written("""
        import monday, tuesday

        @pb.node_claim
        def across(v):
            return v.is_target or monday.lightest(v) == tuesday.lightest(v)

        @pb.node_claim
        def within(v):
            return v.is_target or monday.lightest(v) == monday.lightest(v)
    """)
    assert check(f"{file}::across", "induction").verdict == "refuted"
    assert check(f"{file}::within", "induction").verdict == "proved"


def test_a_function_that_is_decorated_twice_makes_two_claims():
    def is_biased(v):
        return v.biases.min < 1

    pinned = pb.node_claim(biases="1/2")(is_biased)
    free = pb.node_claim(biases="1")(is_biased)
    verdicts = [pb.check(claim, engines=["sample"], jobs=0)[0].verdict for claim in (pinned, free)]
    assert verdicts == ["tested", "refuted"]


def test_a_sum_of_many_max_is_proved(written):
    file = written("""
        @pb.node_claim
        def claim(v):
            return sum(max(v.bound, k) for k in range(14)) >= 14 * v.bound
    """)
    assert check(file, "induction").verdict == "proved"


def test_a_long_computation_is_refused_at_her_line(written):
    file = written("""
        @pb.node_claim
        def claim(v):
            x = v.distance
            for _ in range(500):
                x = (x + 1) / 3
            return x > 0
    """)
    result = check(file, "induction")
    assert result.verdict == "unknown"
    assert any("cannot follow" in note and "mine.py:7" in note for note in result.notes)
