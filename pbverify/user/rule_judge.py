"""Judge a rule on one instance, in exact arithmetic and for many ways to break its ties."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from itertools import chain
from typing import Any, Literal

from pbverify.claims import CheckedCodeError, Counterexample, PremiseUnmet
from pbverify.engines.symbolic.subject import Outcome, Overrun
from pbverify.model.bias import Model
from pbverify.model.graph import Node
from pbverify.model.instance import Instance
from pbverify.model.numbers import shown
from pbverify.model.verifiers import analyze_instance, required_reward
from pbverify.rules.recurrence import RuleError
from pbverify.rules.run import Run
from pbverify.rules.statements import EdgeRule, NodeClaim
from pbverify.rules.ties import Ties, many_ties
from pbverify.rules.views import EdgeView, NodeView
from pbverify.user.broken_promise import broken_promise
from pbverify.user.code import UserCode
from pbverify.user.comparisons import explained
from pbverify.user.watchdog import Expired, watchdog

_EDGES_RUN, _FEWEST_WAYS = 160, 2  # a larger graph is run for fewer ways to break its ties


@dataclass(frozen=True)
class RuleJudge:
    """A rule as its claim's judge, and as the `Subject` of a climb, which sees one way to break the ties."""

    rule: EdgeRule | NodeClaim
    code: UserCode
    patience: float

    @property
    def model(self) -> Model:
        return self.rule.model

    @property
    def against(self) -> Literal["bound"] | None:
        return "bound" if isinstance(self.rule, EdgeRule) else None

    def factor(self, instance: Instance) -> Fraction:
        with self.guarded(instance):
            return self.rule.run(instance.graph, instance.biases).factor

    def outcome(self, instance: Instance) -> Outcome:
        with self.guarded(instance):
            run = self.rule.run(instance.graph, instance.biases)
            return run.fees() if self.against else self._failing_node(run) is None

    def __call__(self, instance: Instance) -> Counterexample | None:
        """The counterexample, if the promise fails. The `choices` of `instance` are tried first."""
        plain, met = Instance(instance.graph, instance.biases, self.model), False
        others = many_ties(max(_FEWEST_WAYS, _EDGES_RUN // len(instance.graph.edges)))
        for ties in chain([Ties.as_recorded(instance.choices)] * bool(instance.choices), others):
            with suppress(PremiseUnmet):
                if found := (self._judge_fees if self.against else self._judge_nodes)(plain, ties):
                    return replace(found, instance=replace(found.instance, choices=ties.record))
                met = True
        if not met:
            raise PremiseUnmet
        return None

    @contextmanager
    def guarded(self, instance: Instance, ties: Ties | None = None) -> Iterator[None]:
        """Run the user's code. Whatever goes wrong in it is put down to one of its lines."""
        try:
            with redirect_stdout(sys.stderr), watchdog(self.patience):
                yield
        except (PremiseUnmet, KeyboardInterrupt, MemoryError):
            raise
        except Expired as error:
            limit, line = self.patience, self.code.failing_line(error)
            message = f"{self.rule.name} did not return within its patience of {limit:g} s; it was at {line}"
            raise Overrun(message, instance) from None
        except BaseException as error:
            message = "; that is because ".join(map(self._fault, filter(None, (error, error.__cause__))))
            chosen = replace(instance, choices=ties.record if ties else {})
            raise CheckedCodeError(f"{self.rule.name} makes no sense here: {message}", chosen) from error

    def _judge_fees(self, instance: Instance, ties: Ties) -> Counterexample | None:
        graph, biases = instance.graph, instance.biases
        with self.guarded(instance, ties):
            run = self.rule.run(graph, biases, ties)
            fees = run.fees()
        if required_reward(graph, biases, model=self.model, fees=fees) <= run.reward:
            return None
        analysis = analyze_instance(replace(instance, fees=fees, reward=run.reward))
        lines = broken_promise(self.rule.name, analysis, run.factor, run.bound, False, True)
        return Counterexample(analysis.instance, lines)

    def _judge_nodes(self, instance: Instance, ties: Ties) -> Counterexample | None:
        with self.guarded(instance, ties):
            run = self.rule.run(instance.graph, instance.biases, ties)
            if (failing := self._failing_node(run)) is None:
                return None
            (v,) = failing
            line = self._returning_line(partial(self.rule.function, NodeView(run, v)))
        values = ", ".join(f"{name} = {value}" for name, value in run.values_at(v).items())
        with self.guarded(instance, ties):
            why = explained(self.code, partial(self.rule.function, NodeView(run, v)))
        opening = (
            f"On this graph with B = {{{instance.bias}}}, {self.rule.name} is false at the node {v}: {line}."
        )
        return Counterexample(instance, (opening, *[f"There, {values}."] * bool(values), *why))

    def _failing_node(self, run: Run) -> tuple[Node] | None:
        """The last node at which the claim is false. A failed `assume` excuses its own node only."""
        met = False
        for v in reversed(run.graph.nodes):
            call = partial(self.rule.function, NodeView(run, v))
            try:
                result = call()
            except PremiseUnmet:
                continue
            except AssertionError:
                result = False
            if not isinstance(result, bool):
                raise RuleError(f"the result at {v} is {shown(result)}, not True or False", call)
            if not result:
                return (v,)
            met = True
        if not met:
            raise PremiseUnmet
        return None

    def _fault(self, error: BaseException) -> str:
        again = error.again if isinstance(error, RuleError) else None
        line = self._returning_line(again) if again else self.code.failing_line(error)
        return f"{_in_words(error)}, at {line}"

    def _returning_line(self, call: Callable[[], Any]) -> str:
        def again() -> None:
            with suppress(Exception):
                call()

        return UserCode(call.func).returning_line(again)  # type: ignore[attr-defined]


def _in_words(error: BaseException) -> str:
    if isinstance(error, RuleError):
        return str(error)
    if isinstance(error, ZeroDivisionError):
        return "it divides by zero"
    if isinstance(error, AttributeError) and isinstance(error.obj, NodeView | EdgeView):
        names = ", ".join(name for name in dir(error.obj) if not name.startswith("_"))
        place = "a node" if isinstance(error.obj, NodeView) else "an edge"
        return f"{place} has no `{error.name}`, only {names}"
    return f"{type(error).__name__}: {error}".removesuffix(": ").replace("'Exact'", "'Fraction'")
