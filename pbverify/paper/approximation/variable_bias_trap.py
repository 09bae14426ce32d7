"""Algorithm 1 does not survive a variable bias, which is why Section 4.1 multiplies its tolls by tau.

Small graphs do not show it, so the claim is checked as a user's variant would be, by the climb engine.
"""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction

from pbverify.algorithms.approx import approximate
from pbverify.model.bias import BiasSet
from pbverify.model.graph import Edge, TaskGraph
from pbverify.user.decorators import variant
from pbverify.user.marks import claim_of


@variant(model="variable", factor=2)
def algorithm_1(graph: TaskGraph, biases: BiasSet) -> dict[Edge, Fraction]:
    return approximate(graph, biases, model="uncertain").fees


_CHECKED = claim_of(algorithm_1)

CLAIMS = (
    replace(
        _CHECKED,
        name="uncertain-approx-under-variable-bias",
        statement="The fees of Algorithm 1 motivate at the reward 2 alpha/b even if the bias is variable.",
        place="Section 4.1",
        methods=tuple(method for method in _CHECKED.methods if method.engine == "climb"),
        expected=False,
        origin=None,
    ),
)
