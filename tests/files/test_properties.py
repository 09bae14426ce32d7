"""Seeded round trips of every format written, and damaged files."""

import json
import random
from collections import Counter
from fractions import Fraction

import networkx as nx
import pytest

from pbverify.errors import InputError
from pbverify.files.formats import WRITTEN
from pbverify.files.read import read_instance
from pbverify.files.write import instance_text, write_instance
from pbverify.model.bias import MODELS, BiasSet, as_biases
from pbverify.model.graph import TaskGraph
from pbverify.model.instance import Instance
from pbverify.model.numbers import MAX_DIGITS
from pbverify.report.pictures.drawing import draw
from tests.files.files_samples import CHARGED, read

WORDS = [
    "s",
    "t",
    "source",
    "target",
    "cost",
    "u",
    "v",
    "node",
    "graph",
    "1",
    "0",
    "1.0",
    "1,5",
    "NaN",
    "&amp;",
]
PIECES = [
    *WORDS,
    *"\"'\\,;|#{}[]<>&=+-:/* \t\n\ré中😀",
    "->",
    "//",
    "{'a': 1}",
    "e\u0301",
    "\xa0",
    "%",
    "(0, 1)",
    "Total",
]
DAMAGE = [
    *(piece.encode() for piece in PIECES),
    b"\xff",
    b"\0",
    b"null",
    b"true",
    b"[]",
    b"{}",
    b"1e9999",
    b"",
]
ROUNDS = 200


def random_instance(rng):
    def number():
        return Fraction(rng.choice([0, rng.randrange(2000), 10**30]), rng.choice([1, 1, 3, 1000]))

    names = {"".join(rng.choices(PIECES, k=rng.randint(1, 3))) for _ in range(3)} | set(rng.sample(WORDS, 2))
    nodes = rng.sample(sorted(names), len(names))
    edges = [(u, v, number()) for i, u in enumerate(nodes) for v in nodes[i + 1 : i + rng.randint(2, 4)]]
    return Instance(
        TaskGraph(edges, source=nodes[0], target=nodes[-1]),
        rng.choice([None, BiasSet.parse("1/2"), BiasSet.parse("1/4..1/2,1")]),
        rng.choice(MODELS),
        {(u, v): number() + 1 for u, v, _ in edges if rng.random() < 0.3},
        rng.choice([None, number()]),
    )


@pytest.mark.parametrize("format", WRITTEN)
def test_round_trip(tmp_path, format):
    rng = random.Random(format)
    refused = 0
    for _ in range(ROUNDS):
        instance = random_instance(rng)
        try:
            text = instance_text(instance, format)
        except InputError as error:
            assert "would not read back" in str(error) and format not in ("json", "gml")
            refused += 1
            continue
        copy = read(tmp_path, text, rng.choice(["graph", f"graph.{format}"]))
        assert copy == instance and all("two nodes" in note for note in copy.graph.notes), text
    assert refused < ROUNDS * 0.6


@pytest.mark.parametrize("format", WRITTEN)
def test_long_numbers_read_back_or_nothing_is_written(tmp_path, format):
    rng, path = random.Random(format), tmp_path / f"graph.{format}"
    outcomes = Counter()
    for _ in range(60):
        digits = rng.choice([17, 400, 999, 1000, 1001, MAX_DIGITS, MAX_DIGITS + 1, 5000])
        below = rng.choice([1, 10 ** (digits - 1), rng.randrange(1, 10**digits)])
        long = Fraction(rng.randrange(10 ** (digits - 1), 10**digits), below)
        cost, fee, reward, bias = rng.sample([long, 1, 1, 1], 4)
        bias = BiasSet.parse("1/2") if bias == 1 else as_biases(min(bias, 1 / bias))
        instance = Instance(TaskGraph([("s", "t", cost)]), bias, fees={("s", "t"): fee}, reward=reward)
        path.write_text("old")
        try:
            write_instance(instance, path)
        except InputError as error:
            assert "limit of 2000 digits" in str(error) and digits >= 1000 and path.read_text() == "old"
            outcomes["refused"] += 1
        else:
            assert read_instance(path) == instance
            outcomes["written"] += 1
    assert min(outcomes["written"], outcomes["refused"]) > 10


@pytest.mark.parametrize("format", ["csv", "tsv"])
@pytest.mark.parametrize("name", ["=SUM(A1)", "+2", "-x", "@x", "'=2", "''+2"])
def test_a_formula_stays_text(tmp_path, format, name):
    instance = Instance(TaskGraph([("s", name, 1), (name, "t", 2)]))
    text = instance_text(instance, format)
    assert text.count(f"'{name}") == 2 and read(tmp_path, text) == instance


def test_a_picture_in_dot_reads_back(tmp_path):
    rng = random.Random(0)
    instances = (random_instance(rng) for _ in range(ROUNDS))
    printable = [instance for instance in instances if "".join(instance.graph.nodes).isprintable()]
    assert len(printable) > 50
    for instance in printable:
        copy = read(tmp_path, draw(instance, "dot"))
        assert copy == instance and all("two nodes" in note for note in copy.graph.notes)


def test_networkx_reads_what_we_write():
    for format, parse in (("graphml", nx.parse_graphml), ("gml", nx.parse_gml)):
        graph = parse(instance_text(CHARGED, format))
        assert TaskGraph.from_networkx(graph) == CHARGED.graph and graph.edges["s", "b"]["fee"] == "3/2"


def damaged(data, rng):
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(data) + 1)
        copied = data[(start := rng.randrange(len(data) + 1)) : start + rng.randrange(60)]
        inserted = rng.choice([rng.choice(DAMAGE), rng.choice(DAMAGE), copied, b""])
        data = data[:at] + inserted + data[at + rng.choice([0, 0, 1, 1, 3, 8, 30, len(data)]) :]
    return data


SAMPLES = {
    **{
        format: instance_text(Instance(CHARGED.graph, BiasSet.parse("1/2,1"), fees=CHARGED.fees), format)
        for format in WRITTEN
    },
    "edgelist": "# bias: 1/2\ns a {'weight': 0.5, 'fee': Fraction(1, 3)}\na t {'weight': 2}\n",
    "txt": 'A title\nvon nach Kosten\ns "a b" 1,5 # first\n"a b" -> t 2\n',
    "gv": 'strict digraph g { edge [cost=1] subgraph x { s:n -> {a "b"+"c"}} a,bc -> t [label=<<b>2</b>>] }',
    "matrix": ",s,a,t\ns,0,1,5\na,0,0,2\nt,0,0,0\n",
    "net": '*Vertices 2\n1 "s"\n2 "t"\n*Arcs\n1 2 3\n',
    "gexf": "\n".join(nx.generate_gexf(nx.DiGraph([("s", "t", {"weight": 2, "fee": 1})]))),
    "cyjs": json.dumps(nx.cytoscape_data(nx.DiGraph([("s", "t", {"weight": 2})]))),
    "adjacency": json.dumps(nx.adjacency_data(nx.DiGraph([("s", "t", {"weight": 2})]))),
    "frame": '{"columns":["u","v","cost"],"index":[0,1],"data":[["s","a",1],["a","t",2]]}',
    "links": '{"directed":true,"graph":{"bias":[0.5]},"nodes":[{"id":0},{"id":[1]}],'
    '"links":[{"source":0,"target":[1],"weight":1}]}',
}


@pytest.mark.parametrize("extension", SAMPLES)
def test_damaged_files_raise_nothing_but_input_errors(tmp_path, extension):
    rng = random.Random(extension)
    read(tmp_path, SAMPLES[extension])
    outcomes = Counter()
    for _ in range(2 * ROUNDS):
        try:
            read(tmp_path, damaged(SAMPLES[extension].encode(), rng), rng.choice(["a", f"a.{extension}"]))
            outcomes["read"] += 1
        except InputError as error:
            assert "\n" not in str(error)
            outcomes["refused"] += 1
    assert outcomes["read"] and outcomes["refused"]
