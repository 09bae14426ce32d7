"""The tracer against the run on a claim about an agent, and false claims that the kernel must not prove."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from types import FunctionType
from typing import Any

from pbverify.claims import Claim, Settings
from pbverify.paper.cross_checks.audit import is_proved
from pbverify.paper.cross_checks.constructs import compare_with_run, instances
from pbverify.proof.rule_theorem import theorem_of
from pbverify.proof.search.stored import Hints
from pbverify.trusted.rule import Recurrence, Rule, assume


def try_the_agents(claim: Claim, settings: Settings) -> str | None:
    lemmas = (Rule("unmet", lambda v: assume(False), agent=_greedy), Rule("false", lambda v: v.is_target))
    tried = [
        replace(instance, parameters={"beta": instance.biases.max, "reward": Fraction(reward)})
        for instance in instances()
        for reward in (0, 1, 10**9)
    ]
    compare_with_run(Rule("each form along a walk", _stays_at_home, agent=_greedy, using=lemmas), tried)
    for rule in _false_claims():
        theorem = Hints(range(len(rule.using)), ()).complete(theorem_of(rule))
        if is_proved(replace(theorem, reference=None), claim, settings):
            return f"the kernel proves a false claim, as if {rule.name}"
    return None


@Recurrence
def _spent(v: Any) -> Any:
    return 0 if v.is_source else _spent(v.arrival.tail) + v.arrival.cost


def _greedy(v: Any, beta: Any, reward: Any) -> Any:
    e = v.argmin(lambda e: e.cost, ordered=True)
    assume(e.cost != 2)
    return e if e.cost <= beta * reward else None


def _stays_at_home(v: Any) -> Any:
    """It is false nearly everywhere, which shows the nodes that it speaks of."""
    assume(_spent(v) != 2)
    return v.is_source and not v.quits


def _any_edge(v: Any, unused: int = 0) -> Any:
    return v.argmin(lambda e: 0)


def _false_claims() -> Iterator[Rule]:
    def agree(slip: str, first: Any, second: Any) -> Rule:
        return Rule(slip, lambda v: v.is_target or first(v) == second(v))

    chosen, twin = Recurrence(_any_edge), FunctionType(_any_edge.__code__.replace(co_filename="twin.py"), {})
    yield agree("two uses of a recurrence shared their ties", lambda v: chosen(v, 1), lambda v: chosen(v, 2))
    yield agree("two files shared their ties", _any_edge, lambda v: twin(v, 0))
    yield agree("all ties were ordered", _any_edge, lambda v: v.argmin(lambda e: 0, ordered=True))
    yield agree("two recurrences of one name were one", Recurrence(lambda v: 1), Recurrence(lambda v: 2))
    yield Rule("a list were a condition", lambda v: v.all(lambda e: [e.cost == 0]))
    yield Rule("an agent could not fail", lambda v: True, agent=lambda v: v.argmin(lambda e: 1 / e.cost))
    yield Rule("her walk had no first node", lambda v: _spent(v) > 0, agent=_any_edge)
    at_target = Rule("the same", lambda v: v.is_target)
    yield replace(at_target, name="a lemma needed no proof", using=(at_target,))
    on_walk = Rule("on her walk", lambda v: v.is_source, agent=lambda v: None)
    yield replace(on_walk, name="a lemma about her walk held off it", agent=None, using=(on_walk,))
