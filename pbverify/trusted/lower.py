"""From a tree to constraints: a field for each of its definitions, and a formula for each expression.

Every field has a value on every graph. That keeps a careless rule from proving anything: a recurrence that
fails at a node has the kind `UNDEFINED` there, and is not given contradictory values.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import product
from typing import Any, NamedTuple

from pbverify.trusted.constraints import Constraint, EachEdge, EachNode, Given, OneExit, SomeExit
from pbverify.trusted.definitions import inner
from pbverify.trusted.places import Arc, Vertex, any_node, field_at
from pbverify.trusted.ratios import Ratio, is_positive
from pbverify.trusted.terms import Formula, Term, and_, compare, eq, iff, implies, not_, or_, real
from pbverify.trusted.tree import (
    EDGE,
    HERE,
    Arrival,
    Cases,
    Choice,
    Chosen,
    Comparison,
    Condition,
    Constant,
    Expression,
    Extreme,
    Head,
    If,
    Is,
    Junction,
    Kind,
    Name,
    Not,
    Number,
    Operation,
    Outcome,
    Place,
    Tail,
    Tree,
    Value,
    endings,
    kind_of,
    moved,
    parts,
)

TAKEN = "taken"  # the flag on the edges of her walk

At = Vertex | Arc  # what `HERE` stands for, or `EDGE`
_Sides = dict[object, tuple[int, Formula]]  # for each split, which side is taken and what that says
_MAX_PIECES = 9


class Case(NamedTuple):
    """One ending of an outcome, with a number's `value` or the name that gives the `edge`."""

    condition: Formula
    kind: Kind
    value: Ratio | None = None
    edge: Name | None = None

    def excess(self, number: Term) -> Term:
        """Has the sign of `number` less the value."""
        return number * self.value.below - self.value.above if self.value else number


def where(cases: Iterable[Case], *kinds: Kind) -> Formula:
    cases = list(cases)
    if all(case.kind in kinds for case in cases):
        return True
    return or_(*(case.condition for case in cases if case.kind in kinds))


def flag_of(name: Name, kind: Kind) -> str:
    return f"{name.field}_{kind.value}"


class Lowering:
    """`numbers` gives the values that are the same everywhere.

    A value that lies more than one edge away gets a field of its own, and so does a number with many cases.
    `fields` says what each of these stands for, and `auxiliary` has their constraints.
    """

    def __init__(self, tree: Tree, numbers: Mapping[Name, Ratio]) -> None:
        self.tree, self.numbers = tree, numbers
        self.fields: dict[Expression, str] = {}
        self.auxiliary: list[Constraint] = []

    def defining(self, name: Name) -> Iterator[Constraint]:
        match self.tree.definitions[name]:
            case Cases(body, kinds):
                yield EachNode(lambda v: self._gives(name, kinds, self.cases(body, v), v))
            case Choice(among):
                yield SomeExit(inner, lambda e: e[name.field])
                yield OneExit(name.field)
                yield EachEdge(lambda e: implies(e[name.field], self._attains(among, e)))
            case Extreme(kinds=kinds) as extreme:
                last = Is(name, HERE, kinds[-1])
                yield EachNode(lambda v: implies(v.target, eq(v.real(name.field), 0), self.holds(last, v)))
                yield EachEdge(lambda e: self._is_no_better(name, extreme, e))
                # An edge that is best among these, or chosen from them, is a witness already.
                if all(isinstance(x, Cases) or x.among != name for x in self.tree.definitions.values()):
                    yield SomeExit(inner, lambda e: self._attains(name, e))

    def cases(self, outcome: Outcome, at: At, given: Formula = True) -> list[Case]:
        """They exclude one another, and one of them holds wherever `given` does."""
        if isinstance(outcome, If):
            holds = self.holds(outcome.condition, at)
            then = self.cases(outcome.then, at, and_(given, holds))
            return then + self.cases(outcome.otherwise, at, and_(given, not_(holds)))
        if isinstance(outcome, Number):
            return [Case(and_(given, _all(sides)), Kind.NUMBER, x) for sides, x in self._pieces(outcome, at)]
        return [Case(given, kind_of(outcome), edge=outcome.name if isinstance(outcome, Chosen) else None)]

    def holds(self, condition: Condition, at: At) -> Formula:
        match condition:
            case Not(opposite):
                return not_(self.holds(opposite, at))
            case Junction(symbol, left, right):
                return (and_ if symbol == "and" else or_)(self.holds(left, at), self.holds(right, at))
            case Comparison(symbol, left, right):
                pieces = self._pieces(Operation("-", left, right), at)
                return or_(*(and_(_all(sides), compare(symbol, x.above)) for sides, x in pieces))
        return self._read(condition, at)  # type: ignore[no-any-return]

    def _gives(self, name: Name, kinds: tuple[Kind, ...], cases: list[Case], v: Vertex) -> Formula:
        flags = [iff(v[flag_of(name, kind)], where(cases, kind)) for kind in kinds[:-1]]
        return and_(
            *flags, *(implies(x.condition, eq(x.excess(v.real(name.field)), 0)) for x in cases if x.value)
        )

    def _is_no_better(self, name: Name, extreme: Extreme, e: Arc) -> Formula:
        """`e` does not beat the extreme at its tail."""
        kinds, sign, bounds = extreme.kinds, -1 if extreme.how == "max" else 1, []
        for case in self.cases(extreme.body, e, self._attains(extreme.among, e)):
            better = [e.tail[flag_of(name, kind)] for kind in kinds[: kinds.index(case.kind)]]
            bound = sign * case.excess(e.tail.real(name.field)) <= 0 if case.value else True
            bounds.append(
                implies(case.condition, or_(*better, and_(self.holds(Is(name, HERE, case.kind), e), bound)))
            )
        return and_(*bounds)

    def _attains(self, name: Name | None, e: Arc) -> Formula:
        if name is None or not isinstance(extreme := self.tree.definitions[name], Extreme):
            return True
        ways = []
        for case in self.cases(extreme.body, e):
            same = eq(case.excess(e.tail.real(name.field)), 0) if case.value else True
            ways.append(and_(case.condition, self.holds(Is(name, HERE, case.kind), e), same))
        return and_(self._attains(extreme.among, e), or_(*ways))

    def _pieces(self, number: Number, at: At) -> list[tuple[_Sides, Ratio]]:
        """`number` as a quotient with a positive denominator, on each side of each `max` and each divisor."""
        if isinstance(number, Constant):
            return [({}, Ratio.of(number.value))]
        if isinstance(number, Value):
            return [({}, Ratio.of(self._read(number, at)) if number.place else self.numbers[number.name])]
        if number not in self.fields and len(pieces := self._worked_out(number, at)) <= _MAX_PIECES:
            return pieces
        if number not in self.fields:
            field = self.fields[number] = f"x{len(self.fields)}"

            def same(at: At) -> Formula:
                cases = (Case(_all(sides), Kind.NUMBER, x) for sides, x in self._worked_out(number, at))
                return and_(*(implies(x.condition, eq(x.excess(_real(field, number, at)), 0)) for x in cases))

            used = list(parts(number))
            self.auxiliary.append(
                EachEdge(same)
                if EDGE in used
                else EachNode(same)
                if HERE in used
                else Given(same(any_node()))
            )
        return [({}, Ratio.of(_real(self.fields[number], number, at)))]

    def _worked_out(self, number: Operation, at: At) -> list[tuple[_Sides, Ratio]]:
        """A split that comes up twice is taken the same way both times."""
        pieces, split = [], number.right if number.symbol == "/" else (number,)
        for (first, x), (second, y) in product(self._pieces(number.left, at), self._pieces(number.right, at)):
            for side, (condition, value) in enumerate(_results(number, x, y)):
                own: _Sides = {} if condition is True else {split: (side, condition)}
                sides = first | second | own
                if condition is not False and all(sides[k][0] == z[k][0] for z in (first, second) for k in z):
                    pieces.append((sides, value))
        return pieces

    def _read(self, leaf: Any, at: At) -> Any:
        """The term of a `Value` or the formula of an `Is`."""
        near: dict[Place, Any] = {HERE: at}
        near = {HERE: at.tail, EDGE: at, Head(EDGE): at.head} if isinstance(at, Arc) else near
        if leaf.place in near:
            place = near[leaf.place]
            return self._flag(leaf, place) if isinstance(leaf, Is) else place.real(leaf.name.field)
        step = [x for x in parts(leaf.place) if isinstance(x, Chosen | Arrival)][-1]
        if isinstance(step, Chosen) and (other := self._alias(step.name)):
            return self._read(moved(leaf, {step: replace(step, name=other)}), at)
        return field_at(near[step.base], self._copy(moved(leaf, {step.base: HERE})), isinstance(leaf, Is))

    def _flag(self, leaf: Is, place: At) -> Formula:
        name, definition = leaf.name, self.tree.definitions.get(leaf.name)
        if not isinstance(definition, Cases | Extreme):
            return field_at(place, name.field, True)  # type: ignore[no-any-return]
        if isinstance(place, Arc):
            gives = (x for x in self.cases(definition.body, place.tail) if x.edge)
            return or_(*(and_(x.condition, self._flag(Is(x.edge, EDGE), place)) for x in gives if x.edge))
        kinds = definition.kinds
        if leaf.kind not in kinds:
            return False
        earlier = (not_(place[flag_of(name, kind)]) for kind in kinds[: kinds.index(leaf.kind)])
        return and_(*earlier, leaf.kind is kinds[-1] or place[flag_of(name, leaf.kind)])

    def _alias(self, name: Name) -> Name | None:
        """The one name whose edge `name` gives whenever it gives any."""
        definition = self.tree.definitions[name]
        given = (
            {x.name for x in endings(definition.body) if isinstance(x, Chosen)}
            if isinstance(definition, Cases)
            else set()
        )
        return given.pop() if len(given) == 1 else None

    def _copy(self, leaf: Value | Is) -> str:
        """A field that has the value of `leaf`, whose place lies beyond an edge of `HERE`."""
        if leaf not in self.fields:
            field = self.fields[leaf] = f"x{len(self.fields)}"
            step = [x for x in parts(leaf.place) if isinstance(x, Chosen | Arrival)][-1]
            there = moved(leaf, {step: EDGE} | ({Tail(step): HERE} if isinstance(step, Arrival) else {}))

            def same(e: Arc) -> Formula:
                v, value = e.head if isinstance(step, Arrival) else e.tail, self._read(there, e)
                used = e[TAKEN] if isinstance(step, Arrival) else self._flag(Is(step.name, EDGE), e)
                return implies(
                    used, iff(v[field], value) if isinstance(leaf, Is) else eq(v.real(field), value)
                )

            self.auxiliary.append(EachEdge(same))
        return self.fields[leaf]


def _results(operation: Operation, x: Ratio, y: Ratio) -> list[tuple[Formula, Ratio]]:
    difference = x - y
    match operation.symbol, operation.right:
        case "+", _:
            return [(True, x + y)]
        case "-", _:
            return [(True, difference)]
        case "*", _:
            return [(True, x * y)]
        case "^", Constant(exponent):
            return [(True, math.prod([x] * int(exponent), start=Ratio.of(1)))]
        case "/", _ if is_positive(y.above):
            return [(True, x * y.inverse())]
        case "/", _:
            signed = [(y.above > 0, x * y.inverse()), (y.above < 0, x * y.inverse(negative=True))]
            return [*signed, (eq(y.above, 0), Ratio.of(0))]
    low, high = {"min": (x, y), "max": (y, x), "abs": (-difference, difference)}[operation.symbol]
    return [(difference.above <= 0, low), (difference.above > 0, high)]


def _all(sides: _Sides) -> Formula:
    return and_(*(condition for _, condition in sides.values()))


def _real(field: str, number: Number, at: At) -> Term:
    """The field is of the edge if `number` uses that, else of the node if it uses that, else a constant."""
    if EDGE in (used := list(parts(number))):
        return at.real(field)
    return (at.tail if isinstance(at, Arc) else at).real(field) if HERE in used else real(field)
