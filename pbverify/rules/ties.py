"""The ties that a rule leaves open: which minmax path, which tree of cheapest paths, which `argmin`."""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Iterator, Mapping, Sequence

from pbverify.model.graph import Edge, Node
from pbverify.trusted.prelude import ORDER_TIE


class Ties:
    """One way to break every tie. `prefer` gets a tie's name and edges, and gives the index of the winner."""

    def __init__(self, prefer: Callable[[str, Sequence[Edge]], int]) -> None:
        self._prefer = prefer
        self.picked: dict[tuple[str, tuple[Edge, ...]], int] = {}

    @classmethod
    def as_recorded(cls, choices: Mapping[str, Sequence[Edge]]) -> Ties:
        """Each tie goes to the edge that is listed first under its name."""
        places = {
            (name, e): i for name, edges in choices.items() for i, e in reversed(list(enumerate(edges)))
        }
        return cls(
            lambda name, edges: min(range(len(edges)), key=lambda i: places.get((name, edges[i]), math.inf))
        )

    def pick(self, name: str, v: Node, heads: Sequence[Node]) -> Node:
        if len(heads) == 1:
            return heads[0]
        tie = name, tuple((v, w) for w in heads)
        if tie not in self.picked:
            self.picked[tie] = self._prefer(*tie)
        return heads[self.picked[tie]]

    def first(self, v: Node, heads: Sequence[Node], tied: Sequence[Node]) -> Node:
        """The first of `tied` in the one order of the edges from `v` to `heads`."""
        left = list(heads) if len(tied) > 1 else list(tied)
        while (head := self.pick(ORDER_TIE, v, left)) not in tied:
            left.remove(head)
        return head

    @property
    def record(self) -> dict[str, tuple[Edge, ...]]:
        """The winner of each tie that came up, as `Instance.choices` holds it."""
        winners: dict[str, list[Edge]] = {}
        for (name, edges), index in self.picked.items():
            winners.setdefault(name, []).append(edges[index])
        return {name: tuple(edges) for name, edges in winners.items()}


def many_ties(most: int = 33) -> Iterator[Ties]:
    """Every way to break the ties if there are few, else `most` of them. Run each before taking the next."""
    script: list[int] = []
    for _ in range(most - 1 - most // 4):
        yield (ties := _scripted(script))
        taken = [(index, len(edges)) for (_, edges), index in ties.picked.items()]
        while taken and taken[-1][0] == taken[-1][1] - 1:
            taken.pop()
        if not taken:
            return
        script = [index for index, _ in taken[:-1]] + [taken[-1][0] + 1]
    rng = random.Random(0)
    yield Ties(lambda name, edges: len(edges) - 1)
    for _ in range(most // 4):
        yield Ties(lambda name, edges: rng.randrange(len(edges)))


def _scripted(script: Sequence[int]) -> Ties:
    steps = iter(script)
    return Ties(lambda name, edges: next(steps, 0))
