import re

import pytest

from pbverify.families.examples import EXAMPLES
from pbverify.paper import builtin_claims
from pbverify.paper.index import RESULTS


def test_the_index_names_exactly_the_built_in_claims():
    assert {name for entry in RESULTS for name in entry.claims} == set(builtin_claims())


@pytest.mark.parametrize(
    ("kind", "count"),
    [
        ("Definition", 8),
        ("Proposition", 5),
        ("Theorem", 4),
        ("Corollary", 5),
        ("Algorithm", 2),
        ("Figure", 5),
    ],
)
def test_each_counter_of_the_paper_is_complete_and_in_order(kind, count):
    labels = [entry.label for entry in RESULTS if entry.label.startswith(kind)]
    assert labels == [f"{kind} {number}" for number in range(1, count + 1)]


def test_each_entry_has_its_own_label_and_a_claim_or_a_reason():
    assert len({entry.label for entry in RESULTS}) == len(RESULTS)
    assert all(entry.claims or entry.reason for entry in RESULTS)


def test_the_examples_it_points_to_exist():
    named = {name for entry in RESULTS for name in re.findall(r"figure-\d+", entry.summary + entry.reason)}
    assert named == {entry.figure for entry in EXAMPLES.values() if entry.figure}
