"""A rule's tree in the language of `Planning/Rule.lean`: the text of Statement.lean."""

from __future__ import annotations

import graphlib
import re
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from pbverify.model.bias import BiasSet
from pbverify.rules.evaluate import forward_names
from pbverify.rules.text import Text
from pbverify.trusted import prelude
from pbverify.trusted import tree as t
from pbverify.trusted.tree import Kind, Name, Tree

ARRIVAL = Name("$arrival", "arrival")
OPERATIONS = {"+": "add", "-": "sub", "*": "mul", "/": "div", "min": "min", "max": "max", "abs": "dist"}
_NUMBERS = {prelude.LEAST: "b", prelude.GREATEST: "maxB", prelude.BETA: "beta", prelude.BOUND: "bound"}
# A name of hers must not hide one of these.
_WORDS = """s t v w b d maxB beta bound cost order value head tail same onPath inPath is number edgeTo just
    whether shortest definitions fee factor claim biases none some true false Name Num Key List Definition
    Outcome Option Biases Planning Example Statement Var Step Context Constraint context constraints"""


class Statement:
    """`order` has the names in an order in which they can be worked out, the `backward` ones first."""

    def __init__(self, tree: Tree) -> None:
        self.tree, self.names = tree, {prelude.DISTANCE: "0"}
        own = {name: x for name, x in tree.definitions.items() if name not in (prelude.MINMAX, *self.names)}
        needs = {name: _read_here(tree.fee if name == prelude.WITH_FEES else x) for name, x in own.items()}
        needs |= {ARRIVAL: []} if tree.agent else {}
        found = (x for x in graphlib.TopologicalSorter(needs).static_order() if x in needs)
        forward = forward_names(tree) | {ARRIVAL}
        self.order = [prelude.DISTANCE, *sorted(found, key=forward.__contains__)]
        self.backward = len(set(self.order) - forward)
        self.parameters = [x for x in tree.parameters if x != prelude.BETA]
        for name in (*self.parameters, *self.order[1:]):
            label = Text(here="").call(name, t.HERE).replace("(, ", "(").removesuffix("()")
            label = re.sub(r"[«»\n]", "", label) + "'" * _is_taken(label)
            while f"«{label}»" in self.names.values():
                label += "'"
            self.names[name] = f"«{label}»"

    def text(self) -> str:
        tree, lines = self.tree, ["import Planning.Rule", "open Planning Rules", "namespace Rule", ""]
        lines += [f"def {self.names[x]} : Num := .parameter {i}" for i, x in enumerate(self.parameters)]
        lines += [f"def {self.names[x]} : Name := {i}" for i, x in enumerate(self.order) if i]
        for name in self.order[1:]:
            if isinstance(x := tree.definitions.get(name), t.Extreme) and name != prelude.WITH_FEES:
                greatest = str(x.how in ("max", "any")).lower()
                lines.append(f"def {self.names[name]}.key : Key where\n  name := {self.names[name]}")
                lines.append(f"  greatest := {greatest}\n  body := {self.outcome(x.body, 4)}")
        if tree.claim:
            outcomes = {"claim": tree.claim.body}
            claim = (
                f"OnHerWalk {self.names[tree.agent]}" if tree.agent and tree.claim.on_walk else "AtEachNode"
            )
        else:
            outcomes = {"fee": tree.fee, "factor": tree.factor}
            claim = f"Motivates (varies := {str(tree.model == 'variable').lower()})"
        lines += [f"\ndef {word} : Outcome := {self.outcome(x, 2)}" for word, x in outcomes.items()]
        definitions = ",\n  ".join(map(self._definition, self.order)).replace(" \n", "\n")
        return "\n".join(lines).replace(" \n", "\n") + (
            f"\n\ndef definitions : List Definition := [\n  {definitions}]\n\n"
            f"def biases : Option Biases := {f'some {biases(tree.biases)}' if tree.biases else 'none'}\n\n"
            "def _root_.Statement (K : Type) [Planning.OrderedField K] : Prop :=\n"
            f"  Planning.Rules.Always K biases definitions (Planning.Rules.{claim} {' '.join(outcomes)})\n"
        )

    def _definition(self, name: Name) -> str:
        own, x = self.names[name], self.tree.definitions.get(name)
        if name in (prelude.DISTANCE, prelude.WITH_FEES):
            return ".distance" if name == prelude.DISTANCE else f".withFees {own} fee factor"
        if x is None:
            return f".arrival {own} {self.names[self.tree.agent or name]}"
        if isinstance(x, t.Cases):
            return f".cases {own} <| {self.outcome(x.body, 4)}"
        if isinstance(x, t.Choice):
            return f".choice {own} {listed(self._keys(x.among))}"
        return f".best {own}.key {listed(self._keys(x.among))} .{x.kinds[-1].value}"

    def _keys(self, name: Name | None) -> list[str]:
        if name is None or name == prelude.DISTANCE:
            return ["shortest"] * bool(name)
        return [f"{self.names[name]}.key", *self._keys(getattr(self.tree.definitions[name], "among", None))]

    def outcome(self, outcome: t.Outcome, indent: int) -> str:
        match outcome:
            case t.If(condition, Kind.TRUE, Kind.FALSE):
                return f"whether ({self.condition(condition)})"
            case t.If(condition, then, otherwise):
                first, second = self.outcome(then, indent + 2), self.outcome(otherwise, indent).lstrip()
                line = "\n" + " " * indent
                return f"{line}IF {self.condition(condition)} THEN {first}{line}ELSE {second}"
            case Kind():
                return f"just .{outcome.value}"
            case t.Chosen(_, name):
                return f"edgeTo (head {self.names[name]} v)"
        return f"number {self.number(outcome, 3)}"

    def condition(self, condition: t.Condition) -> str:
        match condition:
            case t.Not(opposite):
                return f"NOT ({self.condition(opposite)})"
            case t.Junction(symbol, left, right):
                mixed = {
                    x: isinstance(x, t.Junction) and (x is right or x.symbol != symbol) for x in (left, right)
                }
                texts = (f"({self.condition(x)})" if mixed[x] else self.condition(x) for x in (left, right))
                return f" {symbol.upper()} ".join(texts)
            case t.Comparison(symbol, left, right):
                return f"{self.number(left)} {symbol.replace('<=', '≤')}' {self.number(right)}"
        name, ends = condition.name, self.ends(condition.place)
        if name in (prelude.SOURCE, prelude.TARGET):
            return f"same {ends[0]} {'s' if name == prelude.SOURCE else 't'}"
        if name in (prelude.ON_PATH, prelude.IN_PATH):
            return " ".join(["onPath" if name == prelude.ON_PATH else "inPath", *ends])
        if len(ends) == 2:
            return f"same (head {self.names[name]} {ends[0]}) {ends[1]}"
        return f"is {self.names[name]} .{condition.kind.value} {ends[0]}"

    def number(self, number: t.Number, binding: int = 0) -> str:
        if isinstance(number, t.Constant):
            above, below = number.value.as_integer_ratio()
            text = "0 - " * (above < 0) + str(abs(above)) + f" / {below}" * (below > 1)
            return text if text.isdigit() else f"({text})"
        if isinstance(number, t.Value):
            if number.place is None:
                return _NUMBERS.get(number.name) or self.names[number.name]
            words = {prelude.COST: "cost", prelude.ORDER: "order", prelude.DISTANCE: "d"}
            word = words.get(number.name) or f"value {self.names[number.name]}"
            text, own = " ".join([word, *self.ends(number.place)]), 2
        elif (x := without_power(number)).symbol in "+-*/":
            own = int(x.symbol in "*/")
            text = f"{self.number(x.left, own)} {x.symbol} {self.number(x.right, own + 1)}"
        else:
            text, own = (
                f"Num.op .{OPERATIONS[x.symbol]} {self.number(x.left, 3)} {self.number(x.right, 3)}",
                2,
            )
        return f"({text})" if own < binding else text

    def ends(self, place: t.Place) -> list[str]:
        """A node, or the tail and the head of an edge."""
        if isinstance(place, t.Here | t.Each):
            return ["v"] if place == t.HERE else ["v", "w"]
        base = self.ends(place.base)
        if isinstance(place, t.Head | t.Tail):
            return [base[isinstance(place, t.Head)]]
        if isinstance(place, t.Arrival):
            return [f"(tail {self.names[ARRIVAL]} {base[0]})", *base]
        return [*base, f"(head {self.names[self.chooser(place.name)]} {base[0]})"]

    def chooser(self, name: Name) -> Name:
        """A recurrence that can only give the edge of one choice is read through that choice."""
        x = self.tree.definitions[name]
        given = (
            {e.name for e in t.endings(x.body) if isinstance(e, t.Chosen)}
            if isinstance(x, t.Cases)
            else set()
        )
        return self.chooser(given.pop()) if len(given) == 1 else name


def _is_taken(label: str) -> bool:
    return label in _WORDS.split() or bool(re.fullmatch(r"(x|walk|step)\d+", label))


def without_power(number: t.Operation) -> t.Operation:
    if number.symbol != "^" or not isinstance(number.right, t.Constant):
        return number
    x, n = number.left, number.right.value
    return t.Operation(
        "*", x if n else t.ONE, t.ONE if n < 2 else x if n == 2 else t.Operation("^", x, t.Constant(n - 1))
    )


def listed(items: Iterable[object]) -> str:
    return f"[{', '.join(map(str, items))}]"


def biases(named: BiasSet) -> str:
    ends = listed(tuple(map(Fraction.as_integer_ratio, pair)) for pair in named.intervals)
    return f"⟨{named.min.as_integer_ratio()}, {named.max.as_integer_ratio()}, {ends}⟩"


def _read_here(subject: Any) -> list[Name]:
    """The names whose values at `HERE` it needs."""
    found = [getattr(subject, "among", ARRIVAL)] * isinstance(subject, t.Extreme | t.Choice)
    for x in t.parts(subject):
        place = getattr(x, "place", None)
        if t.HERE in (place, getattr(x, "base", None), isinstance(place, t.Each | t.Chosen) and place.base):
            found.append(ARRIVAL if isinstance(x, t.Arrival) else getattr(x, "name", None))
    return [name for name in found if name]
