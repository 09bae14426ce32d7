"""`design --variant` applies a user's rule or whole-graph function to her own graph."""

from pathlib import Path

import pytest

import pbverify as pb

RULES = Path(__file__).parents[2] / "properties" / "toll_rules.py"
MINE = """
import functools, math
import pbverify as pb

@pb.variant(factor=1, biases="1/2")
def recursive(graph, biases):
    @functools.cache
    def hops(v):
        return 0 if v == graph.target else 1 + hops(graph.successors(v)[0])
    return {next(iter(graph.edges)): 0 * hops(graph.source)}

@pb.recurrence
def hops(v):
    return 0 if v.is_target else 1 + hops(v.cheapest.head)

@pb.edge_variant(factor=1, biases="1/2")
def local(e):
    return hops(e.tail) if e.tail.is_source else 0

@pb.edge_variant(factor=1)
def negative(e):
    return -1

@pb.node_claim
def no_design(v):
    return True
"""


@pytest.fixture(autouse=True)
def files(run):
    Path("mine.py").write_text(MINE)
    pb.write_instance(pb.example("runners"), "runners.json")


def test_a_rule_gives_the_fees_of_the_algorithm_that_it_spells(run):
    mine = run(f"design runners.json --variant {RULES}::theorem_2_sharp --json -o out.json")
    assert mine["promise_kept"] and pb.read_instance("out.json").model == "variable"
    assert mine["instance"] == run("design runners.json --sharp --model variable --json")["instance"]


@pytest.mark.parametrize(("name", "status", "needed"), [("recursive", 0, "5001"), ("local", 1, "15001")])
def test_a_long_path_meets_no_recursion_limit(run, name, status, needed):
    Path("path.csv").write_text("from,to,cost\n" + "".join(f"v{i},v{i + 1},1\n" for i in range(5000)))
    assert run(f"design path.csv --variant mine.py::{name} --json", status)["required_reward"] == needed


def test_a_setting_outside_the_promise_gets_a_note(run):
    _, err = run("design runners.json --variant mine.py::recursive --model variable --bias 1")
    assert "nothing for a variable bias" in err and "pins B = {1/2}" in err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("mine.py", "choose one"),
        ("mine.py::no_design", "designs no fees"),
        ("mine.py::negative", "is negative (-1), at mine.py:22"),
        ("uncertain-approx", "takes a Python file"),
        ("mine.py::local -o mine.py", "name a .json file"),
    ],
)
def test_bad_input_is_one_message(run, words, message):
    out, err = run(f"design runners.json --variant {words}", 2)
    assert message in err and not out and Path("mine.py").read_text() == MINE
