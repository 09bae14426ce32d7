"""What other tools write by default. Only networkx is run; the others' forms are typed."""

import json

import networkx as nx
import pytest

from tests.files.files_samples import costs, read

ARCS = [("s", "m", 1.5), ("s", "t", 8), ("m", "t", 3)]
NAMED = {"s>m": "3/2", "s>t": "8", "m>t": "3"}
NUMBERED = {"0>1": "3/2", "0>2": "8", "1>2": "3"}
FROM_ONE = {"1>2": "3/2", "1>3": "8", "2>3": "3"}


def rows(pattern, joint="\n"):
    """`pattern` for each arc: {u}, {v} and {w}; {i} and {j} for the ends' numbers; {n} for the arc's."""
    number = "smt".index
    return joint.join(
        pattern.format(u=u, v=v, w=w, i=number(u), j=number(v), n=n) for n, (u, v, w) in enumerate(ARCS)
    )


def nodes(pattern, joint="\n"):
    return joint.join(pattern.format(name=name, i=i) for i, name in enumerate("smt"))


def graphml(keys, node, edge):
    declared = "".join(f'<key id="{key}" attr.name="{name}"/>' for key, name in keys.items())
    return f'<graphml>{declared}<graph edgedefault="directed">{nodes(node)}{rows(edge)}</graph></graphml>'


RECORDS = [{"from": u, "to": v, "weight": w} for u, v, w in ARCS]
COLUMNS = {key: {str(n): record[key] for n, record in enumerate(RECORDS)} for key in RECORDS[0]}
TYPED = {
    "pandas, with its index": ",from,to,weight\n" + rows("{n},{u},{v},{w}"),
    "pandas, unnamed columns": ",0,1,2\n" + rows("{n},{u},{v},{w}"),
    "pandas, unnamed and no index": "0,1,2\n" + rows("{u},{v},{w}"),
    "pandas, printed": "  from to  weight\n" + rows("{n}    {u}  {v}     {w}"),
    "pandas, records": json.dumps(RECORDS),
    "pandas, lines": "\n".join(map(json.dumps, RECORDS)),
    "pandas, columns": json.dumps(COLUMNS),
    "pandas, index": json.dumps(dict(enumerate(RECORDS))),
    "pandas, split": json.dumps({"columns": list(COLUMNS), "index": [0, 1, 2], "data": ARCS}),
    "pandas, table": json.dumps({"schema": {}, "data": [{"index": 0, **record} for record in RECORDS]}),
    "pandas, values": json.dumps(ARCS),
    "markdown": "| From | To | Cost |\n|:--|:-:|--:|\n" + rows("| {u} | {v} | {w} |"),
    "R, write.table": '"from" "to" "weight"\n' + rows('"1{n}" "{u}" "{v}" {w}'),
    "R, write.csv": '"","V1","V2","V3"\n' + rows('"1{n}","{u}","{v}",{w}'),
    "R, write.csv2": '"";"from";"to";"weight"\n' + rows('"1{n}";"{u}";"{v}";{w}').replace(".", ","),
    "R, a matrix": '"s" "m" "t"\n"s" 0 1.5 8\n"m" 0 0 3\n"t" 0 0 0\n',
    "a matrix with exponents": ",s,m,t\ns,0.0E+00,1.5E+00,8.0E+00\nm,0.0E+00,0,3\nt,0,0,0\n",
    "a fenced block": f"```json\n{json.dumps(RECORDS)}\n```\n",
    "a matrix with blanks": ",t,s,m\nt,,,\ns,8,,1.5\nm,3,,\n",
    "a matrix without row names": "s,m,t\n0,1.5,8\n0,0,3\n0,0,0\n",
    "a matrix from columns to rows": "to\\from,s,m,t\ns,,,\nm,1.5,,\nt,8,3,\n",
    "a spreadsheet's currency": "From,To,Cost\n" + rows("{u},{v},£{w} "),
    "percent comments": "% asym\n% 3 3 3\n" + rows("{u} {v} {w}"),
    "numpy weights, edge list": rows("{u} {v} {{'weight': np.float64({w})}}"),
    "numpy weights, GML": "graph [ directed 1 "
    + nodes('node [ id {i} label "{name}" ]')
    + rows("edge [ source {i} target {j} weight NP.FLOAT64({w}) ]")
    + "]",
    "Gephi, CSV": "Source,Target,Type,Id,Label,timeset,Weight\n" + rows("{u},{v},Directed,{n},,,{w}"),
    "Gephi, GML": 'graph\n[\nCreator "Gephi"\n'
    + nodes('node\n[\nid {i}\nlabel "{name}"\n]')
    + rows("edge\n[\nid {n}\nsource {i}\ntarget {j}\nvalue {w}\ndirected 1\n]")
    + "]",
    "Cytoscape, CSV": "SUID,interaction,name,weight\n" + rows("9{n},pp,{u} (pp) {v},{w}"),
    "Cytoscape, GraphML": graphml(
        {"SUID": "SUID", "name": "name", "weight": "weight"},
        '<node id="8{i}"><data key="SUID">8{i}</data><data key="name">{name}</data></node>',
        '<edge source="8{i}" target="8{j}"><data key="weight">{w}</data></edge>',
    ),
    "Cytoscape, JSON": '{"data": {"name": "net"}, "elements": {"nodes": ['
    + nodes('{{"data": {{"id": "8{i}", "name": "{name}"}}}}', ",")
    + '], "edges": ['
    + rows('{{"data": {{"source": "8{i}", "target": "8{j}", "weight": {w}}}}}', ",")
    + "]}}",
    "igraph, GraphML": graphml(
        {"v_name": "name", "e_weight": "weight"},
        '<node id="n{i}"><data key="v_name">{name}</data></node>',
        '<edge source="n{i}" target="n{j}"><data key="e_weight">{w}</data></edge>',
    ),
    "igraph, DOT": "digraph {" + nodes("{i} [name={name}];") + rows("{i} -> {j} [weight={w}];") + "}",
}


@pytest.mark.parametrize("form", TYPED)
def test_the_content_tells_the_format_whatever_the_name(tmp_path, form):
    for name in ("graph", "graph.csv", "graph.gml", "graph.json"):
        assert costs(read(tmp_path, TYPED[form], name)) == NAMED


@pytest.mark.parametrize("form", [form for form in TYPED if form.startswith(("Gephi", "Cyto", "igraph"))])
def test_bookkeeping_gets_no_note_and_nodes_go_by_the_names_shown(tmp_path, form):
    assert read(tmp_path, TYPED[form]).graph.notes == ()
    assert costs(read(tmp_path, TYPED[form], source="m")) == {"m>t": "3"}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0.0e+00 1.5e+00 8.0e+00\n0 0 3\n0 0 0\n", NUMBERED),
        ("0,1,2\n0,1.5,8\n0,0,3\n0,0,0\n", NUMBERED),
        ("[[0, 1.5, 8], [0, 0, 3], [0, 0, 0]]", NUMBERED),
        ('"",0,1,2\n' + rows("{n},{i},{j},{w}"), NUMBERED),
        ('"","V1","V2","V3"\n"1",0,1.5,8\n"2",0,0,3\n"3",0,0,0\n', FROM_ONE),
        ("*Vertices 3\n*Arcs\n1 2 1.5\n1 3 8\n2 3 3\n", FROM_ONE),
        ("0 1 5\n2 0 3\n1 3 0\n3 4 2\n", {"2>0": "3", "0>1": "5", "1>3": "0", "3>4": "2"}),
    ],
)
def test_numbered_nodes(tmp_path, text, expected):
    assert costs(read(tmp_path, text)) == expected


def as_json(convert):
    return lambda graph, path: path.write_text(json.dumps(convert(graph)))


def delimited(write, delimiter):
    return lambda graph, path: write(graph, path, delimiter=delimiter)


WRITERS = {
    "gexf": nx.write_gexf,
    "pajek": nx.write_pajek,
    "graphml": nx.write_graphml_xml,
    "node-link": as_json(lambda graph: nx.node_link_data(graph, edges="edges")),
    "adjacency": as_json(nx.adjacency_data),
    "cytoscape": as_json(nx.cytoscape_data),
    "edges": as_json(lambda graph: list(graph.edges(data=True))),
    **{
        f"{write.__name__} {delimiter!r}": delimited(write, delimiter)
        for write in (nx.write_edgelist, nx.write_weighted_edgelist)
        for delimiter in (" ", ",", "\t", ":", "->", ", ")
    },
}


@pytest.mark.parametrize("names", ["smt", [0, 1, 2], [(0, 0), (0, 1), (1, 1)]], ids=str)
@pytest.mark.parametrize("writer", WRITERS)
def test_networkx(tmp_path, writer, names):
    name = dict(zip("smt", names, strict=True))
    graph = nx.DiGraph([(name[u], name[v], {"weight": w}) for u, v, w in ARCS])
    WRITERS[writer](graph, tmp_path / "written")
    instance = read(tmp_path, (tmp_path / "written").read_bytes())
    assert costs(instance) == {f"{name[u]}>{name[v]}": NAMED[f"{u}>{v}"] for u, v, _ in ARCS}
    assert instance.graph.notes == ()


def test_a_dict_of_dicts(tmp_path):
    graph = nx.MultiDiGraph([(u, v, {"weight": w}) for u, v, w in ARCS])
    for kind in (graph, nx.DiGraph(graph)):
        assert costs(read(tmp_path, json.dumps(nx.to_dict_of_dicts(kind)))) == NAMED
