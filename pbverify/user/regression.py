"""A counterexample as a test to paste."""

from __future__ import annotations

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
    inputs, more = inputs_of(result.claim.judge), ""
    if "reward" in inputs:
        more += f', reward="{instance.reward or 0}"'
    if "fees" in inputs:
        more += f", fees={ {edge: str(fee) for edge, fee in instance.fees.items()} }"
    if "subgraph" in inputs:
        more += f", subgraph={list(instance.subgraph or instance.graph.edges)}"
    if instance.parameters:
        more += f", parameters={ {key: str(x) for key, x in instance.parameters.items()} }"
    if instance.choices:
        more += f", choices={dict(instance.choices)}"
    lines = [
        f"def test_{name}_regression():",
        "    import pbverify as pb",
        "",
        "    costs = {",
        *edges,
        "    }",
        f'    pb.verify_on({name}, pb.TaskGraph(costs), "{instance.bias}"{more})',
    ]
    return "\n".join(lines) + "\n"
