"""Pictures of instances and counterexamples."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from pbverify.errors import InputError
from pbverify.model.graph import TaskGraph, as_graph
from pbverify.model.instance import Instance
from pbverify.model.numbers import shown
from pbverify.report.pictures.diagram import diagram
from pbverify.report.pictures.graphviz import as_dot
from pbverify.report.pictures.svg import as_svg
from pbverify.report.pictures.tikz import as_tikz
from pbverify.wording import any_length

if TYPE_CHECKING:
    import networkx as nx

FORMATS = ("svg", "dot", "tikz")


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
