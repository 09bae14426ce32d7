"""Enclose the best constant of a rule between a value that is refuted and one that is proved."""

from __future__ import annotations

import math
import sys
import time
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, cast

from pbverify.catalogue import find_claims
from pbverify.claims import MEMORY_MB, Claim, Counterexample, Result, Settings
from pbverify.engines.sample import Sample
from pbverify.errors import InputError
from pbverify.model.bias import Biases, BiasSet, as_biases
from pbverify.model.instance import Instance
from pbverify.model.numbers import Number, non_negative
from pbverify.rules.parameters import insist_on_known
from pbverify.runner.case_queue import Context
from pbverify.runner.checking import check_one, open_pool, validate
from pbverify.runner.interrupt import Interrupt
from pbverify.trusted.floats import guarded
from pbverify.trusted.rule import Rule
from pbverify.user.copying import one_thread
from pbverify.user.marks import claim_of
from pbverify.user.rule_claims import rule_claim
from pbverify.user.rule_judge import RuleJudge
from pbverify.wording import any_length

_LARGEST, _SIMPLE = 2**16, 10  # the greatest value that is tried, and denominator that counts as simple
_FINAL = ("proved", "refuted", "error")
_ATTEMPT_SHARE, _ATTEMPT_SECONDS = 1 / 4, 10  # of the whole time, and at least this


@dataclass(frozen=True, repr=False)
class Tightened:
    """Only the values that were tried are spoken of: that others do no better or worse is not proved."""

    refuted_at: Fraction | None
    proved_at: Fraction | None
    counterexample: Counterexample | None
    summary: str
    interrupted: bool = False

    def __repr__(self) -> str:
        return self.summary


def _show(line: str) -> None:
    print(line, file=sys.stderr, flush=True)


@any_length()
def tighten(
    claim: str | Callable[..., Any],
    *,
    biases: Biases | None = None,
    least: str | None = None,
    greatest: str | None = None,
    precision: Number = Fraction(1, 100),
    timeout: float = 120.0,
    seed: int = 0,
    jobs: int | None = None,
    on_progress: Callable[[str], object] | None = _show,
) -> Tightened:
    """The `least` or `greatest` value of a parameter for which a rule is true, or else its least factor.

    It stops after `timeout` seconds, or once a refuted and a proved value are within `precision`.
    """
    validate(None, Settings(), timeout, jobs, None)
    found, *others = [claim_of(claim)] if callable(claim) else find_claims([str(claim)])
    if others:
        raise InputError(f"{claim} has several claims: name one, as in {claim}::{found.name}")
    if not isinstance(judge := found.judge, RuleJudge):
        raise InputError(f"{found.name} is no edge variant, node claim or walk claim, so it has no proofs")
    rule = replace(judge.rule, biases=judge.rule.biases if biases is None else as_biases(biases))
    name = least or greatest or ""
    if (least and greatest) or (not name and rule.factor is None):
        raise InputError(f"name one parameter of {found.name} as the least or the greatest, as in --least P")
    insist_on_known(found.name, rule.defaults, dict.fromkeys(filter(None, [name])))
    if name == "beta" and rule.biases:
        raise InputError(f"beta is tried with B = {{beta}}, but B is pinned to {{{rule.biases}}}")
    if not (gap := non_negative(precision, "the precision")):
        raise InputError("the precision must be above 0")

    search, interrupt, deadline = _Search(name, bool(greatest), gap), Interrupt(), time.monotonic() + timeout
    with interrupt.watching(), ExitStack() as stack:
        # The invariants of each proof are kept there, and are the first that the next attempt checks.
        settings = Settings(seed=seed, out=Path(stack.enter_context(TemporaryDirectory())))
        if pool := open_pool(jobs, None, MEMORY_MB):
            stack.callback(pool.close)
        else:
            stack.enter_context(one_thread)
        context = Context(pool, interrupt, None, None, {})
        while time.monotonic() < deadline and (value := search.next_value()) is not None:
            attempt = rule_claim(
                _pinned(rule, name, value), judge.patience, (*search.examples, *found.examples)
            )
            end = min(deadline, time.monotonic() + max(_ATTEMPT_SHARE * timeout, _ATTEMPT_SECONDS))
            result = _decided(attempt, settings, context, end)
            if interrupt.happened:
                break
            if result.verdict == "error" and value:  # at 0, a division may well fail
                raise InputError(f"with {search.label} = {value}, {result.coverage}")
            search.results[value] = result
            if on_progress:
                said = f"{result.verdict}, {result.coverage}" if result.verdict in _FINAL else "left open"
                on_progress(f"{search.label} = {value}: {said}")
    return replace(search.outcome(rule), interrupted=interrupt.happened)


def _decided(claim: Claim, settings: Settings, context: Context, end: float) -> Result:
    """A glance at known instances, the proof, and the other searches. The proof must not share its time."""
    proof, sample, _, climb = claim.methods
    for methods in ((Sample(cast(Sample, sample).model, 0, known_nodes=8),), (proof,), (sample, climb)):
        result = check_one(replace(claim, methods=methods), None, settings, end - time.monotonic(), context)
        if result.verdict in _FINAL or time.monotonic() > end:
            break
    return result


def _pinned(rule: Rule, name: str, value: Fraction) -> Rule:
    if name == "beta":
        rule = replace(rule, biases=BiasSet([value]))
    return replace(rule, fixed={name: guarded(value)}) if name else replace(rule, factor=value)


class _Search:
    """Chooses each value as if the rule turned at one point only. `name` is empty for the factor."""

    def __init__(self, name: str, greatest: bool, precision: Fraction) -> None:
        self.name, self.label, self.greatest, self.precision = name, name or "factor", greatest, precision
        self.results: dict[Fraction, Result] = {}

    def best(self, verdict: str) -> Fraction | None:
        pick = max if (verdict == "proved") == self.greatest else min
        return pick((x for x, result in self.results.items() if result.verdict == verdict), default=None)

    @property
    def examples(self) -> list[Instance]:
        """The last counterexample, which often refutes a better value than the one that it was found for."""
        found = [x.counterexample for x in self.results.values() if x.verdict == "refuted"]
        return [x.instance for x in found[-1:] if x]

    def next_value(self) -> Fraction | None:
        tried, step, proved = self.results, self.precision, self.best("proved")
        low, high = (proved, self.best("refuted")) if self.greatest else (self.best("refuted"), proved)
        bottom, beyond = low or Fraction(0), step if self.greatest else -step
        if high is None:
            top = max(tried, default=bottom)
            if (higher := max(top + 1, top**2)) <= (1 if self.name == "beta" else _LARGEST):
                return higher
        elif low is None and self.name not in ("", "beta") and 0 not in tried:
            return bottom
        elif high - bottom <= step:  # the exact answer may be a simple fraction that was passed over
            exact = _simplest(bottom, high) if high else high
            return exact if exact not in tried and exact.denominator <= _SIMPLE else None
        elif proved and proved.denominator <= _SIMPLE and high - bottom <= 2 and proved + beyond not in tried:
            return proved + beyond  # if that is refuted, the search is over
        # Values that were left open split the interval. Only its outer parts can still move an end.
        points = sorted({bottom, *(x for x in tried if bottom <= x and (high is None or x <= high))})
        parts = [points[:2]] if high is None else [points[:2], points[-2:]]
        a, b = max(((part[0], part[-1]) for part in parts), key=lambda part: part[1] - part[0])
        return _simplest(a + (b - a) / 5, b - (b - a) / 5) if b - a > step else None

    def outcome(self, rule: Rule) -> Tightened:
        refuted, proved = self.best("refuted"), self.best("proved")
        found = None if refuted is None else self.results[refuted].counterexample
        if found and refuted is not None and self.name:
            values = {**found.instance.parameters, self.name: refuted}
            found = replace(found, instance=replace(found.instance, parameters=values))
        ends = {"refuted": refuted, "proved": proved}
        said = [f"{word} at {x} ({self.results[x].coverage})" for word, x in ends.items() if x is not None]
        said += [f"no value was {word}" for word, x in ends.items() if x is None]
        if (refuted if self.greatest else proved) is None and self.results:
            said += [f"no bound found up to {max(self.results)}"]
        elif refuted is not None and proved is not None and abs(proved - refuted) > self.precision:
            said += ["what lies between them is open"]
        setting = (
            "B = {beta}" if self.name == "beta" else f"B = {{{rule.biases}}}" if rule.biases else "any B"
        )
        opening = f"{rule.name}, {'greatest' if self.greatest else 'least'} {self.label} for {setting}"
        return Tightened(refuted, proved, found, f"{opening}: {'; '.join(said)}.")


def _simplest(low: Fraction, high: Fraction) -> Fraction:
    """The fraction with the least denominator strictly between the two, from their continued fractions."""
    if (whole := math.floor(low)) + 1 < high:
        return Fraction(whole + 1)
    if low == whole:
        return whole + Fraction(1, math.floor(1 / (high - whole)) + 1)
    return whole + 1 / _simplest(1 / (high - whole), 1 / (low - whole))
