"""A counterexample as a test to paste."""

from __future__ import annotations

import re

from pbverify.claims import Result
from pbverify.engines.inputs import inputs_of


def regression_test(result: Result) -> str:
    """A pytest test that fails until the function is mended, or nothing unless a user's claim has failed."""
    if result.counterexample is None or result.claim.origin is None:
        return ""
    instance, name = result.counterexample.instance, result.claim.name
    edges = [
        f'        ("{v}", "{w}"): ' + (f"{cost}," if cost.denominator == 1 else f'"{cost}",')
        for (v, w), cost in instance.graph.edges.items()
    ]
    if repetition := result.counterexample.repetition:
        edges = [f'        ("{v}", "{w}"): {_exact(cost)},' for v, w, cost in repetition.others]
    loop = [f"    for i in range({repetition.count}):"] if repetition else []
    for v, w, cost in repetition.piece if repetition else ():
        loop.append(f'        costs[{"f" * ("{" in v)}"{v}", {"f" * ("{" in w)}"{w}"] = {_exact(cost)}')
    inputs, more = inputs_of(result.claim.judge), ""
    if "reward" in inputs:
        more += f', reward="{instance.reward or 0}"'
    if "fees" in inputs:
        more += f", fees={ {edge: str(fee) for edge, fee in instance.fees.items()} }"
    if "subgraph" in inputs:
        more += f", subgraph={list(instance.subgraph or instance.graph.edges)}"
    if instance.parameters:
        more += f", parameters={ {key: str(x) for key, x in instance.parameters.items()} }"
    if instance.choices and not repetition:  # a repeated piece is found with no choices given
        more += f", choices={dict(instance.choices)}"
    lines = [
        f"def test_{name}_regression():",
        *["    from fractions import Fraction", ""] * bool(repetition),
        "    import pbverify as pb",
        "",
        "    costs = {",
        *edges,
        "    }",
        *loop,
        f'    pb.verify_on({name}, pb.TaskGraph(costs), "{instance.bias}"{more})',
    ]
    return "\n".join(lines) + "\n"


def _exact(formula: str) -> str:
    return re.sub(r"\(?(\d+)/(\d+)\)?", r"Fraction(\1, \2)", formula)
