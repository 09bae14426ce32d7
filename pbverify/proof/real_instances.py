"""Check that a theorem's rules admit what the reference implementation computes.

One rule too many would hollow out a theorem and leave it provable. It shows here, as a real instance that
the rules shut out.
"""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction

from pbverify.claims import CheckedCodeError
from pbverify.model.graph import TaskGraph
from pbverify.model.instance import Instance
from pbverify.proof.theorem import Theorem, Valuation
from pbverify.proof.unrolling import Unrolling
from pbverify.trusted.solver import Status, solve
from pbverify.trusted.substitution import substitute
from pbverify.trusted.terms import Formula, Printer, and_

_EFFORT = 50_000_000


def count_admitted(theorem: Theorem, instances: Iterable[Instance]) -> int:
    """How many valuations were shown to meet the rules. One that is shut out raises CheckedCodeError."""
    count = 0
    for instance in instances if theorem.reference else ():
        pinned = None
        for valuation in theorem.reference(instance) if theorem.reference else ():
            pinned = pinned or Pinned(theorem, instance.graph)
            status = pinned.admits(valuation)
            if status == "unsat":
                problem = "shut out the values that the reference implementation computes on this instance"
                raise CheckedCodeError(f"the rules of '{theorem.name}' {problem}", instance)
            count += status == "sat"
    return count


class Pinned:
    """A theorem's exact rules on one graph."""

    def __init__(self, theorem: Theorem, graph: TaskGraph) -> None:
        self.theorem, self.graph = theorem, graph
        index = {node: i for i, node in enumerate(graph.nodes)}
        self.unrolling = Unrolling(theorem.exact, len(index), [(index[u], index[v]) for u, v in graph.edges])
        self.nodes = dict(zip(graph.nodes, self.unrolling.nodes, strict=True))
        self.edges = dict(zip(graph.edges, self.unrolling.edges.values(), strict=True))

    def admits(self, valuation: Valuation, *extra: Formula) -> Status:
        """Whether the fields that `valuation` leaves open can be filled in so that all rules hold."""
        values: dict[str, Fraction | bool] = dict(valuation.constants)
        for field, at_nodes in valuation.nodes.items():
            values |= {f"{field}@{self.nodes[v].label}": value for v, value in at_nodes.items()}
        for field, at_edges in {"c": self.graph.edges, **valuation.edges}.items():
            values |= {f"{field}@{self.edges[e].label}": value for e, value in at_edges.items()}
        spoken_of = [self.theorem.goal.when(self.nodes[v]) for v in valuation.about]
        rest = substitute(and_(*self.unrolling.formulas, *spoken_of, *extra), values)
        if isinstance(rest, bool):
            return "sat" if rest else "unsat"
        return solve(Printer().script([rest]), name=f"{self.theorem.name}: instance", effort=_EFFORT).status
