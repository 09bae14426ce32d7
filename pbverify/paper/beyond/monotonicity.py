"""A milder bias can need a higher reward, which is why the prices divide by a supremum over B."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice, pairwise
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
from pbverify.families.heavy_path import short_heavy_paths
from pbverify.model.bias import BiasSet
from pbverify.model.graph import TaskGraph
from pbverify.model.instance import Instance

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


@dataclass(frozen=True)
class FamilySearch:
    """Judge the members of the family, one case for each length, and shrink the first that fails."""

    max_length: int = 6
    engine: str = "climb"

    def cases(self, claim: Claim, settings: Settings) -> Sequence[int]:
        return range(1, self.max_length + 1)

    def run(self, claim: Claim, case: int, settings: Settings) -> Finding:
        members = list(short_heavy_paths(case))
        for instance in members:
            if found := judge(instance):
                return refuting(shrink(judge, found))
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
