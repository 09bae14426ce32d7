"""Judge a rule on one instance, in exact arithmetic and for many ways to break its ties."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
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
from pbverify.notes import note
from pbverify.rules.exactly import exactly
from pbverify.rules.parameters import values_for
from pbverify.rules.run import Run
from pbverify.rules.ties import Ties, many_ties
from pbverify.rules.views import EdgeView, NodeView
from pbverify.trusted.rule import IllFormed, Rule, RuleError
from pbverify.user.broken_promise import broken_promise
from pbverify.user.code import UserCode, code_of
from pbverify.user.comparisons import explained, recording
from pbverify.user.rounding import close, watching_floats
from pbverify.user.watchdog import Expired, watchdog
from pbverify.wording import assigned

# A larger graph is run for fewer ways to break its ties, and fewer values of the parameters.
_EDGES_RUN, _FEWEST_WAYS, _MOST_VALUES = 160, 2, 8
_PROBED_NODES, _NAMED_NODES = 6, 12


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
            return self._run(instance).factor

    def outcome(self, instance: Instance) -> Outcome:
        return self._outcome(instance, None)

    def _outcome(self, instance: Instance, ties: Ties | None) -> Outcome:
        with self.guarded(instance, ties):
            run = self._run(instance, ties)
            return run.fees() if self.against else self._failing_node(run) is None

    def __call__(self, instance: Instance) -> Counterexample | None:
        """The counterexample, if the promise fails. The `choices` of `instance` are tried first.

        Parameters that it gives no value are tried at several.
        """
        met, ways = False, max(_FEWEST_WAYS, _EDGES_RUN // len(instance.graph.edges))
        tries = list(islice(values_for(self.parameters, instance), min(ways, _MOST_VALUES)))
        for values in tries:
            plain = Instance(instance.graph, instance.biases, self.model, parameters=values)
            others = many_ties(max(_FEWEST_WAYS, ways // len(tries)))
            for ties in chain([Ties.as_recorded(instance.choices)] * bool(instance.choices), others):
                with suppress(PremiseUnmet):
                    if found := (self._judge_fees if self.against else self._judge_nodes)(plain, ties):
                        return self._unless_rounded(found)
                    met = True
        if not met:
            raise PremiseUnmet
        return None

    @contextmanager
    def guarded(self, instance: Instance, ties: Ties | None = None) -> Iterator[None]:
        """Run the user's code. Whatever goes wrong in it is put down to one of its lines."""
        try:
            with redirect_stdout(sys.stderr), watchdog(self.patience), exactly(self.rule):
                yield
        except (PremiseUnmet, KeyboardInterrupt, MemoryError):
            raise
        except IllFormed as error:
            raise self.refusal(error) from None
        except Expired as error:
            limit, line = self.patience, self.code.failing_line(error)
            message = f"{self.rule.name} did not return within its patience of {limit:g} s; it was at {line}"
            raise Overrun(message, instance) from None
        except BaseException as error:
            message = "; that is because ".join(map(self._fault, filter(None, (error, error.__cause__))))
            chosen = replace(instance, choices=ties.record if ties else {})
            raise CheckedCodeError(f"{self.rule.name} makes no sense here: {message}", chosen) from error

    def refusal(self, error: IllFormed) -> BadDefinition:
        """Runs on fixed graphs look for the fault anew, so that each engine reports the same line."""
        from pbverify.families.hard import hard_instances

        with suppress(Expired), redirect_stdout(sys.stderr), watchdog(self.patience):
            try:
                for instance in hard_instances(_PROBED_NODES):
                    with suppress(Exception):
                        run = self._run(replace(instance, bias=self.rule.biases or instance.bias))
                        list(run.fees() if self.against else run.truths())
            except IllFormed as found:
                error = found
        line = error.again and _returning_line(error.again)
        return BadDefinition(f"{line or (code_of(error.function) or self.code).failing_line(error)}: {error}")

    def _run(self, instance: Instance, ties: Ties | None = None) -> Run:
        values = next(values_for(self.parameters, instance))
        return Run(self.rule, instance.graph, instance.biases, ties, values)

    def _unless_rounded(self, found: Counterexample) -> Counterexample:
        """Raises PremiseUnmet if her code makes a number a float, as `math.sqrt` does, and it nearly ties."""
        failure = found.instance
        with watching_floats(self.code) as floats:
            self._outcome(failure, Ties.as_recorded(failure.choices))
        if floats.line:
            with recording(self.code) as made, suppress(PremiseUnmet):
                self._outcome(failure, Ties.as_recorded(failure.choices))
            floats.weigh(made, failure)
            needed = required_reward(failure.graph, failure.biases, model=self.model, fees=failure.fees)
            if floats.close or close(needed, failure.reward):
                note(
                    f"A failure was not counted, as it may rest on the rounding of a float at {floats.line}."
                )
                raise PremiseUnmet("its failure may rest on the rounding of a float")
        return found

    def _judge_fees(self, instance: Instance, ties: Ties) -> Counterexample | None:
        graph, biases = instance.graph, instance.biases
        with self.guarded(instance, ties):
            run = self._run(instance, ties)
            fees = run.fees()
        if required_reward(graph, biases, model=self.model, fees=fees) <= run.reward:
            return None
        analysis = analyze_instance(replace(instance, fees=fees, reward=run.reward))
        name = f"With {assigned(instance.parameters)}, " * bool(instance.parameters) + self.rule.name
        lines = broken_promise(name, analysis, run.factor, run.bound, False, True)
        return Counterexample(replace(instance, fees=fees, reward=run.reward, choices=ties.record), lines)

    def _judge_nodes(self, instance: Instance, ties: Ties) -> Counterexample | None:
        with self.guarded(instance, ties):
            run = self._run(instance, ties)
            if (failing := self._failing_node(run)) is None:
                return None
            (v,) = failing
            line = _returning_line(partial(run.function, NodeView(run, v)))
            values = ", ".join(f"{name} = {_shown(value)}" for name, value in run.values_at(v))
            walked = [] if self.rule.agent is None else [_walk_in_words(run)]
            instance = replace(instance, choices=ties.record, walk=tuple(run.tables.walk) if walked else None)
            run.sites.clear()  # the explanation runs a copy of her code, whose ties must get the same names
            why = explained(self.code, partial(run.function, NodeView(run, v)))
        given = f", {assigned(instance.parameters)}" * bool(instance.parameters)
        opening = (
            f"On this graph with B = {{{instance.bias}}}{given}, {self.rule.name} is false at the node {v}"
        )
        there = [f"There, {values}."] * bool(values)
        return Counterexample(instance, (f"{opening}: {line}.", *there, *why, *walked))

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


def _walk_in_words(run: Run) -> str:
    ending = "; from there her agent is not defined"
    with suppress(Exception):  # what comes after the failure need not make sense
        ending = "" if [*run.walk()][-1] == run.graph.target else ", and there she quits"
    nodes = list(map(str, run.tables.walk))
    nodes = nodes if len(nodes) <= _NAMED_NODES else [*nodes[:3], "...", *nodes[-3:]]
    return f"Her walk is {' -> '.join(nodes)}{ending}."


def _returning_line(call: Callable[[], Any]) -> str | None:
    def again() -> None:
        with suppress(Exception, IllFormed):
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
