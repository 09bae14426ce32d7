"""How cases become evidence, and evidence a verdict."""

import json
import os
import sys
import threading
import time
from dataclasses import replace
from functools import partial

import pytest

from pbverify import InputError, TaskGraph
from pbverify.claims import CheckedCodeError, Counterexample, Evidence, Finding, Settings
from pbverify.engines.sample import Sample
from pbverify.engines.worked import Worked
from pbverify.files.read import read_instance
from pbverify.runner.checking import check_claims
from pbverify.runner.verdict import decide
from pbverify.smt.second_opinion import SecondOpinion
from pbverify.trusted import solver
from tests.runner.runner_support import (
    HOLDS,
    Stage,
    chain,
    claim,
    forever,
    holds,
    refutation,
    wait_for,
    worked,
)

QUERY = "(set-logic QF_LRA)(declare-const x Real)(assert (< x x))(check-sat)"


def check(*methods, jobs=0, **options):
    return check_claims([claim(*methods)], jobs=jobs, **options).results[0]


def said(verdict, **options):
    found = refutation(4).counterexample if verdict == "refuted" else None
    return Evidence("bounded", verdict, f"coverage of {verdict}", counterexample=found, **options)


def raising(error):
    raise error


def ask_solver():
    return Finding("holds", solver.solve(QUERY).status)


@pytest.mark.parametrize(
    ("verdicts", "verdict"),
    [
        ("tested holds", "holds"),
        ("tested unknown holds", "unknown"),
        ("unknown proved", "proved"),
        ("proved vacuous", "vacuous"),
        ("vacuous refuted", "refuted"),
        ("refuted error", "error"),
    ],
)
def test_the_deciding_evidence_gives_verdict_and_coverage(verdicts, verdict):
    result = decide(claim(), [said(each) for each in verdicts.split()])
    assert (result.verdict, result.coverage) == (verdict, f"coverage of {verdict}")


@pytest.mark.parametrize(
    ("other", "verdict"),
    [
        (said("proved"), "error"),
        (said("holds", max_nodes=4, biases="all"), "error"),
        (said("holds", max_nodes=4, biases=("1/3", "1/2")), "error"),
        (said("holds", max_nodes=3, biases="all"), "refuted"),
        (said("holds", max_nodes=4, biases=("1/3",)), "refuted"),
        (said("holds"), "refuted"),
        (said("tested"), "refuted"),
        (said("unknown", max_nodes=4, biases="all"), "error"),
    ],
)
def test_a_counterexample_within_covered_bounds_is_a_contradiction(other, verdict):
    assert decide(claim(), [other, said("refuted")]).verdict == verdict


def test_an_engine_that_cannot_follow_counts_only_if_it_was_asked_for():
    class Unable:
        engine = "bounded"

        def cases(self, *_):
            return []

        def conclude(self, *_):
            return said("unknown", applicable=False)

    methods = (worked(holds, verdict="tested"), Unable())
    assert check(*methods).verdict == "tested"
    assert check(*methods, engines=["instance"]).verdict == "tested"
    assert check(*methods, engines=["instance", "bounded"]).verdict == "unknown"
    assert check(*methods, settings=Settings(max_nodes=4)).verdict == "unknown"
    assert check(Unable()).verdict == "unknown"


def test_a_claim_without_the_requested_engine_names_its_own():
    result = check(worked(holds), engines=["induction"])
    assert result.verdict == "unknown"
    assert "instance" in result.coverage


@pytest.mark.parametrize("jobs", [0, 2])
def test_what_goes_wrong_in_a_case_is_an_error_of_that_claim_only(jobs, tmp_path):
    faults = {
        "ValueError: two lines": partial(raising, ValueError("two\nlines")),
        "SystemExit: 0": partial(sys.exit, 0),
        "mine.py, line 3": partial(raising, CheckedCodeError("mine.py, line 3", chain(5))),
        "does not confirm": partial(refutation, 2),
        "no counterexample": partial(Finding, "refuted"),
        "not JSON": partial(Finding, "holds", data={"set": {1}}),
    }
    claims = [claim(worked(holds, case), name=text) for text, case in faults.items()]
    *failed, last = check_claims([*claims, claim(worked(holds))], jobs=jobs, out=tmp_path).results
    assert [(result.verdict, result.claim.name in result.coverage) for result in failed] == [
        ("error", True)
    ] * 6
    assert len(read_instance(failed[2].file).graph.nodes) == 5
    assert last.verdict == "holds"


def test_a_claim_that_cannot_reach_a_worker_is_an_error():
    class Unloadable:
        def __reduce__(self):
            return raising, (ImportError("no such module"),)

    claims = [claim(worked(partial(print, part))) for part in (threading.Lock(), Unloadable())]
    first, second, third = check_claims([*claims, claim(worked(holds))], jobs=1).results
    assert (first.verdict, second.verdict, third.verdict) == ("error", "error", "holds")
    assert "cannot pickle" in first.coverage
    assert "no such module" in second.coverage


def test_the_first_failure_in_order_decides_and_later_work_is_dropped(tmp_path):
    stage = Stage(tmp_path)

    def refutation_after(other, name, nodes):
        wait_for(lambda: stage.starts(other))
        return stage.case(name, partial(refutation, nodes))()

    first = worked(
        partial(refutation_after, "quick", "slow", 3),
        partial(refutation_after, "endless", "quick", 4),
        stage.case("endless", forever),
    )
    result = check(first, worked(stage.case("next")), jobs=3, timeout=600)
    assert (result.verdict, result.coverage, len(result.evidence)) == ("refuted", "3 nodes", 1)
    assert not stage.starts("next")


def test_an_idle_worker_starts_on_the_next_engine_which_counts_only_in_its_turn(tmp_path):
    stage = Stage(tmp_path)

    def after(name, finding):
        wait_for(lambda: stage.starts(name))
        return finding

    result = check(worked(partial(after, "next", HOLDS)), worked(stage.case("next")), jobs=2, timeout=600)
    assert [piece.verdict for piece in result.evidence] == ["holds", "holds"]
    assert len(stage.starts("next")) == 1
    early = worked(stage.case("early", partial(refutation, 4)))
    result = check(worked(partial(after, "early", refutation(3))), early, jobs=2, timeout=600)
    assert (result.coverage, len(result.evidence)) == ("3 nodes", 1)


def test_the_number_of_workers_does_not_change_the_result():
    def found(jobs):
        result = check(Sample(examples=40), jobs=jobs, settings=Settings(seed=3))
        return result.counterexample, [replace(piece, seconds=0) for piece in result.evidence]

    assert found(0)[0]
    assert found(0) == found(1) == found(3)


def test_an_endless_case_is_killed_and_leaves_time_for_later_methods(tmp_path, monkeypatch):
    stage = Stage(tmp_path)
    stage.time_case(monkeypatch, "endless")
    endless = worked(stage.case("endless", forever))
    result = check(endless, worked(holds, verdict="proved"), jobs=1, timeout=2)
    assert [piece.verdict for piece in result.evidence] == ["unknown", "proved"]
    assert result.evidence[0].steps[0].statement == "the time ran out"
    assert result.evidence[0].seconds > 0


def test_time_that_later_methods_leave_goes_back_to_an_earlier_one(monkeypatch):
    now = [0]
    monkeypatch.setattr(time, "monotonic", lambda: now[0])

    def second():
        now[0] += 1
        return HOLDS

    def seconds(*counts):
        result = check(*(worked(*[second] * count) for count in counts), timeout=12)
        return result.verdict, [piece.seconds for piece in result.evidence]

    assert seconds(99, 99, 99) == ("unknown", [4, 4, 4])
    assert seconds(2, 99, 99) == ("unknown", [2, 5, 5])
    assert seconds(10, 1, 1) == ("holds", [10, 1, 1])


def test_workers_stay_warm_and_keep_off_our_input_and_output(capfd):
    def chatter():
        os.write(1, b"chatter")
        return Finding("holds", data={"pid": os.getpid(), "in": sys.stdin.read(), "hash": hash("a")})

    calls = []
    run = check_claims([claim(worked(chatter))] * 2, jobs=1, progress=lambda *call: calls.append(call))
    first, second = (result.evidence[0].details["members"][0] for result in run.results)
    assert first == second
    assert first["pid"] != os.getpid()
    assert first["in"] == ""
    assert check(worked(chatter), jobs=1).evidence[0].details["members"][0]["hash"] == first["hash"]
    assert capfd.readouterr() == ("", "chatter" * 3)
    assert calls == [("claim", "instance", 0, 1), ("claim", "instance", 1, 1)] * 2


def test_queries_are_exported_and_rechecked_in_the_workers(tmp_path):
    pytest.importorskip("cvc5")
    result = check(worked(ask_solver, ask_solver), jobs=1, settings=Settings(cvc5=True, export=tmp_path))
    assert result.evidence[0].details["cvc5"] == {"agreed": 2, "undecided": 0}
    assert QUERY in next((tmp_path / "claim").iterdir()).read_text()


def test_solvers_that_disagree_are_an_error(monkeypatch):
    pytest.importorskip("cvc5")
    monkeypatch.setattr(SecondOpinion, "ask", lambda self, script: "sat")
    result = check(worked(ask_solver), settings=Settings(cvc5=True))
    assert result.verdict == "error"
    assert "cvc5 says sat" in result.coverage


def test_counterexamples_from_different_files_keep_their_own_names(tmp_path):
    claims = [claim(worked(refutation), name="../fees", origin=origin) for origin in ("a/x.py", "b/x.py")]
    files = [result.file for result in check_claims(claims * 2, jobs=0, out=tmp_path).results]
    assert files[0] == tmp_path / "fees.json"
    assert files[:2] == files[2:]
    saved = [json.loads(file.read_text()) for file in files[:2]]
    assert [data["origin"] for data in saved] == ["a/x.py", "b/x.py"]
    assert saved[0] == chain(3).to_json() | {
        "claim": "../fees",
        "origin": "a/x.py",
        "explanation": ["too long"],
    }


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"timeout": 0}, "timeout"),
        ({"timeout": float("nan")}, "timeout"),
        ({"jobs": -1}, "jobs"),
        ({"memory_mb": 0}, "memory"),
        ({"engines": ["bonded"]}, "bonded"),
    ],
)
def test_bad_options_are_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        check(worked(holds), **options)


def test_a_file_in_place_of_the_output_folder_is_left_alone(tmp_path):
    file = tmp_path / "out"
    file.write_text("mine")
    run = check_claims([claim(worked(holds, refutation)), claim(worked(holds))], jobs=0, out=file)
    assert [(result.verdict, result.file) for result in run.results] == [("refuted", None), ("holds", None)]
    assert [text.partition(":")[0] for text in run.failed_writes] == [f"{file}/cases", f"{file}/claim.json"]
    assert file.read_text() == "mine"


def test_a_premise_that_sampling_missed_does_not_outweigh_an_engine_that_met_it():
    missed = Evidence("sample", "vacuous", "none met")
    assert decide(claim(), [missed, said("holds")]).verdict == "holds"
    assert decide(claim(), [missed]).verdict == "vacuous"


def test_a_counterexample_with_another_edge_order_lies_outside_what_a_users_function_held_on():
    instance = chain(3)
    graph = TaskGraph(dict(reversed(list(instance.graph.edges.items()))))
    found = Evidence(
        "climb", "refuted", "", counterexample=Counterexample(replace(instance, graph=graph), ())
    )
    assert decide(claim(), [said("holds", max_nodes=4, biases=("1/2",)), found]).verdict == "refuted"


def test_an_opening_that_never_ends_leaves_time_for_the_other_engines(tmp_path, monkeypatch):
    class Stuck(Worked):
        def is_opening(self, case):
            return True

    stage = Stage(tmp_path)
    stage.time_case(monkeypatch, "endless")
    stuck = Stuck({"only": stage.case("endless", forever)}, "every case", engine="sample")
    (result,) = check_claims([claim(stuck, worked(holds))], timeout=4, jobs=1).results
    assert [evidence.verdict for evidence in result.evidence] == ["unknown", "holds"]
