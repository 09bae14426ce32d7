"""Users' rules in Lean."""

import re
from dataclasses import replace
from pathlib import Path

import pytest

import pbverify as pb
from pbverify.catalogue import find_claims
from pbverify.export.lean.lake import Lean, Rejected, find_lake
from pbverify.export.lean.project import Unsupported, sources
from pbverify.runner.checking import check_claims

ROOT = Path(__file__).parents[2]
SUNK_COST = ROOT / "properties/literature/sunk_cost.py"
README_RULE = re.search(r"```python\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.DOTALL)[1]
TOLL = "(1 - e.biases.min) * peak"


def checked(name):
    (result,) = check_claims(find_claims([str(name)]), jobs=1, timeout=600).results
    return result


def written(folder, text):
    (folder / "mine.py").write_text(text, encoding="utf-8")
    return checked(folder / "mine.py")


def verify(found, **options):
    Lean(find_lake(), 900).verify(found, **options)


@pytest.fixture(scope="module")
def proved(tmp_path_factory):
    result = written(tmp_path_factory.mktemp("proved"), README_RULE)
    return sources(result.claim, result, 600)


@pytest.fixture(scope="module")
def halved(tmp_path_factory):
    result = written(
        tmp_path_factory.mktemp("halved"), README_RULE.replace(TOLL, "(1 - e.biases.min) / 2 * peak")
    )
    assert result.verdict == "refuted"
    return result


@pytest.mark.lean
def test_the_readmes_rule_is_accepted(proved):
    verify(proved)


@pytest.mark.lean
@pytest.mark.parametrize(
    ("old", "new"), [("number (2 - b)", "number (3 / 2 - b / 2)"), ("(1 - b) *", "(1 - b) / 2 *")]
)
def test_a_smaller_factor_or_toll_is_rejected(proved, old, new):
    assert proved.statement.count(old) == 1
    with pytest.raises(Rejected, match=r"Proof\.lean.*decide"):
        verify(replace(proved, statement=proved.statement.replace(old, new)))


@pytest.mark.lean
def test_a_damaged_certificate_is_rejected(proved):
    with pytest.raises(Rejected, match=r"Proof\.lean.*decide"):
        verify(replace(proved, proof=proved.proof.replace("(.add (1)", "(.add (2)", 1)))


@pytest.mark.lean
def test_a_counterexample_refutes_the_false_rule_and_not_the_true_one(halved, proved):
    found = sources(halved.claim, halved, 600)
    verify(found, refuted=True)
    with pytest.raises(Rejected, match=r"Proof\.lean.*decide"):
        verify(replace(found, statement=proved.statement), refuted=True)


@pytest.mark.lean
def test_walk_claims_are_accepted(run):
    results = run(f"check {SUNK_COST} --lean --json --timeout 900", status=1)
    assert [(x["verdict"], x["lean"]) for x in results] == [("refuted", "accepted"), ("proved", "accepted")]


@pytest.mark.lean
def test_a_refutation_may_leave_nodes_off_her_walk():
    def cautious(v):
        return v.argmin(lambda e: e.cost) if v.is_source else None

    @pb.recurrence
    def paid(v):
        return 0 if v.is_source else paid(v.arrival.tail) + v.arrival.cost

    @pb.walk_claim(cautious, examples=[pb.TaskGraph({("s", "a"): 1, ("s", "t"): 2, ("a", "t"): 0})])
    def never_in_vain(v):
        return not v.quits or paid(v) == 0 or v.arrival.tail.max(lambda e: e.cost) == paid(v)

    (result,) = pb.check(never_in_vain, jobs=1)
    assert ("s", "t") in result.counterexample.instance.graph.edges
    verify(sources(result.claim, result, 600), refuted=True)


def test_explain_writes_a_rule_in_her_names_without_lean(run, monkeypatch):
    monkeypatch.setenv("PATH", "")
    run(f"explain {SUNK_COST}::her_spending_grows_at_most_exponentially --lean proof --timeout 600")
    statement = Path("proof/Statement.lean").read_text("utf-8")
    assert re.findall(r"^import (.*)", statement, re.MULTILINE) == ["Planning.Rule"]
    assert "«share»" in statement
    assert "value «spent» v ≤' value «allowance(beta, reward, share)» v" in statement
    assert Path("proof/Planning/Rules/Induction.lean").is_file()


def test_a_rule_without_a_verdict_or_time_is_unsupported(halved):
    with pytest.raises(Unsupported, match="the verdict is tested"):
        sources(halved.claim, replace(halved, verdict="tested"))
    with pytest.raises(Unsupported, match="memory"):
        sources(halved.claim, halved, memory_mb=1)
