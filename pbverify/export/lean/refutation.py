"""Proof.lean for a refuted rule: the counterexample, with the value of each definition at each node."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

from pbverify.export.lean.statement import ARRIVAL, Statement, biases, listed
from pbverify.export.worker import NotExported
from pbverify.model.bias import BiasSet
from pbverify.model.graph import Node
from pbverify.model.instance import Instance
from pbverify.model.verifiers import analyze
from pbverify.rules.evaluate import Evaluation
from pbverify.rules.ties import Ties, many_ties
from pbverify.trusted import prelude
from pbverify.trusted import tree as t
from pbverify.trusted.tree import Kind

_MOST_TIES = 300


def refutation(said: Statement, instance: Instance) -> str:
    graph, tree, given = instance.graph, said.tree, instance.parameters
    named, nodes = tree.biases or instance.biases, graph.nodes[::-1]
    needed = {name: prelude.PRELUDE[name] for name in (prelude.DISTANCE, prelude.MINMAX)}
    whole = replace(tree, definitions={**needed, **tree.definitions})
    number = {v: i for i, v in enumerate(nodes)}
    # Her run and the trace may number the ties of one `argmin` differently, if it serves two recurrences.
    for ties in chain([Ties.as_recorded(instance.choices)], many_ties(_MOST_TIES)):
        if failure := _failure(said, on := Evaluation(whole, graph, named, ties, given), named, number):
            break
    else:
        raise NotExported("no way was found to break the ties so that the traced rule fails")
    orders = {v: list(graph.successors(v)) for v in nodes}
    for v, heads in orders.items():
        for i in range(len(heads)):
            heads.insert(i, heads.pop(heads.index(ties.first(v, heads[i:], heads[i:]))))
    choices = {name: x for name, x in tree.definitions.items() if isinstance(x, t.Choice)}
    firsts = {x.among: name for name, x in choices.items() if x.tie == prelude.ORDER_TIE}
    came_from = {w: (Kind.EDGE, v) for v, w in zip(on.walk, on.walk[1:], strict=False)}
    before = {w: number[v] for v, w in graph.edges}

    def row(v: Any) -> str:
        edges = (_applied("Rules.edge", number[w], *graph.edges[v, w].as_integer_ratio()) for w in orders[v])
        d, minmax = on.at(prelude.DISTANCE.field, v)[1], on.at(prelude.MINMAX.field, v)[1] * named.min
        numbers = before.get(v, 0), *d.as_integer_ratio(), *minmax.as_integer_ratio()
        return _applied(f"Rules.row ({' <| '.join([*edges, '.nil'])})", *numbers)

    def value(name: t.Name, v: Any) -> str:
        kind, x = came_from.get(v, (Kind.NONE, 0)) if name == ARRIVAL else on.at(name.field, v)
        if name in firsts and v != graph.target:
            x = orders[v].index(on.at(firsts[name].field, v)[1])
        x, node = (0, number[x]) if kind is Kind.EDGE else (x, 0)
        sign = "minus" if x < 0 else "plus"
        return _applied(f"Rules.{sign} .{kind.value}", *abs(x).as_integer_ratio(), node)

    columns = ([value(name, v) for v in nodes] for name in said.order)
    return f"""import Statement
import Planning.Rules.Refuted
open Planning Rules
set_option maxRecDepth 100000
set_option maxHeartbeats 0

/-- The nodes are numbered from the target, 0, up to the source. -/
noncomputable def counterexample : Example where
  s := {len(nodes) - 1}
  rows := {_table(list(map(row, nodes)))}
  biases := {biases(named)}
  beta := {given.get("beta", named.min)}
  parameters := {listed(given[name.label] for name in said.parameters)}
  path := {listed(number[w] for w in on.path.values())}
  values := {_table([f".leaf {_table(column)}" for column in columns])}

theorem fits : counterexample.Fits := {{}}

theorem solved : Solves (Example.setting fits) counterexample.V Rule.definitions :=
  Example.solves (by decide +kernel)

theorem verdict : ¬ Statement Rat :=
  Example.refutes (.{"inr" if tree.biases else "inl"} rfl) solved <| {failure}
"""


def _failure(said: Statement, on: Evaluation, named: BiasSet, number: Mapping[Node, int]) -> str:
    """The proof that the claim fails, which names the node or her walk up to it, if it does."""
    tree, decided = said.tree, " (by decide +kernel)"
    if claim := tree.claim:
        for i, v in enumerate(on.walk if claim.on_walk else number):
            if on.of(claim.body, v)[0] is Kind.FALSE:
                walk = listed(number[w] for w in on.walk[1 : i + 1])
                return (f"Example.failsAfter {walk}" if claim.on_walk else f"Example.failsAt {i}") + decided
    else:
        fees = {edge: on.fee(*edge) for edge in on.graph.edges}
        if quits := analyze(on.graph, named, model=tree.model, fees=fees, reward=on.reward).witness:
            hers = dict(zip(quits.walk, quits.biases, strict=True))
            ratios = (hers.get(v, named.min).as_integer_ratio() for v in number)
            table = _table([f".leaf ({_applied('mkRat', *x)})" for x in ratios])
            walk, name = listed(number[w] for w in quits.walk[1:]), said.order.index(prelude.WITH_FEES)
            return f"Example.quitsAfter solved {name} {walk} {table}{decided * 3}"
    return ""


def _table(leaves: Sequence[str], first: int = 0) -> str:
    """A search tree, in which Lean finds an entry far sooner than in a list."""
    if not (half := len(leaves) // 2):
        return f"\n    ({leaves[0]})"
    sides = _table(leaves[:half], first), _table(leaves[half:], first + half)
    return f"({_applied('.branch', first + half)} {sides[0]} {sides[1]})"


def _applied(function: str, *numbers: int) -> str:
    return " ".join([function, *(f"(nat_lit {x})" for x in numbers)])
