"""Traced runs against plain ones, at costs other than those of the traced run."""

import random
from fractions import Fraction

import pytest

import pbverify as pb
from pbverify.engines.symbolic.extremes import MERGING
from pbverify.engines.symbolic.formulas import Recorder, quitting
from pbverify.engines.symbolic.number import Cost
from pbverify.engines.symbolic.small_graphs import shapes
from pbverify.smt.solver import satisfy
from pbverify.smt.terms import eq, ne, or_, real

SHAPES = [*shapes(4), *shapes(5)]
BIASES = pb.BiasSet.parse("1/3,1/2,1")


def traced(costs):
    tape = Recorder({}, str)
    return tape, pb.TaskGraph({e: Cost(c, real(f"c{i}"), tape) for i, (e, c) in enumerate(costs.items())})


def pinned(costs):
    return [eq(real(f"c{i}"), cost) for i, cost in enumerate(costs.values())]


def random_costs(rng, edges):
    return {edge: Fraction(rng.randint(0, 6)) for edge in edges}


def arithmetic(graph):
    a, b, c, *_ = graph.edges.values()
    ordered = sorted([a - b, 3 - c, -a, +b / 2, Fraction(2, 3) * c])
    return [*ordered, abs(a - c), a if b >= c else c * 2, b if a > 2 else sum([a, 1]), c if a else b]


def extremes(graph):
    low, high, costs = MERGING["min"], MERGING["max"], graph.edges
    return [low(costs.values()), high(2, *costs.values(), 3), costs[high(costs, key=costs.get)]]


@pytest.mark.parametrize(
    "compute",
    [
        arithmetic,
        extremes,
        lambda graph: list(pb.cheapest_costs(graph).values()),
        lambda graph: [pb.required_reward(graph, BIASES, model=model) for model in ("uncertain", "variable")],
        lambda graph: [pb.approximate(graph, BIASES).fees.get(edge, 0) for edge in graph.edges],
    ],
)
def test_forms_give_the_plain_result_throughout_their_region(compute):
    rng, inside = random.Random(1), 0
    for _ in range(25):
        costs = random_costs(rng, rng.choice(SHAPES))
        tape, graph = traced(costs)
        values, forms = zip(*map(tape.read, compute(graph)), strict=True)
        assert tape.escape is None
        assert list(values) == compute(pb.TaskGraph(costs))
        nearby = {edge: cost + rng.choice([0, 0, Fraction(1, 2), 2]) for edge, cost in costs.items()}
        for point in (costs, nearby):
            facts = [*pinned(point), *tape.definitions, *tape.conditions.values()]
            if satisfy(facts).status == "sat":
                inside += 1
                differs = or_(*map(ne, forms, compute(pb.TaskGraph(point))))
                assert satisfy([*facts, differs]).status == "unsat"
            else:
                assert point is nearby
    assert inside > 25


@pytest.mark.parametrize("model", ["uncertain", "variable"])
def test_the_formula_for_quitting_agrees_with_the_verifier(model):
    rng = random.Random(2)
    for _ in range(40):
        costs = random_costs(rng, rng.choice(SHAPES))
        fees = random_costs(rng, rng.sample(list(costs), 2))
        required = pb.required_reward(pb.TaskGraph(costs), BIASES, model=model, fees=fees)
        for reward, status in ((required, "unsat"), (required - Fraction(1, 1000), "sat")):
            tape, graph = traced(dict.fromkeys(costs, Fraction(1)))
            formula = quitting(tape, pb.Instance(graph, BIASES, model, fees, reward))
            assert satisfy([formula, *tape.definitions, *pinned(costs)]).status == status


@pytest.mark.parametrize("builtin", [min, max])
def test_merging_extremes_return_what_the_builtins_do(builtin):
    merging, rng = MERGING[builtin.__name__], random.Random(3)
    for _ in range(200):
        items = [rng.choice([int, Fraction, float])(rng.randint(0, 2)) for _ in range(rng.randint(1, 5))]
        assert repr(merging(items)) == repr(builtin(items))
        places = range(len(items))
        assert merging(places, key=items.__getitem__) == builtin(places, key=items.__getitem__)
    assert merging([], default=7) == merging([], key=abs, default=7) == 7
    with pytest.raises(ValueError, match="empty"):
        merging([])
    with pytest.raises(TypeError):
        merging(1, 2, default=3)
