"""A required level turns a weaker verdict into a failure, and changes nothing else."""

from pathlib import Path

import pytest

import pbverify as pb

MINE = """
import pbverify as pb

@pb.claim(biases="1/2")
def true(graph, biases):
    return True

@pb.claim(biases="1/2")
def false(graph, biases):
    return False
"""
SMALL = "--engine=bounded --max-nodes=2 --jobs=1"


@pb.claim(biases="1/2")
def true(graph, biases):
    return True


@pytest.mark.parametrize(
    ("words", "status", "short"),
    [
        ("mine.py::true --require holds", 0, False),
        ("mine.py::true --require proved", 3, True),
        ("mine.py --require proved", 1, True),
        ("cns-algorithm-as-printed --require proved --max-nodes=4", 0, False),
    ],
)
def test_the_exit_status(run, words, status, short):
    Path("mine.py").write_text(MINE)
    _, err = run(f"check {SMALL} {words}", status)
    assert ("true has the verdict holds, and proved is required" in err) == short


def test_the_levels_are_ordered():
    options = {"engines": ["bounded"], "max_nodes": 2, "jobs": 0}
    for level in (None, "tested", "holds"):
        assert pb.verify(true, require=level, **options).verdict == "holds"
    with pytest.raises(AssertionError, match="has the verdict holds, and proved is required"):
        pb.as_tests(true, require="proved", **options)(true)


@pytest.mark.parametrize("level", ["refuted", "", True, ["proved"]])
def test_a_bad_level_is_refused_before_any_work(run, level):
    for call in (pb.verify, pb.as_tests):
        with pytest.raises(pb.InputError, match="the levels are tested, holds, proved"):
            call(true, require=level)
    _, err = run(f"check missing.py --require={level}", 2)
    assert (err.count("\n"), "--require" in err, "tested" in err) == (1, True, True)
