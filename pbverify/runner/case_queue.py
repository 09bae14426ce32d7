"""The cases of one method, from the first submitted to the evidence that they add up to."""

from __future__ import annotations

import sys
import time
from collections import Counter, deque
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any

from pbverify.claims import LEVELS, Evidence, Finding, Opening, safe_name
from pbverify.runner.cache import Ledger
from pbverify.runner.case import Job, Outcome, failure, unfinished
from pbverify.runner.interrupt import Interrupt
from pbverify.runner.packing import Parcel, pack
from pbverify.runner.pools import Drop, Pool, run_here
from pbverify.runner.reads import Reads
from pbverify.runner.serve import WARM_UP

Progress = Callable[[str, str, int, int], None]
INTERRUPTED = "the run was interrupted"
_LEFT_OUT = "stopped by the proof"
_TICK_SECONDS = 0.05


@dataclass(frozen=True)
class Context:
    """What the searches of a run share. With no `pool`, cases run in the calling process.

    Cases are kept in `folder`, if there is one, under the versions in `toolchain`.
    """

    pool: Pool | None
    interrupt: Interrupt
    progress: Progress | None
    folder: Path | None
    toolchain: Mapping[str, str]


class Search:
    """Works through a job's cases in one or more spells. `seconds` counts them, `waited` their start-up."""

    def __init__(self, job: Job, context: Context, reads: Reads | None) -> None:
        self._reads = reads
        self._settings, self._context = job.settings, context
        self._job = replace(job, settings=replace(job.settings, out=None, fresh=False))  # as cases see it
        self.seconds = self.waited = 0.0
        self._outcomes: dict[int, Outcome] = {}
        self._reused: set[int] = set()
        self._cases: list[Any] = []
        self._parcel: Parcel | None = None
        self._ledger: Ledger | None = None
        self._broken: Evidence | None = None
        self._complete: Evidence | None = None
        self._running: dict[int, Drop] = {}
        self._arrivals: SimpleQueue[tuple[int, Outcome]] = SimpleQueue()
        try:
            self._prepare()
        except Exception as error:
            self._cases, self._broken = [], self._error(error, "the cases cannot be set up")
        self._end = len(self._cases)  # no case from here on is needed: an earlier one decides

    @property
    def is_open(self) -> bool:
        """Whether more time could change the evidence."""
        return bool(self._pending())

    def start_early(self, *, opening: bool = False) -> None:
        """Put the first cases in line for the workers. Their outcomes count once `advance` takes them up."""
        self._submit(self._unsent(opening))

    def withdraw(self) -> None:
        """Stop the running cases. A late word from one of them goes unheard."""
        for drop in self._running.values():
            drop()
        self._running, self._arrivals = {}, SimpleQueue()

    def advance(
        self,
        seconds: float,
        waited: float,
        *,
        opening: bool = False,
        when_idle: Callable[[], None] | None = None,
    ) -> None:
        """Work through the needed cases, or the `opening` ones, unless time or the user stops it.

        The claim has `waited` for workers to start for so many seconds already. `when_idle` is called once
        there are workers for which no case is left.
        """
        self._show()
        pool, pending = self._context.pool, self._unsent(opening)
        if pool and self._parcel and pending and not self._running:
            self._warm_up(pool, self._parcel, min(pool.slots, len(pending)), pool.start_up - waited)
        start = time.monotonic()
        if pool and self._parcel:
            self._spread(pool, pending, start + seconds, when_idle)
        else:
            with self._context.interrupt.at_once():
                while pending and pending[0] < self._end and self._may_go_on(start + seconds):
                    index = pending.popleft()
                    self._record(index, run_here(self._job, self._cases[index], self._reads))
        self.seconds += time.monotonic() - start

    @property
    def is_decisive(self) -> bool:
        return bool(self._broken) or any(outcome.is_decisive for outcome in self._outcomes.values())

    @property
    def is_proved(self) -> bool:
        return not self.is_open and self.evidence("").verdict == "proved"

    def evidence(self, why_unfinished: str) -> Evidence:
        evidence = self._complete or self._sum_up(why_unfinished)
        if not self.is_open:
            self._complete = evidence  # `conclude` may write a file, so once is enough
        return evidence

    def evidence_beside_proof(self, why_unfinished: str) -> Evidence:
        """If only the opening was wanted and it passed: its verdict, and words for how far it came."""
        if not self.is_open or self._pending(opening=True):
            return self.evidence(why_unfinished)
        evidence = self._sum_up(_LEFT_OUT)
        done = [(self._cases[index], outcome.finding) for index, outcome in sorted(self._outcomes.items())]
        if done and evidence.verdict == "unknown" and (verdict := self._conclude(done).verdict) in LEVELS:
            return replace(evidence, verdict=verdict)
        return evidence

    def _conclude(self, findings: list[tuple[Any, Finding]]) -> Evidence:
        try:
            return self._broken or self._job.method.conclude(self._job.claim, self._settings, findings)
        except Exception as error:
            return self._error(error, "the cases cannot be summed up")

    def _sum_up(self, why_unfinished: str) -> Evidence:
        missing = unfinished(INTERRUPTED if self._context.interrupt.happened else why_unfinished)
        # Later cases that happened to finish are left out, or the number of workers would show.
        outcomes = [self._outcomes.get(index, missing) for index in range(self._end)]
        outcomes += [unfinished("an earlier case decided")] * (len(self._cases) - self._end)
        findings = [(case, outcome.finding) for case, outcome in zip(self._cases, outcomes, strict=True)]
        evidence = self._conclude(findings)
        details = {**evidence.details, "reused": sum(index < self._end for index in self._reused)}
        if self._settings.cvc5:
            tally = sum((Counter(outcome.tally) for outcome in outcomes), Counter[str]())
            details["cvc5"] = {"agreed": tally["agreed"], "undecided": tally["undecided"]}
        notes = (*evidence.notes, *(note for outcome in outcomes for note in outcome.finding.notes))
        return replace(evidence, seconds=self.seconds, details=details, notes=tuple(dict.fromkeys(notes)))

    def _prepare(self) -> None:
        job, context = self._job, self._context
        self._cases = list(job.method.cases(job.claim, self._settings))
        if context.pool:
            self._parcel = pack(job)
        elif context.folder:
            with suppress(Exception):  # a claim that cannot be pickled still runs here, but is not kept
                self._parcel = pack(job)
        if context.folder and self._parcel:
            key = ascii((self._parcel.fingerprint, context.toolchain, sys.version))
            self._ledger = Ledger(context.folder, f"{safe_name(job.claim)}-{job.method.engine}", key)
            for index, case in enumerate(self._cases):
                if (finding := self._ledger.get(case)) and not self._settings.fresh:
                    self._outcomes[index] = Outcome(finding)
            self._reused = set(self._outcomes)

    def _pending(self, opening: bool = False) -> deque[int]:
        pending = (index for index in range(self._end) if index not in self._outcomes)
        if opening and isinstance(method := self._job.method, Opening):
            return deque(index for index in pending if method.is_opening(self._cases[index]))
        return deque(pending)

    def _unsent(self, opening: bool) -> deque[int]:
        return deque(index for index in self._pending(opening) if index not in self._running)

    def _may_go_on(self, deadline: float) -> bool:
        return time.monotonic() < deadline and not self._context.interrupt.happened

    def _warm_up(self, pool: Pool, parcel: Parcel, workers: int, seconds: float) -> None:
        """Wait until a worker has loaded the job, so that starting it does not count against the claim."""
        ready: SimpleQueue[Outcome] = SimpleQueue()
        drops = [pool.submit(parcel, WARM_UP, ready.put) for _ in range(workers)]
        start = time.monotonic()
        while self._may_go_on(start + seconds):
            with suppress(Empty):
                ready.get(timeout=_TICK_SECONDS)
                break
        for drop in drops:
            drop()
        self.waited += time.monotonic() - start

    def _submit(self, pending: deque[int]) -> None:
        pool, arrivals = self._context.pool, self._arrivals

        def report(index: int, outcome: Outcome) -> None:
            arrivals.put((index, outcome))

        # More than the workers can take, so that none waits for us.
        while pool and self._parcel and pending and len(self._running) < 4 * pool.slots:
            index = pending.popleft()
            self._running[index] = pool.submit(self._parcel, self._cases[index], partial(report, index))

    def _spread(
        self, pool: Pool, pending: deque[int], deadline: float, when_idle: Callable[[], None] | None
    ) -> None:
        running = self._running
        while (pending or running) and self._may_go_on(deadline):
            self._submit(pending)
            if when_idle and len(running) < pool.slots and not self.is_decisive:
                when_idle()
                when_idle = None
            try:
                index, outcome = self._arrivals.get(timeout=_TICK_SECONDS)
            except Empty:
                continue
            if running.pop(index, None):
                self._record(index, outcome)
            if outcome.is_decisive:
                pending.clear()
                for later in [other for other in running if other > index]:
                    running.pop(later)()
        self.withdraw()

    def _record(self, index: int, outcome: Outcome) -> None:
        self._outcomes[index] = outcome
        if outcome.is_decisive:
            self._end = min(self._end, index + 1)
        if self._ledger:
            self._ledger.keep(self._cases[index], outcome.finding, outcome.read)
        self._show()

    def _show(self) -> None:
        if progress := self._context.progress:
            progress(self._job.claim.name, self._job.method.engine, len(self._outcomes), len(self._cases))

    def _error(self, error: Exception, context: str) -> Evidence:
        return Evidence(self._job.method.engine, "error", failure(error, context).note)
