"""The planted faults of tests/faults, against plain Hypothesis and CrossHair with the same time cap.

All three get the same function and bias set, and run one at a time on one core. The clock stops at a
finished report, so it includes shrinking for the two that shrink. A miss counts as the cap.
Hypothesis draws from our public strategy, since a naive one finds next to nothing. CrossHair gets a symbolic
whole cost for each pair of nodes, where a negative one means no edge.
"""

from __future__ import annotations

import contextlib
import importlib
import math
import multiprocessing
import statistics
import time
from collections.abc import Callable, Sequence
from itertools import combinations
from typing import Any

import hypothesis
from crosshair.core_and_libs import analyze_function, run_checkables
from crosshair.options import AnalysisKind, AnalysisOptionSet
from crosshair.statespace import MessageType

import pbverify as pb
from pbverify.claims import PremiseUnmet
from pbverify.model.graph import node_names
from pbverify.runner.checking import check_claims
from pbverify.user.marks import claim_of
from tests.faults.planted import FAULTS

CAP = 7.0
_OUR_LIMIT = 60.0  # past the cap, so that the note can say how long the hardest fault takes
_NODES = 14  # the largest graph that the baselines build
_PROMISES = {function.__name__: claim_of(function).judge for function, *_ in FAULTS.values()}

Fault = Callable[..., Any]
Tool = Callable[[Fault, Callable[[], None]], None]


def _fails(function: Fault, graph: pb.TaskGraph) -> bool:
    """The property as one would write it without pbverify's engines."""
    promise = _PROMISES[function.__name__]
    biases, model = promise.biases, promise.model
    try:
        result, again = function(graph, biases), function(graph, biases)
    except PremiseUnmet:
        return False
    except Exception:  # a crash of the fault is a catch, and one of this harness must not be
        return True
    if result != again:
        return True
    if promise.against is None:
        return not result
    try:
        required = pb.required_reward(graph, biases, model=model, fees=result)
    except pb.InputError:
        return True
    exact = promise.against == "optimum"
    base = pb.optimum(graph, biases, model=model).upper if exact else pb.lower_bound(graph, biases)
    return bool(required > promise.promised * base)


def _ours(function: Fault, found: Callable[[], None]) -> None:
    if check_claims([claim_of(function)], jobs=0).results[0].counterexample:
        found()


def _hypothesis(function: Fault, found: Callable[[], None]) -> None:
    @hypothesis.seed(0)
    @hypothesis.settings(
        max_examples=10**9,
        deadline=None,
        database=None,
        suppress_health_check=[hypothesis.HealthCheck.too_slow],  # a busy machine must not end the baseline
    )
    @hypothesis.given(pb.strategies.task_graphs(_NODES))
    def test(graph: pb.TaskGraph) -> None:
        if _fails(function, graph):
            found()
            raise AssertionError

    with contextlib.suppress(AssertionError, hypothesis.errors.Flaky):
        test()


def _crosshair(function: Fault, found: Callable[[], None]) -> None:
    def holds(nodes: int, costs: list[int]) -> bool:
        """
        pre: 2 <= nodes <= _NODES and len(costs) == nodes * (nodes - 1) // 2
        post: __return__
        """
        pairs = zip(combinations(node_names(nodes), 2), costs, strict=True)
        try:
            graph = pb.TaskGraph({edge: cost for edge, cost in pairs if cost >= 0})
        except pb.InputError:
            return True
        return not _fails(function, graph)

    options = AnalysisOptionSet(
        analysis_kind=[AnalysisKind.PEP316], per_condition_timeout=CAP, max_uninteresting_iterations=10**9
    )
    if any(note.state == MessageType.POST_FAIL for note in run_checkables(analyze_function(holds, options))):
        found()


def _time(tool: Tool, function: Fault, limit: float) -> float:
    """The time to the report, or `limit` if it was still shrinking then. It is infinite for a miss."""
    context = multiprocessing.get_context("fork")  # so that imports are not timed
    found = context.Event()
    process = context.Process(target=tool, args=(function, found.set))
    start = time.perf_counter()
    process.start()
    process.join(limit)
    seconds = min(time.perf_counter() - start, limit)
    if process.exitcode:
        raise RuntimeError(f"{tool.__name__} crashed on {function.__name__}")
    caught = found.is_set()
    process.kill()
    process.join()
    return seconds if caught else math.inf


def measure(names: Sequence[str] = tuple(FAULTS)) -> list[dict[str, Any]]:
    """One row for each baseline, with the medians over the faults."""
    for module in ("pbverify.engines.climb.search", "pbverify.engines.hypothesis_internals", "z3"):
        importlib.import_module(module)
    for tool in (_ours, _hypothesis):  # both import more as they run
        tool(FAULTS["edges_reversed"][0], lambda: None)
    functions = [FAULTS[name][0] for name in names]
    ours = [_time(_ours, function, _OUR_LIMIT) for function in functions]
    caught = [seconds for seconds in ours if seconds < math.inf]
    rows = []
    for baseline, tool in (("plain Hypothesis", _hypothesis), ("CrossHair", _crosshair)):
        theirs = [_time(tool, function, CAP) for function in functions]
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
