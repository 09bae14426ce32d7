"""What a verdict's own line must own up to: a missing proof, and how floats were read."""

from pathlib import Path

import pytest

import pbverify as pb

RULES = """\
import math
from fractions import Fraction
import pbverify as pb

@pb.node_claim
def tiny(v):
    return (1 + 1e-17) * v.distance <= v.distance

@pb.node_claim
def by_default(v, share=0.1):
    return share * 3 * 10 == 3

@pb.edge_variant(factor=0.5)
def halved(e):
    return 0

@pb.node_claim
def many(v):
    return sum(x * v.distance for x in (0.1, 0.2, 0.25, 0.3, 0.4)) >= 0

@pb.node_claim
def too_many(v):
    return sum((k + 0.5) * v.distance for k in range(12)) >= 0

@pb.recurrence
def tenth(v):
    return Fraction(v.distance) * 0.1

@pb.node_claim
def converted(v):
    return 10 * tenth(v) == v.distance and max(-v.distance, 0.1) * 3 == Fraction(3, 10)

@pb.node_claim
def rooted(v):
    return math.sqrt(v.distance) ** 2 <= float(v.distance)

@pb.node_claim
def small_root(v):
    return math.sqrt(v.distance) <= 1

@pb.node_claim
def untraced(v):
    return math.floor(v.distance) >= 0
"""


@pytest.fixture(autouse=True)
def rules(run):
    Path("rules.py").write_text(RULES)


@pytest.mark.parametrize(
    ("name", "verdict", "ending"),
    [
        ("tiny", "proved", "; reading 1.0 as 1"),
        ("by_default", "proved", "; reading 0.1 as 1/10"),
        ("halved", "refuted", "; reading 0.5 as 1/2"),
        ("many", "proved", "; reading 0.1 as 1/10, 0.2 as 1/5, 0.25 as 1/4, 0.3 as 3/10, 0.4 as 2/5"),
        ("too_many", "proved", ", 9.5 as 19/2 and 2 more"),
        ("converted", "proved", "; reading 0.1 as 1/10"),
    ],
)
def test_the_line_says_how_floats_were_read(run, name, verdict, ending):
    (result,) = run(f"check rules.py::{name} --jobs 1 --json", int(verdict == "refuted"))["results"]
    assert result["verdict"] == verdict and result["coverage"].endswith(ending)


def test_a_short_line_and_a_resumed_run_say_it_too(run, monkeypatch):
    monkeypatch.setenv("COLUMNS", "50")
    for _ in range(2):
        table = " ".join(
            run("check rules.py::tiny --engine bounded --max-nodes 2 --jobs 1")[0].split("\n\n")[0].split()
        )
        assert table.endswith("; no proof was tried; reading 1.0 as 1")


def test_a_failure_that_rests_on_rounding_is_no_refutation(run):
    rooted, small = pb.check("rules.py::rooted", "rules.py::small_root", engines=["sample"], jobs=0)
    assert rooted.verdict == "tested" and any("rounding of a float" in note for note in rooted.notes)
    assert small.verdict == "refuted"


@pytest.mark.filterwarnings("ignore:The float")
@pytest.mark.parametrize(("name", "ending"), [("untraced", "tried"), ("many", "found")])
def test_a_missing_proof_is_said_aloud(run, monkeypatch, name, ending):
    from pbverify.catalogue import find_claims
    from pbverify.claims import Finding, Settings
    from pbverify.engines import rule_proof
    from pbverify.runner.verdict import decide
    from tests.running import evidence

    failed = Finding("unknown", "a step fails", data={"steps": [], "open": True})
    monkeypatch.setattr(rule_proof, "_search", lambda *_: failed)
    (claim,) = find_claims([f"rules.py::{name}"])
    proof, sample = claim.methods[:2]
    tested = sample.conclude(claim, Settings(), [(0, Finding("tested", data={"judged": 1}))])
    assert decide(claim, [evidence(claim, proof), tested]).coverage.endswith(f"; no proof was {ending}")
