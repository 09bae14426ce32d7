"""No choice is silent, and a refusal gives the true cause."""

import json

import networkx as nx
import pytest

from pbverify.cli import main
from tests.files.files_samples import costs, read, refusal

HEADER = "from,to,cost\n"


def one_edge(edge=(), **graph):
    return json.dumps({**graph, "edges": [{"source": "s", "target": "t", "cost": 6, **dict(edge)}]})


def detour(first, second):
    edges = [("s", first, 2), (second, "t", 2), ("s", "t", 70)]
    return json.dumps({"edges": [{"source": u, "target": v, "cost": c} for u, v, c in edges]})


def gexf(graph):
    return "\n".join(nx.generate_gexf(graph))


GML = 'graph [ directed 1 node [ id 0 label "s" ] node [ id 1 label "t" ] edge [ source 0 target 1 %s ] ]'
SIX = {"s>t": "6"}


@pytest.mark.parametrize(
    ("text", "expected", "note"),
    [
        ("0,1,2\ns,t,6", SIX, "line 1: the row 0,1,2 is read as pandas' header"),
        ("0 1 2\n1 2 6", {"0>1": "2", "1>2": "6"}, "line 1: the row 0 1 2 is read as an edge"),
        ("from,to,2031\ns,t,6", SIX, "line 1 is the header"),
        ("1,2,3\ns,t,6", SIX, "is it a title or a header?"),
        (HEADER + "#7 plan,a,4\na,t,6", {"#7 plan>a": "4", "a>t": "6"}, "line 2 starts with '#' and is read"),
        (HEADER + "#7,a,4\n#7,t,9\na,t,6", {"#7>a": "4", "#7>t": "9", "a>t": "6"}, "line 2 (and 1 more)"),
        (HEADER + "#s,t,4\ns,t,6", SIX, "line 2 starts with '#' and is skipped as a comment"),
        ("from,to,weight,cost\ns,t,4,6", SIX, "the cost is 'cost', and not 'weight'"),
        (GML % 'label "4" value 6.0', SIX, "the cost is 'value', and not 'label'"),
        ('digraph { s -> t [label="4 h", weight=6] }', SIX, "the cost is 'weight', and not 'label'"),
        ("from,to,cost,r\ns,t,6,30", SIX, "column(s) ignored: 'r'"),
        (one_edge({"price": 4}), SIX, "numbers on edges are ignored: 'price'"),
        (one_edge({"late fee": "4 EUR"}), SIX, "numbers on edges are ignored: 'late fee'"),
        ("digraph { t [reward=30]; s -> t [cost=6] }", SIX, "numbers on nodes are ignored: 'reward'"),
        (one_edge(beta=0.25), SIX, "ignored: 'beta'"),
        (one_edge(penalties=[["s", "t", 4]]), SIX, "ignored: 'penalties'"),
        (one_edge(goal="s"), SIX, "ignored: 'goal'"),
        ("# the reward is 30\ns t 6", SIX, "a setting looks like '# reward: 9'"),
        ("digraph {\ns -> t [cost=6, dir=back] }", SIX, "line 2: an edge is drawn backwards"),
        (GML % 'cost 6 graphics [ sourceArrow "standard" ]', SIX, "drawn backwards"),
        (",s,t\ns,0,6\nt,0,0", SIX, "a 0 in the matrix is no edge"),
        (",s,t\ns,,0\nt,,", {"s>t": "0"}, "a 0 in the matrix is a free edge"),
        (detour("Mid", "mid"), {"s>t": "70"}, "'Mid' and 'mid' are read as two nodes"),
        (detour("a", "\u0430"), {"s>t": "70"}, r"'a' and '\u0430' are read as two nodes"),
        ("*Vertices 2\n*Arcs\n1 2 6.00000000000000000001", {"1>2": "6"}, "is rounded"),
    ],
)
def test_a_note_names_the_choice(tmp_path, text, expected, note):
    instance = read(tmp_path, text)
    assert costs(instance) == expected and note in "; ".join(instance.graph.notes)


@pytest.mark.parametrize(
    "text",
    [
        one_edge({"feed": "x", "course": "y", "weight": 6.0}, mode="in", name="plan"),
        "digraph { fontsize=9; t [r=1, g=2, b=3, width=2]; s -> t [cost=6, penwidth=3, label=write] }",
    ],
)
def test_what_cannot_matter_gets_no_note(tmp_path, text):
    instance = read(tmp_path, text)
    assert (costs(instance), instance.graph.notes) == (SIX, ())


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0,1,2\n0,3,7\n3,1,4", "line 1: the row 0,1,2 could be pandas' header or an edge"),
        ("0,1,2,3\ns,t,6,1", "line 1: this is pandas' header for unnamed columns"),
        ("Source,Target,Type,Weight\ns,a,Directed,1\na,t,Undirected,6", "line 3: the graph is undirected"),
        (one_edge({"directed": False}), "edge 1: the graph is undirected"),
        (gexf(nx.Graph([("s", "t", {"weight": 6})])), "undirected"),
        ("*Vertices 2\n*Edges\n1 2 6", "undirected"),
        (",s,a,t\ns,0,2,7\na,2,0,3\nt,7,3,0", "undirected"),
        (",s,a,t\ns,0,2,\na,0,0,3\nt,0,0,0", "line 2: s -> t has no number, though 0 marks"),
        (",s,a,t\ns,0,?,7\na,0,0,3\nt,0,0,0", "line 2: the cost of s -> a is '?'"),
        (HEADER + ",,hours\ns,t,6", "line 2: a node's name is missing in ',,hours'"),
        ('u,v,cost,model\ns,t,6,"variable\nbias"', "the model is"),
        (detour("mid", " mid"), "'mid' and ' mid' differ only by a space"),
        (detour("\xf1", "n\u0303"), "differ only by their Unicode form"),
        (HEADER + "s,t,6\nSum,,6", "line 3: a node's name is missing, as the row is a total"),
        (HEADER + "s,t,6\nTotal,Total,6", "the row is a total"),
        (HEADER + "s,a,$2\na,t,€6", "different currencies"),
        ("3 3 2\n1 2 4\n2 3 6", "line 1: this counts the nodes or the edges"),
        ("%%MatrixMarket matrix coordinate integer general\n2 2 1\n1 2 6", "a Matrix Market file"),
        ("#plan.py\n# GMT Mon Jan  1\n# \n1 2 3\n2 3\n3", "an adjacency list from networkx"),
        ('*Vertices 2\n1 "a"\n2 "a"\n*Arcs\n1 2 6', "two vertices have the same label"),
        ("digraph { s -> a [label=2]; a -> t [weight=6] }", "missing; note: the cost is 'weight'"),
        ("task,needs,cost\nt,s,6", "note: line 1 is the header: edges lead from 'task' to 'needs'"),
    ],
)
def test_a_refusal_gives_the_true_cause(tmp_path, text, cause):
    message = refusal(tmp_path, text)
    assert cause in message and "cycle" not in message


def test_naming_the_cost_settles_the_doubt(tmp_path):
    instance = read(tmp_path, GML % 'label "4" value 6.0', cost="label")
    assert (costs(instance), instance.graph.notes) == ({"s>t": "4"}, ())


def test_one_line_says_what_was_taken(tmp_path, capsys):
    path = tmp_path / "plan.csv"
    path.write_text("To,From,Weight,Fee\nend,begin,6,1\n")
    assert main(["analyze", str(path), "--bias", "1/2", "--verbose"]) == 0
    assert capsys.readouterr().err == (
        f"pbverify: {path}: read as a table: edges from 'From' to 'To', cost 'Weight', fee 'Fee'; "
        "source 'begin', target 'end'; 1 edge(s)\n"
    )
