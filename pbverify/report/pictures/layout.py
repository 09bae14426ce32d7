"""A layered layout, left to right, in which nothing can overlap.

Columns of nodes alternate with columns of edge labels. An edge has a slot of its own in every column that it
crosses, runs level there, and bends only in the empty gutters between columns. The method is that of Gansner,
Koutsofios, North and Vo: order the columns by barycentres, then straighten the edges by a linear program.
"""

from __future__ import annotations

from bisect import bisect_right, insort
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from pbverify.errors import InputError
from pbverify.report.pictures.scene import MARGIN, Point

MAX_SLOTS = 3000
FEW_BOXES = 64  # these are placed however many slots their edges take

_GAP = 12  # between slots of a column
_STUB = 10  # level run before a node, for the arrowhead
_SWEEPS = 12


@dataclass(eq=False)
class Slot:
    """Room for a node, a label or a passing edge, `above` and `below` the point (x, y) that `place` sets."""

    width: float = 0
    above: float = 0
    below: float = 0
    x: float = 0
    y: float = 0
    column: int = 0
    before: list[Slot] = field(default_factory=list, repr=False)
    after: list[Slot] = field(default_factory=list, repr=False)


@dataclass(frozen=True)
class Link:
    """An edge. The greater its `weight`, the straighter it is drawn."""

    tail: Slot
    head: Slot
    label: Slot
    weight: float = 1


def place(nodes: Sequence[Slot], links: Sequence[Link]) -> list[tuple[Point, ...]]:
    """Position `nodes`, given in topological order, and the labels. Returns the route of each link."""
    _rank(nodes, links)
    slots = len(nodes) + sum(link.head.column - link.tail.column - 1 for link in links)
    if slots > MAX_SLOTS and len(nodes) > FEW_BOXES:
        raise too_large(f"its boxes and edges pass the limit of {MAX_SLOTS:,} slots")
    chains = [_chain(link) for link in links]
    columns = _ordered(nodes[0])
    if slots <= MAX_SLOTS:
        _straighten(columns, [(link.weight, chain) for link, chain in zip(links, chains, strict=True)])
    else:  # the linear program would take minutes
        for column in columns:
            column[0].y = MARGIN + column[0].above
            for upper, lower in pairwise(column):
                lower.y = upper.y + upper.below + _GAP + lower.above
    sides = _spread(columns)
    routes = []
    for tail, *between, head in chains:
        route = [(tail.x + tail.width / 2, tail.y), (sides[tail.column][1], tail.y)]
        route += [(x, slot.y) for slot in between for x in sides[slot.column]]
        route += [(sides[head.column][0], head.y), (head.x - head.width / 2, head.y)]
        route = list(dict.fromkeys((round(x, 3), y) for x, y in route))
        bends = (b for a, b, c in zip(route, route[1:], route[2:], strict=False) if not a[1] == b[1] == c[1])
        routes.append((route[0], *bends, route[-1]))
    return routes


def too_large(reason: str) -> InputError:
    return InputError(
        f"the graph is too large to draw: with its chains folded, {reason}."
        " Use the format 'dot' and lay it out with Graphviz"
    )


def _rank(nodes: Sequence[Slot], links: Sequence[Link]) -> None:
    """Put each node midway between the first and the last layer that it could take."""
    index = {node: i for i, node in enumerate(nodes)}
    ordered = sorted(links, key=lambda link: index[link.tail])
    behind, ahead = dict.fromkeys(nodes, 0), dict.fromkeys(nodes, 0)
    for link in ordered:
        behind[link.head] = max(behind[link.head], behind[link.tail] + 1)
    for link in reversed(ordered):
        ahead[link.tail] = max(ahead[link.tail], ahead[link.head] + 1)
    for node in nodes:
        node.column = (behind[node] + ahead[nodes[0]] - ahead[node]) // 2 * 2


def _chain(link: Link) -> list[Slot]:
    """One slot in each column from tail to head. The label takes the middle one of the odd columns."""
    first, last = link.tail.column, link.head.column
    link.label.column = first + 1 + (last - first - 2) // 4 * 2
    between = [link.label if i == link.label.column else Slot(column=i) for i in range(first + 1, last)]
    chain = [link.tail, *between, link.head]
    for left, right in pairwise(chain):
        left.after.append(right)
        right.before.append(left)
    return chain


def _ordered(source: Slot) -> list[list[Slot]]:
    """The columns, each from top to bottom, with as few crossings as the sweeps find."""
    columns = [[source]]
    while following := list(dict.fromkeys(slot for left in columns[-1] for slot in left.after)):
        columns.append(following)
    position = {slot: i for column in columns for i, slot in enumerate(column)}

    def crossings() -> int:
        count = 0
        for column in columns:
            seen: list[int] = []
            for end in (end for slot in column for end in sorted(position[right] for right in slot.after)):
                count += len(seen) - bisect_right(seen, end)
                insort(seen, end)
        return count

    best, fewest = [list(column) for column in columns], crossings()
    for sweep in range(_SWEEPS):
        for column in columns[1:] if sweep % 2 else reversed(columns[:-1]):
            near = {slot: slot.before if sweep % 2 else slot.after for slot in column}
            centre = {slot: sum(map(position.__getitem__, near[slot])) / len(near[slot]) for slot in column}
            if sweep % 4 > 1:  # swap ties now and then, to leave a local minimum
                column.reverse()
            column.sort(key=centre.__getitem__)
            position.update((slot, i) for i, slot in enumerate(column))
        if (count := crossings()) < fewest:
            best, fewest = [list(column) for column in columns], count
    return best


def _straighten(columns: Sequence[Sequence[Slot]], chains: Sequence[tuple[float, Sequence[Slot]]]) -> None:
    """Set each y, minimising the weighted rise and fall of the edges."""
    import highspy

    program = highspy.Highs()
    program.silent()
    index = {slot: i for i, slot in enumerate(slot for column in columns for slot in column)}
    for slot in index:
        program.addCol(1e-4, MARGIN + slot.above, highspy.kHighsInf, 0, [], [])  # the cost pulls it upwards
    for upper, lower in (pair for column in columns for pair in pairwise(column)):
        gap = upper.below + _GAP + lower.above
        program.addRow(gap, highspy.kHighsInf, 2, [index[lower], index[upper]], [1, -1])
    for weight, chain in chains:
        for left, right in pairwise(chain):
            # An edge should bend once, at the end where it meets others.
            stiffness = 1 + 3 / max(len(left.after), len(right.before)) ** 2
            rise = program.getNumCol()
            for _ in ("rise", "fall"):
                program.addCol(weight * stiffness, 0, highspy.kHighsInf, 0, [], [])
            program.addRow(0, 0, 4, [index[left], index[right], rise, rise + 1], [1, -1, 1, -1])
    program.run()
    for slot, y in zip(index, program.getSolution().col_value, strict=False):
        slot.y = round(y, 1)


def _spread(columns: Sequence[Sequence[Slot]]) -> list[tuple[float, float]]:
    """Set each x, and return the left and right side of each column. A steeper gutter is wider."""
    sides = []
    left = float(MARGIN)
    for i, column in enumerate(columns):
        stub = _STUB if i and i % 2 == 0 else 0
        width = max(slot.width for slot in column)
        for slot in column:
            slot.x = left + stub + width / 2
        sides.append((left, left + stub + width))
        climb = max((abs(slot.y - right.y) for slot in column for right in slot.after), default=0)
        left += stub + width + 9 + 4 * climb**0.5
    return sides
