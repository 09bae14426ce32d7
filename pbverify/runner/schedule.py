"""The order in which the methods of one claim run, and their shares of its time."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from pbverify.claims import Claim, Evidence, Method, Opening, Settings
from pbverify.runner.case import Job
from pbverify.runner.case_queue import INTERRUPTED, CaseQueue, Context, Reach
from pbverify.runner.reads import Reads

PREEMPTED = "another engine decided first"


@dataclass
class Schedule:
    """The openings of all methods run first, then the rest of each.

    A proof is long and keeps few workers busy, so it starts before these, with the first case of the next
    method beside it. Once it succeeds nothing else runs, unless the methods are wanted `in_full`.
    """

    claim: Claim
    methods: Sequence[Method]
    settings: Settings
    context: Context
    timeout: float
    in_full: bool

    def __post_init__(self) -> None:
        self._queues: dict[int, CaseQueue] = {}
        self._heard: set[int] = set()  # the methods whose evidence counts
        self._reads = Reads() if self.context.folder else None  # in this process, all methods share the claim
        self._everyone = list(range(len(self.methods)))
        self._proof = next((i for i in self._everyone if self.methods[i].engine == "induction"), None)
        self._beside = [index for index in self._everyone if index != self._proof][:1]

    def evidence(self) -> list[Evidence]:
        """Run the methods. One that another's verdict made needless is left out."""
        openers = [index for index in self._everyone if isinstance(self.methods[index], Opening)]
        try:
            decided = (
                self._start_proof()
                or self._take_turns(openers, "opening")
                or self._take_turns(self._everyone, "all")
                # Methods that ran out of time share what the others left.
                or self._take_turns([i for i in sorted(self._heard) if self._queues[i].is_open], "all")
            )
            proved = self._has_proof()
        finally:
            for queue in self._queues.values():
                queue.withdraw()
        why, queues = PREEMPTED if decided else "the time ran out", self._queues
        if proved:
            shown = [i for i in sorted(queues) if i in (self._proof, *self._beside) or queues[i].is_decisive]
            return [
                queues[i].evidence(why) if i == self._proof else queues[i].evidence_beside_proof(why)
                for i in shown
            ]
        return [
            queues[i].evidence(why) if i in self._heard else Evidence(method.engine, "unknown", INTERRUPTED)
            for i, method in enumerate(self.methods)
            if i in self._heard or not decided
        ]

    def _start_proof(self) -> bool:
        """True if the case beside the proof decides the claim.

        A counterexample from the proof waits for the openings, or the number of workers would show.
        """
        if self._proof is None or not self._beside or self.context.interrupt.happened:
            return False
        proof, pool = self._queue(self._proof), self.context.pool
        if side_by_side := pool and pool.slots > 1:
            proof.start_early("all")
        if self.in_full:
            return False
        decided = self._take_turns(self._beside, "first")
        if not (decided or side_by_side):
            self._advance(self._proof, len(self.methods), "all", None)
        return decided

    def _take_turns(self, turns: list[int], reach: Reach) -> bool:
        """Give each of these methods a share of the time left. True if one decides the claim."""
        for turn, index in enumerate(turns):
            if self.context.interrupt.happened or (reach != "first" and self._has_proof()):
                break
            if index in self._heard and self._time_left() <= 0:
                break
            self._heard.add(index)
            sharing = len(turns) - turn if reach == "all" else len(self.methods)
            # What should follow the search for a proof depends on how it ends.
            following = None if index == self._proof else next(iter(turns[turn + 1 :]), None)
            self._advance(index, sharing, reach, following)
            if self._queues[index].is_decisive:
                return True
        return False

    def _advance(self, index: int, sharing: int, reach: Reach, following: int | None) -> None:
        self._queue(index).advance(
            self._time_left() / sharing,
            sum(queue.waited for queue in self._queues.values()),
            reach,
            is_needless=lambda: reach != "first" and self._has_proof(),
            when_idle=None if following is None else lambda: self._queue(following).start_early(reach),
        )

    def _has_proof(self) -> bool:
        return not self.in_full and self._proof in self._queues and self._queues[self._proof].is_proved

    def _time_left(self) -> float:
        return self.timeout - sum(queue.seconds for queue in self._queues.values())

    def _queue(self, index: int) -> CaseQueue:
        if index not in self._queues:
            job = Job(self.claim, self.methods[index], self.settings)
            self._queues[index] = CaseQueue(job, self.context, self._reads)
        return self._queues[index]
