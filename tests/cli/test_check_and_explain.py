"""What `check`, `explain` and `list` print, and in how much room."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

from pbverify.catalogue import find_claims
from pbverify.claims import Evidence, Finding
from pbverify.cli import check, main

MINE = '''import pbverify as pb
@pb.claim(biases="1/2")
def edges(graph, biases):
    """There is an edge."""
    return len(graph.edges) > 0
'''


class OpenProof:
    """An `induction` engine that gets nowhere."""

    engine = "induction"

    def cases(self, claim, settings):
        return [0]

    def run(self, claim, case, settings):
        return Finding("unknown")

    def conclude(self, claim, settings, findings):
        return Evidence(self.engine, "unknown", "a step is open")


@pytest.fixture(autouse=True)
def width(monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")


def test_a_passing_check_fits_a_screen_with_a_line_for_each_claim(run):
    """Each claim gets the one engine that decides it, which leaves its line as in a whole run."""
    claims = [
        replace(claim, methods=tuple(m for m in claim.methods if m.engine == "induction") or claim.methods)
        for claim in find_claims([])
    ]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(check, "find_claims", lambda names, engines: claims)
        out, err = run("check")
    lines = (err + out).splitlines()
    assert len(lines) <= 50 and max(map(len, lines)) <= 80
    for claim in claims:
        (line,) = [line for line in out.splitlines() if line.startswith(f"{claim.name} ")]
        assert line.split()[1] in (("proved", "holds", "tested") if claim.expected else ("refuted,",))


@pytest.mark.parametrize(
    ("names", "detailed"), [("mine.py", False), ("mine.py::edges", True), ("mine.py --verbose", True)]
)
def test_detail_comes_by_name_or_with_verbose(run, names, detailed):
    Path("mine.py").write_text(MINE)
    out, _ = run(f"check {names} --engine bounded --max-nodes 2 --jobs 1")
    assert out.split()[:2] == ["edges", "holds"]
    assert ("There is an edge." in out) == detailed


def test_list_fits_a_screen(run):
    lines = run("list")[0].splitlines()
    assert len(lines) <= 40
    assert {claim.name for claim in find_claims([])} <= {line.partition(" ")[0] for line in lines}


@pytest.mark.parametrize(
    "line", ["list", "list --verbose", "explain variable-verifier", "check runners-as-printed", "example"]
)
def test_lines_follow_columns_in_a_pipe(run, monkeypatch, line):
    monkeypatch.setenv("COLUMNS", "56")
    out, err = run(line)
    assert 45 < max(map(len, (out + err).splitlines())) <= 56


def test_a_report_on_standard_output_has_it_to_itself(run):
    assert run("check runners-as-printed --html -")[0].startswith("<!DOCTYPE html>")
    assert main(["check", "runners-as-printed", "--html", "-", "--json"]) == 2


@pytest.mark.parametrize("line", ["explain", "explain --latex", "explain --latex proof.tex"])
def test_explain_needs_a_claim(run, line):
    assert "needs a CLAIM" in run(line, 2)[1]


def test_a_replay_follows_columns(run):
    run("check cns-algorithm-as-printed --out found")
    assert 70 < max(map(len, run("replay found/cns-algorithm-as-printed.json")[0].splitlines())) <= 80


def test_a_tower_that_falls_short_says_so_in_a_note(run):
    _, err = run("example tower --param price=1.3 levels=1 -o tower.json")
    assert err.startswith("pbverify: note: This tower is only sure to have") and err.count("\n") == 1


def test_explain_gives_the_hypotheses_and_latex(run):
    answer = run("explain variable-verifier --json --latex")
    (result,) = answer["results"]
    assert answer["hypotheses"] == result["hypotheses"]
    assert {"definition", "premise"} <= {hypothesis["kind"] for hypothesis in answer["hypotheses"]}
    assert run("explain variable-verifier --latex -")[0] == answer["latex"]
    assert run("explain --latex variable-verifier")[0] == answer["latex"]
    out, _ = run("explain variable-verifier --latex proof.tex")
    assert out.index("Definitions") < out.index("Premises") < out.index("Goal:") and "`" not in out
    assert Path("proof.tex").read_text() == answer["latex"] and "\\begin{theorem}" in answer["latex"]


@pytest.mark.parametrize("target", ["mine.py", "proof.pdf", "proof.svg", "mine.py/proof.tex", "."])
def test_latex_overwrites_nothing_else(run, target):
    Path("mine.py").write_text(MINE)
    out, err = run(f"explain mine.py --latex {target}", 2)
    assert (out, err.count("\n"), Path("mine.py").read_text()) == ("", 1, MINE)


def test_explain_looks_for_a_counterexample_where_the_proof_fails(run, monkeypatch):
    Path("mine.py").write_text(MINE.replace("> 0", "> 1"))
    (claim,) = find_claims(["mine.py"])
    claim = replace(claim, methods=(*claim.methods, OpenProof()))
    monkeypatch.setattr(check, "find_claims", lambda names: [claim])
    (result,) = run("explain mine.py --jobs 1 --json", 1)["results"]
    assert (result["verdict"], result["evidence"][-1]["coverage"]) == ("refuted", "a step is open")
    assert json.loads(Path(result["file"]).read_text())["edges"] == result["counterexample"]["edges"]
    run("explain mine.py --jobs 1 --engine induction", 3)
