"""What a rule's own expressions suggest that its invariants are made of."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import permutations
from typing import Any, NamedTuple

from pbverify.proof.rule_theorem import reads_bound
from pbverify.proof.search.units import Units
from pbverify.proof.theorem import Theorem
from pbverify.rules.evaluate import forward_names, is_forward
from pbverify.trusted import prelude
from pbverify.trusted import tree as t
from pbverify.trusted.constraints import EachEdge
from pbverify.trusted.definitions import BOUND, KB, VARYING
from pbverify.trusted.goals import KMIN, K, Lowered, active
from pbverify.trusted.lower import TAKEN, Case, flag_of
from pbverify.trusted.places import Arc, Vertex, any_edge, any_node
from pbverify.trusted.ratios import Ratio
from pbverify.trusted.substitution import leaves, substitute_term, variables
from pbverify.trusted.terms import (
    Atom,
    Compound,
    Formula,
    Printer,
    Term,
    Variable,
    and_,
    compare,
    not_,
    or_,
    real,
    term,
)
from pbverify.trusted.tree import Kind

UNLIKELY = 5
_MAX_CONDITIONS, _MAX_TURNS, _MAX_PRODUCTS = 5, 3, 6


class Summand(NamedTuple):
    """A number at a node, as a quotient, and where it `exists`. Those with a low `price` are tried first."""

    above: Term
    below: Term
    exists: Formula
    price: float = 0


class Guard(NamedTuple):
    """Where an invariant holds. It is inherited forward `via` an edge, if it has one.

    A `plain` guard asks only what the rule itself asks.
    """

    condition: Formula
    via: Formula | None
    plain: bool


@dataclass
class Clues:
    """All formulas and terms are about `any_node()`."""

    theorem: Theorem
    low: Lowered
    units: Units
    v: Vertex = field(default_factory=any_node)
    e: Arc = field(default_factory=any_edge)

    @cached_property
    def numbers(self) -> list[Summand]:
        """What the summands of an invariant are multiples of."""
        tree, naive = self.low.tree, self.low.naive
        own = [(name, x) for name, x in self._quantities.items() if Kind.NUMBER in x.kinds]
        terms = [self.v.real(name.field) for name, _ in own]
        terms += [
            self.v.real(x)
            for leaf, x in self.low.lowering.fields.items()
            if x in self._ahead and isinstance(leaf, t.Value)
        ]
        terms += [self.v.d] * (prelude.DISTANCE in tree.definitions) + [self.v.D] * bool(naive)
        terms += [BOUND] * (prelude.MINMAX in tree.definitions)
        terms += [
            real(x.field) for x in tree.parameters if x != prelude.BETA and x.field not in self.units.scalars
        ]
        found = [self._summand(x) for x in terms]
        tolls = [case.value for case in self._cases(tree.fee, self.e) if case.value]
        for value in (*tolls, *self._values):
            above = self._on_one_node(value.above)
            groups = self.units.by_unknown(above or term(0))
            if (
                above
                and self._is_positive(value.below)
                and any(groups)
                and len(groups) > (value not in tolls)
            ):
                found.append(self._summand(above, value.below))
        found += self._from_the_goal(terms)
        constant = any(() in self.units.by_unknown(x) for x in self._sums) or not all(map(self.degree, found))
        extra = [self.v.minmax] * reads_bound(tree) + [term(1)] * constant
        found += [Summand(x, term(1), True, UNLIKELY * bool(naive)) for x in extra]
        return list({Printer().term(x.above): x for x in reversed(found)}.values())[::-1]

    @cached_property
    def scalars(self) -> list[Ratio]:
        """Coefficients. The first serve for "what she bore at a toll, she bears after it"."""
        tree, naive = self.low.tree, self.low.naive
        quotients = [
            (x.value.above, x.value.below) for x in self._cases(tree.factor, self.v) if x.value and naive
        ]
        if tree.biases is None or tree.biases.tau > 1:
            quotients += [(KMIN if naive is VARYING else K, term(1))] * bool(
                naive or prelude.BETA in tree.parameters
            )
        if prelude.MINMAX in tree.definitions or (tree.biases and prelude.BETA in tree.parameters):
            quotients.append((term(1 / tree.biases.min) if tree.biases else KB, term(1)))
        groups = self.units.by_unknown
        quotients += [(x, term(1)) for total in self._compared for x in groups(total).values()]
        quotients += [(x, value.below) for value in self._values for x in groups(value.above).values()]
        quotients += [
            pair for atom in self._atoms for pair in permutations(groups(atom.difference).values(), 2)
        ]
        return [Ratio.of(x, z) for x, y in quotients for z in (y, -y) if self._is_positive(z)]

    @cached_property
    def truths(self) -> list[Formula]:
        """Conclusions that are no sums."""
        flags = [
            self._is(name, kind) for name, x in self._quantities.items() if x.kinds[1:] for kind in x.kinds
        ]
        flags += [
            *self._conditions,
            *[self.v["on_p"]] * self._has_path,
            *map(self.v.__getitem__, self._walks[1:]),
        ]
        claimed = [goal.then(self.v) for goal in self._claims]
        claimed += [x for then in claimed for x in leaves(then) if isinstance(x, Atom)]
        return _distinct(x for flag in (*flags, *claimed) for x in (flag, _opposite(flag)))

    @cached_property
    def guards(self) -> list[Guard]:
        """The first asks nothing of the node, and the second only that it is on her walk, if she has one."""
        naive, on_path = self.low.naive, self.v["on_p"]
        tested = len(_distinct(self._tested))
        extras = [
            (True, True),
            *((y, i < tested) for i, x in enumerate(self._conditions) for y in (x, _opposite(x))),
        ]
        reads_path = any(
            x in (prelude.ON_PATH, prelude.IN_PATH) for root in self._roots for x in t.parts(root)
        )
        sides = [(True, True), *[(on_path, reads_path), (not_(on_path), reads_path)] * self._has_path]
        premises = [and_(*_conjuncts(goal.when(self.v), self._walks)) for goal in self._claims]
        sides += [(x, True) for x in _distinct(premises) if any(name.place for name in variables(x))]
        both = [(and_(side, x), plain and also) for side, plain in sides for x, also in extras]
        guards = [Guard(x, None, plain) for x, plain in both]
        guards += [Guard(and_(side, not_(self.v.target)), None, plain) for side, plain in sides[:2]]
        if self._has_path:
            guards += [Guard(and_(on_path, x), self.e["in_p"], plain and reads_path) for x, plain in extras]
        if naive:
            guards += [Guard(and_(naive.reaches(self.v), x), naive.takes(self.e), plain) for x, plain in both]
        for walk in self._walks:
            ends = [
                not_(self.v.source),
                not_(self.v.target),
                self.v.target,
                self._is(self.low.tree.agent, Kind.EDGE),
            ]
            more = [(and_(side, x), plain) for side, plain in sides for x in ends]
            guards += [Guard(and_(self.v[walk], x), self.e[TAKEN], plain) for x, plain in (*both, *more)][
                walk == self._walks[0] :
            ]
        usable = (guard for guard in guards if guard.via is not None or not self.is_forward(guard.condition))
        found = [guard._replace(condition=and_(self.premise, guard.condition)) for guard in usable]
        return [
            *found[:1],
            *(Guard(and_(self.premise, self.v[x]), self.e[TAKEN], True) for x in self._walks[:1]),
            *found[1:],
        ]

    @cached_property
    def premise(self) -> Formula:
        """What the claim assumes of the parameters and the biases alone."""
        return and_(*(_of_constants(goal.when(self.v), True) for goal in self._claims))

    @cached_property
    def turns(self) -> list[Term]:
        """Terms in the biases, at whose zeros the rule branches."""
        branches = [
            leaf for case in self._cases(self.low.tree.factor, self.v) for leaf in leaves(case.condition)
        ]
        found = _distinct(x for x in (*self._atoms, *branches) if {"kb", "kmin", "k"} >= variables(x).keys())
        return [x.difference for x in found if isinstance(x, Atom) and x.relation != "="][:_MAX_TURNS]

    @cached_property
    def variables(self) -> list[Variable]:
        subjects = [
            *(x for number in self.numbers for x in number[:3]),
            *self.truths,
            *(x[0] for x in self.guards),
        ]
        return list({name for subject in subjects for name in variables(subject)})

    def is_forward(self, subject: Term | Formula) -> bool:
        """Whether it has a value along her walk only."""
        return any(name.field in self._forward for name in variables(subject))

    @cached_property
    def _forward(self) -> set[str]:
        names = forward_names(self.low.tree)
        flags = {flag_of(name, kind) for name in names for kind in Kind}
        copies = (x for meaning, x in self.low.lowering.fields.items() if is_forward(meaning, names))
        return {*(name.field for name in names), *flags, *copies, *self._walks}

    def degree(self, number: Summand) -> int:
        return max(map(self.units.degree, number.above.parts), default=1)

    @cached_property
    def _claims(self) -> list[Any]:
        return [goal for goal in self.theorem.goals if goal.name not in ("well defined", "motivated")]

    @cached_property
    def _walks(self) -> list[str]:
        tree = self.low.tree
        said = [*tree.lemmas, *([tree.claim] if tree.claim else [])][::-1]
        return [active(i) for i, assertion in enumerate(said) if assertion.on_walk]

    @cached_property
    def _roots(self) -> list[Any]:
        """The user's own outcomes."""
        tree = self.low.tree
        own = (
            x
            for name, x in tree.definitions.items()
            if name not in prelude.PRELUDE and not isinstance(x, t.Choice)
        )
        return [*(x.body for x in (*own, *tree.lemmas, *([tree.claim] if tree.claim else []))), tree.fee]

    @cached_property
    def _all_cases(self) -> list[Case]:
        return [
            x
            for root in self._roots
            for x in self._cases(root, self.e if t.EDGE in t.parts(root) else self.v)
        ]

    @cached_property
    def _atoms(self) -> list[Atom]:
        found = (leaf for case in self._all_cases for leaf in leaves(case.condition))
        return [x for x in _distinct(found) if isinstance(x, Atom)]

    @cached_property
    def _values(self) -> list[Ratio]:
        return [case.value for case in self._all_cases if case.value]

    @property
    def _sums(self) -> list[Term]:
        compared = (x.difference for x in self._atoms if len(self.units.by_unknown(x.difference)) > 1)
        return [*compared, *(x.above for x in self._values)]

    @cached_property
    def _ahead(self) -> set[str]:
        """The kernel sees one edge ahead, so it knows a field that is read there by invariants only."""
        on_edges: Any = (x.holds for x in self.theorem.exact if isinstance(x, EachEdge))
        read = {name.field for holds in on_edges for name in holds.fields if name.place == "head"}
        return read - self._forward

    @cached_property
    def _quantities(self) -> dict[t.Name, t.Cases | t.Extreme]:
        tree = self.low.tree
        beyond = {
            x.name
            for root in self._roots
            for x in t.parts(root)
            if isinstance(x, t.Value | t.Is) and isinstance(x.place, t.Head)
        }
        return {
            name: x
            for name, x in tree.definitions.items()
            if isinstance(x, t.Cases)
            or (isinstance(x, t.Extreme) and name in beyond and name not in prelude.PRELUDE)
        }

    @property
    def _has_path(self) -> bool:
        return prelude.ON_PATH in self.low.groups

    @cached_property
    def _tested(self) -> list[Formula]:
        flags = [self._is(name, Kind.TRUE) for name, x in self._quantities.items() if Kind.TRUE in x.kinds]
        flags += [and_(*flags)] * (len(flags) > 1)
        flags += [
            self._is(name, Kind.TOP)
            for name, x in self._quantities.items()
            if Kind.TOP in x.kinds and self.low.tree.claim
        ]
        return [*flags, *self._at_one_node(x for x in self._atoms if "c@e" not in variables(x))]

    @cached_property
    def _conditions(self) -> list[Formula]:
        return _distinct([*self._tested, *self._at_one_node(self._atoms), *self._signs])[:_MAX_CONDITIONS]

    @property
    def _signs(self) -> Iterator[Formula]:
        """That a recurrence which subtracts, such as a payoff, is not negative."""
        for name, x in self._quantities.items():
            used = [self.low.tree.definitions.get(y, x) for y in t.parts(x) if isinstance(y, t.Name)]
            symbols = (z.symbol for y in (x, *used) for z in t.parts(y) if isinstance(z, t.Operation))
            if Kind.NUMBER in x.kinds and "-" in symbols:
                yield self.v.real(name.field) >= 0

    @cached_property
    def _compared(self) -> list[Term]:
        """The difference of each comparison that is claimed."""
        found = (x for goal in self._claims for x in leaves(goal.then(self.v)))
        return [x.difference for x in found if isinstance(x, Atom)]

    def _from_the_goal(self, terms: list[Term]) -> Iterator[Summand]:
        """Its long sums as a whole, its products, and those of the same counts with other costs."""
        unknowns: list[Any] = [
            x for total in self._compared for x in self.units.by_unknown(total) if len(x) > 1
        ]
        counts = dict.fromkeys(name for x in unknowns for name in x if not self.units.degree([name]))
        costs = [x for x in terms if self.units.degree(variables(x)) == 1]
        products = [Term({x: 1}) for x in unknowns] + [
            Term({(name,): 1}) * x for name in counts for x in costs
        ]
        long = [
            x for x in self._compared if len(self.units.by_unknown(x)) > (1 if unknowns or self._walks else 2)
        ]
        yield from (self._summand(x)._replace(price=0.05 if unknowns else -0.1) for x in long)
        yield from (self._summand(x)._replace(price=0.1) for x in products[:_MAX_PRODUCTS])

    def _summand(self, above: Term, below: Term | None = None) -> Summand:
        fields = {name.field for name in variables(above)}
        exists = (self._is(name, Kind.NUMBER) for name in self._quantities if name.field in fields)
        return Summand(above, below or term(1), and_(*exists))

    def _cases(self, outcome: t.Outcome, at: Any) -> list[Case]:
        return self.low.lowering.cases(outcome, at)

    def _is(self, name: Any, kind: Kind) -> Formula:
        return self.low.lowering.holds(t.Is(name, t.HERE, kind), self.v)

    def _is_positive(self, scalar: Term) -> bool:
        return list(self.units.by_unknown(scalar)) == [()] and min(scalar.parts.values()) > 0

    def _at_a_node(self, polynomial: Term) -> Term | None:
        """`polynomial` about `any_node()`, if it speaks of one node at most, and by names that last."""
        names = [name for name in variables(polynomial) if name.place]
        lasting = {name.field for name in (*self._quantities, *prelude.PRELUDE)}
        if len({name.place for name in names}) > 1 or any(name.field not in lasting for name in names):
            return None
        return substitute_term(polynomial, {name: self.v.real(name.field) for name in names})

    def _on_one_node(self, polynomial: Term) -> Term | None:
        """`polynomial` as if its edge cost nothing and had `any_node()` at both ends."""
        values = {x: 0 if x.field == "c" else self.v.real(x.field) for x in variables(polynomial) if x.place}
        return self._at_a_node(substitute_term(polynomial, values))  # type: ignore[arg-type]

    def _at_one_node(self, atoms: Iterable[Atom]) -> Iterator[Formula]:
        """Each comparison that is about one node once the edge's cost is left out."""
        for atom in atoms:
            is_long = len(self.units.by_unknown(atom.difference)) > 2
            rest = self._at_a_node(substitute_term(atom.difference, {"c@e": 0} if is_long else {}))
            if rest is not None and not any(
                Printer().formula(atom) == Printer().formula(x) for x in leaves(self.premise)
            ):
                yield compare(atom.relation, rest)


def _of_constants(formula: Formula, truth: bool) -> Formula:
    """Something about constants alone that follows if `formula` has this `truth`."""
    if isinstance(formula, Compound) and formula.head == "not":
        return _of_constants(formula.arguments[0], not truth)
    if isinstance(formula, Compound) and formula.arguments:
        return (and_ if (formula.head == "and") == truth else or_)(
            *(_of_constants(x, truth) for x in formula.arguments)
        )
    return any(name.place for name in variables(formula)) or (formula if truth else not_(formula))


def _conjuncts(formula: Formula, without: list[str]) -> list[Formula]:
    found = formula.arguments if isinstance(formula, Compound) and formula.head == "and" else (formula,)
    return [x for x in found if not any(name.field in without for name in variables(x))]


def _opposite(formula: Formula) -> Formula:
    return formula.arguments[0] if isinstance(formula, Compound) and formula.head == "not" else not_(formula)


def _distinct(formulas: Iterable[Formula]) -> list[Formula]:
    return list({Printer().formula(formula): formula for formula in formulas}.values())
