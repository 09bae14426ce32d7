"""Traced runs against plain ones, at costs other than those of the traced run."""

import random
from dataclasses import replace
from fractions import Fraction

import pytest

import pbverify as pb
from pbverify.engines.inputs import arguments, numbers, subgraphs, with_numbers
from pbverify.engines.symbolic.exhaustive import shapes
from pbverify.engines.symbolic.explore import _fixing, _quitters
from pbverify.engines.symbolic.extremes import MERGING
from pbverify.engines.symbolic.formulas import FormulaTape, quitting
from pbverify.engines.symbolic.shape_variables import Unknowns
from pbverify.model.instance import INPUTS
from pbverify.smt.regions import Space
from pbverify.trusted.solver import satisfy
from pbverify.trusted.terms import eq, ne, or_, real

SHAPES = [*shapes(4), *shapes(5)]
BIASES = pb.BiasSet.parse("1/3,1/2,1")
MODELS = ("uncertain", "variable")


def traced(instance, inputs=(), biases=None):
    tape, unknowns = FormulaTape({}, str), Unknowns(instance, inputs, biases or instance.bias)
    return tape, unknowns.traced(instance, tape), unknowns


def pinned(instance, inputs=()):
    values = [eq(real(f"x{i}"), value) for i, value in enumerate(numbers(instance, inputs).values())]
    return [*values, eq(real("a"), instance.bias.min), eq(real("b"), instance.bias.max)]


def random_costs(rng, edges):
    return {edge: Fraction(rng.randint(0, 6)) for edge in edges}


def random_biases(rng, family):
    low, high = (Fraction(k, 8) for k in sorted(rng.sample(range(1, 9), 2)))
    return pb.BiasSet({"a": [low], "a..b": [(low, high)]}.get(family, [low, high])) if family else BIASES


def arithmetic(graph):
    a, b, c, *_ = graph.edges.values()
    ordered = sorted([a - b, 3 - c, -a, +b / 2, Fraction(2, 3) * c])
    return [*ordered, abs(a - c), a if b >= c else c * 2, b if a > 2 else sum([a, 1]), c if a else b]


def extremes(graph):
    low, high, costs = MERGING["min"], MERGING["max"], graph.edges
    return [low(costs.values()), high(2, *costs.values(), 3), costs[high(costs, key=costs.get)]]


def quotients(graph, biases):
    a, b, c, *_ = graph.edges.values()
    low, tau = biases.min, biases.tau
    return [
        a / (1 + low) - b * tau,
        (a - c) / (low - 2) / (b + 1),
        MERGING["min"](a * b, c / low**2),
        low / low,
    ]


def rewards(graph, biases, **options):
    return [pb.required_reward(graph, biases, model=model, **options) for model in MODELS]


def design(graph, biases):
    fees = pb.approximate(graph, biases, model="variable", sharp=True).fees
    return [fees.get(edge, 0) for edge in graph.edges]


def quits(graph, biases, reward, fees):
    return [len(pb.simulate(graph, biases.min, reward, fees=fees).quits), reward - sum(fees.values())]


@pytest.mark.parametrize(
    ("compute", "inputs", "family"),
    [
        (lambda graph, _: arithmetic(graph), (), None),
        (lambda graph, _: extremes(graph), (), None),
        (lambda graph, _: list(pb.cheapest_costs(graph).values()), (), None),
        (rewards, (), None),
        (design, (), None),
        (quotients, (), "all"),
        (design, (), "all"),
        (rewards, (), "a"),
        (rewards, (), "a,b"),
        (rewards, (), "a..b"),
        (rewards, ("fees",), None),
        (quits, ("reward", "fees"), "all"),
        (lambda graph, biases, subgraph: rewards(subgraph, biases), ("subgraph",), None),
    ],
)
def test_forms_give_the_plain_result_throughout_their_region(compute, inputs, family):
    def result(instance):
        return compute(instance.graph, instance.bias, **arguments(instance, inputs))

    rng, inside = random.Random(1), 0
    for _ in range(25):
        graph = pb.TaskGraph(random_costs(rng, rng.choice(SHAPES)))
        kept = rng.choice(list(subgraphs(graph))) if "subgraph" in inputs else None
        fees, reward = random_costs(rng, graph.edges), Fraction(rng.randint(0, 40))
        instance = pb.Instance(graph, random_biases(rng, family), "uncertain", fees, reward, kept)
        tape, run, _ = traced(instance, inputs, family)
        values, forms = zip(*map(tape.read, result(run)), strict=True)
        assert (tape.escape, tape.read_members) == (None, False)
        assert list(values) == result(instance)
        moved = {
            slot: x + rng.choice([0, 0, 0, Fraction(1, 2), 2])
            for slot, x in numbers(instance, INPUTS).items()
        }
        nearby = replace(with_numbers(instance, moved), bias=random_biases(rng, family))
        for point in (instance, nearby):
            facts = [*pinned(point, inputs), *tape.definitions, *tape.conditions.values()]
            if satisfy(facts).status == "sat":
                inside += 1
                gaps = (form - tape.constant(x) for form, x in zip(forms, result(point), strict=True))
                assert satisfy([*facts, or_(*(ne(gap.top, 0) for gap in gaps))]).status == "unsat"
            else:
                assert point is nearby
    assert inside > 25


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("family", [None, "a,b", "a..b", "all"])
def test_the_formula_for_quitting_agrees_with_the_verifier(model, family):
    rng = random.Random(2)
    for _ in range(25):
        costs = random_costs(rng, rng.choice(SHAPES))
        fees = random_costs(rng, rng.sample(list(costs), 2))
        point = pb.Instance(
            pb.TaskGraph(costs), random_biases(rng, family and family.replace("all", "a..b")), model, fees
        )
        required = pb.required_reward(point.graph, point.bias, model=model, fees=fees)
        for reward, status in ((required, "unsat"), (required - Fraction(1, 1000), "sat")):
            # Traced at a point where every number is 0, which must not show in the formula.
            blank = pb.Instance(pb.TaskGraph(dict.fromkeys(costs, 0)), point.bias, model)
            tape, run, unknowns = traced(blank, ("reward", "fees"), family)
            formula = quitting(tape, run, unknowns.members(run))
            facts = pinned(replace(point, reward=reward), ("reward", "fees"))
            assert satisfy([formula, *tape.definitions, *facts]).status == status


@pytest.mark.parametrize("model", MODELS)
def test_the_formula_that_serves_a_whole_shape_agrees_with_the_verifier(model):
    rng = random.Random(4)
    for _ in range(15):
        edges = rng.choice(SHAPES)
        blank = pb.Instance(pb.TaskGraph(dict.fromkeys(edges, 0)), model=model)
        space = _quitters(Unknowns(blank, (), BIASES), {})
        for _ in range(3):
            graph, fees = pb.TaskGraph(random_costs(rng, edges)), random_costs(rng, rng.sample(edges, 2))
            required = pb.required_reward(graph, BIASES, model=model, fees=fees)
            for reward in filter(None, (required, required * Fraction(999, 1000))):
                design = pb.Instance(graph, BIASES, model, fees, reward)
                answer = space.find(_fixing(FormulaTape({}, str), design))
                assert answer.status == ("unsat" if reward == required else "sat")


def test_a_space_reads_back_each_form_of_number():
    values = {"p": Fraction(-7, 3), "q": Fraction(-2), "r": Fraction(10**90 + 1, 7**80), "u": Fraction(0)}
    assert Space().find(*(eq(real(name), x) for name, x in values.items())).reals == values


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
