"""`design --exact` on graphs whose optimum is above alpha/b, against HiGHS and Z3's optimiser.

`python -m benchmarks.design` prints the table. Each run has a process of its own, and times are CPU times.
"""

from __future__ import annotations

import json
import signal
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from typing import Any, NamedTuple

from benchmarks.hard_graphs import disguised, trapped
from benchmarks.optimisers import by_highs, by_z3
from benchmarks.timing import row, run
from pbverify.algorithms.approx import lower_bound
from pbverify.algorithms.optimum import optimum
from pbverify.algorithms.reduction import Scheduling, reduction
from pbverify.families.comb import comb
from pbverify.families.ladder import nested_shortcuts
from pbverify.families.tower import tower
from pbverify.model.instance import Instance

LIMIT = 10
SEEDS = 3

GRAPHS: dict[str, Callable[[int], Instance]] = {
    "tower, small": lambda _: tower(Fraction(1, 10), Fraction(2, 5), Fraction("1.2"), 2),
    "tower, large": lambda _: tower(Fraction(1, 45), Fraction(1, 4), Fraction("1.41"), 3),
    "comb, small": lambda _: comb(Fraction(1, 2), Fraction(3, 4), 100),
    "comb, large": lambda _: comb(Fraction(1, 10), Fraction(9, 10), 10_000),
    "nested shortcuts, small": lambda _: nested_shortcuts("1/8", "1/2", 3),
    "nested shortcuts, large": lambda _: nested_shortcuts("1/50", "1/4", 11),
    "scheduling, small": lambda _: reduction(Scheduling(2, ((1,), (1,), (1,)))),
    "scheduling, large": lambda _: reduction(Scheduling(2, ((1, 1), (0, 1), (1, 0), (1, 1)))),
    "random with traps, small": lambda seed: trapped(50, seed),
    "random with traps, large": lambda seed: trapped(100, seed),
    "random with traps, variable, small": lambda seed: trapped(50, seed, "variable"),
    "random with traps, variable, large": lambda seed: trapped(100, seed, "variable"),
}


def by_pbverify(instance: Instance) -> Callable[[], float]:
    def solve() -> float:
        best = optimum(instance.graph, instance.biases, model=instance.model)
        return float(best.upper) if best.lower == best.upper else float("nan")

    return solve


TOOLS = {"pbverify": by_pbverify, "HiGHS": by_highs, "Z3": by_z3}


class Result(NamedTuple):
    nodes: int
    value: float | None  # in units of alpha/b, or None if the run was stopped
    seconds: float
    peak_mb: int


def _work(tool: str, name: str, seed: int) -> None:
    instance = disguised(GRAPHS[name](seed), seed)
    solve, unit = TOOLS[tool](instance), lower_bound(instance.graph, instance.biases)
    print(len(instance.graph.nodes), flush=True)
    signal.setitimer(signal.ITIMER_PROF, LIMIT)
    started = time.process_time()
    print(json.dumps([solve() / unit, time.process_time() - started]))


def _result(tool: str, name: str, seed: int) -> Result:
    done = run([sys.executable, "-m", "benchmarks.design", tool, name, str(seed)])
    if done.status not in (0, -signal.SIGPROF):
        raise RuntimeError(f"{tool} ended with status {done.status} on '{name}'")
    nodes, *answer = done.output.splitlines()
    value, seconds = json.loads(answer[0]) if answer else (None, LIMIT)
    return Result(int(nodes), value, seconds, done.peak_mb)


def _results() -> Iterator[tuple[str, list[Result], dict[str, Result]]]:
    """Ours for each seed, and the baselines for the first, side by side."""
    for name in GRAPHS:
        ours = [_result("pbverify", name, seed) for seed in range(SEEDS)]
        if any(result.value is not None and not result.value > 1 for result in ours):
            raise RuntimeError(f"the optimum of '{name}' is open or not above alpha/b")
        with ThreadPoolExecutor() as pool:
            theirs = {tool: pool.submit(_result, tool, name, 0) for tool in ("HiGHS", "Z3")}
        yield name, ours, {tool: job.result() for tool, job in theirs.items()}


def _shown(result: Result, ours: Result) -> str:
    if result.value is None:
        return f"> {LIMIT} s"
    agrees = ours.value is None or abs(result.value / ours.value - 1) < 1e-4
    return f"{result.seconds:.2g} s" + ("" if agrees else f", but answers {result.value:.4f}")


def measure() -> list[dict[str, Any]]:
    return [
        row(
            f"design --exact, {name}, {ours[0].nodes} nodes",
            ours[0].seconds,
            tool,
            theirs.seconds,
            f"{tool}: {_shown(theirs, ours[0])}; our slowest: {max(r.seconds for r in ours):.2g} s",
            peak_mb=max(result.peak_mb for result in ours),
        )
        for name, ours, baselines in _results()
        for tool, theirs in baselines.items()
    ]


def main() -> None:
    print(f"| Graph | Nodes | Optimum / (alpha/b) | pbverify | Slowest of {SEEDS} | Memory | HiGHS | Z3 |")
    print("|---" * 8 + "|")
    for name, ours, baselines in _results():
        first, slowest = ours[0], max(ours, key=lambda result: result.seconds)
        cells = [name, f"{first.nodes:,}", f"{first.value:.4f}" if first.value else "open"]
        cells += [_shown(first, first), _shown(slowest, slowest), f"{max(r.peak_mb for r in ours)} MB"]
        cells += [_shown(theirs, first) for theirs in baselines.values()]
        print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    if sys.argv[1:]:
        _work(sys.argv[1], sys.argv[2], int(sys.argv[3]))
    else:
        main()
