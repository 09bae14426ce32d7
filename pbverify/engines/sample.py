"""The `sample` engine: judge known instances and ones that Hypothesis generates, and shrink a failure."""

from __future__ import annotations

import random
import time
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from pbverify.claims import Claim, Evidence, Finding, PremiseUnmet, Settings, decisive, refuting
from pbverify.engines import known
from pbverify.engines.inputs import inputs_of, with_inputs
from pbverify.engines.shrink import shrink
from pbverify.engines.symbolic.explore import calls_a_solver
from pbverify.engines.symbolic.subject import Overrun, Subject
from pbverify.model.bias import BiasSet, Model
from pbverify.model.instance import Instance
from pbverify.notes import note

_PERCENT = (10, 45, 45)  # of the examples, for each case that generates them
_PROBES, _SMALL_FAMILIES = 30, 12
_LONG_SECONDS = 5  # of CPU time: slow code must not run out of time for the sake of the long graphs

Visit = Callable[[Instance], None]


class _Stop(BaseException):
    """Carries the outcome past Hypothesis, which would run a failure again and again to shrink it."""


def _is_too_large(outcome: object, case: int | str) -> bool:
    """Correct code may well be exponential, recurse along a path, or raise a float to a high power."""
    cause = getattr(outcome, "__cause__", None)
    too_long = case == "long" and isinstance(cause, RecursionError | OverflowError)
    return too_long or (isinstance(outcome, Overrun) and case in ("large known", "long"))


@dataclass(frozen=True)
class Sample:
    """Up to `examples` generated instances of at most `max_nodes` nodes.

    The claim's own examples come first. So do our hard instances of up to `known_nodes` nodes, of which those
    above `max_nodes` wait until the end. With `long`, fans and paths of up to 300 nodes follow.
    """

    model: Model = "uncertain"
    examples: int = 300
    max_nodes: int = 8
    finite: bool = False
    fees: bool = False
    engine: str = "sample"
    known_nodes: int = 40
    long: bool = False

    def cases(self, claim: Claim, settings: Settings) -> Sequence[int | str]:
        return ["small known", *range(len(_PERCENT)), "large known", *["long"] * self.long]

    def is_opening(self, case: int | str) -> bool:
        return case == "small known"

    def run(self, claim: Claim, case: int | str, settings: Settings) -> Finding:
        judge, seed = claim.judge, f"{settings.seed}/{case}"
        if judge is None:
            raise ValueError(f"{claim.name} has no judge, so it cannot be sampled")
        counts = Counter[str]()

        def visit(instance: Instance) -> None:
            try:
                found = judge(instance)
            except PremiseUnmet:
                counts["skipped"] += 1
                return
            except Exception as error:
                raise _Stop(error) from None
            if found:
                raise _Stop(found)
            counts["judged" if isinstance(case, int) else "known"] += 1
            counts["most"] = max(counts["most"], len(instance.graph.nodes))

        try:
            if isinstance(case, int):
                self._generate(claim, self.examples * _PERCENT[case] // 100, seed, visit)
            elif case == "long":
                self._lengthen(claim, random.Random(seed), visit)
            else:
                self._recall(claim, random.Random(seed), visit, large=case == "large known")
        except _Stop as stop:
            outcome = stop.args[0]
        else:
            return Finding("tested", data=dict(counts))
        if _is_too_large(outcome, case):
            nodes = len(outcome.instance.graph.nodes)
            note(f"Known instances of {nodes} nodes or more were left out, as {outcome.message}.")
            return Finding("tested", data=dict(counts))
        if isinstance(outcome, Exception):
            raise outcome
        brief = {"seconds": _LONG_SECONDS} if case == "long" else {}
        return refuting(shrink(judge, outcome, biases=claim.biases is None, **brief))

    def conclude(self, claim: Claim, settings: Settings, findings: Sequence[tuple[Any, Finding]]) -> Evidence:
        if found := decisive(self.engine, findings):
            return found
        judged, recalled, skipped = (
            sum(finding.data.get(key, 0) for _, finding in findings) for key in ("judged", "known", "skipped")
        )
        coverage = f"{judged} generated instances of at most {self.max_nodes} nodes"
        if recalled:
            most = max(finding.data.get("most", 0) for case, finding in findings if isinstance(case, str))
            both = f"{coverage} and {recalled} known ones of at most {most}"
            coverage = both if judged else f"{recalled} known instances of at most {most} nodes"
        coverage += f", B = {{{claim.biases}}}" if claim.biases else ""
        details = {"examples": judged, "known": recalled, "skipped": skipped}
        for _, finding in findings:
            if finding.verdict == "unknown":
                return Evidence(self.engine, "unknown", f"{finding.note} after {coverage}", details=details)
        if not judged + recalled:
            coverage = f"none of {skipped} generated and known instances met the premises"
        return Evidence(self.engine, "tested" if judged + recalled else "vacuous", coverage, details=details)

    def _recall(self, claim: Claim, rng: random.Random, visit: Visit, *, large: bool) -> None:
        hard = known.hard(
            claim, self.model, self.known_nodes if large else min(self.known_nodes, _SMALL_FAMILIES)
        )
        instances = [] if large else list(known.examples(claim, self.model))
        instances += [instance for instance in hard if (len(instance.graph.nodes) > self.max_nodes) == large]
        finite = self.finite
        if large and not claim.biases and isinstance(claim.judge, Subject):
            # On a large graph, the enclosure of an optimum over an interval may never close.
            finite = finite or calls_a_solver(claim.judge, hard[:_PROBES])
        for instance in instances:
            if finite:
                instance = replace(instance, bias=BiasSet(instance.biases.endpoints))
            for variation in known.varied(instance, inputs_of(claim.judge), rng):
                visit(variation)
            if self.fees:  # the optimiser calls the verifiers, which such a claim may be about
                visit(with_inputs(instance, ["fees"], rng, solve=False))

    def _lengthen(self, claim: Claim, rng: random.Random, visit: Visit) -> None:
        deadline = time.process_time() + _LONG_SECONDS
        for instance in known.long(claim, self.model):
            if time.process_time() > deadline:
                note(f"Some long fans and paths were left out, as {claim.name} is slow on them.")
                return
            visit(with_inputs(instance, inputs_of(claim.judge), rng))

    def _generate(self, claim: Claim, count: int, seed: str, visit: Visit) -> None:
        import hypothesis

        from pbverify.engines.hypothesis_internals import without_local_constants
        from pbverify.strategies import instances

        inputs = inputs_of(claim.judge)
        strategy = instances(
            model=self.model,
            biases=claim.biases,
            max_nodes=self.max_nodes,
            finite=self.finite,
            fees=self.fees or "fees" in inputs,
        )
        rng = random.Random(seed)
        strategy = strategy.map(lambda instance: with_inputs(instance, set(inputs) - {"fees"}, rng))
        options = hypothesis.settings(
            max_examples=max(1, count),
            database=None,
            deadline=None,
            derandomize=False,
            phases=[hypothesis.Phase.generate],
            # They advise a test's author. Here one would turn into the verdict `error` on a sound claim.
            suppress_health_check=list(hypothesis.HealthCheck),
            verbosity=hypothesis.Verbosity.quiet,
        )
        with without_local_constants():
            hypothesis.seed(seed)(options(hypothesis.given(strategy)(visit)))()
