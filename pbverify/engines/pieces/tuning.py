"""Tune a piece's costs until a rule fails on its repetition, then make them simple and the copies few.

A design is a row of numbers. An edge of copy i costs p + q g^i + r |g^i - 1|, or p + q i + r i^2 if g is 1.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from pbverify.engines.pieces.margins import Array, Batch
from pbverify.engines.pieces.shapes import EDGES, SHAPES, layout
from pbverify.model.bias import BiasSet
from pbverify.trusted import prelude
from pbverify.trusted.tree import Tree

Setting = tuple[BiasSet, Fraction]  # with her own bias

# The columns of a design. g is 1 + GROWTH, or its reciprocal if it FALLS. BACKWARD counts i from the target.
# A FOCUSED design is scored only where a long graph tells. LAST_WINS says how ties go.
COUNT, SHAPE, SETTING, FALLS, BACKWARD, FOCUSED, LAST_WINS, GROWTH, COSTS = range(9)
PARAMETERS = COSTS + 3 * EDGES
_PIECE = np.array([[x.piece for x in SHAPES].index(shape.piece) * 2 + ('su' in shape.once) for shape in SHAPES])
_ODDS = np.array([2.0 ** -len(x.piece) / (1 + len(x.once)) for x in SHAPES])
_BROOD, _DEAREST = 400, 1e100
_DENOMINATORS = (1, 2, 5, 10, 20, 50, 100, 1000, 10**4, 10**6)


class Tuner:
    def __init__(self, tree: Tree, settings: Sequence[Setting]) -> None:
        self.tree, self.settings, self.rng = tree, settings, np.random.default_rng(0)
        self.biases = np.array([(biases.min, biases.max, beta) for biases, beta in settings], float)
        self.best = self._drawn(0)

    def rounds(self, nodes: int, generations: int) -> Iterator[Array]:
        """Breed from the best design of each kind. Each generation gives those that seem to fail."""
        counts, scores = np.array([shape.count(nodes) for shape in SHAPES]), np.zeros(0)
        kinds = scores
        for _ in range(generations):
            fresh = _BROOD // 4 if len(self.best) else _BROOD
            new = np.vstack([self.best[len(scores) :], self._drawn(fresh), self._bred(_BROOD - fresh)])
            new[:, COUNT] = counts[new[:, SHAPE].astype(int)]
            more, habits = self.scores(new)
            growth = (new[:, GROWTH] > 0) * (1 + (new[:, FALLS] == new[:, BACKWARD]))
            kind = ((habits * len(SHAPES) + _PIECE[new[:, SHAPE].astype(int)]) * 2 + new[:, FOCUSED]) * 3 + growth
            designs = np.vstack([self.best[: len(scores)], new])
            scores, kinds = np.append(scores, more), np.append(kinds, kind)
            order = scores.argsort(kind="stable")
            kept = order[np.sort(np.unique(kinds[order], return_index=True)[1])][:_BROOD]
            self.best, scores, kinds = designs[kept], scores[kept], kinds[kept]
            self.last = scores
            yield self.best[scores < 0]

    @np.errstate(all="ignore")
    def scores(self, designs: Array) -> Array:
        """The least margin of each design, which is below 0 if the rule fails."""
        layouts = [layout(SHAPES[int(x[SHAPE])], int(x[COUNT])) for x in designs]
        sources, each = np.array([x.shape[2] - 1 for x in layouts]), np.arange(len(designs))
        wiring = np.zeros((len(designs), 3, 3, sources.max() + 1), np.int16)
        for j, edges in enumerate(layouts):
            wiring[j, :, :, : sources[j] + 1] = edges[:, ::-1] if designs[j, LAST_WINS] else edges
        heads, rows, i = np.ascontiguousarray(wiring.transpose(1, 2, 3, 0), int)
        genes = designs.T
        steps = np.arange(genes[COUNT].max() + 1)[:, None]
        steps = np.where(genes[BACKWARD], genes[COUNT] - steps, steps).clip(0, genes[COUNT])
        power = (1 + genes[GROWTH]) ** (steps * (1 - 2 * genes[FALLS]))
        terms = np.where(genes[GROWTH], [power, abs(power - 1)], [steps, steps**2])
        p, q, r = genes[COSTS:PARAMETERS].reshape(EDGES, 3, 1, -1).swapaxes(0, 1)
        costs = (p + q * terms[0] + r * terms[1]).take((rows * len(steps) + i) * len(each) + each)
        least, greatest, beta = self.biases[genes[SETTING].astype(int)].T
        numbers = {name.field: x for name, x in zip(self.tree.parameters, genes[PARAMETERS:], strict=True)}
        numbers |= {prelude.LEAST.field: least, prelude.GREATEST.field: greatest, prelude.BETA.field: beta}
        batch = Batch(self.tree, heads, costs, sources, numbers)
        margins, habits = np.fmin(batch.margins(beta), 3), 0 * each
        for taken in batch.choices:
            middle = batch.source - (sources // 2 + np.arange(3)[:, None]) * len(each)
            habits = habits * 7 + rows.take(taken[middle].astype(int), mode="clip").clip(0, 4).T @ [1, 5, 25] * 19
        levels = np.arange(len(margins))[:, None]
        telling = levels == sources if self.tree.claim and not self.tree.agent else levels < sources / 3
        scores = np.where(telling | (margins < 0) | (genes[FOCUSED] == 0), margins, 3).min(0)
        return np.where((power.max(0) < _DEAREST) & (power.min(0) > 1 / _DEAREST), scores, 3), habits % 10**9

    def forget(self, designs: Array) -> None:
        self.best[: len(designs)] = self._drawn(len(designs))
        self.last[: len(designs)] = 3

    def simplified(self, designs: Array) -> Array:
        """Greedily, while the rule still seems to fail."""
        design = designs[designs[:, SHAPE].argmin()]
        while True:
            changes = list(_simpler(design))
            tried = np.tile(design, (len(changes) + 1, 1))
            for row, (column, value) in zip(tried, changes, strict=False):
                row[column] = value
            failing = np.flatnonzero(self.scores(tried)[0][:-1] < 0)
            if not len(failing):
                return design
            # Most changes are independent, so try the best one for each column on top of those before it.
            firsts = {changes[j][0]: changes[j][1] for j in failing[::-1]}
            failing = [j for j in failing if changes[j][0] != COUNT or j == failing[0]]
            tried = np.tile(tried[failing[0]], (len(firsts), 1))
            for j, column in enumerate(dict.fromkeys(changes[j][0] for j in failing)):
                tried[j:, column] = firsts[column]
            design = tried[np.flatnonzero(self.scores(tried)[0] < 0)[-1]]

    def _drawn(self, many: int) -> Array:
        rng, size = self.rng, (many, PARAMETERS + len(self.tree.parameters))
        setting = rng.integers(len(self.settings), size=many)
        b = self.biases[setting, rng.integers(3, size=many)][:, None]
        special = np.hstack([b**0, b**0, b, 1 / b, 1 - b, 1 / b - 1, (1 + b) / 2])
        designs = np.take_along_axis(special, rng.integers(special.shape[1], size=size), 1)
        designs *= np.exp(rng.normal(0, 1, size) * rng.choice([0, 0.3, 1, 3], size))
        terms = np.array([[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 0], [1, 0, 1]])
        used = rng.choice(terms, (many, EDGES), p=[0.3, 0.27, 0.3, 0.05, 0.04, 0.04])
        designs[:, COSTS:PARAMETERS] *= used.reshape(many, 3 * EDGES)
        alike = rng.random(many) < 0.4  # the last edge is like the piece's second
        designs[alike, COSTS + 27 : COSTS + 30] = designs[alike, COSTS + 3 : COSTS + 6]
        designs[:, :GROWTH] = rng.integers(2, size=(many, GROWTH))
        designs[:, SHAPE], designs[:, SETTING] = rng.choice(len(SHAPES), many, p=_ODDS / _ODDS.sum()), setting
        growths = [0 * b[:, 0], special[:, 5], 10 ** rng.uniform(-2.7, 0.3, many)]
        designs[:, GROWTH] = np.choose(rng.choice(3, many, p=[0.3, 0.2, 0.5]), growths)
        return designs

    def _bred(self, many: int) -> Array:
        """Some numbers of a parent are scaled, perhaps all alike, so that ties survive. A few are new."""
        rng, size = self.rng, (many, self.best.shape[1])
        designs = self.best[(len(self.best) * rng.random(many) ** 3).astype(int)]
        steps = np.where(rng.random((many, 1)) < 0.5, rng.normal(size=size), rng.normal(size=(many, 1)))
        steps *= 10 ** rng.uniform(-2.5, 0.5, (many, 1)) * (rng.random(size) < rng.uniform(0.1, 0.6, (many, 1)))
        designs[:, GROWTH:] *= np.exp(steps[:, GROWTH:])
        return np.where(rng.random(size) < rng.choice([0, 0.03, 0.1], (many, 1)), self._drawn(many), designs)


def exact(value: float) -> Fraction:
    """The simplest of some fractions that rounding cannot tell from `value`."""
    near = (Fraction(value).limit_denominator(10**digits) for digits in range(16))
    return next((x for x in near if abs(x - value) <= 1e-13 * value), Fraction(value))


def _simpler(design: Array) -> Iterator[tuple[int, float]]:
    count = int(design[COUNT])
    fewer = [(COUNT, float(count - (count >> k))) for k in range(1, count.bit_length())]
    yield from ((SHAPE, shape) for shape in range(int(design[SHAPE])))
    yield from ((column, 0) for column in (SETTING, BACKWARD, LAST_WINS) if design[column])
    yield from fewer[:1]
    for column in GROWTH + np.flatnonzero(design[GROWTH:]):
        now = exact(design[column])
        values = [Fraction(0), Fraction(1), *(Fraction(f"{design[column]:.{k}g}") for k in (1, 2, 3))]
        values += map(now.limit_denominator, _DENOMINATORS)
        yield from ((column, float(x)) for x in sorted(set(values), key=_size) if _size(x) < _size(now))
    yield from fewer[1:]


def _size(x: Fraction) -> tuple[int, Fraction]:
    return x.numerator + x.denominator, x
