"""Judge a rule on one instance, in exact arithmetic and for many ways to break its ties."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, redirect_stdout, suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from itertools import chain, islice
from typing import Any, Literal

from pbverify.claims import CheckedCodeError, Counterexample, PremiseUnmet
from pbverify.engines.symbolic.subject import Outcome, Overrun
from pbverify.errors import BadDefinition
from pbverify.model.bias import Model
from pbverify.model.graph import Node
from pbverify.model.instance import Instance
from pbverify.model.verifiers import analyze_instance, required_reward
from pbverify.rules.parameters import trial_values
from pbverify.rules.run import Run
from pbverify.rules.ties import Ties, many_ties
from pbverify.rules.views import EdgeView, NodeView
from pbverify.trusted.rule import IllFormed, Rule, RuleError
from pbverify.user.broken_promise import broken_promise
from pbverify.user.code import UserCode, code_of
from pbverify.user.comparisons import explained
from pbverify.user.watchdog import Expired, watchdog

# A larger graph is run for fewer ways to break its ties, and fewer values of the parameters.
_EDGES_RUN, _FEWEST_WAYS, _MOST_VALUES = 160, 2, 8


@dataclass(frozen=True)
class RuleJudge:
    """A rule as its claim's judge, and as the `Subject` of a climb, which sees one way to break the ties."""

    rule: Rule
    code: UserCode
    patience: float

    @property
    def model(self) -> Model:
        return self.rule.model

    @property
    def against(self) -> Literal["bound"] | None:
        return None if self.rule.factor is None else "bound"

    @property
    def parameters(self) -> tuple[str, ...]:
        return self.rule.parameters

    def factor(self, instance: Instance) -> Fraction:
        with self.guarded(instance):
            return Run(self.rule, instance.graph, instance.biases, None, next(self._values(instance))).factor

    def outcome(self, instance: Instance) -> Outcome:
        with self.guarded(instance):
            run = Run(self.rule, instance.graph, instance.biases, None, next(self._values(instance)))
            return run.fees() if self.against else self._failing_node(run) is None

    def __call__(self, instance: Instance) -> Counterexample | None:
        """The counterexample, if the promise fails. The `choices` of `instance` are tried first.

        Parameters that it gives no value are tried at several.
        """
        met, ways = False, max(_FEWEST_WAYS, _EDGES_RUN // len(instance.graph.edges))
        tries = list(islice(self._values(instance), min(ways, _MOST_VALUES)))
        for values in tries:
            plain = Instance(instance.graph, instance.biases, self.model, parameters=values)
            others = many_ties(max(_FEWEST_WAYS, ways // len(tries)))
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
        except IllFormed as error:
            raise bad_definition(error) from None
        except Expired as error:
            limit, line = self.patience, self.code.failing_line(error)
            message = f"{self.rule.name} did not return within its patience of {limit:g} s; it was at {line}"
            raise Overrun(message, instance) from None
        except BaseException as error:
            message = "; that is because ".join(map(self._fault, filter(None, (error, error.__cause__))))
            chosen = replace(instance, choices=ties.record if ties else {})
            raise CheckedCodeError(f"{self.rule.name} makes no sense here: {message}", chosen) from error

    def _values(self, instance: Instance) -> Iterator[Mapping[str, Fraction]]:
        names, given = self.rule.parameters, dict(instance.parameters)
        if "beta" in given and given["beta"] not in instance.biases:
            del given["beta"]
        if given.keys() >= set(names):
            return iter([{name: given[name] for name in names}])
        drawn = trial_values(names, instance.graph, instance.biases)
        return ({name: given.get(name, x) for name, x in values.items()} for values in drawn)

    def _judge_fees(self, instance: Instance, ties: Ties) -> Counterexample | None:
        graph, biases = instance.graph, instance.biases
        with self.guarded(instance, ties):
            run = Run(self.rule, graph, biases, ties, instance.parameters)
            fees = run.fees()
        if required_reward(graph, biases, model=self.model, fees=fees) <= run.reward:
            return None
        analysis = analyze_instance(replace(instance, fees=fees, reward=run.reward))
        lines = broken_promise(self.rule.name, analysis, run.factor, run.bound, False, True)
        return Counterexample(replace(analysis.instance, parameters=instance.parameters), lines)

    def _judge_nodes(self, instance: Instance, ties: Ties) -> Counterexample | None:
        with self.guarded(instance, ties):
            run = Run(self.rule, instance.graph, instance.biases, ties, instance.parameters)
            if (failing := self._failing_node(run)) is None:
                return None
            (v,) = failing
            line = _returning_line(partial(run.function, NodeView(run, v)))
            values = ", ".join(f"{name} = {_shown(value)}" for name, value in run.values_at(v))
            why = explained(self.code, partial(run.function, NodeView(run, v)))
            if self.rule.agent is not None:
                with suppress(Exception):  # what comes after the failure need not make sense
                    list(run.walk())
                instance = replace(instance, walk=tuple(run.tables.walk))
        given = "".join(f", {name} = {value}" for name, value in instance.parameters.items())
        opening = (
            f"On this graph with B = {{{instance.bias}}}{given}, {self.rule.name} is false at the node {v}"
        )
        return Counterexample(instance, (f"{opening}: {line}.", *[f"There, {values}."] * bool(values), *why))

    def _failing_node(self, run: Run) -> tuple[Node] | None:
        met = False
        for v, holds in run.truths():
            if not holds:
                return (v,)
            met = True
        if not met:
            raise PremiseUnmet
        return None

    def _fault(self, error: BaseException) -> str:
        again = error.again if isinstance(error, RuleError) else None
        line = _returning_line(again) if again else None
        return f"{_in_words(error)}, at {line or self.code.failing_line(error)}"


def bad_definition(error: IllFormed) -> BadDefinition:
    """The same message whether a run or the trace finds it."""
    code = code_of(error.function)
    return BadDefinition(f"{code.place if code else 'a rule'}: {error}")


def _returning_line(call: Callable[[], Any]) -> str | None:
    def again() -> None:
        with suppress(Exception):
            call()

    code = code_of(call)
    return code.returning_line(again) if code else None


def _shown(value: Any) -> str:
    return repr(value).strip("<>") if isinstance(value, EdgeView) else str(value)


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
