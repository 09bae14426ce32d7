"""An induction step as a few cases, each closed by one sum of inequalities.

What the hypotheses settle without arithmetic is no case. Flags and comparisons are numbered here: a negative
number is a denial, and a clause is a set of numbers of which one holds.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import permutations, product
from typing import Any, NamedTuple

from pbverify.export.certificate import normal
from pbverify.export.hypotheses import PRESENT, Hypothesis
from pbverify.export.sums import Sum, find_sum
from pbverify.proof.prose import Prose, is_bias
from pbverify.trusted.substitution import variables
from pbverify.trusted.terms import Atom, Formula, Term, not_, term

_MAX_CASES, _MAX_CLAUSES, _MAX_SEARCHES, _MAX_ORDERS = 24, 500, 300, 12
Multiplier = tuple[tuple[Fraction, tuple[Atom, ...]], ...]  # a sum of products, each with its weight
Needs = frozenset[Any]  # hypotheses, and the conditions of the case
Known = dict[int, tuple[Hypothesis | None, Needs]]  # each with the hypothesis that gives it, if one does


class TooLong(Exception):
    """No short argument was found."""


class Case(NamedTuple):
    conditions: tuple[int, ...]
    sum: tuple[tuple[int, Multiplier, Hypothesis | None], ...]


class Cases:
    """Cases are told apart only by what the `core` of the hypotheses speaks of."""

    def __init__(self, given: Mapping[Hypothesis, Formula], core: Sequence[Hypothesis], prose: Prose) -> None:
        self.prose, self.core = prose, core
        self.numbers: dict[object, int] = {}
        self.formulas: dict[int, Any] = {}
        self.sums: dict[frozenset[Atom], Sum | None] = {}
        self.clauses = {h: self._extended(self._clauses(normal(x))) for h, x in given.items()}
        compared = [x for x in self.formulas.values() if isinstance(x, Atom)]
        used = {x for atom in compared if not all(map(is_bias, variables(atom))) for x in variables(atom)}
        biases = {x: Term({(x,): 1}) for x in sorted(used) if is_bias(x)}
        ordered = (biases[x] - biases[y] for x, y in permutations(biases, 2) if x == "$b" or y == "$top")
        order = [Atom("<", -x) for x in (term(1), *biases.values())]
        order += [Atom("<=", x) for x in (*(x - 1 for x in biases.values()), *ordered)]
        of_biases = (x for x in compared if set(variables(x)) <= biases.keys())
        evident = (x for x in of_biases if find_sum([self.formulas[-self._number(x)], *order], []))
        self.start: Known = dict.fromkeys(map(self._number, [*order, *evident]), (None, frozenset()))
        low: Any = prose.theorem.lowered
        self.scalars = {*biases, *(x.field for x in low.tree.parameters)}
        self.copies = low.lowering.fields.values()

    def shortest(self, obvious: Formula) -> tuple[list[Case], Needs]:
        """The `obvious` condition is tried as the first, and then each other in turn."""
        first = [self._number(obvious)]
        best = self._split(dict(self.start), first)
        conditions = dict.fromkeys(abs(x) for case in best[0] for x in case.conditions)
        for number in list(conditions)[_MAX_ORDERS::-1]:
            with suppress(TooLong):
                if _size((other := self._split(dict(self.start), [number, *first]))[0]) < _size(best[0]):
                    best, first = other, [number, *first]
        if len(best[0]) > _MAX_CASES:
            raise TooLong
        return best

    def _split(self, known: Known, first: Sequence[int]) -> tuple[list[Case], Needs]:
        if (clash := self._propagate(known)) is not None:
            return [], clash
        if closed := self._closed(known):
            return closed
        number, sides, needs = self._choice(known, first), {}, frozenset[Any]()
        for x in (number, -number):
            sides[x], own = self._split(known | {x: (None, frozenset([x]))}, first)
            if x not in own:
                return sides[x], own
            needs |= own - {x}
        is_forced = not (all(sides.values()) or self._compares(number))
        marked = ((y, () if is_forced or y in sides[-x] else (x,)) for x in sides for y in sides[x])
        return list(dict.fromkeys(Case(mark + y.conditions, y.sum) for y, mark in marked)), needs

    def _choice(self, known: Known, first: Sequence[int]) -> int:
        """Best is a flag that a definition branches on: its clauses have it both ways."""
        options = []
        for h in self.core:
            both = frozenset[int]().union(*self.clauses[h])
            for clause in (x for x in self.clauses[h] if known.keys().isdisjoint(x)):
                left = {x: {y.field for y in variables(self.formulas[x])} for x in clause if -x not in known}
                for x, fields in left.items() if all(PRESENT not in y for y in left.values()) else ():
                    early, is_copy = [*first, abs(x)].index(abs(x)), not fields.isdisjoint(self.copies)
                    options.append((early, -x not in both, is_copy, self._compares(x), len(left), abs(x)))
        if not options:
            raise TooLong
        return min(options)[-1]

    def _compares(self, number: int) -> bool:
        return isinstance(self.formulas[number], Atom)

    def _propagate(self, known: Known) -> Needs | None:
        """Add what the hypotheses leave no choice about. If one of them fails, give what that needs."""
        size = -1
        while size < (size := len(known)):
            unmet = ((h, x) for h, some in self.clauses.items() for x in some if known.keys().isdisjoint(x))
            for h, clause in unmet:
                if len(left := [x for x in clause if -x not in known]) < 2:
                    needs = frozenset([h]).union(*(known[-x][1] for x in clause if -x in known))
                    if not left:
                        return needs
                    known[left[0]] = h, needs
        return None

    def _closed(self, known: Known) -> tuple[list[Case], Needs] | None:
        facts = {self.formulas[x]: why for x, why in known.items() if self._compares(x)}
        earlier = (x for x in self.sums.values() if x and _used(x) <= facts.keys())
        if not (found := min(earlier, key=len, default=None)) and frozenset(facts) not in self.sums:
            if len(self.sums) > _MAX_SEARCHES:
                raise TooLong
            factors = [x for x in facts if variables(x) and self.scalars.issuperset(variables(x))]
            found = self.sums[frozenset(facts)] = find_sum(list(facts), factors)
        if not found:
            return None
        needs = frozenset[Any]().union(*(facts[y][1] for y in _used(found)))
        by = {x.atom: tuple((found[y], y.factors) for y in found if y.atom is x.atom) for x in found}
        terms = ((self._number(atom), by[atom], facts[atom][0]) for atom in by)
        return [Case((), tuple(sorted(terms, key=lambda x: abs(x[0]))))], needs

    def _clauses(self, formula: Formula) -> list[frozenset[int]]:
        if isinstance(formula, bool):
            return [] if formula else [frozenset()]
        if isinstance(formula, Atom):
            x = self.prose.cleared(formula.difference)
            relation, halves = ("<=", (x, -x)) if formula.relation == "=" else (formula.relation, (x,))
            return [frozenset([self._number(Atom(relation, half))]) for half in halves]
        if formula.head == "and":
            return [x for part in formula.arguments for x in self._clauses(part)]
        if formula.head != "or":
            return [frozenset([self._number(formula)])]
        clauses = [frozenset[int]()]
        for part in map(self._clauses, formula.arguments):
            joined = (x | y for x, y in product(clauses, part) if all(-z not in x for z in y))
            if len(clauses := list(dict.fromkeys(joined))) > _MAX_CLAUSES:
                raise TooLong
        return clauses

    def _extended(self, clauses: list[frozenset[int]]) -> list[frozenset[int]]:
        """With what holds on both sides of a comparison, such as `x <= max(x, y)`. That spares many cases."""
        more = []
        for clause in clauses:
            for side, then in permutations((x for x in clause if self._compares(x)), 2):
                added = self.formulas[then].difference + self.formulas[-side].difference
                total = self.numbers.get(frozenset(added.parts.items()))
                if total and (rest := clause - {side, then}) | {-side, total} in clauses:
                    more.append(rest | {total})
        return clauses + more

    def _number(self, x: Any) -> int:
        if isinstance(x, Atom) and x.relation == "<":
            return -self._number(Atom("<=", -x.difference))
        if not isinstance(x, Atom) and x.head == "not":
            return -self._number(x.arguments[0])
        key = frozenset(x.difference.parts.items()) if isinstance(x, Atom) else x.head
        if key not in self.numbers:
            number = self.numbers[key] = len(self.numbers) + 1
            denial = Atom("<", -x.difference) if isinstance(x, Atom) else not_(x)
            self.formulas |= {number: x, -number: denial}
        return self.numbers[key]


def _used(summands: Sum) -> set[Atom]:
    return {atom for x in summands for atom in (x.atom, *x.factors)}


def _size(cases: Sequence[Case]) -> int:
    return sum(len(x.conditions) for x in cases) + sum(map(len, {x.sum for x in cases}))
