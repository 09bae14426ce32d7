"""Workers and runs that are killed, interrupted or out of memory."""

import os
import signal
import subprocess

import psutil
import pytest

from pbverify.runner.checking import check_claims
from tests.runner.runner_support import (
    VERDICTS,
    Stage,
    claim,
    forever,
    holds,
    is_alive,
    output,
    started_on,
    wait_for,
    worked,
)


@pytest.fixture
def stage(tmp_path):
    return Stage(tmp_path)


def test_the_case_of_a_killed_worker_is_retried(stage):
    stage.hold("crux")
    with started_on(stage, jobs=2) as run:
        worker = stage.worker_in("crux")
        stage.release("crux")
        worker.kill()
        assert output(run) == [False, VERDICTS]
    assert len(set(stage.starts("crux"))) == 2


def test_a_killed_run_leaves_no_process_and_resumes(stage):
    stage.hold("crux")
    with started_on(stage, jobs=2) as run:
        worker = stage.worker_in("crux")
        family = psutil.Process(run.pid).children(recursive=True)
        assert worker in family
        run.kill()
        wait_for(lambda: not any(map(is_alive, family)))
    stage.release("crux")
    with started_on(stage, jobs=1) as run:
        assert output(run) == [False, VERDICTS]
    assert [len(stage.starts(f"true-{index}")) for index in range(4)] == [1] * 4


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_run_returns_what_is_known_and_leaves_no_process(stage, number):
    stage.hold("crux")
    with started_on(stage, jobs=2) as run:
        stage.worker_in("crux")
        family = psutil.Process(run.pid).children(recursive=True)
        run.send_signal(number)
        assert output(run) == [True, {"true": "holds", "false": "unknown"}]
    assert not any(process.is_running() for process in family)


def test_an_interrupt_in_the_calling_process_leaves_the_rest_unknown():
    def interrupt():
        signal.raise_signal(signal.SIGINT)

    handler = signal.getsignal(signal.SIGINT)
    claims = [
        claim(worked(holds)),
        claim(worked(holds), worked(interrupt), worked(holds)),
        claim(worked(holds)),
    ]
    run = check_claims(claims, jobs=0)
    assert run.interrupted
    assert [result.verdict for result in run.results] == ["holds", "unknown", "unknown"]
    assert [piece.verdict for piece in run.results[1].evidence] == ["holds", "unknown", "unknown"]
    assert signal.getsignal(signal.SIGINT) is handler


def crash():
    os._exit(7)


def hoard():
    memory = b"x" * 300 * 2**20
    return memory and forever()


@pytest.mark.parametrize(("fault", "why"), [(crash, "exit status 7"), (hoard, "memory cap of 200 MB")])
def test_a_case_that_loses_two_workers_is_unknown_and_costs_no_other(stage, fault, why):
    method = worked(holds, stage.case("fault", fault), holds)
    (result,) = check_claims([claim(method)], jobs=1, memory_mb=200, timeout=600).results
    assert result.verdict == "unknown"
    assert [step.verdict for step in result.evidence[0].steps] == ["holds", "unknown", "holds"]
    assert why in result.evidence[0].steps[1].statement
    assert len(stage.starts("fault")) == 2


def test_processes_that_a_case_starts_end_with_the_run(tmp_path):
    def spawn():
        (tmp_path / "pid").write_text(str(subprocess.Popen(["sleep", "600"]).pid))
        return holds()

    children = []

    def progress(name, engine, done, total):
        if done:
            children.append(psutil.Process(int((tmp_path / "pid").read_text())))

    assert check_claims([claim(worked(spawn))], jobs=1, progress=progress).results[0].verdict == "holds"
    assert wait_for(lambda: not is_alive(children[0]))
