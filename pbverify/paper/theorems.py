"""How a theorem of the paper is written down, and the parts that several of them share."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from pbverify.model.bias import Model
from pbverify.proof.grid import grid
from pbverify.proof.theorem import GridPoint, Theorem
from pbverify.trusted.constraints import Constraint, EachNode, Fact, Given, Lemma, OrderFact, premise
from pbverify.trusted.definitions import ANY_FEES, CHEAPEST_WITH_FEES, COSTS, KB, Agent, paid
from pbverify.trusted.places import Arc
from pbverify.trusted.terms import Formula, Real, and_

Steps = Iterator[Constraint | OrderFact | Fact | Lemma]

WITH_ANY_FEES = (*COSTS, *ANY_FEES, *CHEAPEST_WITH_FEES)
ANY_CONFIGURATION = premise(
    "`beta(v)` is any member of B at each node v, so `b <= beta(v) <= 1`.",
    EachNode(lambda v: and_(v.k >= 1, v.k <= KB)),
)
_GRID = grid()


def theorem(
    name: str, model: Model, biases: tuple[Constraint, ...], grid: tuple[GridPoint, ...] = _GRID, **more: Any
) -> Callable[[Callable[[], Steps]], Theorem]:
    """Make a `Theorem` of a function that yields its constraints, order facts and lemmas, the goal last."""

    def collect(function: Callable[[], Steps]) -> Theorem:
        steps = list(function())
        constraints = tuple(step for step in steps if isinstance(step, Constraint))
        facts = tuple(step for step in steps if isinstance(step, OrderFact | Fact))
        *invariants, goal = (step for step in steps if isinstance(step, Lemma))
        return Theorem(name, model, biases, constraints, goal, grid, tuple(invariants), facts, **more)

    return collect


def never_quits(agent: Agent) -> Lemma:
    return Lemma("motivated", "she goes on at every node she can reach", agent.decides_at, agent.goes_on)


def given(statement: str, *conditions: Formula) -> tuple[Constraint, ...]:
    """A premise on the biases alone."""
    return premise(statement, Given(and_(*conditions)))


def on_paid(statement: str, gap: Callable[[Arc], Real]) -> OrderFact:
    """What is paid on an edge keeps its sign if it is multiplied by a `gap` that is at least 0."""
    return OrderFact(statement, gap, lambda e: [paid(e)])
