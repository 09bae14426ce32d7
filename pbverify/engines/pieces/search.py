"""From a tuned design to a counterexample, which the claim's judge confirms in exact arithmetic."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction

from pbverify.claims import Counterexample, Judge, PremiseUnmet, Repetition
from pbverify.engines.pieces import tuning as column
from pbverify.engines.pieces.margins import Array
from pbverify.engines.pieces.shapes import SHAPES, node
from pbverify.engines.pieces.tuning import Tuner, exact
from pbverify.model.bias import BiasSet
from pbverify.model.graph import TaskGraph
from pbverify.model.instance import Instance
from pbverify.trusted import prelude
from pbverify.trusted.tree import Tree
from pbverify.wording import decimal

_ROUNDS = ((12, 8), (30, 12), (100, 2), (300, 1), (24, 50), (100, 16), (300, 4), (600, 1))  # nodes, generations
_LONG_NUMBER = re.compile(r"(?<![\w.])(?=[\d/]{25})\d+(/\d+)?")
_LONG_LIST = re.compile(r"((?:[^,]+, ){3})(?:[^,]+, ){6,}|((?:\w+ -> ){3})(?:\w+ -> ){6,}")

Setting = tuple[BiasSet, Fraction]


def repetitions(judge: Judge, tree: Tree, settings: Sequence[Setting]) -> Iterator[Counterexample | None]:
    """What each round of the search finds. The rounds take longer and longer."""
    tuner = Tuner(tree, settings)
    for nodes, generations in _ROUNDS:
        found = None
        if (design := tuner.failing(nodes, generations)) is not None:
            instance, repetition = _built(design, tree, settings)
            with suppress(PremiseUnmet):
                found = judge(instance)
        yield found and Counterexample(found.instance, tuple(map(_brief, found.explanation)), repetition)


def _built(design: Array, tree: Tree, settings: Sequence[Setting]) -> tuple[Instance, Repetition]:
    count, shape, setting, falls, backward = map(int, design[: column.LAST_WINS_TIES])
    growth, *numbers = map(exact, design[column.GROWTH :])
    g, costs, rows = (1 + growth) ** (-1 if falls else 1), {}, []
    for (a, b), row, copies in SHAPES[shape].words(count):
        p, q, r = numbers[3 * row : 3 * row + 3]
        p, q, r = (p, q, r) if g == 1 else (p - r, q + r, Fraction(0)) if g > 1 else (p + r, q - r, Fraction(0))
        for i in copies:
            k = count - i if backward else i
            costs[node(a, i), node(b, i)] = p + q * (k if g == 1 else g**k) + r * k**2
        is_once = len(rows) >= len(SHAPES[shape].piece)
        x = str(k) if is_once else f"({count} - i)" if backward else "i"
        terms = (q, x if g == 1 else f"({g})**{x}" if g.denominator > 1 else f"{g}**{x}"), (r, f"{x}**2")
        formula = " + ".join([*[str(p)] * bool(p), *(f"{c} * {y}".removeprefix("1 * ") for c, y in terms if c)])
        value = str(costs[node(a, i), node(b, i)])
        formula = value if is_once and len(value) <= len(formula) else formula.replace("+ -", "- ") or "0"
        rows.append((node(a, i if is_once else None), node(b, i if is_once else None), formula))
    biases, beta = settings[setting]
    given = zip(tree.parameters, numbers[column.PARAMETERS - column.COSTS :], strict=True)
    values = {name.label: beta if name == prelude.BETA else value for name, value in given}
    size = len(SHAPES[shape].piece)
    instance = Instance(TaskGraph(costs), biases, tree.model, parameters=values)
    return instance, Repetition(count, tuple(rows[:size]), tuple(rows[size:]))


def _brief(line: str) -> str:
    """`replay` prints every digit, every fee and every step."""
    line = _LONG_NUMBER.sub(lambda number: decimal(Fraction(number[0])), line)
    return _LONG_LIST.sub(lambda items: f"{items[1]}..., " if items[1] else f"{items[2]}... -> ", line)
