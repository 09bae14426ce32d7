"""Writing a Lean project, and reporting what `lake` says. A script stands in for Lean."""

import os
import re
from dataclasses import replace
from pathlib import Path

import pytest

from pbverify.claims import Result
from pbverify.export.lean import project
from pbverify.export.lean.lake import Lean, Rejected, find_lake
from pbverify.export.lean.project import Sources, Unsupported
from pbverify.paper import builtin_claims

NAME = "variability-costs-more"
CHECK = f"check {NAME} --engine induction --lean"


def proved(name=NAME):
    return Result(builtin_claims()[name], "proved", (), "")


def files(folder):
    return {str(f.relative_to(folder)): f.read_text("utf-8") for f in Path(folder).rglob("*") if f.is_file()}


@pytest.fixture
def lake(tmp_path, monkeypatch):
    def install(script):
        (tmp_path / "lake").write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / "lake").chmod(0o755)
        monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
        monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))

    return install


@pytest.mark.parametrize("name", sorted(os.listdir(project.CLAIMS)))
def test_a_project_has_all_that_it_imports(name, tmp_path):
    result = proved(name)
    project.write_project(tmp_path, project.sources(result.claim, result), refuted=False)
    written = files(tmp_path)
    imported = {module.replace(".", "/") + ".lean" for t in written.values() for module in project.imports(t)}
    assert imported | {"Audit.lean", "lakefile.toml", "lean-toolchain"} == written.keys()
    assert project.imports(written["Statement.lean"]) == ["Planning.Model"]


def test_a_theorem_is_not_lent_to_another_claim_or_verdict():
    result = proved()
    for other in (
        replace(result, verdict="refuted"),
        replace(result, claim=replace(result.claim, origin="my.py")),
    ):
        with pytest.raises(Unsupported):
            project.sources(other.claim, other)


def test_explain_replaces_only_its_own_files(run):
    def write_another():
        project.write_project(Path("proof"), Sources("import Planning.Model\n", ""), refuted=True)

    write_another()
    run(f"explain {NAME} --lean proof")
    assert "Section 4.3" in files("proof")["Statement.lean"]
    write_another()
    Path("proof/lakefile.toml").write_text("mine")
    before = files("proof")
    assert "lakefile.toml: pbverify did not write it" in run(f"explain {NAME} --lean proof", 2)
    assert files("proof") == before


def test_explain_writes_nothing_for_a_bad_request(run):
    Path("taken").write_text("mine")
    assert "cannot be written" in run(f"explain {NAME} --lean taken", 2)
    assert "no Lean theorem" in run("explain runners --lean proof", 2)
    assert not Path("proof").exists()


def test_a_missing_lake_is_told_with_how_to_install_it(run, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert "install elan" in run(CHECK, 2)


def test_each_report_shows_what_lean_said(run, lake):
    lake("echo \"'audit' depends on axioms: [propext,\n Quot.sound]\"")
    assert "lean: accepted" in run(f"{CHECK} --html report.html")
    assert "Lean: accepted" in Path("report.html").read_text("utf-8")
    (result,) = run("check runners --lean --json")
    assert (result["verdict"], result["lean"]) == ("holds", "unsupported")
    assert "no Lean theorem" in result["notes"][-1]


@pytest.mark.parametrize(
    ("script", "reason"),
    [
        ("echo \"'audit' depends on axioms: [propext, sorryAx]\"", "sorryAx"),
        ("true", "did not list the axioms"),
        ("echo 'error: no such tactic'; exit 1", "does not build: error: no such tactic"),
    ],
)
def test_a_rejection_is_an_error(run, lake, script, reason):
    lake(script)
    (result,) = run(f"{CHECK} --json", 3)
    assert (result["verdict"], result["lean"]) == ("error", "rejected")
    assert reason in result["notes"][-1]


def test_a_timeout_leaves_the_verdict(lake):
    lake("sleep 600")
    result = Lean(find_lake(), timeout=0.2).checked(proved())
    assert (result.verdict, result.lean) == ("proved", "unsupported")
    assert "--timeout" in result.lean_note


def test_a_statement_may_import_only_the_model(lake):
    lake("true")
    with pytest.raises(Rejected, match="nothing else"):
        Lean(find_lake(), 60).verify(Sources("import Planning.Model\nimport Planning.Basics\n", ""))


def test_make_installs_the_version_that_the_library_is_for():
    makefile = (Path(__file__).parents[2] / "Makefile").read_text()
    assert re.findall(r"LEAN_VERSION := (.*)", makefile) == [project.VERSION]
