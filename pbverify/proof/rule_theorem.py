"""The theorem of a rule: its constraints and goals, with words for them and values to try them at."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

from pbverify.model.bias import BiasSet
from pbverify.proof.grid import grid
from pbverify.proof.reference import Reference
from pbverify.proof.theorem import Theorem
from pbverify.rules.text import Text
from pbverify.trusted import goals, prelude
from pbverify.trusted import tree as t
from pbverify.trusted.constraints import Constraint, Constraints, Hypothesis, SomeExit
from pbverify.trusted.definitions import VARYING
from pbverify.trusted.goals import Lowered, active, lowered
from pbverify.trusted.lower import TAKEN, flag_of
from pbverify.trusted.rule import Rule
from pbverify.trusted.trace import trace
from pbverify.trusted.tree import Kind, Name, Tree

_TEXT = Text()
_ALPHA = "`alpha` is the least, over paths from s to t, of the greatest `c(e) + b d(w)` on an edge e into w."
_DEFINITIONS = {
    prelude.DISTANCE: "`d(v)` is the cost of a cheapest path from v to t.",
    prelude.CHEAPEST: "`cheapest(v)` is the edge out of v in any one tree of cheapest paths.",
    prelude.WITH_FEES: "`D(v)` is the cost of a cheapest path from v to t, with the fees.",
    prelude.MINMAX: _ALPHA,
    prelude.BOUND: _ALPHA,
    prelude.ON_PATH: "P is any minmax path: a path from s to t whose edges e, each into some w, have "
    "`c(e) + b d(w) <= alpha`. `on_path` marks its nodes and edges.",
    prelude.ORDER: "`order(e)` numbers the edges out of each node, in any one way.",
    goals.FLAWED: "`flawed(v)` says that the fee on some edge out of v is undefined or negative.",
    goals.AUXILIARY: "`head(e)` is the node that the edge e leads to, and `tail(e)` the one that it leaves.",
}
_GOALS = (
    "the factor and every fee are defined, and none is negative",
    "she goes on at every node that she can reach",
)


def theorem_of(rule: Rule) -> Theorem:
    """Raises Untraceable or IllFormed."""
    tree, calls = trace(rule)
    low = lowered(tree)
    groups = {name: _tagged(name, group, tree) for name, group in low.groups.items()}
    biases = [x for name in (goals.BIASES, *tree.parameters, goals.HER_BIAS) for x in groups.pop(name, ())]
    texts = [_asserted(tree.claim)] if tree.claim else _GOALS
    *obligations, goal = (replace(x, statement=text) for x, text in zip(low.goals, texts, strict=True))
    lemmas = (
        replace(lemma, name=f"lemma {said.label}", statement=_asserted(said))
        for lemma, said in zip(low.lemmas, tree.lemmas, strict=True)
    )
    needless = [*groups.get(goals.NAIVE, ()), *(() if reads_bound(tree) else groups.get(prelude.MINMAX, ()))]

    def her_biases(biases: BiasSet) -> list[Mapping[str, Fraction]]:
        matters = (low.naive and low.naive is not VARYING) or (tree.claim and prelude.BETA in tree.parameters)
        return [{"k": 1 / bias} for bias in biases.endpoints[: None if matters else 1]]

    return Theorem(
        rule.name,
        rule.model,
        tuple(biases),
        tuple(x for group in groups.values() for x in group),
        replace(goal, name="the claim") if tree.claim else goal,
        grid(her_biases, (str(rule.biases),)) if rule.biases else grid(her_biases),
        local_biases=("k",) if low.naive is VARYING else (),
        reference=Reference(rule, low, calls),
        names=dict(_names(low)),
        obligations=tuple(obligations),
        lowered=replace(low, lemmas=tuple(lemmas)),
        spare=tuple(x for x in needless if isinstance(x, SomeExit)),
    )


def reads_bound(tree: Tree) -> bool:
    """Whether the user's own code reads alpha/b."""
    roots = (tree.claim, tree.fee, *tree.lemmas, *tree.definitions.values())
    return any(prelude.BOUND in t.parts(root) for root in roots if root)


def _asserted(assertion: t.Assertion) -> str:
    where = "at each node v of her walk" if assertion.on_walk else "at each node v"
    if not isinstance(body := assertion.body, t.If):
        return f"{where}, the claim is {_TEXT.outcome(body)}"
    premises = []
    while isinstance(body, t.If) and Kind.UNMET in (body.then, body.otherwise):
        premises.append(f"`{_TEXT.condition(body.condition, negated=body.then is Kind.UNMET)}`")
        body = body.otherwise if body.then is Kind.UNMET else body.then
    given = f" {'for as long as' if assertion.on_walk else 'with'} {' and '.join(premises)}" * bool(premises)
    return f"{where}{given}, {_TEXT.outcome(body)}"


def _tagged(name: Name, group: Constraints, tree: Tree) -> list[Constraint]:
    said = _hypothesis(name, tree)
    return [replace(x, says=x.says or said) for x in group] if said else []


def _hypothesis(name: Name, tree: Tree) -> Hypothesis | None:
    """The words for a group of constraints, or None if it says nothing."""
    pinned = (
        f"{{{tree.biases}}}"
        if tree.biases
        else "any set of biases in (0, 1] with a least and a greatest member"
    )
    premises = {x: f"`{x.label}` is any number from 0 up." for x in tree.parameters} | {
        goals.BIASES: f"B is {pinned}; `b` is the least, and `tau = (max B)/b`.",
        goals.GRAPH: "The graph is a DAG from s to t with costs `c(e) >= 0`.",
        goals.HER_BIAS: "At each node she has any bias `beta` in B."
        if tree.model == "variable"
        else "She has one bias `beta` in B.",
        prelude.BETA: "`beta` is any member of B."
        if tree.claim
        else "The designer's `beta` is any member of B.",
        goals.PREMISE: "Neither the factor nor any fee is outside the premises.",
    }
    if name == goals.PREMISE and Kind.UNMET not in (*t.endings(tree.fee), *t.endings(tree.factor)):
        return None
    if name in premises:
        return Hypothesis(premises[name], "premise")
    blocks = " An infinite fee stands for `r + 1`." * (Kind.TOP in t.endings(tree.fee))
    own = {
        prelude.FEE: f"On each edge e from v to w, `fee(e)` is {_TEXT.outcome(tree.fee)}.{blocks}",
        goals.FACTOR: f"The reward r is `alpha/b` times the factor, which is {_TEXT.outcome(tree.factor)}.",
        goals.WALK: "Her walk starts at s and follows `her_edge` until she quits or is at t. "
        "`arrival(v)` is the edge by which it enters v.",
        goals.NAIVE: "",
    }
    text = (_DEFINITIONS | own).get(name)
    return Hypothesis(_TEXT.definition(name, tree.definitions[name]) if text is None else text, "definition")


def _names(low: Lowered) -> Iterator[tuple[str, str]]:
    """The words for each field, with `{}` for its place."""
    meaning: Any
    tree, at_node, on_edge = low.tree, Text(here="{}"), Text(edge="{}")
    yield from ((name.field, name.label) for name in tree.parameters)
    yield TAKEN, "she_takes({})"
    yield from ((active(i), "she_is_at" + "'" * i + "({})") for i in range(len(tree.lemmas) + 1))
    if low.naive:
        yield from (
            (f"reached_{low.naive.name}", "she_reaches({})"),
            (f"needs_{low.naive.name}", "needs({})"),
        )
    for name, definition in tree.definitions.items():
        if isinstance(definition, t.Choice):
            yield name.field, on_edge.condition(t.Is(name, t.EDGE))
        else:
            yield name.field, at_node.call(name, t.HERE)
            yield from (
                (flag_of(name, x), at_node.condition(t.Is(name, t.HERE, x))) for x in definition.kinds
            )
    for meaning, field in low.lowering.fields.items():
        text = on_edge if t.EDGE in t.parts(meaning) else at_node
        yield field, text.condition(meaning) if isinstance(meaning, t.Is) else text.number(meaning, 2)
