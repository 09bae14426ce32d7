"""What is known about an optimum so far, and the time left to learn more."""

from __future__ import annotations

import time
from dataclasses import dataclass, replace
from fractions import Fraction

from pbverify.errors import InputError
from pbverify.model.graph import Edge, Pictured
from pbverify.model.instance import Instance
from pbverify.model.numbers import shown
from pbverify.model.verifiers import required_reward


@dataclass(frozen=True)
class Optimum(Pictured):
    """The infimum of the rewards that admit motivating fees lies between `lower` and `upper`.

    `instance` has fees and the least reward at which they motivate: `upper`, or at most a millionth more.
    `attained` says whether the infimum itself admits fees, and is None if the search ended before it knew.
    """

    lower: Fraction
    upper: Fraction
    attained: bool | None
    instance: Instance


@dataclass(frozen=True)
class Goal:
    """Fees that motivate at `reward` or, if `strict`, at less."""

    reward: Fraction
    strict: bool

    def met_by(self, best: Optimum) -> bool:
        return best.upper < self.reward or (not self.strict and reward_of(best.instance) <= self.reward)


def charged(problem: Instance, fees: dict[Edge, Fraction]) -> Instance:
    """`problem` with `fees` and the reward that the reference verifier asks for them."""
    reward = required_reward(problem.graph, problem.biases, model=problem.model, fees=fees)
    return replace(problem, fees={edge: fee for edge, fee in fees.items() if fee}, reward=reward)


def reward_of(instance: Instance) -> Fraction:
    if instance.reward is None:
        raise ValueError("the design has no reward")
    return instance.reward


def offered(best: Optimum, instance: Instance, limit: Fraction | None = None) -> Optimum:
    """`best` after seeing the verified `instance`, whose fees can be tuned to approach the reward `limit`."""
    upper = min(best.upper, reward_of(instance) if limit is None else limit)
    return _settled(replace(best, upper=upper, instance=min(best.instance, instance, key=reward_of)))


def raised(best: Optimum, bound: Fraction, *, excluded: bool = False) -> Optimum:
    """`best` after seeing that no reward below `bound` admits fees, nor `bound` itself if `excluded`."""
    attained = False if excluded and bound == best.upper else best.attained
    return _settled(replace(best, lower=max(best.lower, bound), attained=attained))


def _settled(best: Optimum) -> Optimum:
    if best.lower > best.upper:
        raise AssertionError(f"the bounds on the optimum cross: {best.lower} > {best.upper}")
    return replace(best, attained=True) if best.instance.reward == best.lower else best


@dataclass(frozen=True)
class Deadline:
    """A moment on the monotonic clock, or None for no limit."""

    moment: float | None = None

    @classmethod
    def after(cls, timeout: float | None) -> Deadline:
        if timeout is None or timeout == float("inf"):
            return cls()
        if not isinstance(timeout, int | float | Fraction) or not timeout >= 0:
            raise InputError(f"the timeout is {shown(timeout)}; it must be a number of seconds, 0 or more")
        return cls(time.monotonic() + timeout)

    @property
    def seconds(self) -> float | None:
        return None if self.moment is None else max(0.0, self.moment - time.monotonic())

    @property
    def passed(self) -> bool:
        return self.seconds == 0

    def share(self, part: float) -> Deadline:
        """The moment when `part` of the time that is left has gone."""
        seconds = self.seconds
        return self if seconds is None else Deadline.after(seconds * part)
