"""What a check loads and starts before its first case."""

import psutil

from pbverify.runner.checking import check_claims
from pbverify.runner.workers import started_early
from tests.runner.runner_support import Stage, claim, command, output, started, worked

RULE = "import pbverify as pb\n@pb.node_claim\ndef easy(v):\n    return v.distance >= 0\n"
SCRIPT = """
import contextlib, json, sys
from pbverify.cli import main

with contextlib.redirect_stdout(sys.stderr):
    status = main(["check", "mine.py"])
heavy = {"networkx", "hypothesis", "numpy", "z3", "highspy", "pbverify.paper"}
print(json.dumps([status, sorted(heavy & set(sys.modules))]))
"""
MOVING = """
import os
import pbverify as pb

os.chdir("data")
os.environ["MINE"] = "set"

@pb.claim(biases="1/2")
def at_home(graph, biases):
    return os.path.basename(os.getcwd()) == "data" and os.environ["MINE"] == "set"
"""
THREADS = """
import numpy, psutil
import pbverify as pb

AT_FIRST = psutil.Process().num_threads()

@pb.claim(biases="1/2")
def alone(graph, biases):
    numpy.ones((200, 200)) @ numpy.ones((200, 200))
    return AT_FIRST == psutil.Process().num_threads() == 1
"""


def test_the_command_leaves_the_heavy_libraries_to_the_workers(tmp_path):
    (tmp_path / "mine.py").write_text(RULE)
    with started("-c", SCRIPT, cwd=tmp_path) as run:
        assert output(run) == [0, []]


def test_an_early_worker_is_used_and_none_is_left(tmp_path):
    stage, before = Stage(tmp_path), set(psutil.Process().children())
    with started_early(2):
        early = set(psutil.Process().children()) - before
        check_claims([claim(worked(stage.case("only")))], jobs=1)
    assert stage.starts("only")[0] in {process.pid for process in early}
    assert not any(process.is_running() for process in early)


def test_workers_see_the_folder_and_the_variables_that_the_users_file_sets(tmp_path):
    (tmp_path / "data").mkdir()
    (tmp_path / "mine.py").write_text(MOVING)
    with command(tmp_path, "--engine=bounded", "--max-nodes=2", "--jobs=2") as run:
        assert output(run)["results"][0]["verdict"] == "holds"


def test_with_one_job_numpy_starts_no_threads(tmp_path, monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "2")
    (tmp_path / "mine.py").write_text(THREADS)
    with command(tmp_path, "--engine=bounded", "--max-nodes=2", "--jobs=1") as run:
        assert output(run)["results"][0]["verdict"] == "holds"
