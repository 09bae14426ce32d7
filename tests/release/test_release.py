"""What commit b2999af released keeps working. Additions pass, and removals fail."""

import json
import sys
from fractions import Fraction
from operator import attrgetter

import pytest

import pbverify as pb
from tests.release import record
from tests.release.record import SAVED

RELEASED = json.loads((SAVED.parent / "surface.json").read_text())
COUNTEREXAMPLES = [name for name, claim in RELEASED["claims"].items() if not claim["expected"]]


@pytest.fixture(autouse=True)
def keep_the_digit_limit():
    limit = sys.get_int_max_str_digits()
    yield
    sys.set_int_max_str_digits(limit)


def test_every_name_is_still_public():
    assert set(RELEASED["names"]) <= set(pb.__all__)
    assert all(getattr(pb, name) for name in RELEASED["names"])
    assert issubclass(pb.InputError, ValueError)


@pytest.mark.parametrize("name", RELEASED["signatures"])
def test_every_call_still_binds(name):
    old, new = RELEASED["signatures"][name], record.signature(name)
    for parameter, released in old.items():
        assert new.get(parameter, "gone").startswith(released), parameter
    positional = [parameter for parameter, kind in old.items() if kind.startswith("POSITIONAL")]
    assert list(new)[: len(positional)] == positional
    assert all(" = " in kind or kind.startswith("VAR") for p, kind in new.items() if p not in old)


def test_what_the_functions_return_has_every_documented_attribute():
    graph = pb.TaskGraph({("s", "a"): 1, ("a", "t"): 4, ("s", "b"): 2, ("b", "t"): 2})
    biases, analysis = pb.BiasSet.parse("1/2,1"), pb.analyze(graph, "1/2..1", reward=7)
    (result,) = pb.check("runners-as-printed", jobs=0)
    for value, attributes in (
        (graph, "edges nodes source target notes _repr_svg_"),
        (biases, "min max tau intervals endpoints is_finite __contains__ __iter__"),
        (analysis.instance, "graph bias model fees reward _repr_svg_"),
        (pb.simulate(graph, "1/2"), "motivated quits moves perceived walks"),
        (analysis, "required_reward motivating instance"),
        (analysis.hardest, "walk biases perceived quits_at"),
        (analysis.witness, "walk biases perceived quits_at"),
        (pb.approximate(graph, biases), "fees reward lower_bound instance"),
        (pb.optimum(graph, biases), "lower upper attained instance"),
        (pb.price(graph, biases), "lower upper optimum"),
        (pb.extremal(max_nodes=6, timeout=0.5), "instance price origin"),
        (result, "claim.name verdict coverage as_expected evidence _repr_html_"),
        (result.counterexample, "instance explanation"),
    ):
        attrgetter(*attributes.split())(value)
    assert (analysis.required_reward, analysis.witness.walk) == (8, ("s", "a"))


@pytest.mark.parametrize("command", RELEASED["flags"])
def test_every_flag_is_still_offered(command):
    assert set(RELEASED["flags"][command]) <= set(record.flags(command))


def test_every_claim_keeps_its_name_its_expectation_and_its_engines():
    claims = record.claims()
    for name, released in RELEASED["claims"].items():
        assert claims[name]["expected"] == released["expected"], name
        assert set(released["engines"]) <= set(claims[name]["engines"]), name


def test_every_example_keeps_its_name_and_parameters():
    examples = record.examples()
    for name, parameters in RELEASED["examples"].items():
        assert set(parameters) <= set(examples[name]), name


@pytest.mark.parametrize("line", RELEASED["json"])
def test_every_json_key_keeps_its_place_and_type(line):
    old, new = RELEASED["json"][line], record.answer(line)
    assert new["status"] == old["status"]
    assert set(old["keys"]) - set(new["keys"]) == set()


@pytest.mark.parametrize("file", [*(f"instance.{format}" for format in record.FORMATS), "drawn.dot"])
def test_a_saved_instance_opens_whole(file):
    opened, written = pb.read_instance(SAVED / file), record.INSTANCE
    whole = attrgetter("graph.edges", "graph.source", "graph.target", "bias", "model", "reward")
    assert whole(opened) == whole(written)
    assert {edge: fee for edge, fee in opened.fees.items() if fee} == written.fees


def test_a_saved_design_opens_and_motivates():
    saved = json.loads((SAVED / "design.json").read_text())
    design = pb.read_instance(SAVED / "design.json")
    assert design.to_json() == saved["instance"]
    assert pb.required_reward(design.graph, design.bias, fees=design.fees) == Fraction(
        saved["required_reward"]
    )


@pytest.mark.parametrize("name", [*COUNTEREXAMPLES, "no_fees", "bias_is_free"])
def test_a_saved_counterexample_opens_whole_and_replays(name, monkeypatch):
    monkeypatch.chdir(SAVED)
    saved = json.loads((SAVED / f"{name}.json").read_text())
    instance = {key: value for key, value in saved.items() if key not in ("claim", "origin", "explanation")}
    assert pb.read_instance(f"{name}.json").to_json() == instance
    status, out = record.printed(f"replay {name}.json --json")
    assert (status, json.loads(out)["reproduced"]) == (0, True)
