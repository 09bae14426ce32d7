"""The reduction from vector scheduling in the proof of Theorem 4.

Machines i, dimensions j and jobs k count from 1, as in the paper, and l is the number of jobs. The node
v_{i,j,k} is called `v1_2_3` and likewise for w and u; `x1_2_3_7` is the seventh node after it on its level,
and `y1_2_3` is the middle of its shortcut.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise, product

from pbverify.errors import InputError
from pbverify.model.agent import simulate
from pbverify.model.bias import BiasSet
from pbverify.model.graph import Edge, Fees, TaskGraph
from pbverify.model.instance import Instance

Schedule = tuple[int, ...]  # the machine of each job
_Edges = Iterator[tuple[str, str, Fraction]]

MAX_NODES = 200_000


@dataclass(frozen=True)
class Scheduling:
    """An instance of VS-OPT (Definition 6) with at least two jobs, each a 0-1 vector that is not all 0."""

    machines: int
    jobs: tuple[tuple[int, ...], ...]

    def __post_init__(self) -> None:
        if self.machines < 1 or len(self.jobs) < 2:
            raise InputError("the reduction needs at least one machine and at least two jobs")
        for k, job in enumerate(self.jobs, 1):
            if len(job) != len(self.jobs[0]):
                raise InputError(f"job {k} has {len(job)} dimension(s), but job 1 has {len(self.jobs[0])}")
            if not any(job) or not set(job) <= {0, 1}:
                raise InputError(f"job {k} must consist of 0s and 1s, with at least one 1")
        _refuse_large(self.machines * len(self.jobs[0]), len(self.jobs))

    def dimensions(self, k: int) -> list[int]:
        """The dimensions in which job k has a 1."""
        return [j for j, load in enumerate(self.jobs[k - 1], 1) if load]

    def schedules(self) -> Iterator[Schedule]:
        return product(range(1, self.machines + 1), repeat=len(self.jobs))

    def makespan(self, schedule: Sequence[int]) -> int:
        """kappa: the greatest load of a machine in one dimension."""
        if len(schedule) != len(self.jobs) or not all(1 <= i <= self.machines for i in schedule):
            raise InputError(
                f"a schedule names a machine from 1 to {self.machines} for each of the {len(self.jobs)} jobs"
            )
        return max(Counter((i, j) for k, i in enumerate(schedule, 1) for j in self.dimensions(k)).values())

    def reduction(self) -> Instance:
        """The instance of VPB-OPT (Figure 4), without the nodes that the source cannot reach."""
        levels = len(self.jobs)
        edges = [(self._junction(k), "t", Fraction(levels)) for k in range(levels)]
        for i in range(1, self.machines + 1):
            for j in range(1, len(self.jobs[0]) + 1):
                edges += _column(i, j, levels)
            for k in range(1, levels + 1):
                edges += self._links(i, k)
        graph = TaskGraph(edges)
        return _instance(TaskGraph(graph.edges), levels)  # read again, so that no notes on pruning remain

    def promised_reward(self, schedule: Sequence[int]) -> Fraction:
        """The reward kappa * l + l + 1 of statement (a)."""
        return Fraction((self.makespan(schedule) + 1) * len(self.jobs) + 1)

    def fees_for(self, schedule: Sequence[int]) -> dict[Edge, Fraction]:
        """Statement (a): barriers before each job's other machines, and l on the shortcuts that it passes."""
        barrier = self.promised_reward(schedule) + 1
        fees: dict[Edge, Fraction] = {}
        for k, chosen in enumerate(schedule, 1):
            fees |= {self._entrance(i, k): barrier for i in range(1, self.machines + 1) if i != chosen}
            for j in self.dimensions(k):
                fees[_node("v", chosen, j, k), _node("y", chosen, j, k)] = Fraction(len(self.jobs))
        return fees

    def schedule_for(self, graph: TaskGraph, fees: Fees) -> Schedule:
        """Statement (b): each job goes to the machine whose path the bias 1/l^2 takes on `graph`.

        She misses a job only by a shortcut, which needs a reward so high that any schedule meets the bound.
        Such a job goes to machine 1.
        """
        levels = len(self.jobs)
        walked = set(pairwise(next(simulate(graph, Fraction(1, levels**2), fees=fees).walks())))
        return tuple(
            next((i for i in range(1, self.machines + 1) if self._entrance(i, k) in walked), 1)
            for k in range(1, levels + 1)
        )

    def _links(self, i: int, k: int) -> _Edges:
        """The edges of the path P_{i,k} outside the columns, and the shortcuts of the third type on it."""
        levels = len(self.jobs)
        step, crossed = Fraction(1, levels**2), self.dimensions(k)
        yield (*self._entrance(i, k), step)
        for j, following in pairwise(crossed):
            between = _node("u", i, j, k)
            yield _node("w", i, j, k), between, step
            yield between, _node("v", i, following, k), step
            yield between, "t", Fraction(levels)
        # For the last job a dearer shortcut of the second type runs beside this. No agent takes or plans it.
        yield _node("w", i, crossed[-1], k), self._junction(k), step

    def _entrance(self, i: int, k: int) -> tuple[str, str]:
        return self._junction(k - 1), _node("v", i, self.dimensions(k)[0], k)

    def _junction(self, k: int) -> str:
        return "s" if k == 0 else "t" if k == len(self.jobs) else _node("u", k)


def column(levels: int) -> Instance:
    """One column H_{1,1} on its own (Figure 3), from its first node to the target."""
    if levels < 2:
        raise InputError(f"a column has at least 2 levels, not {levels}")
    _refuse_large(1, levels)
    return _instance(TaskGraph(_column(1, 1, levels), source=_node("v", 1, 1, 1)), levels)


def _column(i: int, j: int, levels: int) -> _Edges:
    step, climb = Fraction(1, levels**2), Fraction(levels)
    for k in range(1, levels + 1):
        start, middle = _node("v", i, j, k), _node("y", i, j, k)
        above = _node("v", i, j, k + 1) if k < levels else "t"
        level = [start, *(_node("x", i, j, k, n) for n in range(1, levels**4)), _node("w", i, j, k)]
        yield from ((tail, head, step) for tail, head in pairwise(level))
        yield from [(start, middle, Fraction(0)), (middle, above, Fraction(1))]
        yield from ((node, above, climb) for node in level[1:])


def _node(letter: str, *indices: int) -> str:
    return letter + "_".join(map(str, indices))


def _instance(graph: TaskGraph, levels: int) -> Instance:
    return Instance(graph, BiasSet([Fraction(1, levels**2), Fraction(1, 2)]), "variable")


def _refuse_large(columns: int, levels: int) -> None:
    if columns * levels * (levels**4 + 2) > MAX_NODES:
        raise InputError(
            f"the graph would pass the limit of {MAX_NODES:,} nodes: "
            "with l levels or jobs, a column has more than l^5 of them"
        )
