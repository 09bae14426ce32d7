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
from pbverify.trusted import tree as t

# The columns of a design. g is 1 + GROWTH, or its reciprocal if it FALLS. BACKWARD counts i from the target.
COUNT, SHAPE, SETTING, FALLS, BACKWARD, LAST_WINS_TIES, GROWTH, COSTS = range(8)
PARAMETERS = COSTS + 3 * EDGES
_BROOD, _DEAREST, _HORIZON = 400, 1e100, 400
_ODDS = np.array([2.0 ** -len(shape.piece) / len(shape.once) for shape in SHAPES])
_TERMS = {(0, 0, 0): 0.3, (1, 0, 0): 0.27, (0, 1, 0): 0.3, (0, 0, 1): 0.05, (1, 1, 0): 0.04, (1, 0, 1): 0.04}


class Tuner:
    """Each of the `settings` is a bias set with her own bias."""

    def __init__(self, tree: t.Tree, settings: Sequence[tuple[BiasSet, Fraction]]) -> None:
        self.tree, self.rng = tree, np.random.default_rng(0)
        self.biases = np.array([(biases.min, biases.max, beta) for biases, beta in settings], float).clip(
            1e-30
        )
        roots = (tree.claim, tree.fee, *tree.definitions.values())
        own = {x.value for root in roots if root for x in t.parts(root) if isinstance(x, t.Constant)}
        own |= {Fraction(1), Fraction(2)}
        near = {y for x in own if 1e-9 < x < 1e9 for y in (x, 1 / x, abs(x - 1), abs(1 / x - 1))}
        self.constants = np.array(sorted(near - {0}), float)
        self.limits = np.array(sorted(x for x in own if 1e-9 < x < 1e9), float)
        self.best = self._drawn(_BROOD)
        self.steps = 0 * self.best  # the logarithms of the factors that made each from its parent

    def failing(self, nodes: int, generations: int) -> Array | None:
        """Breed designs of this size until the rule seems to fail on one."""
        counts, kept = np.array([shape.count(nodes) for shape in SHAPES]), np.zeros((0, 5))
        for _ in range(generations):
            drawn, (bred, steps) = self._drawn(_BROOD // 4), self._bred(_BROOD * 3 // 4)
            designs, steps = np.vstack([self.best, drawn, bred]), np.vstack([self.steps, 0 * drawn, steps])
            designs[:, COUNT] = counts[designs[:, SHAPE].astype(int)]
            scores = np.vstack([kept, self._scores(designs[len(kept) :])])
            if (fails := scores[:, 0] < 0).any():
                self.best, self.steps = designs[~fails][:_BROOD], steps[~fails][:_BROOD]
                return self._simplified(designs[fails][designs[fails, SHAPE].argmin()])
            # For each way to score, the best design of each kind.
            ranks = np.full(len(designs), np.inf)
            for order in scores[:, :3].round(3).argsort(0, kind="stable").T:
                order = order[np.sort(np.unique(scores[order, 3], return_index=True)[1])]
                ranks[order] = np.minimum(ranks[order], range(len(order)))
            order = ranks.argsort(kind="stable")[: _BROOD // 2]
            order = order[((ranks[order] + 10) * scores[order, 4]).argsort(kind="stable")]
            self.best, self.steps, kept = designs[order], steps[order], scores[order] + [0, 0, 0, 0, 1]
        return None

    @np.errstate(all="ignore")
    def _scores(self, designs: Array) -> Array:
        """For each: the least margin, that at the far end, that to expect if longer, a kind and an age."""
        layouts = [layout(SHAPES[int(x[SHAPE])], int(x[COUNT])) for x in designs]
        sources, each = np.array([x.shape[2] - 1 for x in layouts]), np.arange(len(designs))
        wiring, genes = np.zeros((len(designs), 3, 3, sources.max() + 1), np.int16), designs.T
        for j, edges in enumerate(layouts):
            wiring[j, :, :, : sources[j] + 1] = edges[:, ::-1] if genes[LAST_WINS_TIES, j] else edges
        heads, rows, i = np.ascontiguousarray(wiring.transpose(1, 2, 3, 0), int)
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
        is_moderate = (1 + genes[GROWTH]) ** genes[COUNT] < _DEAREST
        margins = np.where(is_moderate, np.fmin(batch.margins(beta), 3), 3)
        # A loss adds up from the target back in a node claim, and else along her walk.
        thirds = 3 * np.arange(len(margins))[:, None] // (sources + 1)
        far, middle, near = (np.where(thirds == k, margins, 3).min(0) for k in range(3))
        if self.tree.claim and not self.tree.agent:
            near, middle, far = far, middle, margins[sources, each]
        logs = np.arctanh([near, middle, far])
        hope = logs[2] + np.diff(logs, axis=0).max(0) * 3 * max(0, _HORIZON / len(margins) - 1)
        kinds = (genes[GROWTH] > 0) * (1 + (genes[FALLS] == genes[BACKWARD])) + 3 * genes[SHAPE]
        for taken in batch.choices:
            halfway = taken[batch.source - (sources // 2 + np.arange(3)[:, None]) * len(each)].astype(int)
            kinds = (kinds * 1009 + [1, 12, 144] @ rows.take(halfway, mode="clip")) % (10**9 + 7)
        least, far = (np.where(x < 1, np.arctanh(x.clip(-0.9)), 40 * x) for x in (margins.min(0), far))
        return np.array([least, far, np.maximum(hope, 0) + far / 100, kinds, np.ones(len(each))]).T

    def _simplified(self, design: Array) -> Array:
        """Make the changes after which the rule still seems to fail, as many at once as can be."""
        while True:
            tried: Array = np.where((changes := self._changes(design)) < 0, design, changes)
            if not len(changes := changes[self._scores(tried)[:, 0] < 0][:-1]):
                return design
            columns, firsts = np.unique(changes.argmax(1), return_index=True)
            if len(columns) > 1 and firsts[0]:  # the last few copies go only once the numbers are simple
                firsts = firsts[columns != COUNT]
            changes = np.maximum.accumulate(changes[np.sort(firsts)])
            tried = np.where(changes < 0, design, changes)
            design = tried[self._scores(tried)[:, 0] < 0][-1]

    def _changes(self, design: Array) -> Array:
        """Each row has a simpler value for one column, and else -1. The last changes nothing."""
        pairs = list(_simpler(design))
        changes = np.full((len(pairs) + 1, len(design)), -1.0)
        for row, (column, value) in zip(changes, pairs, strict=False):
            row[column] = value
        return changes

    def _drawn(self, many: int) -> Array:
        """Many numbers are 0, or at or near a value where her behaviour or the rule's turns."""
        rng, size = self.rng, (many, PARAMETERS + len(self.tree.parameters))
        setting = rng.integers(len(self.biases), size=many)
        b = self.biases[setting, rng.integers(3, size=many)]
        turning = np.array([b**0, b**0, b, 1 / b, 1 - b, 1 / b - 1, (1 + b) / 2]).T
        designs = np.take_along_axis(turning, rng.integers(turning.shape[1], size=size), 1)
        designs = np.where(rng.random(size) < 0.3, rng.choice(self.constants, size), designs)
        designs *= np.exp(rng.normal(size=size) * rng.choice([0, 0, 0.03, 0.3, 1, 3], size))
        limits = rng.choice(self.limits, size)[:, PARAMETERS:]  # a claim is weakest where a premise is tight
        designs[:, PARAMETERS:] = np.where(rng.random(limits.shape) < 0.4, limits, designs[:, PARAMETERS:])
        terms: Array = rng.choice([*_TERMS], (EDGES, many), p=[*_TERMS.values()])
        # Often each copy is a multiple of the one before: by one factor, or by one that tends to 1.
        profiles = np.array([[0, 1, 0], [1, 0, 10], [1, 0, 1]])[rng.choice(3, many, p=[0.6, 0.2, 0.2])]
        scaled, costs = rng.random(many) < 0.45, designs[:, COSTS:PARAMETERS]
        terms[:, scaled] = terms[:, scaled].any(2, keepdims=True) * profiles[scaled]
        costs[scaled] = costs[scaled, ::3].repeat(3, axis=1)
        costs *= np.hstack(terms)
        alike = rng.random(many) < 0.4  # the last edge of a fan is often like the others
        designs[alike, PARAMETERS - 3 : PARAMETERS] = designs[alike, COSTS + 3 : COSTS + 6]
        designs[:, :GROWTH] = rng.integers(2, size=(many, GROWTH))
        designs[:, SHAPE], designs[:, SETTING] = rng.choice(len(SHAPES), many, p=_ODDS / _ODDS.sum()), setting
        growths = [0 * b, 1 / b - 1, designs[:, GROWTH], 10 ** rng.uniform(-2.7, 0.3, many)]
        designs[:, GROWTH] = np.choose(rng.choice(4, many, p=[0.25, 0.15, 0.2, 0.4]), growths)
        return designs

    def _bred(self, many: int) -> tuple[Array, Array]:
        """Some numbers of a parent are scaled, perhaps all alike, so that ties survive. A few are new."""
        rng, size, each = self.rng, (many, self.best.shape[1]), (many, 1)
        designs = self.best[parents := (len(self.best) * rng.random(many) ** 3).astype(int)]
        steps = np.where(rng.random(each) < 0.5, rng.normal(size=size), rng.normal(size=each))
        steps *= 10 ** rng.uniform(-2.5, 0.5, each) * (rng.random(size) < rng.uniform(0.1, 0.6, each))
        whole = rng.random(many) < 0.4  # an edge keeps its profile, or a term changes alike on all edges
        costs = steps[:, COSTS:PARAMETERS]
        costs[whole] = (costs[:, ::3].repeat(3, axis=1) + np.tile(costs[:, 1:4], EDGES))[whole]
        # Good designs lie along narrow ridges, so a step that has paid off is taken again.
        onward = rng.choice([0, 0, 1, 2], each) * rng.uniform(0.3, 1.5, each)
        steps = np.where(onward, onward * self.steps[parents] + steps / 5, steps).clip(-5, 5)
        designs[:, GROWTH:] *= np.exp(steps[:, GROWTH:])
        return np.where(
            rng.random(size) < rng.choice([0, 0.03, 0.1], each), self._drawn(many), designs
        ), steps


def exact(value: float) -> Fraction:
    """A simple fraction that rounding cannot tell from `value`."""
    near = (Fraction(value).limit_denominator(10**digits) for digits in range(16))
    return next((x for x in near if abs(x - value) <= 1e-13 * value), Fraction(value))


def _simpler(design: Array) -> Iterator[tuple[int, float]]:
    count = int(design[COUNT])
    fewer = [(COUNT, count - (count >> k)) for k in range(1, count.bit_length())]
    yield from fewer[:2]
    yield from ((k, x) for k in range(SHAPE, GROWTH) for x in range(int(design[k])))
    for column in map(int, GROWTH + np.flatnonzero(design[GROWTH:])):
        now = exact(design[column])
        values = {Fraction(0), Fraction(1), *(Fraction(f"{design[column]:.{k}g}") for k in (1, 2, 3))}
        values |= {now.limit_denominator(k) for k in (1, 5, 10, 30, 100, 1000, 10**4, 10**6)}
        yield from ((column, float(x)) for x in sorted(values, key=_size) if _size(x) < _size(now))
    yield from fewer[2:]


def _size(x: Fraction) -> tuple[int, Fraction]:
    return x.numerator + x.denominator, x
