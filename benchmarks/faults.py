"""The planted faults of tests/faults, against plain Hypothesis and CrossHair with the same time cap.

All three get the same function and bias set, and run in this process, one at a time. The clock stops at a
finished report, so it includes shrinking for the two that shrink. A miss counts as the cap.
"""

from __future__ import annotations

import contextlib
import math
import statistics
import time
from collections.abc import Callable, Sequence
from itertools import combinations
from typing import Any

import hypothesis
from hypothesis import strategies as st

import pbverify as pb
from pbverify.claims import PremiseUnmet
from pbverify.model.graph import node_names
from pbverify.runner.check import check_claims
from pbverify.user.decorators import claim_of
from pbverify.user.watchdog import Expired, watchdog
from tests.faults.planted import FAULTS

CAP = 7.0
_NODES = 12  # the largest graph that the baselines build

Fault = Callable[..., Any]


def _fails(function: Fault, nodes: int, costs: Sequence[Any]) -> bool:
    """The property as one would write it without pbverify's engines. A negative cost is no edge."""
    promise = function.__pbverify__  # type: ignore[attr-defined]
    pairs = combinations(node_names(nodes), 2)
    try:
        graph = pb.TaskGraph({edge: cost for edge, cost in zip(pairs, costs, strict=False) if cost >= 0})
    except pb.InputError:
        return False
    biases, model = promise.biases, promise.model
    try:
        result = function(graph, biases)
        if result != function(graph, biases):
            return True
        if promise.against is None:
            return not result
        exact = promise.against == "optimum"
        base = pb.optimum(graph, biases, model=model).upper if exact else pb.lower_bound(graph, biases)
        return bool(pb.required_reward(graph, biases, model=model, fees=result) > promise.factor * base)
    except PremiseUnmet:
        return False
    except Exception:
        return True


def _ours(function: Fault) -> bool:
    """With the default time limit, so that the note can say how long the hardest fault takes."""
    run = check_claims([claim_of(function)], jobs=0)
    return run.results[0].counterexample is not None


def _hypothesis(function: Fault) -> bool:
    failed = False
    cost = st.one_of(st.just(-1), st.fractions(min_value=0))

    @hypothesis.seed(0)
    @hypothesis.settings(
        max_examples=10**9, deadline=None, database=None, suppress_health_check=list(hypothesis.HealthCheck)
    )
    @hypothesis.given(st.data())
    def test(data: st.DataObject) -> None:
        nonlocal failed
        nodes = data.draw(st.integers(2, _NODES))
        size = nodes * (nodes - 1) // 2
        if _fails(function, nodes, data.draw(st.lists(cost, min_size=size, max_size=size))):
            failed = True
            raise AssertionError

    with contextlib.suppress(Exception, Expired), watchdog(CAP):
        test()
    return failed


def _crosshair(function: Fault) -> bool:
    from crosshair.core_and_libs import analyze_function, run_checkables
    from crosshair.options import AnalysisKind, AnalysisOptionSet
    from crosshair.statespace import MessageType

    def holds(nodes: int, costs: list[int]) -> bool:
        """
        pre: 2 <= nodes <= 12 and len(costs) == nodes * (nodes - 1) // 2
        post: __return__
        """
        return not _fails(function, nodes, costs)

    options = AnalysisOptionSet(
        analysis_kind=[AnalysisKind.PEP316], per_condition_timeout=CAP, max_uninteresting_iterations=10**9
    )
    with contextlib.suppress(Expired), watchdog(CAP):
        return any(m.state == MessageType.POST_FAIL for m in run_checkables(analyze_function(holds, options)))
    return False


def _times(tool: Callable[[Fault], bool], functions: Sequence[Fault]) -> list[float]:
    """The time to catch each fault, which is infinite for a miss."""
    tool(FAULTS["edges_reversed"][0])  # an easy one first, so that imports are not timed
    times = []
    for function in functions:
        start = time.perf_counter()
        caught = tool(function)
        times.append(time.perf_counter() - start if caught else math.inf)
    return times


def measure(names: Sequence[str] = tuple(FAULTS)) -> list[dict[str, Any]]:
    """One row for each baseline, with the medians over the faults."""
    functions = [FAULTS[name][0] for name in names]
    ours = _times(_ours, functions)
    caught = [seconds for seconds in ours if seconds < math.inf]
    rows = []
    for baseline, tool in (("plain Hypothesis", _hypothesis), ("CrossHair", _crosshair)):
        theirs = _times(tool, functions)
        rows.append(
            {
                "work": f"{len(functions)} planted faults, median time, a miss counted as {CAP:g} s",
                "ours_seconds": statistics.median(min(seconds, CAP) for seconds in ours),
                "baseline": baseline,
                "baseline_seconds": statistics.median(min(seconds, CAP) for seconds in theirs),
                "note": f"within {CAP:g} s pbverify caught {sum(seconds <= CAP for seconds in ours)} and "
                f"{baseline} {sum(seconds < math.inf for seconds in theirs)}; "
                f"pbverify caught {len(caught)} within {max(caught, default=0):.0f} s",
            }
        )
    return rows
