"""A run as formulas: the inputs that branch alike, and those among them on which a promise fails."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from fractions import Fraction

from pbverify.engines.symbolic.number import Relation, Tape
from pbverify.engines.symbolic.quotient import Quotient
from pbverify.model.bias import Interval
from pbverify.model.instance import SOLVER, Instance
from pbverify.model.paths import cheapest_costs
from pbverify.trusted.terms import Formula, and_, compare, implies, ne, or_, real, term

HELD = "held"  # begins the name of each bias that `quitting` leaves to the solver


class FormulaTape(Tape):
    """Collects the `conditions` of a run, and the first thing in it that could not be followed.

    A minimum or maximum becomes a variable, listed in `names`. Its definition holds for some value whatever
    the inputs, so asserting it excludes none. `definitions` has those that this run added.
    """

    def __init__(self, names: dict[Hashable, Quotient], line: Callable[[], str]) -> None:
        self.names, self.line = names, line
        self.conditions: dict[Hashable, Formula] = {}
        self.definitions: list[Formula] = []
        self.escape: str | None = None
        self.read_members = self.called_a_solver = False

    def constant(self, value: Fraction | int) -> Quotient:
        return Quotient(term(value))

    def scaled(self, form: Quotient, factor: Fraction | int) -> Quotient:
        return form.scaled(factor)

    def product(self, left: Quotient, right: Quotient, values: tuple[Fraction, Fraction]) -> Quotient:
        return left * right

    def inverse(self, form: Quotient, value: Fraction) -> Quotient:
        return form.inverse()

    def compared(self, left: Quotient, relation: Relation, right: Quotient) -> None:
        gap = (left - right).top
        fact = ne(gap, 0) if relation == "!=" else compare(relation, gap)
        self.conditions[frozenset(gap.parts.items()), relation] = fact

    def merged(self, forms: Sequence[Quotient], winner: int, *, largest: bool) -> Quotient:
        distinct = {form.key: form for form in forms}
        if len(distinct) == 1:
            return forms[0]
        key = (largest, frozenset(distinct))
        if key not in self.names:
            name = self.names[key] = Quotient(real(f"m{len(self.names)}"))
            gaps = [(name - form if largest else form - name).top for form in distinct.values()]
            defined = and_(*(factor > 0 for form in forms for factor in form.factors))
            self.definitions.append(implies(defined, *(g >= 0 for g in gaps), or_(*(g <= 0 for g in gaps))))
        return self.names[key]

    def escaped(self, reason: str) -> None:
        self.called_a_solver |= reason == SOLVER
        self.escape = self.escape or f"{reason} at {self.line()}"


def quitting(tape: FormulaTape, design: Instance, members: Sequence[Interval]) -> Formula:
    """Some agent with a bias from `members` quits, for some way to break her ties."""
    graph = design.graph.with_fees(design.fees)
    reward = tape.read(0 if design.reward is None else design.reward)[1]
    cost = {edge: tape.read(value)[1] for edge, value in graph.edges.items()}
    distance = {node: tape.read(value)[1] for node, value in cheapest_costs(graph).items()}
    variable, failures = design.model == "variable", []
    for parts in [members] if variable else [[part] for part in members]:
        arrivals: dict[object, list[Formula]] = {node: [node == graph.source] for node in graph.nodes}
        for place, v in enumerate(graph.nodes[:-1]):
            reached = or_(*arrivals[v])
            for low, high in parts:
                bias = least = tape.read(low)[1]
                here = reached
                if low is not high and (top := tape.read(high)[1]).key != bias.key:
                    held = Quotient(real(f"{HELD}{place if variable else ''}"))
                    bias, here = held, and_(reached, _at_most(bias, held), _at_most(held, top))
                options = {w: cost[v, w] + bias * distance[w] for w in graph.successors(v)}
                # If she may change her bias, the least one is the first to quit.
                quitter, there = (least, reached) if variable else (bias, here)
                first, worth = options, quitter * reward
                if quitter is not bias:
                    first = {w: cost[v, w] + quitter * distance[w] for w in options}
                failures.append(and_(there, *((option - worth).top > 0 for option in first.values())))
                for w in filter(graph.successors, options):  # where she arrives at the target does not matter
                    rivals = [_at_most(options[w], options[other]) for other in options if other != w]
                    arrivals[w].append(and_(here if rivals else there, *rivals))
    return or_(*failures)


def _at_most(left: Quotient, right: Quotient) -> Formula:
    return (left - right).top <= 0
