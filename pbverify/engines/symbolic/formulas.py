"""A run as formulas: the costs that branch alike, and those among them on which a promise fails."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from fractions import Fraction

from pbverify.engines.symbolic.number import Relation, Tape
from pbverify.model.instance import Instance
from pbverify.model.paths import cheapest_costs
from pbverify.smt.terms import Formula, Term, and_, eq, ne, or_, real, term

_RELATIONS: dict[Relation, Callable[[Term, Term], Formula]] = {
    "<": Term.__lt__,
    "<=": Term.__le__,
    "=": eq,
    "!=": ne,
}


class Recorder(Tape):
    """Collects the `conditions` of a run, and the first thing in it that could not be followed.

    A minimum or maximum becomes a variable, listed in `names`. Its definition holds for exactly one value
    whatever the costs, so asserting it excludes no costs. `definitions` has those that this run added.
    """

    def __init__(self, names: dict[Hashable, Term], line: Callable[[], str]) -> None:
        self.names, self.line = names, line
        self.conditions: dict[Hashable, Formula] = {}
        self.definitions: list[Formula] = []
        self.escape: str | None = None

    def constant(self, value: Fraction | int) -> Term:
        return term(value)

    def scaled(self, form: Term, factor: Fraction | int) -> Term:
        return Term({monomial: part * factor for monomial, part in form.parts.items()})

    def compared(self, left: Term, relation: Relation, right: Term) -> None:
        self.conditions[_key(left), relation, _key(right)] = _RELATIONS[relation](left, right)

    def merged(self, forms: Sequence[Term], winner: int, *, largest: bool) -> Term:
        key = (largest, frozenset(map(_key, forms)))
        if key not in self.names:
            name = self.names[key] = real(f"m{len(self.names)}")
            low, high = (forms, [name] * len(forms)) if largest else ([name] * len(forms), forms)
            self.definitions += map(Term.__le__, low, high)
            self.definitions.append(or_(*map(Term.__ge__, low, high)))
        return self.names[key]

    def escaped(self, reason: str) -> None:
        self.escape = self.escape or f"{reason} at {self.line()}"


def quitting(tape: Recorder, design: Instance) -> Formula:
    """Some agent of a finite bias set quits, for some way to break her ties. `design` has traced numbers."""
    assert design.reward is not None
    graph, members = design.graph.with_fees(design.fees), design.biases.endpoints
    distance = cheapest_costs(graph)
    failures = []
    for held in [members] if design.model == "variable" else [(bias,) for bias in members]:
        arrivals: dict[object, list[Formula]] = {node: [node == graph.source] for node in graph.nodes}
        for v in graph.nodes[:-1]:
            here = or_(*arrivals[v])
            for bias in held:
                options = {
                    w: tape.read(graph.edges[v, w] + bias * distance[w])[1] for w in graph.successors(v)
                }
                worth = tape.read(bias * design.reward)[1]
                failures.append(and_(here, *(option > worth for option in options.values())))
                for w, option in options.items():
                    arrivals[w].append(and_(here, *(option <= other for other in options.values())))
    return or_(*failures)


def _key(form: Term) -> Hashable:
    return frozenset(form.parts.items())
