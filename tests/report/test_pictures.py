"""Pictures: what they tell, that nothing in them overlaps, and that names stay text."""

import random
import re
import shutil
import subprocess
from dataclasses import replace
from fractions import Fraction
from itertools import combinations, pairwise
from xml.etree import ElementTree

import pytest

import pbverify as pb
from pbverify.families.examples import EXAMPLES, example
from pbverify.files.read import read_instance
from pbverify.report.pictures import scene
from pbverify.report.pictures.agent_marks import tell
from pbverify.report.pictures.diagram import diagram
from pbverify.report.pictures.drawing import draw
from pbverify.report.pictures.fold import fold
from pbverify.report.pictures.plots import price_scene, reward_scene
from pbverify.report.text import width
from pbverify.wording import number

SVG = "{http://www.w3.org/2000/svg}"
NAMES = [
    "<script>alert(1)</script>",
    'a"b\\',
    "\\N &amp; ]]> --",
    "$x_1^2$ #%~{}|`",
    "\\input{x}",
    "Zoë Čß β 任务 Ж🙂",
    "\x00\x1b[31m\n\u202e\ud800",
]


def chain(names, bias="1/2", **more):
    graph = pb.TaskGraph(dict.fromkeys(pairwise(names), 1), source=names[0], target=names[-1])
    return pb.Instance(graph, pb.BiasSet.parse(bias), **more)


def quitting(model="uncertain"):
    runners = example("runners")
    return replace(runners, bias=pb.BiasSet.parse("0.49..0.51"), model=model, reward=Fraction(31))


def with_fees(instance):
    return pb.approximate(instance.graph, instance.bias, model=instance.model).instance


def random_instance(seed):
    """A long path with a few shortcuts, some of them through one shared node."""
    rng = random.Random(seed)
    size = rng.randint(3, 40)
    edges = {(i, i + 1): rng.choice([1, 1, 1, 2]) for i in range(size)}
    edges |= {(i, "w"): 2 for i in range(rng.randint(1, size))} | {("w", size): rng.randint(0, 30)}
    for _ in range(rng.randint(0, 6)):
        edges[tuple(sorted(rng.sample(range(size + 1), 2)))] = Fraction(rng.randint(0, 40), 3)
    fees = {edge: Fraction(rng.randint(1, 9), 2) for edge in edges if rng.random() < seed % 3 / 8}
    model = rng.choice(["uncertain", "variable"])
    return pb.Instance(
        pb.TaskGraph(edges), pb.BiasSet.parse("1/5..1"), model, fees, Fraction(rng.randint(5, 60))
    )


def texts(svg):
    return [element.text for element in ElementTree.fromstring(svg).iter(f"{SVG}text")]


def bounds(shape):
    if isinstance(shape, scene.Text):
        wide, high, x = (
            width(shape.text, shape.size),
            shape.size,
            shape.right - width(shape.text, shape.size) / 2,
        )
    else:
        wide, high, x = shape.width, shape.height, shape.x
    return x - wide / 2, shape.y - high / 2, x + wide / 2, shape.y + high / 2


def meet(a, b):
    return a[0] < b[2] and b[0] < a[2] and a[1] < b[3] and b[1] < a[3]


def inside(a, b):
    return b[0] <= a[0] and b[1] <= a[1] and a[2] <= b[2] and a[3] <= b[3]


def overlaps(picture):
    """Each fault of the layout. A stretch of an edge counts as the whole rectangle that it bends in."""
    labels = [bounds(shape) for shape in picture.shapes if isinstance(shape, scene.Text)]
    boxes = [bounds(shape) for shape in picture.shapes if isinstance(shape, scene.Box)]
    faults = [a for a in labels + boxes if not inside(a, (0, 0, picture.width, picture.height))]
    faults += [pair for group in (labels, boxes) for pair in combinations(group, 2) if meet(*pair)]
    faults += [(a, box) for a in labels for box in boxes if meet(a, box) and not inside(a, box)]
    for line in (shape for shape in picture.shapes if isinstance(shape, scene.Line) and shape.curved):
        half = line.style.thickness / 2
        for (x1, y1), (x2, y2) in pairwise(line.points):
            stretch = (x1 + 0.01, min(y1, y2) - half, x2 - 0.01, max(y1, y2) + half)
            faults += [(stretch, a) for a in labels + boxes if x2 <= x1 or meet(stretch, a)]
    return faults


@pytest.mark.parametrize("name", EXAMPLES)
def test_nothing_overlaps_in_the_papers_figures(name):
    instance = example(name)
    short = pb.required_reward(instance.graph, instance.bias, model=instance.model) * Fraction(99, 100)
    for variant in (instance, with_fees(instance), replace(instance, reward=short)):
        assert overlaps(diagram(variant)) == []


def test_nothing_overlaps_in_random_graphs_or_with_awkward_names():
    for instance in [*map(random_instance, range(25)), chain([*NAMES, "W" * 500], reward=Fraction(1))]:
        assert overlaps(diagram(instance)) == []


def test_the_overlap_check_sees_a_label_on_an_edge_or_on_a_node():
    picture = diagram(quitting())
    edge = next(shape for shape in picture.shapes if isinstance(shape, scene.Line))
    for x, y in (edge.points[0], edge.points[1]):
        assert overlaps(replace(picture, shapes=(*picture.shapes, scene.Text(x, y, "1"))))


def test_no_labels_overlap_in_plots():
    members = [{"a": f"1/{n}", "nodes": 9 * n, "price": f"{n}/{n + 1}", "limit": "1"} for n in range(2, 30)]
    for picture in (reward_scene(quitting("variable")), price_scene(members), price_scene(members[:1])):
        labels = tuple(shape for shape in picture.shapes if isinstance(shape, scene.Text))
        assert overlaps(replace(picture, shapes=labels)) == []


def test_she_plans_one_path_walks_another_and_quits():
    story = tell(quitting(), str)
    assert story.planned == set(pairwise(["s", "vB", "vBB", "t"]))
    assert story.walked == set(pairwise(["s", "vB", "vAB"]))
    shown = texts(draw(quitting()))
    assert {"quits: 16 > 31/2", "her plan at the source", "her walk", "she quits"} <= set(shown)
    assert "16 + 1/2 · 0 = 16, but the reward as only 1/2 · 31 = 31/2" in " ".join(shown)


def test_a_bias_that_changes_is_shown_at_each_node():
    assert [text for text in texts(draw(quitting("variable"))) if re.fullmatch(r"bias [\d/]+", text)] == [
        "bias 1/2",
        "bias 49/100",
        "bias 49/100",
    ]


@pytest.mark.parametrize("seed", range(40))
def test_the_simulator_can_take_the_walk_and_the_plan_is_a_cheapest_one(seed):
    instance = random_instance(seed)
    graph, story = instance.graph.with_fees(instance.fees), tell(instance, str)
    analysis = pb.analyze(graph, instance.bias, model=instance.model, reward=instance.reward)
    witness = analysis.witness or analysis.hardest
    biases = dict.fromkeys(graph.nodes, witness.biases[-1]) | dict(story.biases)
    agent = pb.simulate(graph, biases, instance.reward)
    assert all(w in agent.moves[v] for v, w in story.walked)
    (end,) = {graph.source, *(w for _, w in story.walked)} - {v for v, _ in story.walked}
    assert list(story.quits) == ([] if analysis.motivating else [end])
    assert end == graph.target if analysis.motivating else end in agent.quits
    weights = {edge: 1 if edge[0] == graph.source else biases[graph.source] for edge in story.planned}
    assert (
        sum(graph.edges[edge] * weight for edge, weight in weights.items()) == agent.perceived[graph.source]
    )


@pytest.mark.parametrize("seed", range(40))
def test_folding_hides_nothing_that_matters(seed):
    instance = random_instance(seed)
    graph, story = instance.graph, tell(instance, str)
    runs = fold(instance, story)
    assert sorted(map(str, graph.nodes)) == sorted(str(node) for run in runs for node in run)
    assert all((node,) in runs for node in (graph.source, graph.target, *story.quits))
    for run in (run for run in runs if len(run) > 1):
        steps = list(pairwise(run))
        assert [edge for node in run[1:] for edge in graph.edges if edge[1] == node] == steps
        assert len({(edge in story.walked, edge in story.planned) for edge in steps}) == 1
        (sides,) = {frozenset(graph.successors(v)) - {w} for v, w in steps}
        assert sides < set(graph.successors(run[-1]))
        assert not {(v, w) for v in run for w in sides} & (story.walked | story.planned)

    # Every edge and every fee is printed or counted.
    labels = [s for s in diagram(instance).shapes if isinstance(s, scene.Text) and s.size == scene.SMALL]
    edges = fees = count = 0
    for label in (label for label in labels if label.anchor == "middle"):
        if label.colour == "ink":
            count = int(label.text.split()[0]) if "edges" in label.text else 1
            edges += count
        elif label.colour == "green":
            share = label.text.partition(" on ")[2]
            fees += int(share) if share.isdigit() else count
    assert (edges, fees) == (len(graph.edges), len(instance.fees))


def test_long_families_fold_into_a_few_boxes():
    shortcuts, heavy = diagram(example("variable-family", a="1/14")), diagram(example("heavy-path"))
    assert max(shortcuts.width, heavy.width) < 700
    assert {"v1 … v196", "195 edges of 1", "196 edges of 2"} <= {
        getattr(s, "text", "") for s in shortcuts.shapes
    }
    assert any(re.fullmatch(r"498 edges of \d+ to \d+", getattr(s, "text", "")) for s in heavy.shapes)


def test_a_lone_fee_and_the_node_where_she_quits_stay_in_sight():
    instance = chain(range(5001), fees={(2000, 2001): Fraction(9000)}, reward=Fraction(20000))
    assert {"1 … 1999", "2000", "quits: 21001/2 > 10000", "+9000"} <= set(texts(draw(instance)))


def test_scattered_fees_are_counted():
    fees = {(i, i + 1): Fraction(i) for i in range(2, 98, 2)}
    assert "+2 to 96 on 48" in texts(draw(chain(range(101), fees=fees)))


def test_a_graph_is_drawn_without_an_agent():
    graph = pb.TaskGraph({("s", "a"): "0.5", ("a", "t"): 4})
    assert sorted(texts(draw(graph))) == ["1/2", "4", "a", "s", "t"]
    assert draw(graph.to_networkx()) == draw(graph) == graph._repr_svg_()


def test_a_long_number_is_marked_as_rounded():
    assert number(Fraction(949, 49)) == "949/49"
    assert number(Fraction(17239174917, 700000000)) == "≈24.6274"
    assert number(Fraction(10) ** 5000 / 3) == "≈3.33333e+4999"


@pytest.mark.parametrize("size", [200, 800, 4000])
def test_a_graph_too_large_to_read_is_refused_but_not_as_dot(size):
    graph = pb.TaskGraph({(i, i + step): 1 for i in range(size) for step in (1, 2) if i + step <= size})
    with pytest.raises(pb.InputError, match=r"too large to draw.*'dot'"):
        draw(graph)
    assert draw(graph, "dot").count("->") == len(graph.edges)


def test_bad_arguments_are_refused():
    with pytest.raises(pb.InputError, match="svg, dot, tikz, not as 'png'"):
        draw(quitting(), "png")
    with pytest.raises(pb.InputError, match="not a TaskGraph"):
        draw("graph.json")
    with pytest.raises(pb.InputError, match="same name"):
        draw(chain(["s", 1, "1", "t"]), "dot")


def test_names_stay_text_in_svg():
    svg = draw(chain(NAMES, reward=Fraction(1))).encode()
    assert {*NAMES[:-1], r"\x00\x1b[31m\n\u202e\ud800"} <= set(texts(svg))
    tags = {element.tag.removeprefix(SVG) for element in ElementTree.fromstring(svg).iter()}
    assert tags == {"svg", "title", "rect", "path", "polygon", "text"}


@pytest.mark.parametrize(
    "instance", [with_fees(example("variable-family")), quitting(), chain(NAMES[:-1], reward=Fraction(1, 3))]
)
def test_dot_reads_back(instance, tmp_path):
    path = tmp_path / "picture.dot"
    path.write_text(draw(instance, "dot"), encoding="utf-8")
    assert read_instance(path) == replace(instance, fees={e: fee for e, fee in instance.fees.items() if fee})


@pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")
def test_graphviz_shows_names_as_text():
    source = draw(chain(NAMES, reward=Fraction(1)), "dot").encode()
    svg = subprocess.run(["dot", "-Tsvg"], input=source, capture_output=True, check=True).stdout
    assert set(NAMES[:-1]) <= set(texts(svg))


def test_names_stay_text_in_tikz():
    source = draw(chain(NAMES), "tikz")
    assert source.isascii()
    assert "\\input" not in source
    assert r"Zo\"{e} \v{C}\ss{} $\beta$ [U+4EFB]" in source


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_tikz_compiles_alone_and_pasted(tmp_path):
    if subprocess.run(["kpsewhich", "standalone.cls", "tikz.sty"], capture_output=True).returncode:
        pytest.skip("this LaTeX lacks TikZ or the class standalone")
    whole = draw(chain([*NAMES, "".join(map(chr, range(32, 72))), "".join(map(chr, range(91, 127)))]), "tikz")
    folded = draw(replace(with_fees(example("variable-family")), reward=Fraction(10**20, 10**19 + 1)), "tikz")
    (picture,) = re.findall(r"\\begin\{tikzpicture\}.*\\end\{tikzpicture\}", folded, re.DOTALL)
    pasted = rf"\documentclass{{article}}\usepackage{{tikz}}\begin{{document}}{picture}\end{{document}}"
    for source in (whole, pasted):
        (tmp_path / "picture.tex").write_text(source)
        command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "picture.tex"]
        run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
        assert run.returncode == 0, run.stdout[-1000:]
