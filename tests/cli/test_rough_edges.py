"""Odd files, long numbers, large inputs and an early Ctrl-C."""

import json
import os
import random
import subprocess
import sys
import tomllib
from fractions import Fraction
from itertools import combinations
from pathlib import Path

import pytest

import pbverify as pb
from pbverify.files import limits, read
from pbverify.files.formats import WRITTEN
from pbverify.wording import decimal

ROOT = Path(__file__).parents[2]
CLAIM = "import pbverify as pb\n\n@pb.claim\ndef short(graph, biases):\n    return len(graph.nodes) < 3\n"
QUICK = "--engine sample --jobs 1"


def test_the_version_is_written_once(run):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    assert "version" not in project["project"]
    assert f'"{pb.__version__}"' in (ROOT / project["tool"]["hatch"]["version"]["path"]).read_text()


def test_a_file_in_capitals_is_checked_and_replayed(run):
    Path("MINE.PY").write_text(CLAIM)
    assert "refuted" in run(f"check MINE.PY {QUICK}", 1)[0]
    assert "reproduced" in run("replay pbverify-out/short.json")[0]


def test_a_notebook_is_named_as_the_cause(run):
    assert "Ideas.IPYNB is a notebook: call pb.check" in run("check Ideas.IPYNB::short", 2)[1]


@pytest.mark.parametrize("encoding", ["UTF-16", "UTF-16-BE", "UTF-32"])
def test_an_encoding_that_python_cannot_run_is_named(run, encoding):
    Path("wide.py").write_bytes(CLAIM.encode(encoding))
    Path("mine.py").write_text("import wide")
    for file in ("wide.py", "mine.py"):
        assert f"wide.py is {encoding}, which Python cannot run" in run(f"check {file}", 2)[1]


@pytest.mark.parametrize("other", ["one.py", "two.py"])
def test_a_file_that_checks_itself_gets_one_message(run, other):
    Path("one.py").write_text(f"{CLAIM}pb.check({other!r})")
    Path("two.py").write_text(f"{CLAIM}pb.check('one.py')")
    with pytest.raises(pb.InputError, match="checks itself") as caught:
        pb.check("one.py")
    assert str(caught.value).count("__main__") == 1 and caught.value.__cause__ is None


@pytest.mark.parametrize("module", ["lazy_loader", "argparse"])
def test_ctrl_c_while_the_command_loads_prints_no_traceback(tmp_path, module):
    (tmp_path / f"{module}.py").write_text("raise KeyboardInterrupt")  # a background job ignores the signal
    (tmp_path / "pbverify").write_text("from pbverify.cli import main; main()")
    environment = os.environ | {"PYTHONPATH": f"{tmp_path}{os.pathsep}{ROOT}"}

    def errors(*words):
        done = subprocess.run([sys.executable, *words], env=environment, capture_output=True, text=True)
        assert done.returncode
        return done.stderr

    assert errors("-m", "pbverify", "list") == errors(tmp_path / "pbverify", "list") == ""
    assert "KeyboardInterrupt" in errors("-c", "import pbverify.cli")


def test_numbers_too_long_for_python_to_print():
    @pb.claim(biases="1/2")
    def bounded(graph, biases):
        return max(graph.edges.values()) * 7**6000 < 1

    limit, long = sys.get_int_max_str_digits(), Fraction(3**10_000, 2)
    results = pb.check(bounded, engines=["sample"], jobs=1)
    assert results[0].verdict == "refuted" and "<svg" in results._repr_html_()
    graph = pb.TaskGraph({("s", "t"): long})
    with pytest.raises(AssertionError, match="returns False"):
        pb.verify_on(bounded, graph, "1/2")
    with pytest.raises(pb.InputError, match="negative"):
        pb.TaskGraph({("s", "t"): -long})
    assert min(len(repr(graph)), len(pb.draw(graph, "dot"))) > 4300
    assert sys.get_int_max_str_digits() == limit


def test_only_a_rounded_number_is_marked():
    values = Fraction(5, 4), Fraction(2, 3), 1 + Fraction(1, 10**9), Fraction(10**50)
    assert list(map(decimal, values)) == ["1.25", "about 0.666667", "about 1", "1e+50"]


def test_long_numbers_are_printed_rounded_and_barriers_stay_short(run):
    rng = random.Random(0)
    costs = {
        (i, i + k): Fraction(rng.randrange(10**6), rng.randrange(1, 10**5)) for i in range(99) for k in (1, 2)
    }
    graph = pb.TaskGraph(costs, target=99)
    pb.write_instance(pb.Instance(graph, pb.BiasSet.parse("1/4,1/2")), "long.json")
    for command, status in (("design", 0), ("analyze --reward 1", 1), ("analyze", 0)):
        out = run(f"{command} long.json", status)[0]
        assert "about " in out and max(map(len, out.split())) <= 61
    design = pb.approximate(graph, "1/4,1/2")
    barrier = max(design.fees.values())
    assert barrier.denominator == 1 and design.reward.denominator > 10**60 and barrier > design.reward
    needed = Fraction(run("design long.json --json")["required_reward"])
    assert needed == pb.required_reward(graph, "1/4,1/2", fees=design.fees) <= design.reward


@pytest.mark.parametrize("format", [*WRITTEN, "list"])
def test_one_edge_too_many_is_refused_before_any_is_built(run, monkeypatch, format):
    edges = [[f"v{i}", f"v{i + 1}", 1] for i in range(21)]
    Path("a.list").write_text(json.dumps(edges))
    if format != "list":
        pb.write_instance(pb.Instance(pb.TaskGraph(edges)), f"a.{format}")
    monkeypatch.setattr(limits, "MAX_EDGES", 21)
    run(f"analyze a.{format} --bias 1")
    monkeypatch.setattr(limits, "MAX_EDGES", 20)
    monkeypatch.delattr(read, "build")
    for name in ("graphs.json_format", "graphs.graphml", "graphs.gml", "graphs.dot"):
        monkeypatch.setattr(f"pbverify.files.{name}.from_links", None)
    monkeypatch.setattr("pbverify.files.tables.edge_rows._body", None)
    assert "limit of 20 edges" in run(f"analyze a.{format} --bias 1", 2)[1]


def test_a_picture_has_a_limit_of_its_own(run, monkeypatch):
    Path("a.csv").write_text("".join(f"{i},{i + 1},1\n" for i in range(30_001)))
    assert "limit of 30,000 edges for SVG" in run("draw a.csv", 2)[1]
    assert "limit of 20,000 edges for a plot" in run("analyze a.csv --bias 1 --plot a.svg", 2)[1]
    run("analyze a.csv --bias 1")


@pytest.mark.parametrize("share", [0.1, 1])
def test_any_graph_of_50_nodes_can_be_drawn_as_svg(share):
    rng = random.Random(0)
    pairs = [(v, w) for v, w in combinations(range(50), 2) if w in (v + 1, 49) or rng.random() < share]
    graph = pb.TaskGraph({pair: Fraction(rng.randrange(10**9), 997) for pair in pairs})
    picture = pb.draw(pb.approximate(graph, "1/3").instance)
    assert picture.count("<polygon") == len(pairs)
