"""False theorems that `check` hands to the kernel, since true ones cannot show that it accepts too much.

Each would be proved by a kernel with one slip, which is its name.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from pbverify.proof.definitions import CHEAPEST, COSTS, KB, inner
from pbverify.proof.grid import grid
from pbverify.proof.language import (
    EachEdge,
    EachNode,
    Fact,
    Given,
    Lemma,
    OfNode,
    OneExit,
    OrderFact,
    Rule,
    SomeEntry,
    SomeExit,
    Theorem,
)
from pbverify.smt.terms import and_, eq, implies, not_, or_, real


def _decoy(slip: str, then: OfNode, *rules: Rule, forward: bool = False) -> Theorem:
    goal = Lemma("decoy", "a false statement", lambda v: True, then, (lambda e: True) if forward else None)
    points = grid(lambda biases: [{"k": Fraction(1)}], ("1/2",))
    return Theorem(slip, "uncertain", (Given(KB >= 1),), (*COSTS, *CHEAPEST, *rules), goal, points)


def decoys() -> Iterator[Theorem]:
    entry = SomeEntry(lambda v: not_(v.source), lambda e: eq(e.head.x, e.tail.x))
    yield _decoy("assumed what is to be shown", lambda v: eq(v.d, 0))
    yield _decoy("skipped the target", lambda v: v.d > 0)
    yield _decoy("skipped the source", lambda v: v.x > 0, entry, forward=True)
    yield _decoy("read <= as <", lambda v: implies(inner(v), v.d > 0))
    yield _decoy("took each node for an end", lambda v: or_(v.source, v.target))
    for forward in (False, True):
        onward = SomeExit(inner, lambda e: eq(e.tail.x, e.head.x))
        yield _decoy("assumed both sides of a node", lambda v: v.x > 0, entry, onward, forward=forward)
    yield _decoy(
        "applied a rule to an edge that is not there",
        lambda v: not_(v["leaves"]),
        EachEdge(lambda e: not_(e.tail["leaves"])),
    )
    yield _decoy(
        "took an edge as promised where it is not",
        lambda v: implies(inner(v), v["leaves"]),
        SomeExit(lambda v: v["leaves"], lambda e: e.tail["leaves"]),
    )
    marked = SomeExit(inner, lambda e: and_(e["step"], e.head["end"]))
    other = SomeExit(inner, lambda e: implies(e.tail["forks"], not_(e.head["end"])))
    yield _decoy(
        "took two edges for one",
        lambda v: implies(inner(v), not_(v["forks"])),
        marked,
        other,
        OneExit("step"),
    )
    yield _decoy(
        "took an edge in and an edge out for one",
        lambda v: or_(v.source, v.target, not_(v["turns"])),
        SomeExit(lambda v: and_(v["turns"], inner(v)), lambda e: and_(e["step"], e["left"])),
        SomeEntry(lambda v: and_(v["turns"], not_(v.source)), lambda e: and_(e["step"], not_(e["left"]))),
        OneExit("step"),
    )
    ends = EachNode(lambda v: implies(v.target, v["end"]))
    yield _decoy(
        "took an edge's tail for its head", lambda v: v["end"], marked, marked, ends, OneExit("step")
    )
    free = _decoy("", lambda v: eq(v.d, 0))
    yield replace(free, name="used a lemma before its proof", invariants=(replace(free.goal, name="hint"),))
    yield replace(free, name="skipped an obligation", obligations=(free.goal,), goal=_TRUE)
    yield replace(free, name="trusted a fact", order_facts=(Fact("a false fact", lambda e: e.c <= 0),))
    wrong = OrderFact("a false fact", lambda e: -1, lambda e: [e.c])
    yield replace(free, name="trusted an order fact", order_facts=(wrong,))
    strict = OrderFact("a false fact", lambda e: 0, lambda e: [e.c], kind="strict")
    yield replace(free, name="took a scalar of 0 to be positive", order_facts=(strict,))
    yield _decoy("dropped a factor of a product", lambda v: eq(KB * v.d, v.d))
    yield _decoy("dropped a factor of a product", lambda v: eq(KB * v.d, KB))
    yield _decoy("took two products for one", lambda v: eq(KB * v.d, real("k") * v.d))
    yield _decoy("took two products for one", lambda v: eq(KB * v.d, KB * v.a))
    yield _decoy(
        "dropped a denominator", lambda v: eq(v.d * Fraction(1, 2), v.x), EachNode(lambda v: eq(v.d, v.x))
    )
    yield _decoy("took 0 < 0", lambda v: v.d < v.d)
    yield _decoy("took 1 <= 0", lambda v: v.d + 1 <= v.d)
    yield _decoy("took 1 = 0", lambda v: eq(v.d + 1, v.d))
    yield _decoy("asked for no instance of the premises", lambda v: False, EachNode(lambda v: v.d < 0))


_TRUE = Lemma("decoy", "a true statement", lambda v: True, lambda v: v.d >= 0)
