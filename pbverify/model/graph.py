"""Task graphs and fees."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from pbverify.errors import InputError
from pbverify.model.numbers import Number, non_negative, shown
from pbverify.wording import any_length

if TYPE_CHECKING:
    import networkx as nx

Node = Any  # any hashable value
Edge = tuple[Node, Node]
Fees = Mapping[Edge, Number]

COST_ATTRIBUTES = ("cost", "weight", "label")


def edge_name(edge: Edge) -> str:
    return f"{edge[0]} -> {edge[1]}"


def node_names(count: int) -> list[str]:
    """Names for the nodes of a generated graph, in topological order."""
    return ["s", *(f"v{i}" for i in range(1, count - 1)), "t"]


class Pictured:
    """A graph, an instance, or a result that has an `instance`. A notebook shows its picture."""

    def _repr_svg_(self) -> str | None:
        from pbverify.report.pictures.drawing import notebook_svg

        return notebook_svg(getattr(self, "instance", self))


class TaskGraph(Pictured):
    """An immutable DAG with non-negative exact costs, every node of which lies on a source-target path.

    `edges` is a mapping from (u, v) to a cost, (u, v, cost) triples, or a pandas table. Parallel edges
    collapse to the cheapest and other nodes are dropped; `notes` says so.

    >>> TaskGraph({("s", "a"): 2, ("a", "t"): 0.1}).nodes
    ('s', 'a', 't')
    """

    def __init__(
        self,
        edges: Mapping[Edge, Number] | Iterable[tuple[Node, Node, Number]],
        *,
        source: Node = None,
        target: Node = None,
    ) -> None:
        if is_table(edges):
            from pbverify.files.tables.frames import edges_of

            edges = edges_of(edges)
        costs, parallel = _read_costs(edges)
        successors: dict[Node, list[Node]] = {node: [] for edge in costs for node in edge}
        if any(map(is_missing, successors)):
            edge = next(edge for edge in costs if is_missing(edge))
            raise InputError(f"a node's name is missing (NaN, None or NA) in the edge {edge_name(edge)}")
        for tail, head in costs:
            successors[tail].append(head)
        order = _topological_order(successors)
        self._source = _end("source", source, "s", successors, {head for _, head in costs})
        self._target = _end("target", target, "t", successors, {tail for tail, _ in costs})
        kept = _between(self._source, self._target, order, successors)
        notes = [f"{parallel} parallel edge(s) collapsed to the cheapest"] if parallel else []
        if len(kept) < len(order):
            dropped = [node for node in order if node not in kept]
            notes.append(f"{len(dropped)} node(s) on no source-target path dropped: {_some(dropped)}")
            order = [node for node in order if node in kept]
            costs = {(u, v): cost for (u, v), cost in costs.items() if u in kept and v in kept}
            successors = {u: [v for v in successors[u] if v in kept] for u in order}
        self._costs = costs
        self._nodes = tuple(order)
        self._successors = {node: tuple(heads) for node, heads in successors.items()}
        self.notes = tuple(notes)

    @classmethod
    def from_networkx(
        cls, graph: nx.DiGraph[Any], *, source: Node = None, target: Node = None, cost: str | None = None
    ) -> TaskGraph:
        """Read a directed networkx graph. Costs come from `cost`, else from 'cost', 'weight' or 'label'."""
        if not graph.is_directed():
            raise InputError("the graph is undirected; a task graph needs directed edges")
        edges = list(graph.edges(data=True))
        default = graph.graph.get("edge_default", {})
        present = {name for *_, data in edges for name in data} | set(default)
        name = cost or next((name for name in COST_ATTRIBUTES if name in present), COST_ATTRIBUTES[0])
        return cls(
            [(u, v, data.get(name, default.get(name))) for u, v, data in edges],
            source=graph.graph.get("source") if source is None else source,
            target=graph.graph.get("target") if target is None else target,
        )

    def to_networkx(self) -> nx.DiGraph[Any]:
        """A networkx copy, with each cost as both 'cost' and 'weight'."""
        import networkx as nx

        graph: nx.DiGraph[Any] = nx.DiGraph(source=self.source, target=self.target)
        graph.add_nodes_from(self.nodes)
        graph.add_edges_from((u, v, {"cost": cost, "weight": cost}) for (u, v), cost in self.edges.items())
        return graph

    @property
    def source(self) -> Node:
        return self._source

    @property
    def target(self) -> Node:
        return self._target

    @property
    def nodes(self) -> tuple[Node, ...]:
        """In topological order, from the source to the target."""
        return self._nodes

    @property
    def edges(self) -> Mapping[Edge, Fraction]:
        return MappingProxyType(self._costs)

    def successors(self, node: Node) -> tuple[Node, ...]:
        return self._successors[node]

    def with_fees(self, fees: Fees | None) -> TaskGraph:
        """The same graph with each fee added to its edge's cost."""
        if not fees:
            return self
        charged = copy.copy(self)
        charged._costs = dict(self._costs)
        for edge, fee in exact_fees(self, fees).items():
            charged._costs[edge] = self._costs[edge] + fee
        return charged

    def __eq__(self, other: object) -> bool:
        return isinstance(other, TaskGraph) and self._costs == other._costs

    def __hash__(self) -> int:
        return hash(frozenset(self._costs))

    @any_length()
    def __repr__(self) -> str:
        edges = ", ".join(f"{edge!r}: {str(cost)!r}" for edge, cost in self._costs.items())
        return f"TaskGraph({{{edges}}}, source={self.source!r}, target={self.target!r})"


def as_graph(graph: TaskGraph | nx.DiGraph[Any]) -> TaskGraph:
    if isinstance(graph, TaskGraph):
        return graph
    if is_table(graph):
        return TaskGraph(graph)
    if not hasattr(graph, "is_directed"):
        raise InputError(f"the graph is {shown(graph)}, not a TaskGraph, a networkx graph or a pandas table")
    return TaskGraph.from_networkx(graph)


def is_table(value: object) -> bool:
    return hasattr(value, "iloc") and hasattr(value, "columns")


def is_missing(name: Any) -> bool:
    """None, pandas' NA, or what differs from itself, as NaN does."""
    if isinstance(name, tuple):
        return any(map(is_missing, name))
    return name is None or type(name).__name__ == "NAType" or bool(name != name)


def exact_fees(graph: TaskGraph, fees: Fees) -> dict[Edge, Fraction]:
    """`fees` as rationals, refusing a negative fee and an edge that `graph` lacks."""
    if not isinstance(fees, Mapping):
        raise InputError(f"the fees are {shown(fees)}, not a mapping from edges to numbers")
    edges = graph.edges
    for edge in fees:
        if edge not in edges:
            raise InputError(f"there is a fee on {shown(edge)}, which is not an edge of the graph")
    return {edge: non_negative(fee, f"the fee on {edge_name(edge)}") for edge, fee in fees.items()}


def _read_costs(edges: Any) -> tuple[dict[Edge, Fraction], int]:
    """The cost of each edge, and how many parallel copies were merged."""
    costs: dict[Edge, Fraction] = {}
    parallel = 0
    paired = isinstance(edges, Mapping)
    for item in edges.items() if paired else edges:
        try:
            (tail, head), cost = item if paired else (item[:2], *item[2:])
        except (TypeError, ValueError):
            raise InputError(f"{shown(item)} is not an edge with two nodes and a cost") from None
        edge = (tail, head)
        if type(cost) is not Fraction or cost.numerator < 0:
            cost = non_negative(cost, f"the cost of {edge_name(edge)}")
        if edge in costs:
            parallel += 1
            cost = min(cost, costs[edge])
        costs[edge] = cost
    if not costs:
        raise InputError("the graph has no edges")
    return costs, parallel


def _topological_order(successors: Mapping[Node, Sequence[Node]]) -> list[Node]:
    # Kahn's algorithm. networkx has it too, but importing it would double the start-up time of `analyze`.
    waiting = dict.fromkeys(successors, 0)
    for heads in successors.values():
        for head in heads:
            waiting[head] += 1
    order = [node for node, count in waiting.items() if not count]
    for node in order:
        for head in successors[node]:
            waiting[head] -= 1
            if not waiting[head]:
                order.append(head)
    if len(order) < len(successors):
        import networkx as nx

        rest = nx.DiGraph((u, v) for u in successors if waiting[u] for v in successors[u])
        cycle = [edge[0] for edge in nx.find_cycle(rest)]
        raise InputError(f"the graph has a cycle: {_some([*cycle, cycle[0]], ' -> ')}")
    return order


def _end(role: str, given: Node, usual: str, nodes: Mapping[Node, object], inner: set[Node]) -> Node:
    if given is not None:
        if given not in nodes:
            raise InputError(f"the {role} {shown(given)} is not on any edge of the graph")
        return given
    if usual in nodes:
        return usual
    candidates = [node for node in nodes if node not in inner]
    if len(candidates) > 1:
        raise InputError(f"the {role} could be any of {_some(candidates)}: name it")
    return candidates[0]


def _between(
    source: Node, target: Node, order: Sequence[Node], successors: Mapping[Node, Sequence[Node]]
) -> set[Node]:
    if source == target:
        raise InputError(f"the source and the target are the same node, {shown(source)}")
    reached = {source}
    for node in order:
        if node in reached:
            reached.update(successors[node])
    if target not in reached:
        raise InputError(f"there is no path from the source {shown(source)} to the target {shown(target)}")
    kept = {target}
    for node in reversed(order):
        if node in reached and not kept.isdisjoint(successors[node]):
            kept.add(node)
    return kept


def _some(nodes: Sequence[Node], separator: str = ", ") -> str:
    return separator.join([*map(str, nodes[:10]), *["..."] * (len(nodes) > 10)])
