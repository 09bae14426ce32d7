"""From a tuned design to a counterexample, which the claim's judge confirms in exact arithmetic."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from fractions import Fraction

from pbverify.claims import Counterexample, Judge, PremiseUnmet, Repetition
from pbverify.engines.pieces.margins import Array
from pbverify.engines.pieces.shapes import EDGES, SHAPES, node
from pbverify.engines.pieces.tuning import GROWTH, Tuner, exact
from pbverify.engines.symbolic.subject import Overrun
from pbverify.model.bias import BiasSet
from pbverify.model.graph import Edge, TaskGraph
from pbverify.model.instance import Instance
from pbverify.model.numbers import MAX_DIGITS
from pbverify.notes import note
from pbverify.trusted import prelude
from pbverify.trusted.tree import Tree
from pbverify.wording import decimal

_LONG_NUMBER = re.compile(r"(?<![\w.])(?=[\d/]{25})\d+(/\d+)?")
_LONG_LIST = re.compile(r"((?:[^,]+, ){3})(?:[^,]+, ){6,}|((?:\w+ -> ){3})(?:\w+ -> ){6,}")


class Repeater:
    """Looks for counterexamples at the given bias sets. Each search goes on from the best of the last."""

    def __init__(self, judge: Judge, tree: Tree, sets: Sequence[BiasSet]) -> None:
        self.judge, self.tree = judge, tree
        self.settings = [(x, y) for x in sets for a, b in x.intervals for y in sorted({a, (a + b) / 2, b})]
        self.tuner = Tuner(tree, self.settings)

    def search(self, rounds: Iterable[tuple[int, int]]) -> Counterexample | None:
        """Each round has a number of nodes and of generations."""
        designs = (self.tuner.failing(nodes, generations) for nodes, generations in rounds)
        return next(filter(None, (self._confirmed(x) for x in designs if x is not None)), None)

    def _confirmed(self, design: Array) -> Counterexample | None:
        count, shape, setting, falls, backward, _ = map(int, design[:GROWTH])
        growth, *numbers = map(exact, design[GROWTH:])
        costs, repetition = _built(shape, count, (1 + growth) ** (-1 if falls else 1), numbers, backward)
        biases, beta = self.settings[setting]
        given = zip(self.tree.parameters, numbers[3 * EDGES :], strict=True)
        values = {name.label: beta if name == prelude.BETA else value for name, value in given}
        with suppress(PremiseUnmet, Overrun):
            if found := self.judge(Instance(TaskGraph(costs), biases, self.tree.model, parameters=values)):
                if any(len(str(cost)) > MAX_DIGITS for cost in costs.values()):
                    note(f"Some costs have over {MAX_DIGITS} digits, so `replay` cannot read the saved file.")
                return Counterexample(found.instance, tuple(map(_brief, found.explanation)), repetition)
        return None


def _built(
    shape: int, count: int, g: Fraction, numbers: Sequence[Fraction], backward: int
) -> tuple[dict[Edge, Fraction], Repetition]:
    costs, rows, size = {}, list[tuple[str, str, str]](), len(SHAPES[shape].piece)
    base = f"({g})" if g.denominator > 1 else g
    for a, b, row, copies in SHAPES[shape].words(count):
        p, q, r = numbers[3 * row : 3 * row + 3]
        if g != 1:
            p, q, r = (p - r, q + r, 0 * r) if g > 1 else (p + r, q - r, 0 * r)
        for i in copies:
            k = count - i if backward else i
            costs[node(a, i), node(b, i)] = cost = p + q * (k if g == 1 else g**k) + r * k**2
        copy, x = (i, str(k)) if len(rows) >= size else (None, f"({count} - i)" if backward else "i")
        terms = {"": p, f" * {x}" if g == 1 else f" * {base}**{x}": q, f" * {x}**2": r}
        formula = " + ".join(f"{c}{term}".removeprefix("1 * ") for term, c in terms.items() if c)
        is_plain = copy is not None and cost.numerator + cost.denominator < 10**6
        formula = str(cost) if is_plain else formula.replace("+ -", "- ") or "0"
        rows.append((node(a, copy), node(b, copy), formula))
    return costs, Repetition(count, tuple(rows[:size]), tuple(rows[size:]))


def _brief(line: str) -> str:
    """`replay` prints every digit, every fee and every step."""
    line = _LONG_NUMBER.sub(lambda number: decimal(Fraction(number[0])), line)
    return _LONG_LIST.sub(lambda items: f"{items[1]}..., " if items[1] else f"{items[2]}... -> ", line)
