"""Values of the scalars to search at, and the nodes of real graphs, which rule out most guesses at once."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from itertools import islice, pairwise
from random import Random
from typing import Any

from pbverify.families.hard import hard_graphs
from pbverify.model.bias import BiasSet
from pbverify.model.graph import Edge, TaskGraph, node_names
from pbverify.model.instance import Instance
from pbverify.proof.reference import evaluated
from pbverify.proof.search.clues import Clues
from pbverify.rules.parameters import trial_values
from pbverify.rules.ties import Ties
from pbverify.smt.probe import Model, real_solution
from pbverify.trusted.constraints import Given
from pbverify.trusted.definitions import KB
from pbverify.trusted.goals import KMIN, K
from pbverify.trusted.substitution import substitute, variables
from pbverify.trusted.terms import and_, eq

Point = dict[str, Fraction]  # a value for each scalar

_HARD_NODES, _RANDOM_GRAPHS, _FEW, _TRIES = 24, 24, 12, 40
_BESIDE = Fraction(1, 1000)
# Far apart and close together, with her own bias at each end: (1/b, 1/beta, 1/max B).
_POINTS = (("41", "37", "17"), ("11", "1", "1"), ("5/4", "6/5", "8/7"))
_SAMPLES = ("1/41,1/23,1/17", "1/5,1/2,1", "4/5,7/8")
_ORDINARY = tuple(map(Fraction, ("7/23", "13/5", "31/33", "3/197", "19/2", "5/9", "1", "0")))


def starting_points(clues: Clues) -> list[Point]:
    pinned = clues.low.tree.biases
    biases = [dict(zip(("kb", "k", "kmin"), map(Fraction, point), strict=True)) for point in _POINTS]
    if pinned:
        biases = [{"kb": 1 / pinned.min, "k": 1 / x, "kmin": 1 / pinned.max} for x in pinned.endpoints]
    rng = Random(0)
    points = [x for point in (*turning_points(clues), *biases) if (x := _completed(clues, point, rng))]
    return points or _any_point(clues) or biases[:1]


def turning_points(clues: Clues) -> list[Point]:
    """The reciprocals of biases at which the rule branches, and just beside those."""
    points = []
    for turn in clues.turns:
        apart = [KMIN * 2 <= KB] if "kmin" not in variables(turn) else []
        own = substitute(eq(turn, 0), {"k": KB})
        replies = (real_solution([KMIN >= 1, KMIN <= KB, own, *more]) for more in (apart, []))
        if model := next((reply.model for reply in replies if reply.status == "sat"), None):
            kbs = (model["kb"] * (1 + step * _BESIDE) for step in (0, 1, -1))
            points += [{"kb": kb, "k": kb, "kmin": model["kmin"]} for kb in kbs if kb >= model["kmin"]]
    return points


def sampled_nodes(clues: Clues, points: list[Point], *, few: bool) -> Iterator[Model]:
    """Each gives values to the constants, and to the fields of `any_node()`."""
    rng, tree = Random(few), clues.low.tree
    settings = [(tree.biases or BiasSet(1 / x[k] for k in ("kb", "k", "kmin")), x) for x in points[-4:]]
    if not tree.parameters:
        settings = [
            (biases, {}) for biases in ([tree.biases] if tree.biases else map(BiasSet.parse, _SAMPLES))
        ]
    ties, labels = lambda name, edges: rng.randrange(len(edges)), [x.label for x in tree.parameters]
    for biases, point in settings:
        fixed = {x.label: point[x.field] for x in tree.parameters if x.field in point}
        fixed |= {"beta": 1 / point["k"]} if point and "beta" not in fixed else {}
        graphs = [detoured(biases, rng) for _ in range(_FEW // len(settings) if few else _RANDOM_GRAPHS)]
        graphs += (
            hard_graphs(biases, _HARD_NODES)
            if clues.low.naive or not (few or clues.units.has_products)
            else ()
        )
        for turn, graph in enumerate(graphs):
            drawn = trial_values(labels, graph, biases)
            for values in islice(drawn, 2 if fixed.keys() < set(labels) else 1):
                instance = Instance(graph, biases, parameters=values | fixed)
                if valuation := evaluated(clues.low, instance, Ties(ties), turn):
                    ends = {"$source": graph.source, "$target": graph.target}
                    nodes = {x: {u: u == end for u in graph.nodes} for x, end in ends.items()} | {
                        **valuation.nodes
                    }
                    fields = [(x, nodes.get(x.field, {})) for x in clues.variables if x.place]
                    for u in graph.nodes:
                        yield Model({**valuation.constants, **{x: at[u] for x, at in fields if u in at}})


def detoured(biases: BiasSet, rng: Random) -> TaskGraph:
    """A path with a few detours, whose costs differ by about the factors that the biases tell apart."""
    scales = [
        *map(Fraction, (0, 0, 1, 1)),
        *(bias**power for bias in (biases.min, biases.max) for power in (-1, 1)),
    ]
    nodes = node_names(rng.randint(2, 7))
    edges: list[Edge] = list(pairwise(nodes))
    for _ in range(rng.randint(1, 4)):
        start, end = sorted(rng.sample(range(len(nodes)), 2))
        new = [f"w{len(nodes) + i}" for i in range(rng.randint(0, 3))]
        edges += pairwise([nodes[start], *new, nodes[end]])
        nodes[end:end] = new
    return TaskGraph({edge: Fraction(rng.randint(2, 8), 4) * rng.choice(scales) for edge in edges})


def _allowed(clues: Clues) -> Any:
    return and_(clues.premise, *(x.formula for x in clues.theorem.biases if isinstance(x, Given)))


def _completed(clues: Clues, biases: Point, rng: Random) -> Point | None:
    """`biases` with ordinary values for the other scalars, if some meet the premise."""
    others, allowed = sorted(clues.units.scalars - biases.keys()), substitute(_allowed(clues), biases)
    for attempt in range(_TRIES if others else 1):
        near = [x / biases["k"] for x in _ORDINARY[: None if attempt > _TRIES // 2 else -2]]
        point = {name: rng.choice([*_ORDINARY[: len(near)], *near]) for name in others}
        if substitute(allowed, point) is not False:
            return biases | point
    return None


def _any_point(clues: Clues) -> list[Point]:
    reply = real_solution([_allowed(clues), K >= KMIN, K <= KB])
    return [{name: Fraction(reply.model[name]) for name in clues.units.scalars}] * (reply.status == "sat")
