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
from pbverify.trusted.places import any_edge
from pbverify.trusted.rule import Rule
from pbverify.trusted.substitution import variables
from pbverify.trusted.trace import trace
from pbverify.trusted.tree import Kind, Name, Tree

_TEXT = Text()
_DEFINITIONS = {  # in the order of reading; the user's own come after these
    prelude.DISTANCE: "`d(v)` is the cost of a cheapest path from `v` to `t`.",
    prelude.CHEAPEST: "For `v != t`, `cheapest(v)` is any one edge `e = (v, w)` with `d(v) = c(e) + d(w)`.",
    prelude.MINMAX: "`minmax(v)` is the least, over paths from `v` to `t`, of the greatest "
    "`c(e)/b + d(w)` on an edge `e` into `w`. It is 0 at `t`.",
    prelude.BOUND: "`alpha = b minmax(s)`.",
    prelude.ON_PATH: "`P` is any minmax path: a path from `s` to `t` on which each edge `e = (v, w)` has "
    "`c(e) + b d(w) <= alpha`. `on_path` marks its nodes and edges.",
    prelude.ORDER: "`order(e)` numbers the edges out of each node, in any one way.",
}
_MARKS = (prelude.SOURCE, prelude.TARGET, prelude.ON_PATH, prelude.IN_PATH)
_TOPICS = {
    goals.GRAPH: "costs",
    goals.FACTOR: "`r`",
    goals.NAIVE: "`d_beta`",
    goals.WALK: "her walk",
    goals.AUXILIARY: "same value",
    **dict.fromkeys((goals.BIASES, goals.HER_BIAS, goals.PREMISE), "premise"),
    prelude.ON_PATH: "`P`",
    prelude.BOUND: "`alpha`",
}
_AFTER_HERS = (
    goals.WALK,
    goals.FACTOR,
    prelude.FEE,
    goals.PREMISE,
    goals.FLAWED,
    prelude.WITH_FEES,
    goals.NAIVE,
)


def theorem_of(rule: Rule) -> Theorem:
    """Raises Untraceable or IllFormed."""
    tree, calls = trace(rule)
    low = lowered(tree)
    groups = {name: _tagged(name, group, low) for name, group in low.groups.items()}
    biases = [x for name in (goals.BIASES, *tree.parameters, goals.HER_BIAS) for x in groups.pop(name, ())]
    texts = [_asserted(tree.claim)] if tree.claim else _promised(tree)
    *obligations, goal = (replace(x, statement=text) for x, text in zip(low.goals, texts, strict=True))
    lemmas = (
        replace(lemma, name=f"lemma {said.label}", statement=_asserted(said))
        for lemma, said in zip(low.lemmas, tree.lemmas, strict=True)
    )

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
        topics={
            said: _TOPICS.get(x, f"`{x.label}`") for x in _in_order(low) if (said := _hypothesis(x, low))
        },
        obligations=tuple(obligations),
        lowered=replace(low, lemmas=tuple(lemmas)),
        spare=tuple(x for name, group in groups.items() for x in group if is_spare(x, name, tree)),
    )


def is_spare(constraint: Constraint, group: Name, tree: Tree) -> bool:
    """Whether it promises an edge that no proof needs: one that attains a minimum which is only bounded."""
    is_bounded = group == goals.NAIVE or (group == prelude.MINMAX and not reads_bound(tree))
    return is_bounded and isinstance(constraint, SomeExit)


def reads_bound(tree: Tree) -> bool:
    """Whether the user's own code reads alpha/b."""
    roots = (tree.claim, tree.fee, *tree.lemmas, *tree.definitions.values())
    return any(prelude.BOUND in t.parts(root) for root in roots if root)


def _in_order(low: Lowered) -> list[Name]:
    """The groups of constraints, each after those whose symbols it uses."""
    first = (goals.GRAPH, goals.BIASES, *low.tree.parameters, goals.HER_BIAS, goals.AUXILIARY, *_DEFINITIONS)
    hers = (name for name in low.groups if name not in (*first, *_AFTER_HERS))
    return [name for name in (*first, *hers, *_AFTER_HERS) if name in low.groups]


def _her_bias(tree: Tree) -> str:
    return "beta" + "'" * (prelude.BETA in tree.parameters and not tree.claim)


def _promised(tree: Tree) -> tuple[str, str]:
    bias = _her_bias(tree) + "(v)" * (tree.model == "variable")
    return (
        "the factor is defined and not negative, and so is every fee: no node `v` has `flawed(v)`",
        f"with these fees and the reward {_reward(tree)}, she gets to `t`, as she never quits: "
        f"`d_beta(v) <= {bias} r` if `she_reaches(v)` and `v != t`",
    )


def _reward(tree: Tree) -> str:
    if isinstance(tree.factor, t.Number):
        return f"`r = {_TEXT.number(tree.factor, 3)} alpha/b`"
    return f"`r`, which is `alpha/b` times the factor ({_TEXT.outcome(tree.factor)})"


def _asserted(assertion: t.Assertion) -> str:
    where = "at each node `v` of her walk" if assertion.on_walk else "at each node `v`"
    premises, rest = _avoiding(Kind.UNMET, assertion.body)
    defined, rest = _avoiding(Kind.UNDEFINED, rest)
    given = f" {'for as long as' if assertion.on_walk else 'with'} {' and '.join(premises)}" * bool(premises)
    return f"{where}{given}, this holds: {', and '.join([*defined, _TEXT.outcome(rest)])}"


def _avoiding(kind: Kind, body: t.Outcome) -> tuple[list[str], t.Outcome]:
    """The first conditions under which `body` does not end in `kind`, and what it is then."""
    conditions = []
    while isinstance(body, t.If) and kind in (body.then, body.otherwise):
        conditions.append(f"`{_TEXT.condition(body.condition, negated=body.then is kind, within='and')}`")
        body = body.otherwise if body.then is kind else body.then
    return conditions, body


def _tagged(name: Name, group: Constraints, low: Lowered) -> list[Constraint]:
    said = _hypothesis(name, low)
    return [replace(x, says=said) for x in group] if said else []


def _hypothesis(name: Name, low: Lowered) -> Hypothesis | None:
    """The words for a group of constraints, or None if it says nothing."""
    tree = low.tree
    pinned = (
        f"`{{{tree.biases}}}`"
        if tree.biases
        else "any set of biases in `(0, 1]` with a least and a greatest member"
    )
    hers, varies = _her_bias(tree), tree.model == "variable"
    bias = hers + "(v)" * varies
    premises = {x: f"`{x.label}` is any number from 0 up." for x in tree.parameters} | {
        goals.BIASES: f"`B` is {pinned}; `b` is the least, and `tau = max(B)/b`.",
        goals.GRAPH: "The graph is a finite DAG with costs `c(e) >= 0`, in which each node lies on a "
        "path from `s` to `t`.",
        goals.HER_BIAS: f"{'At each `v` she has a' if varies else 'She has one'} bias `{bias}` in `B`.",
        prelude.BETA: f"""{"" if tree.claim else "The designer's "}`beta` is any member of `B`.""",
        goals.PREMISE: "Neither the factor nor any fee is outside the premises.",
    }
    if name == goals.PREMISE and Kind.UNMET not in (*t.endings(tree.fee), *t.endings(tree.factor)):
        return None
    if name in premises:
        return Hypothesis(premises[name], "premise")
    blocks = " An infinite fee stands for `r + 1`." * (Kind.TOP in t.endings(tree.fee))
    flaws = (x.holds(any_edge()) for x in low.groups.get(goals.FLAWED, ()) if isinstance(x, SomeExit))
    later = ", or after it," * any(x.field == goals.FLAWED.field for flaw in flaws for x in variables(flaw))
    own = {
        prelude.FEE: f"On each edge `e = (v, w)`, `fee(e)` is {_TEXT.outcome(tree.fee)}.{blocks}",
        goals.FACTOR: f"The reward is {_reward(tree)}. It is not negative unless the factor is.",
        goals.FLAWED: f"`flawed(v)` says that a fee on an edge out of `v`{later} is undefined or negative. "
        "Until that is ruled out, an undefined fee counts as any number.",
        prelude.WITH_FEES: "`D(v)` is the cost of a cheapest path from `v` to `t`, with the fees.",
        goals.AUXILIARY: "An edge `e` leads from `tail(e)` to `head(e)`.",
        goals.WALK: "Her walk starts at `s` and follows `her_edge` until she quits or is at `t`. "
        "`she_takes(e)` marks its edges, and `arrival(v)` is the one into `v`. `she_is_at(v)` says that it "
        "comes to `v` with the claim's premises met at all earlier nodes."
        + "".join(
            f" `{_is_at(i)}(v)` says so for {x.label}."
            for i, x in enumerate(tree.lemmas[::-1], 1)
            if x.on_walk
        ),
        goals.NAIVE: f"`d_beta(v)` is the least perceived cost `c(e) + fee(e) + {bias} D(w)` of an edge "
        f"`e = (v, w)`. She takes any edge that attains it, and quits if it is above `{bias} r`. "
        "`she_reaches(v)` says that some path of edges that attain it leads from `s` to `v`.",
    }
    text = (_DEFINITIONS | own).get(name)
    return Hypothesis(_TEXT.definition(name, tree.definitions[name]) if text is None else text, "definition")


def _is_at(number: int) -> str:
    return "she_is_at" + "'" * number


def _names(low: Lowered) -> Iterator[tuple[str, str]]:
    """The words for each field, and for the denial of a flag, with `{}` for its place."""
    tree, at_node, on_edge = low.tree, Text(here="{}"), Text(here="{tail}", edge="{}")
    yield from ((name.field, name.label) for name in tree.parameters)
    yield from ((TAKEN, "she_takes({})"), ("$beta", _her_bias(tree)))
    yield from ((active(i), _is_at(i)) for i in range(len(tree.lemmas) + 1))
    if low.naive:
        yield from ((f"reached_{low.naive.name}", "she_reaches"), (f"needs_{low.naive.name}", "d_beta"))
    meanings: dict[str, Any] = {x.field: t.Is(x, t.HERE) for x in _MARKS}
    meanings |= {field: meaning for meaning, field in low.lowering.fields.items()}
    for name, definition in tree.definitions.items():
        if isinstance(definition, t.Choice):
            meanings[name.field] = t.Is(name, t.EDGE)
        else:
            meanings[name.field] = t.Value(name, t.HERE)
            meanings |= {flag_of(name, x): t.Is(name, t.HERE, x) for x in definition.kinds}
    for field, meaning in meanings.items():
        text = on_edge if t.EDGE in t.parts(meaning) else at_node
        if isinstance(meaning, t.Is):
            yield from (
                (field, text.condition(meaning)),
                (f"not {field}", text.condition(meaning, negated=True)),
            )
        else:
            yield field, text.number(meaning, 3)
