"""The price of uncertainty and the price of variability: an optimum over the worst known bias's."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction

from pbverify.algorithms.approx import lower_bound
from pbverify.algorithms.optimum.enclosure import Deadline, Optimum
from pbverify.algorithms.optimum.narrowing import enclosures
from pbverify.model.bias import Biases, BiasSet, Interval, Model, as_biases, as_model
from pbverify.model.graph import TaskGraph, as_graph
from pbverify.model.instance import Instance

MAX_SPLITS = 40
CLOSE_ENOUGH = 1 + Fraction(1, 10**4)


@dataclass(frozen=True)
class Price:
    """`optimum` divided by the supremum of r(G, {beta}) over B, which lies in `known`. 0/0 counts as 1.

    `hardest_bias` is a member of B whose own optimum is at least the lower end of `known`.
    """

    lower: Fraction
    upper: Fraction
    optimum: Optimum
    known: Interval
    hardest_bias: Fraction


def price(
    graph: TaskGraph,
    biases: Biases,
    *,
    model: Model = "uncertain",
    timeout: float | None = None,
    on_progress: Callable[[Price], object] | None = None,
) -> Price:
    """r(G, B) or r(G, B^V), divided by the supremum of r(G, {beta}) over B.

    It is exact unless `timeout` seconds run out or B has an interval; then the two ends may differ.
    `on_progress` receives each certified enclosure on the way.

    >>> price(TaskGraph({("s", "a"): 1, ("a", "t"): 4}), "1/4..1").upper
    Fraction(1, 1)
    """
    problem = Instance(as_graph(graph), as_biases(biases), as_model(model)).untraced()
    for best in _prices(problem, Deadline.after(timeout)):
        if on_progress:
            on_progress(best)
    return best


def _prices(problem: Instance, deadline: Deadline) -> Iterator[Price]:
    graph, biases = problem.graph, problem.biases
    floor = lower_bound(graph, biases)
    if biases.tau == 1:
        for top in enclosures(problem, deadline):
            yield Price(Fraction(1), Fraction(1), top, (top.lower, top.upper), biases.min)
        return
    for top in enclosures(problem, deadline.share(2 / 3)):
        yield _quotient(top, (floor, top.upper), biases.min)
    for known, hardest in _supremum(graph, biases, (floor, top.upper), deadline):
        yield _quotient(top, known, hardest)


def _quotient(top: Optimum, known: Interval, hardest: Fraction) -> Price:
    if not top.upper:
        return Price(Fraction(1), Fraction(1), top, known, hardest)
    return Price(max(Fraction(1), top.lower / known[1]), top.upper / known[0], top, known, hardest)


def _supremum(
    graph: TaskGraph, biases: BiasSet, known: Interval, deadline: Deadline
) -> Iterator[tuple[Interval, Fraction]]:
    """Tighter bounds on the supremum of r(G, {beta}), each with the bias that gives its lower end.

    It is not monotone in beta, so B is cut into pieces. A single bias gives both bounds. A variable bias
    over a piece needs at least as much as each of its members, and no more in the limit of short pieces.
    """
    (floor, ceiling), hardest = known, biases.min
    pending = [(bias, bias) for bias in biases.endpoints]
    pending += [(low, high) for low, high in biases.intervals if low < high]
    ceilings = dict.fromkeys(pending, ceiling)
    for _ in range(MAX_SPLITS + 1):
        for piece in pending:
            if ceilings[piece] <= floor or deadline.passed:
                continue
            for found in enclosures(Instance(graph, BiasSet([piece]), "variable"), deadline):
                ceilings[piece] = min(ceilings[piece], found.upper)
                if piece[0] == piece[1] and found.lower > floor:
                    floor, hardest = found.lower, piece[0]
                if ceilings[piece] <= max(floor, found.lower):
                    break
            yield (floor, max(ceilings.values())), hardest
        low, high = max(ceilings, key=ceilings.__getitem__)
        if low == high or ceilings[low, high] <= floor * CLOSE_ENOUGH or deadline.passed:
            return
        middle = (low + high) / 2
        pending = [(middle, middle), (low, middle), (middle, high)]
        ceilings |= dict.fromkeys(pending, ceilings.pop((low, high)))
