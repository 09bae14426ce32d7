"""The exact optimum on generated instances: against the plain encoding, other fees and its own bounds."""

from fractions import Fraction

from hypothesis import given, settings

from pbverify.algorithms.approx import approximate
from pbverify.algorithms.optimum import optimum
from pbverify.model.graph import TaskGraph
from pbverify.model.verifiers import analyze_instance
from pbverify.strategies import instances
from tests.algorithms.optimum_support import assert_exact, assert_verified

seeded = settings(max_examples=40)
either_model = instances(model="uncertain", fees=True) | instances(model="variable", fees=True)


@seeded
@given(instances(model="uncertain", finite=True) | instances(model="variable", finite=True))
def test_the_plain_encoding_confirms_both_ends(instance):
    assert_exact(optimum(instance.graph, instance.biases, model=instance.model))


@seeded
@given(either_model)
def test_no_fees_beat_it_and_the_sharp_bounds_enclose_it(instance):
    best = optimum(instance.graph, instance.biases, model=instance.model)
    design = approximate(instance.graph, instance.biases, model=instance.model, sharp=True)
    assert_verified(best)
    assert design.lower_bound <= best.lower <= analyze_instance(instance).required_reward
    assert best.upper <= design.reward


@seeded
@given(either_model)
def test_the_unit_of_cost_does_not_matter(instance):
    unit = Fraction(7, 3)
    scaled = TaskGraph({edge: cost * unit for edge, cost in instance.graph.edges.items()})
    first, second = (optimum(g, instance.biases, model=instance.model) for g in (instance.graph, scaled))
    assert max(first.lower * unit, second.lower) <= min(first.upper * unit, second.upper)
