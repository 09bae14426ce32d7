"""The symbolic engine as a method: its cases, and what they show together."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

from pbverify.claims import Claim, Evidence, Finding, Settings, decisive, refuting
from pbverify.engines.shrink import shrink
from pbverify.engines.symbolic.explore import Refuted, Unfollowed, regions
from pbverify.engines.symbolic.small_graphs import shapes
from pbverify.engines.symbolic.subject import Subject
from pbverify.model.bias import BiasSet

GRID = ("1/2", "1/2,1", "1/10,1", "1/10,1/5", "1/3,3/5,9/10", "1")

_PARTS = {2: 1, 3: 1, 4: 5, 5: 61}  # the shapes on n nodes are dealt out to this many cases
_MOST_PARTS = 479


@dataclass(frozen=True)
class Symbolic:
    """Every graph of at most `max_nodes` nodes with all costs, for the pinned bias set or each of `GRID`."""

    subject: Subject
    max_nodes: int = 4
    engine: str = "bounded"

    def cases(self, claim: Claim, settings: Settings) -> Sequence[list[Any]]:
        if claim.biases and not claim.biases.is_finite:
            return [[2, str(claim.biases), 0]]
        return [
            [nodes, biases, part]
            for nodes in range(2, self._bound(settings) + 1)
            for biases in _bias_sets(claim)
            for part in range(_PARTS.get(nodes, _MOST_PARTS))
        ]

    def is_opening(self, case: list[Any]) -> bool:
        return bool(case[0] <= 3)

    def run(self, claim: Claim, case: list[Any], settings: Settings) -> Finding:
        try:
            counts = self._explore(case[0], BiasSet.parse(case[1]), case[2], settings.seed)
        except Unfollowed as reason:
            return Finding("unknown", f"cannot follow {reason}", data={"unfollowed": True})
        except Refuted as refuted:
            small = shrink(self.subject, refuted.counterexample, biases=claim.biases is None)
            return refuting(small)
        return Finding("holds", data=counts)

    def conclude(self, claim: Claim, settings: Settings, findings: Sequence[tuple[Any, Finding]]) -> Evidence:
        counts: Counter[str] = Counter()
        for _, finding in findings:
            counts.update(finding.data if finding.verdict == "holds" else {})
        open_cases = [(case[0], finding) for case, finding in findings if finding.verdict != "holds"]
        reached = open_cases[0][0] - 1 if open_cases else self._bound(settings)
        sets = _bias_sets(claim)
        coverage = (
            f"every graph of at most {reached} nodes (named and listed in topological order), all costs, "
            f"B = {' or '.join(f'{{{biases}}}' for biases in sets)}"
            f"{'' if claim.biases else ' (no other bias set, and no interval)'}"
        )
        evidence = Evidence(self.engine, "holds", coverage, max_nodes=reached, biases=sets, details=counts)
        if reached < 2:
            evidence = replace(evidence, max_nodes=0, biases=())
        if found := decisive(self.engine, findings):
            return replace(found, max_nodes=evidence.max_nodes, biases=evidence.biases)
        if open_cases:
            lost = next((finding for _, finding in open_cases if finding.data.get("unfollowed")), None)
            note = (lost or open_cases[0][1]).note
            coverage = f"{note}; finished {coverage}" if reached >= 2 else note
            return replace(evidence, verdict="unknown", coverage=coverage, applicable=not lost)
        if not counts["met"]:  # a larger graph may meet them, so this must not outweigh the other engines
            coverage = f"the premises fail on {coverage}"
            return replace(evidence, verdict="vacuous", coverage=coverage, applicable=False)
        return evidence

    def _bound(self, settings: Settings) -> int:
        return max(2, self.max_nodes if settings.max_nodes is None else settings.max_nodes)

    def _explore(self, nodes: int, biases: BiasSet, part: int, seed: int) -> dict[str, int]:
        if not biases.is_finite:
            raise Unfollowed(f"an interval of biases ({biases})")
        code = self.subject.code
        before, blind_spot = code.state(), code.blind_spot()
        counts = {"shapes": 0, "regions": 0, "met": 0}
        limit = 3 * 6**nodes  # a loop that runs as often as a cost is large has endless regions
        for edges in islice(shapes(nodes), part, None, _PARTS.get(nodes, _MOST_PARTS)):
            counts["shapes"] += 1
            for seen, met in enumerate(regions(self.subject, edges, biases, seed)):
                if code.state() != before:
                    raise Unfollowed(f"a function that keeps state between calls, at {code.running_line()}")
                if seen == limit:
                    raise Unfollowed(f"more than {limit} branches on one shape, at {code.running_line()}")
                counts["regions"] += 1
                counts["met"] += met
        if blind_spot:  # said last, because the search above may refute the claim all the same
            raise Unfollowed(blind_spot)
        return counts


def _bias_sets(claim: Claim) -> tuple[str, ...]:
    return (str(claim.biases),) if claim.biases else GRID
