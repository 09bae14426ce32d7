"""Claims whose cases a test can watch and hold up, and runs of them in a process of their own."""

from __future__ import annotations

import json
import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from pathlib import Path
from types import SimpleNamespace

import psutil

from pbverify import BiasSet, Instance, TaskGraph
from pbverify.claims import Claim, Counterexample, Finding
from pbverify.engines.worked import Worked
from pbverify.model.graph import node_names
from pbverify.runner import case_queue

ROOT = Path(__file__).parents[2]
PATIENCE = 120
VERDICTS = {"true": "holds", "false": "refuted"}
HOLDS = Finding("holds")


def chain(nodes: int) -> Instance:
    return Instance(TaskGraph(dict.fromkeys(pairwise(node_names(nodes)), 1)), BiasSet.parse("1/2"))


def at_most_two_nodes(instance: Instance) -> Counterexample | None:
    return Counterexample(instance, ("too long",)) if len(instance.graph.nodes) > 2 else None


def refutation(nodes: int = 3) -> Finding:
    return Finding("refuted", f"{nodes} nodes", Counterexample(chain(nodes), ("too long",)))


def worked(*cases: Callable[[], Finding], **options) -> Worked:
    return Worked({str(index): case for index, case in enumerate(cases)}, "every case", **options)


def claim(*methods, name: str = "claim", **options) -> Claim:
    return Claim(name, "a statement", "a place", methods, at_most_two_nodes, **options)


def holds() -> Finding:
    return HOLDS


def forever() -> Finding:
    """One bytecode that outlasts any test, so that no thread or signal handler of the worker can run."""
    sum(range(10**15))
    return HOLDS


def wait_for(condition: Callable[[], object]):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.02)
    return value


def is_alive(process: psutil.Process) -> bool:
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@dataclass(frozen=True)
class Stage:
    """A folder in which cases log their starts, and where a test can hold a case up."""

    folder: Path

    def case(self, name: str, then: Callable[[], Finding] = holds) -> Callable[[], Finding]:
        return partial(self._play, name, then)

    def hold(self, name: str) -> None:
        """The case never ends if it starts from now on."""
        (self.folder / f"{name}.held").touch()

    def release(self, name: str) -> None:
        (self.folder / f"{name}.held").unlink()

    def starts(self, name: str) -> list[int]:
        """The process of each start of the case."""
        log = self.folder / f"{name}.log"
        return [int(line) for line in log.read_text().split()] if log.exists() else []

    def worker_in(self, name: str) -> psutil.Process:
        return psutil.Process(wait_for(lambda: self.starts(name))[-1])

    def time_case(self, monkeypatch, name: str) -> None:
        """The runner's clock stands still, except that each start of the case uses up the time allowed."""
        clock = SimpleNamespace(now=0.0, starts=0, give_up=time.monotonic() + PATIENCE)
        may_go_on = case_queue.CaseQueue._may_go_on

        def look(search, deadline: float) -> bool:
            assert time.monotonic() < clock.give_up, "the run never ended"
            if (starts := len(self.starts(name))) > clock.starts:
                clock.now, clock.starts = deadline, starts
            return may_go_on(search, deadline)

        monkeypatch.setattr(case_queue, "time", SimpleNamespace(monotonic=lambda: clock.now))
        monkeypatch.setattr(case_queue.CaseQueue, "_may_go_on", look)

    def claims(self) -> list[Claim]:
        """Two claims with the `VERDICTS`. Skipping the case 'crux' would make the false one hold."""
        true = worked(*(self.case(f"true-{index}") for index in range(4)))
        false = worked(self.case("first"), self.case("crux", refutation), holds)
        return [claim(true, name="true"), claim(false, name="false")]

    def _play(self, name: str, then: Callable[[], Finding]) -> Finding:
        held = (self.folder / f"{name}.held").exists()
        with (self.folder / f"{name}.log").open("a") as log:
            log.write(f"{os.getpid()}\n")
        return forever() if held else then()


# A user's file. Its class and its set of strings, which pickle differently each time, must not prevent reuse.
VARIANT = """
import pathlib
from pbverify import approximate
from pbverify.user.decorators import claim
from pbverify.user.decorators import variant
from tests.runner.runner_support import Stage

class Rule:
    factor = 2

@variant(factor=Rule.factor, biases="1/2,1")
def tolls(graph, biases):
    print("noise")
    fees = approximate(graph, biases).instance.fees
    return {edge: fee for edge, fee in fees.items() if edge[0] not in {"p", "q", "r", "x", "y"}}

@claim(biases="1/2", patience=600)
def short(graph, biases):
    Stage(pathlib.Path.cwd()).case("crux")()
    return len(graph.nodes) < 3
"""

# It has no __main__ guard, on purpose.
_SCRIPT = """
import json, pathlib, sys
from pbverify.runner.checking import check_claims
from tests.runner.runner_support import Stage

here = pathlib.Path(__file__).parent
run = check_claims(Stage(here).claims(), out=here / "out", timeout=600, **json.loads(sys.argv[1]))
print(json.dumps([run.interrupted, {result.claim.name: result.verdict for result in run.results}]))
"""


@contextmanager
def started(*arguments: str, cwd: Path, root: Path = ROOT) -> Iterator[subprocess.Popen[str]]:
    """Python with these arguments in a process group of its own, which ends with the block."""
    with subprocess.Popen(
        [sys.executable, *arguments],
        cwd=cwd,
        env=os.environ | {"PYTHONPATH": str(root)},
        stdout=subprocess.PIPE,
        text=True,
        start_new_session=True,
    ) as process:
        try:
            yield process
        finally:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(process.pid, signal.SIGKILL)


def started_on(stage: Stage, **options):
    script = stage.folder / "script.py"
    script.write_text(_SCRIPT)
    return started(str(script), json.dumps(options), cwd=stage.folder)


def command(folder: Path, *options: str):
    """`pbverify check` on the file mine.py in `folder`."""
    return started("-m", "pbverify", "check", "mine.py", "--json", "--out=out", *options, cwd=folder)


def output(process: subprocess.Popen[str]):
    return json.loads(process.communicate(timeout=PATIENCE)[0])
