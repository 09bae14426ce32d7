"""Try a rule on the user's own graph."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any

from pbverify.claims import CheckedCodeError, PremiseUnmet
from pbverify.errors import InputError
from pbverify.model.bias import Biases, as_biases
from pbverify.model.instance import Instance
from pbverify.rules.parameters import complete_values, insist_on_known
from pbverify.rules.run import Run
from pbverify.rules.views import EdgeView, NodeView
from pbverify.trusted.floats import guarded
from pbverify.trusted.rule import Function, Recurrence, Rule, name_of, plain_function
from pbverify.user.code import code_of
from pbverify.user.marks import mark_of
from pbverify.user.rule_decorators import RuleMark
from pbverify.user.rule_judge import RuleJudge


def evaluate(rule: Function, graph: Any, biases: Biases, **parameters: Any) -> Any:
    """A recurrence's value at each node where it has one, an edge variant's fees, or an agent's walk.

    A node or walk claim gives its truth at each node that it speaks of. `beta` may be left out if there is
    one bias. Ties are broken in one fixed way.
    """
    made = _as_rule(rule)
    insist_on_known(made.name, made.defaults, parameters)
    functions = {name: x for name, x in parameters.items() if callable(x)}  # as an agent for a recurrence
    numbers = {name: x for name, x in parameters.items() if name not in functions}
    instance = Instance(graph, as_biases(biases), parameters=numbers).exact()
    made = replace(made, fixed=functions | {name: guarded(x) for name, x in instance.parameters.items()})
    values = complete_values(made.name, made.parameters, instance, "{}=1")
    if (code := code_of(rule)) is None:
        raise InputError(f"{made.name} is not a rule")
    try:
        with RuleJudge(made, code, math.inf).guarded(instance):
            run = Run(made, instance.graph, instance.biases, None, values)
            if made.factor is not None:
                fees = {edge: math.inf if x is run.barrier else _plain(x) for edge, x in run.fees().items()}
                return dict.fromkeys(run.cost, Fraction(0)) | fees
            if made.agent is rule:
                return list(run.walk())
            found = _values(run) if isinstance(rule, Recurrence) else dict(run.truths())
            return {v: found[v] for v in instance.graph.nodes if v in found}
    except CheckedCodeError as error:
        raise InputError(error.message) from None
    except PremiseUnmet:
        raise InputError(f"{code.place}: this graph fails an `assume` of {made.name}") from None


def _as_rule(function: Function) -> Rule:
    if isinstance(function, Recurrence):
        return Rule(function.__name__, function)
    mark = mark_of(plain_function(getattr(function, "func", function), "a node"))  # it may be a `partial`
    if mark and not isinstance(mark, RuleMark):
        raise InputError(f"{function.__name__} takes a whole graph, so call it as it is")
    return mark.rule if mark else Rule(name_of(function), function, agent=function)


def _values(run: Run) -> dict[Any, Any]:
    found = {}
    for v in run.graph.nodes:
        with suppress(Exception):
            found[v] = _plain(run.function(NodeView(run, v)))
    return found or run.function(NodeView(run, run.graph.source))  # which then says why there is none


def _plain(value: Any) -> Any:
    if isinstance(value, EdgeView):
        return value._tail, value._head
    return Fraction(value) if isinstance(value, Fraction) else value
