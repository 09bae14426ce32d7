"""Ladders: a heavy main path with many shortcuts, nested and in series, whose tolls add up.

The reward is the unit. Working back from the target, each edge of the main path is as heavy as the agent
with bias a bears when the fees are made for her alone. A shortcut is free to enter and then has one edge on
which an agent quits unless the reward is `price`. Keeping bias b out of the shortcuts takes higher tolls than
keeping a out, and the agent with bias a cannot bear those at the top of the ladder.

For an uncertain bias, exits above the ladder let the agent with bias b skip it when the fees are made for her
alone. To push her into one takes a toll that the other agent cannot bear either.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from pbverify.errors import InputError
from pbverify.model.bias import BiasSet, Model, as_bias
from pbverify.model.graph import Edge, TaskGraph
from pbverify.model.instance import Instance
from pbverify.model.numbers import Number, exact

MAX_DEPTH = 12

_REWARD = 10**6
# Main edges are this much too light and shortcuts this much too heavy. Then the top of the ladder alone
# decides the optimum, which is far quicker to certify than many near ties.
_SLACK = 2e-4
_STRIDE = 8
_MAX_EXITS = 8


@dataclass(frozen=True)
class Ladder:
    """Nodes of the main path count from 0 at the target. A shortcut from i + 1 rejoins at `rejoins[i]`.

    Costs are planned in floats, so only the exact optimiser can say what price `instance` has.
    """

    a: Fraction
    b: Fraction
    rejoins: Sequence[int | None]
    model: Model = "uncertain"

    def strain(self, price: float) -> float:
        """The reward that both biases together need, if the shortcuts are built for `price`."""
        _, _, alone, both = self._plan(price)
        a, b = float(self.a), float(self.b)
        # Above this, the exits never get cheap enough.
        ceiling = 1 + (1 - b) * (1 - float(self.a / self.b)) if self.model == "uncertain" else b / a
        return min(1 + both - alone, ceiling)

    def planned_price(self) -> float:
        """The price at which avoiding the shortcuts costs as much as luring an agent through one."""
        low, high = 1.0, self.strain(1.0)
        for _ in range(20):
            middle = (low + high) / 2
            low, high = (middle, high) if self.strain(middle) >= middle else (low, middle)
        return low

    def exits(self, price: float) -> list[float]:
        """The costs of the exits, from the lowest. Each is cheaper, until bias b alone can afford one."""
        a, b = float(self.a), float(self.b)
        costs = [b * price] if self.model == "uncertain" else []
        while costs and costs[-1] > b:
            cheapest = b * price - (b - a) * (1 - costs[-1])
            costs.append(b if len(costs) == _MAX_EXITS else max(b, cheapest))
        return costs

    def instance(self) -> Instance:
        price = self.planned_price() * (1 + _SLACK)
        main, shortcuts, alone, _ = self._plan(price)
        exits = self.exits(price)
        # One edge leads onto the ladder. For an uncertain bias it starts at the lowest exit.
        first_exit = len(main) + 1
        main += [float(self.a) * (1 - rest) for rest in [alone, *exits[:-1]]]
        names = ["t", *(f"v{i}" for i in range(1, len(main))), "s"]
        edges: dict[Edge, int] = {}
        for i, cost in enumerate(main):
            edges[names[i + 1], names[i]] = max(0, round(cost * _REWARD))
        for start, rejoin, tail in shortcuts:
            edges[names[start], f"w{rejoin}"] = 0
            edges[f"w{rejoin}", names[rejoin]] = round(tail * _REWARD)
        for i, cost in enumerate(exits, first_exit):
            edges[names[i], "t"] = round(cost * _REWARD)
        return Instance(TaskGraph(dict(reversed(edges.items()))), BiasSet([self.a, self.b]), self.model)

    def _plan(self, price: float) -> tuple[list[float], list[tuple[int, int, float]], float, float]:
        """The main edges, the shortcuts, and the top's distance under each set of tolls.

        The ladder ends where the two distances are furthest apart.
        """
        a, b = float(self.a), float(self.b)
        quitter = b if self.model == "uncertain" else a
        main, shortcuts = [], []
        alone, both = [0.0], [0.0]
        top = kept = 0
        for rejoin in self.rejoins:
            near, far = alone[-1], both[-1]
            cost = a * (1 - _SLACK - near)
            main.append(cost)
            if rejoin is not None:
                tail = max(0.0, quitter * (price - both[rejoin]))
                near = min(near, a * near + (1 - a) * (tail + alone[rejoin]))
                far = min(far, b * far + (1 - b) * (tail + both[rejoin]))
                shortcuts.append((len(main), rejoin, tail))
                if far - near > both[top] - alone[top] + _SLACK / 100:
                    top, kept = len(main), len(shortcuts)
            alone.append(cost + near)
            both.append(cost + far)
        return main[:top], shortcuts[:kept], alone[top], both[top]


def nested_rejoins(length: int) -> list[int | None]:
    """A shortcut over each 8 edges, one over each two of those, one over each two of those, and so on."""
    return [None if node % _STRIDE else node - (node & -node) for node in range(1, length + 1)]


def fitted_ladder(a: Fraction, b: Fraction, max_nodes: int) -> Ladder:
    """The binary nesting, cut to at most `max_nodes` nodes if its exits leave room for that."""
    length = max_nodes
    while True:
        ladder = Ladder(a, b, nested_rejoins(length))
        spare = max_nodes - len(ladder.instance().graph.nodes)
        if spare >= 0 or not length:
            return ladder
        length = max(0, length + spare // 2)


def nested_shortcuts(a: Number = "1/8", b: Number = "1/2", depth: Number = 3) -> Instance:
    """A ladder of up to 8 * 2^`depth` edges with binary nesting. The defaults have a price above 1.238."""
    a, b, depth = as_bias(a), as_bias(b), exact(depth, "the depth")
    if a >= b:
        raise InputError(f"the bias a is {a}; it must be less than b, which is {b}")
    if depth.denominator != 1 or not 0 <= depth <= MAX_DEPTH:
        raise InputError(f"the depth is {depth}; it must be a whole number from 0 to {MAX_DEPTH}")
    return Ladder(a, b, nested_rejoins(_STRIDE * 2 ** int(depth))).instance()
