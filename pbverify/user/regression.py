"""A counterexample as a test to paste."""

from __future__ import annotations

from pbverify.claims import Result
from pbverify.errors import InputError


def regression_test(result: Result) -> str:
    """A pytest test that fails on the counterexample of a user's claim until the function is mended."""
    if result.counterexample is None:
        raise InputError(f"{result.claim.name} has no counterexample to make a test of")
    instance, name = result.counterexample.instance, result.claim.name
    edges = [
        f'        ("{v}", "{w}"): ' + (f"{cost}," if cost.denominator == 1 else f'"{cost}",')
        for (v, w), cost in instance.graph.edges.items()
    ]
    lines = [
        f"def test_{name}_regression():",
        "    import pbverify as pb",
        "",
        "    costs = {",
        *edges,
        "    }",
        f'    pb.verify_on({name}, pb.TaskGraph(costs), "{instance.bias}")',
    ]
    return "\n".join(lines) + "\n"
