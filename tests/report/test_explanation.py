"""`pb.explain`, and the proof that it writes out. Its sums are read back from the text."""

import random
import re
import shutil
import subprocess
from fractions import Fraction
from pathlib import Path

import pytest

import pbverify as pb
from pbverify.export import argument, cases, sums
from pbverify.proof.rule_theorem import theorem_of
from pbverify.proof.search.invariants import attempts
from pbverify.report.explanation import Explanation
from pbverify.trusted.terms import real
from pbverify.user.marks import claim_of

README = (Path(__file__).parents[2] / "README.md").read_text().split("```python\n")[1].split("```")[0]
WORD = re.compile(r"\[\d+\]|[A-Za-z][\w']*(?:\((?:[^()]|\([^()]*\))*\))?|\d+")


@pb.recurrence
def paid(v, beta):
    if v.is_target:
        return 0
    e = v.argmin(lambda e: e.cost + beta * paid(e.head, beta))
    return e.cost + paid(e.head, beta)


@pb.node_claim
def bounded_ratio(v, beta):
    return beta * paid(v, beta) <= v.distance


@pb.node_claim
def no_overpaying(v, beta):
    return paid(v, beta) <= v.distance


@pytest.fixture(scope="module")
def readme(tmp_path_factory):
    file = tmp_path_factory.mktemp("readme") / "mine.py"
    file.write_text(README)
    return pb.explain(file, timeout=900)


@pytest.fixture(scope="module")
def ratio():
    return pb.explain(bounded_ratio, timeout=900)


def steps(explanation):
    return explanation.written.evidence[0].steps[2:]  # after the two side checks


def value(text, values):
    code = WORD.sub(lambda word: f"values[{word[0]!r}]", text).replace("^", "**")
    return eval(re.sub(r"(?<=[\])]) (?=[v(])", " * ", code), {"values": values})


class Values(dict):
    def __missing__(self, word):
        return Fraction(word) if word.isdigit() else Fraction(random.Random(word).randrange(10**9), 1009)


def check_sums(step):
    """Each sum must cancel at random values, with no negative multiplier and a positive one on a `<`."""
    values = Values({"b": Fraction(3, 11), "beta": Fraction(5, 7)})
    named = re.findall(r"`(\[\d+\]): (.*?) (<=?) (.*?)`", step.lines[1])
    gaps = {name: value(left, values) - value(right, values) for name, left, _, right in named}
    totals = [line.split("`")[-2] for line in step.lines[2:]]
    for total in totals:
        assert value(total, Values(values | gaps)) == 0, total
        by = [value(total, Values(values | {x: int(x == name) for x in gaps})) for name in gaps]
        assert min(by) >= 0 and any(x > 0 and sign == "<" for x, (*_, sign, _) in zip(by, named, strict=True))
    return len(totals)


def test_every_step_of_the_readme_rule_is_written_out_and_adds_up(readme):
    assert all(step.lines and "too long" not in step.lines[0] for step in steps(readme))
    assert 10 <= sum(check_sums(step) for step in steps(readme) if step.lines[1:]) <= 30


def test_the_theorem_has_its_factor_and_each_lemma_is_used_later(readme):
    *lemmas, theorem = steps(readme)
    assert all(x in theorem.statement for x in ("r = (2 - b) alpha/b", "ties", "any set of biases", "DAG"))
    for i in range(1, len(lemmas) + 1):
        assert any(f"Lemma {i}" in " ".join([x.statement, *x.lines]) for x in steps(readme)[i:])
    assert "Z3 showed" not in readme.latex()


def test_each_symbol_is_defined_before_it_is_used(readme):
    def symbols(text):
        return set(re.findall(r"[A-Za-z][\w']*", " ".join(text.split("`")[1::2])))

    said = [h.statement for h in readme.result.hypotheses]
    known = symbols(" ".join(said)) | {"and", "or", "not"}
    for step in steps(readme):
        letters = re.findall(r"take `(\w'*) = \((\w'*), (\w'*)\)`", step.lines[0])
        assert symbols(" ".join([step.statement, *step.lines])) <= known.union(*letters)
    first = {x: next(i for i, text in enumerate(said) if x in symbols(text)) for x in symbols(" ".join(said))}
    assert first["b"] < first["alpha"] < first["on_path"] < first["peak"] < first["fee"] < first["D"]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_the_readme_rule_fits_on_two_pages(readme, tmp_path):
    (tmp_path / "proof.tex").write_text(readme.latex(), encoding="ascii")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "proof.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert re.search(r"Output written on proof.pdf \([12] page", done.stdout), done.stdout[-2000:]
    assert "Overfull" not in done.stdout


def test_a_function_is_explained_as_text_and_in_a_notebook(ratio, monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")  # as in Jupyter
    assert sum(check_sums(step) for step in steps(ratio) if step.lines[1:])
    assert "beta paid(v, beta) <= d(v)" in str(ratio) and "Verdict: proved" in str(ratio)
    assert "beta paid(v, beta) &lt;= d(v)" in ratio._repr_html_()


def test_a_false_claim_gets_its_counterexample_and_no_theorem():
    shown = pb.explain(no_overpaying, timeout=900)
    assert "Counterexample to no_overpaying" in str(shown) and "<svg" in shown._repr_html_()
    assert r"\begin{theorem}" not in shown.latex()


def test_with_no_time_for_the_sums_the_proof_says_what_it_rests_on(ratio):
    document = Explanation(ratio.result, timeout=1e-6).latex()
    assert "Z3 showed" in document and "The steps were not written out" in document


def test_a_long_step_points_to_lean_and_a_false_one_gets_no_argument(monkeypatch):
    true, false = (theorem_of(claim_of(x).judge.rule) for x in (bounded_ratio, no_overpaying))
    *_, hints = attempts(true)
    assert not list(argument.arguments(false).values())[-1][2]
    monkeypatch.setattr(cases, "_MAX_CASES", 0)
    assert any("Proof.lean" in lines[0] for *_, lines in argument.arguments(hints.complete(true)).values())


def test_a_sum_that_the_floats_got_wrong_is_not_used(monkeypatch):
    facts = [real("x") < 0, 3 * real("x") >= 0]
    assert sorted(sums.find_sum(facts, []).values()) == [1, 3]
    monkeypatch.setattr(sums, "cheapest_sum", lambda summands: dict.fromkeys(summands, 1.0))
    assert sums.find_sum(facts, []) is None


def test_lean_is_written_and_a_file_of_two_claims_is_refused(tmp_path):
    pb.explain("variability-costs-more").lean(tmp_path / "proof")
    assert "theorem verdict" in (tmp_path / "proof" / "Proof.lean").read_text()
    (tmp_path / "two.py").write_text(README + "\n@pb.node_claim\ndef other(v):\n    return True\n")
    with pytest.raises(pb.InputError, match="has 2 claims"):
        pb.explain(tmp_path / "two.py")
