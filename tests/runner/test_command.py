"""A user's long run through the command line: interrupted, resumed, damaged and edited."""

import os
import signal

import psutil

from tests.runner.runner_support import VARIANT, Stage, command, output

OPTIONS = ("--engine=bounded", "--max-nodes=3")


def summary(run):
    """The exit status, and each claim's verdict with the number of cases reused."""
    results = output(run)["results"]
    return run.returncode, [(r["verdict"], r["evidence"][0]["details"]["reused"]) for r in results]


def test_a_run_resumes_after_ctrl_c_but_trusts_no_damaged_or_outdated_case(tmp_path, monkeypatch):
    def rerun(jobs):
        monkeypatch.setenv("PYTHONHASHSEED", str(jobs))
        with command(tmp_path, *OPTIONS, f"--jobs={jobs}") as run:
            return summary(run)

    stage, file = Stage(tmp_path), tmp_path / "mine.py"
    file.write_text(VARIANT)
    stage.hold("crux")
    with command(tmp_path, *OPTIONS) as run:
        stage.worker_in("crux")
        family = psutil.Process(run.pid).children(recursive=True)
        os.killpg(run.pid, signal.SIGINT)  # as a terminal does
        assert summary(run) == (130, [("holds", 0), ("unknown", 0)])
    assert not any(process.is_running() for process in family)

    stage.release("crux")
    assert rerun(1) == (1, [("holds", 2), ("refuted", 0)])

    (saved,) = (tmp_path / "out/cases").glob("short-*")
    saved.write_bytes(saved.read_bytes().replace(b"[[2,", b"[[3,"))  # as if 3 nodes had passed
    assert rerun(2) == (1, [("holds", 2), ("refuted", 0)])

    file.write_text(VARIANT.replace("factor = 2", "factor = 0"))
    assert rerun(2) == (1, [("refuted", 0), ("refuted", 0)])
