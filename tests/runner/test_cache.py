"""A finished case is reused only while nothing that it depends on has changed."""

import os
import sys
from dataclasses import replace
from functools import partial

import pytest

from pbverify.claims import Finding, Settings, refuting
from pbverify.runner import checking as check_module
from pbverify.runner.checking import check_claims
from pbverify.user.load import load_claims
from tests.runner.runner_support import Stage, chain, claim, holds, refutation, worked


def reused(method, out, **options):
    (result,) = check_claims([claim(method)], jobs=0, out=out, **options).results
    return result.evidence[0].details["reused"]


def test_only_passed_cases_are_reused(tmp_path):
    stage = Stage(tmp_path)
    undecided = stage.case("undecided", partial(Finding, "unknown"))
    method = worked(stage.case("passed"), undecided, stage.case("crux", refutation))
    assert [reused(method, tmp_path), reused(method, tmp_path)] == [0, 1]
    assert [len(stage.starts(name)) for name in ("passed", "undecided", "crux")] == [1, 2, 2]


def test_a_reused_finding_equals_the_fresh_one(tmp_path):
    claims = [claim(worked(partial(Finding, "holds", "a note", data={"pair": (1, "é"), "map": {2: None}})))]
    fresh, again = (check_claims(claims, jobs=0, out=tmp_path).results[0].evidence[0] for _ in range(2))
    assert again.steps == fresh.steps
    assert again.details == {**fresh.details, "reused": 1}


def test_other_settings_versions_and_audits_reuse_nothing(tmp_path, monkeypatch):
    method = worked(holds)
    assert [reused(method, tmp_path), reused(method, tmp_path)] == [0, 1]
    assert reused(method, tmp_path, resume=False) == 0
    for settings in (Settings(seed=1), Settings(max_nodes=3), *[Settings(export=tmp_path)] * 2):
        assert reused(method, tmp_path, settings=settings) == 0
    newer = check_module.toolchain() | {"z3-solver": "99"}
    monkeypatch.setattr(check_module, "toolchain", lambda: newer)
    assert reused(method, tmp_path) == 0


@pytest.mark.parametrize(
    "damage",
    [
        lambda text: text[:-3],
        lambda text: text.replace(b'["1"', b'["2"'),  # as if the case with the counterexample had passed
        lambda text: text.replace(b'["1", "holds"', b'["1", "proved"'),
        lambda text: text.replace(b'["1"', b"\xff\x00\n"),
    ],
)
def test_a_damaged_case_is_recomputed(tmp_path, damage):
    claims = [claim(worked(holds, holds, refutation))]
    check_claims(claims, jobs=0, out=tmp_path)
    (file,) = (tmp_path / "cases").iterdir()
    file.write_bytes(damage(file.read_bytes()))
    for count in (1, 2):
        (result,) = check_claims(claims, jobs=0, out=tmp_path).results
        assert (result.verdict, result.evidence[0].details["reused"]) == ("refuted", count)


def test_saved_cases_do_not_pass_for_those_of_another_claim(tmp_path):
    first, second = worked(holds), worked(holds, holds)
    reused(first, tmp_path)
    reused(second, tmp_path)
    small, large = sorted((tmp_path / "cases").iterdir(), key=os.path.getsize)
    small.write_bytes(large.read_bytes())
    assert reused(first, tmp_path) == 0


MINE = """
import functools, os, pathlib, subprocess
import pbverify as pb
from rules import near

class Rule:
    names = {"a", "b", "c", "d", "e"}
    nodes = 0

@functools.cache
def read(stem):
    try:
        return int(pathlib.Path(__file__).with_name(stem + ".txt").read_text())
    except FileNotFoundError:
        return 0

@pb.claim(biases="1/2")
def nothing(graph, biases):
    return not (Rule.nodes + near.NODES + read("nodes") + read("absent") + int(os.getenv("MORE_NODES", 0)))
"""


@pytest.fixture
def project(tmp_path):
    (tmp_path / "rules").mkdir()
    (tmp_path / "rules/near.py").write_text("from .far import NODES")
    (tmp_path / "rules/far.py").write_text("NODES = 0")
    (tmp_path / "nodes.txt").write_text("0")
    (tmp_path / "mine.py").write_text(MINE)
    return tmp_path


def judged(claim):
    """The claim with two cheap cases, of which the second finds the data in the cache."""

    def case():
        found = claim.judge(chain(2))
        return refuting(found) if found else holds()

    return replace(claim, methods=(worked(case, case),))


def check_project(folder, jobs=1):
    (result,) = check_claims(
        map(judged, load_claims(folder / "mine.py")), jobs=jobs, out=folder / "out"
    ).results
    assert "rules" not in sys.modules
    return result.verdict, result.evidence[0].details["reused"]


@pytest.mark.parametrize("jobs", [0, 1])
@pytest.mark.parametrize("file", ["mine.py", "rules/far.py", "nodes.txt", "absent.txt", None])
def test_an_edit_to_anything_that_the_claim_uses_is_noticed(project, file, jobs, monkeypatch):
    assert [check_project(project, jobs), check_project(project, jobs)] == [("holds", 0), ("holds", 2)]
    if file == "absent.txt":
        (project / file).write_text("3")
    elif file:
        before = (project / file).stat()
        (project / file).write_text((project / file).read_text().replace("0", "3", 1))
        os.utime(project / file, ns=(before.st_atime_ns, before.st_mtime_ns + 1000))  # within the second
    else:
        monkeypatch.setenv("MORE_NODES", "3")
    assert check_project(project, jobs) == ("refuted", 0)


def test_a_file_that_was_read_before_the_check_still_counts(project):
    claims = [judged(claim) for claim in load_claims(project / "mine.py")]
    assert claims[0].judge(chain(2)) is None
    check_claims(claims, jobs=0, out=project / "out")
    (project / "nodes.txt").write_text("33")
    assert check_project(project, 0) == ("refuted", 0)


def test_nothing_is_reused_of_a_claim_that_asks_another_process(project):
    (project / "mine.py").write_text(MINE.replace('read("absent")', 'subprocess.call("true")'))
    assert [check_project(project), check_project(project)] == [("holds", 0), ("holds", 0)]


def test_modules_of_one_name_from_two_folders_do_not_mix_in_a_worker(project):
    other = project / "other"
    (other / "rules").mkdir(parents=True)
    (other / "rules/near.py").write_text("NODES = 3")
    for name in ("mine.py", "nodes.txt"):
        (other / name).write_text((project / name).read_text())
    claims = [judged(*load_claims(folder / "mine.py")) for folder in (project, other)]
    assert [result.verdict for result in check_claims(claims, jobs=1).results] == ["holds", "refuted"]
