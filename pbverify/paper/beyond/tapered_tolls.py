"""Tapered tolls motivate at 1.913 alpha/b. The hints are written out, since no guess has phi's constants.

The steps on the graph treat phi(v) as a free number. Four facts about an edge are all that they need.
"""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction

from pbverify.algorithms import approx
from pbverify.algorithms.approx import BEND, POLE, SLOPE, TAPERED, TAPERED_FACTOR
from pbverify.paper.approximation.guarantees import Guarantee, claim
from pbverify.proof.rule_theorem import theorem_of
from pbverify.proof.theorem import Theorem
from pbverify.trusted.constraints import Fact, Lemma, OrderFact
from pbverify.trusted.definitions import BOUND, KB, inner
from pbverify.trusted.goals import UNCERTAIN, K
from pbverify.trusted.places import Arc, Vertex
from pbverify.trusted.terms import Formula, Term, and_, eq, implies, not_, or_
from pbverify.trusted.trace import trace

_TOP = SLOPE - BEND / (POLE - 1)  # phi at alpha/b, over alpha/b


def upper_bound(factor: Fraction) -> Theorem:
    """The tapered tolls motivate at `factor` times alpha/b."""
    theorem = theorem_of(replace(TAPERED, factor=factor))
    (field,) = (name.field for name, (recurrence, _) in trace(TAPERED)[1].items() if recurrence is approx.phi)
    most, reward = _TOP * BOUND, factor * BOUND

    def phi(v: Vertex) -> Term:
        return v.real(field)

    def near(v: Vertex) -> Formula:
        """0 <= d <= alpha/b, with the value that the trace then gives phi."""
        gap = POLE * BOUND - v.d
        curve = and_(v.d > 0, eq(phi(v) * gap, SLOPE * v.d * gap - BEND * v.d * v.d))
        return and_(v.d <= BOUND, or_(and_(eq(v.d, 0), eq(phi(v), 0)), curve))

    def step(e: Arc) -> Formula:
        return and_(near(e.tail), near(e.head), e.c >= 0, eq(e.tail.d, e.c + e.head.d))

    def gain(e: Arc) -> Term:
        return phi(e.tail) - phi(e.head) - e.c

    def steep(e: Arc) -> Formula:
        return gain(e) * (reward - phi(e.head)) >= e.c * (most - e.c - phi(e.head))

    def margin(v: Vertex) -> Term:
        return phi(v) - v.D

    facts = (
        Fact(
            f"`phi(v) - d(v) <= M - alpha/b` up to `d(v) = alpha/b`, where `M = {_TOP} alpha/b`",
            lambda e: implies(near(e.tail), phi(e.tail) - e.tail.d <= most - BOUND),
        ),
        Fact(
            "on an edge of the tree, `g = phi(v) - phi(w) - c(e)` is at least 0, and above 0 if `c(e)` is",
            lambda e: implies(step(e), gain(e) >= 0, implies(e.c > 0, gain(e) > 0)),
        ),
        Fact("there, `g (r - phi(w)) >= c(e) (M - c(e) - phi(w))`", lambda e: implies(step(e), steep(e))),
        Fact(
            "so `g/beta + c(e) + phi(w) <= M` implies `c(e)/beta + phi(w) <= r`",
            lambda e: implies(
                and_(steep(e), e.c > 0, gain(e) > 0, K * gain(e) + e.c + phi(e.head) <= most),
                K * e.c + phi(e.head) <= reward,
            ),
        ),
        OrderFact("`beta >= b`", lambda e: KB - K, lambda e: [e.c]),
        OrderFact(
            "`beta <= 1`",
            lambda e: K - 1,
            lambda e: [e.c, e.fee, margin(e.head), gain(e), e.tail.D - e.c - e.head.D],
        ),
        OrderFact("`beta > 0`", lambda e: K, lambda e: [e.c, e.fee, e.fee - margin(e.head)]),
    )
    invariants = (
        Lemma("distances", "`d(v) >= 0`", lambda v: True, lambda v: v.d >= 0),
        Lemma(
            "tolls are affordable",
            "`D(v) >= 0`, and `D(v) <= phi(v)` if `d(v) <= alpha/b`",
            lambda v: True,
            lambda v: and_(v.D >= 0, implies(v.d <= BOUND, margin(v) >= 0)),
        ),
        Lemma(
            "detours are bearable",
            "`d(v) <= alpha/b` and `(phi(v) - D(v))/beta + D(v) <= M` at each node off P that she can reach",
            lambda v: and_(UNCERTAIN.reaches(v), inner(v), not_(v["on_p"])),
            lambda v: and_(v.d <= BOUND, K * margin(v) + v.D <= most),
            UNCERTAIN.takes,
        ),
    )
    return replace(theorem, invariants=invariants, order_facts=facts)


_GUARANTEE = Guarantee("uncertain", lambda biases: Fraction("1.913"), tapered=True)
CLAIMS = (claim("uncertain-approx-tapered", _GUARANTEE, upper_bound(TAPERED_FACTOR)),)
