"""The agent, simulated straight from the definition in Section 2.

Nothing here is shared with the verifiers: their agreement is evidence.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction

from pbverify.errors import InputError
from pbverify.model.bias import as_bias
from pbverify.model.graph import Fees, Node, TaskGraph, as_graph
from pbverify.model.numbers import Number, least, non_negative, shown


@dataclass(frozen=True)
class Behaviour:
    """Everything the agent may do, over all ways to break her ties.

    `moves` maps each node she may reach to the nodes she may take next: none at the target or where she
    quits. `perceived` is d_beta(v) at those nodes.
    """

    moves: Mapping[Node, tuple[Node, ...]]
    perceived: Mapping[Node, Fraction]
    quits: tuple[Node, ...]

    @property
    def motivated(self) -> bool:
        return not self.quits

    def walks(self) -> Iterator[tuple[Node, ...]]:
        """Each walk she may take. There can be exponentially many."""
        walk: list[Node] = []
        pending = [(0, next(iter(self.moves)))]
        while pending:
            depth, node = pending.pop()
            walk[depth:] = [node]
            pending.extend((depth + 1, head) for head in reversed(self.moves[node]))
            if not self.moves[node]:
                yield tuple(walk)


def simulate(
    graph: TaskGraph,
    bias: Number | Mapping[Node, Number],
    reward: Number | None = None,
    *,
    fees: Fees | None = None,
) -> Behaviour:
    """Follow an agent with one bias, or a bias per node. Without a reward she never quits.

    >>> simulate(TaskGraph({("s", "a"): 1, ("a", "t"): 4}), "1/2", reward=7).quits
    ('a',)
    """
    graph = as_graph(graph).with_fees(fees)
    prize = None if reward is None else non_negative(reward, "the reward")
    cost = graph.edges
    remaining = {graph.target: Fraction(0)}
    for v in reversed(graph.nodes[:-1]):
        remaining[v] = least(cost[v, w] + remaining[w] for w in graph.successors(v))

    moves: dict[Node, tuple[Node, ...]] = {graph.source: ()}
    perceived = {}
    quits = []
    for v in graph.nodes[:-1]:
        if v not in moves:
            continue
        if isinstance(bias, Mapping) and v not in bias:
            raise InputError(f"no bias is given for the node {shown(v)}, which the agent reaches")
        beta = as_bias(bias[v] if isinstance(bias, Mapping) else bias)
        options = {w: cost[v, w] + beta * remaining[w] for w in graph.successors(v)}
        perceived[v] = least(options.values())
        if prize is not None and perceived[v] > beta * prize:
            quits.append(v)
            continue
        moves[v] = tuple(w for w, option in options.items() if option <= perceived[v])
        for w in moves[v]:
            moves.setdefault(w, ())
    return Behaviour(moves, perceived, tuple(quits))
