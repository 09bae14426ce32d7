"""JSON, GraphML, GML and DOT."""

import json
from fractions import Fraction
from pathlib import Path

import networkx as nx
import pytest

from pbverify.model.bias import BiasSet
from pbverify.model.instance import Instance
from tests.files.files_samples import CHARGED, EDGES, PLAIN, costs, read, refusal

NETWORKX = {
    "links.json": lambda g, path: path.write_text(json.dumps(nx.node_link_data(g, edges="links"))),
    "edges.json": lambda g, path: path.write_text(json.dumps(nx.node_link_data(g, edges="edges"))),
    "graph.graphml": nx.write_graphml_xml,
    "graph.gml": nx.write_gml,
    "graph.edgelist": nx.write_edgelist,
}
EDGE = '{"source": "s", "target": "t", "cost": 1}'


def our_json(settings="", edge=""):
    return f'{{{settings} "edges": [{EDGE[:-1]}{edge}}}]}}'


def graphml(body, keys='<key id="c" for="edge" attr.name="cost"/>', default="directed"):
    return f'<graphml>{keys}\n<graph edgedefault="{default}">\n{body}</graph></graphml>'


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("name", NETWORKX)
def test_what_networkx_writes(tmp_path, name, kind):
    graph = kind(source="s", target="t", bias="1/2,1", model="variable", reward=0.7)
    for u, v, cost in EDGES:
        graph.add_edge(u, v, weight=float(cost), color="red", **{"fee": 1.5} if cost == "0.3" else {})
    NETWORKX[name](graph, tmp_path / name)
    full = Instance(PLAIN.graph, BiasSet.parse("1/2,1"), "variable", CHARGED.fees, Fraction(7, 10))
    content = (tmp_path / name).read_bytes()
    for called in (name, "sniffed"):
        assert read(tmp_path, content, called) == (CHARGED if "edgelist" in name else full)


@pytest.mark.parametrize("name", [name for name in NETWORKX if "edgelist" not in name])
def test_undirected_graphs_are_refused(tmp_path, name):
    NETWORKX[name](nx.Graph([("s", "t", {"weight": 1})]), tmp_path / name)
    assert "undirected" in refusal(tmp_path, (tmp_path / name).read_bytes(), name)


@pytest.mark.parametrize("name", [name for name in NETWORKX if "edgelist" not in name])
def test_a_target_without_edges_is_not_replaced(tmp_path, name):
    graph = nx.DiGraph([("s", "a", {"weight": 1})])
    graph.add_node("t")
    NETWORKX[name](graph, tmp_path / name)
    assert "the target 't' is not on any edge" in refusal(tmp_path, (tmp_path / name).read_bytes(), name)


def test_the_reference_instances(tmp_path):
    for case in json.loads((Path(__file__).parents[1] / "cases.json").read_text()):
        instance = read(tmp_path, json.dumps(case["instance"]))
        assert instance.bias == BiasSet.parse(case["instance"]["bias"])
        assert len(instance.graph.edges) == len(case["instance"]["edges"]) or instance.graph.notes


def test_parallel_edges_keep_the_least_cost_and_the_least_total(tmp_path):
    def collapsed(*rows):
        instance = read(tmp_path, "u,v,cost,fee\n" + "\n".join(f"s,t,{row}" for row in rows))
        assert "parallel" in instance.graph.notes[0]
        return instance.graph.edges["s", "t"], instance.fees.get(("s", "t"), 0)

    assert collapsed("1,5", "3,1") == collapsed("3,1", "1,5") == (1, 3)
    assert collapsed("1,5", "2,") == (1, 1)
    assert collapsed("1,", "2,5") == collapsed("1,5", "1,0") == (1, 0)


def test_options_override_the_file_and_fees_leave_with_their_edges(tmp_path):
    instance = read(tmp_path, json.dumps(CHARGED.to_json()), source="é", target="b")
    assert (costs(instance), instance.fees) == ({"é>b": "1/5"}, {})
    assert "dropped" in instance.graph.notes[0]


def test_saved_counterexamples_and_printed_results(tmp_path):
    saved = CHARGED.to_json() | {"claim": "c", "origin": "mine.py", "explanation": ["why"]}
    assert read(tmp_path, json.dumps(saved)) == CHARGED
    assert read(tmp_path, json.dumps({"lower_bound": "1", "instance": saved})) == CHARGED


@pytest.mark.parametrize(("bias", "expected"), [("0.1", "1/10"), ('[0.5, "1/4..1/3"]', "1/4..1/3,1/2")])
def test_a_bias_as_a_number_or_a_list(tmp_path, bias, expected):
    assert str(read(tmp_path, our_json(f'"bias": {bias},')).bias) == expected


YED = """<node id="n0"><data key="g"><y:ShapeNode><y:NodeLabel>s</y:NodeLabel></y:ShapeNode></data></node>
<node id="n1"><data key="g"><y:ShapeNode><y:NodeLabel>t</y:NodeLabel></y:ShapeNode></data></node>
<edge source="n0" target="n1"><data key="h"><y:Arc><y:EdgeLabel>2<y:M/></y:EdgeLabel></y:Arc></data></edge>"""
DEFAULT = '<key id="c" for="edge" attr.name="weight"><default> 4 </default></key>'
TWO = '<edge source="s" target="a"/><edge source="a" target="t"><data key="c">1</data></edge>'
GML = "graph [ directed 1 node [ id 0 ] node [ id 1 ]\n%s ]"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('{"edges": [{"source": 0, "target": [0, 1], "label": "2"}]}', {"0>(0, 1)": "2"}),
        (
            our_json(edge=', "weight": 5').replace("1", "0.12345678901234567891"),
            {"s>t": f"12345678901234567891/{10**20}"},
        ),
        (graphml(TWO, DEFAULT), {"s>a": "4", "a>t": "1"}),
        (our_json('"format": 1.0, "model": " Variable",'), {"s>t": "1"}),
        (graphml(YED), {"s>t": "2"}),
        (graphml('<edge source="s" target="t" directed="true"/>', DEFAULT, "undirected"), {"s>t": "4"}),
        (
            (
                '\n<?xml version="1.0" encoding="ISO-8859-2"?>' + graphml(TWO.replace('"a"', '"ł"'), DEFAULT)
            ).encode("latin2"),
            {"s>ł": "4", "ł>t": "1"},
        ),
        (
            'Creator "x"\n# hi\n' + GML % "edge [ source 0 target 1 cost 1.E-01 graphics [ w 1 ] ]",
            {"0>1": "1/10"},
        ),
        ("digraph { s -> a -> t [cost=2] }", {"s>a": "2", "a>t": "2"}),
        ("digraph { edge [label=1]; s -> {a b} -> t }", {"s>a": "1", "s>b": "1", "a>t": "1", "b>t": "1"}),
        ("digraph { edge [cost=1] s -> a, b; a, b -> t }", {"s>a": "1", "s>b": "1", "a>t": "1", "b>t": "1"}),
        (
            "digraph { edge [cost=1] subgraph x {s->a edge [cost=2] a->b} b->c subgraph x {c->t} }",
            {"s>a": "1", "a>b": "2", "b>c": "1", "c>t": "2"},
        ),
        ("strict digraph { s -> t [cost=1]; s -> t [cost=5]; s -> t [color=red] }", {"s>t": "5"}),
        ("digraph { s -> t [key=0, cost=1]; s -> t [key=0, cost=5]; s -> t [key=1, cost=7] }", {"s>t": "5"}),
        (
            '/* a->b */ DiGraph "G" { // c->d\n#line\n s:e->t:p:w [x=y;][weight="1" + "\\\n0"] }',
            {"s>t": "10"},
        ),
        (r'digraph { "a \"b\" // \\" -> "node" [cost=.5] }', {'a "b" // \\>node': "1/2"}),
        (
            "digraph { s -> <a&amp;b> [label=<<b>1/3</b>>]; <a&amp;b> -> t [label=1e-1] }",
            {"s>a&b": "1/3", "a&b>t": "1/10"},
        ),
        ("digraph { mode=KK; start=7; node [cost=9]; {target=x} 1->2 [cost=1/3] }", {"1>2": "1/3"}),
    ],
)
def test_costs(tmp_path, text, expected):
    assert costs(read(tmp_path, text)) == expected


BOMB = '<!DOCTYPE g [\n<!ENTITY a "aaaa"><!ENTITY b "&a;&a;&a;">]><graphml>&b;</graphml>'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (our_json('"format": 2,'), "its format is '2'; this version reads format 1"),
        (our_json('"bias": 1,\n"bias": 0.5,'), "line 2: the key 'bias' appears twice"),
        (our_json(edge=',\n\n"cost": 2'), "line 3: the key 'cost' appears twice"),
        (our_json('"a": "NaN",', ',\n"fee": NaN'), "line 2: NaN is not an exact number"),
        (our_json('"reward": -Infinity,'), "line 1: -Infinity is not"),
        (our_json('"biases": "1/2",'), "'biases' is not read: write 'bias'"),
        (our_json('"rewrad": 1,'), "write 'reward'"),
        (our_json('"mode": "variable",'), "write 'model'"),
        (our_json('"fees": {},'), "write 'fee' on each edge"),
        (our_json(edge=', "fees": 1'), "'fees' is not read"),
        (our_json(edge=', "toll": 1'), "'toll' is not read"),
        (our_json(edge=', "weight": 1').replace("cost", "costs"), "write 'cost'"),
        (our_json(edge=', "fee": true'), "edge 1: the fee of s -> t is True"),
        (our_json(edge=', "fee": -1'), "edge 1: the fee of s -> t is negative"),
        (our_json('"bias": 0,'), "outside (0, 1]"),
        (our_json('"bias": {},'), "not a bias set"),
        (our_json('"model": "fixed",'), "the model is 'fixed'"),
        (our_json('"bias": 1, "graph": {"bias": 0.5},'), "'bias' is given twice"),
        (our_json('"links": [],'), "both 'links' and 'edges'"),
        (our_json('"nodes": [{"id": "s"}],'), "edge 1: 't' is not the id"),
        (our_json().replace('"s"', r'"\ud800"'), "not valid Unicode"),
        (our_json()[:-2], "line 1, column"),
        (
            f'{{"edges": [{EDGE}, {{"source": "s", "target": "a", "weight": 1}}]}}',
            "edge 2: the cost of s -> a is missing",
        ),
        (f'{{"edges": [{EDGE}, 3]}}', "edge 2: '3' is not an object"),
        ('{"edge": []}', "no 'edges', only 'edge'"),
        ("[[1]]", "edge 1: ['1'] is not an object"),
        (BOMB, "line 2: the XML entity 'a' is refused"),
        (graphml(TWO), "line 3: the cost of s -> a is missing"),
        (graphml("<edge>"), "line 3: not valid XML"),
        (graphml("<hyperedge/>"), "line 3: a task graph has no hyperedges"),
        (graphml("</graph><graph>"), "line 3: a second graph"),
        ("<?xml version='1.0'?><gexf/>", "'gexf', not GraphML"),
        (GML % "edge [ source 0 target 1 ]", "the cost is missing"),
        (GML % "edge [ source 0 target 2 cost 1 ]", "line 2: no node has the id '2'"),
        (GML % "edge [ source 0 target 1 cost 1 cost 2 ]", "line 2: the cost of 0 -> 1 is ['1', '2']"),
        (GML % "edge [ source 0 target 1 cost NAN ]", "line 2: the cost of 0 -> 1 is 'NAN'"),
        (GML % "edge [ source 0 target 1 cost 1", "line 1: the '[' after 'graph' is never closed"),
        (GML % "node [ id 1 ]", "line 2: a second node has the id '1'"),
        ("graph { s -- t }", "undirected"),
        ("digraph {\ns -- t }", "line 2: the graph is undirected"),
        ("digraph { s -> a [cost=1]\n/*\n*/ a -> t }", "line 3: the cost of a -> t is missing"),
        ('digraph {\ns -> t [cost="1] }', "line 2: '\"1] }' is never closed"),
        ("digraph { s -> t [cost=1]", "expected '}', found the end of the file"),
        ("digraph { s -> t [cost=1] } digraph {}", "expected the end of the file"),
        ("digraph { s -> t [label=1+2] }", "is not valid DOT"),
        ("digraph { s -> t [label=<3<sup>2</sup>>] }", "not a number"),
        ("digraph { s -> a -> s [cost=1] }", "cycle"),
    ],
)
def test_refusals(tmp_path, text, message):
    assert message in refusal(tmp_path, text)
