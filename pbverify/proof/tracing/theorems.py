"""What a traced rule claims, as a theorem for the kernel."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any, TypeVar

from pbverify.model.bias import BiasSet
from pbverify.proof import definitions as model
from pbverify.proof.definitions import BOUND, KB, REWARD, VARYING, Agent, inner
from pbverify.proof.grid import fixed_by, grid
from pbverify.proof.language import (
    EachEdge,
    EachNode,
    Given,
    GridPoint,
    Lemma,
    OneExit,
    Rule,
    Rules,
    SomeEdge,
    SomeExit,
    Theorem,
    definition,
    premise,
)
from pbverify.proof.places import any_edge
from pbverify.proof.prose import Prose
from pbverify.proof.tracing.branches import Kind
from pbverify.proof.tracing.clues import clues_of
from pbverify.proof.tracing.definition_text import described
from pbverify.proof.tracing.fields import on_each_edge, some_edge, where
from pbverify.proof.tracing.reference import Reference
from pbverify.proof.tracing.stand_ins import KMIN
from pbverify.proof.tracing.tracer import Circular, Kinds, Traced, Tracer
from pbverify.rules.statements import EdgeRule, NodeClaim
from pbverify.smt.substitution import substitute
from pbverify.smt.terms import Formula, Term, and_, eq, implies, not_, or_, real

T = TypeVar("T")

K = real("k")  # 1/beta for the one uncertain bias
UNCERTAIN = Agent("u", lambda v: K)

MINMAX_PATH = definition(
    "P is any minmax path: a path from s to t whose edges e, each into some w, have "
    "`c(e) + b d(w) <= alpha`. `on_path` marks its nodes and edges.",
    *model.path("on_p", "in_p"),
    EachEdge(lambda e: implies(e["in_p"], model.strain(e) <= BOUND)),
)
TREE = definition(
    "`d(v)` is the cost of a cheapest path from v to t, and `cheapest(v)` is the edge out of v in any one "
    "tree of such paths. `is_cheapest` marks those edges.",
    EachNode(lambda v: implies(v.target, eq(v.d, 0))),
    EachEdge(lambda e: and_(e.tail.d <= e.c + e.head.d, implies(e["in_tree"], eq(e.tail.d, e.c + e.head.d)))),
    SomeExit(inner, lambda e: e["in_tree"]),
    OneExit("in_tree"),
)


def theorem_of(statement: EdgeRule | NodeClaim) -> Theorem:
    """Raises Untraceable or Circular."""
    theorem = _edge_theorem(statement) if isinstance(statement, EdgeRule) else _node_theorem(statement)
    if statement.biases is None:
        return theorem
    values = fixed_by(statement.biases)  # with numbers for the biases, fewer products are left
    return replace(
        theorem,
        biases=tuple(_fixed(rule, values) for rule in theorem.biases),
        rules=tuple(_fixed(rule, values) for rule in theorem.rules),
    )


def _node_theorem(claim: NodeClaim) -> Theorem:
    tracer, traced = _settled(claim.biases, False, lambda tracer: tracer.at_node(claim.function))
    tracer.cases += traced.cases
    tracer.check_order()
    prose, on_path = Prose(tracer.names), bool(tracer.used & {"on_p", "in_p"})
    rules = (
        *premise("The graph is a DAG from s to t with costs `c(e) >= 0`.", EachEdge(lambda e: e.c >= 0)),
        *(TREE if on_path or tracer.used & {"d", "in_tree", "bound"} else ()),
        *(model.MINMAX if on_path or "bound" in tracer.used else ()),
        *(MINMAX_PATH if on_path else ()),
        *tracer.rules,
    )
    fails = where(traced.cases, *(kind for kind in Kind if kind not in (Kind.TRUE, Kind.UNMET)))
    met = not_(where(traced.cases, Kind.UNMET))
    said = f"at each node v, `{prose.formula(fails, negated=True)}`"
    return Theorem(
        claim.name,
        claim.model,
        _bias_rules(claim.biases),
        rules,
        Lemma("the claim", said, lambda v: met, lambda v: not_(fails)),
        _grid(claim.biases, lambda biases: [{}]),
        reference=Reference(claim, tracer.recurrences, None),
        names=tracer.names,
        choices=tracer.choices,
        clues=clues_of(tracer, claim.biases),
    )


def _edge_theorem(rule: EdgeRule) -> Theorem:
    given: Any = rule.factor
    promise = (lambda v: given(v.biases)) if callable(given) else lambda v: given

    def trace(tracer: Tracer) -> tuple[Traced, Traced]:
        return tracer.on_edge(rule.function), tracer.at_node(promise)

    tracer, (fee, factor) = _settled(rule.biases, True, trace)
    tracer.needs["fee"] = fee.needs
    tracer.cases += fee.cases
    tracer.check_order()
    agent = UNCERTAIN if rule.model == "uncertain" else VARYING
    rules = (
        *model.COSTS,
        *TREE,
        *model.MINMAX,
        *MINMAX_PATH,
        *tracer.rules,
        *_design(fee, factor, Prose(tracer.names)),
    )
    sensible = "the factor and every fee are defined, and none is negative"
    ends = slice(1 if agent is VARYING else None)
    return Theorem(
        rule.name,
        rule.model,
        _bias_rules(rule.biases, agent),
        (*rules, *model.CHEAPEST_WITH_FEES, *agent.walks),
        Lemma("motivated", "she goes on at every node that she can reach", agent.decides_at, agent.goes_on),
        _grid(rule.biases, lambda biases: [{"k": 1 / bias} for bias in biases.endpoints[ends]]),
        local_biases=("k",) if agent is VARYING else (),
        reference=Reference(rule, tracer.recurrences, agent),
        names=tracer.names | {f"reached_{agent.name}": "she_reaches({})", f"needs_{agent.name}": "needs({})"},
        obligations=(
            Lemma(
                "well defined", sensible, lambda v: True, lambda v: not_(or_(v["flawed"], _flawed(factor)))
            ),
        ),
        choices=tracer.choices,
        clues=clues_of(tracer, rule.biases, agent, factor.cases, fee.cases),
    )


def _design(fee: Traced, factor: Traced, prose: Prose) -> Rules:
    """The fees and the reward, and the premise if the rule has one."""
    e = any_edge()
    charged = [implies(case.condition, eq(case.excess(e.fee), 0)) for case in fee.cases if case.value]
    blocked = implies(where(fee.cases, Kind.TOP), eq(e.fee, REWARD + 1))
    promised = [  # a negative factor must not contradict r >= 0: it is left to the obligation
        implies(and_(c.condition, c.value.above >= 0), eq(REWARD * c.value.below, BOUND * c.value.above))
        for c in factor.cases
        if c.value
    ]
    rules = (
        *definition(
            f"On each edge e from v to w, `fee(e)` is {described(fee.cases, prose)}."
            + " An infinite fee stands for `r + 1`." * (blocked is not True),
            on_each_edge(and_(blocked, *charged)),
        ),
        *definition(
            f"The factor is {described(factor.cases, prose)}. The reward r is `alpha/b` times the factor.",
            Given(and_(*promised)),
        ),
        *definition(
            "`flawed(v)` says that the fee on some edge out of v is undefined or negative.",
            *some_edge("flawed", _flawed(fee, Kind.TOP, Kind.UNMET)),
        ),
    )
    if (unmet := where(fee.cases, Kind.UNMET)) is False:
        return rules
    return rules + premise(f"No edge e from v to w has `{prose.formula(unmet)}`.", on_each_edge(not_(unmet)))


def _flawed(traced: Traced, *allowed: Kind) -> Formula:
    wrong = (kind for kind in Kind if kind not in (Kind.NUMBER, *allowed))
    return or_(
        where(traced.cases, *wrong), *(and_(c.condition, c.value.above < 0) for c in traced.cases if c.value)
    )


def _settled(pinned: BiasSet | None, has_fees: bool, trace: Callable[[Tracer], T]) -> tuple[Tracer, T]:
    """Trace again and again, until each recurrence takes only the kinds of value that were supposed."""
    kinds: Kinds = {}
    while True:
        tracer = Tracer(pinned, kinds, has_fees=has_fees)
        result = trace(tracer)
        if all(
            kinds[recurrence] == set(quantity.kinds) for recurrence, quantity in tracer.recurrences.items()
        ):
            break
    if endless := [recurrence for recurrence in tracer.recurrences if not kinds[recurrence]]:
        tracer.check_order()
        raise Circular([endless[0].__name__] * 2, endless)
    return tracer, result


def _bias_rules(pinned: BiasSet | None, agent: Agent | None = None) -> Rules:
    def member(k: Term) -> Formula:
        if pinned is None:
            return and_(k >= KMIN, k <= KB)
        return or_(*(and_(k >= 1 / high, k <= 1 / low) for low, high in pinned.intervals))

    which = (
        f"B is {{{pinned}}}"
        if pinned
        else "B is any set of biases in (0, 1] with a least and a greatest member"
    )
    rules = premise(f"{which}; `b` is the least, and `tau = (max B)/b`.", Given(and_(KMIN >= 1, KMIN <= KB)))
    if agent is VARYING:
        return rules + premise("At each node she has any bias `beta` in B.", EachNode(lambda v: member(v.k)))
    return rules + (premise("She has one bias `beta` in B.", Given(member(K))) if agent else ())


def _grid(
    pinned: BiasSet | None, values: Callable[[BiasSet], list[Mapping[str, Fraction]]]
) -> tuple[GridPoint, ...]:
    return grid(values, (str(pinned),)) if pinned else grid(values)


def _fixed(rule: Rule, values: Mapping[str, Fraction]) -> Rule:
    if isinstance(rule, Given):
        return replace(rule, formula=substitute(rule.formula, values))
    if isinstance(rule, EachNode | EachEdge | SomeEdge):
        holds: Any = rule.holds
        return replace(rule, holds=lambda place: substitute(holds(place), values))
    return rule
