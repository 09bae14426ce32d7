import math
from fractions import Fraction

import networkx as nx
import pandas as pd
import pytest

import pbverify as pb

ROWS = [("s", "a", 0), ("s", "t", 4), ("a", "t", 6)]
GRAPH = pb.TaskGraph(ROWS)


@pb.recurrence
def naive(v, beta):
    return v.argmin(lambda e: e.cost + beta * e.head.distance)


@pb.recurrence
def paid(v, agent, beta):
    return 0 if v.is_target else agent(v, beta).cost + paid(agent(v, beta).head, agent, beta)


@pb.recurrence
def spent(v):
    return 0 if v.is_source else spent(v.arrival.tail) + v.arrival.cost


def weary(v, beta, reward=10):
    e = naive(v, beta)
    return e if e.cost <= beta * reward else None


@pb.edge_variant(factor=2)
def tolls(e, rate):
    return 0 if e.head.is_target else rate * e.head.distance if rate else math.inf


def test_a_recurrence_has_values_where_it_is_defined():
    digraph = nx.DiGraph([(u, v, {"cost": cost}) for u, v, cost in ROWS])
    for graph in (GRAPH, digraph, pd.DataFrame(ROWS, columns=["source", "target", "cost"])):
        assert pb.evaluate(naive, graph, "1/2") == {"s": ("s", "a"), "a": ("a", "t")}
    values = pb.evaluate(paid, GRAPH, "1/2,1", agent=naive, beta=1)
    assert values == {"s": 4, "a": 6, "t": 0} and set(map(type, values.values())) == {Fraction}


def test_an_agent_has_a_walk_and_a_claim_a_truth():
    assert pb.evaluate(weary, GRAPH, "1/2") == ["s", "a"]
    assert pb.evaluate(weary, GRAPH, "1/2", reward=12) == ["s", "a", "t"]
    assert pb.evaluate(pb.walk_claim(weary)(lambda v: not v.quits), GRAPH, "1/2") == {"s": True, "a": False}


def test_a_variant_has_a_fee_on_each_edge():
    assert pb.evaluate(tolls, GRAPH, 1, rate="1/4") == {
        ("s", "a"): Fraction(3, 2),
        ("s", "t"): 0,
        ("a", "t"): 0,
    }
    assert pb.evaluate(tolls, GRAPH, 1, rate=0)["s", "a"] == math.inf


@pytest.mark.parametrize(
    ("rule", "given", "message"),
    [
        (naive, {}, "naive needs a value for beta, as in beta=1"),
        (naive, {"beta": "1/3"}, "not in B"),
        (naive, {"bta": 1}, "no parameter bta"),
        (tolls, {"rate": -1}, "the parameter rate"),
        (spent, {}, "only a walk_claim has"),
        (pb.recurrence(lambda v: v.height), {}, "a node has no `height`"),
        (lambda v: 3, {}, "an agent gives an edge"),
        (pb.claim(lambda graph, biases: True), {}, "takes a whole graph"),
        ("naive", {}, "not a plain function"),
    ],
)
def test_bad_input(rule, given, message):
    with pytest.raises(pb.InputError, match=message):
        pb.evaluate(rule, GRAPH, "1/2,1", **given)
