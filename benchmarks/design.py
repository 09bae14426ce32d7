"""`design --exact` on graphs whose optimum is above alpha/b, against HiGHS and Z3's optimiser.

`python -m benchmarks.design` prints the table. Each run has a process of its own, and times are CPU times.
The three optimisers are timed without their set-up; the whole command is timed beside them. Setting the
baselines up for the largest graphs takes minutes, so they only get those with `--all`.
"""

from __future__ import annotations

import json
import os
import signal
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.hard_graphs import disguised, trapped
from benchmarks.optimisers import by_highs, by_z3
from benchmarks.timing import PBVERIFY, row, run
from pbverify.algorithms.approx import lower_bound
from pbverify.algorithms.optimum import optimum
from pbverify.algorithms.reduction import Scheduling
from pbverify.families.comb import comb
from pbverify.families.ladder import nested_shortcuts
from pbverify.families.tower import tower
from pbverify.files.read import read_instance
from pbverify.files.write import write_instance
from pbverify.model.instance import Instance

LIMIT = 10
SEEDS = 3
BASELINE_NODES = 3000

GRAPHS: dict[str, Callable[[int], Instance]] = {
    "tower, small": lambda _: tower(Fraction(1, 10), Fraction(2, 5), Fraction("1.2"), 2),
    "tower, 2 levels": lambda _: tower(Fraction(1, 40), Fraction(1, 4), Fraction("1.35"), 2),
    "tower, large": lambda _: tower(Fraction(1, 45), Fraction(1, 4), Fraction("1.41"), 3),
    "comb, small": lambda _: comb(Fraction(1, 2), Fraction(3, 4), 100),
    "comb, large": lambda _: comb(Fraction(1, 10), Fraction(9, 10), 10_000),
    "nested shortcuts, small": lambda _: nested_shortcuts("1/8", "1/2", 3),
    "nested shortcuts, large": lambda _: nested_shortcuts("1/50", "1/4", 11),
    "scheduling, small": lambda _: Scheduling(2, ((1,), (1,), (1,))).reduction(),
    "scheduling, large": lambda _: Scheduling(2, ((1, 1), (0, 1), (1, 0), (1, 1))).reduction(),
    "random with traps, small": lambda seed: trapped(50, seed),
    "random with traps, large": lambda seed: trapped(100, seed),
    "random with traps, variable": lambda seed: trapped(50, seed, "variable"),
}


def by_pbverify(instance: Instance) -> Callable[[], float]:
    def solve() -> float:
        best = optimum(instance.graph, instance.biases, model=instance.model)
        return float(best.upper) if best.lower == best.upper else float("nan")

    return solve


TOOLS = {"pbverify": by_pbverify, "HiGHS": by_highs, "Z3": by_z3}


class Result(NamedTuple):
    value: float | None  # in units of alpha/b, or None if the run was stopped
    seconds: float


class Race(NamedTuple):
    """Each tool on the first seed, and the most that the whole command takes on any seed."""

    name: str
    nodes: int
    results: dict[str, Result]
    command_seconds: float
    peak_mb: int

    def shown(self, tool: str) -> str:
        if tool not in self.results:
            return "not run"
        (value, seconds), ours = self.results[tool], self.results["pbverify"].value
        if value is None:
            return f"> {LIMIT} s"
        agrees = ours is None or abs(value / ours - 1) < 1e-4
        return f"{seconds:.2g} s" + ("" if agrees else f", but answers {value:.4f}")


def _work(tool: str, file: str) -> None:
    instance = read_instance(file)
    solve = TOOLS[tool](instance)
    signal.setitimer(signal.ITIMER_PROF, LIMIT)
    started = time.process_time()
    value, seconds = solve(), time.process_time() - started
    signal.setitimer(signal.ITIMER_PROF, 0)
    print(json.dumps([value / lower_bound(instance.graph, instance.biases), seconds]))


def _result(tool: str, file: Path) -> Result:
    done = run([sys.executable, "-m", "benchmarks.design", tool, str(file)])
    if done.status not in (0, -signal.SIGPROF):
        raise RuntimeError(f"{tool} ended with status {done.status} on {file.name}")
    return Result(None, LIMIT) if done.status else Result(*json.loads(done.output))


def _command(file: Path) -> tuple[float, int]:
    """The CPU time and the memory of `design --exact`, which must close the gap above alpha/b."""
    before = os.times()
    done = run([*PBVERIFY, "design", "--exact", "--json", str(file)])
    after = os.times()
    if done.status:
        raise RuntimeError(f"design --exact ended with status {done.status} on {file.name}")
    answer = json.loads(done.output)
    if not answer["lower_bound"] != answer["optimum"]["lower"] == answer["optimum"]["upper"]:
        raise RuntimeError(f"the optimum of {file.name} is open or not above alpha/b")
    seconds = after.children_user + after.children_system - before.children_user - before.children_system
    return seconds, done.peak_mb


def _races(everything: bool = False) -> Iterator[Race]:
    for name, build in GRAPHS.items():
        with tempfile.TemporaryDirectory() as folder:
            files = [Path(folder, f"{name}, seed {seed}.json") for seed in range(SEEDS)]
            instances = [disguised(build(seed), seed) for seed in range(SEEDS)]
            for instance, file in zip(instances, files, strict=True):
                write_instance(instance, file)
            seconds, memory = zip(*map(_command, files), strict=True)
            nodes = len(instances[0].graph.nodes)
            tools = [*TOOLS] if everything or nodes <= BASELINE_NODES else ["pbverify"]
            with ThreadPoolExecutor(2) as pool:
                jobs = {tool: pool.submit(_result, tool, files[0]) for tool in tools}
        results = {tool: job.result() for tool, job in jobs.items()}
        yield Race(name, nodes, results, max(seconds), max(memory))


def measure() -> list[dict[str, Any]]:
    rows = []
    for race in _races():
        work, ours = f"design --exact, {race.name}, {race.nodes} nodes", race.results["pbverify"].seconds
        rows.append(row(f"{work}, whole command", race.command_seconds, peak_mb=race.peak_mb))
        rows += [
            row(work, ours, tool, theirs.seconds, f"{tool}: {race.shown(tool)}", peak_mb=race.peak_mb)
            for tool, theirs in race.results.items()
            if tool != "pbverify"
        ]
    return rows


def main(everything: bool) -> None:
    print(f"| Graph | Nodes | Optimum / (alpha/b) | {' | '.join(TOOLS)} | Whole command | Memory |")
    print("|---" * 8 + "|")
    for race in _races(everything):
        value = race.results["pbverify"].value
        cells = [race.name, f"{race.nodes:,}", f"{value:.4f}" if value else "open", *map(race.shown, TOOLS)]
        print(f"| {' | '.join(cells)} | {race.command_seconds:.2g} s | {race.peak_mb} MB |", flush=True)


if __name__ == "__main__":
    if sys.argv[2:]:
        _work(*sys.argv[1:])
    else:
        main("--all" in sys.argv)
