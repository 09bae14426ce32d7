"""Running cases on a Dask cluster. Dask cannot stop a task, so each one only minds a worker process."""

from __future__ import annotations

import itertools
import logging
import os
import sys
import uuid
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from pbverify.errors import InputError
from pbverify.runner.case import Outcome, failure, unfinished
from pbverify.runner.packing import Parcel, toolchain
from pbverify.runner.pools import Drop, Report
from pbverify.runner.workers import START_UP_SECONDS, Crew
from pbverify.user.watchdog import in_thread

_CONNECT_SECONDS = 5
_CLOSE_SECONDS = 0.7


@dataclass(frozen=True)
class _Terms:
    """What a run asks of every Dask worker that takes part in it."""

    run: str
    toolchain: Mapping[str, str]
    memory_mb: int | None


class Cluster:
    """A pool with a slot for each thread of the Dask workers."""

    start_up = 5.0  # short, because a frozen worker looks like one that is starting

    def __init__(self, address: str, memory_mb: int | None) -> None:
        self._terms = _Terms(uuid.uuid4().hex, toolchain(), memory_mb)
        self._order = itertools.count()
        self._client = _connect(address)
        try:
            self.slots = self._enlist(address)
        except BaseException:
            self.close()
            raise

    def submit(self, parcel: Parcel, case: Any, report: Report) -> Drop:
        def arrive(future: Any) -> None:
            try:
                report(future.result(timeout=START_UP_SECONDS))
            except BaseException as error:  # a cancelled future raises no Exception
                report(_lost(error))

        number = next(self._order)
        try:
            future = self._client.submit(
                _Task(self._terms, parcel.content, case),
                key=f"pbverify-{self._terms.run}-{number}",
                priority=-number,
            )
        except Exception as error:
            report(_lost(error))
            return lambda: None
        future.add_done_callback(arrive)
        return lambda: future.release()

    def close(self) -> None:
        with suppress(Exception):
            _within(_CLOSE_SECONDS, self._client.run, _leave, self._terms.run, on_error="ignore")
        log = logging.getLogger("distributed.client")
        was_disabled, log.disabled = log.disabled, True  # it logs a traceback if the scheduler is gone
        with suppress(Exception):
            self._client.close(timeout=_CLOSE_SECONDS)
        log.disabled = was_disabled

    def _enlist(self, address: str) -> int:
        try:
            self._client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
        except TimeoutError:
            raise InputError(f"the Dask scheduler at {address} has no workers") from None
        try:
            asked = address
            threads = _within(_CONNECT_SECONDS, self._client.nthreads)
            for asked in sorted(threads):
                _within(_CONNECT_SECONDS, self._client.run, os.getpid, workers=[asked], on_error="ignore")
            asked = address
            refusals = _other_pythons(_within(START_UP_SECONDS, self._client.get_versions)) or _within(
                START_UP_SECONDS, self._client.run, _refusal, self._terms, on_error="return"
            )
        except TimeoutError:
            raise InputError(f"Dask does not answer in time at {asked}") from None
        except Exception as error:
            refusals = {address: error}
        for worker, refusal in sorted(refusals.items()):
            if isinstance(refusal, BaseException):
                refusal = failure(refusal, "it cannot run this pbverify").note
            if refusal:
                raise InputError(f"Dask worker {worker}: {refusal}; install the same versions everywhere")
        return max(1, sum(threads.values()))


def _connect(address: str) -> Any:
    try:
        import distributed
    except ImportError:
        raise InputError(
            "Dask is not installed: install pbverify with the extra, as pbverify[dask]"
        ) from None
    if not address.strip():  # Dask would take this as a wish for its configured scheduler, or a new one
        raise InputError("the address of the Dask scheduler is empty")
    client: Any = distributed.Client
    try:
        return client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except Exception as error:
        raise InputError(failure(error, f"no Dask scheduler answers at {address}").note) from None


def _within(seconds: float, call: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
    """The result of `call`, or TimeoutError. Dask documents no time limit for these calls."""
    return in_thread(lambda: call(*arguments, **options)).result(seconds)


def _other_pythons(versions: Mapping[str, Any]) -> dict[str, Any]:
    """Refusals by Dask's own report, since another Python may be unable even to load our `_refusal`."""
    ours = "{}.{}".format(*sys.version_info)
    return {
        worker: f"its Python is {theirs}, and the client's is {ours}"
        for worker, report in versions["workers"].items()
        if (theirs := ".".join(report["host"]["python"].split(".")[:2])) != ours
    }


def _lost(error: BaseException) -> Outcome:
    return unfinished(f"the cluster lost the case ({type(error).__name__})")


# The rest runs in the Dask workers.

_crews: dict[str, Crew] = {}


@dataclass(frozen=True)
class _Task:
    """A callable with no arguments, because Dask would search a case's lists for keys and tasks."""

    terms: _Terms
    content: bytes
    case: Any

    def __call__(self) -> Outcome:
        import distributed

        if refusal := _refusal(self.terms):  # this worker joined during the run
            return unfinished(f"a Dask worker was refused: {refusal}")
        wanted, stays = task_watchers()
        crew = _crews[self.terms.run]
        outcome = crew.run(self.content, self.case, lambda: wanted() and stays())
        if not stays():  # the case may have been cut short, so another Dask worker must take it
            raise distributed.Reschedule
        return outcome


def task_watchers() -> tuple[Callable[[], bool], Callable[[], bool]]:
    """Whether the running task is still wanted, and whether its Dask worker stays.

    Dask has no public way for a task to ask this. No other code of ours reads its inner state.
    """
    import distributed

    worker = distributed.get_worker()
    task = worker.state.tasks[worker.get_current_task()]
    return lambda: task.state != "cancelled", lambda: worker.status.name in ("running", "paused")


def _refusal(terms: _Terms) -> str | None:
    """Why this worker cannot take part in the run. If it can, it is made ready."""
    if terms.run not in _crews:
        for name, version in toolchain().items():
            if version != terms.toolchain.get(name):
                return f"its {name} is {version}, and the client's is {terms.toolchain.get(name)}"
        for crew in list(_crews.values()):  # a client that was killed could not dismiss its own
            crew.kill_idle()
        _crews.setdefault(terms.run, Crew(terms.memory_mb))
    return None


def _leave(run: str) -> None:
    if run in _crews:
        _crews[run].close()
