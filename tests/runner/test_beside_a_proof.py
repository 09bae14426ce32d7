"""What a proof of a user's claim may keep on disk, and what still runs beside it."""

from dataclasses import dataclass, replace
from functools import partial
from types import SimpleNamespace

import pytest

import pbverify as pb
from pbverify.claims import Evidence, Finding, Settings
from pbverify.engines.worked import Worked
from pbverify.files.kept import keep, recall
from pbverify.runner import checking
from pbverify.runner.case import Outcome
from pbverify.runner.checking import check_claims
from pbverify.runner.serve import WARM_UP
from pbverify.user.marks import claim_of
from tests.runner.runner_support import HOLDS, Stage, claim, forever, holds, refutation, wait_for, worked

PROOF = worked(holds, verdict="proved", engine="induction")


@dataclass(frozen=True)
class Counting:
    """Counts its runs in a kept file."""

    engine: str = "induction"

    def cases(self, claim, settings):
        return [recall(settings, "hints/count.json") or 0]

    def run(self, claim, case, settings):
        assert settings.out is None
        return Finding("proved", data={"count": case + 1})

    def conclude(self, claim, settings, findings):
        count = findings[0][1].data["count"]
        keep(settings, "hints/count.json", count)
        return Evidence(self.engine, "proved", f"run {count}")


class FirstOpens(Worked):
    def is_opening(self, case):
        return case == "0"


def test_a_method_keeps_a_file_from_run_to_run(tmp_path):
    def run(**options):
        run = check_claims([claim(Counting())], jobs=0, **options)
        return run.results[0].coverage, len(run.failed_writes)

    assert [run(out=tmp_path), run(out=tmp_path), run()] == [("run 1", 0), ("run 2", 0), ("run 1", 0)]
    assert run(out=tmp_path, resume=False) == ("run 1", 0)
    (tmp_path / "hints/count.json").write_text("{")
    assert run(out=tmp_path) == ("run 1", 0)
    assert run(out=tmp_path / "hints/count.json") == ("run 1", 2)


def test_a_finding_that_must_not_be_kept_is_worked_out_again_wherever_the_folder_is(tmp_path):
    stage = Stage(tmp_path)
    claims = [claim(worked(stage.case("kept"), stage.case("proof", partial(Finding, "holds", keep=False))))]
    check_claims(claims, jobs=0, out=tmp_path / "here", resume=False)
    check_claims(claims, jobs=0, out=(tmp_path / "here").rename(tmp_path / "there"))
    assert [len(stage.starts(name)) for name in ("kept", "proof")] == [1, 2]


@pytest.mark.parametrize(
    ("cases", "origin", "options", "verdict"),
    [
        ((holds, refutation), "mine.py", {}, "proved"),
        ((holds, refutation), None, {}, "error"),
        ((holds, refutation), "mine.py", {"engines": ["induction", "instance"]}, "error"),
        ((holds, refutation), "mine.py", {"settings": Settings(max_nodes=3)}, "error"),
    ],
)
def test_only_one_case_runs_beside_the_proof_of_a_users_claim(cases, origin, options, verdict):
    later = FirstOpens(worked(*cases).computations, "every case")
    assert check_claims([claim(PROOF, later, origin=origin)], jobs=0, **options).results[0].verdict == verdict


def test_a_counterexample_beside_the_proof_of_a_users_claim_is_an_error(monkeypatch):
    findings = [HOLDS, refutation()]  # of the proof, and then of the search

    def answer_at_once(parcel, case, report):
        report(Outcome(HOLDS if case is WARM_UP else findings.pop(0)))
        return lambda: None

    pool = SimpleNamespace(slots=2, start_up=1, submit=answer_at_once, close=lambda: None)
    monkeypatch.setattr(checking, "open_pool", lambda *_: pool)
    (result,) = check_claims([claim(PROOF, worked(refutation), origin="mine.py")]).results
    assert (result.verdict, "contradict" in result.coverage) == ("error", True)


@pytest.mark.parametrize("jobs", [0, 1, 2])
def test_the_evidence_beside_a_proof_is_one_quick_search_for_any_number_of_workers(jobs):
    mine = claim_of(pb.claim(biases="1/2")(lambda graph, biases: True))
    (result,) = check_claims([replace(mine, methods=(PROOF, *mine.methods))], jobs=jobs).results
    _, sample = result.evidence
    assert (result.verdict, sample.verdict, sample.details["examples"]) == ("proved", "tested", 0)
    assert sample.coverage.startswith(f"stopped by the proof after {sample.details['known']} known instances")


def after(stage, name, finding):
    wait_for(lambda: stage.starts(name))
    return finding


def test_a_proof_stops_a_search_that_has_begun(tmp_path):
    stage = Stage(tmp_path)
    proof = worked(partial(after, stage, "endless", HOLDS), verdict="proved", engine="induction")
    search = FirstOpens(worked(stage.case("endless", forever)).computations, "every case", engine="climb")
    (result,) = check_claims(
        [claim(proof, worked(holds), search, origin="mine.py")], jobs=2, timeout=600
    ).results
    assert (result.verdict, [piece.engine for piece in result.evidence]) == (
        "proved",
        ["induction", "instance"],
    )


def test_a_search_refutes_while_the_proof_goes_on(tmp_path):
    stage = Stage(tmp_path)
    proof = worked(stage.case("proof", forever), verdict="proved", engine="induction")
    search = FirstOpens(worked(partial(after, stage, "proof", refutation())).computations, "every case")
    (result,) = check_claims(
        [claim(proof, worked(holds), search, origin="mine.py")], jobs=2, timeout=600
    ).results
    assert result.verdict == "refuted"


@pytest.mark.parametrize("jobs", [0, 2])
def test_the_searches_run_in_full_if_one_case_of_the_proof_fails(jobs):
    proof = worked(partial(Finding, "unknown"), holds, verdict="proved", engine="induction")
    (result,) = check_claims([claim(proof, worked(holds, refutation), origin="mine.py")], jobs=jobs).results
    assert result.verdict == "refuted"


@pytest.mark.parametrize("jobs", [0, 2])
def test_the_counterexample_of_an_opening_goes_before_that_of_the_proof(jobs):
    proof = worked(partial(refutation, 5), engine="induction")
    search = FirstOpens(worked(partial(refutation, 4)).computations, "every case")
    (result,) = check_claims([claim(proof, worked(holds), search, origin="mine.py")], jobs=jobs).results
    assert (result.verdict, result.coverage) == ("refuted", "4 nodes")
