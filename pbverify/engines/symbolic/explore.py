"""All inputs of one shape, region by region.

The solver proposes numbers outside every region seen so far. A traced run on them gives the region of all
numbers that branch alike, and one query asks whether the promise fails anywhere in it. When the solver has
nothing left to propose, the regions cover them all.
"""

from __future__ import annotations

import random
from collections.abc import Hashable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from pbverify.algorithms.approx import lower_bound
from pbverify.claims import CheckedCodeError, Counterexample, PremiseUnmet
from pbverify.engines.inputs import inputs_of, numbers
from pbverify.engines.shrink import renamed
from pbverify.engines.symbolic.extremes import MERGING
from pbverify.engines.symbolic.formulas import FormulaTape, quitting
from pbverify.engines.symbolic.quotient import Quotient
from pbverify.engines.symbolic.shape_variables import Unknowns
from pbverify.engines.symbolic.subject import Outcome, Subject, refutation
from pbverify.model.bias import BiasSet
from pbverify.model.instance import Instance
from pbverify.smt.regions import Space
from pbverify.trusted.solver import Answer
from pbverify.trusted.terms import Formula, and_, eq, real

_DESIGN = ("fees", "reward")


class Unfollowed(Exception):
    """The function does something that this engine cannot follow exactly. The message says what."""


class ReadsMembers(Exception):
    """The function reads more of the bias set than its ends."""


class Refuted(Exception):
    def __init__(self, counterexample: Counterexample) -> None:
        self.counterexample = counterexample


def regions(subject: Subject, unknowns: Unknowns, space: Space, seed: int) -> Iterator[bool]:
    """For each region, whether it meets the premises. If this ends without raising, the claim holds."""
    rng, seen = random.Random(seed), set[Hashable]()
    names: dict[Hashable, Quotient] = {}
    space.add(*unknowns.ranges())
    quitters = _quitters(unknowns, names) if subject.against else None
    while instance := _proposed(unknowns, space.outside()):
        expected = _run(subject, instance)
        if expected[0] is False:
            _judge(subject, instance)
            raise Unfollowed("a failure that the judge does not confirm")
        _judge(subject, disguised(instance, rng))
        tape = FormulaTape(names, subject.code.running_line)
        traced = unknowns.traced(instance, tape)
        outcome, factor = _follow(subject, tape, traced, expected)
        if (key := frozenset(tape.conditions)) in seen:  # the proposal was rounded
            raise Unfollowed("a branch that the solver reaches with irrational numbers only")
        seen.add(key)
        region = and_(*tape.conditions.values())
        space.add(*tape.definitions)
        if isinstance(outcome, Mapping):
            if quitters:
                quitters.add(*tape.definitions)
            tape.names, tape.definitions = dict(names), []  # what only this query needs goes with it
            reward = factor * lower_bound(traced.graph, traced.biases)
            design = replace(traced, fees=outcome, reward=reward)
            failure = _fixing(tape, design) if quitters else quitting(tape, design, unknowns.members(traced))
            if tape.escape:
                raise Unfollowed(tape.escape)
            if suspect := _proposed(unknowns, (quitters or space).find(region, failure, *tape.definitions)):
                _judge(subject, suspect)
                raise Unfollowed(
                    "the optimum: the fees miss the factor against alpha/b, which does not decide it"
                    if subject.against == "optimum"
                    else "a function whose plain run is correct where its traced run is not"
                )
        yield outcome is not None
        space.exclude(region)


def calls_a_solver(subject: Subject, instances: Iterable[Instance]) -> bool:
    """Whether the code asks for an exact optimum or price on any of `instances`."""
    for instance in instances:
        tape = FormulaTape({}, str)
        with suppress(PremiseUnmet, CheckedCodeError), subject.code.overriding(MERGING):
            subject.outcome(Unknowns(instance, inputs_of(subject), instance.biases).traced(instance, tape))
        if tape.called_a_solver:
            return True
    return False


def _quitters(unknowns: Unknowns, names: dict[Hashable, Quotient]) -> Space | None:
    """The costs, fees and rewards at which she quits, if that is linear. It serves all regions of a shape."""
    if not isinstance(unknowns.biases, BiasSet) or not unknowns.biases.is_finite:
        return None
    free, tape, space = replace(unknowns, inputs=_DESIGN), FormulaTape(names, str), Space()
    design = free.traced(unknowns.plain({}), tape)
    space.add(*free.ranges(), quitting(tape, design, free.members(design)))
    space.add(*tape.definitions)
    return space


def _fixing(tape: FormulaTape, design: Instance) -> Formula:
    """The fees and the reward of `_quitters` are those of `design`."""
    forms = (tape.read(number)[1] for number in numbers(design, _DESIGN).values())
    return and_(*(eq((form - Quotient(real(f"x{i}"))).top, 0) for i, form in enumerate(forms)))


def _proposed(unknowns: Unknowns, answer: Answer) -> Instance | None:
    if answer.status == "unknown":
        raise Unfollowed("a query that the solver gave up on")
    return unknowns.plain(answer.reals) if answer.status == "sat" else None


def _judge(subject: Subject, instance: Instance) -> None:
    if found := refutation(subject, instance):
        raise Refuted(found)


def _run(subject: Subject, instance: Instance) -> tuple[Outcome | None, Fraction]:
    """The outcome, which is None where the premises fail, and a variant's factor."""
    try:
        outcome = subject.outcome(instance)
        return outcome, subject.factor(instance) if isinstance(outcome, Mapping) else Fraction(1)
    except PremiseUnmet:
        return None, Fraction(1)


def _follow(
    subject: Subject, tape: FormulaTape, traced: Instance, expected: tuple[Outcome | None, Fraction]
) -> tuple[Outcome | None, Fraction]:
    """The result of the traced run, which must be that of the plain run."""
    try:
        with subject.code.overriding(MERGING):
            outcome, factor = _run(subject, traced)
    except CheckedCodeError as error:
        if tape.read_members:
            raise ReadsMembers from None
        raise Unfollowed(tape.escape or f"code that fails on traced costs only: {error.message}") from None
    values = {e: tape.read(fee)[0] for e, fee in outcome.items()} if isinstance(outcome, Mapping) else outcome
    if tape.read_members:
        raise ReadsMembers
    if tape.escape:
        raise Unfollowed(tape.escape)
    if (values, tape.read(factor)[0]) != expected:
        raise Unfollowed("a function whose traced and plain runs give different results")
    return outcome, factor


def disguised(instance: Instance, rng: random.Random) -> Instance:
    """The same instance with other names for its inner nodes, and its edges in another order."""
    nodes, edges = instance.graph.nodes, list(instance.graph.edges)
    names = [nodes[0], *rng.sample(nodes[1:-1], len(nodes) - 2), nodes[-1]]
    return renamed(instance, dict(zip(nodes, names, strict=True)), rng.sample(edges, len(edges)))
