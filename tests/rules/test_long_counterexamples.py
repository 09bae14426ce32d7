"""Rules that are false only on long graphs: the search by repeated pieces, and how its finds are shown."""

from fractions import Fraction
from pathlib import Path

import pytest

import pbverify as pb
from pbverify.catalogue import find_claims
from pbverify.cli import main
from pbverify.engines.pieces import search
from pbverify.engines.pieces.tuning import Tuner
from pbverify.report.html import report_page
from pbverify.report.lines import counterexample_lines
from pbverify.trusted.trace import trace
from pbverify.user.marks import claim_of
from pbverify.user.regression import regression_test

ROOT = Path(__file__).parents[2]
LONG = ROOT / "benchmarks" / "rules" / "long_tuned.py"


@pb.recurrence
def paid(v, beta):
    if v.is_target:
        return 0
    e = v.argmin(lambda e: e.cost + beta * e.head.distance)
    return e.cost + paid(e.head, beta)


@pb.node_claim(biases="4/5")
def at_most_ten_thousandfold(v, beta):
    return paid(v, beta) <= 10_000 * v.distance


@pb.edge_variant(biases="1/3", factor=3)
def forgives_a_thirtieth(e):
    return 0 if 30 * (e.cost + e.head.distance) <= 31 * e.tail.distance else float("inf")


@pb.recurrence
def days(v):
    return 0 if v.is_source else days(v.arrival.tail) + 1


def thrifty(v, reward):
    return v.cheapest if v.cheapest.cost <= reward else None


@pb.walk_claim(thrifty)
def quits_within_seventy_days(v):
    return not v.quits or days(v) <= 70


def first_found(claim, biases):
    sets = [claim.biases or pb.BiasSet.parse(biases)]
    pieces = search.Repeater(claim.judge, trace(claim.judge.rule)[0], sets)
    return pieces.search([(12, 8), (30, 10), (100, 2), (300, 1)])


@pytest.fixture(scope="module")
def refuted():
    (result,) = pb.check(f"{__file__}::at_most_ten_thousandfold", engines=["induction"], jobs=0, timeout=600)
    return result


@pytest.mark.parametrize(("rule", "least"), [(forgives_a_thirtieth, 21), (quits_within_seventy_days, 73)])
def test_a_fee_rule_and_a_walk_claim_are_refuted_alike_each_time(rule, least):
    found = first_found(claim_of(rule), "1/2")
    assert least <= len(found.instance.graph.nodes) < 100
    assert claim_of(rule).judge(found.instance)
    assert first_found(claim_of(rule), "1/2") == found


def test_the_piece_is_shown_and_not_its_edges(refuted):
    found = refuted.counterexample
    assert refuted.verdict == "refuted" and len(found.instance.graph.nodes) >= 44  # (5/4)^41 < 10,000
    lines, copies = counterexample_lines(found), f"{found.repetition.count} copies of this piece"
    assert len("\n".join(lines)) < 1000 and copies in lines[1]
    assert copies in report_page([refuted], command="", seed=0)


def test_the_regression_test_builds_the_same_graph(refuted, monkeypatch):
    def run(source):
        scope = {"at_most_ten_thousandfold": at_most_ten_thousandfold}
        exec(source, scope)
        scope["test_at_most_ten_thousandfold_regression"]()

    with pytest.raises(AssertionError, match="is false at the node"):
        run(regression_test(refuted))
    graphs = []
    monkeypatch.setattr(pb, "verify_on", lambda function, graph, *_, **__: graphs.append(graph))
    run(regression_test(refuted))
    assert graphs == [refuted.counterexample.instance.graph]


def test_the_saved_graph_is_replayed(tmp_path, capsys):
    name = f"{LONG}::no_more_than_a_trillionfold"
    (result,) = pb.check(name, engines=["induction"], jobs=0, timeout=600, out=tmp_path)
    assert main(["replay", str(result.file)]) == 0
    assert f"{len(result.counterexample.instance.graph.nodes)} nodes" in capsys.readouterr().out


def test_numbers_too_long_for_a_file_are_noted(monkeypatch):
    monkeypatch.setattr(search, "MAX_DIGITS", 20)
    with pytest.warns(UserWarning, match="over 20 digits"):
        first_found(claim_of(at_most_ten_thousandfold), None)


def test_what_the_judge_rejects_is_not_reported():
    claim, asked = claim_of(at_most_ten_thousandfold), []
    assert not search.Repeater(asked.append, trace(claim.judge.rule)[0], [claim.biases]).search([(60, 4)])
    assert asked


@pytest.mark.parametrize("file", ["toll_rules", "literature/sunk_cost", "literature/one_task"])
def test_the_floats_find_no_fault_in_true_rules(file):
    sets = [(pb.BiasSet.parse("1/4,1/2"), Fraction(beta)) for beta in ("1/4", "1/2")]
    for claim in find_claims([f"{ROOT}/properties/{file}.py"]):
        if claim.name != "she_spends_at_most_ten_rewards":
            assert Tuner(trace(claim.judge.rule)[0], sets).failing(12, 2) is None, claim.name
