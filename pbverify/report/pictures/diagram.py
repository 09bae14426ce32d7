"""An instance as a scene: boxes for nodes and folded chains, labelled arrows, a legend and a caption."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

from pbverify.model.graph import Edge
from pbverify.model.instance import Instance
from pbverify.report.pictures import scene
from pbverify.report.pictures.agent_marks import Namer, Story, tell
from pbverify.report.pictures.fold import Run, fold, folded_runs
from pbverify.report.pictures.layout import FEW_BOXES, MAX_SLOTS, Link, Slot, place, too_large
from pbverify.report.pictures.scene import LARGE, LINE, MARGIN, SMALL, Box, Line, Scene, Shape, Style, Text
from pbverify.report.pictures.tikz import typesettable
from pbverify.report.text import shortened, span, visible, width

MAX_SIDE = 16_000  # pixels; TeX cannot compute with larger numbers

_NARROWEST = 520  # of a picture with a caption
_RAISED = 12  # from an edge to the middle of its labels


def diagram(instance: Instance, *, tex: bool = False) -> Scene:
    """The picture of `instance`. With `tex`, it keeps to the characters and sizes of pdflatex."""

    def name(node: object) -> str:
        return shortened(typesettable(node) if tex else visible(node))

    fewest = folded_runs(instance.graph, Story(), lambda edge: None)  # following her takes far longer
    if len(fewest) > FEW_BOXES and len(fewest) + len(_bundles(instance, fewest)) > MAX_SLOTS:
        raise too_large(f"its boxes and edges pass the limit of {MAX_SLOTS:,} slots")
    story = tell(instance, name)
    runs = fold(instance, story)
    contents = [_contents(instance, story, run, name) for run in runs]
    slots = [_room(lines) for lines in contents]
    bundles = _bundles(instance, runs)
    labels = [_labels(instance, edges) for edges in bundles.values()]
    links = [
        Link(slots[tail], slots[head], _label_room(label), _weight(story, edges[0]))
        for ((tail, head), edges), label in zip(bundles.items(), labels, strict=True)
    ]
    routes = dict(zip((edges[0] for edges in bundles.values()), place(slots, links), strict=True))

    shapes: list[Shape] = [Line(routes[e], scene.PLANNED, curved=True) for e in routes if e in story.planned]
    for edge in sorted(routes, key=story.walked.__contains__):
        style = scene.WALKED if edge in story.walked else scene.EDGE
        shapes.append(Line(routes[edge], style, curved=True, arrow=True))
    for run, slot, lines in zip(runs, slots, contents, strict=True):
        style = scene.FOLDED if len(run) > 1 else scene.QUITS if run[0] in story.quits else scene.NODE
        shapes.append(Box(slot.x, slot.y, slot.width, 2 * slot.above, style))
        top = slot.y - (len(lines) - 1) * LINE / 2
        shapes += [replace(line, x=slot.x, y=top + i * LINE) for i, line in enumerate(lines)]
    for link, label in zip(links, labels, strict=True):
        shapes += [replace(line, x=link.label.x, y=link.label.y + line.y) for line in label]

    right = slots[-1].x + slots[-1].width / 2 + MARGIN
    lowest = max(y for route in routes.values() for _, y in route)
    bottom = max(lowest, *(s.y + s.below for s in [*slots, *(link.label for link in links)])) + MARGIN
    if max(right, bottom) > MAX_SIDE and (len(runs) > FEW_BOXES or tex):
        raise too_large(f"its {len(runs)} boxes pass the limit of {MAX_SIDE:,} pixels")
    legend, caption = _legend(instance, story, runs, bundles.values())
    title = f"A task graph with {len(instance.graph.nodes)} nodes. {' '.join(story.caption)}".strip()
    drawing = Scene(max(right, _NARROWEST if legend or caption else 0), bottom, tuple(shapes), title)
    return drawing.annotated(legend, caption)


def _bundles(instance: Instance, runs: Sequence[Run]) -> dict[tuple[int, int], list[Edge]]:
    """The edges between each two runs."""
    home = {node: i for i, run in enumerate(runs) for node in run}
    bundles: dict[tuple[int, int], list[Edge]] = {}
    for u, v in instance.graph.edges:
        if home[u] != home[v]:
            bundles.setdefault((home[u], home[v]), []).append((u, v))
    return bundles


def _contents(instance: Instance, story: Story, run: Run, name: Namer) -> list[Text]:
    lines = [Text(0, 0, name(run[0]) if len(run) == 1 else f"{name(run[0])} … {name(run[-1])}", LARGE)]
    if len(run) > 1:
        lines += _summary(instance, list(pairwise(run)))
    if biases := [story.biases[node] for node in run if node in story.biases]:
        lines.append(Text(0, 0, f"bias {span(biases)}", colour="blue"))
    if run[0] in story.quits:
        lines.append(Text(0, 0, story.quits[run[0]], colour="red"))
    return lines


def _summary(instance: Instance, edges: Sequence[Edge]) -> list[Text]:
    """A line for the costs of `edges` and, if they have any, one for their fees."""
    costs = span(instance.graph.edges[edge] for edge in edges)
    lines = [Text(0, 0, costs if len(edges) == 1 else f"{len(edges)} edges of {costs}")]
    fees: list[Fraction] = [fee for edge in edges if (fee := instance.fees.get(edge))]
    if fees:
        share = "" if len(edges) == 1 else " on each" if len(fees) == len(edges) else f" on {len(fees)}"
        lines.append(Text(0, 0, f"+{span(fees)}{share}", colour="green"))
    return lines


def _labels(instance: Instance, edges: Sequence[Edge]) -> list[Text]:
    """The cost goes above an arrow and the fee below it."""
    return [
        replace(line, y=y) for line, y in zip(_summary(instance, edges), (-_RAISED, _RAISED), strict=False)
    ]


def _room(lines: Sequence[Text]) -> Slot:
    half = (len(lines) * LINE + 11) / 2
    text = max(width(line.text, line.size) for line in lines)
    return Slot(max(28, text + (10 if len(lines) == 1 else 16)), half, half)


def _label_room(lines: Sequence[Text]) -> Slot:
    reach = _RAISED + SMALL / 2
    return Slot(max(width(line.text, SMALL) for line in lines) + 4, reach, reach if len(lines) > 1 else 2)


def _weight(story: Story, edge: Edge) -> float:
    return 3 if edge in story.walked else 1.5 if edge in story.planned else 1


def _legend(
    instance: Instance, story: Story, runs: Sequence[Run], bundles: Iterable[Sequence[Edge]]
) -> tuple[list[tuple[Style, str]], list[str]]:
    entries = [
        (story.planned, scene.PLANNED, "her plan at the source"),
        (story.walked, scene.WALKED, "her walk"),
        (story.quits and not instance.walk, scene.QUITS, "she quits"),
        (len(runs) < len(instance.graph.nodes), scene.FOLDED, "folded chain"),
    ]
    notes = ["Costs are above the edges, and fees (+) below them."] if any(instance.fees.values()) else []
    if any(len(edges) > 1 for edges in bundles):
        notes.append("An arrow of several edges stands for one from each node of its chain.")
    return [(style, meaning) for shown, style, meaning in entries if shown], [*notes, *story.caption]
