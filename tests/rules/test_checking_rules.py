"""A user's rule through `check`: proofs, refutations, rules that make no sense, and kept proofs."""

import json
from pathlib import Path

import pytest

import pbverify as pb
from pbverify.catalogue import find_claims
from pbverify.user.regression import regression_test
from tests.rules.checking import check

ROOT = Path(__file__).parents[2]
TRUE, FALSE = (ROOT / "benchmarks" / "rules" / f"blind_{truth}.py" for truth in ("true", "false"))
SOPHISTICATION = f"{ROOT / 'properties' / 'node_claims.py'}::sophistication_bounds_the_cost_ratio"


@pytest.mark.parametrize(
    "name",
    [
        "stay_within_budget",
        "top_up_to_a_potential",
        "milder_bias_works_more_now",
        "minmax_recurrence_gives_the_bound",
        "procrastination_is_at_most_exponential",
    ],
)
def test_a_true_rule_is_proved_with_no_hints(name):
    result = check(f"{TRUE}::{name}", "induction")
    assert (result.verdict, result.coverage) == ("proved", "every DAG, all real costs, biases and ties")
    assert {hypothesis.kind for hypothesis in result.hypotheses} == {"definition", "premise"}


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ("skip_the_fees_for_mild_biases", lambda found: 0.49 - 1e-9 < found.biases.min < 0.5),
        (
            "algorithm_1_survives_mood_swings",
            lambda found: found.model == "variable" and found.biases.tau > 1,
        ),
        ("sophisticate_pays_a_few_rewards", lambda found: len(found.graph.nodes) > 8),
    ],
)
def test_a_failed_proof_leads_to_a_counterexample(name, shown, monkeypatch):
    monkeypatch.setattr("pbverify.engines.suspects._SHRINK_SECONDS", 0)
    result = check(f"{FALSE}::{name}", "induction")
    assert result.verdict == "refuted" and shown(result.counterexample.instance)
    assert result.claim.judge(result.counterexample.instance)


def test_a_rule_that_fails_only_on_a_tie_is_refuted():
    assert check(f"{FALSE}::make_the_cheapest_edge_a_best_one", "sample").verdict == "refuted"


def test_two_thirds_of_the_toll_is_refuted(monkeypatch):
    monkeypatch.setattr("pbverify.engines.suspects._SHRINK_SECONDS", 0)
    assert check(ROOT / "properties" / "two_thirds.py", "induction").verdict == "refuted"


def test_the_examples_get_their_verdicts():
    results = pb.check(ROOT / "properties" / "node_claims.py", jobs=1)
    assert [result.verdict for result in results] == ["proved", "refuted"]
    assert all(claim.methods[0].traced().goal for claim in find_claims([f"{ROOT}/properties/toll_rules.py"]))


def test_bounded_covers_all_biases_and_finds_the_least_size():
    (evidence,) = check(SOPHISTICATION, "bounded", max_nodes=5).evidence
    assert (evidence.verdict, evidence.max_nodes, evidence.biases) == ("holds", 5, "all")
    assert "none up to 2 nodes" in check(f"{FALSE}::sophistication_never_hurts", "bounded").coverage


def test_a_kept_proof_is_checked_afresh(tmp_path):
    def searched():
        result = check(SOPHISTICATION, "induction", out=tmp_path)
        assert result.verdict == "proved"
        return result.evidence[0].details["searched"]

    assert (searched(), searched()) == (True, False)
    (file,) = (tmp_path / "proofs").iterdir()
    absurd = {**json.loads(file.read_text()), "invariants": [{"parts": [[True, False]], "via": None}]}
    for damage in (json.dumps(absurd), "{"):
        file.write_text(damage)
        assert searched()


@pytest.mark.parametrize("engine", ["sample", "induction"])
@pytest.mark.parametrize(
    ("fee", "words"),
    [
        ("e.head.distance - e.tail.distance", "is negative"),
        ("e.cost if e.cost else 1 / e.cost", "divides by zero"),
        ("e.head.cheapest.cost * 0", "the target has no edges"),
    ],
)
def test_a_rule_that_makes_no_sense_is_an_error_with_its_line(written, fee, words, engine):
    file = written(f"@pb.edge_variant(factor=10**6, biases='1')\ndef rule(e):\n    return {fee}\n")
    result = check(file, engine)
    assert result.verdict == "error" and words in result.coverage and "mine.py:5" in result.coverage
    assert result.counterexample.instance.graph.edges


@pytest.mark.parametrize(
    ("fee", "words"),
    [("e.weight", "an edge has no `weight`, only biases, bound, cost,"), ("e.cost()", "'Fraction' object")],
)
def test_a_slip_is_named_in_the_words_of_the_language(written, fee, words):
    result = check(written(f"@pb.edge_variant(factor=2)\ndef rule(e):\n    return {fee}\n"), "sample")
    assert result.verdict == "error" and words in result.coverage


def test_a_circular_definition_is_refused(written):
    file = written("""
        @pb.edge_variant(factor=2)
        def rule(e):
            return e.tail.distance_with_fees
    """)
    with pytest.raises(pb.InputError, match=r"mine.py:5 \(`return e.tail.*: the definition is circular"):
        check(file)


def test_what_cannot_be_traced_is_named_and_the_other_engines_run(written):
    file = written("""
        @pb.node_claim
        def claim(v):
            return math.floor(v.distance) == v.distance
    """)
    assert check(file).verdict == "refuted"
    result = check(file, "induction")  # a quick refutation leaves no time for the trace
    assert any("cannot follow" in note and "mine.py:5" in note for note in result.notes)


def test_a_failed_proof_names_its_step_and_refutes_nothing(written):
    file = written("""
        @pb.recurrence
        def hops(v):
            return 0 if v.is_target else 1 + hops(v.cheapest.head)

        @pb.node_claim
        def whole(v):
            return 2 * hops(v) != 5
    """)
    result = check(file, "induction")
    assert result.verdict == "unknown"
    assert any("refutes nothing" in note and "hops(v) = 5/2" in note for note in result.notes)


def test_a_counterexample_records_the_ties_that_it_needs(written):
    file = written("""
        @pb.node_claim
        def same(v):
            return v.is_target or v.argmin(lambda e: e.cost + e.head.distance).cost == v.cheapest.cost
    """)
    result = check(file, "sample")
    assert len(result.counterexample.instance.choices) == 2
    names = {"same": pb.node_claim(result.claim.judge.rule.function)}
    exec(regression_test(result), names)
    with pytest.raises(AssertionError, match="false at the node s"):
        names["test_same_regression"]()
