"""A rule as the user's Python gives it, and what its run and its trace have in common."""

from __future__ import annotations

import inspect
import math
import sys
import traceback
from collections.abc import Callable, Hashable, Iterator, Mapping
from contextvars import ContextVar
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property, lru_cache, partial
from itertools import islice
from types import CodeType, FunctionType
from typing import Any

from pbverify.errors import InputError, PremiseUnmet
from pbverify.model.bias import BiasSet, Model
from pbverify.model.numbers import Traced, shown
from pbverify.trusted.floats import guarded, meant

Function = Callable[..., Any]
NO_DEFAULT = inspect.Parameter.empty
_STANDS_FOR_BUILTINS = ("pbverify.trusted.unknowns", "pbverify.rules.exactly")

OFF_WALK = (
    "flows both ways: `arrival`, `quits` and what reads them have values along her walk only, "
    "so they cannot be read at a later node"
)
NO_WALK = "reads `arrival` or `quits`, which only a walk_claim has"
ELSEWHERE = "gives an edge of another node; it must give an edge out of the node that it is asked at"

in_rule: ContextVar[bool] = ContextVar("in a rule", default=False)


class RuleError(Exception):
    """A rule makes no sense here. If it returned something wrong, `again` repeats that call."""

    def __init__(self, message: str, again: Callable[[], object] | None = None) -> None:
        super().__init__(message)
        self.again = again


class IllFormed(BaseException):
    """`function` is no definition on any graph. No handler of the user's is meant to catch this."""

    def __init__(self, message: str, function: Function, again: Callable[[], object] | None = None) -> None:
        super().__init__(message)
        self.function, self.again = function, again


def circular(names: list[str], function: Function) -> IllFormed:
    advice = "a value may depend on itself at other nodes only"
    return IllFormed(
        f"the definition is circular: {' needs '.join(names)} at the same node; {advice}", function
    )


class NodeLike:
    """A node as a rule sees it, in a run or in a trace."""

    __slots__ = ()

    def _value(self, recurrence: Recurrence, arguments: Mapping[str, Any]) -> Any:
        raise NotImplementedError


class Recurrence:
    """A function of a node that is worked out once at each node, for each value of its parameters.

    `homes` has the file and the qualified name of its `def`, and of each wrapper that she put around it.
    """

    def __init__(self, function: Any, *written: CodeType) -> None:
        self.__wrapped__, self.__name__, self.__doc__ = function, function.__name__, function.__doc__
        codes = (function.__code__, getattr(inspect.unwrap(function), "__code__", None), *written)
        self.homes = tuple((code.co_filename, f"{code.co_qualname}.") for code in codes if code)
        self.__further__ = further(function)

    def __call__(self, node: Any, /, *given: Any, **named: Any) -> Any:
        if not isinstance(node, NodeLike):
            raise RuleError(f"{self.__name__} takes a node first, such as v or e.head")
        defaults = self.__further__
        arguments = defaults | dict(zip(defaults, given, strict=False))
        missing = any(x is NO_DEFAULT for x in (arguments | named).values())
        if missing or len(given) > len(defaults) or not named.keys() <= set([*defaults][len(given) :]):
            raise RuleError(f"{self.__name__} takes {', '.join(['a node', *defaults])}")
        return node._value(
            self, {key: self._plain(x, defaults[key]) for key, x in (arguments | named).items()}
        )

    def __bool__(self) -> bool:
        raise RuleError(f"{self.__name__} is used as a condition, but it is not called at a node")

    def _plain(self, argument: Any, default: Any) -> Any:
        """An argument must not be able to carry a node or an edge in."""
        if isinstance(argument, float) and math.isfinite(argument):
            argument = meant(argument, f"given to {self.__name__}")
        closed = isinstance(argument, FunctionType) and not (
            argument.__closure__ or argument.__defaults__ or argument.__kwdefaults__
        )
        if closed or argument is default or isinstance(argument, int | float | Fraction | Recurrence | None):
            return guarded(argument)
        raise RuleError(f"{self.__name__} is given {type(argument).__name__} where it takes a number")


def recurrence(function: Function, /) -> Function:
    """Define a number, a truth value, an edge or None at each node `v`.

    It may use its values at later nodes or, along a walk, at earlier ones. Further parameters are numbers
    that are the same at every node. It need only have a value where it is used.
    """
    return Recurrence(plain_function(function, "a node"), *_being_decorated())


def _being_decorated() -> Iterator[CodeType]:
    """Each `def` at whose decorators some caller stands. A wrapper may hide it from us."""
    for frame, line in traceback.walk_stack(sys._getframe()):
        for code in (x for x in frame.f_code.co_consts if isinstance(x, CodeType) and x.co_name[0] != "<"):
            if code.co_firstlineno <= line <= max(last or 0 for *_, last in code.co_lines()):
                yield code


def assume(condition: object) -> None:
    """State a premise: the claim says nothing about an instance on which `condition` is false."""
    always_true = callable(condition) or isinstance(condition, Iterator)
    if not (as_truth(condition, "assume") if always_true or in_rule.get() else condition):
        raise PremiseUnmet


@dataclass(frozen=True, eq=False)
class Rule:
    """`function(v)` is true at every node, or at each node of the walk of `agent`.

    With a `factor`, the fees `function(e)` motivate at that many times alpha/b. `biases` pins B, `fixed` pins
    parameters, and `using` has lemmas.
    """

    name: str
    function: Function
    factor: Fraction | Function | None = None
    model: Model = "uncertain"
    biases: BiasSet | None = None
    agent: Function | None = None
    using: tuple[Rule, ...] = ()
    fixed: Mapping[str, Any] = field(default_factory=dict)

    @cached_property
    def _declared(self) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for function in (self.function, self.agent, self.factor):
            for name, default in further(function).items() if callable(function) else ():
                found.setdefault(name, default)
        return found

    @cached_property
    def defaults(self) -> dict[str, Any]:
        """Each parameter's name, with its value if it has one. The first function that has it decides."""
        return self._declared | dict(self.fixed)

    @property
    def parameters(self) -> tuple[str, ...]:
        """Those that the claim is made for every value of."""
        return tuple(name for name, default in self.defaults.items() if default is NO_DEFAULT)

    def filled(self, function: Function, values: Mapping[str, Any]) -> Callable[[Any], Any]:
        """`function` of its first argument alone, where the parameters have these `values`."""
        own = further(function).items()
        given = {name: x for name, default in own if (x := self._value(name, default, values)) is not default}
        return partial(function, **given) if given else function

    def promise(self, values: Mapping[str, Any]) -> Callable[[Any], Any]:
        """The factor as a function of the bias set, its first argument unless that is a parameter."""
        if not callable(factor := self.factor):
            return lambda biases: factor
        first, filled = next(iter(inspect.signature(factor).parameters.values())), self.filled(factor, values)
        if first.name == "biases" or (first.default is NO_DEFAULT and first.name not in self.defaults):
            return filled
        value = self._value(first.name, first.default, values)
        return lambda biases: filled(value)

    def _value(self, name: str, default: Any, values: Mapping[str, Any]) -> Any:
        """A default gives way only to `fixed`, and only if it equals the one that decides."""
        gives_way = name in self.fixed and default == self._declared.get(name, default)
        known = {**self.defaults, **values, **self.fixed}
        value = known[name] if default is NO_DEFAULT or gives_way else default
        is_float = isinstance(value, float) and math.isfinite(value)
        return guarded(meant(value, f"given as {name}") if is_float else value)


def name_of(function: Function) -> str:
    return name_of(function.func) if isinstance(function, partial) else function.__name__


def further(function: Function) -> dict[str, Any]:
    """The parameters of `function` after its first, with their defaults. A reload changes them in place."""
    is_recurrence = isinstance(getattr(function, "func", function), Recurrence)  # it may be in a `partial`
    _, *rest = inspect.signature(function, follow_wrapped=is_recurrence).parameters.values()
    return {x.name: x.default for x in rest if x.kind in (x.POSITIONAL_OR_KEYWORD, x.KEYWORD_ONLY)}


def plain_function(function: object, first: str, name: str = "") -> FunctionType:
    if not isinstance(function, FunctionType):
        raise InputError(f"{shown(function)} is not a plain function, and options go by keyword")
    try:
        inspect.signature(function, follow_wrapped=False).bind(first, **further(function))
    except (TypeError, ValueError):
        raise InputError(f"{name or function.__name__} must take {first} as its first argument") from None
    return function


def as_value(value: Any, what: str, again: Callable[[], object] | None = None) -> Any:
    """A truth value, a rational or an infinity."""
    if type(value) in (bool, Fraction) or isinstance(value, Traced):
        return value
    if isinstance(value, int | Fraction):
        return Fraction(value)
    if isinstance(value, float) and not math.isnan(value):
        return value if math.isinf(value) else meant(value, "that a rule returns")
    said = "nan" if isinstance(value, float) else "None" if value is None else f"a {type(value).__name__}"
    raise RuleError(f"{what} is {said}, which is neither a number nor a truth value", again)


def as_number(value: Any, what: str) -> Any:
    value = as_value(value, f"a value under `{what}`")
    return Fraction(value) if isinstance(value, bool) else value


def as_truth(value: Any, what: str) -> bool:
    return bool(as_value(value, f"the condition of `{what}`"))


def call_site(kind: str, running: tuple[Recurrence, Hashable] | None) -> tuple[Hashable, str]:
    """What tells the `argmin` or `argmax` that asks from any other, and a name for it.

    Each in the source breaks its own ties. In a recurrence it does so anew for each set of arguments.
    """
    caller = sys._getframe(2)
    while caller.f_back and caller.f_globals.get("__name__") in _STANDS_FOR_BUILTINS:
        caller = caller.f_back
    code, position = caller.f_code, _position(caller.f_code, caller.f_lasti)
    homes = running[0].homes if running else ()
    inside = any(code.co_filename == file and f"{code.co_qualname}.".startswith(name) for file, name in homes)
    name = f"{kind} in {code.co_name} at {position[1]}:{position[3] or position[2]}"  # as saved files have it
    return (id(code), position, kind, running if inside else None), name


@lru_cache(maxsize=1024)
def _position(code: CodeType, instruction: int) -> tuple[int | None, ...]:
    line, last_line, column, last_column = next(islice(code.co_positions(), instruction // 2, None))
    return line, last_line, instruction if column is None else column, last_column


def numbered(name: str, key: Hashable, names: dict[Hashable, str]) -> str:
    """The name of `key` in `names`. A new key gets `name`, with a number if another has that."""
    if key not in names:
        offers = (name, *(f"{name}_{number}" for number in range(2, len(names) + 2)))
        names[key] = next(offer for offer in offers if offer not in names.values())
    return names[key]
