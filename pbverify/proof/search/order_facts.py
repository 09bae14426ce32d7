"""Derive order facts from a query: just those that it takes to settle it for every bias.

A model of the linear relaxation picks some atoms. At a real value of the parameters, either these have a
solution, which is a real model, or a few of them contradict one another. The multipliers that show this
become order facts, which rule out that model and its like.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import reduce
from itertools import combinations_with_replacement as choices
from operator import and_
from typing import Any

from pbverify.proof.prose import Prose
from pbverify.proof.search.cheapest_sum import Summand, cheapest_sum
from pbverify.proof.search.parameters import next_point, parameters_of, trial_points
from pbverify.proof.search.stored import Hint, Product, as_fact
from pbverify.proof.search.units import Units, units_of
from pbverify.proof.theorem import Theorem
from pbverify.smt.probe import Batch, Model, Probe, Reply, real_solution
from pbverify.trusted.constraints import EachEdge, EachNode, as_constraint
from pbverify.trusted.places import Arc, Vertex, any_edge
from pbverify.trusted.ratios import POSITIVE
from pbverify.trusted.substitution import substitute, substitute_term, variables
from pbverify.trusted.terms import Atom, Formula, Printer, Term, Variable, implies, term

_ROUNDS, _POINTS, _MAX_SUMMANDS = 40, 6, 6000
_ORDERS = 3


class Learner:
    """The order facts of one theorem, which its queries share."""

    def __init__(self, theorem: Theorem, beside: Learner | None = None) -> None:
        self.theorem, self.prose = theorem, Prose(theorem)
        self.units: Units = beside.units if beside else units_of(theorem)
        self.hints: list[Hint] = []
        self.rules: list[EachNode | EachEdge] = []
        self.used: set[int] = set()
        self.nonlinear = False  # whether a query was settled without them
        self.scratch: Probe = Probe(beside.scratch if beside else None)
        self._seen: set[str] = set()

    @property
    def needed(self) -> list[Hint]:
        return [self.hints[index] for index in sorted(self.used)]

    def add(self, hint: Hint) -> bool:
        fact = as_fact(hint, self.prose)
        text = Printer().formula(fact.at(any_edge()))
        if is_new := text not in self._seen:
            self._seen.add(text)
            self.hints.append(hint)
            self.rules.append(as_constraint(fact))
        return is_new


class Query:
    """Formulas about `nodes` and `edges`, decided for all biases or for the given `values`."""

    def __init__(
        self,
        learner: Learner,
        nodes: Sequence[Vertex],
        edges: Sequence[Arc],
        values: Mapping[str, Fraction] | None = None,
    ) -> None:
        local = learner.theorem.local_biases
        self.values = {Variable(k, v.label): values[k] for k in local for v in nodes if values} | {
            **(values or {})
        }
        self.learner = Learner(learner.theorem, learner) if values else learner
        self.nodes, self.edges, self.probe = nodes, edges, Probe(learner.scratch, self.values)
        self._formulas: dict[str | None, list[Formula]] = {None: []}
        self._facts: dict[str, int] = {}

    def __contains__(self, switch: str) -> bool:
        return switch in self._formulas

    def add(self, batch: Batch, switch: str | None = None) -> None:
        self._formulas.setdefault(switch, []).extend(batch.formulas)
        self.probe.add(batch, switch)

    def check(self, switches: Sequence[str] = ()) -> Reply:
        """Order facts come first, as they make a proof that can be checked without a solver."""
        formulas = [formula for switch in (None, *switches) for formula in self._formulas[switch]]
        if (reply := self._with_facts(switches, formulas)).status == "unknown":
            reply = self._directly(switches, [substitute(formula, self.values) for formula in formulas])
        return reply._replace(model=Model(reply.model.values | self.values))

    def _directly(self, switches: Sequence[str], formulas: Sequence[Formula]) -> Reply:
        for order in range(_ORDERS):
            if (reply := real_solution(formulas, order=order)).status != "unknown":
                break
        self.learner.nonlinear |= reply.status == "unsat"
        return reply._replace(core=frozenset(switches))

    def _with_facts(self, switches: Sequence[str], formulas: Sequence[Formula]) -> Reply:
        for _ in range(_ROUNDS):
            self._catch_up()
            reply = self.probe.check([*switches, *self._facts])
            if reply.status == "unsat":
                self.learner.used.update(self._facts[name] for name in reply.core if name in self._facts)
            if reply.status != "sat" or not self.probe.is_relaxed:
                return reply
            if real := self._confront(reply.model, formulas):
                return real
        return Reply("unknown")

    def _catch_up(self) -> None:
        for index in range(len(self._facts), len(self.learner.rules)):
            rule = self.learner.rules[index]
            places: Sequence[Any] = self.nodes if isinstance(rule, EachNode) else self.edges
            instances = (implies(place.present, rule.holds(place)) for place in places)
            self.probe.add(Batch(instances, self.probe), f"$fact.{index}")
            self._facts[f"$fact.{index}"] = index

    def _confront(self, relaxed: Model, formulas: Sequence[Formula]) -> Reply | None:
        """A real model that makes the same choices, or None once a new fact rules these out."""
        reasons = [atom for formula in formulas for atom in _reasons(formula, relaxed, True)]
        fixed = [substitute(atom, self.values) for atom in reasons] if self.values else reasons
        chosen = {(x.relation, *sorted(x.difference.parts.items())): x for x in fixed if isinstance(x, Atom)}
        parameters = parameters_of(chosen.values(), self.learner.units)
        limits = [atom for atom in chosen.values() if parameters.issuperset(variables(atom))]
        atoms = [atom for atom in chosen.values() if not parameters.issuperset(variables(atom))]
        if self._multiply(relaxed, atoms, limits, parameters, 1):
            return None
        core, points = list[Atom](), list(trial_points(limits, parameters, relaxed))
        for _ in range(_POINTS):
            for point in points:
                found = self.learner.scratch.conflict([substitute(x, point.values) for x in atoms])
                if isinstance(found, Model):
                    numbers = {name: found.values.get(name, 0) for x in atoms for name in variables(x)}
                    return Reply("sat", Model(relaxed.values | numbers | point.values | self.values))
                core += [atoms[i] for i in found or () if atoms[i] not in core]
            if (another := next_point(limits, core, parameters)) is None:
                break
            points = [another]
        near = _connected(limits, core) if core else limits
        if self._multiply(relaxed, core, near, parameters, 4) or self._multiply(
            relaxed, atoms, limits, parameters, 3
        ):
            return None
        return Reply("unknown")

    def _multiply(
        self,
        relaxed: Model,
        atoms: Sequence[Atom],
        limits: Sequence[Atom],
        parameters: set[Variable],
        most: int,
    ) -> bool:
        """Look for a contradiction among the atoms times a few of the limits, as in Handelman's theorem."""
        present = {name for atom in atoms for name in variables(atom)}
        limits = [
            x for x in limits if all(name in present or name.field not in POSITIVE for name in variables(x))
        ]
        biases = [Term({(name,): 1}) for name in sorted(present) if name.field in POSITIVE]
        signs = [x for x in limits if x.relation != "="] + [Atom("<", -k) for k in biases]
        signs += [Atom("<=", 1 - k) for k in biases if "kmin" not in present]
        weakest_first = sorted(filter(relaxed.holds, signs), key=lambda x: x.relation == "<")
        factors = list({str(sorted(x.difference.parts.items())): x for x in weakest_first}.values())
        # An equation may be multiplied by anything: by parameters and, if it has only those, by an unknown.
        names = sorted(present.union(*map(variables, limits)))
        free = {name: Atom("<=", -Term({(name,): 1})) for name in names}
        fixed = [free[name] for name in names if name in parameters]
        unknown = [free[name] for name in names if name not in parameters]
        rows = [*atoms, *limits, Atom("<", term(-1))]
        homes = [set(home) for home in self._homes(relaxed)]
        labels = {x: _labels(x) for x in (*rows, *factors, *free.values())}
        at = {x: sum(1 << i for i, home in enumerate(homes) if own <= home) for x, own in labels.items()}
        summands = [Summand((), atom, 0.01) for atom in rows]
        for degree in range(1, most + 1):
            blocks = (
                (choices(factors, degree), [x for x in rows if x.relation != "="]),
                (choices(fixed, degree), [x for x in rows if x.relation == "="]),
                (
                    ((*x, y) for x in choices(fixed, degree - 1) for y in unknown),
                    [x for x in limits if x.relation == "="],
                ),
            )
            for some, multiplied in ((some, x) for all_of, x in blocks for some in all_of):
                home = reduce(and_, map(at.__getitem__, some))
                summands += [Summand(some, x, 4**degree) for x in multiplied if home & at[x]] if home else ()
                if len(summands) > _MAX_SUMMANDS:
                    return False
            if (found := cheapest_sum(summands)) is not None:
                return self._learn(relaxed, [step for x in found for step in x.steps])
        return False

    def _learn(self, relaxed: Model, products: Iterable[tuple[Term, Atom]]) -> bool:
        """Whether one of the facts about these products is new. Each must speak of one edge."""
        facts = []
        for scalar, atom in products:
            home = self._home(relaxed, scalar, atom) or {}
            moved = Atom(atom.relation, substitute_term(atom.difference, home))
            parts = [Term({x: 1}) for x in scalar.parts if x] if atom.relation == "=" else [scalar]
            facts += [_product(substitute_term(part, home), moved) for part in parts]
        return sum(map(self.learner.add, facts)) > 0

    def _home(self, model: Model, *subjects: Term | Atom) -> dict[str, Term] | None:
        """How to say `subjects` of `any_edge()`, if they speak of one node or one edge."""
        names: list[Any] = [name for subject in subjects for name in variables(subject) if name.place]
        labels = {name.place for name in names}
        home = next((home for home in self._homes(model) if labels <= home.keys()), None)
        return None if home is None else {x: Term({(Variable(x.field, home[x.place]),): 1}) for x in names}

    def _homes(self, model: Model) -> list[dict[str, str]]:
        homes = [{v.label: "tail"} for v in self.nodes]
        edges = [e for e in self.edges if model.holds(e.present)]
        return homes + [{e.label: "e", e.tail.label: "tail", e.head.label: "head"} for e in edges]


def _connected(limits: Sequence[Atom], atoms: Sequence[Atom]) -> list[Atom]:
    """The limits on the scalars, and on the fields that bear on `atoms`."""
    fields = {x: {name for name in variables(x) if name.place} for x in (*limits, *atoms)}
    reached = {name for x in atoms for name in fields[x]}
    while more := {name for x in limits if fields[x] & reached for name in fields[x]} - reached:
        reached |= more
    return [x for x in limits if fields[x] <= reached]


def _product(scalar: Term, atom: Atom) -> Product:
    return Product(scalar * (1 / abs(Fraction(scalar.parts[max(scalar.parts)]))), atom)


def _labels(subject: Term | Atom) -> set[str]:
    return {name.place for name in variables(subject) if name.place}


def _reasons(formula: Formula, model: Model, truth: bool) -> Iterator[Atom]:
    """Atoms that are true in `model` and, with its flags, give `formula` the value `truth`."""
    if isinstance(formula, Atom):
        difference = formula.difference
        if truth:
            yield formula
        elif formula.relation == "=":
            yield Atom("<", difference if model.value(difference) < 0 else -difference)
        else:
            yield Atom("<" if formula.relation == "<=" else "<=", -difference)
    elif not isinstance(formula, bool) and formula.arguments:
        arguments, truth = formula.arguments, truth != (formula.head == "not")
        if formula.head != "not" and (formula.head == "or") == truth:
            arguments = (next(argument for argument in arguments if model.holds(argument) == truth),)
        for argument in arguments:
            yield from _reasons(argument, model, truth)
