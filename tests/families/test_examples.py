import json
from fractions import Fraction
from pathlib import Path

import pytest

from pbverify import InputError, approximate, required_reward
from pbverify.algorithms.price import price
from pbverify.families.examples import EXAMPLES, example
from pbverify.files.read import read_instance
from pbverify.files.write import write_instance

CASES = {
    case["name"]: case["instance"]
    for case in json.loads((Path(__file__).parents[1] / "cases.json").read_text())
}


@pytest.mark.parametrize(
    ("name", "case"),
    [("figure-1", "runners"), ("figure-2", "Proposition 2, a = 1/4"), ("figure-5", "Proposition 5, a = 1/3")],
)
def test_figures_are_the_reference_instances(name, case):
    def unordered(instance):
        return instance | {"edges": sorted(tuple(edge.items()) for edge in instance["edges"])}

    assert unordered(example(name).to_json()) == unordered(CASES[case])


def test_every_figure_has_both_names():
    figures = {entry.figure: name for name, entry in EXAMPLES.items() if entry.figure}
    assert list(figures) == [f"figure-{number}" for number in range(1, 6)]
    assert all(example(figure) == example(name) for figure, name in figures.items())


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_can_be_saved_and_given_fees_at_once(name, tmp_path):
    instance = example(name)
    write_instance(instance, tmp_path / "example.json")
    assert read_instance(tmp_path / "example.json") == instance
    assert not instance.graph.notes
    design = approximate(instance.graph, instance.biases, model=instance.model)
    needed = required_reward(instance.graph, instance.biases, model=instance.model, fees=design.fees)
    assert design.lower_bound <= needed <= design.reward


def test_parameters_are_numbers_or_text():
    assert (
        example("figure-2", a="1/8") == example("figure-2", a=0.125) == example("figure-2", a=Fraction(1, 8))
    )
    assert len(example("figure-2", a="4/11").graph.nodes) == 12 + 11 + 2
    assert example("figure-3", levels=3) == example("figure-3", levels="3")
    assert example("figure-4", jobs="1, 1", machines=1) == example("figure-4", jobs="1,1", machines="1")


def test_a_schedule_adds_its_fees_and_reward():
    instance = example("figure-4", schedule="1,1,2")
    assert instance.reward == 7
    assert instance.fees["u2", "v1_1_3"] == 8


def test_the_default_heavy_path_has_a_price_of_six_fifths():
    instance = example("heavy-path")
    assert price(instance.graph, instance.biases).lower >= Fraction(6, 5)


@pytest.mark.parametrize(
    ("name", "params", "message"),
    [
        ("figure-6", {}, r"no example 'figure-6'; the examples are runners \(figure-1\), .*heavy-path"),
        (None, {}, "no example None"),
        ("runners", {"name": 1}, "no parameter 'name'; it takes epsilon"),
        ("runners", {"epsilon": 0}, "example runners: epsilon is 0; it must lie"),
        ("runners", {"epsilon": "1/2"}, "strictly between"),
        ("runners", {"epsilon": "small"}, "epsilon is 'small', not a number"),
        ("runners", {"epsilon": None}, "epsilon is missing"),
        ("figure-2", {"a": 0}, "a is 0"),
        ("figure-2", {"a": "2/5"}, "3/8"),
        ("figure-2", {"a": "3/8"}, "4/a whole"),
        ("figure-2", {"a": "1e-9"}, "limit of 200,000 nodes"),
        ("figure-3", {"levels": 1}, "at least 2 levels"),
        ("figure-3", {"levels": "2.5"}, "not a whole number"),
        ("figure-3", {"levels": 12}, "limit of 200,000 nodes"),
        ("figure-4", {"machines": 0}, "at least one machine"),
        ("figure-4", {"machines": 10**9}, "limit of 200,000 nodes"),
        ("figure-4", {"jobs": "11"}, "at least two jobs"),
        ("figure-4", {"jobs": "01,00"}, "job 2 must consist of 0s and 1s"),
        ("figure-4", {"jobs": "21,01"}, "job 1 must consist of 0s and 1s"),
        ("figure-4", {"jobs": "01,1"}, "job 2 has 1 dimension"),
        ("figure-4", {"jobs": "01;10"}, "a job's load is ';'"),
        ("figure-4", {"schedule": "1,2"}, "each of the 3 jobs"),
        ("figure-4", {"schedule": "1,2,3"}, "a machine from 1 to 2"),
        ("figure-4", {"schedule": "0,1,2"}, "a machine from 1 to 2"),
        ("figure-5", {"a": "1/2"}, r"in \(0, 1/2\)"),
        ("figure-5", {"a": "2/7"}, "1/a whole"),
        ("figure-5", {"a": "1/1000"}, "limit of 200,000 nodes"),
        ("heavy-path", {"a": "1/2"}, "less than b"),
        ("heavy-path", {"a": "1e-1000"}, "more than 30 digits"),
        ("heavy-path", {"length": 10**9}, "length"),
    ],
)
def test_bad_input_is_named(name, params, message):
    with pytest.raises(InputError, match=message):
        example(name, **params)
