"""The `examples=` of a decorator."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from pbverify.errors import InputError
from pbverify.model.graph import TaskGraph, as_graph, is_table
from pbverify.model.instance import Instance
from pbverify.model.numbers import shown


def as_examples(examples: Any) -> tuple[Instance, ...]:
    """Instances from a graph or an instance, or from several. A graph gives one with no bias set."""
    if examples is None:
        return ()
    single = isinstance(examples, str | Mapping) or hasattr(examples, "is_directed") or is_table(examples)
    return tuple(map(_example, [examples] if single or not isinstance(examples, Iterable) else examples))


def _example(given: Any) -> Instance:
    example = getattr(given, "instance", given)  # of a design, an analysis or a counterexample
    if isinstance(example, TaskGraph) or hasattr(example, "is_directed") or is_table(example):
        return Instance(as_graph(example))
    if not isinstance(example, Instance):
        raise InputError(f"an example is {shown(given)}, not a TaskGraph, a networkx graph or an Instance")
    return example.exact()
