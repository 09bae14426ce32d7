"""Fold long chains, so that a family of hundreds of nodes takes a few boxes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterator

from pbverify.model.graph import Edge, Node, TaskGraph
from pbverify.model.instance import Instance
from pbverify.report.pictures.agent_marks import Story

Run = tuple[Node, ...]

LEGIBLE = 12  # boxes
SHORTEST_RUN = 3


def fold(instance: Instance, story: Story) -> list[Run]:
    """The nodes as runs in topological order, each drawn as one box.

    A run is a path that is entered at its first node only, and whose nodes all have shortcuts to the same
    nodes, if any. Her plan and her walk treat all of them alike. Detail is given up in stages, and only
    while the picture is too large: first the runs are uniform, then costs may vary, and then fees.
    """
    graph, fees = instance.graph, instance.fees
    stages: list[Callable[[Edge], Hashable]] = [
        lambda edge: (graph.edges[edge], fees.get(edge, 0), story.biases.get(edge[0])),
        lambda edge: bool(fees.get(edge)),
        lambda edge: None,
    ]
    runs: list[Run] = [(node,) for node in graph.nodes]
    for detail in stages:
        if len(runs) <= LEGIBLE:
            break
        coarser = folded_runs(graph, story, detail)
        # A large graph stays large whatever is folded; hiding detail must then buy a clear gain.
        if len(coarser) <= max(LEGIBLE, 0.8 * len(runs)):
            runs = coarser
    return runs


def folded_runs(graph: TaskGraph, story: Story, detail: Callable[[Edge], Hashable]) -> list[Run]:
    ways_in = Counter(head for _, head in graph.edges)

    def look(edge: Edge) -> Hashable:
        return edge in story.planned, edge in story.walked, detail(edge)

    def shortcuts(v: Node, onward: Node) -> dict[Node, Hashable]:
        return {w: look((v, w)) for w in graph.successors(v) if w != onward}

    def chain(v: Node) -> Iterator[Node]:
        yield v
        private = [w for w in graph.successors(v) if ways_in[w] == 1]
        if len(private) != 1 or v == graph.source or v in story.quits:
            return
        w = private[0]
        step, sides = look((v, w)), shortcuts(v, w)
        if any(edge in story.planned or edge in story.walked for edge in ((v, side) for side in sides)):
            return
        while ways_in[w] == 1 and w not in story.quits and look((v, w)) == step:
            onward = [x for x in graph.successors(w) if x not in sides]
            if len(onward) != 1 or shortcuts(w, onward[0]) != sides:
                return
            yield w
            v, w = w, onward[0]

    runs: list[Run] = []
    placed: set[Node] = set()
    for node in graph.nodes:
        if node not in placed:
            run = tuple(chain(node))
            runs.append(run if len(run) >= SHORTEST_RUN else (node,))
            placed.update(runs[-1])
    return runs
