"""Proof.lean for a refuted rule: the counterexample, with the value of each definition at each node."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from pbverify.export.lean.statement import ARRIVAL, Statement, biases, listed
from pbverify.export.worker import NotExported
from pbverify.model.instance import Instance
from pbverify.model.verifiers import analyze
from pbverify.rules.evaluate import Evaluation
from pbverify.rules.ties import Ties
from pbverify.trusted import prelude
from pbverify.trusted import tree as t
from pbverify.trusted.tree import Kind


def refutation(said: Statement, instance: Instance) -> str:
    graph, tree, given = instance.graph, said.tree, instance.parameters
    named, nodes = tree.biases or instance.biases, graph.nodes[::-1]
    needed = {name: prelude.PRELUDE[name] for name in (prelude.DISTANCE, prelude.MINMAX)}
    ties, number = Ties.as_recorded(instance.choices), {v: i for i, v in enumerate(nodes)}
    on = Evaluation(replace(tree, definitions={**needed, **tree.definitions}), graph, named, ties, given)
    orders = {v: list(graph.successors(v)) for v in nodes}
    for v, heads in orders.items():
        for i in range(len(heads)):
            heads.insert(i, heads.pop(heads.index(ties.first(v, heads[i:], heads[i:]))))
    choices = {name: x for name, x in tree.definitions.items() if isinstance(x, t.Choice)}
    firsts = {x.among: name for name, x in choices.items() if x.tie == prelude.ORDER_TIE}
    before = {w: (Kind.EDGE, v) for v, w in zip(on.walk, on.walk[1:], strict=False)}

    def value(name: t.Name, v: Any) -> str:
        kind, x = before.get(v, (Kind.NONE, 0)) if name == ARRIVAL else on.at(name.field, v)
        if name in firsts and v != graph.target:
            x = orders[v].index(on.at(firsts[name].field, v)[1])
        x, node = (0, number[x]) if kind is Kind.EDGE else (x, 0)
        return _applied(
            f"{'Rules.minus' if x < 0 else 'Rules.plus'} .{kind.value}", *abs(x).as_integer_ratio(), node
        )

    if tree.claim:
        tried = on.walk if tree.claim.on_walk else nodes
        fails = "by decide +kernel" * any(on.of(tree.claim.body, v)[0] is Kind.FALSE for v in tried)
    else:
        fees = {edge: on.fee(*edge) for edge in graph.edges}
        quits = analyze(graph, named, model=tree.model, fees=fees, reward=on.reward).witness
        fails = (
            f"Example.unmotivated {listed(sorted(set(quits.biases)))} (by decide +kernel)" if quits else ""
        )
    if not fails:
        raise NotExported("the traced rule does not fail with the ties that the counterexample records")
    rows = ",\n    ".join(
        listed(
            _applied("Rules.edge", number[w], *graph.edges[v, w].as_integer_ratio())
            for w in graph.successors(v)
        )
        for v in nodes
    )
    values = ",\n    ".join(listed(value(name, v) for v in nodes) for name in said.order)
    return f"""import Statement
import Planning.Rules.Refuted
open Planning Rules
set_option maxRecDepth 100000
set_option maxHeartbeats 0

/-- The nodes are numbered from the target, 0, up to the source. -/
noncomputable def counterexample : Example where
  G := .ofTable [
    {rows}]
  biases := {biases(named)}
  beta := {given.get("beta", named.min)}
  parameters := {listed(given[name.label] for name in said.parameters)}
  path := {listed(number[w] for w in on.path.values())}
  order := {listed([number[w] for w in heads] for heads in orders.values())}
  values := [
    {values}]

theorem fits : counterexample.Fits := by decide +kernel

theorem verdict : ¬ Statement Rat :=
  Example.refutes fits (.{"inr" if tree.biases else "inl"} rfl) (by decide +kernel) ({fails})
"""


def _applied(function: str, *numbers: int) -> str:
    return " ".join([function, *(f"(nat_lit {x})" for x in numbers)])
