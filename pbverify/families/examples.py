"""The paper's figures, and the families that beat Propositions 2 and 5, as instances by name."""

from __future__ import annotations

import tomllib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path
from typing import Any

from pbverify.algorithms.reduction import Scheduling, column
from pbverify.errors import InputError
from pbverify.families.comb import comb
from pbverify.families.figures import runners, uncertain_family, variable_family
from pbverify.families.heavy_path import heavy_path
from pbverify.families.ladder import nested_shortcuts
from pbverify.families.tower import tower
from pbverify.model.instance import Instance
from pbverify.model.numbers import Number, exact, shown

MAX_DIGITS = 30
_COUNTS = ("levels", "length", "depth")


@dataclass(frozen=True)
class Example:
    """Each parameter has one of the `defaults` and one of the `meanings`. `figure` is a second name."""

    description: str
    defaults: Mapping[str, str]
    meanings: Mapping[str, str]
    figure: str | None = None


_TABLE = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))
EXAMPLES = {name: Example(**entry) for name, entry in _TABLE.items()}


def example(name: str, /, **params: Number) -> Instance:
    """The instance called `name`, with its bias set and model. A parameter is a number or its text.

    >>> str(example("figure-1", epsilon="1/54").bias)
    '13/27,14/27'
    """
    chosen = next((key for key, entry in EXAMPLES.items() if name and name in (key, entry.figure)), None)
    if chosen is None:
        names = (f"{key} ({entry.figure})" if entry.figure else key for key, entry in EXAMPLES.items())
        raise InputError(f"there is no example {shown(name)}; the examples are {', '.join(names)}")
    defaults = EXAMPLES[chosen].defaults
    for key in params:
        if key not in defaults:
            known = ", ".join(defaults)
            raise InputError(f"the example {name} has no parameter {shown(key)}; it takes {known}")
    try:
        values: dict[str, Any] = {**defaults, **params}
        if chosen != "scheduling":  # whose parameters are lists
            values = {key: (_whole if key in _COUNTS else _number)(x, key) for key, x in values.items()}
        return _BUILDERS[chosen](**values)
    except InputError as error:
        raise InputError(f"the example {name}: {error}") from None


def _number(value: Number, what: str) -> Fraction:
    """A parameter short enough that the costs made from it can be saved and read again."""
    number = exact(value, what)
    if max(abs(number.numerator), number.denominator) >= 10**MAX_DIGITS:
        raise InputError(f"{what} has a numerator or denominator of more than {MAX_DIGITS} digits")
    return number


def _whole(value: Number, what: str) -> int:
    number = _number(value, what)
    if number.denominator != 1:
        raise InputError(f"{what} is {number}, not a whole number")
    return number.numerator


def _scheduling(machines: Number, jobs: Number, schedule: Number) -> Instance:
    vectors = (tuple(_whole(load, "a job's load") for load in job.strip()) for job in str(jobs).split(","))
    problem = Scheduling(_whole(machines, "machines"), tuple(vectors))
    if schedule == "none":
        return problem.reduction()
    chosen = [_whole(i, "a machine of the schedule") for i in str(schedule).split(",")]
    fees, reward = problem.fees_for(chosen), problem.promised_reward(chosen)
    return replace(problem.reduction(), fees=fees, reward=reward)


_BUILDERS: Mapping[str, Callable[..., Instance]] = {
    "runners": runners,
    "uncertain-family": uncertain_family,
    "column": column,
    "scheduling": _scheduling,
    "variable-family": variable_family,
    "heavy-path": heavy_path,
    "nested-shortcuts": nested_shortcuts,
    "tower": tower,
    "comb": comb,
}
