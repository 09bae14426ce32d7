"""The model's definitions as rules.

Perceived costs are divided by the bias, so a bias beta appears as its reciprocal k = 1/beta, and the agent
goes on at v if min(k * (c + fee) + D(w)) <= r. Fields: `c` and `fee` on edges; `d`, the cheapest cost without
fees, and `D`, the cheapest cost with them, on nodes.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from pbverify.trusted.constraints import (
    Constraint,
    Constraints,
    EachEdge,
    EachNode,
    Given,
    OneExit,
    SomeEntry,
    SomeExit,
    definition,
    premise,
)
from pbverify.trusted.places import Arc, Vertex
from pbverify.trusted.terms import Formula, Real, Term, and_, eq, iff, implies, not_, or_, real

REWARD = real("r")
KB = real("kb")  # 1/b for the strongest bias b = min B
BOUND = real("bound")  # alpha/b


def inner(v: Vertex) -> Formula:
    return not_(v.target)


def paid(e: Arc) -> Term:
    return e.c + e.fee


def is_max(value: Term, first: Term, second: Term) -> Formula:
    return and_(value >= first, value >= second, or_(eq(value, first), eq(value, second)))


def minimum(field: str, value: Callable[[Arc], Term]) -> Constraints:
    """`field` is the least `value` over a node's edges, and 0 at the target."""
    return (
        EachNode(lambda v: implies(v.target, eq(v.real(field), 0))),
        EachEdge(lambda e: e.tail.real(field) <= value(e)),
        SomeExit(inner, lambda e: eq(e.tail.real(field), value(e))),
    )


def partial_minimum(
    field: str, value: Callable[[Arc], Term], allowed: Callable[[Arc], Formula]
) -> Constraints:
    """Like `minimum` over the `allowed` edges only. The flag `has_<field>` says whether a node has any."""
    has = f"has_{field}"
    return (
        EachNode(lambda v: implies(v.target, eq(v.real(field), 0))),
        EachEdge(lambda e: implies(allowed(e), e.tail[has], e.tail.real(field) <= value(e))),
        SomeExit(lambda v: v[has], lambda e: and_(allowed(e), eq(e.tail.real(field), value(e)))),
    )


def reachable(flag: str, usable: Callable[[Arc], Formula]) -> Constraints:
    """`flag` marks the nodes that `usable` edges lead to from the source."""
    return (
        EachNode(lambda v: implies(v.source, v[flag])),
        EachEdge(lambda e: implies(and_(e.tail[flag], usable(e)), e.head[flag])),
        SomeEntry(lambda v: and_(v[flag], not_(v.source)), lambda e: and_(e.tail[flag], usable(e))),
    )


def path(on: str, step: str) -> Constraints:
    """Any source-target path: `on` marks its nodes and `step` its edges."""
    return (
        *reachable(on, lambda e: e[step]),
        EachNode(lambda v: implies(v.target, v[on])),
        EachEdge(lambda e: implies(e[step], e.tail[on])),
        SomeExit(lambda v: and_(v[on], inner(v)), lambda e: e[step]),
        OneExit(step),
    )


COSTS = premise(
    "The graph is a DAG from s to t with costs `c(e) >= 0`, and the reward is `r >= 0`.",
    Given(REWARD >= 0),
    EachEdge(lambda e: e.c >= 0),
)
ANY_FEES = premise("Each edge e has some `fee(e) >= 0`.", EachEdge(lambda e: e.fee >= 0))
CHEAPEST = definition(
    "`d(v)` is the cost of a cheapest path from `v` to `t`.", *minimum("d", lambda e: e.c + e.head.d)
)
CHEAPEST_WITH_FEES = definition(
    "`D(v)` is the cost of a cheapest path from `v` to `t`, with the fees.",
    *minimum("D", lambda e: paid(e) + e.head.D),
)


def strain(e: Arc) -> Term:
    """d_b(e)/b: the reward at which the agent with the strongest bias bears the edge, without fees."""
    return KB * e.c + e.head.d


MINMAX = definition(
    "`alpha` is the least, over paths from s to t, of the greatest `c(e) + b d(w)` on an edge e into w.",
    EachEdge(lambda e: is_max(e.worst, strain(e), e.head.minmax)),
    *minimum("minmax", lambda e: e.worst),
    EachNode(lambda v: implies(v.source, eq(BOUND, v.minmax))),
)


@dataclass(frozen=True)
class Agent:
    """An agent whose bias at v is 1/k(v). Her fields end in `name`, and hypotheses call her bias `bias`."""

    name: str
    k: Callable[[Vertex], Real]
    bias: str = "beta"

    def perceives(self, e: Arc) -> Term:
        return paid(e) * self.k(e.tail) + e.head.D

    def needs(self, v: Vertex) -> Term:
        """The least reward at which she goes on at v."""
        return v.real(f"needs_{self.name}")

    def prefers(self, e: Arc) -> Formula:
        return eq(self.perceives(e), self.needs(e.tail))

    def reaches(self, v: Vertex) -> Formula:
        """Some tie-break leads her to v, unless she quits before."""
        return v[f"reached_{self.name}"]

    def takes(self, e: Arc) -> Formula:
        return and_(self.reaches(e.tail), self.prefers(e))

    def decides_at(self, v: Vertex) -> Formula:
        return and_(self.reaches(v), inner(v))

    def goes_on(self, v: Vertex) -> Formula:
        return self.needs(v) <= REWARD

    @property
    def choices(self) -> Constraints:
        return definition(
            f"With the bias `{self.bias}` she prefers the edges e from v to w with the least perceived cost "
            f"`c(e) + fee(e) + {self.bias} D(w)`, and goes on at v if that is at most `{self.bias} r`.",
            *minimum(f"needs_{self.name}", self.perceives),
        )

    @property
    def walks(self) -> Constraints:
        # Quitting is ignored, which promises the same: she does reach the first node where she would quit.
        return self.choices + definition(
            f"With the bias `{self.bias}` she reaches the nodes that the edges she prefers lead to from s, "
            "however she breaks ties.",
            *reachable(f"reached_{self.name}", self.prefers),
        )

    @property
    def motivated(self) -> Constraint:
        """The premise that she never quits."""
        (rule,) = premise(
            f"With the bias `{self.bias}` she goes on at every node but t that she reaches.",
            EachNode(lambda v: implies(self.decides_at(v), self.goes_on(v))),
        )
        return rule


STRONGEST = Agent("b", lambda v: KB, "b")
VARYING = Agent("v", lambda v: v.k, "beta(v)")


def defines(flag: str, condition: Callable[[Vertex], Formula]) -> Constraint:
    return EachNode(lambda v: iff(v[flag], condition(v)))
