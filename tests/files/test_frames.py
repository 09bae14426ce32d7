"""A pandas table as a graph, and names or costs that are missing."""

import inspect
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import pbverify as pb
from pbverify.user.marks import claim_of

ROWS = [("s", "a", 0.1), ("a", "t", 4), ("s", "t", 5)]
GRAPH = pb.TaskGraph(ROWS)
MISSING = [None, float("nan"), np.float32("nan"), pd.NA, pd.NaT]


def table(rows=ROWS, columns=("source", "target", "cost"), **more):
    return pd.DataFrame(rows, columns=list(columns)).assign(**more)


def test_every_function_of_a_graph_takes_a_table():
    given = {"biases": "1/2,1", "bias": "1/2", "reward": 9}
    functions = [f for f in map(pb.__getattr__, pb.__all__) if inspect.isfunction(f)]
    tried = 0
    for function in functions:
        first, *rest = inspect.signature(function).parameters.values()
        needed = [p.name for p in rest if p.default is p.empty]
        if first.name in ("graph", "subject") and set(needed) <= set(given):
            options = {name: given[name] for name in needed}
            assert function(table(), **options) == function(GRAPH, **options), function
            tried += 1
    assert tried >= 15


def test_a_table_stands_in_examples_and_instances(tmp_path):
    for examples in (table(), [table()], pb.Instance(table())):
        assert claim_of(pb.claim(examples=examples)(lambda graph, biases: True)).examples[0].graph == GRAPH
    pb.write_instance(pb.Instance(table()), tmp_path / "a.json")
    assert pb.read_instance(tmp_path / "a.json").graph == GRAPH
    assert pb.TaskGraph(table(), source="a").nodes == ("a", "t")


@pytest.mark.parametrize(
    "frame",
    [
        table(columns=["From", "To", "Weight (h)"])[["Weight (h)", "To", "From"]],
        table(columns=["von", "nach", "Dauer"]),
        pd.DataFrame(ROWS),
        table().reset_index(),
        table().astype({"cost": "float32", "source": "category"}),
        table().convert_dtypes(),
        table(cost=["0,1", " 4", Fraction(5)], source=["s ", "a", "s"]),
        nx.to_pandas_edgelist(GRAPH.to_networkx()),
    ],
)
def test_columns_are_read_as_in_a_file(frame):
    assert pb.TaskGraph(frame) == GRAPH


def test_numbers_stay_names_and_one_node_may_have_two_types():
    assert pb.TaskGraph(table([(0, 1, 0.5), (1, 2, 1.5)])).nodes == (0, 1, 2)
    assert pb.TaskGraph(table([("s", 1, 1), ("1", 2.0, 1), ("s", 2, 9)])).nodes == ("s", "1", "2")


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (table(type="undirected"), "undirected"),
        (table(toll=2), "'toll' is not read"),
        (table(columns=["source", "target", "price"]), "the cost is missing"),
        (table(start="x"), "start could be any of"),
        (table([]), "no edges"),
        (nx.to_pandas_adjacency(GRAPH.to_networkx()), "adjacency matrix"),
    ],
)
def test_a_table_is_refused_as_a_file_would_be(frame, message):
    with pytest.raises(pb.InputError, match=message):
        pb.required_reward(frame, 1)


def test_fees_are_not_dropped_in_silence():
    with pytest.warns(UserWarning, match="fees is ignored"):
        assert pb.TaskGraph(table(fee=[0, 2, 0])) == GRAPH


@pytest.mark.parametrize("gap", MISSING, ids=repr)
def test_a_missing_name_or_cost_is_an_error(gap):
    nameless, costless = [("s", gap, 1), (gap, "t", 2), ("s", "t", 9)], [("s", "a", gap), *ROWS[1:]]
    for rows, message in ((nameless, "name is missing"), (costless, "the cost of s -> a is")):
        with pytest.raises(pb.InputError, match=message):
            pb.TaskGraph(rows)
        with pytest.raises(pb.InputError, match=message):
            pb.required_reward(table(rows), 1)
        if gap is not None or rows is costless:  # networkx itself refuses the node None
            with pytest.raises(pb.InputError, match=message):
                pb.required_reward(nx.DiGraph((u, v, {"weight": c}) for u, v, c in rows), 1)
    with pytest.raises(pb.InputError, match="name is missing"):
        pb.TaskGraph([("s", (1, gap), 1), ((1, gap), "t", 1)])
