"""Graphs that repeat a piece, with costs that are simple functions of the copy's number i."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from pbverify.engines.pieces.margins import Array
from pbverify.model.graph import TaskGraph

# Each word is an edge. Every copy has its own nodes v, x and y, and a capital is the node of the next copy.
_PIECES = (
    *("vV", "vV vt", "vV vw", "vV vt vw"),  # a path, a fan, a comb, and both
    *("vV vx xt", "vV vx xw", "vV vt vx xt", "vV vx xy yt"),  # traps
    *("vV vx xV", "vV vx xV vt", "vV vx xV xt", "vV vx xy yV", "vx vy xV yV"),  # bypasses and diamonds
    *("vx xV", "vx xV vt", "vx xV vt xt", "vx xy yV vt"),  # edges that take turns
    *("vV vx xX", "vV vx xX xV", "vV vx xX xt", "vV xX", "vV xX vt", "vV xX vw"),  # two lanes
)
_OPENINGS = ("", "sv", "sv st", "sv su ut")
_ONCE = ("sv", "st", "su", "ut", "sx", "Xt", "wt", "Vt")
_IN_PIECE, _WAYS = 4, 3
EDGES = _IN_PIECE + len(_ONCE)


class Shape(NamedTuple):
    """The edges of the `piece`, and those before the first copy or after the last, which occur `once`."""

    piece: tuple[str, ...]
    once: tuple[str, ...]

    def words(self, count: int) -> Iterator[tuple[str, str, int, range]]:
        """Each edge with its row in a table of costs, and the values of i that it has."""
        yield from ((word[0], word[1], row, range(count)) for row, word in enumerate(self.piece))
        for word in self.once:
            i = 0 if word[0] in "su" else count
            yield word[0].lower(), word[1], _IN_PIECE + _ONCE.index(word), range(i, i + 1)

    def count(self, nodes: int) -> int:
        """How many copies have about so many nodes."""
        return max(1, nodes // len({word[0] for word in self.piece}))


def node(letter: str, i: int | None) -> str:
    """The name of a node of copy i, or else of any copy."""
    if i is None and letter not in "stuw":
        return letter.lower() + ("{i+1}" if letter.isupper() else "{i}")
    return letter if letter in "stuw" else f"{letter.lower()}{(i or 0) + letter.isupper()}"


def _shapes() -> Iterator[Shape]:
    for piece in _PIECES:
        ends = [f"{letter}t" for letter in "VXw" if letter in piece]
        for opening in ["sv sx"] if "x" in piece and "vx" not in piece else _OPENINGS:
            yield Shape(tuple(piece.split()), (*opening.split(), *ends))


SHAPES = tuple(_shapes())


@lru_cache(maxsize=1024)
def layout(shape: Shape, count: int) -> Array:
    """The head, the row of costs and the i of each edge of each node, from the target back."""
    edges = {(node(a, i), node(b, i)): (row, i) for a, b, row, copies in shape.words(count) for i in copies}
    graph = TaskGraph(dict.fromkeys(edges, Fraction(0)))
    levels = {v: level for level, v in enumerate(graph.nodes[::-1])}
    ways = ([(levels[w], *edges[v, w]) for w in graph.successors(v)] or [(0, 0, 0)] for v in levels)
    return np.array([(some + some[-1:] * _WAYS)[:_WAYS] for some in ways], np.int16).T
