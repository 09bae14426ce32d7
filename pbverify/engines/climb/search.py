"""The work of one case: which graphs and biases it starts from, and how it goes on from them."""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import cycle

from pbverify.claims import CheckedCodeError, Claim, Counterexample, Finding, PremiseUnmet, refuting
from pbverify.engines import known
from pbverify.engines.climb import biases
from pbverify.engines.climb.ascent import Visit, climb, run
from pbverify.engines.climb.mutations import SMALL, Sizes, large, random_graph
from pbverify.engines.climb.niches import illuminate
from pbverify.engines.inputs import inputs_of, with_inputs
from pbverify.engines.shrink import in_order, shrink
from pbverify.engines.symbolic.explore import Refuted, calls_a_solver
from pbverify.engines.symbolic.subject import Overrun, Subject, margin_of, refutation
from pbverify.model.bias import BiasSet
from pbverify.model.instance import Instance
from pbverify.notes import note

_SMALL = 8  # nodes, on which any code must return in time
_JUDGED = 60  # edges traced that are reckoned as one instance of a niche
_MIDDLING = 16  # nodes, up to which an exact optimum is cheap enough to search with
_MOST_EXAMPLES = 8  # that are searched from


@dataclass
class Exploration:
    """Raises Refuted at a counterexample. `sizes` has the nodes of each graph that met the premises."""

    subject: Subject
    claim: Claim
    rng: random.Random
    work: int
    sizes: list[int] = field(default_factory=list)
    worst: Fraction = Fraction(0)

    def finding(self, case: int | str, max_nodes: int) -> Finding:
        """What the case shows, with any counterexample shrunk."""
        try:
            self.run(case, max_nodes)
        except Refuted as refuted:
            return refuting(shrink(self.subject, refuted.counterexample, biases=self.claim.biases is None))
        except Overrun as error:
            if len(error.instance.graph.nodes) <= _SMALL or self.subject.against:
                raise
            note(f"The climb on large graphs was cut short, as {error.message}.")  # it may be exponential
        except CheckedCodeError as error:
            small = shrink(_Misbehaviour(self.subject), Counterexample(error.instance, (error.message,)))
            raise CheckedCodeError(small.explanation[0], small.instance) from None
        sizes = self.sizes or [0]
        data = {"graphs": len(self.sizes), "fewest": min(sizes), "most": max(sizes)}
        return Finding("tested", data={**data, "worst": str(self.worst)})

    def run(self, case: int | str, max_nodes: int) -> None:
        members = self.claim.biases or biases.grid(case if isinstance(case, int) else 4)
        probes = [self._instance(members, nodes) for nodes in (3, 5, 6, 7)]
        # A solver's answer gives the linear programs nothing to follow, and is slow on large graphs.
        opaque = calls_a_solver(self.subject, probes)
        if opaque and not self.claim.biases:  # over an interval, a solver may not come to an end
            members = BiasSet(members.endpoints)
        if case == "examples":
            self._from_examples(opaque, max_nodes)
        elif opaque and isinstance(case, int) and case % 4 == 3 and self._from_known(members, max_nodes):
            return
        elif case == "brief":  # a small counterexample takes far less time to shrink
            self._climb(self._small_starts(), SMALL, 0 if opaque else self.work // 8, each=self.work // 25)
        elif opaque or case == "niches":
            self._in_niches(members, 3 if opaque else 1)
        elif case == "small":
            self._climb(self._small_starts(), SMALL, self.work // 2, each=self.work // 25)
        else:
            self._climb(cycle([probes[0]]), large(max_nodes), self.work, fresh=True)
            # Large graphs seldom meet a premise on the size, and their random fees are seldom good ones.
            if self.subject.against is None and (not self.sizes or inputs_of(self.subject)):
                self._in_niches(members, 1 if self.sizes else 3)

    def _in_niches(self, members: BiasSet, effort: int) -> None:
        starts = known.hard(replace(self.claim, biases=members), self.subject.model, SMALL.most)
        starts.insert(0, self._instance(members, SMALL.fewest))
        self._illuminate(starts, SMALL, effort * self.work // _JUDGED)

    def _from_known(self, members: BiasSet, max_nodes: int) -> bool:
        """Change our hard instances of middling size. False if none meets the premises."""
        most = min(max_nodes, _MIDDLING)
        starts = known.hard(replace(self.claim, biases=members), self.subject.model, most)
        if starts := [start for start in starts if len(start.graph.nodes) > SMALL.most]:
            self._illuminate(starts, large(most), self.work // _JUDGED)
        return bool(self.sizes)

    def _instance(self, members: BiasSet, nodes: int) -> Instance:
        instance = Instance(random_graph(self.rng, nodes), members, self.subject.model)
        return with_inputs(instance, inputs_of(self.subject), self.rng)

    def _small_starts(self) -> Iterator[Instance]:
        """Unless the biases are pinned, every other one lies where the code branches on them."""
        while True:
            members = self.claim.biases or biases.drawn(self.rng)
            yield (start := self._instance(members, self.rng.randint(SMALL.fewest, SMALL.most)))
            if not self.claim.biases and (turns := biases.turning(self.subject, start)[0]):
                yield replace(start, bias=self.rng.choice(turns))

    def _from_examples(self, opaque: bool, max_nodes: int) -> None:
        examples = list(known.examples(self.claim, self.subject.model))
        for example in examples:
            self._judge(example)
        chosen = self.rng.sample(examples, min(len(examples), _MOST_EXAMPLES))
        for start in map(in_order, chosen):
            nodes = len(start.graph.nodes)
            sizes = Sizes(min(nodes, SMALL.fewest), nodes + 2 if opaque else max(nodes + 2, max_nodes))
            self._illuminate([start], Sizes(sizes.fewest, nodes + 2), self.work // _JUDGED // len(chosen))
            if not opaque:
                self._climb(iter([start]), sizes, 2 * self.work // len(chosen))

    def _climb(
        self, starts: Iterator[Instance], sizes: Sizes, work: int, *, each: int = 0, fresh: bool = False
    ) -> None:
        """Trace up to `work` edges, at most `each` in one climb. Without `each`, none starts past half."""
        left = work
        while left > (each or work // 2) and (start := next(starts, None)):
            visits, stop = list[Visit](), left - each if each else 0
            for edges, visit in climb(self.subject, start, self.rng, sizes, fresh=fresh):
                left -= edges
                if visit is not None:
                    visits.append(visit)
                    # An optimum is too dear to compute at each step, so it waits for the top of the climb.
                    if visit.suspect and self.subject.against != "optimum":
                        self._judge(visit.instance)
                if left <= stop:
                    break
            if visits:
                self._count(visits)

    def _count(self, visits: Sequence[Visit]) -> None:
        """Judge the best of `visits`, also at the biases where its run would branch otherwise."""
        top = max(reversed(visits), key=lambda visit: visit.ratio or 0)
        self._judge(top.instance)
        if self.claim.biases is None:
            on_biases, on_costs = biases.turning(self.subject, top.instance)
            for members in [*on_biases[:6], *on_costs]:
                self._judge(replace(top.instance, bias=members))
        self.worst = max(self.worst, top.ratio or self.worst)
        self.sizes += [len(visit.instance.graph.nodes) for visit in visits]

    def _illuminate(self, starts: Sequence[Instance], sizes: Sizes, steps: int) -> None:
        visits = []

        def margin(instance: Instance) -> float | None:
            if self.subject.against is None:
                with suppress(PremiseUnmet):
                    outcome, nearness = margin_of(self.subject, instance)
                    visits.append(Visit(instance, None, suspect=not outcome))
                    if outcome:
                        return nearness
                    self._judge(instance)
            elif visit := run(self.subject, instance):
                visits.append(visit)
                if visit.suspect:
                    self._judge(instance)
                return float(visit.ratio or 0)
            return None

        illuminate(starts, inputs_of(self.subject), sizes, self.rng, margin, steps)
        if visits:
            self._count(visits)

    def _judge(self, instance: Instance) -> None:
        if found := refutation(self.subject, instance):
            raise Refuted(found)


class _Misbehaviour:
    """A judge for which a crash is the failure, so that its input shrinks too."""

    def __init__(self, subject: Subject) -> None:
        self.subject, self.inputs = subject, inputs_of(subject)

    def __call__(self, instance: Instance) -> Counterexample | None:
        try:
            self.subject(instance)
        except Overrun:
            raise PremiseUnmet from None
        except CheckedCodeError as error:
            return Counterexample(error.instance, (error.message,))
        return None
