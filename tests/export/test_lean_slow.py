"""The rest of `make lean`: the sharper tolls, the bounds on the prices, and a project built from nothing."""

import os
import subprocess

import pytest

from pbverify.claims import Result
from pbverify.export.lean import project
from pbverify.export.lean.lake import Lean, find_lake
from pbverify.paper import builtin_claims

pytestmark = pytest.mark.lean

HEADLINES = {"bprime-sufficiency", "uncertain-approx", "variable-approx", "cns-equivalence"}


@pytest.mark.parametrize("name", sorted(set(os.listdir(project.CLAIMS)) - HEADLINES))
def test_the_theorem_is_accepted(name):
    result = Lean(find_lake(), 600).checked(Result(builtin_claims()[name], "holds", (), ""))
    assert (result.verdict, result.lean, result.lean_note) == ("holds", "accepted", "")


def test_a_written_project_builds(run):
    run("explain variability-costs-more --lean proof")
    built = subprocess.run([find_lake(), "build"], cwd="proof", capture_output=True, text=True, timeout=600)
    assert built.returncode == 0, built.stdout
    assert "'audit' depends on axioms: [propext, Classical.choice, Quot.sound]" in built.stdout
