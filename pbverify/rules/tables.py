"""The values of a recurrence on one graph, filled in from the target back or else along her walk."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from pbverify.errors import PremiseUnmet
from pbverify.model.graph import Node, TaskGraph
from pbverify.trusted.rule import NO_WALK, OFF_WALK, Function, IllFormed, Rule, RuleError, circular, name_of

_MAX_DEPTH = 8  # uses of one recurrence within one another


class Undefined(RuleError):
    """A value is used where working it out failed. The cause is the first failure."""


class _Forward(BaseException):
    """What is being filled in from the target back turns out to ask about her walk."""


@dataclass(eq=False)
class Table:
    """`compute` gives the value at a node. A failure is kept, and counts only where it is used.

    `call` is the recurrence with its arguments. Unless it `wraps` them, failures are raised as they are.
    """

    name: str
    function: Function
    compute: Callable[[Node], Any]
    call: Any = None
    arguments: tuple[str, ...] = ()
    wraps: bool = True
    forward: bool = False
    asks: bool = False  # about her walk; a bare `except` can hide that from the caller
    values: dict[Node, Any] = field(default_factory=dict)


class Tables:
    """Fills tables on demand. `walk` has her nodes so far, and `running` what is being worked out where."""

    def __init__(self, graph: TaskGraph, rule: Rule) -> None:
        self._rule, self._backwards = rule, graph.nodes[::-1]
        self.walk, self._steps = [graph.source], {graph.source: 0}
        self.running: list[tuple[Table, Node]] = []

    def step_to(self, v: Node) -> None:
        self._steps[v] = len(self.walk)
        self.walk.append(v)

    def arrival(self, v: Node) -> Node | None:
        """The node from which she came to `v`. She must have been at `v` by the time that it is asked."""
        asking = self.running[-1][0].function if self.running else self._rule.function
        if self._rule.agent is None:
            raise IllFormed(f"{name_of(asking)} {NO_WALK}", asking)
        if self.running and not self.running[-1][0].forward:
            self.running[-1][0].asks = True
            raise _Forward
        now = self._steps[self.running[-1][1]] if self.running else len(self.walk)
        if self._steps.get(v, now + 1) > now:
            raise IllFormed(f"{name_of(asking)} {OFF_WALK}", asking)
        return self.walk[self._steps[v] - 1] if self._steps[v] else None

    def at(self, table: Table, v: Node) -> Any:
        if not table.forward and v not in table.values:
            try:
                self._fill(table, self._backwards, v)
            except _Forward:
                table.forward, table.values = True, {}
        if table.forward:
            self.arrival(v)
            self._fill(table, self.walk, v)
        found = table.values[v]
        if not isinstance(found, Exception):
            return found
        if not table.wraps or isinstance(found, PremiseUnmet):
            raise found
        raise Undefined(f"{table.name} has no value at {v}") from (
            found.__cause__ if isinstance(found, Undefined) else found
        )

    def _fill(self, table: Table, order: Any, last: Node) -> None:
        if last not in table.values:
            self._check(table)
        while last not in table.values:
            v = order[len(table.values)]
            self.running.append((table, v))
            try:
                table.values[v] = table.compute(v)
            except MemoryError:
                raise
            except Exception as error:
                table.values[v] = error
            finally:
                self.running.pop()
            if table.asks and not table.forward:
                raise _Forward

    def _check(self, table: Table) -> None:
        tables = [other for other, _ in self.running]
        if table in tables:
            raise circular([other.name for other in (*tables[tables.index(table) :], table)], table.function)
        if sum(other.function is table.function for other in tables) > _MAX_DEPTH:
            problem = "is given arguments that change from node to node; they must be the same at every node"
            raise IllFormed(f"{table.name} {problem}", table.function)
