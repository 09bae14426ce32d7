"""What a proof of a user's claim may keep on disk, and what still runs beside it."""

from dataclasses import dataclass, replace
from functools import partial

import pytest

import pbverify as pb
from pbverify.claims import Evidence, Finding, Settings
from pbverify.engines.worked import Worked
from pbverify.files.kept import keep, recall
from pbverify.runner.checking import check_claims
from pbverify.user.marks import claim_of
from tests.runner.runner_support import Stage, claim, holds, refutation, worked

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
def test_only_openings_run_after_the_proof_of_a_users_claim(cases, origin, options, verdict):
    later = FirstOpens(worked(*cases).computations, "every case")
    assert check_claims([claim(PROOF, later, origin=origin)], jobs=0, **options).results[0].verdict == verdict


def test_a_counterexample_beside_the_proof_of_a_users_claim_is_an_error():
    (result,) = check_claims([claim(PROOF, worked(refutation), origin="mine.py")], jobs=0).results
    assert (result.verdict, "contradict" in result.coverage) == ("error", True)


def test_the_evidence_beside_a_proof_covers_only_what_ran():
    mine = claim_of(pb.claim(biases="1/2")(lambda graph, biases: True))
    methods = (PROOF, *(method for method in mine.methods if method.engine != "climb"))
    (result,) = check_claims([replace(mine, methods=methods)], jobs=0).results
    _, sample, bounded = result.evidence
    assert (result.verdict, sample.verdict, bounded.verdict) == ("proved", "tested", "holds")
    assert sample.coverage.startswith(f"stopped by the proof after {sample.details['examples']} ")
    assert (bounded.max_nodes, "at most 3 nodes" in bounded.coverage) == (3, True)
