"""The task graphs of Figures 1, 2 and 5. Figures 3 and 4 are in `algorithms.reduction`."""

from __future__ import annotations

from fractions import Fraction
from itertools import pairwise

from pbverify.algorithms.reduction import MAX_NODES
from pbverify.errors import InputError
from pbverify.model.bias import BiasSet
from pbverify.model.graph import TaskGraph
from pbverify.model.instance import Instance

HALF = Fraction(1, 2)

RUNNERS = TaskGraph(
    {
        ("s", "vA"): 1,
        ("s", "vB"): 3,
        ("vA", "vAA"): 1,
        ("vA", "vAB"): 9,
        ("vB", "vAB"): 1,
        ("vB", "vBB"): 9,
        ("vAA", "t"): 13,
        ("vAB", "t"): 16,
        ("vBB", "t"): 1,
    }
)


def runners(epsilon: Fraction) -> Instance:
    """Figure 1, for Alice with bias 1/2 - epsilon and Bob with 1/2 + epsilon."""
    if not 0 < epsilon < HALF:
        raise InputError(f"epsilon is {epsilon}; it must lie strictly between 0 and 1/2")
    return Instance(RUNNERS, BiasSet([HALF - epsilon, HALF + epsilon]))


def uncertain_family(a: Fraction) -> Instance:
    """Figure 2: a main path of 12 + 4/a edges, and one shortcut from its second node."""
    if not 0 < a <= Fraction(3, 8) or (4 / a).denominator != 1:
        raise InputError(f"a is {a}; it must lie in (0, 3/8] with 4/a whole, as 1/4 does")
    edges = _main_path(int(12 + 4 / a))
    edges |= {("s", "v1"): Fraction(2), ("v1", "w"): Fraction(4), ("w", "t"): 6 + 3 / a}
    return Instance(TaskGraph(edges), BiasSet([a, HALF]))


def variable_family(a: Fraction) -> Instance:
    """Figure 5, with the shortcuts that the text gives: from v_0 to v_{1/a^2}, and from no later node."""
    if not 0 < a < HALF or a.numerator != 1:
        raise InputError(f"a is {a}; it must lie in (0, 1/2) with 1/a whole, as 1/3 does")
    edges = _main_path(int(1 / a**2 + 1 / a + 2))
    starts = [tail for tail, _ in edges][: int(1 / a**2) + 1]
    edges |= {(v, "w"): Fraction(2) for v in starts} | {("w", "t"): 1 / a}
    return Instance(TaskGraph(edges), BiasSet([a, 1]), "variable")


def _main_path(length: int) -> dict[tuple[str, str], Fraction]:
    if length + 2 > MAX_NODES:
        raise InputError(f"a is so small that the graph would pass the limit of {MAX_NODES:,} nodes")
    return dict.fromkeys(pairwise(["s", *(f"v{i}" for i in range(1, length)), "t"]), Fraction(1))
