"""`variant`, `claim` and `assume`: what a user's file needs. The engines are imported only for a check."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from types import FunctionType
from typing import Any, Literal, TypeVar, overload

from pbverify.claims import Claim
from pbverify.errors import InputError
from pbverify.model.bias import Biases, BiasSet, Model, as_biases, as_model
from pbverify.model.instance import Instance
from pbverify.model.numbers import Number, non_negative, shown
from pbverify.notes import collecting
from pbverify.user import marks
from pbverify.user.signature import Promise, as_examples, default_notes, further_inputs, takes

F = TypeVar("F", bound=Callable[..., Any])

PATIENCE = 5.0
_KNOWN_NODES = 110  # a price above 1.2 takes some 50 nodes


def variant(
    function: None = None,
    /,
    *,
    factor: Number | Callable[..., Number] | None = None,
    model: Model = "uncertain",
    biases: Biases | None = None,
    against: Literal["bound", "optimum"] = "bound",
    patience: float = PATIENCE,
    examples: Any = None,
) -> Callable[[F], F]:
    """Promise that the fees which `function(graph, biases)` returns motivate at `factor` times alpha/b.

    `factor` may be a function of `(biases)` or `(graph, biases)`, and a fee of `math.inf` blocks its edge.
    With `against="optimum"` the promise is `factor` times the exact optimum, which asks less. `biases` pins
    the bias set. A call that takes more than `patience` seconds of CPU time counts as not returning.
    `examples` are graphs or instances, which are judged first and then searched from.
    """
    if function is not None or factor is None:
        raise InputError("a variant needs the factor that it promises, as in @variant(factor=2)")
    if against not in ("bound", "optimum"):
        raise InputError(f"against is {shown(against)}; it must be 'bound' or 'optimum'")
    promised = factor if callable(factor) else non_negative(factor, "the factor")
    reads_graph = callable(factor) and not takes(factor, 1)
    if reads_graph and not takes(factor, 2):  # type: ignore[arg-type]
        raise InputError("the factor must be a number, or a function of (biases) or of (graph, biases)")
    with collecting() as notes:
        promise = Promise(*_common(model, biases, patience), against, promised, reads_graph)
    return _marker(promise, examples, notes)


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

    It may also take `reward`, `fees` and `subgraph`, and is then claimed for every value of each.
    `model` is recorded in a counterexample; the other arguments are as for `variant`.
    """
    with collecting() as notes:
        promise = Promise(*_common(model, biases, patience))
    mark = _marker(promise, examples, notes)
    return mark if function is None else mark(function)


def _claim(
    promise: Promise, examples: tuple[Instance, ...], notes: tuple[str, ...], function: FunctionType
) -> Claim:
    from pbverify.engines.climb import Climb
    from pbverify.engines.sample import Sample
    from pbverify.engines.symbolic.exhaustive import Symbolic
    from pbverify.user.code import UserCode
    from pbverify.user.judge import Checked

    subject = Checked(code=UserCode(function), **vars(promise))
    return Claim(
        name=function.__name__,
        statement=subject.statement,
        place=subject.code.place,
        methods=(
            Sample(promise.model, known_nodes=_KNOWN_NODES, long=True),
            Symbolic(subject),
            Climb(subject),
        ),
        judge=subject,
        biases=promise.biases,
        origin=subject.code.file,
        examples=examples,
        notes=notes,
    )


def _common(model: Model, biases: Biases | None, patience: float) -> tuple[Model, BiasSet | None, float]:
    seconds = float(non_negative(patience, "patience"))
    return as_model(model), None if biases is None else as_biases(biases), seconds


def _marker(promise: Promise, examples: Any, notes: list[str]) -> Callable[[F], F]:
    instances = as_examples(examples)

    def mark(function: F) -> F:
        if not isinstance(function, FunctionType):
            raise InputError(f"{shown(function)} is not a plain function, and options go by keyword")
        conjecture = promise.against is None
        full = replace(promise, inputs=further_inputs(function, conjecture=conjecture))
        said = (*notes, *default_notes(function, conjecture=conjecture))
        return marks.mark(function, partial(_claim, full, instances, said))  # type: ignore[return-value]

    return mark
