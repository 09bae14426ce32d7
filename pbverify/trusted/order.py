"""Definitions have values only if there is an order to work them out in: backward, then forward."""

from __future__ import annotations

import graphlib
from collections.abc import Mapping
from typing import NamedTuple

from pbverify.trusted.prelude import FEE, WITH_FEES
from pbverify.trusted.rule import OFF_WALK, Function, IllFormed, circular, name_of
from pbverify.trusted.tree import HERE, Name, Node, Tail


class Reader(NamedTuple):
    """A function of the user's, with each name that it `reads` at a node. None stands for her walk."""

    function: Function
    reads: set[tuple[Name | None, Node]]

    @property
    def label(self) -> str:
        return name_of(self.function)


def is_on_walk(node: Node) -> bool:
    """Whether `node` is `HERE`, or a node that she came by."""
    return node == HERE or (isinstance(node, Tail) and is_on_walk(node.base.base))


def check_order(readers: Mapping[Name, Reader]) -> set[Name | None]:
    """The names that flow forward. Raises IllFormed if there is no order."""
    forward: set[Name | None] = {None}
    while more := {name for name, x in readers.items() if forward & dict(x.reads).keys()} - forward:
        forward |= more
    for name, reader in readers.items():
        if any(read in forward and (name == FEE or not is_on_walk(node)) for read, node in reader.reads):
            raise IllFormed(f"{reader.label} {OFF_WALK}", reader.function)
    needs = {name: {read for read, node in x.reads if read and node == HERE} for name, x in readers.items()}
    try:
        graphlib.TopologicalSorter(needs | {WITH_FEES: {FEE}}).prepare()
    except graphlib.CycleError as error:
        cycle = error.args[1][::-1]
        words = {name: x.label for name, x in readers.items()} | {WITH_FEES: "distance_with_fees"}
        owner = next(readers[name].function for name in cycle if name in readers)
        raise circular([words[name] for name in cycle], owner) from None
    return forward
