"""What commits b2999af and 5096b15 released keeps working. Additions pass, and removals fail."""

import json
import shutil
import sys
from fractions import Fraction
from operator import attrgetter
from pathlib import Path

import pytest

import pbverify as pb
from pbverify.catalogue import find_claims
from pbverify.proof.search.stored import FORMAT
from tests.release import record
from tests.release.record import SAVED

RELEASED = json.loads((SAVED.parent / "surface.json").read_text())
LATER = SAVED / "5096b15"
FALSE = [name for name, claim in RELEASED["claims"].items() if not claim["expected"]]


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


@pytest.mark.parametrize("name", [*FALSE, "no_fees", "bias_is_free", "no_ties", "no_tolls"])
def test_a_saved_counterexample_opens_whole_and_replays(name, monkeypatch):
    is_early = (SAVED / f"{name}.json").exists()
    monkeypatch.chdir(SAVED if is_early else LATER)
    file = Path(f"{name}.json" if is_early else f"out/{name}.json")
    saved = json.loads(file.read_text())
    instance = {key: value for key, value in saved.items() if key not in ("claim", "origin", "explanation")}
    assert pb.read_instance(file).to_json() == instance
    status, out = record.printed(f"replay {file} --json")
    assert (status, json.loads(out)["reproduced"]) == (0, True)


def test_saved_ties_keep_their_names():
    """On a large graph the judge could not find the ties again by trying."""
    (claim,) = find_claims([f"{LATER}/rules.py::no_ties"])
    saved = pb.read_instance(LATER / "out" / "no_ties.json")
    assert claim.judge(saved).instance.choices.items() >= saved.choices.items()


def test_a_saved_proof_and_saved_cases_cost_at_most_time(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(LATER, tmp_path / "copy"))
    (proof,) = Path("out/proofs").iterdir()
    assert list(Path("out/cases").iterdir())
    # Under the name of a false claim, the old proof is as useless as any other file.
    shutil.copy(proof, str(proof).replace("the_longest_way_is_no_shorter", "no_ties"))
    results = [
        result
        for line in ("check rules.py --jobs 1", record.SHORT_CHECK)
        for result in json.loads(record.printed(f"{line} --out out --json")[1])["results"]
    ]
    assert [result["verdict"] for result in results] == ["proved", "refuted", "refuted", "holds"]
    assert json.loads(proof.read_text())["format"] == FORMAT
