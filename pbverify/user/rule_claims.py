"""A user's rule as a claim: trace it once, and set up the engines."""

from __future__ import annotations

import inspect
import sys
from contextlib import redirect_stdout
from types import FunctionType
from typing import cast

from pbverify.claims import Claim, Method
from pbverify.engines.climb import Climb
from pbverify.engines.rule_bounded import RuleBounded
from pbverify.engines.rule_proof import NotTraced, RuleProof
from pbverify.engines.sample import Sample
from pbverify.errors import InputError
from pbverify.model.instance import Instance
from pbverify.notes import collecting
from pbverify.proof.language import Theorem
from pbverify.proof.tracing.branches import Untraceable
from pbverify.proof.tracing.theorems import theorem_of
from pbverify.proof.tracing.tracer import Circular
from pbverify.rules.statements import EdgeRule, NodeClaim
from pbverify.user.broken_promise import promise_in_words
from pbverify.user.code import UserCode
from pbverify.user.own_files import line_at
from pbverify.user.rule_judge import RuleJudge
from pbverify.user.watchdog import Expired, watchdog

_KNOWN_NODES, _TRACE_SECONDS = 110, 10


def rule_claim(
    rule: EdgeRule | NodeClaim, patience: float, examples: tuple[Instance, ...], notes: tuple[str, ...]
) -> Claim:
    code = UserCode(cast(FunctionType, rule.function))
    judge = RuleJudge(rule, code, patience)
    with collecting() as more:
        traced = _traced(rule, code, max(patience, _TRACE_SECONDS))
    proof: Method
    bounded: Method
    if isinstance(traced, str):
        proof, bounded = (NotTraced(engine, f"cannot follow {traced}") for engine in ("induction", "bounded"))
        more.append(f"No proof was tried, as the trace cannot follow {traced}.")
    else:
        proof, bounded = RuleProof(traced), RuleBounded((traced,))
    return Claim(
        name=rule.name,
        statement=_statement(rule),
        place=code.place,
        methods=(
            proof,
            Sample(rule.model, known_nodes=_KNOWN_NODES),
            bounded,
            Climb(judge, seeds=20, work=2000),
        ),
        judge=judge,
        biases=rule.biases,
        origin=code.file,
        examples=examples,
        notes=(*notes, *more),
    )


def _traced(rule: EdgeRule | NodeClaim, code: UserCode, seconds: float) -> Theorem | str:
    """The rule's theorem, or what cannot be followed and where."""
    factor = rule.factor if isinstance(rule, EdgeRule) else None
    parts = [code, UserCode(factor)] if isinstance(factor, FunctionType) else [code]
    if spot := next(filter(None, (part.blind_spot() for part in parts)), None):
        return spot
    try:
        with redirect_stdout(sys.stderr), watchdog(seconds):
            return theorem_of(rule)
    except Untraceable as refusal:
        own = (line_at(*line) for line in refusal.lines if code.owns_file(line[0]))
        return f"{refusal.what}, at {next(own, code.place)}"
    except Expired as error:
        return f"code that runs for more than {seconds:g} s, at {code.failing_line(error)}"
    except Circular as circle:
        place = UserCode(circle.recurrences[0].__wrapped__).place if circle.recurrences else code.place
        advice = "a value may depend on itself at later nodes only"
        raise InputError(
            f"{place}: the definition is circular: {circle} at the same node; {advice}"
        ) from None


def _statement(rule: EdgeRule | NodeClaim) -> str:
    summary = " ".join((inspect.getdoc(rule.function) or "").split("\n\n")[0].split())
    if isinstance(rule, NodeClaim):
        return summary or f"{rule.name}(v) is true at every node v."
    return f"{summary} {promise_in_words(rule.factor, 'alpha/b', rule.model)}".strip()
