"""The paper's figures, and the families that beat Propositions 2 and 5, as instances by name."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

from pbverify.algorithms.reduction import Scheduling, column, fees_for, promised_reward, reduction
from pbverify.errors import InputError
from pbverify.families.comb import comb
from pbverify.families.figures import runners, uncertain_family, variable_family
from pbverify.families.heavy_path import heavy_path
from pbverify.families.ladder import nested_shortcuts
from pbverify.families.tower import tower
from pbverify.model.instance import Instance
from pbverify.model.numbers import Number, exact, shown

MAX_DIGITS = 30


@dataclass(frozen=True)
class Parameter:
    default: str
    meaning: str


@dataclass(frozen=True)
class Example:
    """`figure` is a second name, such as "figure-1". `build` takes every parameter by keyword."""

    description: str
    figure: str | None
    parameters: Mapping[str, Parameter]
    build: Callable[..., Instance]


def example(name: str, /, **params: Number) -> Instance:
    """The instance called `name`, with its bias set and model. A parameter is a number or its text.

    >>> str(example("figure-1", epsilon="1/54").bias)
    '13/27,14/27'
    """
    chosen = next((entry for key, entry in EXAMPLES.items() if name and name in (key, entry.figure)), None)
    if chosen is None:
        names = (f"{key} ({entry.figure})" if entry.figure else key for key, entry in EXAMPLES.items())
        raise InputError(f"there is no example {shown(name)}; the examples are {', '.join(names)}")
    for key in params:
        if key not in chosen.parameters:
            known = ", ".join(chosen.parameters)
            raise InputError(f"the example {name} has no parameter {shown(key)}; it takes {known}")
    try:
        return chosen.build(**{key: params.get(key, p.default) for key, p in chosen.parameters.items()})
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
        return reduction(problem)
    chosen = [_whole(i, "a machine of the schedule") for i in str(schedule).split(",")]
    fees, reward = fees_for(problem, chosen), promised_reward(problem, chosen)
    return replace(reduction(problem), fees=fees, reward=reward)


EXAMPLES: Mapping[str, Example] = {
    "runners": Example(
        "Alice and Bob train for a race",
        "figure-1",
        {"epsilon": Parameter("1/100", "the biases are 1/2 - epsilon and 1/2 + epsilon")},
        lambda epsilon: runners(_number(epsilon, "epsilon")),
    ),
    "uncertain-family": Example(
        "Proposition 2: a price of uncertainty that tends to 1.1",
        "figure-2",
        {"a": Parameter("1/4", "the biases are a and 1/2; a is at most 3/8, with 4/a whole")},
        lambda a: uncertain_family(_number(a, "a")),
    ),
    "column": Example(
        "Theorem 4: one column of the reduction",
        "figure-3",
        {"levels": Parameter("2", "the number of levels l, at least 2")},
        lambda levels: column(_whole(levels, "levels")),
    ),
    "scheduling": Example(
        "Theorem 4: the reduction from vector scheduling",
        "figure-4",
        {
            "machines": Parameter("2", "the number of machines"),
            "jobs": Parameter("01,10,11", "two or more 0-1 vectors of equal length"),
            "schedule": Parameter("none", "a machine for each job, as in 1,1,2: adds its fees and reward"),
        },
        _scheduling,
    ),
    "variable-family": Example(
        "Proposition 5: a price of variability near tau/2",
        "figure-5",
        {"a": Parameter("1/3", "the biases are a and 1; a is below 1/2, with 1/a whole")},
        lambda a: variable_family(_number(a, "a")),
    ),
    "heavy-path": Example(
        "Beyond the paper: a price of uncertainty of 6/5",
        None,
        {
            "a": Parameter("1/100", "the smaller bias"),
            "b": Parameter("2/5", "the larger bias"),
            "length": Parameter("500", "the number of edges on the main path; about 5/a gives a high price"),
        },
        lambda a, b, length: heavy_path(_number(a, "a"), _number(b, "b"), _whole(length, "length")),
    ),
    "nested-shortcuts": Example(
        "Beyond the paper: a price of uncertainty that grows with the depth",
        None,
        {
            "a": Parameter("1/8", "the smaller bias"),
            "b": Parameter("1/2", "the larger bias"),
            "depth": Parameter("3", "how deep the shortcuts nest; the size doubles with each level"),
        },
        lambda a, b, depth: nested_shortcuts(_number(a, "a"), _number(b, "b"), _whole(depth, "depth")),
    ),
    "tower": Example(
        "Beyond the paper: a price of uncertainty that passes 1.9, on graphs too large to build",
        None,
        {
            "a": Parameter("1/10", "the smaller bias; a high price needs it far below b"),
            "b": Parameter("2/5", "the larger bias; a high price needs it far below 1"),
            "price": Parameter("1.2", "the price to build for"),
            "levels": Parameter("2", "the most levels to use; the size grows exponentially with them"),
        },
        lambda a, b, price, levels: tower(
            _number(a, "a"), _number(b, "b"), _number(price, "price"), _whole(levels, "levels")
        ),
    ),
    "comb": Example(
        "Beyond the paper: a price of variability that approaches tau",
        None,
        {
            "a": Parameter("1/2", "the biases are a and 1"),
            "tail": Parameter("3/4", "the cost of w -> t, below 1; a long comb has the price tail/a"),
            "length": Parameter("20", "the number of edges on the main path"),
        },
        lambda a, tail, length: comb(_number(a, "a"), _number(tail, "tail"), _whole(length, "length")),
    ),
}
