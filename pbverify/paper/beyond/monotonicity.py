"""A milder bias can need a higher reward, which is why the prices divide by a supremum over B."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, islice, pairwise
from typing import Any

from pbverify.algorithms.optimum import optimum
from pbverify.algorithms.optimum.fences import fenced_reward
from pbverify.claims import (
    Claim,
    Counterexample,
    Evidence,
    Finding,
    PremiseUnmet,
    Settings,
    decisive,
    refuting,
)
from pbverify.engines.shrink import shrink
from pbverify.model.bias import BiasSet
from pbverify.model.graph import TaskGraph
from pbverify.model.instance import Instance

_BIASES = sorted({Fraction(p, q) for q in range(2, 6) for p in range(1, q)})
_REWARD = 600
_MAX_PATHS_SHOWN = 4


def judge(instance: Instance) -> Counterexample | None:
    """Compare the optima for each two neighbours in the bias set."""
    graph, members = instance.graph, instance.biases.endpoints
    if len(members) < 2:
        raise PremiseUnmet("it takes two biases to compare")
    optima = [(bias, optimum(graph, bias)) for bias in members]
    for (strong, first), (mild, second) in pairwise(optima):
        if first.upper < second.lower:
            lines = (
                f"The optimum is {first.upper} for the bias {strong}, "
                f"and the larger {second.lower} for the milder bias {mild}.",
                *_paths(graph, (strong, mild)),
            )
            return Counterexample(Instance(graph, BiasSet([strong, mild])), lines)
    return None


def _paths(graph: TaskGraph, biases: Sequence[Fraction]) -> list[str]:
    """What each path needs, if there are few enough to list them all."""
    import networkx as nx

    paths = nx.all_simple_paths(graph.to_networkx(), graph.source, graph.target)
    lines = [
        f"With the least fees that keep her on {' -> '.join(map(str, path))}, she needs "
        + " and ".join(f"{fenced_reward(graph, (bias, bias), set(path))} at {bias}" for bias in biases)
        + "."
        for path in islice(paths, _MAX_PATHS_SHOWN + 1)
    ]
    return lines if len(lines) <= _MAX_PATHS_SHOWN else []


def _members(length: int) -> Iterator[Instance]:
    """Paths of `length` edges, each as heavy as the stronger bias bears, with a shortcut and a first edge."""
    path = ["v", *(f"x{i}" for i in range(1, length)), "t"]
    for strong, mild in combinations(_BIASES, 2):
        main: list[int] = []
        for _ in range(length):
            main.insert(0, math.floor(strong * (_REWARD - sum(main))))
        for excess in (1, 4, 16):
            tail = math.floor(mild * _REWARD) + excess
            start = math.floor(strong * (1 - strong) * (_REWARD - tail))
            edges = {("s", "v"): start, ("v", "w"): 0, ("w", "t"): tail}
            edges.update(zip(pairwise(path), main, strict=True))
            yield Instance(TaskGraph(edges), BiasSet([strong, mild]))


@dataclass(frozen=True)
class FamilySearch:
    """Judge the members of the family, one case for each length, and shrink the first that fails."""

    max_length: int = 6
    engine: str = "climb"

    def cases(self, claim: Claim, settings: Settings) -> Sequence[int]:
        return range(1, self.max_length + 1)

    def run(self, claim: Claim, case: int, settings: Settings) -> Finding:
        assert claim.judge is not None
        members = list(_members(case))
        for instance in members:
            if found := claim.judge(instance):
                return refuting(shrink(claim.judge, found))
        return Finding("tested", data={"judged": len(members)})

    def conclude(self, claim: Claim, settings: Settings, findings: Sequence[tuple[Any, Finding]]) -> Evidence:
        if found := decisive(self.engine, findings):
            return found
        judged = sum(finding.data.get("judged", 0) for _, finding in findings)
        finished = all(finding.verdict == "tested" for _, finding in findings)
        coverage = f"{judged} paths of at most {self.max_length} edges with a shortcut"
        return Evidence(self.engine, "tested" if finished else "unknown", coverage)


CLAIMS = (
    Claim(
        "optimum-monotone-in-bias",
        "A milder known bias never needs more reward: r(G, {beta}) does not rise with beta.",
        "Section 3.2, not claimed",
        (FamilySearch(),),
        judge,
        expected=False,
    ),
)
