"""Conjectures over rewards, fees and subgraphs, the user's examples, and what people write first."""

import json
import math
from fractions import Fraction

import numpy as np
import pytest

import pbverify as pb
from pbverify.claims import CheckedCodeError
from pbverify.cli import main
from pbverify.user.marks import claim_of
from pbverify.user.regression import regression_test
from tests.faults.running import check

PUT_OFF = pb.Instance(pb.TaskGraph({("s", "a"): 0, ("a", "t"): 10, ("s", "t"): 6}), pb.BiasSet.parse("1/2"))


@pb.claim(biases="1/3")
def the_bound_motivates(graph, biases, reward):
    pb.assume(reward >= pb.lower_bound(graph, biases))
    return pb.simulate(graph, biases.min, reward).motivated


@pb.claim(biases="1/3")
def fees_never_help(graph, biases, fees):
    return pb.required_reward(graph, biases, fees=fees) >= pb.required_reward(graph, biases)


@pb.claim(biases="1/3")
def deleting_never_helps(graph, biases, *, subgraph, reward):
    pb.assume(pb.simulate(subgraph, biases.min, reward).motivated)
    return pb.simulate(graph, biases.min, reward).motivated


@pytest.mark.parametrize("engine", ["sample", "bounded", "climb"])
@pytest.mark.parametrize("function", [the_bound_motivates, fees_never_help, deleting_never_helps])
def test_each_engine_ranges_over_each_input(function, engine):
    result = check(function, engine)
    assert (result.verdict, len(result.counterexample.instance.graph.nodes)) == ("refuted", 3)
    pasted = {function.__name__: function}
    exec(regression_test(result), pasted)
    with pytest.raises(AssertionError, match="returns False"):
        pasted[f"test_{function.__name__}_regression"]()


def test_a_counterexample_is_saved_with_its_inputs_and_replays(tmp_path):
    (tmp_path / "mine.py").write_text(
        "import pbverify as pb\n"
        "@pb.claim\n"
        "def rare(graph, biases, reward, fees, subgraph):\n"
        "    return reward != 41 or sum(fees.values()) != 43 or subgraph == graph\n"
    )
    options = ["--engine", "bounded", "--jobs", "1", "--out", str(tmp_path)]
    assert main(["check", str(tmp_path / "mine.py"), *options]) == 1
    saved = json.loads((tmp_path / "rare.json").read_text())
    assert (saved["reward"], sum(int(edge.get("fee", 0)) for edge in saved["edges"])) == ("41", 43)
    assert len(saved["subgraph"]) < len(saved["edges"]) == 3
    assert main(["replay", str(tmp_path / "rare.json")]) == 0


def test_the_coverage_names_the_inputs():
    @pb.claim(biases="1/2")
    def dearer(graph, biases, subgraph, fees):
        charged = {edge: fees[edge] for edge in subgraph.edges}
        return pb.cheapest_costs(subgraph, fees=charged)["s"] >= pb.cheapest_costs(graph)["s"]

    result = check(dearer, "bounded", max_nodes=3)
    assert (result.verdict, result.evidence[0].details["shapes"]) == ("holds", 5)
    assert "all costs, all fees, all subgraphs, B = {1/2}" in result.coverage


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda: pb.claim(lambda graph, biases, prize: True), "any of reward, fees and subgraph"),
        (lambda: pb.variant(factor=2)(lambda graph, biases, reward: {}), "two arguments"),
        (lambda: pb.variant(factor=lambda: 2), "the factor must be"),
        (lambda: pb.claim(examples=[3]), "an example is 3"),
        (lambda: pb.verify_on(fees_never_help, PUT_OFF.graph, 1, subgraph=[("a", "s")]), "not an edge"),
    ],
)
def test_misuse_is_named(misuse, message):
    with pytest.raises(pb.InputError, match=message):
        misuse()


def test_an_infinite_fee_blocks_its_edge_and_a_factor_may_read_the_graph():
    def blocking(edge, **options):
        rule = pb.variant(factor=lambda graph, biases: len(graph.nodes) - 2, **options)
        return claim_of(rule(lambda graph, biases: {edge: math.inf})).judge(PUT_OFF)

    assert blocking(("s", "a")) is blocking(("s", "a"), against="optimum") is None
    found = blocking(("s", "t")).instance
    assert (found.reward, found.fees) == (12, {("s", "t"): 13})


def test_a_numpy_boolean_is_a_boolean():
    conjecture = pb.claim(lambda graph, biases: np.all([cost < 7 for cost in graph.edges.values()]))
    assert claim_of(conjecture).judge(PUT_OFF) is not None


def test_going_through_an_interval_asks_for_a_finite_set():
    conjecture = pb.claim(lambda graph, biases: sum(biases) > 0)
    with pytest.raises(CheckedCodeError, match=r"test_conjecture_inputs.py:\d+ .*Pin a finite set"):
        claim_of(conjecture).judge(pb.Instance(PUT_OFF.graph, pb.BiasSet.parse("1/2..1")))


def test_examples_are_judged_and_searched_from():
    chain = pb.TaskGraph({(i, i + 1): 1000 + i for i in range(44)})

    @pb.claim(biases="1/2", examples=[chain])
    def itself(graph, biases):
        return graph != chain

    @pb.claim(biases="1/2", examples=chain)
    def beside_it(graph, biases):
        return not (len(graph.nodes) == 46 and len(graph.edges) < 50)

    assert check(itself, "sample").counterexample.instance.graph == chain
    assert check(beside_it, "climb", brief=True).verdict == "refuted"


def test_one_of_our_families_breaks_a_bound_on_the_price(monkeypatch):
    monkeypatch.setattr("pbverify.engines.shrink._MAX_TRIALS", 0)

    @pb.claim(biases="1/10,2/5")
    def low_price(graph, biases):
        return pb.price(graph, biases).lower <= Fraction(11, 10)

    assert check(low_price, "sample", brief=True).verdict == "refuted"
