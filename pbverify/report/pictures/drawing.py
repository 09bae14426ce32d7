"""Pictures of instances and counterexamples."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from pbverify.errors import InputError
from pbverify.model.graph import TaskGraph, as_graph
from pbverify.model.instance import Instance
from pbverify.model.numbers import shown
from pbverify.report.pictures.diagram import diagram
from pbverify.report.pictures.svg import as_svg
from pbverify.report.pictures.tikz import as_tikz
from pbverify.wording import any_length

if TYPE_CHECKING:
    import networkx as nx


from collections.abc import Mapping

from pbverify.files.graphs.dot import quoted
from pbverify.files.names import SETTINGS
from pbverify.report.pictures.agent_marks import tell
from pbverify.report.pictures.scene import COLOURS, SMALL
from pbverify.report.text import shortened, visible, wrapped
from pbverify.wording import number

FORMATS = ("svg", "dot", "tikz")
_FONT = 'fontname="Helvetica"'


@any_length()
def draw(subject: Instance | TaskGraph | nx.DiGraph[Any], format: str = "svg") -> str:
    """The text of a picture: costs and fees and, given a bias set, her plan, her walk and where she quits.

    SVG and TikZ fold long chains, and raise InputError for a graph too large to read. DOT holds every edge.
    """
    if format not in FORMATS:
        raise InputError(f"pictures are drawn as {', '.join(FORMATS)}, not as {shown(format)}")
    instance = subject.exact() if isinstance(subject, Instance) else Instance(as_graph(subject))
    if format == "dot":
        return as_dot(instance)
    return as_tikz(diagram(instance, tex=True)) if format == "tikz" else as_svg(diagram(instance))


def notebook_svg(subject: Any) -> str | None:
    try:
        return draw(subject)
    except InputError:  # too large to draw, so Jupyter shows the text
        return None


def as_dot(instance: Instance) -> str:
    """The whole instance, with exact attributes that our reader takes back, and styled for Graphviz."""
    graph, story = instance.graph, tell(instance, _short)
    names = {node: visible(node) for node in graph.nodes}
    if len(set(names.values())) < len(names):
        raise InputError("two nodes have the same name as text, so DOT would merge them: rename one")
    colour = {name: f"#{code}" for name, code in COLOURS.items()}
    facts = {key: visible(value) for key, value in instance.to_json().items() if key in SETTINGS}
    caption = ["Amber: her plan at the source. Blue: her walk."] if story.planned else []
    caption += ["Blue: her walk."] * bool(story.walked and not story.planned)
    caption += [line for sentence in story.caption for line in wrapped(sentence, SMALL, 520)]
    lines = [
        f"graph [{_attributes(facts)}]",
        f"graph [rankdir=LR, {_FONT}, {_label(*caption)}]",
        f"node [width=0.4, height=0.4, {_FONT}]",
        f"edge [{_attributes({'color': colour['grey']})}, {_FONT}]",
    ]
    for node, name in names.items():
        notes = [f"bias {number(story.biases[node])}"] if node in story.biases else []
        look = ""
        if node in story.quits:
            notes.append(story.quits[node])
            look = f', color="{colour["red"]}", fillcolor="{colour["rose"]}", style="filled"'
        lines.append(f"{quoted(name)} [{_label(_short(node), *notes)}{look}]")
    for edge, cost in graph.edges.items():
        data = {"cost": str(cost), "label": number(cost)}
        if fee := instance.fees.get(edge):
            data |= {"fee": str(fee), "label": f"{number(cost)} + {number(fee)}"}
        strands = [colour["blue"]] * (edge in story.walked) + [colour["amber"]] * (edge in story.planned)
        if strands:
            data |= {"color": ":".join(strands), "penwidth": "2.5"}
        lines.append(f"{quoted(names[edge[0]])} -> {quoted(names[edge[1]])} [{_attributes(data)}]")
    return "\n  ".join(["digraph {", *lines]) + "\n}\n"


def _short(node: object) -> str:
    return shortened(visible(node))


def _label(*lines: str) -> str:
    # Graphviz expands HTML entities in a label.
    return 'label="' + "\\n".join(quoted(line.replace("&", "&amp;"))[1:-1] for line in lines) + '"'


def _attributes(values: Mapping[str, str]) -> str:
    return ", ".join(f"{key}={quoted(value)}" for key, value in values.items())
