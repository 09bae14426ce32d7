"""All costs of one shape, region by region.

The solver proposes costs outside every region seen so far. A traced run on them gives the region of all
costs that branch alike, and one query asks whether the promise fails anywhere in it. When the solver has
nothing left to propose, the regions cover all non-negative costs.
"""

from __future__ import annotations

import random
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from pbverify.algorithms.approx import lower_bound
from pbverify.claims import CheckedCodeError, Counterexample, PremiseUnmet
from pbverify.engines.symbolic.extremes import MERGING
from pbverify.engines.symbolic.formulas import Recorder, quitting
from pbverify.engines.symbolic.number import Cost
from pbverify.engines.symbolic.small_graphs import disguised
from pbverify.engines.symbolic.subject import Outcome, Subject, refutation
from pbverify.model.bias import BiasSet
from pbverify.model.graph import Edge, TaskGraph
from pbverify.model.instance import Instance
from pbverify.smt.solver import Session
from pbverify.smt.terms import Formula, Term, and_, not_, real


class Unfollowed(Exception):
    """The function does something that this engine cannot follow exactly. The message says what."""


class Refuted(Exception):
    def __init__(self, counterexample: Counterexample) -> None:
        self.counterexample = counterexample


def regions(subject: Subject, edges: Sequence[Edge], biases: BiasSet, seed: int) -> Iterator[bool]:
    """For each region, whether it meets the premises. If this ends without raising, the claim holds."""
    variables = {edge: f"c{i}" for i, edge in enumerate(edges)}
    session, rng = Session(), random.Random(seed)
    session.add(*(real(name) >= 0 for name in variables.values()))
    names: dict[Hashable, Term] = {}

    def propose(*conditions: Formula) -> Instance | None:
        answer = session.check(*conditions, name="region", model=True)
        if answer.status == "unknown":
            raise Unfollowed("a query that the solver gave up on")
        costs = {edge: answer.reals.get(name, Fraction(0)) for edge, name in variables.items()}
        return Instance(TaskGraph(costs), biases, subject.model) if answer.status == "sat" else None

    while instance := propose():
        _judge(subject, instance)
        _judge(subject, replace(instance, graph=disguised(instance.graph.edges, rng)))
        tape = Recorder(names, subject.code.running_line)
        costs = {e: Cost(cost, real(variables[e]), tape) for e, cost in instance.graph.edges.items()}
        traced = replace(instance, graph=TaskGraph(costs))
        outcome = _follow(subject, tape, traced, _outcome(subject, instance))
        region = and_(*tape.conditions.values())
        session.add(*tape.definitions)
        if isinstance(outcome, Mapping):
            tape.names, tape.definitions = dict(names), []  # what only this query needs goes with it
            reward = subject.factor(instance) * lower_bound(traced.graph, biases)
            failure = quitting(tape, replace(traced, fees=outcome, reward=reward))
            if tape.escape:
                raise Unfollowed(tape.escape)
            if suspect := propose(region, failure, *tape.definitions):
                _judge(subject, suspect)
                raise Unfollowed(
                    "the optimum: the fees miss the factor against alpha/b, which does not decide it"
                    if subject.against == "optimum"
                    else "a function whose plain run is correct where its traced run is not"
                )
        yield outcome is not None
        session.add(not_(region))


def _judge(subject: Subject, instance: Instance) -> None:
    if found := refutation(subject, instance):
        raise Refuted(found)


def _outcome(subject: Subject, instance: Instance) -> Outcome | None:
    try:
        return subject.outcome(instance)
    except PremiseUnmet:
        return None


def _follow(subject: Subject, tape: Recorder, traced: Instance, expected: Outcome | None) -> Outcome | None:
    """The outcome of the traced run, which must be that of the plain run."""
    try:
        with subject.code.overriding(MERGING):
            outcome = _outcome(subject, traced)
    except CheckedCodeError as error:
        raise Unfollowed(tape.escape or f"code that fails on traced costs only: {error.message}") from None
    values = {e: tape.read(fee)[0] for e, fee in outcome.items()} if isinstance(outcome, Mapping) else outcome
    if tape.escape:
        raise Unfollowed(tape.escape)
    if values != expected:
        raise Unfollowed("a function whose traced and plain runs give different results")
    return outcome
