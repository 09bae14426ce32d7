"""A rule's tree as text, in the paper's notation and the user's own names."""

from __future__ import annotations

from dataclasses import dataclass

from pbverify.trusted import prelude
from pbverify.trusted import tree as t
from pbverify.trusted.tree import Kind, Name

_ENDINGS = {
    Kind.UNDEFINED: "undefined",
    Kind.UNMET: "outside the premises",
    Kind.NONE: "None",
    Kind.TOP: "infinite",
    Kind.BOTTOM: "minus infinity",
    Kind.TRUE: "true",
    Kind.FALSE: "false",
}
_TESTS = {  # and their opposites
    Kind.UNDEFINED: ("not defined({})", "defined({})"),
    Kind.UNMET: ("not assumed({})", "assumed({})"),
    Kind.NONE: ("{} = None", "{} != None"),
    Kind.EDGE: ("{} != None", "{} = None"),
    Kind.TOP: ("{} = inf", "{} != inf"),
    Kind.BOTTOM: ("{} = -inf", "{} != -inf"),
    Kind.NUMBER: ("finite({})", "not finite({})"),
    Kind.TRUE: ("{}", "not {}"),
    Kind.FALSE: ("not {}", "{}"),
}
_BINDING = {"+": 1, "-": 1, "*": 2, "/": 2, "^": 3}
_TAU = t.Operation("/", t.Value(prelude.GREATEST), t.Value(prelude.LEAST))


@dataclass(frozen=True)
class Text:
    """`here` and `edge` are the words for `HERE` and `EDGE`."""

    here: str = "v"
    edge: str = "e"

    def outcome(self, outcome: t.Outcome) -> str:
        """As in "`c(e)` if `on_path(w)`; else `0`"."""
        match outcome:
            case t.If(condition, Kind.TRUE | Kind.FALSE as then, Kind.TRUE | Kind.FALSE):
                return f"`{self.condition(condition, negated=then is Kind.FALSE)}`"
            case t.If(condition, then, otherwise):
                if flip := _size(then) > _size(otherwise):
                    then, otherwise = otherwise, then
                first = f"({self.outcome(then)})" if _size(then) > 1 else self.outcome(then)
                return (
                    f"{first} if `{self.condition(condition, negated=flip)}`; else {self.outcome(otherwise)}"
                )
            case Kind():
                return _ENDINGS[outcome]
        return f"`{self.place(outcome) if isinstance(outcome, t.Edge) else self.number(outcome)}`"

    def condition(self, condition: t.Condition, *, negated: bool = False, within: str = "") -> str:
        match condition:
            case t.Not(opposite):
                return self.condition(opposite, negated=not negated, within=within)
            case t.Junction(symbol, left, right):
                word = "and" if (symbol == "and") != negated else "or"
                text = f" {word} ".join(
                    self.condition(x, negated=negated, within=word) for x in (left, right)
                )
                return text if within in ("", word) else f"({text})"
            case t.Comparison(symbol, left, right):
                relation = {"<=": ">", "=": "!="}[symbol] if negated else symbol
                return f"{self.number(left)} {relation} {self.number(right)}"
        name, place, equal = condition.name, condition.place, "!=" if negated else "="
        if name in (prelude.SOURCE, prelude.TARGET):
            return f"{self.place(place)} {equal} {'s' if name == prelude.SOURCE else 't'}"
        if isinstance(place, t.Edge) and name != prelude.IN_PATH:
            tail = t.Tail(place) if isinstance(place, t.Arrival) else place.base
            return f"{self.place(place)} {equal} {self.call(name, tail)}"
        return _TESTS[condition.kind][negated].replace("{}", self.call(name, place))

    def number(self, number: t.Number, binding: int = 0) -> str:
        if isinstance(number, t.Value):
            text = self.call(number.name, number.place) if number.place else number.name.label
            return f"({text})" if binding > 2 and not number.place and not text.isidentifier() else text
        if isinstance(number, t.Constant):
            is_plain = number.value >= 0 and (binding < 3 or number.value.denominator == 1)
            return str(number.value) if is_plain or not binding else f"({number.value})"
        symbol, left, right = number.symbol, number.left, number.right
        if number == _TAU:
            return "tau"
        if symbol == "abs":
            return f"|{self.number(left if right == t.ZERO else t.Operation('-', left, right))}|"
        if symbol in ("min", "max"):
            return f"{symbol}({self.number(left)}, {self.number(right)})"
        own = _BINDING[symbol]
        is_tight = symbol == "^" or (symbol == "*" and getattr(left, "symbol", "/") == "/")  # not 1/b x
        first = "" if (left, symbol) == (t.ZERO, "-") else self.number(left, own + is_tight)
        second = self.number(right, own + (symbol in "-/"))
        sign = {"*": " * " if second[0].isdigit() else " ", "+": " + ", "-": " - " if first else "-"}
        text = first + sign.get(symbol, symbol) + second
        return f"({text})" if own < binding else text

    def place(self, place: t.Place) -> str:
        if isinstance(place, t.Here | t.Each):
            return self.here if place == t.HERE else self.edge
        if isinstance(place, t.Chosen):
            return self.call(place.name, place.base)
        if place == t.Head(t.EDGE) and self.edge == "e":
            return "w"
        return f"{type(place).__name__.lower()}({self.place(place.base)})"

    def call(self, name: Name, place: t.Place) -> str:
        arguments = (x if isinstance(x, str) else self.number(x) for x in name.arguments)
        return f"{name.label}({', '.join([self.place(place), *arguments])})"

    def definition(self, name: Name, definition: t.Definition) -> str:
        called = f"`{self.call(name, t.HERE)}`"
        if isinstance(definition, t.Cases):
            steps = {x for x in t.parts(definition.body) if isinstance(x, t.Chosen) and x.base == t.HERE}
            if len(steps) != 1:
                return f"{called} is {self.outcome(definition.body)}."
            body = self.outcome(t.moved(definition.body, dict.fromkeys(steps, t.EDGE)))
            return f"With `e = (v, w)` for `{self.place(*steps)}`, {called} is {body}."
        among = definition.among and f" that attain `{self.call(definition.among, t.HERE)}`"
        if isinstance(definition, t.Choice):
            return f"{called} is any one of the edges out of `v`{among}."
        body, kinds = self.outcome(definition.body), [_ENDINGS.get(x, "a number") for x in definition.kinds]
        if definition.how in ("any", "all") and len(kinds) == 2:
            which = "some" if definition.how == "any" else "each"
            return f"{called} says that {which} edge `e = (v, w)` has {body}."
        end = {"min": "least", "max": "greatest"}.get(definition.how, "first")
        order = f" It is the first of these that occurs: {', '.join(kinds)}." * (len(kinds) > 1)
        return (
            f"Over the edges `e = (v, w)`{among or ''}, {called} is the {end} value of: {body}.{order} "
            f"At `t` it is {_ENDINGS.get(definition.kinds[-1], '0')}."
        )


def _size(outcome: t.Outcome) -> int:
    """How many cases it is printed in."""
    if not isinstance(outcome, t.If) or {outcome.then, outcome.otherwise} == {Kind.TRUE, Kind.FALSE}:
        return 1
    return _size(outcome.then) + _size(outcome.otherwise)
