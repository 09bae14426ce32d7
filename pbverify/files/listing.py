"""What every reader hands over, before any name or number is checked."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from pbverify.files import ignored
from pbverify.files.direction import direction_notes
from pbverify.files.limits import check_edges
from pbverify.files.names import COSTS, cost_and_fee, listed, plain
from pbverify.files.nodes import ids_by_label
from pbverify.model.numbers import shown

Row = tuple[int, Any, Any, Any, Any]  # place, tail, head, cost and fee
Link = tuple[int, Any, Any, Mapping[str, Any]]  # place, tail, head and attributes


@dataclass(frozen=True)
class Listing:
    """A file's content."""

    rows: Iterable[Row]
    taken: str = ""  # which columns or attributes the rows came from, in words
    attributes: Mapping[str, Any] = field(default_factory=dict)  # the graph's own
    nodes: Collection[str] = ()  # those that are declared
    aliases: Mapping[str, str] = field(default_factory=dict)  # other names for them
    unit: str = "line"  # what the places of the rows count
    notes: Sequence[str] = ()
    records: Mapping[str, Any] = field(default_factory=dict)  # a counterexample's parameters and walk


def from_links(
    links: Sequence[Link],
    cost: str | None,
    attributes: Mapping[str, Any],
    on_nodes: Collection[Mapping[str, Any]] = (),
    *,
    ends: Collection[str] = (),
    unit: str = "line",
) -> Listing:
    """Pick cost and fee from the edges' attributes, `ends` apart. One is the cost throughout the file."""
    check_edges(len(links))
    if not links:
        return Listing([])
    edges = [link[3] for link in links]
    names = [name for name in {name: None for data in edges for name in data} if name not in ends]
    notes = direction_notes(links, names, unit)
    chosen, fee = cost_and_fee(names, cost)
    if cost is None:
        notes += ignored.rival_notes(chosen, ignored.rival_costs(edges, names, chosen))
    others = [name for name in names if name not in (chosen, fee) and plain(name) not in COSTS]
    if numeric := ignored.numbers_under(edges, others):
        ignored.refuse_other_fees(numeric)
        notes.append(f"numbers on edges are ignored: {listed(numeric)}; the cost is {shown(chosen)}")
    notes += ignored.node_notes(on_nodes)
    rows = ((place, u, v, data.get(chosen), fee and data.get(fee)) for place, u, v, data in links)
    taken = f"cost {shown(chosen)}, " + (f"fee {shown(fee)}" if fee else "no fees")
    return Listing(rows, taken, attributes, unit=unit, notes=notes)


def labelled(listing: Listing, labels: Mapping[str, str | None], *, rename: bool = True) -> Listing:
    """With `rename`, the nodes go by their labels if each has one of its own. The other name is an alias."""
    ids = ids_by_label(labels)
    if not rename or len(ids) < len(labels):
        unfit = rename and any(labels.values())
        notes = ["the nodes are named by their ids, as their labels are not all there and distinct"] * unfit
        return replace(listing, nodes=labels, aliases=ids, notes=[*listing.notes, *notes])
    names = {node: label for label, node in ids.items()}
    rows = ((place, names.get(u, u), names.get(v, v), cost, fee) for place, u, v, cost, fee in listing.rows)
    return replace(listing, rows=rows, taken=f"{listing.taken}, nodes by label", nodes=ids, aliases=names)
