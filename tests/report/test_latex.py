"""Proofs as LaTeX."""

import shutil
import subprocess
from dataclasses import replace

import pytest

import pbverify as pb
from pbverify.claims import Claim, Counterexample, Evidence, Hypothesis, Result, Step
from pbverify.report.latex import latex_document
from pbverify.report.latex_text import prose

ODD = "[x] #$%&~^_\\{}<>|\"' größe β Δ 任 \\end{document} \x1b"
STEPS = (
    Step("up: premises", "an instance meets them", "proved"),
    Step("up: real instances", "9 cases", "tested"),
    Step("up: order fact 1", "`b > 0`", "proved"),
    Step("up: small", "at each node v, `d(v) <= D(v)`", "proved", "agrees"),
    Step("up: signs", "`0 <= d(v)`", "proved", "undecided"),
    Step("up: done", "she goes on", "proved"),
)
HYPOTHESES = (Hypothesis("`d(v)` is a distance.", "definition"), Hypothesis("`r >= 0`.", "premise"))


def result(verdict="proved", steps=STEPS, hypotheses=HYPOTHESES, **claim):
    evidence = Evidence("induction", verdict, "every DAG", steps=steps, hypotheses=hypotheses)
    return Result(Claim("my_rule", "All is well.", "here", (), **claim), verdict, (evidence,), "every DAG")


def bodies(document, name):
    return [rest.split(f"\\end{{{name}}}")[0] for rest in document.split(f"\\begin{{{name}}}")[1:]]


@pytest.mark.parametrize(
    ("formula", "math"),
    [
        ("(1 - b) peak(v) <= alpha/b", r"(1-b)\,\textit{peak}(v)\le \alpha /b"),
        ("tau - max(B) != 2*mu", r"\tau -\max (B)\ne 2\cdot \mu "),
        ("b^10 + (1 - b)^(n - 2)", "b{}^{10}+(1-b){}^{n-2}"),
        ("x_1 + d_beta(v)", r"\textit{x\_1}+d_\beta (v)"),
        ("größe", r"\textit{gr\"{o}\ss{}e}"),
    ],
)
def test_a_formula_is_set_as_mathematics(formula, math):
    assert prose(f"so `{formula}`.") == f"so ${math}$."


def test_words_outside_a_formula_are_left_as_they_are():
    assert prose("Plan b goes from v to alpha.") == "Plan b goes from v to alpha."


def test_a_part_with_the_claims_name_is_not_named_again():
    steps = tuple(replace(step, name=step.name.replace("up:", "my_rule:")) for step in STEPS)
    document = latex_document([result(steps=steps)])
    (theorem,) = bodies(document, "theorem")
    assert "subsection" not in document and theorem.endswith(":\nShe goes on.\n")
    assert "subsection*{Up}" in latex_document([result()])


def test_hypotheses_are_definitions_invariants_are_lemmas_and_the_goal_is_the_theorem():
    document = latex_document([result()])
    assert document.index("Definitions.") < document.index("is a distance") < document.index("Premises.")
    assert [body.split("\n")[0] for body in bodies(document, "lemma")] == ["[{small}]", "[{signs}]"]
    (theorem,) = bodies(document, "theorem")
    assert "All is well." in theorem and "She goes on." in theorem and "assum" not in theorem
    small, signs, goal = bodies(document, "proof")
    assert "cvc5 agreed" in small and "undecided" in signs and "cvc5" not in goal


def test_a_theorem_owns_up_to_assumptions_and_leaves_out_a_users_description():
    document = latex_document([result(hypotheses=(Hypothesis("So.", "assumed"),), origin="mine.py")])
    (theorem,) = bodies(document, "theorem")
    assert "1 assumed fact" in theorem and "All is well" not in theorem
    assert "(used, not proved)" in document


@pytest.mark.parametrize("verdict", ["holds", "tested", "unknown", "refuted", "vacuous", "error"])
def test_an_unproved_claim_is_no_theorem_and_an_open_step_no_lemma(verdict):
    document = latex_document([result(verdict, (*STEPS[:4], Step("up: stuck", "no", "unknown")))])
    assert not bodies(document, "theorem") and f"\\emph{{{verdict}}}" in document
    assert len(bodies(document, "lemma")) == (verdict not in ("vacuous", "error"))


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_any_text_compiles(tmp_path):
    text = f"{ODD} `{ODD}` `a^` `^(` `x^2'^3` `a^(b)^c ** 2` `_` ` ` `x_1_2 y_1' 2x` `"
    steps = tuple(Step(f"{text}: {text}", text, "proved") for _ in range(2))
    proved = result(steps=steps, hypotheses=(Hypothesis(text, "assumed"),), notes=(text,))
    proved = replace(proved, claim=replace(proved.claim, name=text, statement=text, place=text))
    instance = pb.Instance(pb.TaskGraph({("s", ODD): 1, (ODD, "t"): 1}))
    refuted = replace(proved, verdict="refuted", counterexample=Counterexample(instance, (text,)))
    (tmp_path / "proof.tex").write_text(latex_document([result(), proved, refuted]), encoding="ascii")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "proof.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-2000:]
