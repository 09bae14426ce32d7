"""The scan for `is`, and `assert` under `python -O`."""

import os
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

from pbverify.user import syntax
from pbverify.user.code import UserCode

EXPRESSIONS = {
    "a is b": "`is`",
    "[x for x in a if x is not b]": "`is`",
    "a is (b if a else None)": "`is`",
    "(lambda: type(a))()": "type()",
    "sorted(a, key=id)": "id()",
    "a.__class__": "__class__",
    "(a is None, b is not True)": None,
    "all(x for x in a) or any(x for x in b) or tuple(x for x in a)": None,  # Python 3.14 adds an `is` to each
    "[id for id in a.type]": None,
}


@pytest.mark.parametrize("has_source", [True, False])
@pytest.mark.parametrize("expression", EXPRESSIONS)
def test_the_scan_finds_identity_tests_in_any_function_that_is_reached(
    tmp_path, monkeypatch, expression, has_source
):
    file = tmp_path / "mine.py"
    file.write_text(f"def helper(a, b):\n    return {expression}\ndef rule(v):\n    return helper(v, v)\n")
    code = UserCode(runpy.run_path(str(file))["rule"])
    if has_source:
        monkeypatch.delattr(syntax, "dis")
    else:
        file.write_text("def helper(a, b):\n    return a == b\n")  # no longer what runs
    found, expected = code.blind_spot(), EXPRESSIONS[expression]
    assert (found.startswith(expected) and "mine.py:2" in found) if expected else found is None


CLAIMS = """
import pbverify as pb
from beside import short

@pb.claim(biases="1/2")
def direct(graph, biases):
    assert len(graph.nodes) < 3
    return True

@pb.claim(biases="1/2")
def helped(graph, biases):
    return short(graph)

@pb.claim(biases="1/2")
def plain(graph, biases):
    return len(graph.nodes) < 3
"""

SCRIPT = """
import pbverify as pb, mine
for claim in ("mine.py", mine.direct, mine.helped, mine.plain):
    try:
        print(*(result.verdict for result in pb.check(claim, engines=["bounded"], max_nodes=3, jobs=1)))
    except pb.InputError as error:
        print(error)
"""


def test_under_optimisation_an_assert_counts_or_the_claim_is_refused(tmp_path):
    (tmp_path / "mine.py").write_text(CLAIMS)
    (tmp_path / "beside.py").write_text("def short(graph):\n    assert len(graph.nodes) < 3\n    return True")
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[2]), "PYTHONOPTIMIZE": "2"}
    ran = subprocess.run(
        [sys.executable, "-c", SCRIPT], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert [line.partition(" drops")[0] for line in ran.stdout.splitlines()] == [
        "refuted refuted refuted",
        "mine.py:5: -O or PYTHONOPTIMIZE",
        "beside.py:1: -O or PYTHONOPTIMIZE",
        "refuted",
    ], ran.stderr
