"""Judge a user's function on one instance, in exact arithmetic."""

from __future__ import annotations

import math
import sys
import traceback
from collections.abc import Callable, Mapping
from contextlib import redirect_stdout, suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, TypeVar

from pbverify.algorithms.approx import lower_bound, toll_rate
from pbverify.claims import CheckedCodeError, Counterexample, PremiseUnmet
from pbverify.engines.inputs import arguments, restricted
from pbverify.engines.symbolic.number import Cost
from pbverify.engines.symbolic.subject import Outcome, Overrun
from pbverify.errors import InputError
from pbverify.model.bias import Model, NotFinite, model_listener
from pbverify.model.graph import exact_fees
from pbverify.model.instance import Instance
from pbverify.model.numbers import non_negative, shown
from pbverify.model.verifiers import analyze_instance, required_reward
from pbverify.notes import note
from pbverify.user.broken_promise import broken_promise, promise_in_words
from pbverify.user.code import UserCode
from pbverify.user.comparisons import explained, margin, recording
from pbverify.user.own_files import is_ours, line_at
from pbverify.user.rounding import close, rescaled, watching_floats
from pbverify.user.signature import Promise
from pbverify.user.watchdog import Expired, watchdog

T = TypeVar("T")

_OPTIMUM_SECONDS = 10


@dataclass(frozen=True, kw_only=True)
class Checked(Promise):
    """A decorated function as the engines' `Subject`, and as its claim's judge."""

    code: UserCode

    @property
    def name(self) -> str:
        return self.code.function.__name__

    @property
    def statement(self) -> str:
        summary = " ".join((self.code.function.__doc__ or "").strip().split("\n\n")[0].split())
        if self.against is None:
            return summary or f"{self.name}(graph, biases) is true."
        base = "alpha/b" if self.against == "bound" else "the optimum"
        return f"{summary} {promise_in_words(self.promised, base, self.model)}".strip()

    def factor(self, instance: Instance) -> Fraction:
        factor = self.promised
        if not callable(factor):
            return factor
        given = (instance.graph, instance.biases) if self.factor_reads_graph else (instance.biases,)
        return self._guarded(instance, lambda: non_negative(factor(*given), "the factor"))

    def outcome(self, instance: Instance) -> Outcome:
        return self._run(instance)[0]

    def margin(self, instance: Instance) -> tuple[Outcome, float]:
        with recording(self.code) as made:
            return self.outcome(instance), margin(made)

    def __call__(self, instance: Instance) -> Counterexample | None:
        """The counterexample, if the promise fails. Of the fees, reward and subgraph only `inputs` count."""
        instance = restricted(replace(instance, model=self.model), self.inputs)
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
            if found := self._judge_fees(replace(instance, fees=fees)):
                self._rule_out_rounding(found.instance)
            return found
        if outcome:
            return None
        self._rule_out_rounding(instance)
        how = failed_assertion or f"returns False at {self._returning_line(instance)}"
        reward = "" if instance.reward is None else f" and the reward {instance.reward}"
        opening = f"On this graph with B = {{{instance.bias}}}{reward}, {self.name} {how}."
        return Counterexample(instance, (opening, *explained(self.code, lambda: self.outcome(instance))))

    def _rule_out_rounding(self, failure: Instance) -> None:
        """Raises PremiseUnmet if rounding may be why it fails."""
        with recording(self.code) as made, watching_floats(self.code) as floats:
            outcome: Outcome = True
            with suppress(PremiseUnmet, CheckedCodeError):
                self.factor(failure)
                outcome = self.outcome(failure)
        made = [] if outcome is True else made  # the source has changed since it was loaded
        floats.weigh(made, failure)
        if floats.line and (floats.close or not all(map(self._clearly_fails, rescaled(failure)))):
            note(
                f"A failure was not counted, as it may rest on the rounding of a float at "
                f"{floats.close or floats.line}. Use exact numbers, such as Fraction(1, 10) for 0.1."
            )
            raise PremiseUnmet("its failure may rest on the rounding of a float")

    def _clearly_fails(self, instance: Instance) -> bool:
        """For a variant, `instance` has the promised reward."""
        with suppress(PremiseUnmet, CheckedCodeError):
            outcome = self.outcome(instance)
            if not isinstance(outcome, Mapping):
                return not outcome
            required = required_reward(instance.graph, instance.biases, model=self.model, fees=outcome)
            return required > (instance.reward or 0) and not close(required, instance.reward)
        return False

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
                return exact_fees(instance.graph, self._with_barriers(instance, result)), ""
            except InputError as error:
                raise self._wrong_result(instance, str(error)) from None
        if not isinstance(result, (bool, getattr(sys.modules.get("numpy"), "bool_", bool))):
            advice = "end it with `return True`" if result is None else "return a comparison"
            raise self._wrong_result(instance, f"the result is {shown(result)}, not True or False; {advice}")
        return bool(result), ""

    def _with_barriers(self, instance: Instance, fees: Any) -> Any:
        """`fees` with one above the promised reward in place of each infinite one."""
        items = fees.items() if isinstance(fees, Mapping) else ()
        if not (blocked := [edge for edge, fee in items if isinstance(fee, float) and fee == math.inf]):
            return fees
        base = lower_bound(instance.graph, instance.biases)
        if self.against == "optimum":  # which is at most the reward of the paper's fees
            base *= 1 + toll_rate(instance.biases, self.model, sharp=False)
        return {**fees, **dict.fromkeys(blocked, self.factor(instance) * base + 1)}

    def _call(self, instance: Instance) -> Any:
        further = arguments(instance, self.inputs)

        def call() -> object:
            try:
                return self.code.function(instance.graph, instance.biases, **further)
            except AssertionError as error:
                *_, (frame, _) = traceback.walk_tb(error.__traceback__)
                if self.against is None and self.code.owns(frame.f_code):
                    return error
                raise

        return self._guarded(instance, call)

    def _guarded(self, instance: Instance, call: Callable[[], T]) -> T:
        """Run code of the user's. Its prints go to standard error, since a command's output may be JSON."""
        token = model_listener.set(self._hear_model)
        try:
            with redirect_stdout(sys.stderr), watchdog(self.patience):
                return call()
        except (PremiseUnmet, KeyboardInterrupt, MemoryError):
            raise
        except Expired as error:
            limit, line = self.patience, self.code.failing_line(error)
            message = f"{self.name} did not return within its patience of {limit:g} s; it was at {line}"
            raise Overrun(message, instance) from None
        except NotFinite as error:
            message = (
                f"{self.name} goes through the members of B = {{{instance.bias}}} at "
                f'{self.code.failing_line(error)}. Pin a finite set, as in biases="1/4,1", or begin with '
                "pb.assume(biases.is_finite)"
            )
            raise CheckedCodeError(message, instance) from error
        except BaseException as error:
            what = f"{type(error).__name__}: {error}".removesuffix(": ")
            message = f"{self.name} crashed at {self.code.failing_line(error)}: {what}"
            raise CheckedCodeError(message, instance) from error
        finally:
            model_listener.reset(token)

    def _hear_model(self, model: Model) -> None:
        helper, caller = sys._getframe(2), sys._getframe(3)
        if model != self.model and self.code.owns(caller.f_code) and not is_ours(caller):
            note(
                f"The claim's model is {self.model}, but {helper.f_code.co_name} was called with the {model} "
                f"model at {line_at(caller.f_code.co_filename, caller.f_lineno)}. Each helper has its own "
                "argument model=."
            )

    def _returning_line(self, instance: Instance) -> str:
        def call() -> None:
            with suppress(PremiseUnmet, CheckedCodeError):
                self._call(instance)

        return self.code.returning_line(call)

    def _wrong_result(self, instance: Instance, problem: str) -> CheckedCodeError:
        message = f"{self.name} returns at {self._returning_line(instance)}, and {problem}"
        return CheckedCodeError(message, instance)
