"""The places that a traced function can look at, each named by the way to it.

A way starts at the node "v". Each step to an edge is the flag of a chosen edge, or starts with ANY for an
arbitrary one, and is followed by HEAD if the way goes on from there.
"""

from __future__ import annotations

from dataclasses import dataclass

Way = tuple[str, ...]
ROOT: Way = ("v",)
HEAD, ANY = ">", "#"


def variable(field: str, way: Way) -> str:
    return f"{field}@{'/'.join(way)}"


def split(name: str) -> tuple[str, Way]:
    field, way = name.split("@")
    return field, tuple(way.split("/"))


@dataclass(frozen=True)
class Home:
    """What a function is about: a `node`, or the arbitrary `edge` out of it."""

    node: Way
    edge: Way | None = None

    @property
    def labels(self) -> dict[Way, str]:
        return (
            {self.edge: "e", self.node: "tail", (*self.edge, HEAD): "head"} if self.edge else {self.node: "v"}
        )

    def route(self, way: Way) -> tuple[str, list[tuple[str, bool]]] | None:
        """The label of the place from which chosen edges lead to `way`, if there is one, and those edges.

        They are listed from the far end, each with whether the way goes on to its head.
        """
        steps, labels = [], self.labels
        while way not in labels:
            edge = way[:-1] if way[-1] == HEAD else way
            if edge == ROOT or edge[-1].startswith(ANY):
                return None
            steps.append((edge[-1], edge != way))
            way = edge[:-1]
        return labels[way], steps

    def has(self, name: str) -> bool:
        return "@" not in name or self.route(split(name)[1]) is not None

    def needs(self, name: str) -> set[str]:
        """The quantities at the home node that must be worked out before the variable can be read."""
        field, way = split(name)
        label, steps = self.route(way) or ("", [])
        first = steps[-1][0] if steps else field
        return {first.split("_")[0]} if label in ("v", "tail", "e") else set()
