"""The `sample` engine: judge instances that Hypothesis generates, and shrink the first that fails."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from pbverify.claims import Claim, Evidence, Finding, PremiseUnmet, Settings, decisive, refuting
from pbverify.engines.shrink import shrink
from pbverify.model.bias import Model
from pbverify.model.instance import Instance

_PERCENT = (10, 45, 45)  # of the examples, for each case


class _Stop(BaseException):
    """Carries the outcome past Hypothesis, which would run a failure again and again to shrink it."""


@dataclass(frozen=True)
class Sample:
    """Up to `examples` instances of at most `max_nodes` nodes, a tenth of them in an opening case."""

    model: Model = "uncertain"
    examples: int = 300
    max_nodes: int = 8
    finite: bool = False
    fees: bool = False
    engine: str = "sample"

    def cases(self, claim: Claim, settings: Settings) -> Sequence[int]:
        return range(len(_PERCENT))

    def is_opening(self, case: int) -> bool:
        return case == 0

    def run(self, claim: Claim, case: int, settings: Settings) -> Finding:
        judge = claim.judge
        assert judge is not None
        counts = Counter(judged=0, skipped=0)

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
            counts["judged"] += 1

        try:
            self._generate(claim, self.examples * _PERCENT[case] // 100, f"{settings.seed}/{case}", visit)
        except _Stop as stop:
            outcome = stop.args[0]
        else:
            return Finding("tested", data=dict(counts))
        if isinstance(outcome, Exception):
            raise outcome
        return refuting(shrink(judge, outcome, biases=claim.biases is None))

    def conclude(self, claim: Claim, settings: Settings, findings: Sequence[tuple[Any, Finding]]) -> Evidence:
        if found := decisive(self.engine, findings):
            return found
        judged = sum(finding.data.get("judged", 0) for _, finding in findings)
        skipped = sum(finding.data.get("skipped", 0) for _, finding in findings)
        coverage = f"{judged} generated instances of at most {self.max_nodes} nodes"
        coverage += f", B = {{{claim.biases}}}" if claim.biases else ""
        details = {"examples": judged, "skipped": skipped}
        for _, finding in findings:
            if finding.verdict == "unknown":
                return Evidence(self.engine, "unknown", f"{finding.note} after {coverage}", details=details)
        if not judged:
            coverage = f"none of {skipped} generated instances met the premises"
        return Evidence(self.engine, "tested" if judged else "vacuous", coverage, details=details)

    def _generate(self, claim: Claim, count: int, seed: str, visit: Callable[[Instance], None]) -> None:
        import hypothesis

        from pbverify.strategies import instances

        strategy = instances(
            model=self.model,
            biases=claim.biases,
            max_nodes=self.max_nodes,
            finite=self.finite,
            fees=self.fees,
        )
        options = hypothesis.settings(
            max_examples=max(1, count),
            database=None,
            deadline=None,
            derandomize=False,
            phases=[hypothesis.Phase.generate],
            suppress_health_check=list(hypothesis.HealthCheck),
            verbosity=hypothesis.Verbosity.quiet,
        )
        with _without_local_constants():
            hypothesis.seed(seed)(options(hypothesis.given(strategy)(visit)))()


@contextmanager
def _without_local_constants() -> Iterator[None]:
    """Hypothesis mixes in constants from whichever modules a worker has imported, which defeats the seed.

    It has no setting for this. If the private function moves, only repeatability across workers is lost.
    """
    from unittest import mock

    from hypothesis.internal.conjecture import providers

    empty = getattr(providers, "Constants", dict)
    with mock.patch.object(providers, "_get_local_constants", empty, create=True):
        yield
