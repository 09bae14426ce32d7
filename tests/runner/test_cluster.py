"""The same cases on real Dask workers, all on the loopback interface."""

import json
import re
import runpy
import shutil
import signal
import socket
import sys
from contextlib import ExitStack, contextmanager
from functools import partial

import psutil
import pytest

from pbverify import InputError
from pbverify.runner import cluster as cluster_module
from pbverify.runner.checking import check_claims
from tests.runner.runner_support import (
    PATIENCE,
    ROOT,
    VARIANT,
    VERDICTS,
    Stage,
    claim,
    command,
    forever,
    holds,
    is_alive,
    output,
    started,
    started_on,
    wait_for,
    worked,
)

distributed = pytest.importorskip("distributed")

MINE = """
from tests.runner.runner_support import claim, refutation, worked

def case():
    import helper_of_mine
    return refutation(helper_of_mine.NODES)

CLAIM = claim(worked(case), origin=__file__)
"""


@contextmanager
def scheduler():
    """A scheduler with no workers. Even without a dashboard it serves HTTP, so that gets a loopback port."""
    with distributed.LocalCluster(
        n_workers=0,
        host="127.0.0.1",
        scheduler_port=0,
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
    ) as cluster:
        yield cluster


@contextmanager
def dask_workers(cluster, count, folder, root=ROOT):
    known = set(cluster.scheduler.workers)
    command = ["-m", "distributed.cli.dask_worker", cluster.scheduler_address, "--nthreads=1", "--no-nanny"]
    command += ["--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0"]
    with ExitStack() as stack:
        processes = [stack.enter_context(started(*command, cwd=folder, root=root)) for _ in range(count)]
        wait_for(lambda: len(set(cluster.scheduler.workers) - known) == count)
        yield processes
    wait_for(lambda: set(cluster.scheduler.workers) <= known)


@pytest.fixture(autouse=True)
def patient(monkeypatch):
    monkeypatch.setattr(cluster_module, "_CONNECT_SECONDS", PATIENCE)


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with scheduler() as cluster, dask_workers(cluster, 1, tmp_path_factory.mktemp("worker")):
        yield cluster


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_the_verdicts_survive_the_loss_of_one_of_two_workers(tmp_path, number):
    stage = Stage(tmp_path)
    stage.hold("crux")
    with (
        scheduler() as cluster,
        dask_workers(cluster, 2, tmp_path) as workers,
        started_on(stage, scheduler=cluster.scheduler_address) as run,
    ):
        subprocess = stage.worker_in("crux")
        stage.release("crux")
        (worker,) = (worker for worker in workers if worker.pid == subprocess.ppid())
        worker.send_signal(number)
        assert output(run) == [False, VERDICTS]
        wait_for(lambda: not is_alive(subprocess))
    assert len(set(stage.starts("crux"))) == 2


def test_workers_need_none_of_the_users_files(cluster, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "mine.py").write_text(MINE)
    (tmp_path / "helper_of_mine.py").write_text("NODES = 5")
    claims = [runpy.run_path(str(tmp_path / "mine.py"))["CLAIM"]]

    def remove_files(*progress):  # first called when the claim is packed and not yet sent
        shutil.rmtree(tmp_path, ignore_errors=True)

    (result,) = check_claims(claims, scheduler=cluster.scheduler_address, progress=remove_files).results
    assert (result.verdict, result.coverage) == ("refuted", "5 nodes")


def test_the_command_checks_a_variant_on_the_cluster(cluster, tmp_path):
    (tmp_path / "mine.py").write_text(VARIANT)
    with command(
        tmp_path, "--engine=bounded", "--max-nodes=3", "--scheduler", cluster.scheduler_address
    ) as run:
        assert [result["verdict"] for result in output(run)["results"]] == ["holds", "refuted"]
    assert not Stage(tmp_path).starts("crux")  # it logged in the Dask worker's folder


def test_a_timeout_frees_the_only_worker_for_the_next_claim(cluster, tmp_path, monkeypatch):
    stage = Stage(tmp_path)
    claims = [claim(worked(stage.case("endless", forever))), claim(worked(holds))]
    stage.time_case(monkeypatch, "endless")
    run = check_claims(claims, scheduler=cluster.scheduler_address)
    assert [result.verdict for result in run.results] == ["unknown", "holds"]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_a_case_on_the_cluster_ends_with_its_client(cluster, tmp_path, number):
    stage = Stage(tmp_path)
    stage.hold("crux")
    with started_on(stage, scheduler=cluster.scheduler_address) as run:
        subprocess = stage.worker_in("crux")
        run.send_signal(number)
        if number == signal.SIGINT:
            assert output(run) == [True, {"true": "holds", "false": "unknown"}]
        run.wait(PATIENCE)
        assert wait_for(lambda: not is_alive(subprocess))


def test_a_worker_with_another_pbverify_is_refused(cluster, tmp_path):
    shutil.copytree(ROOT / "pbverify", tmp_path / "pbverify")
    with (tmp_path / "pbverify/errors.py").open("a") as file:
        file.write("# edited\n")
    with (
        dask_workers(cluster, 1, tmp_path, root=tmp_path),
        pytest.raises(InputError, match="its pbverify is"),
    ):
        check_claims([claim(worked(holds))], scheduler=cluster.scheduler_address)


def test_a_worker_with_another_python_is_refused_before_it_loads_any_code_of_ours(cluster, tmp_path):
    (tmp_path / "pbverify.py").write_text("raise SyntaxError('as under another Python')")
    (tmp_path / "sitecustomize.py").write_text(
        "import distributed.versions as v\n"
        "real = v.get_system_info\n"
        "v.get_system_info = lambda: real() | {'python': '3.9.1.final.0'}\n"
    )
    with (
        dask_workers(cluster, 1, tmp_path, root=tmp_path),
        pytest.raises(InputError, match=r"Dask worker tcp://.*: its Python is 3\.9, and the client's is 3\."),
    ):
        check_claims([claim(worked(holds))], scheduler=cluster.scheduler_address)


def test_a_scheduler_that_is_absent_or_has_no_workers_is_bad_input(monkeypatch):
    monkeypatch.setattr(cluster_module, "_CONNECT_SECONDS", 1)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="no Dask scheduler answers"):
            check_claims([], scheduler=f"tcp://127.0.0.1:{deaf.getsockname()[1]}")
    monkeypatch.setattr(cluster_module, "_connect", partial(distributed.Client, set_as_default=False))
    with scheduler() as empty, pytest.raises(InputError, match="has no workers"):
        check_claims([], scheduler=empty.scheduler_address)


def test_missing_dask_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"pbverify\[dask\]"):
        check_claims([], scheduler="unused")


def test_dask_still_has_the_inner_state_that_a_task_reads(cluster):
    def look():
        return [watcher() for watcher in cluster_module.task_watchers()]

    with distributed.Client(cluster.scheduler_address, set_as_default=False) as client:
        assert client.submit(look).result(PATIENCE) == [True, True], "mend cluster.task_watchers"


_FREEZING = """
import json, os, signal, sys
import distributed
from pbverify import InputError
from pbverify.runner import checking, cluster
from tests.runner.runner_support import PATIENCE, claim, holds, worked

def freeze(*progress):  # first called when the workers are enlisted
    os.kill(int(sys.argv[2]), signal.SIGSTOP)

cluster.Cluster.start_up, cluster._CONNECT_SECONDS = 1, PATIENCE
claims = [claim(worked(holds), worked(holds))]
verdict = checking.check_claims(claims, scheduler=sys.argv[1], timeout=1, progress=freeze).results[0].verdict
cluster._CONNECT_SECONDS = 2
cluster._connect = lambda address: distributed.Client(address, set_as_default=False)
try:
    checking.check_claims(claims, scheduler=sys.argv[1], timeout=1)
except InputError as error:
    print(json.dumps([verdict, str(error)]))
"""


def test_a_frozen_worker_neither_outlasts_the_timeout_nor_holds_up_the_next_run(tmp_path):
    with (
        scheduler() as cluster,
        dask_workers(cluster, 1, tmp_path) as (worker,),
        started("-c", _FREEZING, cluster.scheduler_address, str(worker.pid), cwd=tmp_path) as run,
    ):
        verdict, refusal = output(run)
    assert verdict == "unknown"
    assert refusal.startswith("Dask does not answer in time at tcp://127.0.0.1:")


def test_the_documented_commands_listen_only_on_the_host_that_they_name(tmp_path):
    def documented(program, address=""):
        (line,) = re.findall(f"^dask {program} .*", (ROOT / "docs/long-runs.md").read_text(), re.MULTILINE)
        assert "--dashboard-address 127.0.0.1:0" in line  # or this test would itself open a port to all
        line = re.sub(r"\w*HOST", "127.0.0.1", line.replace("tcp://HOST:8786", address)).replace("8786", "0")
        return ["-m", *line.split()]

    file = tmp_path / "scheduler.json"
    with started(*documented("scheduler"), f"--scheduler-file={file}", cwd=tmp_path) as first:
        wait_for(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        address = json.loads(file.read_text())["address"]
        with started(*documented("worker", address), cwd=tmp_path) as second:
            (result,) = check_claims([claim(worked(holds))], scheduler=address).results
            family = [psutil.Process(first.pid), nanny := psutil.Process(second.pid), *nanny.children()]
            sockets = [socket for process in family for socket in process.net_connections()]
    assert result.verdict == "holds"
    assert {socket.laddr.ip for socket in sockets if socket.status == psutil.CONN_LISTEN} == {"127.0.0.1"}
