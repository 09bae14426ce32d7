import pickle
import re
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import pytest

import pbverify as pb
from pbverify.model.envelope import clip, where_lowest
from pbverify.model.graph import node_names
from pbverify.model.numbers import exact, shown

DIAMOND = pb.TaskGraph({("s", "a"): 1, ("a", "t"): 4, ("s", "b"): 2, ("b", "t"): 2})


@pytest.mark.parametrize("value", ["0.1", " 1/10 ", "1e-1", ".1", 0.1, Decimal("0.10"), Fraction(1, 10)])
def test_numbers_are_exact(value):
    assert exact(value) == Fraction(1, 10)


@pytest.mark.parametrize(
    "value", [None, "", "x", "1/0", "1e999999999", "9" * 5000, float("nan"), float("inf"), True, [1], "1_0"]
)
def test_what_is_no_number_is_refused(value):
    with pytest.raises(pb.InputError, match=r"^the cost "):
        exact(value, "the cost")


def test_bias_sets_are_normalised():
    biases = pb.BiasSet.parse("1, 0.3..1/2, 1/4..0.3, 0.4")
    assert str(biases) == "1/4..1/2,1"
    assert (biases.min, biases.max, biases.tau) == (Fraction(1, 4), 1, 4)
    assert [x in biases for x in ("1/5", "1/4", 0.4, "1/2", 0.75, 1)] == [
        False,
        True,
        True,
        True,
        False,
        True,
    ]
    assert biases.endpoints == (Fraction(1, 4), Fraction(1, 2), 1)
    assert not biases.is_finite
    assert pb.BiasSet.parse("1/3").max == Fraction(1, 3)
    assert list(pb.BiasSet.parse("{1,0.5}")) == [Fraction(1, 2), 1]
    with pytest.raises(TypeError, match="has an interval"):
        list(biases)


@pytest.mark.parametrize(
    ("text", "cause"),
    [("0", "outside"), ("1.01", "outside"), ("", "missing"), ("1/2,", "missing"), ("1..1/2", "empty")],
)
def test_bad_bias_sets_are_refused(text, cause):
    with pytest.raises(pb.InputError, match=cause):
        pb.BiasSet.parse(text)


def test_a_graph_is_pruned_and_ordered():
    edges = [("a", "t", 3), ("s", "a", 2), ("s", "a", 1), ("s", "a", 5), ("a", "x", 0), ("y", "a", 1)]
    graph = pb.TaskGraph(edges)
    assert graph.nodes == ("s", "a", "t")
    assert graph.edges == {("s", "a"): 1, ("a", "t"): 3}
    assert graph.successors("a") == ("t",)
    assert [note.split()[:2] for note in graph.notes] == [["2", "parallel"], ["2", "node(s)"]]
    assert DIAMOND.notes == ()
    assert pickle.loads(pickle.dumps(graph)) == graph != DIAMOND


def test_the_ends_are_inferred_or_given():
    edges = {(0, 1): 1, (1, 2): 1, (2, 3): 1}
    assert pb.TaskGraph(edges).nodes == (0, 1, 2, 3)
    assert pb.TaskGraph(edges, source=0, target=2).nodes == (0, 1, 2)


@pytest.mark.parametrize(
    ("edges", "ends", "message"),
    [
        ({("s", "a"): 1, ("a", "b"): 1, ("b", "a"): 1, ("b", "t"): 1}, {}, "cycle: a -> b -> a"),
        ({("s", "s"): 1, ("s", "t"): 1}, {}, "cycle: s -> s"),
        ({("s", "t"): Fraction(-1, 2)}, {}, "cost of s -> t is negative"),
        ({("s", "t"): None}, {}, "cost of s -> t is missing"),
        ({("s", "a"): 1, ("b", "t"): 1}, {}, "no path from the source 's' to the target 't'"),
        ({("a", "t"): 1, ("b", "t"): 1}, {}, "source could be any of a, b"),
        ({("s", "t"): 1}, {"target": "z"}, "target 'z' is not on any edge"),
        ({("s", "t"): 1}, {"target": "s"}, "the same node"),
        ([("s", "t")], {}, "not an edge with two nodes and a cost"),
        ({}, {}, "no edges"),
    ],
)
def test_bad_graphs_are_refused(edges, ends, message):
    with pytest.raises(pb.InputError, match=message):
        pb.TaskGraph(edges, **ends)


def test_bad_arguments_are_refused():
    for options, message in [
        ({"fees": {("s", "t"): 1}}, "not an edge"),
        ({"fees": {("s", "a"): -1}}, "fee on s -> a is negative"),
        ({"fees": [1]}, "not a mapping"),
        ({"model": "varying"}, "model is 'varying'"),
        ({"reward": -1}, "reward is negative"),
    ]:
        with pytest.raises(pb.InputError, match=message):
            pb.analyze(DIAMOND, "1/2", **options)
    with pytest.raises(pb.InputError, match="no bias is given for the node 'a'"):
        pb.simulate(DIAMOND, {"s": "1/4"})


def test_networkx_graphs_are_read_without_assuming_a_cost():
    network = nx.MultiDiGraph(
        [("s", "t", {"weight": 0.3, "hours": 7}), ("s", "t", {"weight": 2, "hours": 9})]
    )
    assert pb.required_reward(network, 1) == Fraction(3, 10)
    assert pb.TaskGraph.from_networkx(network, cost="hours").edges["s", "t"] == 7
    assert pb.TaskGraph.from_networkx(DIAMOND.to_networkx()) == DIAMOND
    network.add_edge("s", "t")
    with pytest.raises(pb.InputError, match="missing"):
        pb.TaskGraph.from_networkx(network)
    with pytest.raises(pb.InputError, match="undirected"):
        pb.TaskGraph.from_networkx(nx.path_graph(2))


def test_ties_count_against_the_designer_and_the_boundary_motivates():
    assert sorted(pb.simulate(DIAMOND, "1/2", 8).walks()) == [("s", "a", "t"), ("s", "b", "t")]
    assert pb.simulate(DIAMOND, "1/2", "7.99").quits == ("a",)
    assert pb.required_reward(DIAMOND, "1/2") == 8
    assert pb.required_reward(DIAMOND, "1/2", fees={("s", "a"): "1e-9"}) == 6
    assert pb.analyze(DIAMOND, "1/2").motivating is None


def test_costs_with_no_small_common_denominator():
    primes = [p for p in range(3, 600) if all(p % q for q in range(2, p))]
    edges = {(i, i + 1): Fraction(1, p) for i, p in enumerate(primes)}
    graph = pb.TaskGraph(edges | {(i, i + 2): Fraction(2, p + 1) for i, p in enumerate(primes[:-1])})
    needs = [
        c / b for b in pb.critical_biases(graph, "1/4..1") for c in pb.simulate(graph, b).perceived.values()
    ]
    assert pb.required_reward(graph, "1/4..1") == max(needs)


def test_the_limits_on_numbers_are_exact():
    assert exact("1" + "0" * 1999) == 10**1999
    assert exact("1e-1000") * exact("1e1000") == 1
    for text in ("1" + "0" * 2000, "1e1001", "1e-1001"):
        with pytest.raises(pb.InputError, match="limit"):
            exact(text)
    with pytest.raises(pb.InputError, match=r"is \[1\], not a number$"):
        exact([1])


def test_messages_abridge_long_values():
    assert [shown("x" * n) for n in (58, 59)] == [f"'{'x' * 58}'", f"'{'x' * 56}..."]
    for count, listed in ((10, "7, 8, 9"), (11, "8, 9, ...")):
        with pytest.raises(pb.InputError, match=f"{re.escape(listed)}: name it"):
            pb.TaskGraph({(i, "t"): 1 for i in range(count)})


def test_a_networkx_graph_may_name_its_ends():
    network = nx.DiGraph([(i, i + 1, {"cost": 1}) for i in range(5)], source=1, target=4)
    assert pb.TaskGraph.from_networkx(network).nodes == (1, 2, 3, 4)
    assert pb.TaskGraph.from_networkx(network, source=0, target=2).nodes == (0, 1, 2)
    with pytest.raises(pb.InputError, match="cost of 0 -> 1 is missing"):
        pb.TaskGraph.from_networkx(nx.path_graph(2, nx.DiGraph))


def test_generated_nodes_are_named_in_order():
    assert node_names(4) == ["s", "v1", "v2", "t"]


def test_an_instance_as_json():
    graph = pb.TaskGraph({("s", "t"): 0.5})
    edge = {"source": "s", "target": "t", "cost": "1/2"}
    bare = {"format": 1, "source": "s", "target": "t", "model": "uncertain", "edges": [edge]}
    assert pb.Instance(graph).to_json() == bare
    full = pb.Instance(graph, pb.BiasSet.parse("1/2"), fees={("s", "t"): Fraction(2)}, reward=Fraction(0))
    assert full.to_json() == bare | {"bias": "1/2", "reward": "0", "edges": [edge | {"fee": "2"}]}
    assert repr(full.bias) == "BiasSet.parse('1/2')"


def test_a_bias_inside_an_interval_can_be_the_worst():
    graph = pb.example("runners").graph
    assert pb.required_reward(graph, "0.49,0.51") == Fraction(1600, 51)
    assert pb.analyze(graph, "0.49..0.51").hardest.biases == (Fraction(1, 2),) * 3


def test_clipping_intervals():
    intervals = [(1, 3), (5, 5), (7, 9)]
    assert clip(intervals, 2, 8) == [(2, 3), (5, 5), (7, 8)]
    assert clip(intervals, 0, 10) == intervals
    assert (clip(intervals, 3, 4), clip(intervals, 6, 6)) == ([(3, 3)], [])


def test_the_witness_passes_a_node_where_the_reward_is_just_enough():
    graph = pb.TaskGraph({("s", "a"): 1, ("a", "t"): 4})
    assert pb.analyze(graph, "1/2", reward=6).witness.walk == ("s", "a")


def test_where_a_line_is_lowest():
    lines = [(1, 8), (3, 2), (5, 0)]  # neighbours cross at 1/3 and 1
    held = [(Fraction(1, 10), Fraction(1, 2)), (Fraction(3, 4), Fraction(1))]
    assert [where_lowest(line, lines, held) for line in lines] == [
        [(Fraction(1, 10), Fraction(1, 3))],
        [(Fraction(1, 3), Fraction(1, 2)), held[1]],
        [(1, 1)],
    ]
