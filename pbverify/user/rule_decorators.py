"""`edge_variant` and `node_claim`. The engines are imported only for a check."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from types import FunctionType
from typing import Any, TypeVar, overload

from pbverify.claims import Claim
from pbverify.errors import InputError
from pbverify.model.bias import Biases, BiasSet, Model, as_biases, as_model
from pbverify.model.numbers import Number, non_negative
from pbverify.notes import collecting
from pbverify.rules.floats import meant
from pbverify.rules.recurrence import of_one_argument
from pbverify.rules.statements import EdgeRule, NodeClaim
from pbverify.user import marks
from pbverify.user.decorators import PATIENCE
from pbverify.user.own_examples import as_examples

F = TypeVar("F", bound=Callable[..., Any])


def edge_variant(
    function: None = None,
    /,
    *,
    factor: Number | Callable[[BiasSet], Number] | None = None,
    model: Model = "uncertain",
    biases: Biases | None = None,
    patience: float = PATIENCE,
    examples: Any = None,
) -> Callable[[F], F]:
    """Promise that the fee `function(e)` on each edge e motivates at `factor` times alpha/b.

    A fee of `math.inf` blocks its edge. The other arguments are as for `variant`.
    """
    if function is not None or factor is None:
        raise InputError("a variant needs the factor that it promises, as in @edge_variant(factor=2)")
    with collecting() as notes:
        promised: Any
        if callable(factor):
            promised = of_one_argument(factor, "the bias set", "the factor")
        else:
            promised = non_negative(factor, "the factor")
            promised = meant(factor, "given as the factor") if isinstance(factor, float) else promised
    return _marker(partial(EdgeRule, factor=promised), "an edge", model, biases, patience, examples, notes)


@overload
def node_claim(function: F, /) -> F: ...
@overload
def node_claim(
    *, model: Model = ..., biases: Biases | None = ..., patience: float = ..., examples: Any = ...
) -> Callable[[F], F]: ...
def node_claim(
    function: Any = None,
    /,
    *,
    model: Model = "uncertain",
    biases: Biases | None = None,
    patience: float = PATIENCE,
    examples: Any = None,
) -> Any:
    """Conjecture that `function(v)` is True at every node v. The arguments are as for `claim`."""
    mark = _marker(NodeClaim, "a node", model, biases, patience, examples, [])
    return mark if function is None else mark(function)


def _marker(
    kind: Callable[..., EdgeRule | NodeClaim],
    place: str,
    model: Model,
    biases: Biases | None,
    patience: float,
    examples: Any,
    notes: list[str],
) -> Callable[[F], F]:
    with collecting() as more:
        options = {"model": as_model(model), "biases": None if biases is None else as_biases(biases)}
    seconds, instances = float(non_negative(patience, "patience")), as_examples(examples)

    def make(function: FunctionType) -> Claim:
        from pbverify.user.rule_claims import rule_claim

        return rule_claim(kind(function.__name__, function, **options), seconds, instances, (*notes, *more))

    def mark(function: F) -> F:
        marks.mark(of_one_argument(function, place), make)
        return function

    return mark
