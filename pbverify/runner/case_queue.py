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
from typing import Any, Literal

from pbverify.claims import LEVELS, Evidence, Finding, Opening, safe_name
from pbverify.errors import BadDefinition
from pbverify.runner.cache import Ledger
from pbverify.runner.case import Job, Outcome, failure, unfinished
from pbverify.runner.interrupt import Interrupt
from pbverify.runner.packing import Parcel, pack
from pbverify.runner.pools import Drop, Pool, run_here
from pbverify.runner.reads import Reads
from pbverify.runner.serve import WARM_UP

Progress = Callable[[str, str, int, int], None]
Reach = Literal["first", "opening", "all"]  # which of a method's cases are wanted
INTERRUPTED = "the run was interrupted"
_LEFT_OUT = "stopped by the proof"
_TICK_SECONDS = 0.01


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


class CaseQueue:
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

    def start_early(self, reach: Reach) -> None:
        """Put the first cases in line for the workers. Their outcomes count once they are taken up."""
        self._submit(self._unsent(reach))

    def withdraw(self) -> None:
        """Stop the running cases. A late word from one of them goes unheard."""
        for drop in self._running.values():
            drop()
        self._running, self._arrivals = {}, SimpleQueue()

    def advance(
        self,
        seconds: float,
        waited: float,
        reach: Reach,
        is_needless: Callable[[], bool],
        when_idle: Callable[[], None] | None,
    ) -> None:
        """Work through the cases within `reach`, until time or the user stops it or the work `is_needless`.

        The claim has `waited` for workers to start for so many seconds already. `when_idle` is called once
        there are workers for which no case is left.
        """
        self._show()
        pool, pending = self._context.pool, self._unsent(reach)
        if pool and self._parcel and pending and not self._running:
            self._warm_up(pool, self._parcel, min(pool.slots, len(pending)), pool.start_up - waited)
        start = time.monotonic()
        if pool and self._parcel:
            self._spread(pool, pending, start + seconds, is_needless, when_idle)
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
        """Outcomes that have arrived since an early start count too."""
        while not self._arrivals.empty():
            self._take_up(deque())
        return not self.is_open and self.evidence("").verdict == "proved"

    def evidence(self, why_unfinished: str) -> Evidence:
        evidence = self._complete or self._sum_up(why_unfinished)
        if not self.is_open:
            self._complete = evidence  # `conclude` may write a file, so once is enough
        return evidence

    def evidence_beside_proof(self, why_unfinished: str) -> Evidence:
        """The first case alone, since how many more ended before the proof did is a matter of chance."""
        if self.is_decisive or 0 not in self._outcomes or len(self._cases) == 1:
            return self.evidence(why_unfinished)
        self._outcomes, self._reused = {0: self._outcomes[0]}, self._reused & {0}
        evidence, done = self._sum_up(_LEFT_OUT), [(self._cases[0], self._outcomes[0].finding)]
        if evidence.verdict == "unknown" and (verdict := self._conclude(done).verdict) in LEVELS:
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
        deciding = [outcome for outcome in outcomes if outcome.is_decisive] or outcomes
        evidence = replace(evidence, floats=tuple(x for outcome in deciding for x in outcome.finding.floats))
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

    def _pending(self, reach: Reach = "all") -> deque[int]:
        end = min(self._end, 1) if reach == "first" else self._end
        pending = (index for index in range(end) if index not in self._outcomes)
        if reach == "opening" and isinstance(method := self._job.method, Opening):
            return deque(index for index in pending if method.is_opening(self._cases[index]))
        return deque(pending)

    def _unsent(self, reach: Reach) -> deque[int]:
        return deque(index for index in self._pending(reach) if index not in self._running)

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
        self,
        pool: Pool,
        pending: deque[int],
        deadline: float,
        is_needless: Callable[[], bool],
        when_idle: Callable[[], None] | None,
    ) -> None:
        running = self._running
        while (pending or running) and self._may_go_on(deadline) and not is_needless():
            self._submit(pending)
            if when_idle and len(running) < pool.slots and not self.is_decisive:
                when_idle()
                when_idle = None
            with suppress(Empty):
                self._take_up(pending)
        self.withdraw()

    def _take_up(self, pending: deque[int]) -> None:
        """Record the next arrival. One that decides makes the later cases needless, `pending` ones too."""
        index, outcome = self._arrivals.get(timeout=_TICK_SECONDS)
        if self._running.pop(index, None):
            self._record(index, outcome)
        if outcome.is_decisive:
            pending.clear()
            for later in [other for other in self._running if other > index]:
                self._running.pop(later)()

    def _record(self, index: int, outcome: Outcome) -> None:
        if outcome.finding.data.get("refused"):
            raise BadDefinition(outcome.finding.note)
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
