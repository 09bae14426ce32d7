"""Apply a user's variant, of either kind, to a graph of hers."""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from pbverify.algorithms.approx import lower_bound, short_barriers
from pbverify.claims import CheckedCodeError, Claim, PremiseUnmet
from pbverify.errors import InputError
from pbverify.model.bias import Model
from pbverify.model.instance import Instance
from pbverify.notes import note
from pbverify.rules.parameters import complete_values, insist_on_known
from pbverify.user.judge import Checked
from pbverify.user.rule_judge import RuleJudge
from pbverify.user.watchdog import in_thread

T = TypeVar("T")

_MB = 1 << 20
_STACK_BYTES, _BYTES_PER_CALL, _CALLS_PER_NODE = 1024 * _MB, 2048, 5


def only_variant(claims: list[Claim], where: str) -> Claim:
    variants = [c for c in claims if isinstance(c.judge, Checked | RuleJudge) and c.judge.against]
    if not variants:
        raise InputError(f"{where} designs no fees: that takes a @pb.edge_variant or a @pb.variant")
    if len(variants) > 1:
        names = [variant.name for variant in variants]
        raise InputError(
            f"{where} has the variants {', '.join(names)}: choose one, as in {where}::{names[0]}"
        )
    return variants[0]


def applied(
    variant: Claim, given: Instance, model: Model | None, seconds: float, values: Mapping[str, Any]
) -> Instance:
    """`given` with the variant's fees, and the reward that it promises for them.

    The variant's model and biases stand in where the user and the file name none. `values` for its
    parameters override the file's.
    """
    judge = variant.judge
    if not isinstance(judge, Checked | RuleJudge):
        raise InputError(f"{variant.name} is not a user's variant")
    model = model or ("variable" if given.model == "variable" else judge.model)
    names = judge.parameters if isinstance(judge, RuleJudge) else ()
    insist_on_known(variant.name, names, values)
    instance = Instance(given.graph, given.bias or variant.biases, model)
    if names:
        instance = replace(instance, parameters={**given.parameters, **values}).exact()
        instance = replace(
            instance, parameters=complete_values(variant.name, names, instance, "--param {}=1")
        )
    if (model, judge.model) == ("variable", "uncertain"):
        note(f"{variant.name} promises nothing for a variable bias, as its model is uncertain.")
    if variant.biases and variant.biases != instance.biases:
        note(f"{variant.name} promises nothing for these biases, as it pins B = {{{variant.biases}}}.")
    judge = replace(judge, patience=seconds)
    try:
        if isinstance(judge, RuleJudge):
            fees = judge.outcome(instance)
        else:
            fees = _deeply(lambda: judge.outcome(instance), len(instance.graph.nodes), seconds)
        factor = judge.factor(instance)
    except CheckedCodeError as error:
        raise InputError(error.message) from None
    except PremiseUnmet:
        raise InputError(f"{variant.place}: this graph fails an `assume` of {variant.name}") from None
    except TimeoutError:
        raise InputError(f"{variant.place}: {variant.name} did not return in {seconds:g} s") from None
    base = lower_bound(instance.graph, instance.biases)
    if judge.against == "optimum":
        from pbverify.algorithms.optimum import optimum

        best = optimum(instance.graph, instance.biases, model=model, timeout=seconds)
        base = best.upper
        if best.lower != base:
            note("The promised reward may be smaller, as only an upper bound on the optimum was found.")
    charged = short_barriers(fees, factor * base) if isinstance(fees, Mapping) else {}
    return replace(instance, fees=charged, reward=factor * base)


def _deeply(call: Callable[[], T], nodes: int, seconds: float) -> T:
    """Whole-graph code may recurse along a path, so it gets a thread with a stack for that."""
    limit, out = sys.getrecursionlimit(), sys.stdout
    depth = min(limit + _CALLS_PER_NODE * nodes, _STACK_BYTES // _BYTES_PER_CALL)
    usual = threading.stack_size((depth * _BYTES_PER_CALL // _MB + 8) * _MB)
    sys.setrecursionlimit(max(depth, limit))
    result = in_thread(call)
    try:
        return result.result(seconds)
    finally:
        threading.stack_size(usual)
        sys.stdout = out  # which a call that is still running has redirected
        if result.done():
            sys.setrecursionlimit(limit)
