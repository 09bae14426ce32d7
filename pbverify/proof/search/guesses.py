"""Guessed invariants: under a guard, a short sum of numbers with scalar coefficients is at most 0.

There are up to a million, so they live in arrays, and become formulas only when they are needed.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import chain, combinations, product
from typing import Any, NamedTuple

import numpy as np
import numpy.typing as npt

from pbverify.proof.search.clues import Clues
from pbverify.smt.probe import Model
from pbverify.trusted.places import Vertex
from pbverify.trusted.ratios import Ratio
from pbverify.trusted.substitution import leaves, variables
from pbverify.trusted.terms import Formula, Variable, and_

Floats = npt.NDArray[np.float64]
# By the biases, and then by the guards that hold and the columns that have no value: a row for each node.
Observations = dict[tuple[tuple[str, Fraction], ...], dict[tuple[tuple[int, ...], tuple[int, ...]], Floats]]

_MAX_SUMS, _SLACK, _HUGE = 400_000, 1e-9, 10**200
_SAMPLE = {"kb": Fraction(73, 10), "k": Fraction(31, 10), "kmin": Fraction(17, 13)}


class Guess(NamedTuple):
    guard: int
    row: int


class Guesses:
    """Each guard with each row. A row is a sum of at most `width` numbers, or one of the clues' truths."""

    def __init__(self, clues: Clues, width: int, scalars: int) -> None:
        self.clues, self.truths = clues, [False, *clues.truths]
        count = len(clues.numbers)
        degrees = [clues.degree(number) * clues.units.homogeneous for number in clues.numbers]
        columns = [
            [some for some in combinations(range(count), size) if len({degrees[i] for i in some}) == 1]
            for size in range(1, width + 1)
        ]
        while scalars > 1 and sum(len(x) * _count(i, scalars) for i, x in enumerate(columns, 1)) > _MAX_SUMS:
            scalars -= 1
        self.scalars, self._cost = _scalars(clues, scalars)
        sums = [_sums(count, some, len(self.scalars)) for some in columns if some]
        # An entry is 0 or the signed position of a scalar, from 1 up. A truth counts as 1 where it fails.
        self.rows = np.zeros((len(self.truths) + sum(map(len, sums)), count + len(self.truths)), np.int8)
        self.rows[: len(self.truths), count:] = np.eye(len(self.truths))
        self.rows[len(self.truths) :, :count] = np.concatenate(sums) if sums else 0
        self.narrowness = np.array([len(list(leaves(guard.condition))) for guard in clues.guards])
        self.forward = np.array([guard.via is not None for guard in clues.guards])
        self.alive = np.ones((len(clues.guards), len(self.rows)), bool)
        on_walk = [*(clues.is_forward(x.above) for x in clues.numbers), *map(clues.is_forward, self.truths)]
        self.alive[np.ix_(~self.forward, self.rows[:, on_walk].any(axis=1))] = False
        self._compact()

    def sift(self, observations: Observations) -> None:
        """Drop each guess that is false at a real node."""
        for point, groups in observations.items():
            matrix, sizes = self._matrix(Model(dict(point)))
            both = np.hstack([matrix, -_SLACK * sizes])
            for (guards, missing), values in groups.items():
                usable = self.alive[list(guards)].any(axis=0) & ~self.rows[:, list(missing)].any(axis=1)
                rows, table = np.flatnonzero(usable), np.vstack([values.T, np.abs(values.T)])
                for part in np.split(table, [8, 64], axis=1):
                    broken = (both[rows] @ part > 0).any(axis=1)
                    self.alive[np.ix_(guards, rows[broken])] = False
                    rows = rows[~broken]
            self._compact()

    def _compact(self) -> None:
        kept = self.alive.any(axis=0) | (np.arange(len(self.rows)) < len(self.truths))
        self.rows, self.alive = self.rows[kept], self.alive[:, kept]
        self.length = np.array([0, *(0.02 + 0.4 * np.array(self._cost))])[np.abs(self.rows)].sum(axis=1)
        prices = [number.price for number in self.clues.numbers]
        self.length += (self.rows[:, : len(prices)] != 0) @ np.array(prices, float)
        self.length[0] = 0
        self._matrices: dict[tuple[float, ...], tuple[Floats, Floats]] = {}

    def formula(self, guess: Guess) -> tuple[Formula, Formula]:
        """Its condition and its conclusion, about `any_node()`."""
        guard = self.clues.guards[guess.guard].condition
        if guess.row < len(self.truths):
            return guard, self.truths[guess.row]
        total, finite = Ratio.of(0), []
        for entry, (number, divisor, exists, _) in zip(
            self.rows[guess.row], self.clues.numbers, strict=False
        ):
            if entry:
                total += self.scalars[abs(entry) - 1] * Ratio.of(number if entry > 0 else -number, divisor)
                finite.append(exists)
        return and_(guard, *finite), total.above <= 0

    def complexity(self, guess: Guess) -> float:
        narrow = 0.01 * self.narrowness[guess.guard] + 0.005 * self.forward[guess.guard]
        return float(self.length[guess.row] + narrow)

    def signs(self) -> list[Guess]:
        """The guesses that give the sign of a plain number at every node, or else all along her walk."""
        plain = [number.price == 0 for number in self.clues.numbers] + [False] * len(self.truths)
        alone = np.flatnonzero((np.count_nonzero(self.rows, axis=1) == 1) & self.rows[:, plain].any(axis=1))
        guards = range(2 if self.clues.low.tree.agent else 1)
        found = (next((Guess(x, int(row)) for x in guards if self.alive[x, row]), None) for row in alone)
        return [guess for guess in found if guess]

    def is_alive(self, guess: Guess) -> bool:
        return bool(self.alive[guess])

    def most_broken(
        self, model: Model, nodes: Sequence[Vertex], *, forward: bool
    ) -> tuple[float, Guess] | None:
        """The guess of this direction that `model` breaks most clearly at one of `nodes`, with its score."""
        best, clarity = None, 0.01 if self.clues.units.has_products else 1  # products make long guesses dear
        for node in nodes:
            guards, excess = self._excess(model, node, forward)
            broken = np.flatnonzero(excess)
            if len(guards) and len(broken):
                scores = 99 + clarity * excess[broken] - self.length[broken]
                table = self.alive[np.ix_(guards, broken)] * (scores - 0.02 * self.narrowness[guards, None])
                guard, row = np.unravel_index(table.argmax(), table.shape)
                found = float(table[guard, row]), Guess(int(guards[guard]), int(broken[row]))
                best = max(best or found, found) if found[0] > 0 else best
        return best

    def drop_broken(self, model: Model, node: Vertex, culprit: Guess) -> None:
        """Drop each guess in the direction of `culprit` that `model` breaks at `node`."""
        guards, excess = self._excess(model, node, bool(self.forward[culprit.guard]))
        self.alive[np.ix_(guards, np.flatnonzero(excess))] = False
        self.drop(culprit)

    def drop(self, guess: Guess) -> None:
        self.alive[guess] = False

    def _excess(self, model: Model, node: Vertex, forward: bool) -> tuple[npt.NDArray[np.intp], Floats]:
        """The guards that hold at `node`, and by what share of its size each row fails."""
        if not model.holds(node.present):
            return np.zeros(0, np.intp), np.zeros(0)
        here = Model(
            {x: model[Variable(x.field, node.label) if x.place else x] for x in self.clues.variables}
        )
        guards = np.flatnonzero(
            [(x.via is not None) == forward and here.holds(x.condition) for x in self.clues.guards]
        )
        if not len(guards):
            return guards, np.zeros(0)
        numbers = [here.value(x.above) / (here.value(x.below) or 1) for x in self.clues.numbers]
        values = np.array([*map(_float, numbers), *(not here.holds(truth) for truth in self.truths)], float)
        matrix, sizes = self._matrix(model)
        total, size = matrix @ values, sizes @ np.abs(values)
        excess = np.where(total > _SLACK * size, total / (size + 1e-300), 0)
        for column, number in enumerate(self.clues.numbers):
            if not here.holds(number.exists):
                excess[matrix[:, column] != 0] = 0
        return guards, excess

    def _matrix(self, model: Model) -> tuple[Floats, Floats]:
        values = tuple(float(model.value(s.above) / (model.value(s.below) or 1)) for s in self.scalars)
        if values not in self._matrices:
            matrix = np.sign(self.rows) * np.array([0, *values])[np.abs(self.rows)]
            self._matrices = {values: (matrix, np.abs(matrix))}
        return self._matrices[values]


def observe(clues: Clues, nodes: Iterable[Model]) -> Observations:
    """The clues at each of `nodes`. One that needs a field which a node lacks says nothing there."""
    guards = [(guard, variables(guard).keys()) for guard, *_ in clues.guards]
    columns = [(x, y, f, (variables(x) | variables(f)).keys()) for x, y, f, _ in clues.numbers]
    truths = [(truth, variables(truth).keys()) for truth in (False, *clues.truths)]
    found: dict[Any, dict[Any, set[tuple[float, ...]]]] = {}
    for node in nodes:
        known = node.values.keys()
        holding = tuple(i for i, (guard, names) in enumerate(guards) if names <= known and node.holds(guard))
        values = [
            node.value(x) / (node.value(y) or 1) if names <= known and node.holds(f) else None
            for x, y, f, names in columns
        ]
        row = [None if value is None else _float(value) for value in values]
        row += [float(not node.holds(truth)) if names <= known else None for truth, names in truths]
        missing = tuple(i for i, value in enumerate(row) if value is None)
        point = tuple((name, node[name]) for name in sorted(clues.units.scalars))
        found.setdefault(point, {}).setdefault((holding, missing), set()).add(tuple(x or 0 for x in row))
    return {
        point: {key: np.array(sorted(rows), float) for key, rows in groups.items() if key[0]}
        for point, groups in found.items()
    }


def _float(number: Fraction) -> float:
    return float(number) if abs(number) < _HUGE else _HUGE * (1.0 if number > 0 else -1.0)


def _scalars(clues: Clues, count: int) -> tuple[list[Ratio], list[float]]:
    """The `count` simplest positive scalars that the rule's own give, from 1 on, and how complex each is."""
    others = sorted(clues.units.scalars - _SAMPLE.keys())
    sample = Model(_SAMPLE | {name: Fraction(29, 103 + 14 * i) for i, name in enumerate(others)})
    one, own = (
        Ratio.of(1),
        list({sample.value(x.above) / sample.value(x.below): x for x in clues.scalars}.values()),
    )
    own = [x if sample.value(x.above) > 0 else -x for x in own]
    offers = [(0.0, one), *((0.5, x) for x in own), *((1.0, y) for x in own for y in (x - one, x + one))]
    offers += [(1.5, x.inverse()) for x in own if min(x.above.parts.values(), default=0) > 0] + [
        (1.5, one + one)
    ]
    near = [x for _, x in offers[1:]]
    further = ((2.0, z) for x, y in product(own, near) for z in (x * y, x - y, x + y))
    found: dict[Fraction, tuple[float, Ratio]] = {}
    for cost, x in chain(offers, further):
        if value := sample.value(x.above) / sample.value(x.below):
            found.setdefault(abs(value), (cost, x if value > 0 else -x))
        if len(found) == count:
            break
    return [x for _, x in found.values()], [cost for cost, _ in found.values()]


def _count(size: int, scalars: int) -> int:
    return int(2**size * (scalars**size - (scalars - 1) ** size))


def _sums(numbers: int, choices: Sequence[Sequence[int]], scalars: int) -> npt.NDArray[np.int8]:
    """The rows with entries in each choice of columns: one has the scalar 1, and two have opposite signs."""
    size = len(choices[0])
    entries = np.array([*range(-scalars, 0), *range(1, scalars + 1)], np.int8)
    grid = np.stack(np.meshgrid(*[entries] * size), axis=-1).reshape(-1, size)
    grid = grid[(np.abs(grid) == 1).any(axis=1) & ((size == 1) | (np.abs(np.sign(grid).sum(axis=1)) < size))]
    blocks = []
    for columns in choices:
        blocks.append(np.zeros((len(grid), numbers), np.int8))
        blocks[-1][:, columns] = grid
    return np.concatenate(blocks)
