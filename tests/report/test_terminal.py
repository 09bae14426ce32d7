"""What the terminal says of a result, and in how much room."""

from dataclasses import replace

import pytest
from rich.cells import cell_len

import pbverify as pb
from pbverify.claims import Claim, Counterexample, Evidence, Hypothesis, Result, Step
from pbverify.report import terminal
from pbverify.report.screen import fitted, paragraph

LONG = ", and so on" * 10
ASSUMED = (Hypothesis("`x <= y`", "assumed"),)
WHOLE = "every DAG, all real costs, biases and ties"
FOUND = Counterexample(pb.Instance(pb.TaskGraph({("s", "t"): 1}), pb.BiasSet.parse("1")), ("She quits.",))


@pytest.fixture(autouse=True)
def width(monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")


def result(evidence, name="c", **claim):
    claim = Claim(name, f"What {name} says.", "here", (), **claim)
    return Result(claim, evidence.verdict, (evidence,), evidence.coverage, evidence.counterexample)


@pytest.mark.parametrize(
    ("evidence", "line"),
    [
        (Evidence("induction", "proved", WHOLE), "proved every DAG, all biases"),
        (Evidence("induction", "proved", WHOLE, biases=("1/4,1",)), "proved every DAG, B = {1/4,1}"),
        (Evidence("induction", "proved", "all", hypotheses=ASSUMED), "proved all; 1 assumed fact"),
        (
            Evidence("induction", "proved", f"{WHOLE}, given 1 assumed fact", hypotheses=ASSUMED),
            "proved every DAG, all biases; 1 assumed fact",
        ),
        (Evidence("bounded", "holds", LONG, max_nodes=6, biases="all"), "holds up to 6 nodes, all biases"),
        (
            Evidence("bounded", "holds", LONG, max_nodes=4, biases=("1", "1/2")),
            "holds up to 4 nodes in one order, 2 bias sets",
        ),
        (Evidence("instance", "holds", LONG, brief="2 members only"), "holds 2 members only"),
    ],
)
def test_a_short_line_keeps_the_limits(evidence, line, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "54")
    terminal.print_results([result(evidence)], lambda claim: False)
    assert capsys.readouterr().out.splitlines()[0].split() == ["c", *line.split()]


def test_pinned_biases_are_a_limit_and_free_text_is_never_cut(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "54")
    pinned = result(Evidence("induction", "proved", WHOLE), biases=pb.BiasSet.parse("1/2"))
    free = result(Evidence("instance", "holds", f"much{LONG}, but not the limit"))
    limited = result(Evidence("induction", "proved", f"{WHOLE}{LONG}, if 1 is in B"))
    terminal.print_results([pinned, free, limited], lambda claim: False)
    said = " ".join(capsys.readouterr().out.split())
    assert "every DAG, B = {1/2}" in said and free.coverage in said and limited.coverage in said


def test_detail_is_for_surprises_and_what_was_asked_for_but_notes_are_for_all(capsys):
    refuted = Evidence("climb", "refuted", "found", counterexample=FOUND)
    results = [
        result(replace(refuted, notes=("Mind the float.",)), "quiet", expected=False),
        result(refuted, "asked", expected=False),
        result(refuted, "surprise"),
        result(Evidence("bounded", "unknown", "out of time"), "open"),
    ]
    terminal.print_results(results, lambda claim: claim.name == "asked")
    out = capsys.readouterr().out
    assert [r.claim.name for r in results if r.claim.statement in out] == ["asked", "surprise", "open"]
    assert out.count("She quits.") == 2
    assert "note: Mind the float." in out and "2 of 4 claims as expected" in out


def test_a_counterexample_shows_its_subgraph_and_choices(capsys):
    instance = replace(FOUND.instance, subgraph=(("s", "t"),), choices={"argmin": (), "path": (("s", "t"),)})
    evidence = Evidence("sample", "refuted", "found", counterexample=replace(FOUND, instance=instance))
    print(*terminal.explanation_lines(result(evidence)), sep="\n")
    out = capsys.readouterr().out
    assert "  The subgraph keeps: s -> t\n  Choice of argmin: no edge\n  Choice of path: s -> t\n" in out


def test_an_explanation_has_hypotheses_by_kind_and_then_the_steps(capsys):
    hypotheses = (*ASSUMED, Hypothesis("given", "premise"), Hypothesis("named", "definition"))
    steps = (
        Step("up: order fact 1", "`b > 0`", "proved"),
        Step("up: order fact 2", "`b <= 1`", "proved"),
        Step("up: small", "`d(v) <= D(v)`", "proved"),
        Step("up: done", "so", "proved", "agrees"),
        Step("down: stuck", "no", "unknown"),
    )
    evidence = Evidence("induction", "unknown", "open", steps=steps, hypotheses=hypotheses)
    print(*terminal.explanation_lines(result(evidence)), sep="\n")
    assert " ".join(capsys.readouterr().out.split()).endswith(
        "Definitions - named Premises - given Assumed facts (used, not proved) - x <= y "
        "Proof by induction: up Check: order facts (proved) b > 0; b <= 1 "
        "Invariant: small (proved) d(v) <= D(v) Goal: done (proved, cvc5 agrees) so "
        "Proof by induction: down Step: stuck (unknown) no Verdict: unknown induction unknown: open"
    )


@pytest.mark.parametrize("columns", [40, 61, 80])
def test_every_line_fits_whatever_the_names(columns, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", str(columns))
    evidence = Evidence("climb", "refuted", LONG, counterexample=FOUND, notes=("任務 " * 40,))
    results = [result(evidence, "n" * size, expected=size % 2) for size in range(1, 37)]
    terminal.print_results(results, lambda claim: True)
    terminal.print_catalogue([r.claim for r in results], (), verbose=True)
    assert max(map(cell_len, capsys.readouterr().out.splitlines())) <= columns


def test_a_line_breaks_neither_a_word_nor_a_formula_that_fits(monkeypatch):
    monkeypatch.setenv("COLUMNS", "20")
    assert paragraph("it is so that `a + b <= c`.", "- ") == "- it is so that\n  a + b <= c."
    assert fitted(f"  needs {10**30} now\x1b") == f"  needs\n    {10**30}\n    now\\x1b"


@pytest.mark.parametrize("explanation", ["it crashed", "She quits."])
def test_the_detail_of_an_error_tells_its_cause_once(explanation, capsys):
    found = replace(FOUND, explanation=(explanation,))
    failed = result(Evidence("sample", "error", "it crashed", counterexample=found))
    terminal.print_results([failed], lambda claim: False)
    assert capsys.readouterr().out.partition("\n")[2].count("it crashed") == 1
