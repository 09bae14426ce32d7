"""The symbolic engine as a method: its cases, and what they show together."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import combinations, islice, product
from typing import Any

from pbverify.claims import Claim, Evidence, Finding, Settings, decisive, refuting
from pbverify.engines.inputs import inputs_of, subgraphs
from pbverify.engines.shrink import shrink
from pbverify.engines.symbolic.bias_coverage import (
    ALL,
    FAMILIES,
    GRID,
    by_least,
    common,
    described,
    uncovered,
)
from pbverify.engines.symbolic.explore import ReadsMembers, Refuted, Unfollowed, regions
from pbverify.engines.symbolic.shape_variables import Unknowns
from pbverify.engines.symbolic.subject import Subject
from pbverify.model.bias import BiasSet
from pbverify.model.graph import Edge, TaskGraph, node_names
from pbverify.model.instance import Instance
from pbverify.smt.regions import Space

_PARTS = {2: 1, 3: 1, 4: 5, 5: 61}  # the shapes on n nodes are dealt out to this many cases
_MOST_PARTS = 479
_EFFORT = 40_000_000  # of Z3's units, for the nonlinear queries on one kind of bias set: some 8 s
_INPUTS = {"reward": "all rewards", "fees": "all fees", "subgraph": "all subgraphs"}


@dataclass(frozen=True)
class Symbolic:
    """Every graph of at most `max_nodes` nodes, with all costs and all further inputs.

    Unless they are pinned, the biases are unknowns on up to `unknown_bias_nodes` nodes. Beyond that, and
    where the solver cannot decide, the sets of `GRID` stand in.
    """

    subject: Subject
    max_nodes: int = 4
    engine: str = "bounded"
    unknown_bias_nodes: int = 4

    def cases(self, claim: Claim, settings: Settings) -> Sequence[list[Any]]:
        cases: list[list[Any]] = []
        for nodes in range(2, self._bound(settings) + 1):
            if claim.biases is None and nodes <= self.unknown_bias_nodes:
                cases.append([nodes, ALL, None])  # in one piece, as one hard shape makes the rest pointless
                continue
            for sets in by_least([str(claim.biases)] if claim.biases else GRID):
                cases += ([nodes, sets, part] for part in range(_PARTS.get(nodes, _MOST_PARTS)))
        return cases

    def is_opening(self, case: list[Any]) -> bool:
        return bool(case[0] <= 3)

    def run(self, claim: Claim, case: list[Any], settings: Settings) -> Finding:
        nodes, sets, part = case
        counts = Counter[str]()

        def explore(kind: str, *, least_only: bool = False) -> None:
            counts.update(self._explore(nodes, kind, part, settings.seed, least_only))

        try:
            families, limit = _unknown_biases(explore) if sets == ALL else ([], "")
            for group in by_least(uncovered(families)) if sets == ALL else [sets]:
                _known_biases(explore, group)
            if blind_spot := self.subject.code.blind_spot():  # last, as the search may refute all the same
                raise Unfollowed(blind_spot)
        except Unfollowed as reason:
            return Finding("unknown", f"cannot follow {reason}", data={"unfollowed": True})
        except Refuted as refuted:
            return refuting(shrink(self.subject, refuted.counterexample, biases=claim.biases is None))
        return Finding("holds", limit, data={"counts": counts, "families": families})

    def conclude(self, claim: Claim, settings: Settings, findings: Sequence[tuple[Any, Finding]]) -> Evidence:
        counts = Counter[str]()
        for _, finding in findings:
            counts.update(finding.data.get("counts", {}))
        open_cases = [(case[0], finding) for case, finding in findings if finding.verdict != "holds"]
        reached = open_cases[0][0] - 1 if open_cases else self._bound(settings)
        evidence = Evidence(self.engine, "holds", "", max_nodes=0, biases=(), details=counts, one_order=True)
        if reached >= 2:
            evidence = self._covering(evidence, claim, [pair for pair in findings if pair[0][0] <= reached])
        if found := decisive(self.engine, findings):
            return replace(found, max_nodes=evidence.max_nodes, biases=evidence.biases, one_order=True)
        if open_cases:
            lost = next((finding for _, finding in open_cases if finding.data.get("unfollowed")), None)
            note = (lost or open_cases[0][1]).note
            coverage = f"{note}; finished {evidence.coverage}" if reached >= 2 else note
            return replace(evidence, verdict="unknown", coverage=coverage, brief="", applicable=not lost)
        if not counts["met"]:  # a larger graph may meet them, so this must not outweigh the other engines
            coverage = f"the premises fail on {evidence.coverage}"
            return replace(evidence, verdict="vacuous", coverage=coverage, brief="", applicable=False)
        return evidence

    def _covering(self, evidence: Evidence, claim: Claim, done: Sequence[tuple[Any, Finding]]) -> Evidence:
        """`evidence` with the size and the bias sets that the cases `done` cover."""
        reached = done[-1][0][0]
        families = {
            nodes: common(finding.data.get("families", ()) for case, finding in done if case[0] <= nodes)
            for nodes in range(2, reached + 1)
        }
        top = families[reached]
        sets = (str(claim.biases),) if claim.biases else (*top, *uncovered(top))
        words, brief = described(sets, pinned=claim.biases is not None)
        for more in dict.fromkeys(reversed(families.values())):
            if more != top:
                nodes = max(nodes for nodes in families if families[nodes] == more)
                words += f"; on at most {nodes} nodes, {described(more, pinned=True)[0]}"
        ranges = ", ".join(["all costs", *(_INPUTS[name] for name in inputs_of(self.subject))])
        limits = (f"On {c[0]} nodes, bounded leaves out some biases: {f.note}." for c, f in done if f.note)
        return replace(
            evidence,
            coverage=f"every graph of at most {reached} nodes (named and listed in topological order), "
            f"{ranges}, {words}",
            brief=f"up to {reached} nodes in one order, {brief}",
            max_nodes=reached,
            biases="all" if top == (ALL,) else sets,
            notes=tuple(islice(limits, 1)),
        )

    def _bound(self, settings: Settings) -> int:
        return max(2, self.max_nodes if settings.max_nodes is None else settings.max_nodes)

    def _explore(self, nodes: int, kind: str, part: int | None, seed: int, least_only: bool) -> Counter[str]:
        """Cover the shapes for a family of bias sets, or for one set."""
        biases = kind if kind in (ALL, *FAMILIES) else BiasSet.parse(kind)
        code, counts, spent = self.subject.code, Counter[str](), 0
        before = code.state()
        limit = 3 * 6**nodes  # a loop that runs as often as a cost is large has endless regions
        for shape in self._shapes(nodes, part):
            counts["shapes"] += 1
            unknowns, space = Unknowns(shape, inputs_of(self.subject), biases, least_only), Space()
            for seen, met in enumerate(regions(self.subject, unknowns, space, seed)):
                if code.state() != before:
                    raise Unfollowed(f"a function that keeps state between calls, at {code.running_line()}")
                if seen == limit:
                    raise Unfollowed(f"more than {limit} branches on one shape, at {code.running_line()}")
                if spent + space.spent > _EFFORT:
                    raise Unfollowed("so many nonlinear branches")
                counts.update(regions=1, met=met)
            spent += space.spent
        return counts

    def _shapes(self, nodes: int, part: int | None) -> Iterator[Instance]:
        step = _PARTS.get(nodes, _MOST_PARTS)
        for edges in shapes(nodes) if part is None else islice(shapes(nodes), part, None, step):
            graph = TaskGraph(dict.fromkeys(edges, 0))
            for kept in subgraphs(graph) if "subgraph" in inputs_of(self.subject) else [None]:
                yield Instance(graph, model=self.subject.model, subgraph=kept)


def _unknown_biases(explore: Callable[..., None]) -> tuple[list[str], str]:
    """The families of bias sets that can be covered, and what stood in the way of the next."""
    covered: list[str] = []
    try:
        with suppress(ReadsMembers):
            explore(ALL)
            return [ALL], ""
        for family in FAMILIES:
            explore(family)
            covered.append(family)
    except Unfollowed as reason:
        return covered, f"with unknown biases it cannot follow {reason}"
    return covered, ""


def _known_biases(explore: Callable[..., None], group: Sequence[str]) -> None:
    """Cover some sets with the same least member: in one go, if the code reads no other."""
    if len(group) > 1:
        with suppress(ReadsMembers):
            return explore(",".join(group), least_only=True)
    for text in group:
        explore(text)
    return None


def shapes(count: int) -> Iterator[tuple[Edge, ...]]:
    """The edges of each DAG on s, v1, ..., t that respects this order and has each node on an s-t path.

    Isomorphic shapes are all kept, because a function may break its ties by name or by position.
    """
    names = node_names(count)
    choices = [
        [heads for size in range(1, count - i) for heads in combinations(names[i + 1 :], size)]
        for i in range(count - 1)
    ]
    for chosen in product(*choices):
        if len(set().union(*chosen)) == count - 1:
            yield tuple((v, w) for v, heads in zip(names, chosen, strict=False) for w in heads)
