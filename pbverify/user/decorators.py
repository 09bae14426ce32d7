"""`variant`, `claim` and `assume`: what a user's file needs. The engines are imported only for a check."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from types import FunctionType
from typing import Any, Literal, TypeVar, overload

from pbverify.claims import Claim, PremiseUnmet
from pbverify.errors import InputError
from pbverify.model.bias import Biases, BiasSet, Model, as_biases, as_model
from pbverify.model.instance import Instance
from pbverify.model.numbers import Number, non_negative, shown
from pbverify.user import marks
from pbverify.user.own_examples import as_examples
from pbverify.user.promise import Promise

F = TypeVar("F", bound=Callable[..., Any])

PATIENCE = 5.0


def variant(
    function: None = None,
    /,
    *,
    factor: Number | Callable[[BiasSet], Number] | None = None,
    model: Model = "uncertain",
    biases: Biases | None = None,
    against: Literal["bound", "optimum"] = "bound",
    patience: float = PATIENCE,
    examples: Any = None,
) -> Callable[[F], F]:
    """Promise that the fees which `function(graph, biases)` returns motivate at `factor` times alpha/b.

    With `against="optimum"` the promise is `factor` times the exact optimum, which asks less. `biases` pins
    the bias set. A call that takes more than `patience` seconds of CPU time counts as not returning.
    `examples` are graphs or instances, which are judged first and then searched from.
    """
    if function is not None or factor is None:
        raise InputError("a variant needs the factor that it promises, as in @variant(factor=2)")
    if against not in ("bound", "optimum"):
        raise InputError(f"against is {shown(against)}; it must be 'bound' or 'optimum'")
    promised = factor if callable(factor) else non_negative(factor, "the factor")
    return _marker(Promise(*_common(model, biases, patience), against, promised), examples)


@overload
def claim(function: F, /) -> F: ...
@overload
def claim(
    *, model: Model = ..., biases: Biases | None = ..., patience: float = ..., examples: Any = ...
) -> Callable[[F], F]: ...
def claim(
    function: Any = None,
    /,
    *,
    model: Model = "uncertain",
    biases: Biases | None = None,
    patience: float = PATIENCE,
    examples: Any = None,
) -> Any:
    """Conjecture that `function(graph, biases)` is always True. A failed `assert` in it counts as False.

    `model` is recorded in a counterexample; the other arguments are as for `variant`.
    """
    mark = _marker(Promise(*_common(model, biases, patience)), examples)
    return mark if function is None else mark(function)


def assume(condition: object) -> None:
    """State a premise: the claim says nothing about an instance on which `condition` is false."""
    if not condition:
        raise PremiseUnmet


def _claim(promise: Promise, examples: tuple[Instance, ...], function: FunctionType) -> Claim:
    from pbverify.engines.climb import Climb
    from pbverify.engines.sample import Sample
    from pbverify.engines.symbolic import Symbolic
    from pbverify.user.code import UserCode
    from pbverify.user.judge import Checked

    subject = Checked(UserCode(function), promise)
    return Claim(
        name=function.__name__,
        statement=subject.statement,
        place=subject.code.place,
        methods=(Sample(promise.model), Symbolic(subject), Climb(subject)),
        judge=subject,
        biases=promise.biases,
        origin=subject.code.file,
        examples=examples,
    )


def _common(model: Model, biases: Biases | None, patience: float) -> tuple[Model, BiasSet | None, float]:
    seconds = float(non_negative(patience, "patience"))
    return as_model(model), None if biases is None else as_biases(biases), seconds


def _marker(promise: Promise, examples: Any) -> Callable[[F], F]:
    instances = as_examples(examples)

    def mark(function: F) -> F:
        import inspect

        if not isinstance(function, FunctionType):
            raise InputError(f"{shown(function)} is not a plain function, and options go by keyword")
        try:
            inspect.signature(function, follow_wrapped=False).bind("graph", "biases")
        except TypeError:
            raise InputError(f"{function.__name__} must take two arguments: (graph, biases)") from None
        marks.mark(function, partial(_claim, promise, instances))
        return function

    return mark
