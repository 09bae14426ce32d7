"""False theorems that `check` hands to the kernel, since true ones cannot show that it accepts too much.

Most are named after the slip that would let them through. Those of `_first_failures` suppose no such slip.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import combinations, product

from pbverify.proof.grid import grid
from pbverify.proof.theorem import Theorem
from pbverify.trusted import constraints
from pbverify.trusted.constraints import Constraint, EachEdge, EachNode, Lemma, SomeEntry, SomeExit
from pbverify.trusted.definitions import CHEAPEST, COSTS, KB, inner
from pbverify.trusted.places import Arc, Vertex
from pbverify.trusted.terms import Formula, and_, boolean, eq, iff, implies, not_, or_, real

_TRUE = Lemma("decoy", "a true statement", lambda v: True, lambda v: v.d >= 0)
_DRAWN, _NODES = boolean("drawn"), range(4)
_ONE_EXIT = {"short": {(0, 1), (1, 2), (2, 3)}, "long": {(0, 3), (1, 3), (2, 3)}}


def _decoy(
    slip: str, then: Callable[[Vertex], Formula], *rules: Constraint, forward: bool = False
) -> Theorem:
    goal = Lemma("decoy", "a false statement", lambda v: True, then, (lambda e: True) if forward else None)
    points = grid(lambda biases: [{"k": Fraction(1)}], ("1/2",))
    return Theorem(
        slip, "uncertain", (constraints.Given(KB >= 1),), (*COSTS, *CHEAPEST, *rules), goal, points
    )


def decoys() -> Iterator[Theorem]:
    yield from _first_failures()
    # The relaxation is tried first either way, so this puts both kinds of step to the test.
    yield from (replace(decoy, nonlinear=True) for decoy in _slips())


def _slips() -> Iterator[Theorem]:
    yield _decoy("read <= as <", lambda v: implies(inner(v), v.d > 0))
    stays = EachEdge(lambda e: not_(e.tail["leaves"]))
    yield _decoy("applied a rule to an edge that is not there", lambda v: not_(v["leaves"]), stays)
    leaves = SomeExit(lambda v: v["leaves"], lambda e: e.tail["leaves"])
    yield _decoy("took an edge as promised where it is not", lambda v: implies(inner(v), v["leaves"]), leaves)
    one_step = constraints.OneExit("step")
    marked = SomeExit(inner, lambda e: and_(e["step"], e.head["end"]))
    other = SomeExit(inner, lambda e: implies(e.tail["forks"], not_(e.head["end"])))
    yield _decoy("took two edges for one", _never_forks, marked, other, one_step)
    yield _decoy(
        "took an edge in and an edge out for one",
        lambda v: or_(v.source, v.target, not_(v["turns"])),
        SomeExit(lambda v: and_(v["turns"], inner(v)), lambda e: and_(e["step"], e["left"])),
        SomeEntry(lambda v: and_(v["turns"], not_(v.source)), lambda e: and_(e["step"], not_(e["left"]))),
        one_step,
    )
    ends = EachNode(lambda v: implies(v.target, v["end"]))
    yield _decoy("took an edge's tail for its head", lambda v: v["end"], marked, marked, ends, one_step)
    free = _decoy("", lambda v: eq(v.d, 0))
    yield replace(free, name="used a lemma before its proof", invariants=(replace(free.goal, name="hint"),))
    yield replace(free, name="skipped an obligation", obligations=(free.goal,), goal=_TRUE)
    yield replace(
        free, name="trusted a fact", order_facts=(constraints.Fact("a false fact", lambda e: e.c <= 0),)
    )
    wrong = constraints.OrderFact("a scalar below 0", lambda e: -1, lambda e: [e.c])
    yield replace(free, name="took a negative scalar to keep signs", order_facts=(wrong,))
    strict = constraints.OrderFact("a scalar of 0", lambda e: 0, lambda e: [e.c], kind="strict")
    yield replace(free, name="took a scalar of 0 to be positive", order_facts=(strict,))
    zero = constraints.OrderFact("a multiple of 0", lambda e: 0, lambda e: [e.c], kind="zero")
    yield replace(free, name="took each factor of 0 to be 0", order_facts=(zero,))
    for order in (-1, 1):
        yield _decoy(
            "took two edges with different numbers for one",
            _never_forks,
            SomeExit(inner, partial(_ends, order)),
            SomeExit(lambda v: v["forks"], lambda e: and_(eq(e.order, 0), not_(e.head["end"]))),
            constraints.Distinct("order"),
        )
    yield _decoy("dropped a factor of a product", lambda v: eq(KB * v.d, v.d))
    yield _decoy("dropped a factor of a product", lambda v: eq(KB * v.d, KB))
    yield _decoy("took two products for one", lambda v: eq(KB * v.d, real("k") * v.d))
    yield _decoy("took two products for one", lambda v: eq(KB * v.d, KB * v.a))
    yield _decoy("dropped a power", lambda v: eq(v.d * v.d, v.d))
    yield _decoy("dropped a power", lambda v: eq(KB * KB * v.d, KB * v.d))
    yield _decoy(
        "dropped a denominator", lambda v: eq(v.d * Fraction(1, 2), v.x), EachNode(lambda v: eq(v.d, v.x))
    )
    yield _decoy("took 0 < 0", lambda v: v.d < v.d)
    yield _decoy("took 1 <= 0", lambda v: v.d + 1 <= v.d)
    yield _decoy("took 1 = 0", lambda v: eq(v.d + 1, v.d))
    yield _decoy("asked for no instance of the premises", lambda v: False, EachNode(lambda v: v.d < 0))


def _never_forks(v: Vertex) -> Formula:
    return implies(inner(v), not_(v["forks"]))


def _ends(order: int, e: Arc) -> Formula:
    return and_(eq(e.order, order), e.head["end"])


def undecided() -> Iterator[tuple[Theorem, str]]:
    """Theorems with one false step, each with the name of the query on which the solver is to give up."""
    free = _decoy("took no answer for a proof", lambda v: eq(v.d, 0))
    true, hint = replace(free, goal=_TRUE), replace(free.goal, name="hint")
    fact = constraints.Fact("a false fact", lambda e: e.c <= 0)
    yield free, f"{free.name}: decoy"
    yield replace(free, nonlinear=True), f"{free.name}: decoy, nonlinear"
    yield replace(true, invariants=(hint,)), f"{free.name}: hint"
    yield replace(true, obligations=(hint,)), f"{free.name}: hint"
    yield replace(true, order_facts=(fact,)), f"{free.name}: order fact"


def _first_failures() -> Iterator[Theorem]:
    """The rules say all there is to say of one graph, and the goal is false at each set of its nodes in turn.

    So whatever a step takes for granted, and is not true of that graph, is apt to contradict them.
    """
    rules = tuple(_diagram())
    for fails, forward in product(product((True, False), repeat=len(_NODES)), (False, True)):
        if any(fails):
            holds = [i for i in _NODES if not fails[i]]
            where = " and ".join(str(i) for i in _NODES if fails[i])
            yield _decoy(
                f"overlooked the nodes {where} of a graph, going {'forward' if forward else 'back'}",
                lambda v, holds=holds: implies(_DRAWN, or_(*(_is(v, i) for i in holds))),  # type: ignore[misc]
                *rules,
                forward=forward,
            )


def _is(v: Vertex, i: int) -> Formula:
    return and_(eq(v.number, i), iff(v["odd"], i % 2 == 1), iff(v["late"], i >= 2))


def _joins(e: Arc, i: int, j: int) -> Formula:
    flags = (iff(e[flag], (i, j) in edges) for flag, edges in _ONE_EXIT.items())
    return and_(_is(e.tail, i), _is(e.head, j), *flags)


def _diagram() -> Iterator[Constraint]:
    """If `_DRAWN`, the graph has four nodes and all six edges. Otherwise it may be a witness."""

    def spanning(span: int) -> Iterator[Constraint]:
        tails = _NODES[:-span]

        def holds(e: Arc) -> Formula:
            return or_(*(_joins(e, i, i + span) for i in tails))

        yield SomeExit(lambda v: and_(_DRAWN, or_(*(_is(v, i) for i in tails))), holds)
        yield SomeEntry(lambda v: and_(_DRAWN, or_(*(_is(v, i + span) for i in tails))), holds)

    yield EachNode(lambda v: implies(_DRAWN, or_(*(_is(v, i) for i in _NODES))))
    yield EachNode(lambda v: implies(_DRAWN, iff(v.source, _is(v, 0)), iff(v.target, _is(v, _NODES[-1]))))
    yield EachEdge(lambda e: implies(_DRAWN, or_(*(_joins(e, *ends) for ends in combinations(_NODES, 2)))))
    yield from map(constraints.OneExit, _ONE_EXIT)
    for span in _NODES[1:]:
        yield from spanning(span)
