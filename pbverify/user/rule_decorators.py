"""`edge_variant`, `node_claim` and `walk_claim`. The engines are imported only for a check."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial
from types import FunctionType
from typing import Any, TypeVar, overload

from pbverify.claims import Claim
from pbverify.errors import InputError
from pbverify.model.bias import Biases, Model, as_biases, as_model
from pbverify.model.instance import Instance
from pbverify.model.numbers import Number, non_negative, shown
from pbverify.notes import collecting, floats_read
from pbverify.trusted.floats import meant
from pbverify.trusted.rule import Function, Recurrence, Rule, plain_function
from pbverify.user import marks
from pbverify.user.decorators import PATIENCE
from pbverify.user.signature import as_examples

F = TypeVar("F", bound=Callable[..., Any])

_ONE_BETA = '`beta` is the same at every node, even with model="variable": the verdict is for a steady bias.'
_HER_OWN = "`beta` is any member of B that the designer goes by. The agent's own bias may be another."
_NO_BIAS = "`bias` is any number from 0 up. For a member of B, name it `beta`."


def edge_variant(
    function: None = None,
    /,
    *,
    factor: Number | Callable[..., Number] | None = None,
    model: Model = "uncertain",
    biases: Biases | None = None,
    patience: float = PATIENCE,
    examples: Any = None,
    using: Iterable[Function] = (),
) -> Callable[[F], F]:
    """Promise that the fee `function(e)` on each edge e motivates at `factor` times alpha/b.

    A fee of `math.inf` blocks its edge. `using` lists lemmas. The other arguments are as for `variant`.
    """
    if function is not None or factor is None:
        raise InputError("a variant needs the factor that it promises, as in @edge_variant(factor=2)")
    with collecting() as notes, floats_read() as floats:
        promised: Any
        if callable(factor):
            promised = plain_function(factor, "the bias set", "the factor")
        else:
            promised = non_negative(factor, "the factor")
            promised = meant(factor, "given as the factor") if isinstance(factor, float) else promised
    return _marker(model, biases, patience, examples, using, notes, tuple(floats), factor=promised)


@overload
def node_claim(function: F, /) -> F: ...
@overload
def node_claim(
    *,
    model: Model = ...,
    biases: Biases | None = ...,
    patience: float = ...,
    examples: Any = ...,
    using: Iterable[Function] = ...,
) -> Callable[[F], F]: ...
def node_claim(
    function: Any = None,
    /,
    *,
    model: Model = "uncertain",
    biases: Biases | None = None,
    patience: float = PATIENCE,
    examples: Any = None,
    using: Iterable[Function] = (),
) -> Any:
    """Conjecture that `function(v)` is True at every node v, for every value of its further parameters.

    `using` lists lemmas. The other arguments are as for `claim`.
    """
    mark = _marker(model, biases, patience, examples, using, [])
    return mark if function is None else mark(function)


def walk_claim(
    agent: Function | None = None,
    /,
    *,
    model: Model = "uncertain",
    biases: Biases | None = None,
    patience: float = PATIENCE,
    examples: Any = None,
    using: Iterable[Function] = (),
) -> Callable[[F], F]:
    """Conjecture that `function(v)` is True at each node of the walk of `agent`, until an `assume` fails.

    `agent(v)` gives the edge that she takes at v, or None if she quits. The options are as for `node_claim`.
    """
    inner = agent.func if isinstance(agent, partial) else agent
    if agent is None or _is_being_decorated(inner):
        raise InputError("walk_claim needs its agent, as in @walk_claim(naive)")
    if not isinstance(inner, Recurrence):
        if not isinstance(inner, FunctionType):
            raise InputError(f"{shown(agent)} is not an agent: give a function, as in @walk_claim(naive)")
        plain_function(inner, "a node")
    return _marker(model, biases, patience, examples, using, [], agent=agent)


def _is_being_decorated(function: object) -> bool:
    """Whether our caller stands bare above the `def` of `function`, whose first line is then the call's."""
    frame, code = sys._getframe(2), getattr(function, "__code__", None)
    is_here = code and code.co_firstlineno == frame.f_lineno and code in frame.f_code.co_consts
    return bool(code and is_here and code.co_name != "<lambda>")


@dataclass(frozen=True)
class RuleMark:
    """Makes the claim of a decorated function. `rule` has the options."""

    rule: Rule
    patience: float
    examples: tuple[Instance, ...]
    notes: tuple[str, ...]
    floats: tuple[str, ...]

    def __call__(self, function: FunctionType) -> Claim:
        from pbverify.user.rule_claims import rule_claim

        lemmas = tuple(map(replace, self.rule.using))  # a copy reads their defaults anew, as after a reload
        rule = replace(self.rule, name=function.__name__, function=function, using=lemmas)
        return replace(rule_claim(rule, self.patience, self.examples), notes=self.notes, floats=self.floats)


def _marker(
    model: Model,
    biases: Biases | None,
    patience: float,
    examples: Any,
    using: Any,
    notes: list[str],
    floats: tuple[str, ...] = (),
    **kind: Any,
) -> Callable[[F], F]:
    with collecting() as more:
        model, pinned = as_model(model), None if biases is None else as_biases(biases)
    seconds, instances = float(non_negative(patience, "patience")), as_examples(examples)
    if not isinstance(using, Iterable):
        raise InputError("using takes a list of lemmas, as in using=[my_lemma]")
    lemmas = tuple(map(_lemma, using))
    agents = [kind.get("agent"), *(lemma.agent for lemma in lemmas)]
    if len({id(agent) for agent in agents if agent is not None}) > 1:
        raise InputError("a claim and its lemmas may follow one agent only")

    def mark(function: F) -> F:
        plain = plain_function(function, "an edge" if "factor" in kind else "a node")
        flat = tuple(dict.fromkeys(x for lemma in lemmas for x in (*lemma.using, lemma)))
        rule = Rule(plain.__name__, plain, model=model, biases=pinned, using=flat, **kind)
        said = (*notes, *more, *_surprises(rule))
        return marks.mark(plain, RuleMark(rule, seconds, instances, said, floats))  # type: ignore[return-value]

    return mark


def _surprises(rule: Rule) -> list[str]:
    """What a parameter means, where she may have taken it for something else."""
    has_beta, is_one_bias = "beta" in rule.parameters, rule.biases is not None and rule.biases.tau == 1
    notes = [_ONE_BETA] * (has_beta and rule.factor is None and rule.model == "variable")
    notes += [_HER_OWN] * (has_beta and rule.factor is not None and not is_one_bias)
    return notes + [_NO_BIAS] * ("bias" in rule.parameters and not has_beta)


def _lemma(function: Any) -> Rule:
    """Its own model and bias set do not count: it is proved under those of the rule that uses it."""
    if isinstance(function, Recurrence):
        return Rule(function.__name__, function)
    mark = marks.mark_of(plain_function(function, "a node"))
    if mark is None:
        return Rule(function.__name__, function)
    if not isinstance(mark, RuleMark) or mark.rule.factor is not None:
        raise InputError(
            f"{function.__name__} is no lemma: give a node claim, a walk claim or a plain function"
        )
    return mark.rule
