"""What a decorator is given: the promise, the examples, and what the function's parameters ask for."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal

from pbverify.errors import InputError
from pbverify.model.bias import BiasSet, Model
from pbverify.model.graph import TaskGraph, as_graph, is_table
from pbverify.model.instance import INPUTS, Instance
from pbverify.model.numbers import Number, shown


def takes(function: Callable[..., Any], count: int, *names: str) -> bool:
    """Whether `function` can be called with `count` positional arguments and with the keywords `names`."""
    try:
        inspect.signature(function).bind(*range(count), **dict.fromkeys(names))
    except (TypeError, ValueError):
        return False
    return True


def further_inputs(function: Callable[..., Any], *, conjecture: bool) -> tuple[str, ...]:
    """Those of `INPUTS` that `function` names after the graph and the biases, with no default."""
    needed = {p.name for p in _further(function) if p.default is p.empty}
    inputs = tuple(name for name in INPUTS if conjecture and name in needed)
    if not takes(function, 2, *inputs):
        more = ", and then any of reward, fees and subgraph" if conjecture else ""
        raise InputError(f"{function.__name__} must take two arguments: (graph, biases){more}")
    return inputs


def default_notes(function: Callable[..., Any], *, conjecture: bool) -> tuple[str, ...]:
    return tuple(
        f"The parameter `{p.name}` stayed at its default, {shown(p.default)}."
        + (" Without the default, the claim is about every value." if conjecture and p.name in INPUTS else "")
        for p in _further(function)
        if p.default is not p.empty
    )


def _further(function: Callable[..., Any]) -> list[inspect.Parameter]:
    return list(inspect.signature(function).parameters.values())[2:]


@dataclass(frozen=True)
class Promise:
    """A decorator's arguments, and its function's further `inputs`. `against` is None for a conjecture."""

    model: Model
    biases: BiasSet | None
    patience: float
    against: Literal["bound", "optimum"] | None = None
    promised: Fraction | Callable[..., Number] = Fraction(1)  # the factor
    factor_reads_graph: bool = False
    inputs: tuple[str, ...] = ()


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
