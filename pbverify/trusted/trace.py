"""Turn the Python of a rule into a tree, by running it on an arbitrary node or edge down every branch.

A proof about a rule is only as good as its trace, so whatever cannot be followed exactly is refused.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

from pbverify.errors import PremiseUnmet
from pbverify.notes import name_unread
from pbverify.trusted import prelude
from pbverify.trusted.branches import Unreached, Way, decide, explore, fail, merged, refuse, reject
from pbverify.trusted.captures import TWO_EDGES, Scope
from pbverify.trusted.order import Reader, check_order, is_on_walk
from pbverify.trusted.purity import State
from pbverify.trusted.rule import (
    ELSEWHERE,
    NO_DEFAULT,
    NO_WALK,
    OFF_WALK,
    Function,
    IllFormed,
    Recurrence,
    Rule,
    as_number,
    as_truth,
    as_value,
    circular,
    in_rule,
    numbered,
)
from pbverify.trusted.stand_ins import AnyBiases, AnyEdge, AnyNode, PinnedBiases
from pbverify.trusted.tree import (
    EDGE,
    HERE,
    ZERO,
    Assertion,
    Cases,
    Choice,
    Chosen,
    Comparison,
    Definition,
    Each,
    Extreme,
    If,
    Is,
    Junction,
    Kind,
    Name,
    Node,
    Not,
    Number,
    Operation,
    Outcome,
    Tree,
    Value,
    endings,
    kind_of,
    parts,
)
from pbverify.trusted.unknowns import TERMS, TESTS, Unknown, helped, unknown

Calls = dict[Name, tuple[Recurrence, Mapping[str, Any]]]  # the arguments are numbers of the tree, or plain

_MAX_NESTING, _MAX_RECURRENCES = 5, 60
_OUR_WORDS = ("b", "c", "d", "D", "r", "fee", "alpha", "cheapest", "d_beta", "flawed", "minmax", "order")
_VALUES = {Kind.TOP: math.inf, Kind.BOTTOM: -math.inf, Kind.TRUE: True, Kind.FALSE: False, Kind.NONE: None}
_BEST_FIRST = {
    "min": (Kind.UNDEFINED, Kind.BOTTOM, Kind.NUMBER, Kind.TOP),
    "max": (Kind.UNDEFINED, Kind.TOP, Kind.NUMBER, Kind.BOTTOM),
    "any": (Kind.UNDEFINED, Kind.TRUE, Kind.FALSE),
    "all": (Kind.UNDEFINED, Kind.FALSE, Kind.TRUE),
}


def trace(rule: Rule) -> tuple[Tree, Calls]:
    """The tree of `rule`, and the call that each of its recurrences stands for.

    Raises Untraceable or IllFormed.
    """
    state = State(*(x for one in (rule, *rule.using) for x in (one.function, one.agent, one.factor)))
    # As in a run, which has no lemmas. A lemma is proved as it is traced, whatever it was to mean.
    helps = TESTS + TERMS * (not State(rule.function, rule.agent, rule.factor).asks_for_types)
    kinds: dict[Hashable, set[Kind]] = {}
    token = in_rule.set(True)
    try:
        with state.replacing(partial(helped, helps=helps)):
            while True:
                supposed, tracer = {key: set(known) for key, known in kinds.items()}, _Tracer(rule, kinds)
                tree = tracer.whole()
                if kinds == supposed:
                    break
    finally:
        in_rule.reset(token)
    name_unread(state.floats)
    forward = check_order(tracer.readers)
    for key, name in tracer.names.items():
        if not kinds[key]:
            raise circular([name.label] * 2, tracer.readers[name].function)
    claim = Name("0", rule.name)
    if claim in forward and rule.agent is None:
        raise IllFormed(f"{rule.name} {NO_WALK}", rule.function)
    lemmas = (
        replace(x, on_walk=x.on_walk or Name(str(i), "") in forward) for i, x in enumerate(tree.lemmas, 1)
    )
    tree = _pruned(replace(tree, lemmas=tuple(lemmas)))
    return tree, {name: call for name, call in tracer.calls.items() if name in tree.definitions}


class _Tracer:
    """One pass over a rule.

    It supposes that each recurrence has only the `kinds` of value found so far, and adds those that it finds.
    After a pass that adds none, the supposition is true, by induction from the target or along the walk.
    """

    def __init__(self, rule: Rule, kinds: dict[Hashable, set[Kind]]) -> None:
        self.rule, self.kinds, self.has_fees = rule, kinds, rule.factor is not None
        self.biases: Any = AnyBiases() if rule.biases is None else PinnedBiases(rule.biases)
        self.tails: list[Node] = []  # the nodes whose edges are being traced
        self.running: tuple[Recurrence, Hashable] | None = None
        self.definitions: dict[Name, Definition] = dict(prelude.PRELUDE)
        self.names: dict[Hashable, Name] = {}
        self.calls: Calls = {}
        self.readers: dict[Name, Reader] = {}
        self._reader = Reader(rule.function, set())
        self._kinds = dict.fromkeys(prelude.PRELUDE, (Kind.NUMBER,)) | dict[Name, tuple[Kind, ...]]()
        self._made: dict[Hashable, Name] = {}
        self._reached: set[Name] = set()
        self._labels: dict[Hashable, str] = {word: word for word in _OUR_WORDS}
        self._states: list[State] = []  # of the functions that are being traced, the outermost first
        fixed = {name: x for name, x in rule.defaults.items() if x is not NO_DEFAULT}
        free = dict.fromkeys(x for one in (rule, *rule.using) for x in one.parameters if x not in fixed)
        self._parameters = tuple(
            prelude.BETA if x == "beta" else Name(f"p{i}", x) for i, x in enumerate(free)
        )
        self._free = {name.label: Unknown(Value(name)) for name in self._parameters}
        self._fixed = fixed
        self._walker = next((one for one in (rule, *rule.using) if one.agent is not None), None)

    def whole(self) -> Tree:
        rule = self.rule
        tree = Tree(rule.name, rule.model, rule.biases, self._parameters, self.definitions)
        if self.has_fees:
            values, edge = self._values(rule), AnyEdge(self, EDGE)
            fee = self._body(prelude.FEE, rule.function, rule.filled(rule.function, values), edge)
            factor = self._body(Name("factor", ""), rule.function, rule.promise(values), self.biases)
            reads_fees = any(prelude.WITH_FEES in dict(x.reads) for x in self.readers.values())
            tree = replace(tree, fee=fee, factor=factor, reads_fees=reads_fees)
        else:
            tree = replace(tree, claim=self._assertion(0, rule))
        if rule.agent is not None:
            self.on_walk(HERE)
        calls = dict(self.calls)
        lemmas = tuple(self._assertion(i, lemma) for i, lemma in enumerate(rule.using, 1))
        agent, self.calls = self.on_walk(HERE) if self._walker else None, calls
        return replace(tree, agent=agent, lemmas=lemmas)

    def read(self, name: Name, node: Node) -> Any:
        """What a run would get of `name` at `node`."""
        self._reader.reads.add((name, node))
        if not (kinds := self._kinds[name]):
            raise Unreached
        kind = next((kind for kind in kinds[:-1] if decide(Is(name, node, kind))), kinds[-1])
        if kind is Kind.UNDEFINED:
            fail()
        if kind is Kind.UNMET:
            raise PremiseUnmet
        if kind is Kind.EDGE:
            return AnyEdge(self, Chosen(node, name))
        return Unknown(Value(name, node)) if kind is Kind.NUMBER else _VALUES[kind]

    def recurrence(self, recurrence: Recurrence, arguments: Mapping[str, Any]) -> Name:
        given = {name: x._tree if isinstance(x, Unknown) else x for name, x in arguments.items()}
        if any(part == HERE for x in given.values() if isinstance(x, Number) for part in parts(x)):
            refuse("an argument of a recurrence that depends on the node (make it a parameter, and `assume`)")
        running: Any = (
            recurrence,
            tuple((type(x), x if isinstance(x, Hashable) else id(x)) for x in given.values()),
        )
        if running not in self.names:
            shown = tuple(map(_as_argument, given.values()))
            name = Name(f"u{len(self.names)}", numbered(recurrence.__name__, recurrence, self._labels), shown)
            self.calls[name] = recurrence, given
            function = recurrence.__wrapped__
            self._define(running, name, function, partial(function, **arguments), running)
        return self._kept(running)

    def on_walk(self, node: Node) -> Name:
        """The agent, for code that asks about her walk at `node`."""
        reader, walker = self._reader, self._walker
        if not walker or walker.agent is None or not is_on_walk(node):
            reject(IllFormed(f"{reader.label} {OFF_WALK if walker else NO_WALK}", reader.function))
        reader.reads.add((None, node))
        if "agent" not in self.names:
            name = Name("agent", numbered("her_edge", "agent", self._labels))
            agent = walker.filled(walker.agent, self._values(walker))
            self._define("agent", name, walker.agent, lambda v: None if v.is_target else agent(v), None)
            self.readers[name].reads.add((None, HERE))
        return self._kept("agent")

    def _kept(self, key: Hashable) -> Name:
        """A definition is traced once, so no caller may change what it reads, even for a while."""
        for state in self._states:
            state.insist()
        return self.names[key]

    def extreme(self, how: str, node: Node, function: Function) -> Any:
        names, summands, is_tuple = self._stages(how, node, function)
        values = [self.read(name, node) for name in names]
        values = [x if y == ZERO else x + Unknown(y) for x, y in zip(values, summands, strict=True)]
        return tuple(values) if is_tuple else values[0]

    def choice(self, how: str, node: Node, function: Function, site: Any, ordered: bool) -> Name:
        names = self._stages(how, node, function)[0]
        if Kind.UNDEFINED in self._kinds[names[0]] and decide(Is(names[0], node, Kind.UNDEFINED)):
            fail()
        if ordered:
            first = self._extreme("min", Value(prelude.ORDER, EDGE), names[-1])
            return self._named(first, f"arg{how}", Choice(first, prelude.ORDER_TIE))
        tie = numbered(site[1], site[0], self._labels)
        return self._named((site[0], names[-1]), f"arg{how}", Choice(names[-1], tie))

    def some(self, how: str, node: Node, function: Function) -> bool:
        """`any` or `all`."""
        scope, ways = self._over_edges(node, function, lambda x: _ending(as_truth(x, how)))
        if all(way.ending is None for way in ways):  # no value is known yet but that at the target
            return how == "all"
        if not any(scope.uses_outside(condition) for way in ways for condition, _ in way.decisions):
            return bool(self.read(self._extreme(how, scope.alone(merged(ways))), node))
        if any(self._is_taken(scope, way) for way in ways if way.ending is Kind.UNDEFINED):
            fail()
        decisive = Kind.TRUE if how == "any" else Kind.FALSE
        return any(self._is_taken(scope, way) for way in ways if way.ending is decisive) == (how == "any")

    def _is_taken(self, scope: Scope, way: Way) -> bool:
        """Whether some edge goes `way`. One has `own + other <= 0` exactly if the least `own` has."""
        node, mixed = scope.edge.base, [pair for pair in way.decisions if scope.uses_outside(pair[0])]
        inside = [x if truth else Not(x) for x, truth in way.decisions if (x, truth) not in mixed]

        def only_there(then: Outcome, otherwise: Outcome) -> Outcome:
            condition = inside[0] if inside else None
            for more in inside[1:]:
                condition = Junction("and", condition, more)  # type: ignore[arg-type]
            return scope.alone(If(condition, then, otherwise) if condition else then)

        match mixed:
            case []:
                return bool(self.read(self._extreme("any", only_there(Kind.TRUE, Kind.FALSE)), node))
            case [(Comparison("<=", left, right), truth)]:
                own, other = scope.split(
                    Operation("-", left, right) if truth else Operation("-", right, left)
                )
                if AnyNode(self, node).is_target:
                    return False
                least = self.read(self._extreme("min", only_there(own, Kind.TOP)), node) + Unknown(other)
                return bool(least <= 0 if truth else least < 0)
        return refuse(TWO_EDGES)

    def _stages(self, how: str, node: Node, function: Function) -> tuple[list[Name], list[Number], bool]:
        """An extreme for each entry of a tuple, among the edges that are best so far, and what to add."""

        def entries(value: Any) -> tuple[bool, list[Outcome]]:
            values = value if isinstance(value, tuple) else (value,)
            if not values or any(isinstance(x, tuple) for x in values):
                refuse("a tuple that is empty, or within a tuple")
            return isinstance(value, tuple), [_ending(as_number(x, how)) for x in values]

        scope, ways = self._over_edges(node, function, entries)
        shapes = {(way.ending[0], len(way.ending[1])) for way in ways if isinstance(way.ending, tuple)}
        if len(shapes) > 1:
            refuse("tuples of different lengths")
        is_tuple, length = shapes.pop() if shapes else (False, 1)
        names: list[Name] = []
        summands: list[Number] = []
        for index in range(length):
            # A failure shows in the first entry, so the others need not fail too.
            column = [x[1][index] if isinstance(x, tuple) else x and (ZERO if index else x) for _, x in ways]
            halves = {x: scope.split(x) for x in column if isinstance(x, Number)}
            if len(others := {other for _, other in halves.values()}) > 1:
                refuse(TWO_EDGES)
            own = [Way(way.decisions, halves.get(x, (x,))[0]) for way, x in zip(ways, column, strict=True)]
            names.append(self._extreme(how, scope.alone(merged(own)), names[-1] if names else None))
            summands.append(others.pop() if others else ZERO)
        return names, summands, is_tuple

    def _extreme(self, how: Any, body: Outcome, among: Name | None = None) -> Name:
        found = {kind_of(ending) for ending in endings(body)}
        found |= {_BEST_FIRST[how][-1]} if how in ("any", "all") else set()  # as at the target
        extreme = Extreme(how, body, tuple(kind for kind in _BEST_FIRST[how] if kind in found), among)
        if extreme == prelude.PRELUDE[prelude.DISTANCE]:
            return prelude.DISTANCE
        self._kinds[name := self._named(extreme, how, extreme)] = extreme.kinds
        return name

    def _named(self, key: Hashable, word: str, definition: Definition) -> Name:
        if key not in self._made:
            self._made[key] = Name(f"a{len(self._made)}", numbered(word, key, self._labels))
            self.definitions[self._made[key]] = definition
        return self._made[key]

    def _assertion(self, number: int, rule: Rule) -> Assertion:
        function = rule.filled(rule.function, self._values(rule))
        body = self._body(Name(str(number), rule.name), rule.function, function)
        return Assertion(rule.name, body, on_walk=rule.agent is not None)

    def _values(self, rule: Rule) -> dict[str, Any]:
        """The values of the parameters of the rule, or of a lemma."""
        return {name: (self._fixed | self._free)[name] for name in rule.parameters}

    def _define(self, key: Hashable, name: Name, owner: Function, function: Function, running: Any) -> None:
        known = self.kinds.setdefault(key, set())
        if len(self.kinds) > _MAX_RECURRENCES:
            refuse(f"more than {_MAX_RECURRENCES} recurrences, as when arguments change from node to node")
        self.names[key], self._kinds[name] = name, tuple(kind for kind in Kind if kind in known)
        body = self._body(name, owner, function, running=running)
        known |= {kind_of(ending) for ending in endings(body)} if name in self._reached else set()
        self.definitions[name] = Cases(body, self._kinds[name])

    def _body(
        self, name: Name, owner: Function, function: Function, at: Any = None, running: Any = None
    ) -> Outcome:
        """The tree of a function that is given `at`, or else `HERE`, and nothing from its callers."""
        outer, reader = (self.tails, self.running, self._reader), Reader(owner, set())
        self.tails, self.running, self._reader = [HERE] * isinstance(at, AnyEdge), running, reader
        self.readers[name] = reader

        def end(value: Any) -> Outcome:
            if name == self.names.get("agent") and not isinstance(value, AnyEdge | None):
                return Kind.UNDEFINED
            if not isinstance(value, AnyEdge) or name not in self.names.values():
                return Kind.NONE if value is None else _ending(as_value(value, "the result"))
            if not (isinstance(value._place, Chosen) and value._place.base == HERE):
                reject(IllFormed(f"{reader.label} {ELSEWHERE}", owner))
            return value._place

        try:
            ways = self._explored(function, AnyNode(self, HERE) if at is None else at, end, lambda x: False)
        finally:
            self.tails, self.running, self._reader = outer
        if all(way.ending is None for way in ways):
            return Kind.UNDEFINED
        self._reached.add(name)
        return merged(ways)

    def _over_edges(self, node: Node, function: Function, end: Function) -> tuple[Scope, list[Way]]:
        if len(self.tails) == _MAX_NESTING:
            refuse("a recursion that is not marked with @recurrence")
        self.tails.append(node)
        scope = Scope(Each(node, len(self.tails)))
        try:
            ways = self._explored(function, AnyEdge(self, scope.edge), end, scope.is_foreign)
        finally:
            self.tails.pop()
        if any(way.ending is Kind.UNMET for way in ways):
            refuse("`assume` under min, max, any or all")
        return scope, ways

    def _explored(
        self, function: Function, place: Any, end: Function, foreign: Callable[[Any], bool]
    ) -> list[Way]:
        state = State(function)

        def call() -> Any:
            try:
                return end(function(place))
            finally:
                state.insist()

        self._states.append(state)
        try:
            return explore(call, foreign)
        finally:
            self._states.pop()


def _ending(value: bool | float | Fraction) -> Outcome:
    if isinstance(value, bool | float):
        return next(kind for kind, plain in _VALUES.items() if plain == value)
    return unknown(value)._tree


def _as_argument(value: Any) -> Number | str:
    if isinstance(value, int | Fraction) and not isinstance(value, bool):
        return unknown(value)._tree
    return value if isinstance(value, Number) else str(getattr(value, "__name__", value))


def _pruned(tree: Tree) -> Tree:
    """`tree` without the definitions that nothing in it uses."""
    needs = {
        prelude.BOUND: [prelude.MINMAX],
        prelude.ON_PATH: [prelude.BOUND],
        prelude.IN_PATH: [prelude.BOUND],
    }
    always: Sequence[Name] = () if tree.claim else list(prelude.PRELUDE)
    used: list[Any] = [tree.claim, tree.fee, tree.factor, tree.agent, *tree.lemmas, *always]
    for subject in used:
        found = [tree.definitions.get(subject), *needs.get(subject, ())] if isinstance(subject, Name) else []
        found = found or [part for part in parts(subject or ZERO) if isinstance(part, Name)]
        used += [x for x in dict.fromkeys(found) if x and x not in used]
    return replace(tree, definitions={name: x for name, x in tree.definitions.items() if name in used})
