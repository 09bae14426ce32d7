"""Parameters and walks, from the engines to the files, pictures and messages."""

import json
import os
from fractions import Fraction
from pathlib import Path

import pytest

import pbverify as pb

AGENTS = """\
import pbverify as pb

@pb.recurrence
def spent(v):
    return 0 if v.is_source else spent(v.arrival.tail) + v.arrival.cost

def spendthrift(v, beta, reward):
    e = v.argmax(lambda e: e.cost)
    return e if e.cost <= beta * reward else None

@pb.walk_claim(spendthrift)
def thrifty(v, share):
    pb.assume(share >= 1)
    return not (v.quits and spent(v) > share * v.distance)

@pb.node_claim
def narrow(v, low):
    return not 1000 * v.distance < 7 * low < 1001 * v.distance

@pb.edge_variant(factor=lambda biases, rate: 1 + rate)
def surcharge(e, rate):
    return 2 * rate * e.cost
"""
EDGES = [{"source": u, "target": v, "cost": c} for u, v, c in (("s", "a", 9), ("s", "t", 1), ("a", "t", 20))]
SAVED = {"format": 1, "claim": "thrifty", "origin": "agents.py", "bias": "1/2", "edges": EDGES}


@pytest.fixture(autouse=True)
def agents(run):
    Path("agents.py").write_text(AGENTS)


def refuted(run, name, engine):
    (result,) = run(f"check agents.py::{name} --engine {engine} --jobs 1 --json", 1)["results"]
    return result


@pytest.mark.parametrize("engine", ["sample", "bounded", "climb"])
def test_each_engine_gives_simple_parameters_and_her_walk(run, engine):
    result = refuted(run, "thrifty", engine)
    found = result["counterexample"]
    assert found["walk"] in (["s", "v1"], ["s", "v1", "v2"])
    assert found["parameters"].keys() == {"share", "beta", "reward"}
    assert found["parameters"]["beta"] == found["bias"]
    assert all(len(number) <= 3 for number in found["parameters"].values())
    assert f"Her walk is {' -> '.join(found['walk'])}, and there she quits." in result["explanation"]
    assert run(f"replay {result['file']} --json")["counterexample"] == found
    with pytest.raises(AssertionError, match="thrifty is false at the node v"):
        exec(f"{AGENTS}\n{result['regression_test']}\ntest_thrifty_regression()", {})


def test_the_climb_solves_for_a_parameter_that_sampling_misses(run):
    run("check agents.py::narrow --engine sample --jobs 1")
    found = refuted(run, "narrow", "climb")["counterexample"]
    ratio = Fraction(found["parameters"]["low"]) / Fraction(found["edges"][-1]["cost"])
    assert 1000 < 7 * ratio < 1001


def test_the_picture_has_her_walk_and_not_the_naive_one(run):
    saved = SAVED | {"walk": ["s", "a"], "parameters": {"beta": "1/2", "reward": "18"}}
    dot = run("draw x.json --format dot", x=saved)[0]
    assert [line.split(" [")[0].strip() for line in dot.splitlines() if "penwidth" in line] == ['"s" -> "a"']
    svg = run("draw x.json")[0]
    assert "her walk ends" in svg and "reward = 18" in svg and "her plan" not in svg
    assert "her plan" in run("draw x.json --bias 1/3")[0]
    (note,) = run("analyze x.json")[1].splitlines()
    assert "the paper's agent" in note


def test_the_report_has_the_parameters_and_the_walk(run):
    out = run("check agents.py::thrifty --engine sample --jobs 1 --html page.html", 1)[0]
    for text in (out, Path("page.html").read_text()):
        assert "Parameters: share = 1, beta = " in text and "and there she quits" in text


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ({"parameters": [1]}, "not a number for each name"),
        ({"parameters": {"share": "-1"}}, "the parameter share"),
        ({"parameters": {"share": None}}, "the parameter share"),
        ({"parameters": {"beta": "1/3"}}, "beta is 1/3, which is not in B = {1/2}"),
        ({"parameters": {"shore": "1"}}, "thrifty has no parameter shore"),
        ({"walk": "s"}, "not a list of nodes"),
        ({"walk": []}, "not a path that starts at the source"),
        ({"walk": ["s", "t", "a"]}, "not a path that starts at the source"),
    ],
)
def test_bad_values_in_a_file_are_refused(run, more, message):
    assert message in run("replay x.json", 2, x=SAVED | more)[1]


def test_only_json_holds_them(run):
    Path("x.json").write_text(json.dumps(SAVED | {"walk": ["s", "a"], "parameters": {"share": 0.5}}))
    instance = pb.read_instance("x.json")
    pb.write_instance(instance, "y.json")
    copy = pb.read_instance("y.json")
    assert (copy.walk, copy.parameters) == (("s", "a"), {"share": Fraction(1, 2)})
    with pytest.raises(pb.InputError, match="its parameters, which csv cannot hold"):
        pb.write_instance(instance, "y.csv")


def test_another_tools_attributes_of_these_names_are_left_alone(run):
    run("analyze x.json --bias 1", x={"edges": EDGES, "graph": {"parameters": "n=3", "walk": "random"}})


def test_design_takes_values_for_a_variants_parameters(run):
    line, graph = "design x.json --variant agents.py::surcharge", {"bias": "1/2", "edges": EDGES}
    assert "needs a value for rate, as in --param rate=1" in run(line, 2, x=graph)[1]
    assert "no parameter rat; it has rate" in run(f"{line} --param rat=1", 2)[1]
    instance = run(f"{line} --param rate=3 --json", 1)["instance"]
    assert (instance["parameters"], instance["reward"]) == ({"rate": "3"}, "8")


def test_extremal_gives_the_parameters_and_no_final_ratio(run):
    found = run("extremal --variant agents.py::surcharge --timeout 2 --max-nodes 5 --json")
    assert found["instance"]["parameters"].keys() == {"rate"}
    assert "no upper bound" in found["coverage"]


ELSEWHERE = """\
import pbverify as pb
def hasty(v):
    e = v.cheapest
    if e.head.is_target:
        return e
    return e.head.cheapest
@pb.walk_claim(hasty)
def claim(v):
    return not v.quits
"""
BOTH_WAYS = """\
import pbverify as pb
@pb.recurrence
def both(v):
    before = 0 if v.is_source else v.arrival.cost
    after = 0 if v.is_target else both(v.cheapest.head)
    return before + after
@pb.walk_claim(lambda v: v.cheapest)
def claim(v):
    return both(v) >= 0
"""


@pytest.mark.parametrize("engine", ["sample", "bounded", "climb", "induction"])
@pytest.mark.parametrize(
    ("source", "message"),
    [
        (ELSEWHERE, "bad.py:6 (`return e.head.cheapest`): hasty gives an edge of another node"),
        (BOTH_WAYS, "bad.py:5 (`after = 0 if v.is_target else both(v.cheapest.head)`): both flows both ways"),
    ],
    ids=["elsewhere", "both ways"],
)
def test_each_engine_names_the_line_of_a_bad_definition(run, engine, source, message):
    Path("bad.py").write_text(source)
    assert f"error: {message}" in run(f"check bad.py --engine {engine} --jobs 1", 2)[1]


@pytest.mark.parametrize("decorator", ["@pb.walk_claim", "@pb.walk_claim()", "@pb.walk_claim(biases=1)"])
def test_a_walk_claim_needs_its_agent(run, decorator):
    Path("bad.py").write_text(f"import pbverify as pb\n{decorator}\ndef claim(v):\n    return True\n")
    assert f"bad.py:2 (`{decorator}`): walk_claim needs its agent" in run("check bad.py", 2)[1]


def test_a_claim_about_the_biases_alone_is_refuted(run):
    Path("wide.py").write_text("import pbverify as pb\n@pb.node_claim\ndef c(v): return v.biases.tau < 10**7")
    assert "refuted" in run("check wide.py --engine bounded --jobs 1", 1)[0]


def test_a_rule_runs_only_in_a_worker_and_only_if_it_is_asked_for(run):
    rule = "@pb.node_claim\ndef {0}(v):\n    open(f'{0}-{{os.getpid()}}.ran', 'w').close()\n    return True\n"
    Path("two.py").write_text("import os, pbverify as pb\n" + rule.format("asked") + rule.format("other"))
    out = run("explain two.py::asked --jobs 1 --engine induction", 3)[0]
    assert "two.py:4" in out
    run("check two.py::asked --jobs 1 --engine sample")
    (ran,) = Path().glob("*.ran")
    assert ran.name.startswith("asked") and ran.name != f"asked-{os.getpid()}.ran"
