"""Trace a function of a node or an edge, and define a field for each thing that it asks about."""

from __future__ import annotations

import graphlib
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from pbverify.model.bias import BiasSet
from pbverify.proof.language import Rule, definition
from pbverify.proof.prose import Prose
from pbverify.proof.tracing import fields
from pbverify.proof.tracing.branches import Branch, Kind, current, decide, explore, fail, refuse
from pbverify.proof.tracing.definition_text import described, kind_names
from pbverify.proof.tracing.fields import Case, Quantity
from pbverify.proof.tracing.purity import State
from pbverify.proof.tracing.ratios import Ratio
from pbverify.proof.tracing.stand_ins import AnyBiases, AnyEdge, AnyNode, PinnedBiases
from pbverify.proof.tracing.unknowns import Unknown, ending
from pbverify.proof.tracing.ways import ANY, ROOT, Home, Way, split, variable
from pbverify.rules.recurrence import Recurrence
from pbverify.rules.ties import PATH, TREE
from pbverify.smt.substitution import substitute, substitute_term, variables
from pbverify.smt.terms import Atom, Compound, Formula, Printer, Term, and_, not_, or_

Kinds = dict[Recurrence, set[Kind]]
Function = Callable[[Any], Any]
Ended = tuple[Branch, Kind, Ratio | None]

_MAX_NESTING = 5
_TWO_EDGES = (
    "a function of an edge that uses a value from another edge, other than in one inequality under any or all"
)


class Circular(Exception):
    """Some of `recurrences`, or the fee, need one another at one and the same node."""

    def __init__(self, names: Sequence[str], recurrences: Sequence[Recurrence]) -> None:
        super().__init__(" needs ".join(names))
        self.recurrences = recurrences


@dataclass(frozen=True)
class Traced:
    """The branches of a function, and the quantities at its own node that they need."""

    cases: tuple[Case, ...]
    needs: frozenset[str]


class Tracer:
    """One pass over a rule.

    It supposes that each recurrence has only the `kinds` of value found so far, and adds those that it finds.
    After a pass that adds none, the supposition is true, by induction from the target.
    """

    def __init__(self, pinned: BiasSet | None, kinds: Kinds, *, has_fees: bool) -> None:
        self.biases: Any = AnyBiases() if pinned is None else PinnedBiases(pinned)
        self.kinds, self.has_fees = kinds, has_fees
        self.rules: list[Rule] = []
        self.names: dict[str, str] = {}
        self.choices = {"in_p": PATH, "in_tree": TREE}
        self.used: set[str] = set()
        self.ahead: set[str] = set()  # the fields that are read at the head of an edge
        self.tails: list[Way] = []  # the nodes whose edges are being traced
        self.cases: list[Case] = []
        self.recurrences: dict[Recurrence, Quantity] = {}
        self.quantities: list[Quantity] = []
        self.needs: dict[str, frozenset[str]] = {"D": frozenset({"fee"})}
        self._states: list[State] = []  # of the functions that are being traced, the outermost first
        self._made: dict[object, Quantity] = {}
        self._words: Counter[str] = Counter(("d", "D", "c", "b", "r", "fee"))

    def at_node(self, function: Function) -> Traced:
        outer, self.tails = self.tails, []
        try:
            return self._brought_home(Home(ROOT), *self._explored(function, Home(ROOT), ending))
        finally:
            self.tails = outer

    def on_edge(self, function: Function) -> Traced:
        return self._brought_home(*self._over_edges(ROOT, function, ending))

    def recurrence(self, recurrence: Recurrence) -> Quantity:
        self._states[0].insist()  # its value is kept, so no caller may change what it reads, even for a while
        if recurrence not in self.recurrences:
            known, name = self.kinds.setdefault(recurrence, set()), self._name(recurrence.__name__)
            quantity = Quantity(f"u{len(self.recurrences)}", tuple(kind for kind in Kind if kind in known))
            self.recurrences[recurrence] = quantity
            self.names |= kind_names(quantity, name)
            traced = self.at_node(recurrence.__wrapped__)
            _refuse_premises(case.kind for case in traced.cases)
            known |= {case.kind for case in traced.cases}
            said = f"At each node v, `{name}(v)` is {described(traced.cases, Prose(self.names))}."
            self._define(quantity, traced, said, fields.by_cases(quantity, traced.cases))
        return self.recurrences[recurrence]

    def extreme(self, how: str, tail: Way, function: Function) -> Quantity:
        """`how` is min, max, or the name of a choice, which starts with argmin or argmax."""
        home, branches, reads = self._over_edges(tail, function, _as_number)
        _refuse_premises(kind for _, kind, _ in branches)
        return self._aggregate(how, self._brought_home(home, branches, reads))

    def some(self, node: AnyNode, function: Function, wanted: Kind) -> bool:
        """Whether `function` is `wanted` on some edge out of `node`."""
        home, branches, reads = self._over_edges(node._way, function, lambda x: ending(bool(x)))
        _refuse_premises(kind for _, kind, _ in branches)
        current().reads |= {variable(need, home.node) for name in reads for need in home.needs(name)}
        if self._exists(node, home, [branch for branch, kind, _ in branches if kind is Kind.UNDEFINED]):
            fail()
        return self._exists(node, home, [branch for branch, kind, _ in branches if kind is wanted])

    def check_order(self) -> None:
        """Raise Circular unless the fields of a node can be worked out one after another."""
        by_field = {quantity.field: recurrence for recurrence, quantity in self.recurrences.items()}
        try:
            graphlib.TopologicalSorter(self.needs).prepare()
        except graphlib.CycleError as error:
            cycle = error.args[1][::-1]
            words = {"D": "distance_with_fees", "fee": "the fee"} | {
                f: r.__name__ for f, r in by_field.items()
            }
            names = [words[field] for field in cycle[:-1] if field in words]
            raise Circular([*names, names[0]], [by_field[f] for f in cycle if f in by_field]) from None

    def _exists(self, node: AnyNode, home: Home, branches: Sequence[Branch]) -> bool:
        """Whether some edge takes one of `branches`. One that has `own + other <= 0`, with `other` from
        outside, is taken by some edge exactly if that is true of the least `own`."""
        plain = []
        for branch in branches:
            literals = [formula if truth else not_(formula) for formula, truth in branch.decided.values()]
            inside = self._moved(home, and_(*(x for x in literals if all(map(home.has, variables(x))))))
            outside = [pair for pair in branch.decided.values() if not all(map(home.has, variables(pair[0])))]
            mixed = [
                pair for pair in outside if any(home.has(name) for name in variables(pair[0]) if "@" in name)
            ]
            if any(decide(formula) != truth for formula, truth in outside if (formula, truth) not in mixed):
                continue
            if not mixed:
                plain.append(inside)
                continue
            (atom, truth), *more = mixed
            if more or not isinstance(atom, Atom) or atom.relation != "<=":
                refuse(_TWO_EDGES)
            parts = (atom.difference if truth else -atom.difference).parts
            own = Term({monomial: x for monomial, x in parts.items() if all(map(home.has, monomial))})
            other = Term(parts) - own
            if any(home.has(name) for name in variables(other) if "@" in name):
                refuse(_TWO_EDGES)
            cases = [
                Case(inside, Kind.NUMBER, Ratio.of(self._moved(home, own))),
                Case(not_(inside), Kind.TOP, None),
            ]
            least = self._aggregate(
                "min", Traced(tuple(c for c in cases if c.condition is not False), frozenset())
            )
            if not node.is_target:
                total = node._read(least) + Unknown(Ratio.of(other))
                if total <= 0 if truth else total < 0:
                    return True
        if not plain:
            return False
        return bool(
            node._read(self._aggregate("any", Traced((Case(or_(*plain), Kind.TRUE, None),), frozenset())))
        )

    def _aggregate(self, how: str, traced: Traced) -> Quantity:
        word, printer = how.split()[0], Printer()
        texts = [
            (
                printer.formula(c.condition),
                c.kind,
                c.value and tuple(map(printer.term, (c.value.above, c.value.below))),
            )
            for c in traced.cases
        ]
        key = how, tuple(texts), traced.needs
        if key not in self._made:
            field, name, prose = f"a{len(self._made)}", self._name(word, always=True), Prose(self.names)
            if word == "any":
                quantity = Quantity(field, (Kind.TRUE, Kind.FALSE))
                rules = fields.some_edge(quantity.flag(Kind.TRUE), traced.cases[0].condition)
                what = prose.formula(traced.cases[0].condition)
                said = f"`{name}(v)` says that some edge e from v to w has `{what}`."
            else:
                chosen = f"{field}_chosen" if word.startswith("arg") else None
                self.choices |= {chosen: how} if chosen else {}
                quantity, rules = fields.extreme(field, traced.cases, 1 if "min" in word else -1, chosen)
                end = "least" if "min" in word else "greatest"
                best = f"the {end} value of {described(traced.cases, prose)}"
                said = (
                    f"`{name}(v)` is any one edge e from v to w with {best}."
                    if chosen
                    else f"Over the edges e from v to w, `{name}(v)` is {best}."
                )
            self._made[key] = quantity
            self.names |= kind_names(quantity, name, word)
            self._define(quantity, traced, said, rules)
        return self._made[key]

    def _define(self, quantity: Quantity, traced: Traced, said: str, rules: Sequence[Rule]) -> None:
        self.quantities.append(quantity)
        self.cases += traced.cases
        self.needs[quantity.field] = traced.needs
        self.rules += definition(said, *rules)

    def _name(self, word: str, *, always: bool = False) -> str:
        self._words[word] += 1
        return f"{word}_{self._words[word]}" if always or self._words[word] > 1 else word

    def _over_edges(self, tail: Way, function: Function, end: Function) -> tuple[Home, list[Ended], set[str]]:
        if len(self.tails) == _MAX_NESTING:
            refuse("a recursion that is not marked with @recurrence")
        home = Home(tail, (*tail, f"{ANY}{len(self.tails)}"))
        self.tails.append(tail)
        try:
            branches, reads = self._explored(function, home, end)
        finally:
            self.tails.pop()
        if outside := {name for name in reads if not home.has(name)}:
            current().reads |= outside
        return home, branches, reads

    def _explored(self, function: Function, home: Home, end: Function) -> tuple[list[Ended], set[str]]:
        place, state = AnyEdge(self, home.edge) if home.edge else AnyNode(self, home.node), State(function)

        def call() -> Any:
            try:
                return end(function(place))
            finally:
                state.insist()

        self._states.append(state)
        try:
            branches = list(explore(call))
        finally:
            self._states.pop()
        reads = {name for branch, _, _ in branches for name in branch.reads}
        return [(branch, kind, value) for branch, kind, value in branches if kind is not None], reads

    def _brought_home(self, home: Home, branches: Iterable[Ended], reads: set[str]) -> Traced:
        cases = [
            Case(
                self._moved(home, branch.condition),
                kind,
                value and Ratio(self._moved(home, value.above), self._moved(home, value.below)),
            )
            for branch, kind, value in branches
        ]
        return Traced(tuple(cases), frozenset(need for name in reads for need in home.needs(name)))

    def _moved(self, home: Home, subject: Any) -> Any:
        """`subject` in terms of the places of `home`. A value further on is copied back edge by edge."""
        values: dict[str, Term | Formula] = {}
        for name, is_flag in variables(subject).items():
            if "@" in name:
                field, way = split(name)
                label, steps = home.route(way) or refuse(_TWO_EDGES)
                for chosen, at_head in steps:
                    field = self._copy(field, chosen, at_head, is_flag)
                self.ahead |= {field.split("_")[0]} if label == "head" else set()
                values[name] = Compound(f"{field}@{label}") if is_flag else Term({(f"{field}@{label}",): 1})
        return (substitute_term if isinstance(subject, Term) else substitute)(subject, values)

    def _copy(self, original: str, chosen: str, at_head: bool, is_flag: bool) -> str:
        key = original, chosen, at_head
        if key not in self._made:
            field = f"a{len(self._made)}"
            self._made[key] = Quantity(field, (Kind.NUMBER,))
            edge = "cheapest({})" if chosen == "in_tree" else self.names[chosen][5:].replace("(v)", "({})")
            self.names[field] = Prose(self.names).variable(
                f"{original}@{f'head({edge})' if at_head else edge}"
            )
            said = "`head(e)` is the node that the edge e leads to."
            self.rules += definition(
                said, *fields.copied(field, chosen, original, at_head=at_head, is_flag=is_flag)
            )
            self.quantities += [] if is_flag else [self._made[key]]
            self.ahead |= {original.split("_")[0]} if at_head else set()
        return self._made[key].field


def _as_number(value: Any) -> tuple[Kind, Ratio | None]:
    if isinstance(value, tuple):
        refuse("a tuple under min, max, argmin or argmax")
    return ending(int(value) if isinstance(value, bool) else value)


def _refuse_premises(kinds: Iterable[Kind]) -> None:
    if Kind.UNMET in kinds:
        refuse("`assume` in a recurrence or under min, max, any or all")
