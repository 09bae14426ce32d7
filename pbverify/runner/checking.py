"""Checking claims: one after another, each by its methods in order, within its time."""

from __future__ import annotations

import os
from collections.abc import Collection, Iterable
from contextlib import ExitStack
from dataclasses import dataclass, replace
from importlib.util import find_spec
from pathlib import Path

from pbverify.claims import ENGINES, MEMORY_MB, Claim, Result, Settings
from pbverify.errors import InputError
from pbverify.files.kept import failed_writes, save
from pbverify.runner.case_queue import Context, Progress
from pbverify.runner.interrupt import Interrupt
from pbverify.runner.packing import toolchain
from pbverify.runner.pools import Pool, Processes, usable_cores
from pbverify.runner.schedule import PREEMPTED, Schedule
from pbverify.runner.verdict import decide
from pbverify.user.copying import one_thread


@dataclass(frozen=True)
class Checks:
    """A result for each claim. If the run was `interrupted`, what it did not reach is `unknown`.

    `failed_writes` has a message for each file under the output folder that could not be written.
    """

    results: tuple[Result, ...]
    interrupted: bool = False
    failed_writes: tuple[str, ...] = ()


def check_claims(
    claims: Iterable[Claim],
    *,
    engines: Collection[str] | None = None,
    settings: Settings = Settings(),  # noqa: B008 (it is frozen)
    timeout: float = 60.0,
    jobs: int | None = None,
    out: Path | None = None,
    scheduler: str | None = None,
    memory_mb: int | None = MEMORY_MB,
    progress: Progress | None = None,
    resume: bool = True,
) -> Checks:
    """Check each claim for at most `timeout` seconds, with all its methods or those of `engines`.

    Cases run in `jobs` workers (by default one a core; 0 means in this process) or on the Dask cluster at
    `scheduler`, and each worker may use `memory_mb`. Counterexamples and finished cases are saved in `out`,
    and `resume` reuses the cases. `progress` is called with the claim's name, the engine, the number of
    cases done and the number in all.
    """
    validate(engines, settings, timeout, jobs, memory_mb)
    # An audit must see every query, and a reused case asks none.
    folder = None if out is None or settings.cvc5 or settings.export else out / "cases"
    settings = replace(settings, out=out, fresh=not resume)
    interrupt, results = Interrupt(), []
    with interrupt.watching(), failed_writes() as failures, ExitStack() as stack:
        pool = None
        with interrupt.at_once():
            if pool := open_pool(jobs, scheduler, memory_mb):
                stack.callback(pool.close)
            else:
                stack.enter_context(one_thread)
        context = Context(pool, interrupt, progress, folder, toolchain() if folder else {})
        for claim in claims:
            result = check_one(claim, engines, settings, timeout, context)
            if result.counterexample:
                result = replace(result, file=save(claim, result.counterexample, settings))
            results.append(result)
    return Checks(tuple(results), interrupt.happened, tuple(failures))


def check_one(
    claim: Claim, engines: Collection[str] | None, settings: Settings, timeout: float, context: Context
) -> Result:
    methods = [method for method in claim.methods if not engines or method.engine in engines]
    if not methods:
        names = ", ".join(claim.engines) or "none"
        return Result(claim, "unknown", (), f"no requested engine checks this claim; it has: {names}")
    insist = engines or (() if settings.max_nodes is None else ("bounded",))
    in_full = bool(insist) or not claim.origin  # our own claims get every check
    evidence = Schedule(claim, methods, settings, context, timeout, in_full).evidence()
    result = decide(claim, evidence, insist=insist)
    # An engine that was merely cut short by another's verdict has nothing to report.
    return replace(result, evidence=tuple(piece for piece in evidence if PREEMPTED not in piece.coverage))


def open_pool(jobs: int | None, scheduler: str | None, memory_mb: int | None) -> Pool | None:
    if scheduler is not None:
        from pbverify.runner.cluster import Cluster

        return Cluster(scheduler, memory_mb)
    if jobs == 0 or os.name != "posix":  # workers rely on process groups
        return None
    return Processes(jobs or usable_cores(), memory_mb)


def validate(
    engines: Collection[str] | None,
    settings: Settings,
    timeout: float,
    jobs: int | None,
    memory_mb: int | None,
) -> None:
    for engine in engines or ():
        if engine not in ENGINES:
            raise InputError(f"there is no engine {engine!r}; the engines are {', '.join(ENGINES)}")
    if settings.max_nodes is not None and settings.max_nodes < 2:
        raise InputError(f"max_nodes is {settings.max_nodes}; a task graph has at least 2 nodes")
    if not timeout > 0:
        raise InputError(f"the timeout is {timeout}; it must be a positive number of seconds")
    if jobs is not None and jobs < 0:
        raise InputError(f"the number of jobs is {jobs}; it must be 0 or more")
    if memory_mb is not None and memory_mb <= 0:
        raise InputError(f"the memory cap is {memory_mb}; it must be a positive number of megabytes")
    if settings.cvc5 and find_spec("cvc5") is None:
        raise InputError("cvc5 is not installed: install pbverify with the extra, as pbverify[cvc5]")
