"""An induction step as a few cases, each closed by one sum of inequalities.

What the hypotheses settle without arithmetic is no case. Flags and comparisons are numbered here: a negative
number is a denial, and a clause is a set of numbers of which one holds.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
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

    def __init__(
        self, given: Mapping[Hypothesis, Formula], core: Collection[Hypothesis], prose: Prose
    ) -> None:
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
        evident = (
            x
            for x in compared
            if set(variables(x)) <= biases.keys() and find_sum([self.formulas[-self._number(x)], *order], [])
        )
        self.start: Known = dict.fromkeys(map(self._number, [*order, *evident]), (None, frozenset()))
        parameters = prose.theorem.lowered.tree.parameters if prose.theorem.lowered else ()
        self.scalars = {*biases, *(x.field for x in parameters)}

    def shortest(self, obvious: Formula) -> tuple[list[Case], Needs]:
        """The `obvious` condition is tried as the first, and then each other in turn."""
        first = [self._number(obvious)]
        best = self._split(dict(self.start), first)
        for number in list(dict.fromkeys(abs(x) for case in best[0] for x in case.conditions))[::-1][
            :_MAX_ORDERS
        ]:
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
        is_forced = not (all(sides.values()) or isinstance(self.formulas[number], Atom))
        found = [
            y if is_forced or y in sides[-x] else Case((x, *y.conditions), y.sum)
            for x in sides
            for y in sides[x]
        ]
        return list(dict.fromkeys(found)), needs

    def _choice(self, known: Known, first: Sequence[int]) -> int:
        """Best is what a definition branches on: its clauses have it both ways."""
        options = []
        for h in self.core:
            both = frozenset[int]().union(*self.clauses[h])
            for left in (
                [x for x in clause if -x not in known]
                for clause in self.clauses[h]
                if clause.isdisjoint(known)
            ):
                if all(y.field != PRESENT for x in left for y in variables(self.formulas[x])):
                    options += [
                        (
                            [*first, abs(x)].index(abs(x)),
                            -x not in both,
                            isinstance(self.formulas[x], Atom),
                            len(left),
                            abs(x),
                        )
                        for x in left
                    ]
        if not options:
            raise TooLong
        return min(options)[-1]

    def _propagate(self, known: Known) -> Needs | None:
        """Add what the hypotheses leave no choice about. If one of them fails, give what that needs."""
        size = -1
        while size < (size := len(known)):
            for h, clause in ((h, x) for h, clauses in self.clauses.items() for x in clauses):
                if (
                    known.keys().isdisjoint(clause)
                    and len(left := [x for x in clause if -x not in known]) < 2
                ):
                    needs = frozenset([h]).union(*(known[-x][1] for x in clause if -x in known))
                    if not left:
                        return needs
                    known[left[0]] = h, needs
        return None

    def _closed(self, known: Known) -> tuple[list[Case], Needs] | None:
        facts = {self.formulas[x]: why for x, why in known.items() if isinstance(self.formulas[x], Atom)}
        earlier = (
            x for x in self.sums.values() if x and all(z in facts for y in x for z in (y.atom, *y.factors))
        )
        if not (found := min(earlier, key=len, default=None)) and frozenset(facts) not in self.sums:
            if len(self.sums) > _MAX_SEARCHES:
                raise TooLong
            factors = [x for x in facts if variables(x) and self.scalars.issuperset(variables(x))]
            found = self.sums[frozenset(facts)] = find_sum(list(facts), factors)
        if not found:
            return None
        needs = frozenset[Any]().union(*(facts[y][1] for x in found for y in (x.atom, *x.factors)))
        by = {
            x.atom: tuple((weight, y.factors) for y, weight in found.items() if y.atom is x.atom)
            for x in found
        }
        terms = ((self._number(atom), by[atom], facts[atom][0]) for atom in by)
        return [Case((), tuple(sorted(terms, key=lambda x: abs(x[0]))))], needs

    def _clauses(self, formula: Formula) -> list[frozenset[int]]:
        if isinstance(formula, bool):
            return [] if formula else [frozenset()]
        if isinstance(formula, Atom):
            x = self.prose.cleared(formula.difference)
            halves = (
                [Atom("<=", x), Atom("<=", -x)] if formula.relation == "=" else [Atom(formula.relation, x)]
            )
            return [frozenset([self._number(half)]) for half in halves]
        if formula.head == "and":
            return [x for part in formula.arguments for x in self._clauses(part)]
        if formula.head != "or":
            return [frozenset([self._number(formula)])]
        clauses = [frozenset[int]()]
        for part in map(self._clauses, formula.arguments):
            clauses = list(
                dict.fromkeys(x | y for x, y in product(clauses, part) if all(-z not in x for z in y))
            )
            if len(clauses) > _MAX_CLAUSES:
                raise TooLong
        return clauses

    def _extended(self, clauses: list[frozenset[int]]) -> list[frozenset[int]]:
        """With what holds on both sides of a comparison, such as `x <= max(x, y)`. That spares many cases."""
        more = []
        for clause in clauses:
            for side, then in permutations((x for x in clause if isinstance(self.formulas[x], Atom)), 2):
                total = self._number(
                    Atom("<=", self.formulas[then].difference + self.formulas[-side].difference)
                )
                if (rest := clause - {side, then}) | {-side, total} in clauses:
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
            self.formulas |= {
                number: x,
                -number: Atom("<", -x.difference) if isinstance(x, Atom) else not_(x),
            }
        return self.numbers[key]


def _size(cases: Sequence[Case]) -> int:
    return sum(len(x.conditions) for x in cases) + sum(map(len, {x.sum for x in cases}))
