"""What a rule's tree claims, as constraints and goals for the kernel."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

from pbverify.model.bias import BiasSet
from pbverify.trusted import definitions as model
from pbverify.trusted import prelude
from pbverify.trusted.constraints import (
    Constraints,
    Distinct,
    EachEdge,
    EachNode,
    Given,
    Lemma,
    SomeExit,
)
from pbverify.trusted.definitions import BOUND, KB, REWARD, VARYING, Agent
from pbverify.trusted.lower import TAKEN, Case, Lowering, where
from pbverify.trusted.places import Arc, Vertex, any_node
from pbverify.trusted.ratios import Ratio
from pbverify.trusted.terms import Formula, Real, and_, eq, iff, implies, not_, or_, real
from pbverify.trusted.tree import EDGE, HERE, Assertion, Comparison, Is, Kind, Name, Tree, Value, parts

K, KMIN = real("k"), real("kmin")  # 1/beta, and 1/max B
UNCERTAIN = Agent("u", lambda v: K)

# The groups of constraints that belong to no quantity.
BIASES, HER_BIAS, GRAPH, FACTOR, PREMISE, FLAWED, WALK, NAIVE, AUXILIARY = (
    Name(word, word)
    for word in ("biases", "her bias", "graph", "factor", "premise", "flawed", "walk", "naive", "auxiliary")
)


@dataclass(frozen=True)
class Lowered:
    """The rule holds if the constraints in `groups` imply the `goals`. The `lemmas` are yet to be proved."""

    lowering: Lowering
    groups: dict[Name, Constraints]
    goals: tuple[Lemma, ...]
    lemmas: tuple[Lemma, ...]
    naive: Agent | None  # whom the fees must motivate

    @property
    def tree(self) -> Tree:
        return self.lowering.tree


def lowered(tree: Tree) -> Lowered:
    pinned = tree.biases
    naive = None if tree.claim else VARYING if tree.model == "variable" else UNCERTAIN
    numbers = {name: Ratio.of(real(name.field)) for name in (prelude.BOUND, *tree.parameters)}
    numbers[prelude.LEAST] = Ratio.of(pinned.min) if pinned else Ratio.of(1, KB)
    numbers[prelude.GREATEST] = Ratio.of(pinned.max) if pinned else Ratio.of(1, KMIN)
    if pinned and pinned.tau == 1:  # with numbers for the biases, fewer products are left
        numbers[prelude.BETA] = Ratio.of(pinned.min)
        naive = naive and Agent(naive.name, partial(_constant, pinned))
    elif tree.claim:  # under fees, k is taken for her bias, which the designer's `beta` need not be
        numbers[prelude.BETA] = Ratio.of(1, K)
    lowering = Lowering(tree, numbers)

    groups: dict[Name, Constraints] = {BIASES: (Given(and_(KMIN >= 1, KMIN <= KB)),)}
    for name in tree.parameters:
        allowed = _is_member(numbers[name], pinned) if name == prelude.BETA else real(name.field) >= 0
        groups[name] = (Given(allowed),)
    if naive is VARYING:
        groups[HER_BIAS] = (EachNode(lambda v: _is_member(Ratio.of(1, v.k), pinned)),)
    elif naive:
        groups[HER_BIAS] = (Given(_is_member(Ratio.of(1, K), pinned)),)
    groups[GRAPH] = (EachEdge(lambda e: e.c >= 0),)
    groups |= {name: tuple(lowering.defining(name)) for name in tree.definitions}
    groups |= _of_the_model(lowering)

    assertions = [*tree.lemmas, *([tree.claim] if tree.claim else [])]
    lemmas = [_lemma(lowering, assertion, i) for i, assertion in enumerate(assertions[::-1])][::-1]
    if tree.agent:
        groups[WALK] = _walk(lowering, tree.agent, assertions[::-1])
    goals = _fees(lowering, naive, groups) if naive else (lemmas.pop(),)
    return Lowered(lowering, groups | {AUXILIARY: tuple(lowering.auxiliary)}, goals, tuple(lemmas), naive)


def _constant(pinned: BiasSet, v: Vertex) -> Real:
    return 1 / pinned.min


def _is_member(bias: Ratio, pinned: BiasSet | None) -> Formula:
    """`bias` has a positive numerator, or else a positive denominator."""
    above, below = bias.above, bias.below
    if pinned is None:
        return and_(above * KMIN <= below, below <= above * KB)
    return or_(
        *(and_(above * (1 / high) <= below, below <= above * (1 / low)) for low, high in pinned.intervals)
    )


def _of_the_model(lowering: Lowering) -> dict[Name, Constraints]:
    """What is known of those of the model's notions that the tree uses and cannot define."""
    tree, groups = lowering.tree, dict[Name, Constraints]()
    roots = [tree.claim, tree.fee, *tree.lemmas, *tree.definitions.values()]
    used = {part for root in roots if root for part in parts(root) if isinstance(part, Name)}
    if prelude.MINMAX in tree.definitions:
        groups[prelude.BOUND] = (EachNode(lambda v: implies(v.source, eq(BOUND, v.minmax))),)
    if not tree.claim or used & {prelude.ON_PATH, prelude.IN_PATH}:
        bearable = Comparison("<=", prelude.STRAIN, Value(prelude.BOUND))
        edges = EachEdge(lambda e: implies(e["in_p"], lowering.holds(bearable, e)))
        groups[prelude.ON_PATH] = (*model.path("on_p", "in_p"), edges)
    if prelude.ORDER in used:
        groups[prelude.ORDER] = (Distinct(prelude.ORDER.field),)
    return groups


def active(number: int) -> str:
    """The flag on the nodes of her walk, up to the first at which the assertion of that number is unmet."""
    return f"active{number}"


def _is_met(lowering: Lowering, assertion: Assertion, v: Vertex) -> Formula:
    agent = lowering.tree.agent
    excused = lowering.holds(Is(agent, HERE, Kind.UNMET), v) if agent and assertion.on_walk else False
    return not_(or_(excused, where(lowering.cases(assertion.body, v), Kind.UNMET)))


def _lemma(lowering: Lowering, assertion: Assertion, number: int) -> Lemma:
    agent = lowering.tree.agent if assertion.on_walk else None

    def when(v: Vertex) -> Formula:
        return and_(agent is None or v[active(number)], _is_met(lowering, assertion, v))

    def then(v: Vertex) -> Formula:
        fails = lowering.holds(Is(agent, HERE, Kind.UNDEFINED), v) if agent else False
        return and_(not_(fails), where(lowering.cases(assertion.body, v), Kind.TRUE, Kind.UNMET))

    return Lemma(assertion.label, "", when, then, (lambda e: e[TAKEN]) if agent else None)


def _walk(lowering: Lowering, agent: Name, assertions: list[Assertion]) -> Constraints:
    """Each node of her walk has one edge that is `TAKEN` into it, so forward values do not clash."""

    def goes(number: int, e: Arc) -> Formula:
        return and_(_is_met(lowering, assertions[number], e.tail), lowering.holds(Is(agent, EDGE), e))

    walks = [number for number, assertion in enumerate(assertions) if assertion.on_walk]
    taken = EachEdge(lambda e: iff(e[TAKEN], or_(*(and_(e.tail[active(i)], goes(i, e)) for i in walks))))
    return (taken, *(x for i in walks for x in model.reachable(active(i), partial(goes, i))))


def _fees(lowering: Lowering, naive: Agent, groups: dict[Name, Constraints]) -> tuple[Lemma, ...]:
    """Add the fees, the reward and the agent to `groups`, and give what the rule promises of them."""
    tree = lowering.tree
    factor = lowering.cases(tree.factor, any_node())

    def charged(e: Arc) -> Formula:
        cases = lowering.cases(tree.fee, e)
        finite = (implies(case.condition, eq(case.excess(e.fee), 0)) for case in cases if case.value)
        return and_(implies(where(cases, Kind.TOP), eq(e.fee, REWARD + 1)), *finite)

    # A premise on later fees must not excuse their being senseless: it counts only where they make sense.
    # It may read them beyond any edge of its tail.
    looks_ahead = Kind.UNMET in parts(tree.fee) and tree.reads_fees

    def is_flawed(e: Arc) -> Formula:
        return or_(_is_flawed(lowering.cases(tree.fee, e), Kind.TOP), looks_ahead and e.head["flawed"])

    def is_met(e: Arc) -> Formula:
        return or_(not_(where(lowering.cases(tree.fee, e), Kind.UNMET)), looks_ahead and e.tail["flawed"])

    promised = [  # a negative factor must not contradict r >= 0: it is left to the obligation
        implies(and_(x.condition, x.value.above >= 0), eq(REWARD * x.value.below, BOUND * x.value.above))
        for x in factor
        if x.value
    ]
    groups[prelude.FEE] = (EachEdge(charged),)
    groups[FACTOR] = (Given(and_(REWARD >= 0, *promised)),)
    groups[PREMISE] = (Given(not_(where(factor, Kind.UNMET))), EachEdge(is_met))
    groups[FLAWED] = (
        EachEdge(lambda e: implies(is_flawed(e), e.tail["flawed"])),
        SomeExit(lambda v: v["flawed"], is_flawed),
    )
    groups[NAIVE] = naive.walks
    sensible = Lemma("well defined", "", lambda v: True, lambda v: not_(or_(v["flawed"], _is_flawed(factor))))
    return sensible, Lemma("motivated", "", naive.decides_at, naive.goes_on)


def _is_flawed(cases: list[Case], *allowed: Kind) -> Formula:
    wrong = (kind for kind in Kind if kind not in (Kind.NUMBER, Kind.UNMET, *allowed))
    return or_(where(cases, *wrong), *(and_(x.condition, x.value.above < 0) for x in cases if x.value))
