"""The examples in this folder get the verdicts that their docstrings announce."""

from dataclasses import replace
from pathlib import Path

import pytest

import pbverify as pb
from pbverify.claims import Settings
from pbverify.engines import shrink
from pbverify.runner.checking import check_claims
from pbverify.user.load import load_claims
from properties.algorithm_one import algorithm_one
from tests.faults.running import briefly

# The one line that puts claims under pytest. Without `engines`, all three run.
test_claims = pb.as_tests(algorithm_one, engines=["bounded"])


@pytest.fixture(autouse=True)
def little_shrinking(monkeypatch):
    """Only verdicts are compared here."""
    monkeypatch.setattr(shrink, "_MAX_TRIALS", 100)


def verdicts(file, adjust, **options):
    claims = map(adjust, load_claims(Path(__file__).with_name(file)))
    return [result.verdict for result in check_claims(claims, timeout=600, jobs=0, **options).results]


@pytest.mark.parametrize(("file", "count"), [("algorithm_one.py", 1), ("sharper_toll.py", 2)])
def test_a_true_example_holds(file, count):
    assert verdicts(file, briefly, settings=Settings(max_nodes=3)) == ["holds"] * count


@pytest.mark.parametrize(
    ("file", "expected"),
    [
        ("deleting_edges.py", ["holds", "refuted", "refuted"]),
        ("minmax_path_only.py", ["holds", "refuted"]),
        ("sophisticated_reward.py", ["holds", "refuted"]),
    ],
)
def test_the_first_conjecture_holds_and_the_others_fall(file, expected):
    first, *others = load_claims(Path(__file__).with_name(file))
    results = check_claims([briefly(first), *others], timeout=600, jobs=0).results
    assert [result.verdict for result in results] == expected


def test_the_cost_ratio_is_exponential_and_not_linear():
    def adjust(claim):
        return claim if claim.biases else briefly(claim)

    assert verdicts("cost_ratio.py", adjust, settings=Settings(max_nodes=3)) == ["holds", "refuted"]


def test_half_tolls_pass_on_small_graphs():
    """The planted faults have the same variant, and see the climb refute it."""
    assert verdicts("half_tolls.py", lambda claim: replace(claim, methods=claim.methods[1:2])) == ["holds"]
