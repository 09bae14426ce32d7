"""The plots, read back from their pixels and compared with the verifier."""

from dataclasses import replace
from fractions import Fraction
from xml.etree import ElementTree

import pytest

import pbverify as pb
from pbverify.families.examples import example
from pbverify.report.pictures.plots import price_scene, reward_scene
from pbverify.report.pictures.scene import Box, Line, Text
from pbverify.report.pictures.svg import as_svg


def named(scene, kind, name):
    """The shapes of one style, without the legend's."""
    floor = max(
        shape.points[0][1] for shape in scene.shapes if isinstance(shape, Line) and shape.style.name == "axis"
    )
    shapes = [shape for shape in scene.shapes if isinstance(shape, kind) and shape.style.name == name]
    return [shape for shape in shapes if (shape.y if kind is Box else shape.points[0][1]) <= floor]


def reader(scene, axis):
    """From pixels to values, by the labels printed along `axis`."""
    anchor = "middle" if axis == "x" else "end"
    ticks = [s for s in scene.shapes if isinstance(s, Text) and (s.colour, s.anchor) == ("grey", anchor)]
    (p, low), (q, high) = ((getattr(tick, axis), float(tick.text)) for tick in (ticks[0], ticks[-1]))
    return lambda pixel: low + (pixel - p) * (high - low) / (q - p)


@pytest.mark.parametrize("name", ["runners", "uncertain-family", "variable-family"])
@pytest.mark.parametrize("fee", [0, 1])
def test_the_curve_is_the_required_reward(name, fee):
    instance = example(name)
    instance = replace(instance, fees=dict.fromkeys(list(instance.graph.edges)[:1], Fraction(fee)))
    scene = reward_scene(instance)
    x, y = reader(scene, "x"), reader(scene, "y")
    points = [point for line in named(scene, Line, "curve") for point in line.points[1:-1:4]]
    assert len(points) > 20
    for across, up in points:
        bias = Fraction(x(across))
        assert y(up) == pytest.approx(pb.required_reward(instance.graph, bias, fees=instance.fees))


def test_b_prime_has_the_tie_that_the_ends_of_the_interval_miss():
    scene = reward_scene(replace(example("runners"), bias=pb.BiasSet.parse("0.49..0.51")))
    x, y = reader(scene, "x"), reader(scene, "y")
    dots = [value for dot in named(scene, Box, "critical") for value in (x(dot.x), y(dot.y))]
    assert dots == pytest.approx([0.49, 1300 / 49, 0.5, 32])
    assert len(named(scene, Line, "curve")) == 2


@pytest.mark.parametrize("cost", ["0", "1e900", "1e-900"])
@pytest.mark.parametrize("bias", ["1", "1e-400..1", "0.5,0.500000000000000000001"])
def test_extreme_numbers_plot(cost, bias):
    svg = as_svg(reward_scene(pb.Instance(pb.TaskGraph({("s", "t"): cost}), pb.BiasSet.parse(bias))))
    assert ElementTree.fromstring(svg).tag.endswith("svg")
    assert "nan" not in svg
    assert "inf" not in svg


def test_a_plot_needs_a_bias_set_and_a_graph_of_moderate_size():
    with pytest.raises(pb.InputError, match="no bias set"):
        reward_scene(pb.Instance(example("runners").graph))
    path = pb.TaskGraph({(i, i + 1): 1 for i in range(20_001)})
    fan = {("s", i): i * i for i in range(500)} | {(i, "t"): 1000 * (500 - i) for i in range(500)}
    for graph in (path, pb.TaskGraph(fan)):
        with pytest.raises(pb.InputError, match="too large to plot"):
            reward_scene(pb.Instance(graph, pb.BiasSet.parse("0.1..1")))


def test_prices_stand_against_their_limit():
    members = [
        {"a": a, "nodes": 9, "price": p, "limit": "11/10"} for a, p in (("1/4", "1"), ("1/8", "21/20"))
    ]
    scene = price_scene(members)
    y = reader(scene, "y")
    assert [y(dot.y) for dot in named(scene, Box, "value")] == pytest.approx([1, 1.05])
    assert [y(line.points[0][1]) for line in named(scene, Line, "needed")] == pytest.approx([1.1, 1.1])
