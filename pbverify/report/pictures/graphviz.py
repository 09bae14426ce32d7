"""An instance as DOT: whole, with exact attributes that our reader takes back, and styled for Graphviz."""

from __future__ import annotations

from collections.abc import Mapping

from pbverify.errors import InputError
from pbverify.files.graphs.dot_tokens import quoted
from pbverify.files.names import SETTINGS
from pbverify.model.instance import Instance
from pbverify.report.pictures.agent_marks import tell
from pbverify.report.pictures.scene import COLOURS, SMALL
from pbverify.report.text import shortened, visible, wrapped
from pbverify.wording import number

_FONT = 'fontname="Helvetica"'


def as_dot(instance: Instance) -> str:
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
            look = ", " + _attributes(
                {"color": colour["red"], "fillcolor": colour["rose"], "style": "filled"}
            )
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
