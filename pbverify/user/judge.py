"""Judge a user's function on one instance, in exact arithmetic."""

from __future__ import annotations

import sys
import traceback
from collections.abc import Callable, Mapping
from contextlib import redirect_stdout, suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, Literal, TypeVar

from pbverify.algorithms.approx import lower_bound
from pbverify.claims import CheckedCodeError, Counterexample, PremiseUnmet
from pbverify.engines.symbolic.number import Cost
from pbverify.engines.symbolic.subject import Outcome, Overrun
from pbverify.errors import InputError
from pbverify.model.bias import Model
from pbverify.model.graph import exact_fees
from pbverify.model.instance import Instance
from pbverify.model.numbers import non_negative, shown
from pbverify.model.verifiers import analyze_instance, required_reward
from pbverify.user.broken_promise import broken_promise
from pbverify.user.code import UserCode
from pbverify.user.promise import Promise
from pbverify.user.watchdog import Expired, watchdog

T = TypeVar("T")

_OPTIMUM_SECONDS = 10


@dataclass(frozen=True)
class Checked:
    """A decorated function as the engines' `Subject`, and as its claim's judge."""

    code: UserCode
    promise: Promise

    @property
    def model(self) -> Model:
        return self.promise.model

    @property
    def against(self) -> Literal["bound", "optimum"] | None:
        return self.promise.against

    @property
    def name(self) -> str:
        return self.code.function.__name__

    @property
    def statement(self) -> str:
        summary = " ".join((self.code.function.__doc__ or "").strip().split("\n\n")[0].split())
        if self.against is None:
            return summary or f"{self.name}(graph, biases) is true."
        factor = "their factor" if callable(self.promise.factor) else self.promise.factor
        base = "alpha/b" if self.against == "bound" else "the optimum"
        return f"{summary} The fees motivate at {factor} times {base} if the bias is {self.model}.".strip()

    def factor(self, instance: Instance) -> Fraction:
        factor = self.promise.factor
        if not callable(factor):
            return factor
        return self._guarded(instance, lambda: non_negative(factor(instance.biases), "the factor"))

    def outcome(self, instance: Instance) -> Outcome:
        return self._run(instance)[0]

    def __call__(self, instance: Instance) -> Counterexample | None:
        """The counterexample, if the promise fails. The fees and the reward of `instance` are ignored."""
        instance = Instance(instance.graph, instance.biases, self.model)
        outcome, failed_assertion = self._run(instance)
        try:
            again: Outcome | None = self.outcome(instance)
        except PremiseUnmet:
            again = None
        if again != outcome:
            raise self._wrong_result(instance, "two calls on the same input gave different results")
        if isinstance(outcome, Mapping):
            # A function that keeps a cache may hand back numbers from an engine's earlier, traced call.
            fees = {edge: fee.value if isinstance(fee, Cost) else fee for edge, fee in outcome.items()}
            return self._judge_fees(replace(instance, fees=fees))
        if outcome:
            return None
        how = failed_assertion or f"returns False at {self._returning_line(instance)}"
        return Counterexample(instance, (f"On this graph with B = {{{instance.bias}}}, {self.name} {how}.",))

    def _judge_fees(self, design: Instance) -> Counterexample | None:
        graph, biases = design.graph, design.biases
        factor = self.factor(design)
        required = required_reward(graph, biases, model=self.model, fees=design.fees)
        base = lower_bound(graph, biases)
        if required <= factor * base:
            return None
        exact = True
        if self.against == "optimum":
            from pbverify.algorithms.optimum.enclosure import Deadline
            from pbverify.algorithms.optimum.narrowing import enclosures

            for best in enclosures(replace(design, fees={}), Deadline.after(_OPTIMUM_SECONDS)):
                if required <= factor * best.lower:
                    return None
            if required <= factor * best.upper:
                raise PremiseUnmet  # the enclosure decides nothing, so the instance must not count as tested
            base, exact = best.upper, best.lower == best.upper
        analysis = analyze_instance(replace(design, reward=factor * base))
        lines = broken_promise(self.name, analysis, factor, base, self.against == "optimum", exact)
        return Counterexample(analysis.instance, lines)

    def _run(self, instance: Instance) -> tuple[Outcome, str]:
        """The checked result of one call and, if a conjecture's assertion failed, the words for that."""
        result = self._call(instance)
        if isinstance(result, AssertionError) and self.against is None:
            reason = f": {str(result).splitlines()[0]}" if str(result) else ""
            return False, f"fails the assertion at {self.code.failing_line(result)}{reason}"
        if self.against is not None:
            try:
                return exact_fees(instance.graph, result), ""
            except InputError as error:
                raise self._wrong_result(instance, str(error)) from None
        if not isinstance(result, bool):
            advice = "end it with `return True`" if result is None else "return a comparison"
            raise self._wrong_result(instance, f"the result is {shown(result)}, not True or False; {advice}")
        return result, ""

    def _call(self, instance: Instance) -> Any:
        def call() -> object:
            try:
                return self.code.function(instance.graph, instance.biases)
            except AssertionError as error:
                *_, (frame, _) = traceback.walk_tb(error.__traceback__)
                if self.against is None and self.code.owns(frame.f_code):
                    return error
                raise

        return self._guarded(instance, call)

    def _guarded(self, instance: Instance, call: Callable[[], T]) -> T:
        """Run code of the user's. Its prints go to standard error, since a command's output may be JSON."""
        try:
            with redirect_stdout(sys.stderr), watchdog(self.promise.patience):
                return call()
        except (PremiseUnmet, KeyboardInterrupt, MemoryError):
            raise
        except Expired as error:
            limit, line = self.promise.patience, self.code.failing_line(error)
            message = f"{self.name} did not return within its patience of {limit:g} s; it was at {line}"
            raise Overrun(message, instance) from None
        except BaseException as error:
            what = f"{type(error).__name__}: {error}".removesuffix(": ")
            message = f"{self.name} crashed at {self.code.failing_line(error)}: {what}"
            raise CheckedCodeError(message, instance) from error

    def _returning_line(self, instance: Instance) -> str:
        def call() -> None:
            with suppress(PremiseUnmet, CheckedCodeError):
                self._call(instance)

        return self.code.returning_line(call)

    def _wrong_result(self, instance: Instance, problem: str) -> CheckedCodeError:
        message = f"{self.name} returns at {self._returning_line(instance)}, and {problem}"
        return CheckedCodeError(message, instance)
