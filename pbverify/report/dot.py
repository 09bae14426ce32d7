"""An instance as DOT: whole, with exact attributes that our reader takes back, and styled for Graphviz."""

from __future__ import annotations

from collections.abc import Mapping

from pbverify.model.instance import Instance
from pbverify.report import scene
from pbverify.report.story import tell
from pbverify.report.text import number, shortened, visible


def as_dot(instance: Instance) -> str:
    graph, story = instance.graph, tell(instance, _name)
    colour = {name: f"#{code}" for name, code in scene.COLOURS.items()}
    facts = {key: value for key, value in instance.to_json().items() if key not in ("format", "edges")}
    legend = ["Amber: her plan at the source. Blue: her walk."] if story.planned else []
    look = {"rankdir": "LR", "fontname": "Helvetica", "label": _label(*legend, *story.caption)}
    lines = [
        "digraph {",
        f"  graph {_attributes(facts | look)};",
        f"  node {_attributes({'fontname': 'Helvetica', 'width': '0.4', 'height': '0.4'})};",
        f"  edge {_attributes({'fontname': 'Helvetica', 'color': colour['grey']})};",
    ]
    for node in graph.nodes:
        notes = [f"bias {number(story.biases[node])}"] if node in story.biases else []
        look = {}
        if node in story.quits:
            notes.append(f"quits: {story.quits[node]}")
            look = {"color": colour["red"], "fillcolor": colour["rose"], "style": "filled,bold"}
        lines.append(f"  {_quoted(str(node))} {_attributes({'label': _label(_name(node), *notes)} | look)};")
    for edge, cost in graph.edges.items():
        data = {"cost": str(cost), "label": number(cost)}
        if fee := instance.fees.get(edge):
            data |= {"fee": str(fee), "label": f"{number(cost)} + {number(fee)}"}
        strands = [colour["blue"]] * (edge in story.walked) + [colour["amber"]] * (edge in story.planned)
        if strands:
            data |= {"color": ":".join(strands), "penwidth": "2.5"}
        lines.append(f"  {_quoted(str(edge[0]))} -> {_quoted(str(edge[1]))} {_attributes(data)};")
    return "\n".join([*lines, "}\n"])


def _name(node: object) -> str:
    return shortened(visible(node))


def _label(*lines: str) -> str:
    """Graphviz expands backslash escapes and HTML entities in a label, though not in a name."""
    return "\\n".join(line.replace("\\", "\\\\").replace("&", "&amp;") for line in lines)


def _attributes(values: Mapping[str, str]) -> str:
    return "[" + ", ".join(f"{key}={_quoted(value)}" for key, value in values.items()) + "]"


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '\\"') + '"'
